// Corners in which IBM's Assembler XF was asked. The expected bytes are from its decks.
#include "asm/text/ebcdic.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

TEST(AsXf, Constants) {
  expect_code({
      {"T DC C'AB',(5-(*-T))C'.'", "C1C2 4B4B4B"},
      {"T DC BL.3'111',XL(*-T+1)'1'", "E0 0001"},
      {"T DC BL.3'111',(*-T+1)BL.8'1'", "E020"},
      {" DC BL.3'111',0BL.3'1',BL.2'11'", "F8"},
      {" DC EE-(1+1)'25',HS+(2)'3',HS-(1)'8'", "40400000 000C 0004"},
      {" DC E'-0',D'-.0E5',P'-0'", "00000000 00000000 0000000000000000 0D"},
      {" DC EL.13'.3'| DC DL.35'-.1'| DC LL.75'.1'", "4050 C0199999A0 401999999999999932A0"},
      {"T DC 8X'FF'| ORG T+1| DC F'1'", "FF000000 00000001"},
      {"T DC 8X'FF'| ORG T+1| CNOP 0,4| ORG T+5| DS H", "FF000700 FFFFFFFF"},
      {" CCW 1,1,-4,-5", "01000001 FC00FFFB"},
      {" MC 4(2),3| IPK REMARK| SIOF 0(1)| HDV 8| CLRIO 0(3)| STAP 2(1)",
       "AF032004 B20B0000 9C011000 9E010008 9D013000 B2121002"},
  });
}

TEST(AsXf, WhatIsInDoubtGetsAWarning) {
  expect_warned_code(" LCLB &B|&B SETB (2 AND 1)| DC AL1(&B)", "00", "follows Assembler XF");
  expect_diagnostic({{"T DC X'1',(*-T)H'1'", "warning: * is taken before this constant is aligned"},
                     {"T DC X'1'| DC (*-T)H'1'", "warning: * is taken before this constant is aligned"}});
}

TEST(AsXf, Addresses) {
  expect_code({
      {"T CSECT| USING T+2,0| DS F| LA 1,*", "00000000 41100004"},
      {" USING 4,0| LA 1,8", "41100008"},
      {" USING -4,3| LA 1,2", "41103006"},
      {" USING *,3| L 1,=A(C'(*')| L 1,=A(C'(*')| L 1,=A(L'*)| L 1,=A(L'*)",
       "58103010 58103010 58103014 58103014 00004D5C 00000001"},
  });
}

TEST(AsXf, ExternalSymbols) {
  const auto module =
      translated(cards("D DSECT| DC V(A),Q(D)|C COM| DC V(B)|P CSECT| EXTRN E| END E")).modules.at(0);
  ASSERT_EQ(module.externals.size(), 1);
  EXPECT_EQ(module.start_name, "E");
  EXPECT_TRUE(module.pseudo_registers.empty());
}

TEST(AsXf, Operands) {
  const std::string count =
      " MACRO| CNT &A| LCLA &N,&K|&N SETA N'&SYSLIST|&K SETA K'&A| DC AL1(&N,&K)| MEND|";
  expect_code({
      {count + " CNT ,| CNT , REMARK| CNT", "0200 0200 0000"},
      {count + continued(" CNT") + "|" + std::string(72, ' ') + "00000010", "0100"},
      {count + " CNT T'A',B REMARK| CNT L'A,' '", "0204 0203"},
      {" MACRO| END1 &A| CLI &A+L'&A-1,C'.'| MEND| USING *,1| END1 F|F DS CL2", "954B1005 0000"},
      {" MACRO| GAP &A,,&B| DC AL1(&A,&B)| MEND| GAP 1,2,3", "0103"},
      {" MACRO| TWO &A,&B| DC C'&A&B'| MEND|" + continued(" TWO 1,") + "|" + continued("") +
           "|               2",
       "F1"},
      {" MACRO| SKIP| AGO .X| GBLA &B|.X DC AL1(&B)| MEND| GBLA &B|&B SETA 4| SKIP", "04"},
      {" LCLB &B|&B SETB (3 AND 6)| DC AL1(&B)", "01"},
      {" LCLA &N|&N SETA 7| DC C'&N_X'", "F76DE7"},
  });
}

