// What a check finds, says and passes, with ports that are functions here.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "s360/check.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using Int = std::int32_t;
using Verdict = CheckResult::Verdict;

// R2 to R5 address the arguments, and the statements end by falling through to OUT.
Program routine(const std::string& statements, const std::string& data = "") {
  return link({assemble("R CSECT\n USING R,12\n STM 2,12,28(13)\n LR 12,15\n LM 2,5,0(1)\n" + statements +
                        "\nOUT LM 2,12,28(13)\n BR 14\n LTORG\n" + data + "\n END\n")});
}

template <class Lambda>
CheckResult checked(const Program& program, Lambda port, Sweep sweep, CheckOptions options = {}) {
  const bool varies = std::any_of(sweep.arguments.begin(), sweep.arguments.end(), [](const auto& text) {
    return contains(text, "..") || contains(text, "~");
  });
  if (varies && !sweep.count) sweep.count = 500;
  options.sweep = std::move(sweep);
  return check(program, "R", Port{+port}, options);
}

const std::string any_integer = "F:-2000000000..2000000000";

TEST(Search, TriesEveryMagnitude) {
  const CheckResult result =
      checked(routine(" LD 0,0(,2)"), [](double* x) { return *x > 2 && *x < 15 ? 0 : *x; },
              {.arguments = {"D:1e-70..1e70"}, .returns = "D"});
  EXPECT_CONTAINS(result.text(), "failure, in returns at arg1=3\n");
}

TEST(Search, TriesAComparedConstantAndNamesItsBranch) {
  const Program program = routine(" L 0,0(,2)\n C 0,=F'99999'\n BNE OUT\n SR 0,0");
  const Sweep sweep{.arguments = {any_integer}, .returns = "F"};
  const auto same = [](Int* x) { return *x; };
  const std::string text = checked(program, same, sweep).text();
  EXPECT_CONTAINS(text, "at arg1=99999\n");
  EXPECT_CONTAINS(text, " failing and 0 of ");
  EXPECT_CONTAINS(text, "passing:   BNE OUT");
  EXPECT_TRUE(checked(program, same, sweep, {.search = false}).passed());
}

TEST(Search, TriesMinusZeroOnlyInARangeThatGoesBelowZero) {
  const Program sign_bit =
      routine(" SR 0,0\n LD 0,0(,2)\n LTDR 0,0\n BP OUT\n TM 0(2),X'80'\n BZ OUT\n LA 0,1");
  const auto negative = [](double* x) -> Int { return *x < 0 ? 1 : 0; };
  EXPECT_TRUE(checked(sign_bit, negative, {.arguments = {"D:0..6"}, .returns = "F"}).passed());
  EXPECT_CONTAINS(checked(sign_bit, negative, {.arguments = {"D:-6..6"}, .returns = "F"}).text(),
                  "at arg1=-0\n");
}

TEST(Search, KeepsAShortFloatBetweenThePortsEnds) {
  // E'0.1' is above 0.1f, and E'0.07' is below 0.07f.
  const auto inside = [](float* x) { return Int{*x >= 0.07F && *x <= 0.1F}; };
  EXPECT_TRUE(checked(routine(" LA 0,1"), inside, {.arguments = {"E:.07...1"}, .returns = "F"}).passed());
}

TEST(Search, FindsTheBoundaryOfAComputedValue) {
  const Program program =
      routine(" L 1,0(,2)\n MH 1,=H'3'\n A 1,0(,3)\n SR 0,0\n C 1,=F'1234567'\n BNH OUT\n LA 0,1");
  const Sweep sweep{.arguments = {"F:-9000000..9000000", "F:-9000000..9000000"}, .returns = "F"};
  EXPECT_TRUE(checked(
                  program, [](Int* x, Int* y) { return Int{(3 * *x) + *y > 1234567}; }, sweep)
                  .passed());
  EXPECT_FALSE(checked(
                   program, [](Int* x, Int* y) { return Int{(3 * *x) + *y >= 1234567}; }, sweep)
                   .passed());
  EXPECT_FALSE(checked(
                   program, [](Int* x, Int* y) { return Int{(3 * *x) + *y > 1234568}; }, sweep)
                   .passed());
}

