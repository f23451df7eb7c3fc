// Holds the explanations to the CPU: the same result, and columns that add up to it.
#include "host/explain/explanation.hpp"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "host/explain/anatomy.hpp"
#include "host/explain/pending.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

using hfp::Wide;

// Digits and characteristics that make carries, cancellation, zeros and range exceptions common.
std::uint64_t awkward_float(std::mt19937_64& random, std::uint64_t near) {
  constexpr std::array<std::uint64_t, 6> characteristics{0, 1, 0x20, 0x41, 0x60, 0x7F};
  std::uint64_t head =
      random() % 3 == 0 ? characteristics.at(random() % 6) : ((near >> 56) + (random() % 9) - 4);
  head = (head & 0x7F) | (random() & 0x80);
  constexpr std::uint64_t all = (1ULL << 56) - 1;
  const std::array<std::uint64_t, 7> fractions{
      random(), random(), (random() & all) >> (4 * (random() % 15)), all, 0, near, near + 1};
  return (head << 56) | (fractions.at(random() % 7) & all);
}

Wide whole(const WorkedRow& row) {
  Wide value = 0;
  for (const char digit : row.carry + row.fraction + row.guard)
    value = (value << 4) | std::stoul(std::string{digit}, nullptr, 16);
  return value;
}

Exact value_of(const WorkedRow& row) {
  const int digits = static_cast<int>(row.fraction.size() + row.guard.size());
  return {row.negative, whole(row), 4 * (row.characteristic - hfp::bias - digits)};
}

