#include "host/debug/variables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "host/values/values.hpp"

namespace s360::host {
namespace {

// The first subscript runs fastest. A complex number has two elements.
std::string element_name(const assembler::Symbol& symbol, std::uint32_t index) {
  std::uint32_t numbers = 1;
  for (const auto extent : symbol.extents) numbers *= std::max(extent, 1U);
  const bool complex = symbol.count == 2 * numbers;
  std::uint32_t rest = complex ? index / 2 : index;
  std::string name = symbol.name;
  for (const auto extent : symbol.extents) {
    name += fmt::format("{}{}", name == symbol.name ? '(' : ',', (rest % std::max(extent, 1U)) + 1);
    rest /= std::max(extent, 1U);
  }
  if (!symbol.extents.empty()) name += ')';
  return complex ? fmt::format("{}({})", index % 2 == 0 ? "REAL" : "AIMAG", name) : name;
}

const Image::Label* variable_holding(const Image& image, Address address) {
  const auto found = std::find_if(image.labels.begin(), image.labels.end(), [&](const Image::Label& label) {
    const assembler::Symbol& symbol = *label.symbol;
    return symbol.compiled && !symbol.indirect && address - label.value < symbol.length * symbol.count;
  });
  return found == image.labels.end() ? nullptr : &*found;
}

}  // namespace

std::string changed_variables(const Image& image, const emu::Storage& storage) {
  constexpr std::size_t most = 8;
  std::map<Address, const Image::Label*> elements;
  for (const auto& [address, before] : storage.changes()) {
    const std::uint64_t difference = before ^ storage.load<std::uint64_t>(address);
    for (Address at = address; at < address + 8 && elements.size() <= most; ++at) {
      if ((difference << (8 * (at - address))) >> 56 == 0) continue;
      if (const auto* label = variable_holding(image, at))
        elements.emplace(at - ((at - label->value) % label->symbol->length), label);
    }
  }
  std::string text;
  std::size_t shown = 0;
  for (const auto& [address, label] : elements) {
    if (shown++ == most) return text + "  ...";
    const assembler::Symbol& symbol = *label->symbol;
    text += fmt::format("{}{}={}", text.empty() ? "" : "  ",
                        element_name(symbol, (address - label->value) / symbol.length),
                        format_value(symbol.type, storage.read(address, symbol.length)));
  }
  return text;
}

}  // namespace s360::host
