// Where a DD name leads: to what the step was given, to cards that came with the source, to the card reader
// or the printer, or to a work file.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "host/link/image.hpp"
#include "host/media/devices.hpp"

namespace s360::host {

class DataSets {
 public:
  DataSets(const Image& image, const Devices& devices);

  // What the step was given by that name, if anything.
  [[nodiscard]] const Allocation* given(const std::string& name, Access access) const;
  // That, or else a work file or in-stream data of that name, or for SYSIN the card reader.
  [[nodiscard]] std::optional<Allocation> find(const std::string& name) const;
  // As `find`. But cards after END have no name of their own, so they serve any.
  std::optional<Allocation> input(const std::string& name);
  // SYSIN or FT05F001, or else the only data that came with the source.
  [[nodiscard]] std::pair<std::string, Allocation> cards() const;
  Allocation work_file(const std::string& name);
  bool scratch(const std::string& name);
  [[nodiscard]] Allocation with_attributes(const std::string& name, Allocation dd) const;

  // A name appears once for each data set of its concatenation. The usual work files are always there.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool exists(const std::string& name) const;

  // For records that have no file to go to.
  void warn_of_printing(const std::string& name);
  void warn_of_unread_work_files() const;
  void warn(std::string_view message) const;
  // Counts what the step has written and still holds. Ends the program at the limit.
  void hold(std::int64_t bytes);

  const Devices& devices;
  std::set<std::string> unread;        // work files that were written, and not printed or read
  std::set<std::string> only_printed;  // those that cannot be read back

 private:
  std::map<std::string, std::shared_ptr<File>> in_stream_;
  std::map<std::string, std::shared_ptr<File>> work_;
  std::int64_t held_ = 0;
};

// By convention, nobody wants to see what these hold.
inline bool is_utility_name(std::string_view name) { return name.starts_with("SYSUT"); }
inline bool is_printer_name(std::string_view name) {
  return name == "SYSPRINT" || name == "SYSOUT" || name == "SYSTERM" || name == "SYSLST" ||
         name == "FT06F001" || name == "FT07F001";
}

}  // namespace s360::host
