// What names can refer to, at the place where a program has stopped.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/debug/item.hpp"

namespace s360::host {

struct Scope {
  const Image& image;
  const emu::Cpu& cpu;
  std::span<const Item> arguments;

  // The name is in capitals. Of several with one name, that of the routine now running is meant.
  [[nodiscard]] std::optional<Item> find(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> names() const;
  // The fields of the dummy sections that are addressable here; then those that DC and DS name in the
  // user's files, and in the library routine that is running.
  [[nodiscard]] std::vector<Item> variables() const;
};

// Reads such as R3, FR0, CC, TOTAL, TABLE[2], TABLE+8, 12(R13), *R1 or *0x1040. Throws Error.
Item find_item(std::string_view text, const Scope& scope);

}  // namespace s360::host
