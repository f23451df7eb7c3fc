// The macro and conditional language.
#include "asm/text/text.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

std::string macro(const std::string& definition) { return " MACRO|" + definition + "| MEND|"; }

// The value that a SETC, or the text that a SETA or SETB, gives; `before` may set other symbols.
void expect_values(const std::string& operation, std::initializer_list<Case> cases,
                   const std::string& before = "") {
  for (const auto& [expression, expected] : cases) {
    const auto shown = operation == "SETC" ? "(DOUBLE '&V')" : "(SIGNED &V)";
    const auto output = translated(
        cards(before + "&V " + operation + " " + expression + "|&S SETC " + shown + "| MNOTE 0,'<&S>'| END"));
    EXPECT_CONTAINS(messages(output), "note: <" + expected + ">") << expression;
  }
}

TEST(Conditional, Arithmetic) {
  expect_values("SETA",
                {{"2+3*4", "14"},
                 {"-(7/2)", "-3"},
                 {"5/0", "0"},
                 {"X'10'+B'11'+C'A'", "212"},
                 {"&C*2", "24"},
                 {"&N+1", "-4"},
                 {"TEN/2", "5"},
                 {"K'&C", "2"},
                 {"(12 AND 10)", "8"},
                 {"(12 OR 10)", "14"},
                 {"('ABCD' INDEX 'CD')", "3"},
                 {"('ABCD' FIND 'XB')", "2"},
                 {"&V+1", "1"}},
                "&C SETC '12'|&N SETA -5|TEN EQU 10|");
}

TEST(Conditional, Logic) {
  expect_values("SETB", {{"1", "1"},
                         {"(2 LT 10)", "1"},
                         {"(1 EQ 2 OR 3 GE 3 AND NOT 4 NE 4)", "1"},
                         {"((1 EQ 1 OR 1 EQ 2) AND 1 GT 2)", "0"},
                         {"((1+2)*3 LE 9)", "1"},
                         {"(NOT (2))", "0"},
                         {"(2 AND 4)", "1"},
                         {"(1 XOR 1)", "0"},
                         {"('B' LT 'AA')", "1"},
                         {"('9' GT 'Z' AND 'a' LT 'A')", "1"},
                         {"('A B' eq 'A B')", "1"}});
}

TEST(Conditional, Characters) {
  expect_values("SETC",
                {{"'A''B'", "A'B"},
                 {"'&C.D&C..E'", "ABCDABC.E"},
                 {"'&C'(2,1)", "B"},
                 {"'&C'(2,9)", "BC"},
                 {"'&C'(9,1)", ""},
                 {"'&C'(2,*)", "BC"},
                 {"'X'.'&C'(1,2)'Y'", "XABY"},
                 {"(2)'&C'(1,2)", "ABAB"},
                 {"'&N'", "5"},
                 {"'A&&B'", "A&&B"},
                 {"(UPPER 'aB')", "AB"},
                 {"LOWER('&C')", "abc"},
                 {"'&C'(K'&C,1)", "C"},
                 {"'&C(1)'", "ABC(1)"}},
                "&C SETC 'ABC'|&N SETA -5|");
}

TEST(Conditional, Branching) {
  expect_code({
      {".L ANOP|&I SETA &I+1| DC AL1(&I)| AIF (&I LT 3).L", "010203"},
      {" AGO .B| nonsense| COPY ABSENT|.B DC X'01'", "01"},
      {" AGO (2).A,.B|.A DC X'01'|.B DC X'02'| AGO (3).A,.B", "02"},
      {" AIF (0).A,(1).B|.A DC X'01'|.B DC X'02'", "02"},
      {".L ANOP|&I SETA &I+1| AGO .A|.A AGO .B|.B AIF (&I LT 3000).L| DC Y(&I)", "0BB8"},
      {" ACTR 5000|.L ANOP|&I SETA &I+1| AIF (&I LT 5000).L| DC Y(&I)", "1388"},
      {continued(" AIF (1 EQ 2 OR") + "|               1 EQ 1).B| DC X'01'|.B DC X'02'", "02"},
  });
}

