// The names in --set, --compare and addresses, found in a program.
#pragma once

#include <string_view>
#include <vector>

#include "host/link/image.hpp"
#include "host/sweep/parameter.hpp"

namespace s360::host {

// A register, CC, or a label or common area with an optional offset, as in BLK+8. Blank common is //.
// Throws Error.
Place find_place(const Image* image, std::string_view name);
// Throws Error if that many bytes do not lie within one section.
void check_room(const Image& image, std::string_view name, Address address, std::size_t size);

// A DS operand for what the program declares at the place; for a whole section, one for each of its fields.
struct DeclaredField {
  std::string name;
  std::string type;
};
std::vector<DeclaredField> declared_fields(const Image& image, std::string_view name, const Place& place);

// None unless the text is A:ARG2, A:LABEL or V:NAME. It is not yet resolved.
std::optional<Pointee> parse_pointee(std::string_view text);

}  // namespace s360::host
