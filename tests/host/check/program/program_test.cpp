// s360 check on whole programs.
#include <gtest/gtest.h>

#include <string>
#include <tuple>
#include <vector>

#include "host/check/program/printed.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

TEST(Printed, NumbersAgreeWithinTheToleranceAndTheRestExactly) {
  const Tolerance exact;
  const Tolerance loose{.relative = 1e-3};
  const std::vector<std::tuple<std::string, std::string, Tolerance, bool>> cases{
      {"X= 0.1D 01 M", "X=1.0 M", exact, true},
      {" 0.15E-02-0.25D 03", " 1.5e-3-250", exact, true},
      {"0.1000-119", "1e-120", exact, true},
      {"  .50  -0.0", " 0.5   0.0", exact, true},
      {" 0.0      1.0 :", " 0.00000  1.0 :", exact, true},
      {" 0.0     :", " 0.00000 :", exact, true},
      {" 0.0     :", " 0.0 :", exact, false},
      {"A  \r\nB", "A\nB\n", exact, true},
      {"  9.999 KM", " 10.001 KM", loose, true},
      {"  9.999 KM", " 10.011 KM", loose, false},
      {"0.1D 01", "0.1D 02", loose, false},
      {"1.5", "-1.5", loose, false},
      {"1.00000000000000000000001", "1.00000000000000000000002", exact, false},
      {"0.1", "0.2", {.absolute = 0.1}, true},
      {"0.1", "0.2001", {.absolute = 0.1}, false},
      {"0.1234D 03", "123.5", {.ulps = 1}, true},
      {"0.1234D 03", "123.6", {.ulps = 1}, false},
      {"0.0", "0.05", {.ulps = 1}, false},
      {"10", "11", {.ulps = 1}, false},
      {"1.0E9999", "2.0E9999", loose, false},
      {"R10000", "R10001", loose, false},
      {"41100000A", "41100001A", loose, false},
      {"00001E10", "00001D10", loose, false},
      {"$   999.99", "$ 1,000.00", {.absolute = 0.01}, true},
      {" -5,001.00 DUE", " -5,001.01 DUE", loose, true},
      {" 1,999.99", " 2,999.99", {.absolute = 1}, false},
      {" 1,999.99", "  1999.99", loose, false},
      {"12,345", "12,346", loose, false},
      {" 12,345.5,1", " 12,346.5,1", loose, false},
      {"007", "7", loose, false},
      {"N=  5", "N= 5", loose, false},
      {"1 2", "12", loose, false},
      {"1.5", "NaN", {.absolute = 1e300}, false},
      {"a", "A", loose, false},
      {"A\n", "A\n\n", loose, false},
      {"\fA", "A", loose, false}};
  for (const auto& [original, port, tolerance, agrees] : cases) {
    EXPECT_EQ(!host::compare_printed(original, port, tolerance).first_difference, agrees)
        << original << " | " << port;
    EXPECT_EQ(!host::compare_printed(port, original, tolerance).first_difference, agrees)
        << port << " | " << original;
  }
}

class WholeProgram : public testing::Test {
 protected:
  WholeProgram() {
    // Prints a heading on a new page, and twice the number on each card.
    scratch.write(
        "twice.alc",
        "P CSECT\n USING P,15\n XPRNT TOP,9\nNEXT XREAD CARD,80\n BNZ DONE\n XDECI 2,CARD\n AR 2,2\n"
        " XDECO 2,LINE+1\n XPRNT LINE,13\n B NEXT\nDONE SR 15,15\n BR 14\n"
        "TOP DC C'1 0.1D 01'\nCARD DS CL80\nLINE DC CL13' '\n END\n");
    // Copies IN to OUT, and returns 4.
    scratch.write("copy.alc",
                  "P CSECT\n LR 12,15\n USING P,12\n LR 11,14\n OPEN (IN,,OUT,(OUTPUT))\nNEXT GET IN,CARD\n"
                  " PUT OUT,CARD\n B NEXT\nDONE CLOSE (IN,,OUT)\n LA 15,4\n BR 11\n"
                  "IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,RECFM=F,LRECL=8,EODAD=DONE\n"
                  "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=F,LRECL=8\nCARD DS CL8\n END\n");
    scratch.write("idle.alc", "P CSECT\n SR 15,15\n BR 14\n END\n");
  }

  Ran check(std::vector<std::string> words, int status) const {
    words.insert(words.begin(), "check");
    Ran ran = run_s360(words, "21\n5000\n", scratch.folder());
    EXPECT_EQ(ran.status, status) << words.back() << "\n" << ran.out << ran.err;
    return ran;
  }

  Scratch scratch;
};