TEST(Conditional, ArraysAndCreatedNames) {
  expect_code({
      {" LCLA &A(5)|&A(2) SETA 7,,9| DC AL1(&A(1),&A(2),&A(3),&A(&A(2)-3))", "00070009"},
      {"&A(3) SETC 'X'|&N SETA N'&A| DC AL1(&N),C'&A(N'&A)' it's", "03E7"},
      {"&N SETC 'Q'|&(&N.1) SETA 4| DC AL1(&Q1,&(&(N)1))", "0404"},
      {"&OP SETC 'lr'|&L SETC 'HERE'|&L &OP 1,2| DC AL1(L'HERE)", "1812 02"},
      {"&D SETC '1.5'|&N SETA 2| DC D'&D',CL&N'A' it's", "4118000000000000 C140"},
  });
}

TEST(Macros, Parameters) {
  const auto pair = macro("&L PAIR &A,&B,&K=9,&E=|&L DC AL1(0&A,0&B,&K,0&E)");
  expect_code({
      {pair + " PAIR 1,2", "01020900"},
      {pair + " PAIR ,2,K=3 remark", "00020300"},
      {pair + "X pair e=4,1| DC AL1(L'X)", "01000904 01"},
      {pair + continued(" PAIR 1,  the first") + "|" + continued("               2,  the second") +
           "|               K=3",
       "01020300"},
      {macro(" M &A| DC C&A") + " M 'A, ''B'", "C16B407DC2"},
      {macro(" M &A,&B| DC AL1(&A,&B)") + "F DS CL3| M L'F,2 it's", "000000 0302"},
  });
}

TEST(Macros, Sublists) {
  const auto show = [](const std::string& expression, const std::string& operands) {
    return macro(" M &A,&K=(1,2)|&V SETA " + expression + "| DC AL1(&V)") + "HERE M " + operands;
  };
  expect_code({
      {show("N'&A", "(1,(2,3),',')"), "03"},
      {show("N'&A", "X"), "01"},
      {show("N'&A", ""), "00"},
      {show("N'&A", "(1)+(2,3)"), "01"},
      {show("&A(2,2)", "(1,(2,3))"), "03"},
      {show("&A(1)+K'&A(2)", "7"), "07"},
      {show("&K(2)", ""), "02"},
      {show("N'&SYSLIST", "1,,3,K=4"), "03"},
      {show("&SYSLIST(3,2)+K'&SYSLIST(0)", "1,2,(3,4)"), "08"},
      {show("N'&SYSLIST(2)", "1,(5,6)"), "02"},
  });
}

TEST(Macros, AttributesLookAhead) {
  const std::string later = "|F DC F'1'|G DC FL3'1'|C DS 2CL7|P DC P'1.25'|I LR 1,2|E EQU 5|S DSECT|";
  const auto expect = [&](const std::string& attribute, std::initializer_list<Case> cases) {
    for (const auto& [operand, expected] : cases) {
      const auto output = translated(cards(macro(" M &A|&V SETC " + attribute + "'&A| MNOTE 0,'<&V>'") +
                                           " M " + operand + later + " END"));
      EXPECT_CONTAINS(messages(output), "note: <" + expected + ">") << attribute << "'" << operand;
    }
  };
  expect("T", {{"F", "F"},
               {"G", "G"},
               {"C+1", "C"},
               {"(P,F)", "P"},
               {"I", "I"},
               {"E", "U"},
               {"S", "J"},
               {"12", "N"},
               {"X'0C'", "N"},
               {"", "O"},
               {"NONE", "U"},
               {"=H'1'", "H"}});
  expect("L", {{"C", "7"}, {"I", "2"}, {"=C'ABC'", "3"}});
  expect("S", {{"P", "2"}});
  expect("I", {{"P", "1"}, {"F", "31"}});
}