TEST(Search, TriesEachEntryOfATable) {
  const Program program =
      routine(" L 1,0(,2)\n SR 0,0\n LA 6,T\nNEXT C 1,0(,6)\n BL OUT\n A 0,=F'1'\n LA 6,4(,6)\n B NEXT",
              "T DC F'1111,22222,33333,44444,55555,666666,777777,888888,2147483647'");
  const auto port = [](Int* x) {
    constexpr std::array table{1111, 22222, 33333, 44444, 55555, 666666, 777778, 888888};
    return static_cast<Int>(std::upper_bound(table.begin(), table.end(), *x) - table.begin());
  };
  EXPECT_CONTAINS(checked(program, port, {.arguments = {"F:0..1000000"}, .returns = "F"}).text(),
                  "at arg1=777777\n");
}

TEST(Search, GoesAfterABranchBehindSeveralConditions) {
  const Program program =
      routine(" SR 0,0\n CLC 0(4,2),=C'OPEN'\n BNE OUT\n CP 0(4,3),=P'-31415'\n BNE OUT\n LA 0,1");
  const CheckResult result = checked(program, [](char*, char*) { return 0; },
                                     {.arguments = {"CL6~A-Z ", "PL4:-9999999..9999999"}, .returns = "F"});
  EXPECT_CONTAINS(result.text(), "failure, in returns at arg1='OPEN  ' arg2=-31415\n");
}

TEST(Search, KeepsClearOfAFloatBoundaryThatRoundingMoves) {
  const Program program = routine(
      " LD 2,0(,2)\n SR 0,0\n CD 2,=D'0.7'\n BL OUT\n MDR 2,2\n LD 4,0(,3)\n MDR 4,4\n ADR 2,4\n CD "
      "2,=D'3.3'\n"
      " LA 0,1\n BL OUT\n LA 0,2");
  const Sweep sweep{.arguments = {"D:0..2", "D:0..2"}, .returns = "F"};
  EXPECT_TRUE(checked(
                  program,
                  [](double* x, double* y) { return *x < 0.7 ? 0 : 1 + Int{(*x * *x) + (*y * *y) >= 3.3}; },
                  sweep)
                  .passed());
  EXPECT_FALSE(
      checked(
          program,
          [](double* x, double* y) { return *x < 0.7 ? 0 : 1 + Int{(*x * *x) + (*y * *y) >= 3.3001}; }, sweep)
          .passed());
  EXPECT_FALSE(checked(
                   program,
                   [](double* x, double* y) {
                     return *x < 0.700000000001 ? 0 : 1 + Int{(*x * *x) + (*y * *y) >= 3.3};
                   },
                   sweep)
                   .passed());
}

// Hex float truncates 1 + (1 + 2^-52) to a number above 2, where IEEE rounds it to 2.
const std::string sum_exceeds =
    " SR 0,0\n LD 0,0(,2)\n AD 0,0(,3)\n STD 0,W\n LD 2,W\n CD 2,=D'2'\n BNH OUT\n LA 0,1";
const Sweep about_one{.arguments = {"D:1..2", "D:0..2"}, .returns = "F", .count = 2000};
Int exceeds(double* x, double* y) { return Int{*x + *y > 2}; }

TEST(Ties, APortMayDecideOneTheOtherWay) {
  const Program program = routine(sum_exceeds, "W DS D");
  const CheckResult whole = checked(program, exceeds, about_one);
  EXPECT_TRUE(whole.passed()) << whole.text();
  EXPECT_CONTAINS(whole.text(), "rounding made a decision");

  std::vector<CheckResult> shards;
  Sweep part = about_one;
  for (part.shards = 5; part.shard <= part.shards; ++part.shard)
    shards.push_back(CheckResult::from_json(checked(program, exceeds, part).json()));
  EXPECT_EQ(CheckResult::merge(shards).json(), whole.json());
}

