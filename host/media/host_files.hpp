// The host's files and folders that a user has named for a run. Each is read when the program first opens it,
// and none is written until `save`.
#pragma once

#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "asm/text/files.hpp"
#include "host/media/allocation.hpp"

namespace s360::host {

class HostFiles {
 public:
  struct Lent {
    std::string name;
    std::string path;
    std::shared_ptr<File> file;
    bool opened = false;
    bool loaded = false;
    bool read_only = false;
    std::optional<Access> first_use;
  };

  HostFiles() = default;
  HostFiles(const HostFiles&) = delete;
  HostFiles& operator=(const HostFiles&) = delete;
  ~HostFiles() = default;

  // Adds to the name's concatenation. `path` is a file, a folder, FOLDER(MEMBER), a data set in a container,
  // - for the card reader or printer, or /dev/null for DUMMY. Throws Error.
  void add(const std::string& name, const std::string& path, bool binary);

  // After an abnormal end only pipes and devices are written. All files are written before any is replaced,
  // so that one that fails spoils none.
  void save(bool normally) const;
  [[nodiscard]] const std::list<Lent>& lent() const { return lent_; }

  std::shared_ptr<Allocations> allocations = std::make_shared<Allocations>();  // which this must outlive
  std::function<void(std::string_view message)> warn = [](std::string_view) {};
  std::function<void(const std::string& path)> check_output = [](const std::string&) {};  // may throw

 private:
  void prepare(Lent& lent, Access access) const;
  [[nodiscard]] const Lent* other_writer(const Lent& lent) const;
  void write_blocks(OutputFile& output, const Lent& lent, const Member* member) const;
  void write_members(const Lent& lent, std::list<OutputFile>& outputs, std::list<std::string>& deleted) const;

  std::list<Lent> lent_;
};

}  // namespace s360::host
