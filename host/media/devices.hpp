// All that a guest can reach outside its storage. The supervisor itself touches no file and no terminal.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/media/allocation.hpp"
#include "host/media/lines.hpp"

namespace s360::host {

// Whether the first character of an XPRNT line moves the paper.
enum class Carriage : std::uint8_t { automatic, always, never };

// Text is UTF-8. A function that is not set prints nothing, or has no cards or files.
struct Devices {
  // A line that overprints the one before starts with a carriage return.
  std::function<void(std::string_view text)> print;
  std::function<std::optional<std::string>()> read_card;
  std::function<void(std::string_view message)> warn;
  Carriage carriage = Carriage::automatic;
  bool strict = false;  // see leniency.hpp
  std::shared_ptr<Allocations> allocations;
  std::map<std::string, RecordLayout> layouts;  // DCB= for DD names that have no allocation
  // Told of each data set that is made for want of an allocation.
  std::function<void(const std::string& dd_name, const std::shared_ptr<File>& file)> made_work_file;
};

}  // namespace s360::host