TEST_F(WholeProgram, ShowsTheFirstLineThatDiffers) {
  const std::string almost =
      R"(printf '\f1.0\n'; while read n; do printf '%12d\n' $((n * 2 + n / 5000)); done)";
  check({"twice.alc", "--rel", "1e-4", "--command", almost}, 0);
  const Ran ran = check({"twice.alc", "--command", almost}, 1);
  EXPECT_CONTAINS(ran.out, "2 of 3 lines agree");
  EXPECT_CONTAINS(
      ran.out,
      "in line 3 at column 8\n  original         10000\n  port             10001\n                   ^ ");
  const Ran json = check({"twice.alc", "--json", "--command", almost}, 1);
  for (const char* part : {"\"s360-program-check\"", "\"differs\"", "\"       10001\""})
    EXPECT_CONTAINS(json.out, part);
}

TEST_F(WholeProgram, CompilesFortranAndObeysItsCarriageControl) {
  scratch.write(
      "twice.f",
      "      WRITE(6,1) 1D0\n    1 FORMAT(1H1,D7.1)\n    2 READ(5,*,END=4) N\n      WRITE(6,3) 2*N\n"
      "    3 FORMAT(1X,I12)\n      WRITE(8) N\n      GO TO 2\n    4 STOP\n      END\n");
  check({"twice.alc", "--port", "twice.f"}, 0);
  EXPECT_FALSE(fs::exists(scratch.path("fort.8")));
  // Cards that come with the source reach the port too.
  scratch.write("deck.alc", scratch.read("twice.alc") + "7\n");
  check({"deck.alc", "--port-carriage", "--command", "read n; printf '11.0\\n%13d\\n' $((2 * n))"}, 0);
}

TEST_F(WholeProgram, ComparesFilesAndLeavesTheUsersAlone) {
  scratch.write("in", "A 1.50\nB\n");
  scratch.write("out", "A 1.50\nB\n");
  const auto copy = [&](std::vector<std::string> words, int status) {
    words.insert(words.begin(), {"copy.alc", "--dd", "IN=in", "--dd", "OUT=out"});
    return check(words, status).out;
  };
  const std::string right = R"(sed s/50/5/ "$DD_IN" > "$DD_OUT")";
  EXPECT_CONTAINS(copy({"--command", right}, 0), "returned 4");
  copy({"--compare", "R15", "--command", right}, 1);
  copy({"--compare", "R15", "--parm", "4", "--command", right + "; exit $1"}, 0);
  EXPECT_CONTAINS(copy({"--command", "true"}, 1), "did not write");
  EXPECT_CONTAINS(copy({"--command", right + "; : > \"$DD_IN\""}, 1), "First difference in IN");
  EXPECT_CONTAINS(copy({"--binary", "OUT", "--command", R"(printf '\301\100X' > "$DD_OUT")"}, 1), "offset 2");
  EXPECT_EQ(scratch.read("in") + scratch.read("out"), "A 1.50\nB\nA 1.50\nB\n");
}

TEST_F(WholeProgram, AJobsOwnDataReachesThePort) {
  scratch.write("job.jcl", "//J JOB\n// EXEC ASMFCLG\n//ASM.SYSIN DD *\n" + scratch.read("copy.alc") +
                               "/*\n//GO.IN DD *\nA 1\nB 2\n/*\n//GO.OUT DD SYSOUT=A\n");
  EXPECT_CONTAINS(check({"job.jcl", "--command", "cat \"$DD_IN\""}, 0).out, "2 of 2 lines");
  EXPECT_CONTAINS(check({"job.jcl", "--dd", "OUT=out", "--command", "echo A 1 > \"$DD_OUT\""}, 1).out,
                  "First difference in OUT, in line 2");
}

TEST_F(WholeProgram, NoPassWithoutBothSidesEndingWell) {
  EXPECT_CONTAINS(check({"idle.alc", "--command", "true"}, 1).out, "neither side");
  EXPECT_CONTAINS(check({"idle.alc", "--command", "exit 7"}, 1).out, "status 7");
  EXPECT_CONTAINS(check({"idle.alc", "--patience", "0.1", "--command", "sleep 60; true"}, 1).out,
                  "did not end");
  scratch.write("bad.alc", "P CSECT\n DC H'0'\n END\n");
  EXPECT_CONTAINS(check({"bad.alc", "--command", "true"}, 3).out, "S0C1");
  EXPECT_CONTAINS(check({"idle.alc", "--port", "p.c", "--", "D:1"}, 2).err, "--entry");
  EXPECT_CONTAINS(check({"idle.alc", "--entry", "P", "--port", "p.c", "--parm", "A"}, 2).err,
                  "whole program");
  check({"idle.alc", "--command", "true", "--abs", "-1"}, 2);
}

}  // namespace
}  // namespace s360::test
