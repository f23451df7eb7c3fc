// What old programs have picked up from the High Level Assembler. Expected values follow its Language
// Reference.
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

const std::string& record() {
  static const std::string text = "R DSECT|A DS F|B DS H|S DSECT| DS X|C DS X|P CSECT|";
  return text;
}

TEST(LaterLanguage, LabelledUsings) {
  expect_code({
      {record() + "OLD USING R,3|NEW USING R,4| USING R,2| MVC NEW.B,old.B| LH 1,B", "D20140043004 48102004"},
      {record() + "Q USING R,3| LA 1,2+Q.A+(Q.B-Q.A)| LA 1,L'Q.A| DC S(Q.B)", "41103006 41100004 3004"},
      {record() + "Q USING R,3|Q USING R,5| USING P,5| DROP 5| L 1,Q.A", "58105000"},
      {record() + "Q USING R,3,4| LA 1,Q.A+4097", "41104001"},
  });
  expect_diagnostic(
      {{record() + "Q USING R,3| USING R,4| DROP Q| L 1,Q.A", "no USING labelled Q covers it"}});
  expect_warned_code("HERE USING *,9| B HERE", "47F09000", "IBM's assembler needs HERE.HERE");
}

TEST(LaterLanguage, DependentUsings) {
  expect_code({
      {record() + " USING P,12| USING R,P+16| USING S,B| IC 1,C", "4310C015"},
      {record() + " USING P,11,12| USING R,P+4092| L 1,A| LH 1,B", "5810BFFC 4810C000"},
      {record() + "X USING R,3|Y USING S,X.B| IC 1,Y.C", "43103005"},
      {record() + " USING P,12|X USING R,P+8|Y USING S,X.B| DROP X| IC 1,Y.C", "4310C00D"},
      {record() + " USING (R,B),9| USING R,3| L 1,A| LH 1,B", "58109000 48103004"},
  });
  expect_diagnostic({
      {record() + " USING P,12| USING R,P+8| DROP 12| L 1,A", "covered it until the DROP"},
      {record() + " USING P,12| USING R,P+8| USING P,12| L 1,A", "no USING covers section R"},
      {record() + " USING P,12| USING B,P+8| L 1,A", "outside the range of the USING on line 9"},
      {record() + " USING R,P", "no base register for P"},
      {record() + " USING P,12|" + repeated(" USING R,P|", 1000), "than the limit of 1000"},
  });
}

TEST(LaterLanguage, AreadTakesTheCardsAfterTheCall) {
  const std::string text =
      " MACRO| TEXT|.MORE ANOP|&C AREAD| AIF ('&C'(1,4) EQ 'STOP').DONE|&S SETC '&C'(1,2)|&K SETA K'&C|"
      " DC C'&S',AL1(&K)| AGO .MORE|.DONE MEND|";
  expect_code({{text + " TEXT|AB||* x|STOP| DC X'01'| TEXT|STOP", "C1C250 404050 5C4050 01"},
               {text + " MACRO| BOTH| TEXT| TEXT| MEND| BOTH|STOP|C D'|STOP", "C34050"}});
  expect_diagnostic({{text + " TEXT|AB", "AREAD passes the end"}, {"&C AREAD", "outside any macro"}});
}

TEST(LaterLanguage, Functions) {
  const auto expect = [](const std::string& set, std::initializer_list<Case> cases) {
    for (const auto& [call, value] : cases) {
      const auto* shown = set == "SETA" ? "SIGNED(&V)" : "DOUBLE('&V')";
      auto source = "&V " + set;
      source.append(" ").append(call).append("|&S SETC ").append(shown).append("| MNOTE 0,'<&S>'");
      expect_diagnostic({{source, "<" + value + ">"}});
    }
  };
  expect("SETC", {{"A2X(-2)", "FFFFFFFE"},
                  {"A2D(12)", "+12"},
                  {"B2X('10011')", "13"},
                  {"C2X('A1')", "C1F1"},
                  {"X2C('c1F1')", "A1"},
                  {"X2B('A')", "1010"},
                  {"D2X('-1')", "FFFFFFFF"},
                  {"C2D('1')", "+241"},
                  {"(BYTE 193)", "A"},
                  {"DEQUOTE('''A''')", "A"},
                  {"DCVAL('A&&B')", "A&B"},
                  {"(2)UPPER('a').'b'", "AAb"},
                  {"C2X(BYTE(0))", "00"}});
  expect("SETA", {{"INDEX('ORBIT','BI')", "3"},
                  {"FIND('ORBIT','TR')", "2"},
                  {"INDEX('A','')", "0"},
                  {"X2A('FFFFFFF0')", "-16"},
                  {"C2A('')", "0"},
                  {"D2A('+7')*2", "14"},
                  {"B2A('101')", "5"},
                  {"DCLEN('A&&B')", "3"},
                  {"ISDEC('2147483648')+2*ISHEX('fF')+4*ISBIN('2')+8*ISSYM('A1')", "10"},
                  {"(3 SLL 2)", "12"},
                  {"(-8 SRA 1)", "-4"},
                  {"(-1 SRL 28)", "15"},
                  {"(1 XOR 2 OR 1)", "2"}});
  expect_diagnostic({{"&A SETA X2A('G')", "X2A cannot convert 'G'"},
                     {"&C SETC BYTE(256)", "convert 256"},
                     {"&A SETA (1 SLA 31)", "does not fit"}});
}

TEST(LaterLanguage, SmallerThings) {
  expect_code({
      {" DC EH'-1.5',EH'-0',DH'.5',LHL2'1'", "C1180000 80000000 4080000000000000 4110"},
      {"R EQU 3,,,,GR| LR R,R", "1833"},
      {" MACRO| IN|&N SETA N'&SYSMAC| DC C'&SYSMAC/&SYSMAC(1)&SYSMAC(3)',AL1(&N)| MEND|"
       " MACRO| UP| IN| MEND| UP",
       "C9D561E4D7 03"},
      {" MACRO| IN| DC C'&SYSECT&SYSLOC'| MEND|P CSECT|Q LOCTR| IN", "D7D8"},
  });
}

TEST(LaterLanguage, ALibrarysMacroComesBeforeANewerOperation) {
  const Scratch library;
  library.write("pc.mac", cards(" MACRO| PC| DC X'01'| MEND"));
  library.write("lr.mac", cards(" MACRO| LR| DC X'02'| MEND"));
  expect_code({{" LR 1,2| PC", "1812 01"}}, {.include_folders = {library.folder()}});
}

TEST(LaterLanguage, TheRestIsNamed) {
  for (const auto* source : {" DC CA'A'", " DC EB'1'", " DC DD'1'", " DS LQ", " DC J(A)", " DC FP(1)'1'",
                             " DC DH'1R4'", " DC DH'(MAX)'", " DC F'U1'", " ORG *,8", " CNOP 0,16",
                             " AINSERT 'A',BACK", "A ALIAS C'B'", "*PROCESS RENT| LR 1,2", " DC C'&SYSVER'",
                             "&C SETC SYSATTRA('A')", "&C SETC O'LR", "A DC A(T'A)", "P USING (P,P+8,P),1"})
    expect_diagnostic({{source, "belongs to the High Level Assembler, and is not supported"}});
}

}  // namespace
}  // namespace s360::test
