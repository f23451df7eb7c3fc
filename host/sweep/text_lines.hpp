// The lines of a text file of any size, in any common encoding and with any line ending.
#pragma once

#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>

namespace s360::host {

class TextLines {
 public:
  explicit TextLines(std::istream& stream) : stream_(stream) {}

  // UTF-8, without its ending. It lasts until the next call.
  std::optional<std::string_view> next();
  // What ended that line, but "\n" for the ending that the file began with.
  [[nodiscard]] std::string_view ending() const { return ending_ == usual_ending_ ? "\n" : ending_; }

 private:
  void refill();
  std::string_view take_line(std::size_t length, bool ascii);

  std::istream& stream_;
  // Empty if the file is not UTF-16; unset until the first block is read.
  std::optional<std::string> utf16_mark_;
  std::string held_;  // the first half of a surrogate pair
  std::string buffer_;
  std::size_t start_ = 0;  // of the next line in the buffer
  std::string decoded_;
  std::string_view ending_;
  std::string_view usual_ending_;
};

}  // namespace s360::host
