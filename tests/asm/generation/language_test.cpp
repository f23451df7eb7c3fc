// The ordinary assembler language. Expected bytes are worked from the rules of the language manual.
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

TEST(Constants, CharactersAndBits) {
  expect_code({
      {" DC C'Az9'", "C1A9F9"},
      {" DC C'A''B&&C, D'", "C17DC250C36B40C4"},
      {" DC CL4'AB',CL1'AB',CL2''", "C1C24040 C1 4040"},
      {" DC C'¬¢é[]'", "5F4A51BABB"},
      {" DC X'7',X'ABC',XL3'1',XL1'ABCD',X'1,203'", "07 0ABC 000001 CD 010203"},
      {" DC B'101',BL2'1',BL1'110000001'", "05 0001 81"},
      {" DC 2X'AB,C',0X'FF'", "AB0CAB0C"},
      {" DC FL.13'579'", "1218"},
      {" DC FL.10'161,21,57'", "284150E4"},
      {" DC 3FL.12'-1',CL.12'AB',X'5'", "FFFFFFFFF C1C 05"},
      {" DC BL.1'1',AL.7(3),XL.4'A'", "83A0"},
  });
}

TEST(Constants, DecimalAndFixedPoint) {
  expect_code({
      {" DC P'+1.25',P'-12',PL3'7',PL1'123'", "125C 012D 00007C 3C"},
      {" DC Z'-543',ZL4'7.9',ZL1'12'", "F5F4D3 F0F0F7C9 C2"},
      {" DC F'1,-1',H'32767,-32768'", "00000001 FFFFFFFF 7FFF 8000"},
      {" DC F'-2147483648',FL8'-9223372036854775808'", "80000000 8000000000000000"},
      {" DC FL3'-2',HL1'5',FD'1'", "FFFFFE 05 00000000 0000000000000001"},
      {" DC H'2.5,-2.5,2.49,15E2,1250E-2,.04'", "0003 FFFD 0002 05DC 000D 0000"},
      {" DC HS6'-25.46',FS-2'10',HE2'1.5'", "F9A3 0000 00000003 0096"},
      {" DC FS28'3.1415926535'", "3243F6A9"},
  });
}

TEST(Constants, FloatingPointIsRoundedFromTheExactValue) {
  expect_code({
      {" DC D'0.1',D'1E30',E'1234564.5'", "401999999999999A 59C9F2C9CD04674F 4612D685"},
      {" DC E'0,-1,+.5'", "00000000 C1100000 40800000"},
      {" DC EE2'.46415',E'46.415',EE-1'4641.5E-1'", "422E6A3D 422E6A3D 422E6A3D"},
      {" DC ES2'1',DS13'1'", "43001000 00000000 4E00000000000001"},
      {" DC EL2'0.1',DL5'0.1',EL8'0.1'", "401A 401999999A 401999999999999A"},
      {" DC L'0.1'", "4019999999999999 329999999999999A"},
      {" DC L'0',LL10'-1'", "00000000000000000000000000000000 C110000000000000B300"},
      {" DC E'0.99999999'", "41100000"},
  });
}

TEST(Constants, Addresses) {
  expect_code({

      {"A DC A(B,B-A,-1)|B DC Y(B+1),AL1(255),AL3(A)", "0000000C 0000000C FFFFFFFF 000D FF 000000"},
      {"T DC 4AL1(*-T)", "00010203"},
      {" DC AL8(-2),AD(1)", "FFFFFFFFFFFFFFFE 0000000000000001"},
      {" DC A(*,*)", "00000000 00000004"},
      {" DC A(C'A',X'10'*2,B'11',C')')", "000000C1 00000020 00000003 0000005D"},
      {" USING *,9| DC S(B,12(3),100)|B DS 0H", "9006 300C 0064"},
      {" DC V(ELSEWHERE)", "00000000"},
      {" DC X'01'| CCW 2,B,X'20',80|B DS 0X", "0100000000000000 02000010 20000050"},
  });
}

TEST(Constants, DummyExternalsAreLeftToTheLinker) {
  const auto output = translated(cards("A DXD 3F|B DXD H|R DSECT| DS CL5|P CSECT| DC Q(R,A)| CXD| END"));
  EXPECT_EQ(code_of(output), repeated("00", 12));
  std::string text;
  for (const auto& field : output.modules.at(0).pseudo_registers)
    text += field.name + std::to_string(field.length) + "/" + std::to_string(field.alignment) + " ";
  for (const auto& r : output.modules.at(0).relocations)
    text += r.kind == assembler::Relocation::Kind::total_length ? "all" : std::to_string(r.target) + " ";
  EXPECT_EQ(text, "A12/4 B2/2 R5/8 2 0 all");
}