TEST(Ties, ExcuseNothingElse) {
  const Program program = routine(sum_exceeds, "W DS D");
  const auto wrong_when_exact = [](double* x, double* y) { return Int{*x + *y >= 2}; };
  EXPECT_CONTAINS(checked(program, wrong_when_exact, about_one).text(),
                  "failure, in returns at arg1=2 arg2=0\n");
  const auto neither_outcome = [](double* x, double* y) {
    return *x + *y == 2 && *x - 1 != 1 - *y ? 7 : exceeds(x, y);
  };
  EXPECT_FALSE(checked(program, neither_outcome, about_one).passed());
  EXPECT_FALSE(
      checked(program, exceeds, {.arguments = {"D:1", "D:0x4110000000000001"}, .returns = "F"}).passed());
}

TEST(Ties, MayComeFromManyRoundingsAndOnEachTurnOfALoop) {
  const Program steps = routine(" SDR 0,0\n SR 0,0\nL CD 0,0(,2)\n BNL OUT\n AD 0,=D'.1'\n A 0,=F'1'\n B L");
  const auto count = [](double* x) {
    Int n = 0;
    for (double t = 0; t < *x; ++n) t += 0.1;
    return n;
  };
  EXPECT_TRUE(checked(steps, count, {.arguments = {"D:0..3.5"}, .returns = "F"}).passed());

  const Program above_the_mean = routine(
      " LD 0,0(,2)\n AD 0,8(,2)\n AD 0,16(,2)\n DD 0,=D'3'\n SR 0,0\n LA 6,3\n"
      "L CD 0,0(,2)\n BNL N\n A 0,=F'1'\nN LA 2,8(,2)\n BCT 6,L");
  const auto above = [](double* x) {
    const double mean = (x[0] + x[1] + x[2]) / 3;
    return Int{x[0] > mean} + Int{x[1] > mean} + Int{x[2] > mean};
  };
  const std::string text =
      checked(above_the_mean, above, {.arguments = {"3D:.1..99.9"}, .returns = "F"}).text();
  EXPECT_CONTAINS(text, "PASS");
  EXPECT_CONTAINS(text, "Ties");
}

TEST(Ties, ACutToAWholeNumberIsOne) {
  // 10 times D'0.7' is just below 7, and ten times the double rounds to 7.
  const Program program =
      routine(" LD 0,0(,2)\n MD 0,=D'0.7'\n AW 0,Z\n STD 0,W\n L 0,W+4", "W DS D\nZ DC X'4E00000000000000'");
  const Sweep sweep{.arguments = {"D:0..10"}, .returns = "F"};
  const auto cut = [](double* x) { return static_cast<Int>(*x * 0.7); };
  EXPECT_CONTAINS(checked(program, cut, sweep).text(), "PASS");
  EXPECT_CONTAINS(checked(program, cut, sweep).text(), " with arg1=10\n");
  EXPECT_FALSE(checked(program, cut, sweep, {.search = false}).passed());
}

const std::string sum =
    " L 6,0(,2)\n SDR 0,0\n LTR 6,6\n BZ DONE\nLOOP AD 0,0(,3)\n LA 3,8(,3)\n BCT 6,LOOP\nDONE ";
double total(const Int* n, const double* x) {
  double so_far = 0;
  for (Int i = 0; i < *n; ++i) so_far += x[i];
  return so_far;
}

TEST(Verdict, AResultStartsAsLitterUnlessTheOriginalReadsIt) {
  const Sweep sweep{.arguments = {"F:0..50", "50D:-1..1", "D"}, .count = 100};
  const CheckOptions close{.tolerance = {.absolute = 1e-12}};
  const auto stores = [](Int* n, double* x, double* s) { *s = total(n, x); };
  const auto adds = [](Int* n, double* x, double* s) { *s += total(n, x); };
  EXPECT_TRUE(checked(routine(sum + "STD 0,0(,4)"), stores, sweep, close).passed());
  EXPECT_CONTAINS(checked(routine(sum + "STD 0,0(,4)"), adds, sweep, close).text(), "arg3 beforehand=1");
  const CheckResult read = checked(routine(sum + "AD 0,0(,4)\n STD 0,0(,4)"), stores, sweep, close);
  EXPECT_TRUE(read.passed());
  EXPECT_CONTAINS(read.text(), "the original reads arg3");
}

