// What the instructions on general registers do with the values at hand.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "host/explain/instructions/rehearsal.hpp"
#include "host/values/values.hpp"

namespace s360::host {
namespace {

struct Integer {
  std::string name;
  std::int64_t value;  // with its sign
  std::uint32_t size = 4;

  [[nodiscard]] std::uint64_t bits() const {
    return static_cast<std::uint64_t>(value) & (~0ULL >> (64 - (8 * size)));
  }
  [[nodiscard]] std::string hex() const { return fmt::format("{:0{}X}", bits(), 2 * size); }
  [[nodiscard]] std::vector<std::string> row() const { return {name, hex(), std::to_string(value)}; }
  [[nodiscard]] std::vector<std::string> unsigned_row() const {
    return {name, hex(), std::to_string(bits())};
  }
  [[nodiscard]] std::vector<std::string> bit_row() const {
    return {name, binary_digits(bits(), static_cast<int>(8 * size))};
  }
};

Integer in_gpr(const emu::Cpu& cpu, unsigned number) {
  return {fmt::format("R{}", number), static_cast<std::int32_t>(cpu.gpr[number])};
}

Integer in_pair(const emu::Cpu& cpu, unsigned even) {
  return {fmt::format("R{} and R{}", even, even + 1),
          static_cast<std::int64_t>((std::uint64_t{cpu.gpr[even]} << 32) | cpu.gpr[even + 1]), 8};
}

Integer first_in(const Rehearsal& r, const emu::Cpu& cpu) {
  const bool pair = r.instruction->first == emu::First::pair || r.instruction->first == emu::First::pairs;
  return pair ? in_pair(cpu, r.fields.r1) : in_gpr(cpu, r.fields.r1);
}

Integer first_of(const Rehearsal& r) { return first_in(r, r.before); }

Integer result_of(const Rehearsal& r) {
  Integer result = first_in(r, r.after);
  result.name = "result";
  return result;
}

Integer second_of(const Rehearsal& r) {
  if (r.instruction->format == emu::Format::RR) return in_gpr(r.before, r.fields.r2);
  const std::uint32_t size = r.instruction->operand_size();
  constexpr auto units = std::to_array<std::string_view>({"byte", "halfword", "word", "doubleword"});
  return {fmt::format("the {} at {}", units.at(static_cast<std::size_t>(std::countr_zero(size))),
                      r.place(r.second_address)),
          signed_value(r.before.storage.read(r.second_address, size)), size};
}

// What becomes of a result that a register cannot hold.
std::string fitted(std::int64_t value, std::string_view outcome = "That overflows") {
  const auto kept = static_cast<std::int32_t>(value);
  return kept == value ? "" : fmt::format(" {}: its low 32 bits read as {}.", outcome, kept);
}

Passage load_value(const Rehearsal& r) {
  const Integer from = second_of(r);
  const std::string_view meaning = r.instruction->meaning;
  const bool negated = meaning == "load_complement" || (meaning == "load_positive" && from.value < 0) ||
                       (meaning == "load_negative" && from.value > 0);
  const std::int64_t value = negated ? -from.value : from.value;
  std::string_view how = negated ? ", with its sign changed" : "";
  if (from.size == 2) how = ", with its sign bit copied through the left half";
  return {"load",
          fmt::format("R{} gets {}{}: {}.{}", r.fields.r1, from.name, how, value, fitted(value)),
          {from.row(), result_of(r).row()}};
}

Passage load_address(const Rehearsal& r) {
  return {"load", fmt::format("R{} gets that address itself, under a byte of zeros: {}. Storage is not read.",
                              r.fields.r1, r.second_address)};
}

Passage store_register(const Rehearsal& r) {
  const Integer from = first_of(r);
  const Integer to = second_of(r);
  const Integer part{"", from.value, to.size};
  constexpr auto parts = std::to_array<std::string_view>({"The low byte of ", "The right half of ", "", ""});
  return {"store", fmt::format("{}{}, {}, replaces {}, which was {}.", parts.at(to.size - 1), from.name,
                               part.hex(), to.name, to.hex())};
}

Passage transfer_multiple(const Rehearsal& r) {
  const bool loads = r.instruction->meaning == "load_multiple";
  const unsigned count = ((r.fields.r2 - r.fields.r1) & 15U) + 1;
  Passage passage{loads ? "load" : "store", fmt::format("R{} to R{} are {} successive words{}.", r.fields.r1,
                                                        r.fields.r2, loads ? "loaded from" : "stored in",
                                                        r.fields.r2 < r.fields.r1 ? "; R0 follows R15" : "")};
  for (unsigned n = 0; n < count; ++n) {
    const Integer value = in_gpr(r.after, (r.fields.r1 + n) % 16);
    passage.table.push_back(
        {value.name, value.hex(), loads ? "from" : "to", r.place(r.second_address + (4 * n))});
  }
  return passage;
}

Passage add_signed(const Rehearsal& r) {
  const Integer a = first_of(r);
  const Integer b = second_of(r);
  const bool adds = r.instruction->meaning == "add";
  const std::int64_t value = adds ? a.value + b.value : a.value - b.value;
  return {adds ? "add" : "subtract",
          fmt::format("{0} gets {0} {1} {2}: {3} {4} {5} = {6}.{7}", a.name, adds ? "plus" : "minus", b.name,
                      a.value, adds ? '+' : '-', b.value, value, fitted(value)),
          {a.row(), b.row(), result_of(r).row()}};
}

Passage add_unsigned(const Rehearsal& r) {
  const Integer a = first_of(r);
  const Integer b = second_of(r);
  const bool adds = r.instruction->meaning == "add_logical";
  const auto value = static_cast<std::int64_t>(adds ? a.bits() + b.bits() : a.bits() - b.bits());
  const bool carry = adds ? value > 0xFFFFFFFF : value >= 0;
  return {adds ? "add" : "subtract",
          fmt::format("{0} gets {0} {1} {2}, without signs: {3} {4} {5} = {6}. There is {7} carry{8}.",
                      a.name, adds ? "plus" : "minus", b.name, a.bits(), adds ? '+' : '-', b.bits(), value,
                      carry ? "a" : "no", adds ? "" : ", which is the opposite of a borrow"),
          {a.unsigned_row(), b.unsigned_row(), result_of(r).unsigned_row()}};
}

Passage compare_values(const Rehearsal& r) {
  Integer a = first_of(r);
  Integer b = second_of(r);
  const bool logical = r.instruction->meaning == "compare_logical";
  if (logical) {
    a.value = static_cast<std::int64_t>(a.bits());
    b.value = static_cast<std::int64_t>(b.bits());
  }
  return {"compare",
          fmt::format("{} against {}{}: {} {} {}.", a.name, b.name, logical ? ", without signs" : "", a.value,
                      relation(a.value, b.value), b.value),
          {a.row(), b.row()}};
}

Passage multiply_values(const Rehearsal& r) {
  const bool pair = r.instruction->first == emu::First::pair;
  const Integer a = in_gpr(r.before, r.fields.r1 + (pair ? 1U : 0U));
  const Integer b = second_of(r);
  const std::int64_t product = a.value * b.value;
  return {"multiply",
          fmt::format("{} times {}: {} * {} = {}. The product goes in {}.{}", a.name, b.name, a.value,
                      b.value, product, first_of(r).name,
                      pair ? "" : fitted(product, "It is too large, and nothing says so")),
          {a.row(), b.row(), result_of(r).row()}};
}

Passage divide_values(const Rehearsal& r) {
  const Integer a = first_of(r);
  const Integer b = second_of(r);
  return {"divide",
          fmt::format("{}, as one number, over {}: {} / {} = {}, remainder {}. The quotient goes in R{}, and "
                      "the remainder in R{}.",
                      a.name, b.name, a.value, b.value, a.value / b.value, a.value % b.value, r.fields.r1 + 1,
                      r.fields.r1),
          {a.row(), b.row()}};
}

Passage shift_bits(const Rehearsal& r) {
  const std::string_view meaning = r.instruction->meaning;
  const bool left = meaning.starts_with("shift_left");
  const Integer before = first_of(r);
  const Integer after = result_of(r);
  std::string how = "Zeros come in.";
  if (!meaning.ends_with("logical")) {
    how = fmt::format("{}: {} becomes {}.",
                      left ? "The sign stays, and zeros come in" : "Copies of the sign come in", before.value,
                      after.value);
    if (r.after.cc == 3) how += " A bit unlike the sign is lost, which is an overflow.";
  }
  return {"shift",
          fmt::format("The bits of {} move {} by {}. {}", before.name, left ? "left" : "right",
                      r.second_address % 64, how),
          {before.bit_row(), after.bit_row()}};
}

Passage connect_bits(const Rehearsal& r) {
  return {"bits",
          fmt::format("A bit of R{} becomes one where {}.", r.fields.r1, connective_rule(r)),
          {first_of(r).bit_row(), second_of(r).bit_row(), result_of(r).bit_row()}};
}

Passage insert_byte(const Rehearsal& r) {
  const Integer from = second_of(r);
  return {"insert",
          fmt::format("The low byte of R{} gets {}, {}. The other three stay.", r.fields.r1, from.name,
                      from.hex()),
          {first_of(r).row(), result_of(r).row()}};
}

Passage under_mask(const Rehearsal& r) {
  const std::string_view meaning = r.instruction->meaning;
  std::string_view verb = "compared with";
  if (!meaning.starts_with("compare")) verb = meaning.starts_with("insert") ? "replaced by" : "stored over";
  Passage passage{"mask",
                  fmt::format("Mask {:04b} selects bytes of R{}, which are {} successive bytes of storage.",
                              r.fields.r2, r.fields.r1, verb)};
  Address at = r.second_address;
  for (unsigned byte = 0; byte < 4; ++byte) {
    if ((r.fields.r2 & (8U >> byte)) == 0) continue;
    passage.table.push_back({fmt::format("byte {}", byte),
                             fmt::format("{:02X}", (r.r1() >> (24 - (8 * byte))) & 0xFF), r.place(at),
                             fmt::format("{:02X}", r.before.storage[at])});
    ++at;
  }
  return passage;
}

Passage swap_if_equal(const Rehearsal& r) {
  const Integer expected = first_of(r);
  const Integer found = second_of(r);
  const Integer other = found.size == 8 ? in_pair(r.before, r.fields.r2) : in_gpr(r.before, r.fields.r2);
  return {"compare",
          expected.value == found.value ? fmt::format("The first two are equal, so {} is stored.", other.name)
                                        : fmt::format("The first two differ, so {} is loaded.", found.name),
          {expected.row(), found.row(), other.row()}};
}

Passage test_then_set(const Rehearsal& r) {
  return {
      "test",
      fmt::format("The first bit of {} is the condition code. Then the byte becomes FF.", second_of(r).name),
      {second_of(r).bit_row()}};
}

// MVCL and CLCL.
Passage long_fields(const Rehearsal& r) {
  const emu::Cpu& cpu = r.before;
  const auto field = [&](std::uint8_t even) -> std::vector<std::string> {
    const std::uint32_t length = cpu.address_of(even + 1, 0);
    return {fmt::format("R{} and R{}", even, even + 1), r.place(cpu.gpr[even]),
            fmt::format("length {}", length),
            length == 0 ? "" : shown(cpu.storage.read(cpu.address_of(even, 0), std::min(length, 32U)))};
  };
  const auto advance = [&](std::uint8_t even) {
    return cpu.address_of(even + 1, 0) - r.after.address_of(even + 1, 0);
  };
  const std::uint32_t pad = cpu.gpr[r.fields.r2 + 1] >> 24;
  const std::uint32_t first = advance(r.fields.r1);
  const std::uint32_t second = advance(r.fields.r2);
  Passage passage{"compare",
                  fmt::format("The shorter field is padded with {:02X}. The registers advance past the equal "
                              "bytes: {} of the first field, and {} of the second.",
                              pad, first, second),
                  {field(r.fields.r1), field(r.fields.r2)}};
  if (r.instruction->meaning == "compare_long") return passage;
  passage.name = "move";
  passage.text = r.after.cc == 3 ? "The first field begins inside the second, so nothing is moved."
                                 : fmt::format(
                                       "The first field gets {} bytes from the second, and {} of the pad, "
                                       "{:02X}. The registers advance past them.",
                                       second, first - second, pad);
  return passage;
}

}  // namespace

std::string_view connective_rule(const Rehearsal& r) {
  if (r.instruction->meaning == "bitwise_and") return "both operands have a one";
  return r.instruction->meaning == "bitwise_or" ? "either operand has a one" : "the operands differ";
}

std::span<const Narrator> register_narrators() {
  static constexpr auto narrators = std::to_array<Narrator>({
      {"load", load_value},
      {"load_and_test", load_value},
      {"load_complement", load_value},
      {"load_positive", load_value},
      {"load_negative", load_value},
      {"load_address", load_address},
      {"load_multiple", transfer_multiple},
      {"store", store_register},
      {"store_multiple", transfer_multiple},
      {"add", add_signed},
      {"subtract", add_signed},
      {"add_logical", add_unsigned},
      {"subtract_logical", add_unsigned},
      {"compare", compare_values},
      {"compare_logical", compare_values},
      {"multiply", multiply_values},
      {"divide", divide_values},
      {"shift_left", shift_bits},
      {"shift_right", shift_bits},
      {"shift_left_logical", shift_bits},
      {"shift_right_logical", shift_bits},
      {"bitwise_and", connect_bits},
      {"bitwise_or", connect_bits},
      {"exclusive_or", connect_bits},
      {"insert_character", insert_byte},
      {"insert_under_mask", under_mask},
      {"store_under_mask", under_mask},
      {"compare_under_mask", under_mask},
      {"compare_and_swap", swap_if_equal},
      {"test_and_set", test_then_set},
      {"move_long", long_fields},
      {"compare_long", long_fields},
  });
  return narrators;
}

}  // namespace s360::host
