// Guest bytes as a person would read them.
#pragma once

#include <cstdint>
#include <string>

#include "host/link/image.hpp"
#include "host/values/values.hpp"

namespace s360::host {

// The label of the field that holds this address; null if there is none.
const Image::Label* label_holding(const Image& image, Address address);

// As `format_value`, but text is quoted and safe to print.
std::string value_text(char type, ByteView element);
// UTF-8 for one EBCDIC byte; a full stop if it does not print.
std::string printable(std::uint8_t code);

}  // namespace s360::host
