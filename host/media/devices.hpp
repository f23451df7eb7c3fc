// All that a guest can reach outside its storage. The supervisor itself touches no file and no terminal.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace s360::host {

// What a DD name stands for. It stays in memory; whoever lends it decides whether to keep what was written.
struct File {
  static constexpr std::size_t size_limit = 512 << 20;
  enum class Kind : std::uint8_t {
    text,     // a line of UTF-8 for each record
    binary,   // the records' bytes
    standard  // the card reader or the printer
  };

  Kind kind = Kind::text;
  std::string content;
  bool written = false;
};

enum class Access : std::uint8_t { read, write, extend };

// Whether the first character of an XPRNT line moves the paper.
enum class Carriage : std::uint8_t { automatic, always, never };

// Text is UTF-8. A function that is not set prints nothing, or has no cards or files.
struct Devices {
  // A line that overprints the one before starts with a carriage return.
  std::function<void(std::string_view text)> print;
  std::function<std::optional<std::string>()> read_card;
  std::function<void(std::string_view message)> warn;
  std::function<File*(const std::string& dd_name, Access access)> find_file;  // null if there is none
  Carriage carriage = Carriage::automatic;
  bool strict = false;  // see leniency.hpp
};

// Adds printed text to a page, so that an overprinting line shares the line before it.
inline void append_printed(std::string& page, std::string_view text) {
  if (text.starts_with('\r') && page.ends_with('\n')) page.pop_back();
  page += text;
}

}  // namespace s360::host
