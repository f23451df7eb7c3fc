// What a record holds: a list of DS operands, or a dummy section.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "s360/assembler.hpp"

namespace s360::host::convert {

enum class Kind : std::uint8_t { floating, integer, address, decimal, text, bytes };

struct Field {
  std::string name;
  char type = 'X';         // the letter of DS
  std::size_t length = 1;  // of one element
  std::size_t count = 1;
  std::size_t offset = 0;
  int decimals = 0;  // how many digits of a packed or zoned number follow the point

  [[nodiscard]] Kind kind() const;
  // Whether its IEEE counterpart is binary32, not binary64.
  [[nodiscard]] bool is_single() const { return type == 'E' && length <= 4; }
  // Such as field2(3).
  [[nodiscard]] std::string heading(std::size_t index) const;
};

struct Fields {
  std::vector<Field> all;  // in order; bytes that none covers are left out
  std::size_t size = 0;    // of the record
  bool named = false;      // by the user
};

// `text` is a list such as F,3D,CL8,PRICE=PL4S2,_=XL6; or else FILE or FILE:DSECT. Throws Error.
Fields read_fields(const std::string& text, const AssemblyOptions& options = {});
Fields parse_fields(std::string_view list);

bool is_field_name(std::string_view name);
// Throws Error unless a record can have these fields.
Fields checked(Fields fields);

}  // namespace s360::host::convert
