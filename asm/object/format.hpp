// The layout of an object deck's cards. Offsets count from 0.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "asm/object/module.hpp"

namespace s360::assembler::object {

struct Field {
  std::size_t at;
  std::size_t length;
};

inline constexpr std::size_t card_size = 80;
inline constexpr char card_mark = 0x02;
inline constexpr char blank = 0x40;

// Every card
inline constexpr Field kind{1, 3};
inline constexpr Field address{5, 3};
inline constexpr Field count{10, 2};
inline constexpr Field id{14, 2};
inline constexpr Field data{16, 56};
inline constexpr Field sequence{72, 8};

// The END card
inline constexpr Field start_name{16, 8};
inline constexpr Field late_length{28, 4};  // of a section whose ESD item gave none

// An ESD item
inline constexpr std::size_t symbol_size = 16;
inline constexpr Field symbol_name{0, 8};
inline constexpr Field symbol_type{8, 1};
inline constexpr Field symbol_address{9, 3};
inline constexpr Field symbol_flags{12, 1};
inline constexpr Field symbol_length{13, 3};  // for a label, the identifier of its section

enum SymbolType : std::uint8_t {
  section_definition = 0x00,
  label_definition = 0x01,
  external_reference = 0x02,
  label_reference = 0x03,  // what a label becomes in a load module
  private_code = 0x04,
  common_area = 0x05,
  pseudo_register = 0x06,  // its flags are its alignment less one
  null_symbol = 0x07,
  weak_reference = 0x0A,
};

// An RLD item is two identifiers, then flags and an address.
inline constexpr std::size_t relocation_size = 8;
inline constexpr std::uint32_t same_identifiers_next = 0x01;
inline constexpr std::uint32_t subtract = 0x02;
inline constexpr int length_shift = 2;  // two bits hold the length less one
inline constexpr std::uint32_t branch_type = 0x10;
inline constexpr std::uint32_t pseudo_register_type = 0x20;
inline constexpr std::uint32_t total_length_type = 0x30;
inline constexpr std::uint32_t type_bits = 0x30;
inline constexpr std::uint32_t other_types = 0xC0;

// A field of a record, which must hold it.
inline std::uint32_t number(std::string_view record, Field field) {
  std::uint32_t value = 0;
  for (const unsigned char byte : record.substr(field.at, field.length)) value = (value << 8) | byte;
  return value;
}
// In capitals, without its trailing blanks.
std::string text(std::string_view record, Field field);

// What the flags of an RLD item say.
Relocation relocation_of(std::uint32_t flags);

// Adds to the bytes of an address constant, or subtracts if the relocation is negative.
inline void add_to_constant(std::uint8_t* constant, const Relocation& relocation, std::int64_t amount) {
  std::int64_t carry = relocation.negative ? -amount : amount;
  for (std::size_t n = relocation.length; n-- > 0; carry >>= 8) {
    carry += constant[n];
    constant[n] = static_cast<std::uint8_t>(carry);
  }
}

}  // namespace s360::assembler::object
