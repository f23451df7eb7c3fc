#include <gtest/gtest.h>

#include "tests/support/support.hpp"

namespace s360::test {
namespace {

constexpr std::string_view summing = R"(SUM      CSECT
         USING SUM,12
         LA    2,3
         LR    12,15
LOOP     BAL   3,ADD
         WTO   'ADDED'
         BCT   2,LOOP
         BR    14
ADD      AE    0,=E'1.5'
         STE   0,TOTAL
         BR    3
TOTAL    DC    E'0'
PRICE    DC    P'-125'
         END
)";

class Debug : public testing::Test {
 protected:
  Ran debug(std::string_view commands, std::vector<std::string> options = {"sum.alc"}) {
    options.insert(options.begin(), "debug");
    return run_s360(options, commands, scratch_.folder());
  }

  Scratch scratch_;
  std::string file_ = scratch_.write("sum.alc", summing);
};

void expect_in_order(std::string_view text, const std::vector<std::string_view>& parts) {
  std::string_view rest = text;
  for (const auto part : parts) {
    const auto at = rest.find(part);
    ASSERT_NE(at, std::string_view::npos) << part << " is not in its place in\n" << text;
    rest.remove_prefix(at + part.size());
  }
}

TEST_F(Debug, FollowsGdbsHabits) {
  for (const auto& [commands, parts] :
       std::initializer_list<std::pair<const char*, std::vector<std::string_view>>>{
           {"b add\nr\nc\nbt\np total\n",
            {"Breakpoint 1,", "ADDED", "Breakpoint 1,", "#1  001006 LOOP", "TOTAL = 1.5 (X'41180000')"}},
           {"break SUM\nrun\n", {"Breakpoint 1, 001000"}},
           {"break sum.alc:7 if R2 == 1\ncont\np FR0\n", {"ADDED\nADDED\nADDED\n", "FR0 = 4.5"}},
           {"break 7\nrun\n", {"Breakpoint 1,", " LOOP+"}},
           {"tbreak 10\nc\nc\n", {"Breakpoint 1,", "The program returned 0"}},
           {"n 2\nnext\nnext\n", {"5       LOOP", "6                WTO", "ADDED\n7 "}},
           {"n 3\nn\nrn\nrn\n", {"6    ", "7    ", "6    ", "5       LOOP"}},
           {"s 3\nstep\nfinish\n", {"9       ADD", "FR0=41180000 00000000 (1.5)", "6                WTO"}},
           {"watch TOTAL\nc\nc\nrc\n",
            {"New value = 1.5", "New value = 3", "Old value = 3\nNew value = 1.5\n10 "}},
           {"c\nrs 2\np R2\nrc\nc\nc\n", {"returned 0", "R2 = 1 ", "start of the program", "returned 0"}},
           {"until 9\nexplain\nrn\nexplain\n",
            {"AE: Add Normalized", "result          41180000", "BAL: Branch and Link"}},
           {"p PRICE\np/x PRICE\nx/2i LOOP\nx/2xb PRICE\n",
            {"PRICE = -125", "X'125D'", "BAL   3,ADD", "X'12'", "X'5D'"}},
           {"s\nset R2 = 1\nset var PRICE = 7\ndisplay TOTAL\nb 8\nc\n",
            {"PRICE = 7 (X'007C')", "ADDED\nBreak", "TOTAL = 1.5"}},
           {"b 7\nb 9\ndisable 2\nc\nd 1\ni b\nc\n", {"Breakpoint 1,", "2   break", "disabled", "returned"}},
           {"list\nlist\ninfo registers\ninfo variables\n",
            {"3    =>", "14 ", "R15 = 4096", "CC = 0", "TOTAL = 0", "PRICE"}},
           {"c\nrun\n", {"ADDED", "returned", "ADDED", "returned"}},
       }) {
    const Ran ran = debug(commands);
    EXPECT_EQ(ran.status, 0);
    expect_in_order(ran.out, parts);
  }
}

TEST_F(Debug, GoesOnAfterAMistakeFromAPipe) {
  const Ran ran = debug(
      "prnt R1\nprint TOTL\nre\nbreak TOTAL\nbreak 99\ndelete 7\nstep x\nprint\nprint/q R1\nprint "
      "R15\nquit\nc\n");
  expect_in_order(
      ran.err, {"did you mean print?", "did you mean TOTAL?", "reverse-step", "not an instruction", "line 99",
                "watchpoint 7", "whole number", "usage: print", "/q"});
  EXPECT_TRUE(ran.out.ends_with("R15 = 4096 (X'00001000')\n")) << ran.out;
}

TEST_F(Debug, AScriptStopsAtItsFirstMistake) {
  scratch_.write("good", "# a comment\r\nbreak 8\r\nrun\r\n");
  const Ran good = debug("", {"sum.alc", "-x", "good", "--ex", "print TOTAL", "--batch"});
  EXPECT_EQ(good.status, 0);
  EXPECT_CONTAINS(good.out, "TOTAL = 4.5");
  scratch_.write("bad", "step\nprint NOSUCH\ncontinue\n");
  const Ran bad = debug("", {"sum.alc", "-x", "bad"});
  EXPECT_EQ(bad.status, 2);
  EXPECT_CONTAINS(bad.err, "bad:2:");
  EXPECT_FALSE(contains(bad.out, "ADDED"));
}

TEST_F(Debug, CallsARoutineAfterDashes) {
  const Ran ran =
      debug("print arg2\nwatch arg4\nc\ndelete\nc\n", {"--entry", "KEPLER", "--", "D:1", "D:.5", "F", "3D"});
  expect_in_order(ran.out,
                  {"ARG2 = 0.5", "Old value = {0, 0, 0}", "The call returned", "ARG4 = {1.498701133517848"});
}

TEST_F(Debug, FindsADummyFieldThroughTheUsingInForce) {
  scratch_.write("map.alc", R"(MAP      CSECT
         L     2,0(,1)
         USING PAIR,2
         LA    2,4(,2)
         DROP  2
         USING RIGHT,2
         SR    15,15
         DROP  2
         BR    14
PAIR     DSECT
LEFT     DS    F
RIGHT    DS    F
         END
)");
  const Ran ran = debug("s\np LEFT\ns\np RIGHT\ns\np RIGHT\n", {"map.alc", "--", "F:5,6"});
  expect_in_order(ran.out, {"LEFT = 5", "RIGHT = 6"});
  EXPECT_CONTAINS(ran.err, "no label or register RIGHT");
}

TEST_F(Debug, StepsBackFromAnAbnormalEnd) {
  scratch_.write("zero.alc",
                 "Z        CSECT\n         LE    0,8(,15)\n         DER   0,2\n         BR    14\n         "
                 "DC    E'1'\n         END\n");
  expect_in_order(debug("c\nrsi\nexplain\n", {"zero.alc"}).out,
                  {"S0CF", "3                DER", "The divisor's fraction is zero"});
}

TEST_F(Debug, ForgetsTheOldestStepsOfALongRun) {
  scratch_.write("spin.alc", "SPIN     BR    15\n         END\n");
  const Ran ran = debug("c\nrc\ninfo history\n", {"spin.alc", "--max-steps", "200000", "--history", "1"});
  expect_in_order(ran.out, {"S322", "start of the history", "steps 134465 to 200000, in 1048560 bytes"});
}

}  // namespace
}  // namespace s360::test
