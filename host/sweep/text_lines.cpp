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
  if (zeros == 0 || zeros < block.size() / 4) return {};
  return std::string{block.find('\0') % 2 == 1 ? little_endian : big_endian};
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
  for (const char c : block) {
    const bool second_of_pair = std::exchange(after_carriage_return_, c == '\r') && c == '\n';
    if (c == '\r' || c == '\n') {
      if (!second_of_pair) lines_.push_back(std::exchange(partial_, {}));
    } else if (c != '\x1A') {
      partial_ += c;
    }
  }
  if (partial_.size() > longest_line) throw Error("a line is longer than the limit of 16 MiB");
  if (!stream_ && !partial_.empty()) lines_.push_back(std::exchange(partial_, {}));
}

std::optional<std::string> TextLines::next() {
  while (lines_.empty() && stream_) refill();
  if (lines_.empty()) return std::nullopt;
  std::string line = std::move(lines_.front());
  lines_.pop_front();
  const bool ascii = std::all_of(line.begin(), line.end(), [](unsigned char c) { return c < 0x80; });
  return ascii ? line : to_utf8(line);
}

}  // namespace s360::host
