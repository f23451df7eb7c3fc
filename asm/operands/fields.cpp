#include "asm/operands/fields.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace s360::assembler {
namespace {

// The `bits` that count are at the left of `field` if `from_left`, else at its right.
void insert_bits(Bytes& bytes, std::uint64_t at, const Bytes& field, std::uint32_t bits, bool from_left) {
  if (at % 8 == 0 && bits % 8 == 0) {
    std::copy(field.begin(), field.end(), bytes.begin() + static_cast<std::ptrdiff_t>(at / 8));
    return;
  }
  auto from = from_left ? 0 : (8 * field.size()) - bits;
  for (auto to = at; to < at + bits; ++to, ++from) {
    if ((field[from / 8] & (0x80 >> (from % 8))) != 0)
      bytes[to / 8] |= static_cast<std::uint8_t>(0x80 >> (to % 8));
  }
}

}  // namespace

void fill_constant(Bytes& bytes, std::uint64_t bit, const ConstantOperand& constant,
                   const AddressSource& address) {
  if (bit + constant.bits() > 8 * bytes.size())
    throw Problem("the size of this constant depends on itself", constant.at);
  std::vector<Bytes> fields(constant.nominals.size());
  for (std::uint32_t copy = 0; copy < constant.duplication; ++copy) {
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const auto& nominal = constant.nominals[i];
      if (constant.is_address()) {
        fields[i] = address(nominal, static_cast<std::uint32_t>(bit / 8));
      } else if (copy == 0) {
        fields[i] = convert_nominal(constant, nominal);
      }
      insert_bits(bytes, bit, fields[i], nominal.bits, constant.type == 'C');
      bit += nominal.bits;
    }
  }
}

bool fits_address_field(std::int64_t number, std::uint32_t bits) {
  return bits > 32 || (number < std::int64_t{1} << bits && number >= -(std::int64_t{1} << (bits - 1)));
}

Bytes address_field(std::int64_t number, std::uint32_t bits, std::size_t at) {
  if (!fits_address_field(number, bits)) {
    throw Problem(fmt::format("the value {} does not fit in {} bits", number, bits), at);
  }
  return big_endian(static_cast<std::uint64_t>(number), (bits + 7) / 8);
}

Bytes absolute_constant(const ConstantOperand& constant, Evaluator& evaluator) {
  Bytes bytes((constant.bits() + 7) / 8);
  if (!constant.has_values) return bytes;
  if (is_one_of(constant.type, "SVQ"))
    throw Problem(fmt::format("a constant of type {} has a value only in a program", constant.type));
  fill_constant(bytes, 0, constant, [&](const auto& nominal, std::uint32_t /*offset*/) {
    Scanner in{nominal.text};
    const auto number = evaluator.expression(in).value.number;
    in.expect_end();
    return address_field(number, nominal.bits, nominal.at);
  });
  return bytes;
}

}  // namespace s360::assembler
