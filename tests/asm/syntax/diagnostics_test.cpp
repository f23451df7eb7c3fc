#include "asm/syntax/limits.hpp"
#include "asm/text/spelling.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

TEST(Diagnostics, GiveThePlaceTheCardAndACaret) {
  EXPECT_EQ(messages(translated(cards("LOOP     LA    1,L00P| END"))),
            "t.alc:1:18: error: undefined symbol L00P; did you mean LOOP?\n"
            "LOOP     LA    1,L00P\n"
            "                 ^\n");
  expect_diagnostic(
      {{continued(" DC A(1,") + "|               NONE)", "t.alc:2:16: error: undefined symbol NONE"}});
}

TEST(Diagnostics, FollowTheChainOfMacroCalls) {
  EXPECT_EQ(messages(translated(
                cards(" MACRO| INNER &R| LR &R,1| MEND| MACRO| OUTER| INNER 16| MEND| OUTER| END"))),
            "t.alc:9:2: error: a register must be from 0 to 15, not 16\n"
            " OUTER\n"
            " ^\n"
            "t.alc:7:2: note: in macro OUTER\n"
            " INNER 16\n"
            " ^\n"
            "t.alc:3:16: note: in macro INNER\n"
            "         LR    16,1\n"
            "               ^\n");
}

TEST(Diagnostics, AllComeInOneRunInSourceOrderWithNoEchoes) {
  const auto output = translated(
      cards(" LR 1,16|A FROB 1|B DC F'x'|C EQU NONE|D DS Y'1'| LA 1,A| DC A(B,C,D)|&X SETA 1+| END"));
  std::string lines;
  for (const auto& diagnostic : output.diagnostics) lines += std::to_string(diagnostic.line) + " ";
  EXPECT_EQ(lines, "1 2 3 4 5 8 ") << messages(output);
  EXPECT_THROW(assemble(cards(" LR 1,16| END")), AssemblyError);
}

TEST(Diagnostics, KeepControlCharactersFromTheTerminal) {
  const auto text = messages(translated(" \x1B[2J 1\n END\n"));
  EXPECT_CONTAINS(text, "unknown operation");
  EXPECT_FALSE(contains(text, "\x1B"));
}

TEST(Diagnostics, SayWhyAnAddressHasNoBase) {
  expect_diagnostic({
      {"P CSECT| B P", "no base register for P: no USING covers section P"},
      {" USING *,12| B FAR| DS 4096X|FAR DS 0H", "4100 bytes past the base in register 12 (USING on line 1)"},
      {"A LR 1,1| USING *,12| B A", "2 bytes before the base in register 12"},
      {" USING *,12| DROP 12| B *", "register 12 covered it until the DROP on line 2"},
      {" USING *,12| L 1,=F'1'| DS 4096X", "put an LTORG nearer"},
      {"P CSECT| WTO 'A'| B P| B P", "no base register for the macro's own code: no USING covers section P"},
      {" USING NONE,12| B *| B *", "undefined symbol NONE"},
      {" EXTRN X| B X", "load its address from =V(X)"},
      {" LA 1,5000", "a displacement is from 0 to 4095, and this is 5000"},
      {"R DSECT|F DS F|P CSECT| USING *,12| L 1,F", "no USING covers section R"},
  });
}

TEST(Diagnostics, WarnOfLikelySlips) {
  expect_diagnostic({
      {" L 1,4", "warning: L uses 4 as the storage address 4; did you mean LA"},
      {"R2 EQU 2| L 1,R2", "did you mean LR"},
      {" A 1,1", "did you mean AR, or a literal?"},
      {" B 14", "did you mean BR"},
      {" MVC 0(1,2),C'A'", "did you mean MVI?"},
      {" USING *,12| ST 1,=F'0'", "warning: ST changes a literal"},
      {" USING *,12| AP =P'1',0(1,2)", "warning: AP changes its first operand"},
      {" DR 3,4", "warning: DR needs the even register of a pair"},
      {" MP 0(3,1),0(3,2)", "warning: MP needs a second operand of at most 8 bytes that is shorter"},
      {" DP 0(16,1),0(9,2)", "warning: DP needs a second operand"},
      {" AGO .A|.A ANOP|.A ANOP", "warning: .A is defined again on line 3"},
      {" LER 1,2", "warning: LER needs floating-point register 0, 2, 4 or 6"},
      {" MACRO| M &KEY=| MEND| M KEV=1",
       "warning: M has no keyword KEV, so this operand is positional; did you mean KEY?"},
      {" PRINT N0GEN", "warning: PRINT has no option N0GEN; did you mean NOGEN?"},
      {" MNOTE 4,'careful'", "warning: careful"},
  });
  expect_code(
      {{" L 1,16| L 1,4(0,0)| LA 1,4| SLL 1,4| NOP 0", "58100010 58100004 41100004 89100004 47000000"}});
  EXPECT_CONTAINS(messages(translated(" LR 1,2\n")), "warning: the source stops here, with no END");
}

