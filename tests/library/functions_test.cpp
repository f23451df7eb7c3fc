// TRIGPACK: accuracy, domains and linkage.
#include "tests/library/functions.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "host/link/image.hpp"
#include "host/link/library.hpp"
#include "s360/hfp/operators.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using hfp::Long;

class Trigpack : public testing::TestWithParam<LibraryFunction> {};
INSTANTIATE_TEST_SUITE_P(Each, Trigpack, testing::ValuesIn(library_functions()),
                         testing::PrintToStringParamName());

void expect_accuracy(const LibraryFunction& function) {
  const auto found = measure(function, function.points(5000));
  EXPECT_LE(found.error, function.bound()) << hex(found.where[0]) << " " << hex(found.where[1]);
}

void expect_refusals(const LibraryFunction& function, Machine& machine) {
  for (const auto& point : function.hard_points()) {
    if (function.accepts(point)) continue;
    auto values = function.arguments_at(point);
    const auto call = machine.call_with_bytes(function.name, values);
    ASSERT_FALSE(call) << hex(point[0]);
    ASSERT_PRED2(contains, call.report, function.name);
  }
}

Long unnormalised(Long x) { return Long::pack(x.negative(), x.characteristic() + 3, x.fraction() >> 12); }

// The register entry is given unnormalised arguments, and stray digits wherever it should not look.
void expect_entries_alike(const LibraryFunction& function, Machine& machine) {
  Random random{4};
  for (const auto& point : function.random_points(100)) {
    if (point[0].characteristic() > 0x7C || point[1].characteristic() > 0x7C) continue;
    const Point given{function.result(unnormalised(point[0])), function.result(unnormalised(point[1]))};
    auto values = function.arguments_at({given[0] + Long{}, given[1] + Long{}});
    const auto fortran = machine.call_with_bytes(function.name, values);
    const std::uint64_t stray = function.is_short ? random.bits() >> 32 : 0;
    machine.set_fpr(0, {given[0].bits | stray});
    machine.set_fpr(2, {given[1].bits | stray});
    machine.set_fpr(4, {random.bits()});
    machine.set_fpr(6, {random.bits()});
    const auto registers = machine.call(function.name + "X");
    ASSERT_TRUE(registers) << registers.report;
    ASSERT_EQ(registers.fpr[0].bits, fortran.fpr[0].bits) << hex(given[0]);
    ASSERT_TRUE(registers.unrestored.empty());
  }
}

TEST_P(Trigpack, IsAccurateInItsDomainAndRefusesTheRest) {
  const auto& function = GetParam();
  Machine machine{link({}, {function.name}), {.read_only = true}};
  expect_accuracy(function);
  expect_refusals(function, machine);
  expect_entries_alike(function, machine);
}

// Calls the routine whose number is the first argument, with the rest of the list, and with the save area one
// word into the second argument, where it is not on a doubleword.
Program dispatcher(const std::vector<std::string>& names) {
  std::string source = R"(
PICK     CSECT
         STM   14,12,12(13)
         LR    12,15
         USING PICK,12
         LR    11,13
         LM    2,3,0(1)
         LA    13,4(,3)
         LA    1,8(,1)
         L     2,0(,2)
         SLL   2,2
         L     15,TABLE(2)
         BALR  14,15
         LR    13,11
         LM    14,12,12(13)
         BR    14
TABLE    DS    0F
)";
  for (const auto& name : names) source += fmt::format("         DC    V({})\n", name);
  return link({assemble(source + "         END\n")});
}

std::pair<Program, std::vector<Arguments>> calls_of_every_function(std::size_t every) {
  std::vector<std::string> names;
  std::vector<Arguments> calls;
  for (const auto& function : library_functions()) {
    const auto points = function.points(1000);
    for (std::size_t n = 0; n < points.size(); n += every) {
      auto& call = calls.emplace_back(arguments(static_cast<std::int32_t>(names.size()), Bytes(80, 0xEE)));
      for (const auto& value : function.arguments_at(points[n])) call.push_back(value);
    }
    names.push_back(function.name);
  }
  return {dispatcher(names), calls};
}

TEST(Library, FunctionsEqualHercules) {
  const auto [program, calls] = calls_of_every_function(1);
  EXPECT_EQ(first_difference(on_our_cpu(program, "PICK", calls), on_hercules(program, "PICK", calls)), "");
}

TEST(Library, FunctionsUseOnlyTheLastEightBytesOfTheSaveArea) {
  const auto [program, calls] = calls_of_every_function(37);
  for (const auto& result : on_our_cpu(program, "PICK", calls)) {
    auto area = result.arguments[1];
    area.erase(area.begin() + 68, area.begin() + 76);
    ASSERT_EQ(area, Bytes(72, 0xEE));
  }
}

