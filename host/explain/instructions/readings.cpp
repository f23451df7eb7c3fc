#include "host/explain/instructions/readings.hpp"

#include <algorithm>

#include "asm/text/ebcdic.hpp"

namespace s360::host {

const Image::Label* label_holding(const Image& image, Address address) {
  const Image::Label* best = nullptr;
  for (const auto& label : image.labels) {
    const assembler::Symbol& symbol = *label.symbol;
    if (!symbol.section || address - label.value >= symbol.length * std::max(symbol.count, 1U)) continue;
    if (best == nullptr || label.value >= best->value) best = &label;
  }
  return best;
}

std::string value_text(char type, ByteView element) {
  if (type != 'C') return format_value(type, element);
  std::string text = "'";
  for (const auto code : element) text += printable(code);
  return text + "'";
}

std::string printable(std::uint8_t code) {
  const char32_t character = from_ebcdic(code);
  if (character < U' ' || (character >= 0x7F && character <= 0xA0) || character == 0xAD) return ".";
  return ebcdic_to_utf8({&code, 1});
}

}  // namespace s360::host