TEST(Diagnostics, Architecture360) {
  expect_diagnostic({{" MVCL 2,4", "error: MVCL is a System/370 instruction, which --arch 360 refuses"},
                     {" USING *,12| L 1,*+2", "warning: *+2 is not on a 4-byte boundary"}},
                    {.architecture = Architecture::s360});
}

TEST(Diagnostics, NameFaultsInStatements) {
  expect_diagnostic({
      {" MVCC 0(1,2),0(3)", "unknown operation MVCC; did you mean MVC?"},
      {"LR 1,2", "LR begins in column 1"},
      {" LOOP LR 1,2", "if it is a label, it must begin in column 1"},
      {" E DC F'1'", "if it is a label, it must begin in column 1"},
      {" XSAVE", "XSAVE is ASSIST's"},
      {" CLI 0(1),'A'", "a type comes before the apostrophe"},
      {" USING *,12| MVC 0(1,1),=C\"A\"", "not a double quote"},
      {"ALONE", "ALONE has no operation"},
      {" LHI 1,2", "machines after System/370"},
      {" LR R1,2", "YREGS defines R0 to R15"},
      {" LR 1, 2", "a blank after a comma ends the operands"},
      {" LR 1", "LR needs another operand"},
      {" LR 1,2,3", "too many operands"},
      {" L 1,F'1'", "a literal is written =F'...'"},
      {" USING *,12| MVI 0(1),=C'A'", "must be a number, not a literal"},
      {" STM 1,2,0(3,4)", "takes a base register only"},
      {"A L 1,A(1,2)", "must be a number, not an address"},
      {" USING *,12| MVC A,A|A DS CL300", "A is 300 bytes long, and MVC takes at most 256"},
      {"A DS F|A DS F", "A is already defined, on line 1"},
      {"1A DS F", "1A is not a name"},
      {"A DC A(A*2)", "cannot be multiplied"},
      {" DC A(2147483647+1)", "does not fit in 32 bits"},
      {"C EQU B|B EQU Q+4|Q FROB", "unknown operation FROB"},
      {"C EQU B|B EQU NONE", "t.alc:2:7: error: undefined symbol NONE"},
      {" SGR 1,2", "machines after System/370"},
      {" ATTACH A", "ATTACH is an operating-system macro"},
      {" GET RPL=(2)", "VSAM"},
      {"A EQU A+1", "circular"},
      {"A DS (B-A+1)X|B DS X", "never settles"},
      {" DS (NONE)F", "undefined symbol NONE"},
      {" ORG 8", "ORG needs an address in the current section"},
      {" CNOP 1,4", "CNOP takes"},
      {" LR 1,2|P START 8", "START must come before any code"},
      {"N EQU 1| ENTRY N", "must lie in a control section"},
      {" POP USING", "no PUSH USING"},
  });
  EXPECT_CONTAINS(messages(translated(cards("P DS F| END P+100"))), "lies outside its section");
  EXPECT_CONTAINS(messages(translated(cards(" EXTRN E| END E+4"))), "must be a name alone");
}

TEST(Diagnostics, NameFaultsInConstants) {
  expect_diagnostic({
      {" DC H'32768'", "does not fit in 16 bits"},
      {" DC 2AL1(256)", "warning: the value 256 does not fit in 8 bits"},
      {" DS 256X| DC AL1(*)", "error: the value 256 does not fit in 8 bits"},
      {" DC E'1E76'", "outside the range of floating point"},
      {" DC X'1O'", "1:8: error: 'O' is not a hexadecimal digit; did you mean 0?"},
      {" DC P'1E2'", "not a decimal number"},
      {" DC F'1,,2'", "not a decimal number"},
      {" DC C'IT'S'", "an apostrophe inside one is written twice"},
      {" DC C'OPEN", "never closed"},
      {" DC C'€'", "code page 037 does not have this character"},
      {" DC F", "DC needs a value"},
      {" DC PL17'1'", "the length must be from 1 to 16"},
      {" DC AL8(*)", "needs 1 to 4 whole bytes"},
      {" DC W'1'", "expected the type of a constant"},
      {" DC A(=F'1')", "a literal can only be the operand of an instruction"},
  });
}

