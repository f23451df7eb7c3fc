// The programs in storage, and the search for one by name.
#pragma once

#include <list>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "host/supervisor/task.hpp"

namespace s360::host {

class Modules {
 public:
  // One copy of a program. Those of the given files, and the supervisor's own routines, have no image.
  struct Copy {
    std::shared_ptr<const Image> image;
    std::map<std::string, Address> entries;
    std::map<std::string, Address> identified;
    bool reusable = true;
    bool reentrant = true;
    bool used = false;
    std::size_t loads = 0;  // by LOAD
    std::size_t runs = 0;   // by LINK or XCTL

    [[nodiscard]] Address entry(const std::string& name) const;
  };
  enum class Use : std::uint8_t { load, run };

  explicit Modules(Task& task) : task_(task) {}

  // A copy that is in storage and fit for the use, else a new one. `dcb` is that of a library to try first,
  // or 0. Null if there is no such program.
  Copy* acquire(const std::string& name, Address dcb, Use use);
  // The last one to give it up frees its storage.
  void release(Copy* copy, Use use);
  // One that LOAD holds, or null.
  Copy* loaded(const std::string& name);
  // Gives IDENTIFY's return code.
  std::uint32_t identify(const std::string& name, Address entry);
  // Brings in the segment that an entry of an ENTAB leads to.
  bool overlay(Address entry);

  const Image& view();

 private:
  [[nodiscard]] Address given_entry(const std::string& name, bool from_library) const;
  Copy* fetch(const Libraries& libraries, const std::string& name);
  Copy* fetch_anywhere(const std::string& name, Address dcb);
  Copy* resident(const std::string& name, Address entry);
  Copy* holding(Address address);

  Task& task_;
  Copy first_;  // the program that was started
  std::list<Copy> copies_;
  // Views are kept, since a debugger points into them. They are found by what lies where.
  std::map<std::vector<std::pair<Address, std::string>>, std::shared_ptr<const Image>> views_;
  const Image* view_ = nullptr;  // null after a change
};

}  // namespace s360::host