// Whether the row is `value` cut off after its last digit, and says so if anything was cut.
testing::AssertionResult shows(const WorkedRow& row, const Exact& value) {
  WorkedRow next = row;
  next.carry = "";
  next.guard = "";
  next.fraction = std::string(row.fraction.size() + row.guard.size() - 1, '0') + "1";
  const Exact cut = value - value_of(row);
  const int direction = row.negative ? -1 : 1;
  const bool truncated = cut.sign() * direction >= 0 && (cut - value_of(next)).sign() * direction < 0;
  if (truncated && row.lost.empty() == (cut.sign() == 0)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << row.label << " " << row.carry << "." << row.fraction << row.guard
                                     << " (" << row.lost << ") is not " << value.abbreviated();
}

// Does each step again from the rows printed before it.
void check_columns(const Explanation& explanation) {
  const FloatOperation& operation = explanation.operation;
  std::optional<WorkedRow> previous;
  for (const auto& [name, text, rows] : explanation.steps) {
    if (name == "align" && !rows.empty()) {
      EXPECT_EQ(rows[0].characteristic, rows[1].characteristic);
      EXPECT_TRUE(shows(rows[0], operation.first.value()));
      EXPECT_TRUE(shows(rows[1], operation.second.value()));
    }
    if (name == "add" || name == "round") {
      EXPECT_TRUE(shows(rows[2], value_of(rows[0]) + value_of(rows[1])));
    }
    if (name == "multiply" || name == "divide" || name == "halve") {
      EXPECT_TRUE(shows(rows.back(), *explanation.exact));
    }
    if ((name == "carry" || name == "normalize" || name == "truncate") && !rows.empty()) {
      EXPECT_TRUE(shows(rows[0], value_of(*previous))) << name;
    }
    if (!rows.empty()) previous = rows.back();
  }
  if (operation.action == Action::compare) return;
  const Number& result = explanation.outcome.result;
  EXPECT_EQ(previous->label, "result");
  EXPECT_EQ(previous->fraction, hex_digits(result.fraction(), result.digits()));
  EXPECT_EQ(previous->characteristic, result.characteristic());
  EXPECT_EQ(previous->negative, result.negative());
}

void check_against_cpu(emu::Cpu& cpu, const Explanation& explanation, emu::Address operand) {
  const emu::Instruction& row = *explanation.operation.instruction;
  const Observation& outcome = explanation.outcome;
  const emu::Stop stop = cpu.run(1);
  EXPECT_EQ(stop.code, static_cast<int>(outcome.exception));
  EXPECT_EQ(cpu.cc, outcome.condition_code.value_or(3));
  const std::uint64_t high = row.meaning == "store" ? cpu.storage.load<std::uint64_t>(operand) : cpu.fpr[0];
  const Number found{hfp::Extended{{high}, {cpu.fpr[1]}}};
  EXPECT_EQ(found.resized(outcome.result.width()).bits(), outcome.result.bits());
}

TEST(Explanation, AgreesWithTheCpuAndAddsUpForEveryFloatInstruction) {
  constexpr emu::Address code = 0x1000;
  constexpr emu::Address operand = 0x800;
  std::mt19937_64 random{1972};
  emu::Cpu cpu;
  std::set<std::string_view> steps_seen;
  for (const auto& row : emu::instructions) {
    if (!row.floating_point()) continue;
    const std::uint32_t operands = row.format == emu::Format::RR ? 0x040000 : operand;
    cpu.storage.store(code, (std::uint32_t{row.opcode} << 24) | operands);
    for (int trial = 0; trial < 300 && !HasFailure(); ++trial) {
      cpu.fpr[0] = awkward_float(random, random());
      for (std::size_t n = 1; n < 4; ++n) cpu.fpr[n] = awkward_float(random, cpu.fpr[n == 3 ? 1 : 0]);
      cpu.storage.store(operand, cpu.fpr[2]);
      cpu.address = code;
      cpu.cc = 3;
      cpu.mask = random() % 4;

      const Explanation explanation = explain(Pending{cpu}.float_operation(cpu).value());
      SCOPED_TRACE(std::string{row.mnemonic} + " " + explanation.operation.first.bits() + " " +
                   explanation.operation.second.bits());
      check_columns(explanation);
      check_against_cpu(cpu, explanation, operand);
      for (const auto& step : explanation.steps) steps_seen.insert(step.name);
    }
  }
  EXPECT_EQ(steps_seen, (std::set<std::string_view>{"add", "align", "carry", "compare", "copy", "divide",
                                                    "exception", "halve", "multiply", "normalize", "operands",
                                                    "overflow", "prenormalize", "round", "significance",
                                                    "truncate", "underflow", "zero"}));
}

TEST(Anatomy, NeighboursCrossPowersOfSixteenAndZero) {
  const auto bits = [](const std::optional<Number>& x) { return x ? x->bits() : "none"; };
  for (const auto& [value, below, above, kind] : std::initializer_list<std::array<const char*, 4>>{
           {"1", "40FFFFFF", "41100001", "normalized"},
           {"-1", "C1100001", "C0FFFFFF", "normalized"},
           {"0x40FFFFFF", "40FFFFFE", "41100000", "normalized"},
           {"0", "80000001", "00000001", "true zero"},
           {"-0", "80000001", "00000001", "zero"},
           {"0x46000000", "C6000001", "46000001", "zero"},
           {"X'46000012'", "46000011", "46000013", "unnormalized"},
           {"0x00100000", "000FFFFF", "00100001", "normalized"},
           {"0x7FFFFFFF", "7FFFFFFE", "none", "normalized"},
           {"0xFFFFFFFF", "none", "FFFFFFFE", "normalized"},
           {"7.2370055e75", "7FFFFFFE", "none", "normalized"},
       }) {
    const Representation form = dissect(Literal{value}).representations.front();
    EXPECT_EQ(bits(form.below), below) << value;
    EXPECT_EQ(bits(form.above), above) << value;
    EXPECT_EQ(form.kind, kind) << value;
  }
}

TEST(Anatomy, GivesTheNearestIeeeValuesInAndOutOfRange) {
  for (const auto& [value, single, kind, twice] : std::initializer_list<std::array<const char*, 4>>{
           {"0.1", "3DCCCCCD", "normal", "3FB999999999999A"},
           {"0x80000000", "80000000", "zero", "8000000000000000"},
           {"0x7F100000", "7F800000", "infinity", "4F70000000000000"},   // 2^248
           {"0x00100000", "00000000", "zero", "2FB0000000000000"},       // 2^-260
           {"0x1B800000", "00000001", "subnormal", "36A0000000000000"},  // 2^-149
           // Just above a tie in binary32, which rounding through a double would miss.
           {"1.00000005960464477539062500000000001", "3F800001", "normal", "3FF0000010000000"},
       }) {
    const auto ieee = dissect(Literal{value}).ieee;
    EXPECT_EQ(ieee[0].bits, single) << value;
    EXPECT_EQ(ieee[0].kind, kind) << value;
    EXPECT_EQ(ieee[1].bits, twice) << value;
  }
}

TEST(Literal, RefusesWhatIsNoNumberOrOutOfRange) {
  for (const char* text : {"", "abc", "1e", "0x", "0x411", "0x4110000G", "X'41100000", "nan", "1e76", "1e-80",
                           "1e999999999999"}) {
    EXPECT_THROW(Literal{text}, Error) << text;
  }
}

}  // namespace
}  // namespace s360::host