TEST(Diagnostics, NameFaultsInMacros) {
  expect_diagnostic({
      {" DC C'AT&T'", "undefined variable symbol &T; a plain ampersand is written &&"},
      {"&COUNT SETA 1| DC A(&C0UNT)", "did you mean &COUNT?"},
      {" AGO .NEXT|.NEXT1 ANOP", "undefined sequence symbol .NEXT; did you mean .NEXT1?"},
      {"&A SETA 1|&A SETC 'X'", "&A is set with SETA"},
      {" LCLA &A| GBLA &A", "already a local"},
      {"&C SETC 'X'|&A SETA &C", "'X' is used as a number"},
      {" LCLA &A(3)|&A(0) SETA 1", "needs one subscript"},
      {" MACRO| M &P|&P SETC 'X'| MEND| M", "cannot be set"},
      {"* Lost|&L M &R|&L LR &R,1| MEND| M 1| M 2", "t.alc:2:4: error: a MACRO statement is missing"},
      {" MACRO| M &P,&P| MEND", "appears twice"},
      {" MACRO| M| MNOTE 8,'it''s wrong'| MEND| M", "t.alc:5:2: error: it's wrong"},
      {" MACRO| M &A| DC AL1(&A(2))| MEND| M (1,(2)", "warning: a parenthesis is left open"},
      {" MACRO| M| MEND| M 'A", "never closed"},
      {"&P SETC 'X'|&P DC F'1'| MEND", "MEND stands outside any macro"},
      {"&L SETA L'B|B DS CL(N)|N EQU 3", "the length of B is not yet known; define N before this"},
      {"B DS CL(L'D)|&L SETA L'B|D DS CL3", "the length of B is not yet known"},
      {" USING *,12| SNAP COLOUR=4", "warning: SNAP has no keyword COLOUR, so this operand is ignored"},
      {" MEXIT", "outside any macro"},
      {" COPY NOWHERE", "there is no COPY member NOWHERE; name its folder with -I"},
  });
  EXPECT_CONTAINS(messages(translated(cards(" MACRO| M| END"))), "this MACRO has no MEND");
}

TEST(Spelling, PrefersTheSlipsOfAScanner) {
  EXPECT_EQ(nearest_name("L0OP1", {"L0OP2", "LOOPI", "L0OP"}), "LOOPI");
  EXPECT_EQ(nearest_name("tabel", {"LABEL", "TABLE"}), "TABLE");
  EXPECT_EQ(nearest_name("RO", {"R1", "R0"}), "R0");
  EXPECT_EQ(nearest_name("X", {"Y"}), std::nullopt);
  EXPECT_EQ(nearest_name("RESULT", {"BUFFER"}), std::nullopt);
}

std::string nested(int depth) { return " DC A(" + repeated("(", depth) + "1" + repeated(")", depth) + ")"; }

TEST(Limits, Nesting) {
  const auto recursion = [](int depth) {
    return " MACRO| M &N| AIF (&N EQ 1).X|&M SETA &N-1| M &M|.X MEND| M " + std::to_string(depth);
  };
  expect_code({{recursion(255), ""}, {nested(255), "00000001"}});
  expect_diagnostic({{recursion(256), "macro calls are nested deeper than the limit of 255"},
                     {nested(256), "expressions are nested deeper than the limit of 255"},
                     {" LA 1," + repeated("-", 50000) + "1", "limit of 255"},
                     {"&A SETA " + repeated("(", 20000), "limit of 255"},
                     {" DC C'" + repeated("&(", 20000), "limit of 255"}});
  const Scratch scratch;
  scratch.write("self.cpy", " COPY SELF\n COPY SELF\n");
  expect_diagnostic({{" COPY SELF", "COPY members are nested deeper than the limit of 255"}},
                    {.include_folders = {scratch.folder()}});
}

TEST(Limits, Sizes) {
  expect_diagnostic({
      {" DS 16777217X", "storage limit of 16 MiB"},
      {" DC 2147483647CL65535' '", "storage limit of 16 MiB"},
      {"A CSECT| DS 9000000X|B CSECT| DS 9000000X", "storage limit of 16 MiB"},
      {"A CSECT| DS 9000000X| END|B CSECT| DS 9000000X", "storage limit of 16 MiB"},
      {"&S SETC 'X'|.L ANOP|&S SETC '&S&S'| AGO .L", "limit of 4096 characters"},
      {".L AGO .L", "ACTR"},
      {" DC C'" + repeated("A", 70000) + "'", "limit of 65536 characters"},
  });
  EXPECT_CONTAINS(messages(translated(std::string((64 << 20) + 1, ' '))), "limit of 64 MiB");
  EXPECT_EQ(translated(repeated(" LR 1\n", 10'050)).diagnostics.size(), assembler::limits::diagnostics + 2);
}

TEST(Limits, GeneratedStatements) {
  expect_diagnostic(
      {{" MACRO| M|.L ANOP|" + repeated("*|", 1000) + " AGO .L| MEND| M", "limit of 2,000,000 statements"}});
}

TEST(Limits, LoopsThatGenerateNothing) {
  expect_diagnostic({{"&S SETC (4000)'X'|.L ACTR 9|&T SETC '&S'| AGO .L", "is there an endless loop?"}});
}

}  // namespace
}  // namespace s360::test