TEST(AsXf, ASynonymServesEveryStage) {
  expect_code({
      {"IF OPSYN AIF|WHEN OPSYN IF| WHEN (1 EQ 1).X| DC X'1'|.X DC X'2'", "02"},
      {"LET OPSYN SETB| LCLB &B|&B LET (1 EQ 1)| DC AL1(&B)", "01"},
      {"DEF OPSYN MACRO|FED OPSYN MEND| DEF| ONE| DC X'1'| FED| ONE", "01"},
      {"CARD OPSYN REPRO| CARD|ANY THING| DC X'1'", "01"},
      {"K OPSYN DC| LCLC &T|&T SETC T'K| DC C'&T'|K K H'1'", "C800 0001"},
  });
}

TEST(AsXf, AttributesOfOddStatements) {
  expect_code({{" LCLC &T,&OP|&OP SETC 'DC'|&T SETC T'X| DC C'&T'|X &OP H'1'", "E400 0001"},
               {"D DXD CL7|P CSECT| DC AL1(L'D)", "01"}});
}

TEST(AsXf, ItsSlipsAreFollowedWithAWarning) {
  expect_warned_code(" LCLB &B|&B SETB (NOT NOT 1)| DC AL1(&B)", "00", "follows Assembler XF");
  expect_warned_code(" LCLA &A|X DS HS-3|&A SETA I'X| DC A(&A)|&A SETA S'X| DC A(&A)",
                     "00000000 0000FFEE 0000FFFD", "follows Assembler XF");
}

TEST(AsXf, ABranchMayPassAnEnd) {
  expect_code({{" AIF (1).A| DC X'1'| END|.A DC X'2'", "02"},
               {" AIF (0).A| DC X'1'| END|.A DC X'2'", "01"},
               {" AGO .A|.B END|.A DC X'1'| AGO .B", "01"}});
  const auto output = translated(cards(" AIF (0).A| DC X'1'| END|.A END| AGO .A|.A DC X'2'| END"));
  EXPECT_EQ(code_of(output), "0102");
  EXPECT_TRUE(output.data.empty());
}

// What an inner macro makes of its operand: T', N' and the first element.
std::string shown(const std::string& calls, const std::string& more = "") {
  const auto source =
      " MACRO| IN &A| LCLC &T| LCLA &N|&T SETC T'&A|&N SETA N'&A| DC C'&T&N&A(1);'| MEND|"
      " MACRO|&L GEN|G DS 0H|&L DS 0F| MEND|"
      " MACRO| OUT &A,&B| LCLC &C,&S| LCLA &I|&C SETC 'F'|&S SETC '(1,2)'|" +
      calls + "| MEND|M GEN|F DS 0F|" + more + " OUT F,((F,2),3)| END";
  const auto output = translated(cards(source));
  EXPECT_FALSE(output.failed()) << messages(output);
  std::string text;
  for (const auto code : output.modules.at(0).sections.at(0).text)
    text += static_cast<char>(from_ebcdic(code));
  return text +
         (contains(messages(output), "the High Level Assembler would make other code") ? " warned" : "");
}

TEST(AsXf, OnlyWhatWasWrittenOutHasAttributesAndSublists) {
  EXPECT_EQ(shown(" IN &A| IN &A.| IN (&A,&C)| IN F+&I| IN F*2"), "F1F;F1F;F2F;F1F+0;F1F*2;");
  EXPECT_EQ(shown(" IN &C| IN &I| IN &A.+1| IN (&C,&A)"), "U1F;U10;U1F+1;U2F; warned");
  EXPECT_EQ(shown(" IN &S| IN &B(1)| IN (&S)"), "U1(1,2);U1(F,2);U1(1,2); warned");
  EXPECT_EQ(shown(" IN G| IN M| IN =F(1)"), "U1G;M1M;U1=F(1); warned");
  EXPECT_EQ(shown(" IN X", " AGO .N|X DS 0H|.N ANOP|X DS 0F|"), "U1X; warned");
}

TEST(AsXf, AModuleThatItWouldRefuseHasTheLaterReading) {
  for (const auto* later : {"LONGER_NAME EQU 1|", "&NEW SETA 1|", " AMODE 24|"})
    EXPECT_EQ(shown(" IN &C| IN &S| IN G", later), "F1F;N21;H1G;") << later;
  EXPECT_EQ(shown(" IN &C|&NEW SETA 1"), "F1F;");
  expect_code({{" MACRO| IN &A| DC AL1(&A(1))| MEND| LCLC &S|&S SETC '(1,2)'| IN &S", "01"}});
}

}  // namespace
}  // namespace s360::test
