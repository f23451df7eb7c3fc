// ASSIST as a system. The expected output is what ASSIST 4.0 printed for the same programs, run as a guest.
#include <gtest/gtest.h>

#include <string>

#include "asm/disassembly/disassembler.hpp"
#include "host/explain/instructions/staging.hpp"
#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

std::string assist_job(const std::string& statements, const std::string& data = "//FT05F001 DD DUMMY\n") {
  return "//J JOB\n//GO EXEC PGM=ASSIST\n//SYSIN DD *\nT CSECT\n USING T,15\n" + statements + "\n END\n/*\n" +
         data;
}

GuestProgram ran_job(const std::string& job, System system = System::by_job) {
  GuestProgram program;
  program.architecture = Architecture::s370;
  program.run(assemble(job, "a.jcl", {.system = system}));
  return program;
}

GuestProgram under_assist(const std::string& statements) { return ran_job(assist_job(statements)); }

TEST(AssistSystem, IsChosenByTheJobAndNeverByABareSource) {
  const std::string show = " LA 3,L\n XHEXO 3,L+1\n XHEXO 7,L+9\n XPRNT L,19\n BR 14\nL DC C' '\n DS CL18";
  const std::string bare = "T CSECT\n USING T,15\n" + show + "\n END\n";
  EXPECT_EQ(under_assist(show).printed, "00000014F4F4F4F455\n");
  EXPECT_EQ(ran_job("$JOB ASSIST\n" + bare + "$ENTRY\n").printed, "00000014F4F4F4F455\n");
  EXPECT_EQ(ran_job(bare, System::assist).printed, "00000014F4F4F4F455\n");
  EXPECT_EQ(ran_job(bare).printed, "00001014F4000770\n");
  EXPECT_EQ(ran_job(assist_job(show), System::os).printed, "00001014F4000770\n");
}

TEST(AssistSystem, EndsWithItsOwnCodes) {
  for (const auto& [statements, code] : std::vector<std::pair<std::string, std::string>>{
           {" ICM 4,15,P+1\n ST 4,P+1\nP DC 2F'7'", "S0C6"},
           {" XOPC 10\n ST 4,P+1\n BR 14\nP DC 2F'7'", ""},
           {" LA 2,1\n BR 2", "S0C6"},
           {" ST 5,3000(,15)", "S0C4"},
           {" L 5,3000(,15)", "S0C4"},
           {" MVC 0(4,2),T", "S0C4"},
           {" XDECO 2,0(2)", "S0C4"},
           {" SVC 3", "S0C2"},
           {" XOPC 12\n ICM 2,1,T\n BR 14", "S0C1"},
           {" LR 1,1", "S0C1"},
           {" XPRNT A,1\n MP A,A\nA DC PL3'2'", "S0C6"},
           {"L XREAD 0(13),8\n B L", "A220"},
           {"L B L", "A221"},
           {" LA 2,4000\n BR 2", "A224"},
           {" L 15,=V(S)\n BR 15\n LTORG\nS CSECT\n USING S,15\n L 2,=F'1'\n BR 14", ""}})
    EXPECT_EQ(under_assist(statements).outcome.code, code) << statements;
}

TEST(AssistSystem, ColumnOneIsAlwaysControl) {
  EXPECT_EQ(under_assist(" XPRNT =C'025 A',5\n XPRNT =C'7B',2\n BR 14").printed, "\n25 A\nB\n");
}

TEST(AssistSystem, PrintsItsCompletionDump) {
  const GuestProgram program = under_assist(" XREAD A,4\n XREAD A,4\nA DS F");
  for (const auto* part :
       {"\f ASSIST COMPLETION DUMP\n\nPSW AT ABEND FFC50000 D000000C       COMPLETION CODE   ASSIST = 220 "
        "ATTEMPTED",
        "\n\n  D0  000006     E000 F00C 0004  <-- LAST INSTRUCTION DONE", "\n  00  000000     0000\n",
        "\n REGS 8-15     F4F4F4F4    F4F4F4F4    F4F4F4F4    F4F4F4F4    F4F4F4F4    00000010    FFFE7960   "
        " 00000000\n",
        "SPECIFIED-     000000 TO 000158\n",
        "000000   E000F00C 0004E000 F00C0004 F5F5F5F5    F5F5F5F5 00000000 F5F5F5F5 F5F5F5F5   "
        "*..0.....0...55555555....55555555*\n",
        "\n  LINES    000040-000120    SAME AS ABOVE\n"})
    EXPECT_CONTAINS(program.printed, part);
  EXPECT_CONTAINS(under_assist(" XLIMD A,4\n DC H'0'\nA DC F'1'").printed,
                  "SPECIFIED-     000008 TO 00000C\n");
}