TEST(Constants, StandAlone) {
  const auto three = assembler::assemble_constant("3H'1,2'");
  EXPECT_EQ(three.type, 'H');
  EXPECT_EQ(three.element_length, 2);
  EXPECT_EQ(to_hex(three.bytes), "000100020001000200010002");
  EXPECT_EQ(assembler::assemble_constant("600000D").bytes.size(), 4'800'000);
  EXPECT_EQ(to_hex(assembler::assemble_constant("A(7*6)").bytes), "0000002A");
  for (const auto* bad : {"", "F'x'", "A(NAME)", "A(*)", "V(1)", "Q(1)", "F'1',F'2'", "3000000D"}) {
    EXPECT_THROW(assembler::assemble_constant(bad), Error) << bad;
  }
}

TEST(Layout, Alignment) {
  expect_code({
      {" DC X'01',H'2',X'03',F'4',X'05',D'0'", "0100 0002 03000000 00000004 05000000 0000000000000000"},
      {" DC X'01',FL4'2'", "01 00000002"},
      {" DC X'01'| LR 1,2", "0100 1812"},
      {" DC X'01'| DS 0F|A DS CL3| DC AL1(A,L'A)", "01000000 000000 0403"},
      {" DC X'01'| CNOP 6,8| DC X'02'", "0100 07000700 02"},
      {" CNOP 0,4| LR 1,2| CNOP 0,4", "1812 0700"},
      {"T DC 4X'FF'| ORG T+1| DC X'01'| ORG| DC X'02'", "FF01FFFF 02"},
      {"T DC X'01'| ORG T+3| ORG T| ORG ,| DC X'02'", "010000 02"},
      {"T DC X'01'| DC (4-(*-T))X'EE'", "01EEEEEE"},
  });
}

TEST(Layout, Sections) {
  expect_code({
      {"P START 4095| DC A(*)", "00001000"},
      {"A CSECT| DC X'01'|B CSECT| DC A(B)|A CSECT| DC X'02'", "0102 00000008"},
      {"R DSECT|X DS F|Y DC H'9'|P CSECT| USING R,3| LH 1,Y| DC A(Y)", "48103004 00000004"},
      {"C COM| DS F|Y DS F|P CSECT| DC A(Y)", "00000004"},
      {"A CSECT| DC X'01'| END|B CSECT|A DC A(A)", "01 00000000"},
      {"P CSECT|P AMODE 24| PRINT NOGEN| SPACE 2| EJECT|ID TITLE 'A B'| ISEQ 73,80| PUNCH 'X'| DC X'01'",
       "01"},
      {"P CSECT| DC X'01'|D LOCTR|B DC AL1(B)|P LOCTR| DC X'02'|D LOCTR| DC AL1(D)", "0102000000000000 0808"},
      {"A START 0| DC X'01'|B START 0| DC AL1(B)", "01 08"},
      {" REPRO|NOT A STATEMENT| DC X'01'", "01"},
  });
}

TEST(Layout, SymbolsMayBeDefinedAfterTheirUse) {
  expect_code({
      {"A EQU B+1|B EQU C*2| DC AL1(A)|C EQU 3", "07"},
      {" DC (N)X'01',CL(N)'A'|N EQU 2", "0101 C140"},
      {"A DS (N)X|N EQU Z-Y|Y DC X'0102'|Z DC AL1(Z)", "0000 0102 04"},
      {"A DS CL(L'B)|B DC C'ABC'", "000000 C1C2C3"},
      {"T DC X'01'| ORG T+N| DC X'02'|N EQU 3", "01000002"},
  });
}

TEST(Layout, ExternalsAndEntries) {
  const auto output =
      translated(cards("P CSECT| ENTRY e| EXTRN x| WXTRN w| DC A(X-P),V(w,y)|e DC AL3(E)| END e"));
  const auto& module = output.modules.at(0);
  ASSERT_EQ(module.externals.size(), 3);
  EXPECT_EQ(module.externals[2].name, "Y");
  EXPECT_TRUE(module.externals[1].weak);
  EXPECT_EQ(module.entries.at(0).name, "E");
  EXPECT_EQ(module.start.value().offset, 12);
  std::string relocations;
  for (const auto& r : module.relocations) {
    relocations += std::to_string(r.place.offset) + (r.negative ? "-" : "+") +
                   (r.external ? module.externals[r.target].name : "P") + std::to_string(r.length) + " ";
  }
  EXPECT_EQ(relocations, "0-P4 0+X4 4+W4 8+Y4 12+P3 ");
}