TEST(Macros, ScopesAndNesting) {
  expect_code({
      {macro(" M| GBLA &G| LCLA &L|&G SETA &G+1|&L SETA &L+1| DC AL1(&G,&L)") + " M| M", "0101 0201"},
      {macro(" M|L&SYSNDX DC C'&SYSNDX&SYSECT'") + "P CSECT| M| M", "F0F0F0F1D7 F0F0F0F2D7"},
      {macro(" DOWN &N| AIF (&N GT 0).MORE| MEXIT|.MORE DC AL1(&N)|&M SETA &N-1| DOWN &M") + " DOWN 3",
       "030201"},
      {macro(" IN &A,&B| DC AL1(&A(2),&B)") + macro(" OUT &X|&C SETC '7,8'| IN &X,&C") + " OUT (1,2)",
       "020708"},
      {macro(" OUTER| MACRO| INNER &A| DC AL1(&A)| MEND") + " OUTER| INNER 5", "05"},
      {macro(" M| DC X'01'") + " M|" + macro(" M| DC X'02'") + " M", "0102"},
      {macro(" LR &A| DC AL1(&A)") + " LR 5", "05"},
      {"LOAD OPSYN LR|LR OPSYN AR| LOAD 1,2| LR 1,2", "1812 1A12"},
      {macro(" M|.* silent|* listed| MNOTE *,'a comment'| MNOTE 'so is this'| DC X'01'") + " M", "01"},
  });
  expect_code({{" DC C'&SYSPARM'", "C1C2"}}, {.sysparm = "AB"});
}

TEST(Macros, EndMayBeGenerated) {
  const auto output = translated(cards(macro(" FINISH| DC X'01'| END") + " FINISH|1 2 3"));
  EXPECT_EQ(code_of(output), "01");
  EXPECT_EQ(output.data.at(0).cards, std::vector<std::string>{"1 2 3"});
}

TEST(Macros, GeneratedStatementsBelongToTheLineOfTheCall) {
  const auto output = translated(cards(macro(" M &R| LR &R,&R") + " M 3| END"));
  const auto& statement = output.modules.at(0).statements.at(0);
  EXPECT_TRUE(statement.generated && statement.instruction);
  EXPECT_EQ(statement.line, 5);
  EXPECT_EQ(statement.text, "         LR    3,3");
}

TEST(Members, ComeFromFoldersInAnyCaseAndWithAnyUsualExtension) {
  const Scratch first;
  const Scratch second;
  first.write("Twice.MAC", cards(macro(" TWICE &A| ONCE &A| ONCE &A") + macro(" ONCE &A| DC AL1(&A)")));
  first.write("EQUATES", "N EQU 7\r\n COPY inner\r\n");
  second.write("inner.cpy", " DC X'EE'\n");
  second.write("equates.cpy", "N EQU 8\n");
  second.write("tpfunc.mac", cards(macro(" TPFUNC| DC X'FF'")));
  expect_code({{" TWICE 1", "0101"},
               {" COPY equates| DC AL1(N)", "EE07"},
               {macro(" M| COPY INNER") + " M| M", "EEEE"},
               {macro(" TWICE &A| DC X'00'") + " TWICE 1", "00"},
               {" TPFUNC", "FF"}},
              {.include_folders = {first.folder(), second.folder()}});
}

TEST(Members, CannotLieOutsideTheFolders) {
  const Scratch scratch;
  fs::create_directory(scratch.path("macros"));
  const auto outside = scratch.write("outside.cpy", " DC X'01'\n");
  expect_diagnostic({{" COPY ../outside.cpy", "no COPY member"}, {" COPY " + outside, "no COPY member"}},
                    {.include_folders = {scratch.path("macros")}});
}

TEST(Attributes, OfLaterStatementsAreKnownBeforeTheirValues) {
  const std::string show = "&T SETC T'E|&L SETA L'E| DC C'&T',AL1(&L)|";
  expect_code({{show + "E EQU B,9,C'P'|B EQU 1", "D7 09"},
               {show + "E EQU *,9,C'P'", "D7 09"},
               {show + "E DS (N)CL3|N EQU 0", "C3 03"},
               {show + " EXTRN D,E", "E3 01"},
               {show + " WXTRN E", "5B 01"}});
}

TEST(Constants, OfTypeAAreCutOnTheLeft) {
  const auto output = translated(cards("T DC 3AL1(*-T+255)| END"));
  EXPECT_EQ(to_hex(output.modules.at(0).sections.at(0).text), "FF0001");
}

}  // namespace
}  // namespace s360::test
