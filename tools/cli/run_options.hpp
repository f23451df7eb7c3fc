// What `run` and `debug` give a main program: its parameter text and its files.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/call/main_program.hpp"
#include "host/media/host_files.hpp"
#include "tools/cli/command_line.hpp"

namespace s360::cli {

// --parm, --dd, --dcb, --binary, --mod, --carriage and --strict.
class RunOptions {
 public:
  void declare(Command& command);

  // Adds the files and warnings to a printer and a card reader. This must outlive the result.
  host::Devices lend_files(host::Devices devices, const host::Image& program);
  void begin(host::Process& process, host::Address entry) const { begin_program(process, entry, parm_); }
  // Writes the output files, unless the program ended abnormally: then they stay as they were.
  // Warns of a file that was never opened.
  void save_files(const host::Outcome& outcome) const { files_->save(outcome.returned()); }
  [[nodiscard]] const std::string& parm() const { return parm_; }
  [[nodiscard]] const host::HostFiles& files() const { return *files_; }

 private:
  void name_file(const std::string& assignment);
  host::Allocation& named_file(const std::string& option, const std::string& name) const;

  std::string parm_;
  std::string carriage_;
  bool strict_ = false;
  std::vector<std::string> assignments_;
  std::vector<std::string> layouts_;
  std::vector<std::string> binary_;
  std::vector<std::string> extended_;
  std::shared_ptr<host::HostFiles> files_;  // each run has its own
};

}  // namespace s360::cli
