#include "host/sweep/text_lines.hpp"

#include <algorithm>
#include <utility>

#include "asm/text/text.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

constexpr std::size_t block_size = 1 << 16;
constexpr std::size_t longest_line = 16 << 20;
constexpr std::string_view little_endian = "\xFF\xFE";
constexpr std::string_view big_endian = "\xFE\xFF";

// Takes the mark off the block. With none, UTF-16 shows by the zero byte of each ASCII character.
std::string take_utf16_mark(std::string& block) {
  if (block.starts_with(little_endian) || block.starts_with(big_endian)) {
    std::string mark = block.substr(0, 2);
    block.erase(0, 2);
    return mark;
  }
  const auto zeros = static_cast<std::size_t>(std::count(block.begin(), block.end(), '\0'));
  // Zeros that begin below the first line are in the data.
  if (zeros == 0 || zeros < block.size() / 4 || block.find('\0') > std::min(block.find('\n'), block_size) + 1)
    return {};
  return std::string{block.find('\0') % 2 == 1 ? little_endian : big_endian};
}

// A piece at a time, or zeros would be taken for a sign of UTF-16.
std::string line_to_utf8(std::string_view line) {
  std::string text;
  for (auto zero = line.find('\0'); zero != std::string_view::npos; zero = line.find('\0')) {
    text += to_utf8(line.substr(0, zero)) + '\0';
    line.remove_prefix(zero + 1);
  }
  return text + to_utf8(line);
}

}  // namespace

void TextLines::refill() {
  std::string block(block_size, '\0');
  block.resize(static_cast<std::size_t>(stream_.read(block.data(), block_size).gcount()));
  if (stream_.bad()) throw Error("the file cannot be read");
  if (!utf16_mark_) utf16_mark_ = take_utf16_mark(block);
  if (!utf16_mark_->empty()) {
    block.insert(0, std::exchange(held_, {}));
    const std::size_t high_byte = block.size() - (*utf16_mark_ == big_endian ? 2 : 1);
    if (stream_ && (block[high_byte] & 0xFC) == 0xD8) held_ = block.substr(block.size() - 2);
    block = to_utf8(*utf16_mark_ + block.substr(0, block.size() - held_.size()));
  }
  buffer_.erase(0, std::exchange(start_, 0));
  if (buffer_.size() > longest_line) throw Error("a line is longer than the limit of 16 MiB");
  buffer_ += block;
}

std::optional<std::string_view> TextLines::next() {
  bool ascii = true;
  for (std::size_t length = 0;;) {
    const char* const line = buffer_.c_str() + start_;
    const std::size_t most = buffer_.size() - start_;
    // This stops at any byte beyond ASCII too, and at the zero that ends the buffer.
    while (static_cast<signed char>(line[length]) > '\r') ++length;
    // The last byte may be the first of CR LF.
    if (length + 1 >= most && stream_) {
      refill();
    } else if (most == 0) {
      return std::nullopt;
    } else if (length == most || line[length] == '\n' || line[length] == '\r') {
      return take_line(length, ascii);
    } else {
      ascii &= static_cast<signed char>(line[length++]) >= 0;
    }
  }
}

std::string_view TextLines::take_line(std::size_t length, bool ascii) {
  const std::string_view line{buffer_.c_str() + start_, length};
  const char* const end = line.data() + length;
  ending_ = "\n";
  if (*end == '\r') ending_ = end[1] == '\n' ? "\r\n" : "\r";
  if (usual_ending_.empty()) usual_ending_ = ending_;
  start_ = std::min(start_ + length + ending_.size(), buffer_.size());
  if (ascii) return line;
  decoded_ = line_to_utf8(line);
  return decoded_;
}

}  // namespace s360::host