TEST(Library, KeplerTakesASaveAreaOnAnyWord) {
  std::array<double, 3> out{};
  Bytes area(80, 0xEE);
  const auto call = Machine{dispatcher({"KEPLER"})}.call("PICK", 0, area, -1.0, 0.5, 0, out);
  ASSERT_TRUE(call) << call.report;
  EXPECT_NEAR(out[0] - (0.5 * std::sin(out[0])), (2 * std::acos(-1.0)) - 1, 2e-15);
  area.erase(area.begin() + 16, area.begin() + 76);
  EXPECT_EQ(area, Bytes(20, 0xEE));
}

TEST(Library, DpscGivesWhatDsinAndDcosGive) {
  const Program program = link({}, {"DPSC"});
  Machine machine{program};
  std::vector<Arguments> calls;
  for (const auto& point : LibraryFunction{"DSIN", oracles::Function::sin}.points(2000)) {
    calls.push_back(arguments(point[0], std::array<Long, 2>{}));
  }
  const auto results = on_our_cpu(program, "DPSC", calls);
  for (const auto& result : results) {
    const auto x = value_of<Long>(result.arguments[0]);
    const std::array singly{machine.call("DSIN", x).fpr[0], machine.call("DCOS", x).fpr[0]};
    ASSERT_EQ(result.arguments[1], arguments(singly)[0]) << hex(x);
  }
  EXPECT_EQ(first_difference(results, on_hercules(program, "DPSC", calls)), "");
}

TEST(Library, ExactResultsAreExact) {
  Machine machine{link({}, {"DSQRT", "DLOG10", "DEXP", "DCOS"})};
  for (int whole = 1; whole < 60'000'000; whole += 1 + (whole / 100)) {
    const double root = whole;
    EXPECT_EQ(hex(machine.call("DSQRT", root * root).fpr[0]), hex(to_long(root)));
  }
  for (int n = 0; n <= 22; ++n) {
    const Long power = decimal(fmt::format("1E{}", n));
    EXPECT_EQ(hex(machine.call("DLOG10", power).fpr[0]), hex(to_long(n)));
  }
  EXPECT_EQ(hex(machine.call("DEXP", 0.0).fpr[0]), hex(to_long(1)));
  EXPECT_EQ(hex(machine.call("DCOS", 0.0).fpr[0]), hex(to_long(1)));
}

TEST(Library, DomainErrorsNameTheFunctionAndTheValue) {
  const std::vector<std::vector<std::string>> cases{{"DSQRT", "D:-2.5", "-2.5"},
                                                    {"ALOG", "E:-0.75", "-0.75"},
                                                    {"DARSIN", "D:1.25", "1.25"},
                                                    {"DEXP", "D:175", "175"}};
  for (const auto& each : cases) {
    const auto ran = run_s360({"call", "--entry", each[0], "--", each[1]});
    EXPECT_EQ(ran.status, 3);
    const auto first_line = ran.err.substr(0, ran.err.find('\n'));
    EXPECT_CONTAINS(first_line, each[0]);
    EXPECT_CONTAINS(first_line, each[2]);
  }
}

TEST(Library, EntryCardsListEverySectionAndEntry) {
  const auto all = host::library_entries();
  for (const auto& member : embedded_library()) {
    std::set<std::string> listed;
    for (const auto& name : all) {
      if (host::library_member(name) == &member) listed.insert(name);
    }
    const auto assembly = assemble(member.text, member.name, {.architecture = Architecture::s360});
    EXPECT_TRUE(assembly.warnings().empty()) << to_string(assembly.warnings().front());
    std::set<std::string> defined;
    for (const auto& module : assembly.output().modules) {
      for (const auto& section : module.sections) defined.insert(section.name);
      for (const auto& entry : module.entries) defined.insert(entry.name);
    }
    EXPECT_EQ(listed, defined) << member.name;
  }
}

TEST(Library, AUsersOwnEntryWins) {
  const auto own = assemble(R"(
DSIN     CSECT
         USING *,15
         LD    0,=D'42'
         BR    14
         END
)");
  Machine machine{link({own}, {"DSIN", "DCOS", "SIN"})};
  EXPECT_EQ(to_double(machine.call("DSIN", 1.0).fpr[0]), 42);
  EXPECT_NEAR(to_double(machine.call("DCOS", 1.0).fpr[0]), std::cos(1.0), 2e-16);
  EXPECT_NEAR(to_double(machine.call("SIN", 1.0F).fpr[0]), std::sin(1.0), 1e-7);
}

}  // namespace
}  // namespace s360::test
