// What `run` and `debug` give a main program: its parameter text and its files.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/call/main_program.hpp"
#include "tools/cli/command_line.hpp"

namespace s360::cli {

// --parm, --dd, --binary, --carriage and --strict.
class RunOptions {
 public:
  void declare(Command& command);

  // Adds the files and warnings to a printer and a card reader. This must outlive the result.
  host::Devices lend_files(host::Devices devices, const host::Image& program);
  void begin(host::Process& process, host::Address entry) const { begin_program(process, entry, parm_); }
  // Writes the output files, unless the program ended abnormally: then they stay as they were.
  // Warns of a file that was never opened.
  void save_files(const host::Outcome& outcome) const;

 private:
  struct HostFile {
    std::string path;
    host::File file;
    bool opened = false;
  };

  void name_file(const std::string& assignment);
  [[nodiscard]] const HostFile* other_writer(const HostFile& lent) const;
  host::File* find_file(const std::string& dd_name, host::Access access);

  std::string parm_;
  std::string carriage_;
  bool strict_ = false;
  std::vector<std::string> assignments_;
  std::vector<std::string> binary_;
  std::map<std::string, HostFile> files_;  // by DD name
  std::vector<std::string> sources_;       // which the program may read, but not write
};

}  // namespace s360::cli