TEST(AssistSystem, DumpsAndTracesOnRequest) {
  const GuestProgram program = under_assist(" XDUMP A,8\n XOPC 2\n LA 2,1\n XOPC 4\n BR 14\nA DC C'A',F'1'");
  EXPECT_CONTAINS(program.printed, "\nBEGIN XSNAP - CALL     1 AT C0000006 USER STORAGE\n");
  EXPECT_CONTAINS(program.printed, "    C1F5F5F5 00000001 F5F5F5F5 00000000   *");
  EXPECT_CONTAINS(program.printed, "TRACE-->   INSTR ADDR:  000008   INSTR:  4120 0001\n");
}

TEST(AssistSystem, ReadsBackAFileAndNamesOneThatIsMissing) {
  const GuestProgram program = ran_job(assist_job(
      " LA 1,=CL8'WORK'\n XPUT =C' KEPT',5\n SR 0,0\n XPUT A,0\n XGET A,5\n XPRNT A,5\n XGET A,5\n BZR 14\n"
      " XPRNT =C' END',4\n XREAD A,5\n BR 14\nA DS CL5",
      "//WORK DD DSN=&&W\n//FT05F001 DD DSN=CLASS.CARDS,DISP=SHR\n"));
  EXPECT_EQ(program.words(), "KEPT END");
  EXPECT_CONTAINS(program.warnings, "FT05F001 is the data set CLASS.CARDS");
}

TEST(AssistInstructions, AreDisassembledAndExplained) {
  EXPECT_EQ(assembler::disassemble({0x52, 0x50, 0xF0, 0x10}), "XDECO 5,16(0,15)");
  EXPECT_EQ(assembler::disassemble({0xE0, 0x23, 0xF0, 0x44, 0x50, 0x00}), "XPRNT 68(3,15),(5)");
  EXPECT_EQ(assembler::disassemble({0xE1, 0x60}), "XDUMP ,");
  const auto walk = host::walk_through("XDECI", std::vector<std::string>{"C: -42 "}, 0);
  EXPECT_EQ(walk.condition_code, 1);
  EXPECT_CONTAINS(to_string(walk.changes), "R2=FFFFFFD6");
}

TEST(AssistInstructions, YieldToAMacroOfTheSameName) {
  EXPECT_EQ(ran_job(" MACRO\n XPRNT\n BR 14\n MEND\nT CSECT\n XPRNT\n END\n").words(), "");
}

TEST(BaseRegister, TheLineThatOverwroteItIsNamed) {
  for (const auto& [statements, blame] : std::vector<std::pair<std::string, std::string>>{
           {" BALR 12,0\n USING *,12\n LA 12,5\nL A 2,A\n BCT 12,L", "overwritten at a.jcl:4"},
           {" BALR 12,0\n USING *,12\n SRL 12,24\n ST 2,A", "overwritten at a.jcl:4"},
           {" USING T,15\n WTO 'HELLO'\n ST 2,A", "overwritten by the macro at a.jcl:3"},
           {" USING T,15\n BAL 9,S\n ST 2,A\nS SR 15,15\n BR 9", "overwritten at a.jcl:5"},
           {" USING T,12\n ST 2,A", "Nothing seems to have loaded it"}})
    EXPECT_CONTAINS(ran_job("T CSECT\n" + statements + "\nA DC F'1'\n END\n").report, blame);
  EXPECT_FALSE(contains(ran_job("T CSECT\n USING T,15\n AP A,A\nA DC F'0'\n END\n").report, "base register"));
}

}  // namespace
}  // namespace s360::test
