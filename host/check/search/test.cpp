#include "host/check/search/test.hpp"

#include <algorithm>

#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

template <class Left, class Right> Test whole_test(Left left, Right right) {
  return {Test::Kind::whole, static_cast<long double>(left), static_cast<long double>(right)};
}

std::int64_t signed_word(std::uint32_t word) { return static_cast<std::int32_t>(word); }

DecimalValue packed_at(const emu::Cpu& cpu, emu::Address address, std::size_t length_less_one) {
  std::array<std::uint8_t, 16> bytes{};
  const auto field = std::span{bytes}.first(length_less_one + 1);
  cpu.storage.read(address, field);
  return decimal_value('P', field).value_or(0);
}

Test float_test(const emu::Instruction& row, std::uint64_t left, std::uint64_t right) {
  const bool is_short = row.second == emu::Second::short_float;
  const std::uint64_t kept = is_short ? ~std::uint64_t{0} << 32 : ~std::uint64_t{0};
  return {is_short ? Test::Kind::short_float : Test::Kind::long_float, exact_value({left & kept}),
          exact_value({right & kept})};
}

Test bytes_test(const emu::Cpu& cpu, emu::Address left, emu::Address right, std::uint32_t length) {
  Test test{.kind = Test::Kind::bytes, .addresses = {left, right}};
  // A long field is taken from a little before its first difference.
  while (length > test.bytes[0].size() && cpu.storage[test.addresses[0]] == cpu.storage[test.addresses[1]]) {
    for (auto& address : test.addresses) ++address;
    --length;
  }
  test.length = std::min<std::uint32_t>(length, test.bytes[0].size());
  for (std::size_t side = 0; side < 2; ++side)
    cpu.storage.read(test.addresses[side], std::span{test.bytes[side]}.first(test.length));
  std::size_t start = 0;
  while (start + 8 < test.length && test.bytes[0][start] == test.bytes[1][start]) ++start;
  const std::size_t count = std::min(test.length, 8U);
  test.left = static_cast<long double>(unsigned_value({&test.bytes[0][start], count}));
  test.right = static_cast<long double>(unsigned_value({&test.bytes[1][start], count}));
  return test;
}

// The two operands, as the instruction's row describes them.
Test operands_of(const emu::Cpu& cpu, const Decoded& at) {
  const emu::Instruction& row = *at.instruction;
  const emu::Fields& fields = at.fields;
  const bool in_register = row.format == emu::Format::RR;
  if (row.floating_point()) {
    return float_test(
        row, cpu.fpr[fields.r1 / 2],
        in_register ? cpu.fpr[fields.r2 / 2] : cpu.storage.load<std::uint64_t>(at.second_address));
  }
  if (row.first == emu::First::digits)
    return whole_test(packed_at(cpu, at.first_address, fields.r1),
                      packed_at(cpu, at.second_address, fields.r2));
  const std::uint32_t word =
      in_register ? cpu.gpr[fields.r2] : cpu.storage.load<std::uint32_t>(at.second_address);
  if (row.meaning.ends_with("logical")) return whole_test(cpu.gpr[fields.r1], word);
  return whole_test(signed_word(cpu.gpr[fields.r1]),
                    signed_word(word) >> (row.second == emu::Second::half ? 16 : 0));
}

}  // namespace

std::optional<Test> test_of_operands(const emu::Cpu& cpu, const Decoded& at) {
  using emu::Op;
  const emu::Fields& fields = at.fields;
  switch (emu::op_of(*at.instruction)) {
    case Op::BCT:
    case Op::BCTR: return whole_test(signed_word(cpu.gpr[fields.r1]), 1);
    case Op::BXH:
    case Op::BXLE:
      return whole_test(signed_word(cpu.gpr[fields.r1] + cpu.gpr[fields.r2]),
                        signed_word(cpu.gpr[fields.r2 | 1]));
    case Op::CLC: return bytes_test(cpu, at.first_address, at.second_address, fields.immediate + 1U);
    case Op::CLI: return bytes_test(cpu, at.second_address, at.effective_address + 1, 1);
    case Op::CLCL:
      return bytes_test(
          cpu, cpu.gpr[fields.r1] & emu::address_mask, cpu.gpr[fields.r2] & emu::address_mask,
          std::min(cpu.gpr[fields.r1 + 1] & emu::address_mask, cpu.gpr[fields.r2 + 1] & emu::address_mask));
    case Op::CLM: {
      std::array<std::uint32_t, 2> sides{};
      for (std::uint32_t n = 0, next = at.second_address; n < 4; ++n) {
        if ((fields.r2 & (8U >> n)) == 0) continue;
        sides = {(sides[0] << 8) | ((cpu.gpr[fields.r1] >> (24 - (8 * n))) & 255),
                 (sides[1] << 8) | cpu.storage[next++]};
      }
      return whole_test(sides[0], sides[1]);
    }
    case Op::TM: return whole_test(cpu.storage[at.second_address] & fields.immediate, 0);
    case Op::CS:
    case Op::CDS: return std::nullopt;
    default: break;
  }
  const std::string_view meaning = at.instruction->meaning;
  const bool adds = meaning.starts_with("add");
  if (!adds && !meaning.starts_with("compare") && !meaning.starts_with("subtract")) return std::nullopt;
  Test test = operands_of(cpu, at);
  if (adds) test.right = -test.right;
  return test;
}

std::optional<Test> test_of_result(const emu::Cpu& cpu, const Decoded& at) {
  const std::size_t r1 = at.fields.r1;
  switch (at.instruction->first) {
    case emu::First::fpr: return float_test(*at.instruction, cpu.fpr[r1 / 2], 0);
    case emu::First::gpr:
    case emu::First::gpr_mask: return whole_test(signed_word(cpu.gpr[r1]), 0);
    case emu::First::pair:
      return whole_test(static_cast<std::int64_t>((std::uint64_t{cpu.gpr[r1]} << 32) | cpu.gpr[r1 + 1]), 0);
    case emu::First::digits: return whole_test(packed_at(cpu, at.first_address, r1), 0);
    default: return std::nullopt;
  }
}

}  // namespace s360::host