TEST(Expressions, ArithmeticAndAttributes) {
  expect_code({
      {" DC AL1(2+3*4,(2+3)*4,7/2,-7/2,5/0,-(-3),1--1)", "0E 14 03 FD 00 03 02"},
      {"A DS 3H|B DC AL1((B-A)/2,*-A,L'A,L'B)", "000000000000 03070201"},
      {"A DC P'1.25'|B DC FS8'0'| DC AL1(S'A,I'A,S'B,I'B)", "125C0000 00000000 02010817"},
      {"A DS CL3|B EQU A+1|C EQU A,7| DC AL1(L'B,L'C)", "000000 0307"},
      {" LA 1,L'*", "41100004"},
      {"a_rather_long_name equ x'1f'| dc al1(A_RATHER_long_NAME),c'a'", "1F81"},
      {"R1 EQU 1|R1 EQU 1| LR R1,R1", "1811"},
  });
}

TEST(Addressing, BaseRegisters) {
  expect_code({
      {" USING *,15| LR 0,0| USING *,14| L 1,A|A DS 0H", "1800 5810E004"},
      {" USING *,3| USING *,9| USING *,5| B *", "47F09000"},
      {"P CSECT| USING P,11,12| LA 1,P+4095| LA 1,P+4096", "4110BFFF 4110C000"},
      {" USING *,3| USING *,9| DROP 9| B *", "47F03000"},

      {" USING *,3| PUSH USING| USING *,9| POP USING| B *", "47F03000"},
      {" USING *,3| B OUT|OUT DROP 3", "47F03004"},
      {" USING 8192,4| LA 1,8200", "41104008"},
      {" USING 8,5| L 1,16| LA 1,4| DROP 5| LA 1,16", "58105008 41100004 41100010"},
      {" USING 0,5| USING 0,3| L 1,8| L 1,8(0,0)", "58105008 58100008"},
      {" USING *,12|A L 1,A(5)| L 1,4(5)| L 1,4(,5)| NOP", "5815C000 58150004 58105004 47000000"},
      {" USING *,12|A MVC A,B| MVC A+1(2),B| MVC 0(,1),B| MVC A(0),B|B DS 0CL9",
       "D205C000C018 D201C001C018 D2001000C018 D200C000C018"},
      {" USING *,12| AP A,B| SRP A,64-1,5|A DS PL3|B DS PL2", "FA21C00CC00F F025C00C003F 0000000000"},
  });
}

TEST(Literals, ArePooledByAlignment) {
  expect_code({
      {" USING *,15| IC 1,=C'A'| LH 1,=H'2'| L 1,=F'4'| LD 0,=D'0'| L 2,=f'4'",
       "4310F026 4810F024 5810F020 6800F018 5820F020 00000000 0000000000000000 00000004 0002 C1"},
      {" USING *,15| L 1,=F'1'| LTORG| L 1,=F'1'", "5810F008 00000000 00000001 5810F010 00000001"},
      {" USING *,15| L 1,=A(*)| L 1,=A(*)", "5810F008 5810F00C 00000000 00000004"},
      {" USING *,15| CLC =C'A,B',0(1)| IC 1,=C'A,B'+1(2)", "D502F0101000 4312F011 000000000000 C16BC2"},
      {" USING *,15| IC 1,=C'a'| IC 1,=C'A'", "4310F008 4310F009 81C1"},
      {"A CSECT| USING *,15|B CSECT| L 1,=F'1'", "00000001 5810F000"},
      {" USING *,15| LA 1,L'=C'ABC'", "41100003 00000000 C1C2C3"},
  });
}

TEST(Ebcdic, IsAPermutationOfLatin1) {
  for (int code = 0; code < 256; ++code) {
    EXPECT_EQ(to_ebcdic(from_ebcdic(static_cast<std::uint8_t>(code))), code);
  }
  EXPECT_EQ(to_hex(utf8_to_ebcdic("a|€")), "814F3F");
}

}  // namespace
}  // namespace s360::test
