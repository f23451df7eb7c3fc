// Linking and calling through the public interface, and the report of an abnormal end.
#include "s360/machine.hpp"

#include <gtest/gtest.h>

#include "host/link/link.hpp"
#include "tests/support/support.hpp"

namespace s360 {
namespace {

// Line 3 is the body's first.
Assembly routine(const std::string& name, const std::string& body) {
  return assemble(name + " CSECT\n USING *,15\n" + body + " END\n", "routine.alc");
}

Program program_of(const std::string& body) { return link({routine("MAIN", body)}); }

std::string link_error(const std::vector<Assembly>& files) {
  try {
    link(files);
  } catch (const Error& error) {
    return error.what();
  }
  return "it linked";
}

TEST(Machine, PassesEachTypeByReferenceAndFlagsTheLast) {
  Machine machine{
      program_of(" STM 2,5,28(13)\n LM 2,5,0(1)\n LH 0,0(,2)\n A 0,0(,3)\n ST 0,0(,3)\n LE 0,0(,4)\n AER "
                 "0,0\n STE 0,0(,4)\n"
                 " LD 0,0(,5)\n HDR 0,0\n STD 0,8(,5)\n LR 0,5\n LM 2,5,28(13)\n BR 14\n")};
  std::int32_t sum = 10;
  float single = 1.5F;
  std::vector<double> pair{0.1, 0};
  const auto result = machine.call("main", std::int16_t{-3}, sum, single, pair);
  ASSERT_TRUE(result) << result.report;
  EXPECT_EQ(sum, 7);
  EXPECT_EQ(single, 3.0F);
  EXPECT_EQ(pair, (std::vector{0.1, 0.05}));
  EXPECT_EQ(result.gpr[0] >> 31, 1U);
  EXPECT_EQ(result.steps, 14U);
  EXPECT_TRUE(result.unrestored.empty());
  EXPECT_THROW(machine.call("MAIN", 1e300), Error);
}

TEST(Machine, TakesRegistersForOneCallAndNamesThoseNotRestored) {
  Machine machine{program_of(" ADR 0,2\n LR 0,7\n SR 2,2\n SR 12,12\n BR 14\n")};
  machine.set_fpr(2, hfp::Long{0x4110000000000000});
  machine.set_gpr(7, 99);
  const auto result = machine.call("MAIN");
  EXPECT_EQ(result.fpr[0].bits, 0x4110000000000000U);
  EXPECT_EQ(result.gpr[0], 99U);
  EXPECT_EQ(result.unrestored, (std::vector{2, 12}));
  EXPECT_EQ(machine.call("MAIN").fpr[0].bits, 0U);
  EXPECT_THROW(machine.set_fpr(1, {}), Error);
}

TEST(Machine, KeepsAModulesStorageUntilResetAndCanForbidIt) {
  const Program counter = program_of(" L 1,COUNT\n LA 0,1(,1)\n ST 0,COUNT\n BR 14\nCOUNT DC F'0'\n");
  Machine machine{counter};
  machine.call("MAIN");
  EXPECT_EQ(machine.call("MAIN").gpr[0], 2U);
  machine.reset();
  EXPECT_EQ(machine.call("MAIN").gpr[0], 1U);

  const auto refused = Machine{counter, {.read_only = true}}.call("MAIN");
  EXPECT_EQ(refused.completion_code, "S0C4");
  EXPECT_EQ(refused.line, 5);
  EXPECT_CONTAINS(refused.report, "not reentrant");
}

TEST(Machine, StopsExactlyAtTheStepLimit) {
  const Program three_steps = program_of(" SR 0,0\n SR 0,0\n BR 14\n");
  EXPECT_TRUE((Machine{three_steps, {.max_steps = 3}}.call("MAIN")));
  const auto stopped = Machine{three_steps, {.max_steps = 2}}.call("MAIN");
  EXPECT_EQ(stopped.completion_code, "S322");
  EXPECT_EQ(stopped.steps, 2U);
  EXPECT_CONTAINS(stopped.report, "--max-steps");
}

TEST(Link, RelocatesConstantsAcrossModulesAndSharesCommon) {
  const auto image = host::link_image(
      {assemble(
           "A CSECT\n WXTRN NONE\n DC V(THERE),A(A+2),A(NONE),A(SHARED),X'01'\nSHARED COM\n DS F\n END\n"),
       assemble("B START 256\n ENTRY THERE\n DC F'0'\nTHERE DC AL3(THERE),X'00',A(SHARED+4)\nSHARED COM\n DS "
                "3F\n END\n")},
      {}, 0x2000);
  const host::Bytes expected{0, 0, 0x20, 0x1C, 0, 0,    0x20, 0x02, 0, 0, 0,    0,
                             0, 0, 0x20, 0x28, 1, 0,    0,    0,    0, 0, 0,    0,
                             0, 0, 0,    0,    0, 0x20, 0x1C, 0,    0, 0, 0x20, 0x2C};
  ASSERT_EQ(image->bytes.size(), 0x28U + 12);
  EXPECT_EQ(host::Bytes(image->bytes.begin(), image->bytes.begin() + 36), expected);
}

TEST(Link, SaysWhatIsMissingOrRepeated) {
  const Assembly caller = routine("MAIN", " DC V(KEPLAR)\n DC V(HIDDEN)\n");
  const std::string missing = link_error({caller, routine("OTHER", "HIDDEN BR 14\n")});
  EXPECT_CONTAINS(missing, "routine.alc:3:");
  EXPECT_CONTAINS(missing, "did you mean KEPLER?");
  EXPECT_CONTAINS(missing, "no ENTRY");
  EXPECT_CONTAINS(link_error({routine("SAME", " BR 14\n"), routine("SAME", " BR 14\n")}),
                  "SAME is defined twice");
  EXPECT_THROW(link({}, {"NOSUCH"}), Error);
}

TEST(Link, LetsAUsersEntryWinOverOneOfALibraryMemberThatIsStillNeeded) {
  Machine machine{link({routine("DSIN", " LA 0,42\n BR 14\n")}, {"KEPLER"})};
  EXPECT_EQ(machine.call("DSIN", 1.0).gpr[0], 42U);
  std::array<double, 3> out{};
  EXPECT_TRUE(machine.call("KEPLER", 1.0, 0.0, 0, out));
  EXPECT_NEAR(out[1], 0.8414709848078965, 1e-15);
}

TEST(Abend, NamesTheCodeTheStatementTheOperandsAndTheCause) {
  struct Case {
    std::string body;
    std::vector<std::string> parts;
  };
  const std::vector<Case> cases{
      {" B ADD\nADD AP SUM,=P'1'\nSUM DS PL3\n",
       {"routine.alc:4:", "S0C7", "data exception", "AP SUM,=P'1'", "(SUM) = 000000", "never given a value",
        "-> 001004 ADD", "R15 00001000"}},
      {" CP =P'1',TEXT\nTEXT DC C'12'\n", {"S0C7", "TEXT is not packed", "PACK it first"}},
      {" ZAP TEXT,BAD\nTEXT DC C'12'\nBAD DC X'1A2C'\n", {"S0C7", "BAD is not packed", "digit 2 is A"}},
      {" MP A,=P'2'\nA DC P'123'\n", {"S0C7", "bytes of zeros"}},
      {" SR 0,0\n DC H'0'\n", {"routine.alc:4:", "S0C1", "ran into data"}},
      {" SR 1,1\n BR 1\n", {"S0C1", "left the program", "routine.alc:4"}},
      {" SR 1,1\n EDMK 0(1,13),0(13)\n BCTR 2,0\n MVI 0(1),C'$'\n", {"S0C4", "load R1 before the EDMK"}},
      {" LR 1,1\nHERE LR 1,1\n DO INF\n DC H'0'\n ENDDO\n", {"S0C1", "(HERE+2)"}},
      {" LR 1,1\nMINE#0001 DC H'0'\n", {"S0C1", "(MINE#0001)"}},
      {" SR 1,1\n ST 0,8(,1)\n", {"S0C4", "storage at 000008", "base register"}},
      {" L 0,2(,15)\n", {"S0C6", "multiple of 4", "--arch 370"}},
      {" B 1(,15)\n", {"S0C6", "001001 is odd"}},
      {" DC X'1C34'\n", {"S0C6", "even register"}},
      {" DC X'BF1F0000'\n", {"S0C1", "ICM is a System/370 instruction"}},
      {" LA 3,7\n SR 2,2\n DR 2,2\n", {"S0C9", "R3 = 00000007 (7)", "divisor is zero"}},
      {" LA 1,X'01'\n EX 1,ADD\nADD AP A(1),A(1)\nA DC X'1C2F'\n",
       {"routine.alc:4:", "S0C7", "EX of AP", "= 1C2F"}},
      {" DDR 0,2\n", {"S0CF", "FR2 = 0000000000000000"}},
      {" SSM 0(15)\n", {"S0C2", "SSM"}},
  };
  for (const auto& [body, parts] : cases) {
    const auto result = Machine{program_of(body)}.call("MAIN");
    for (const auto& part : parts) EXPECT_CONTAINS(result.report, part);
  }
}

}  // namespace
}  // namespace s360