TEST(Verdict, AResultStartsAsZeroWithNoSearch) {
  const Program flags_an_error = routine(" TM 0(2),X'80'\n BZ OUT\n MVC 0(4,3),=F'1'");
  const auto always_stores = [](Int* x, Int* error) { *error = *x < 0 ? 1 : 0; };
  const Sweep sweep{.arguments = {"F:-5..5", "F"}};
  EXPECT_FALSE(checked(flags_an_error, always_stores, sweep).passed());
  EXPECT_TRUE(checked(flags_an_error, always_stores, sweep, {.search = false}).passed());
}

TEST(Verdict, NothingComparedIsNoPass) {
  const auto idle = [](Int*) {};
  const CheckResult result = checked(routine(" LA 15,4"), idle, {.arguments = {"F"}});
  EXPECT_EQ(result.verdict(), Verdict::nothing_compared);
  EXPECT_CONTAINS(result.text(), "R15, which it leaves as 4");
  EXPECT_EQ(CheckResult::from_json(result.json()).verdict(), Verdict::nothing_compared);
  EXPECT_EQ(checked(routine(" L 0,0(,2)"), idle, {.arguments = {"F:1..9"}}).verdict(),
            Verdict::nothing_compared);
  EXPECT_EQ(checked(routine(" DC H'0'"), idle, {.arguments = {"F:1..9"}, .returns = "F", .skip_abends = true})
                .verdict(),
            Verdict::nothing_compared);
}

const std::string busy =
    " L 0,0(,2)\n ST 0,0(,3)\n ST 0,4(,3)\n ST 0,LAST\n ST 0,WORK\n A 0,WORK\n L 6,=A(BLK)\n USING BLK,6\n A "
    "0,GAIN\n ST 0,TOTAL\n"
    " AP CALLS,=P'1'\n XPRNT =C' HI',3\n SR 15,15\n LTR 0,0";
const std::string busy_data = "LAST DS F\nWORK DS F\nCALLS DC PL2'0'\nBLK COM\nGAIN DS F\nTOTAL DS F";

TEST(Verdict, NamesEveryEffectThatWasNotCompared) {
  const std::string text =
      checked(routine(busy, busy_data), [](Int* x, Int* y) { *y = *x; }, {.arguments = {"F:-9..9", "F"}})
          .text();
  for (const char* part : {"PASS", "COMMON /BLK/: TOTAL (", "a later call would read: CALLS (",
                           "never reads: LAST (", "beyond the end of arg2", "R15, which it leaves as 0",
                           "CC, which it leaves as 0 or 1 or 2", "what it prints"})
    EXPECT_CONTAINS(text, part);
}

TEST(Verdict, AValueThatIsSetIsNoEffect) {
  const std::string text = checked(routine(" L 6,=A(BLK)\n L 0,0(,6)\n A 0,LAST", busy_data),
                                   [](Int* gain, Int* last) { return *gain + *last; },
                                   {.registers = {"GAIN=F:1..9", "LAST=F:1..9"}, .returns = "F"})
                               .text();
  EXPECT_CONTAINS(text, "PASS");
  EXPECT_FALSE(contains(text, "Not compared")) << text;
}

TEST(Conventions, FieldsRegistersAndTheConditionCodeAreSetAndCompared) {
  const auto port = [](Int* x, Int* y, Int* gain, Int* block, Int* r15, Int* cc) {
    *y = *x;
    block[1] = (2 * *x) + *gain;
    *r15 = 0;
    *cc = block[1] < 0 ? 1 : 2 * Int{block[1] > 0};
  };
  for (const Engine engine : {Engine::lanes, Engine::scalar}) {
    const std::string quiet = busy.substr(0, busy.find(" AP")) + " SR 15,15\n LTR 0,0";
    const CheckResult result = checked(routine(quiet, busy_data), port,
                                       {.arguments = {"F:-9..9", "F"},
                                        .registers = {"GAIN=F:-5..5"},
                                        .engine = engine,
                                        .compared = {"BLK", "R15", "CC"}});
    EXPECT_TRUE(result.passed()) << result.text();
    EXPECT_CONTAINS(result.text(), "TOTAL     F  500 of 500");
    EXPECT_FALSE(contains(result.text(), "COMMON") || contains(result.text(), "Not compared: R15"));
  }
}

TEST(Conventions, ARegisterThatTheOriginalLeavesAloneMayBeLeftAlone) {
  const Program program = routine(" L 0,0(,2)\n LTR 0,0\n BNM OUT\n LA 15,1");
  const Sweep sweep{.arguments = {"F:-9..9"}, .compared = {"R15"}};
  EXPECT_TRUE(checked(
                  program, [](Int* x, Int* r15) { *r15 = *x < 0 ? 1 : *r15; }, sweep)
                  .passed());
  EXPECT_FALSE(checked(
                   program, [](Int*, Int*) {}, sweep)
                   .passed());
}

TEST(Conventions, StateIsKeptAcrossCalls) {
  const Program program =
      routine(" L 0,SEED\n AR 0,0\n A 0,=F'3'\n N 0,=F'65535'\n ST 0,SEED", "SEED DC F'5'");
  const auto port = [] {
    static Int seed = 5;
    return seed = ((2 * seed) + 3) & 65535;
  };
  EXPECT_EQ(checked(program, port, {.returns = "F", .count = 300, .threads = 2, .keep_state = true})
                .calls_that_agree(),
            300U);
  EXPECT_THROW(checked(program, port, {.returns = "F", .shards = 2, .keep_state = true}), Error);
}

TEST(Conventions, AbendsAndEndlessCallsAreSkippedAlikeInEveryShard) {
  const Program program = routine(" L 0,0(,2)\n C 0,=F'7'\nSTAY BE STAY\n SRDA 0,32\n D 0,0(,3)\n LR 0,1");
  const auto port = [](Int* a, Int* b) { return (*a / *b) + Int{*a > 50 && *b == 3}; };
  Sweep sweep{.arguments = {"F:-999..999", "F:-9..9"}, .returns = "F", .count = 200, .skip_abends = true};
  const CheckResult whole = checked(program, port, sweep);
  for (const char* part :
       {"ended with S0C9", "ended with S322, after 100000 instructions", "at arg1=51 arg2=3\n"})
    EXPECT_CONTAINS(whole.text(), part);
  sweep.shards = 2;
  sweep.threads = 2;
  sweep.engine = Engine::scalar;
  const CheckResult first = checked(program, port, sweep);
  sweep.shard = 2;
  EXPECT_EQ(CheckResult::merge({CheckResult::from_json(checked(program, port, sweep).json()), first}).json(),
            whole.json());
}

TEST(Conventions, ARecordsFieldsAreComparedByTheirTypes) {
  const Program program = routine(" AP 4(2,2),=P'10'\n MVC 6(2,2),=C'OK'\n MVC 0(4,3),0(2)");
  const auto port = [](std::uint8_t* record, Int*) {
    record[4] = 0x01;  // its tens
    record[5] = 0x2C;
    record[6] = 'O';
    record[7] = 'K';
  };
  const Sweep sweep{.arguments = {"{F:1..9 PL2:0 CL2}", "F"}};
  const std::string text = checked(program, port, sweep, {.port_text = true, .ignored = {"arg2"}}).text();
  for (const char* part : {"arg1.2    P  0 of 500", "worst absolute 2 ", "worst relative 0.2 ",
                           "arg1.3    C  500 of 500", "Not compared: arg2"})
    EXPECT_CONTAINS(text, part);
  EXPECT_TRUE(
      checked(program, port, sweep, {.tolerance = {.absolute = 2}, .port_text = true, .ignored = {"arg2"}})
          .passed());
}

TEST(Failure, IsShrunkToTheLeastThatFails) {
  const auto port = [](Int* n, double* x, double* s) { *s = total(n, x) + (*n > 37 && x[5] > 0.25 ? 1 : 0); };
  const CheckResult result = checked(routine(sum + "STD 0,0(,4)"), port,
                                     {.arguments = {"F:0..50", "50D:-0.9..0.9", "D"}, .count = 100},
                                     {.tolerance = {.absolute = 1e-12}});
  EXPECT_CONTAINS(result.text(), "at arg1=38 arg2(6)=0.3, and all other elements");
}

}  // namespace
}  // namespace s360::test
