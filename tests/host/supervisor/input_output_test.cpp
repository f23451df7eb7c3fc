// Cards, print lines and data sets: ASSIST's instructions and QSAM.
#include <gtest/gtest.h>

#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using namespace std::string_literals;
using host::File;

// Shows the value, the condition code, and how far R1 went.
Example scanning(const std::string& instruction, const std::string& text, const std::string& words) {
  return {" LA 2,99\n " + instruction +
              " 2,TEXT\n BALR 3,0\n SLL 3,2\n SRL 3,30\n S 1,=A(TEXT)\n SHOW 2\n SHOW 3\n SHOW 1",
          words, "TEXT DC C'" + text + "*'"};
}

TEST(Assist, ConvertsNumbers) {
  EXPECT_EXAMPLES(scanning("XDECI", "  123 4", "123 2 5"), scanning("XDECI", "-7", "-7 1 2"),
                  scanning("XDECI", "000000000042", "42 2 12"), scanning("XDECI", "+0", "0 0 2"),
                  scanning("XDECI", "999999999", "999999999 2 9"), scanning("XDECI", "1234567890", "99 3 10"),
                  scanning("XDECI", "  ", "99 3 2"), scanning("XDECI", "- 1", "99 3 1"),
                  scanning("XHEXI", " 1F", "31 0 3"), scanning("XHEXI", "FFFFFFFE1", "-2 0 8"),
                  scanning("XHEXI", "G", "99 3 0"), {" L 2,=X'80000000'\n SHOW 2", "-2147483648"},
                  {" XDECO 2,16", "S0C4"}, {" DC X'E0E000000000'", "S0C1"});
}

TEST(Assist, ReadsCardsToTheirEnd) {
  const std::string echo = "NEXT XREAD CARD,10\n BNZ FINISH\n XPRNT LINE,13\n B NEXT";
  const std::string data = "LINE DC C' <'\nCARD DS CL10\n DC C'>'";
  GuestProgram program;
  program.cards = {"é\r", "", "A\tB", "LONGER THAN TEN"};
  program.run(echo, data);
  EXPECT_EQ(program.printed, "<é         >\n<          >\n<A       B >\n<LONGER THA>\n");

  GuestProgram with_data;
  with_data.cards = {"UNREAD"};
  with_data.run(echo, data, "12 34\n");
  EXPECT_EQ(with_data.printed, "<12 34     >\n");
}

std::string printed(const std::vector<std::string>& lines, host::Carriage carriage = {}) {
  std::string statements;
  for (const auto& line : lines) statements += " XPRNT =CL8'" + line + "',8\n";
  GuestProgram program;
  program.carriage = carriage;
  program.run(statements);
  return program.printed;
}

TEST(Assist, HonoursCarriageControl) {
  EXPECT_EQ(printed({"1TOP", " A", "0B", "-C", "+_", "012", "Text"}),
            "\fTOP\nA\n\nB\n\n\nC\r_\n\n12\nText\n");
  EXPECT_EQ(printed({"11972"}, host::Carriage::always), "\f1972\n");
}

TEST(Assist, PrintsEveryColumnForAProgramThatUsesNoCarriageControl) {
  EXPECT_EQ(printed({"Sums", " 9", "1 A", "-B"}), "Sums\n 9\n1 A\n-B\n");
  EXPECT_EQ(printed({"1972", "0 A"}), "1972\n0 A\n");
  EXPECT_EQ(printed({"---", "1 A"}), "---\n1 A\n");
  EXPECT_EQ(printed({"1 A"}, host::Carriage::never), "1 A\n");
}

TEST(Assist, LaterLinesSettleWhetherTheFirstHasAControlCharacter) {
  EXPECT_EQ(printed({"1 North", "Rain", "Snow", "2 South"}), "1 North\nRain\nSnow\n2 South\n");
  EXPECT_EQ(printed({"+ 5", "- 1", "* 6", "/ 1", "% 1"}), "+ 5\n- 1\n* 6\n/ 1\n% 1\n");
  EXPECT_EQ(printed({"1TOP", "047", "048"}), "\fTOP\n\n47\n\n48\n");
  EXPECT_EQ(printed({"1TOP", "Slip"}), "\fTOP\nSlip\n");

  // Looking ahead converts numbers, but changes nothing and reads no card.
  GuestProgram program;
  program.cards = {"READ"};
  program.run(
      " XPRNT =C'1 A',3\n LA 3,2\nMORE L 2,COUNT\n LA 2,1(2)\n ST 2,COUNT\n XDECO 2,LINE+1\n XPRNT LINE,13\n"
      " BCT 3,MORE\n XREAD LINE,4\n XPRNT LINE,4",
      "COUNT DC F'0'\nLINE DC CL13'N'");
  EXPECT_EQ(program.words(), "1 A N 1 N 2 READ");
}

constexpr std::string_view opening = " OPEN (IN,,OUT,(OUTPUT))\nNEXT ";
constexpr std::string_view move_mode = "GET IN,RECORD\n PUT OUT,RECORD\n B NEXT\nEND CLOSE (IN,,OUT)";

GuestProgram copy(File input, const std::string& in, const std::string& out,
                  std::string_view loop = move_mode, File output = {}) {
  GuestProgram program;
  program.files = {{"IN", std::move(input)}, {"OUT", std::move(output)}};
  program.run(std::string{opening}.append(loop),
              "IN DCB DDNAME=IN,EODAD=END," + in + "\nOUT DCB DDNAME=OUT," + out + "\nRECORD DS 20F\n DCBD");
  return program;
}

File text(std::string content) { return {File::Kind::text, std::move(content)}; }
File binary(std::string content = "") { return {File::Kind::binary, std::move(content)}; }

TEST(Qsam, CopiesEachFormatInMoveMode) {
  for (const std::string format :
       {"RECFM=F,BLKSIZE=8", "RECFM=FB,LRECL=8,BLKSIZE=80", "RECFM=VB,LRECL=12", "DSORG=PS"}) {
    auto program =
        copy(text("één\r\n\n12345678"), "MACRF=GM," + format, "MACRF=PM," + format, move_mode, text("OLD\n"));
    EXPECT_EQ(program.files["OUT"].content, "één\n\n12345678\n") << format << program.outcome.meaning;
  }
  auto program =
      copy(text("A \nBCD\n"), "MACRF=GM,RECFM=U", "MACRF=PM,RECFM=U",
           "GET IN,RECORD\n MVC OUT+DCBLRECL-IHADCB(2),IN+82\n PUT OUT,RECORD\n B NEXT\nEND DS 0H");
  EXPECT_EQ(program.files["OUT"].content, "A \nBCD\n");
}

TEST(Qsam, LocateModeWritesItsLastRecordEvenWithoutClose) {
  for (const std::string end : {"CLOSE (OUT)", "DS 0H"}) {
    auto program = copy(text("A\nB\n"), "MACRF=GL,LRECL=4", "MACRF=(PL),LRECL=4",
                        "GET IN\n LR 2,1\n PUT OUT\n MVC 0(4,1),0(2)\n B NEXT\nEND " + end);
    EXPECT_EQ(program.files["OUT"].content, "A\nB\n") << end;
  }
}

TEST(Qsam, BinaryFilesKeepTheirBytes) {
  for (const auto& [format, bytes] :
       {std::pair{"LRECL=2", "\x25\x0D\x00\x40"s}, {"RECFM=V", "\0\5\0\0\x25\0\4\0\0"s}}) {
    auto program = copy(binary(bytes), "MACRF=GM,"s + format, "MACRF=PM,"s + format, move_mode, binary());
    EXPECT_EQ(program.files["OUT"].content, bytes);
  }
}

TEST(Qsam, HonoursCarriageControl) {
  EXPECT_EQ(copy(text("1A\n0B\n+C\n D\n"), "MACRF=GM", "MACRF=PM,RECFM=FBA,LRECL=80").files["OUT"].content,
            "\fA\n\nB\rC\nD\n");
  EXPECT_EQ(copy(binary("\x8B\xC1\x09\xC2\x01\xC3\x11\xC4\x1B\xC5\x89\xC6"), "MACRF=GM,LRECL=2",
                 "MACRF=PM,RECFM=FM,LRECL=2")
                .files["OUT"]
                .content,
            "\fB\nC\rD\n\n\n\n\nF\n\f");
}

TEST(Qsam, WhatDoesNotFitEndsTheProgram) {
  EXPECT_EQ(copy(text("ABCD  \nABCDE\n"), "MACRF=GM,LRECL=4", "MACRF=PM,LRECL=4").outcome.meaning,
            "record 2 of IN has 5 bytes, but the DCB allows 4");
  EXPECT_CONTAINS(copy(binary("ABC"), "MACRF=GM,LRECL=2", "MACRF=PM").outcome.meaning,
                  "record 2 of IN is cut short");
  EXPECT_CONTAINS(copy(binary("\0\2\0\0"s), "MACRF=GM,RECFM=V", "MACRF=PM").outcome.meaning,
                  "impossible length");
  EXPECT_CONTAINS(copy(binary("\x25"), "MACRF=GM,LRECL=1", "MACRF=PM").outcome.meaning, "--binary OUT");
  EXPECT_CONTAINS(copy(text("A"), "MACRF=GM", "MACRF=PM,RECFM=V,LRECL=84").outcome.meaning, "allows 4 to 84");
}

TEST(Qsam, OpenAndCloseTakeTheirCommonForms) {
  const std::string data =
      "D DCB DDNAME=SYSPRINT,MACRF=PM,LRECL=2\nI DCB DDNAME=SYSIN,MACRF=GM\nL OPEN (D,OUTPUT),MF=L";
  const std::string put = "\n PUT D,=C'OK'";
  EXPECT_EXAMPLES({" LA 2,D\n OPEN ((2),(OUTPUT,LEAVE))\n LA 0,=C'OK'\n PUT (2),(0)", "OK", data},
                  {" OPEN MF=(E,L)" + put, "OK", data}, {" OPEN (D),MF=(E,L)" + put, "OK", data},
                  {" OPEN (D,OUTPUT)\n CLOSE D\n FREEPOOL D" + put, "S001", data},
                  {" OPEN (D,OUTPUT)\n TM D+48,X'10'\n BNO *\n CLOSE (D)\n TM D+48,X'10'\n BO *", "", data},
                  {" OPEN (D,OUTPUT)\n LA 1,D\n LA 0,=C'OK'\n L 15,48(1)\n BALR 14,15" + put, "OK OK", data},
                  {" OPEN (D,OUTPUT)\n GET D,AREA", "S001", data}, {" OPEN I\n GET I,AREA", "S337", data});
}

TEST(Qsam, AFileCanBeWrittenExtendedAndReadBack) {
  GuestProgram program;
  program.files["WORK"];
  program.run(
      " OPEN (D,OUTPUT)\n PUT D,=C' A'\n CLOSE D\n OPEN (D,EXTEND)\n PUT D,=C' B'\n CLOSE D\n OPEN D\n"
      "NEXT GET D,SHOWN\n XPRNT SHOWN,2\n B NEXT",
      "D DCB DDNAME=WORK,MACRF=(GM,PM),LRECL=2,EODAD=FINISH");
  EXPECT_EQ(program.words(), "A B");
}

TEST(Qsam, ANameWithNoFileIsReported) {
  GuestProgram program;
  program.run(" OPEN (IN,,OUT,OUTPUT)\n SHOW 15\n PUT OUT,=C'OK'\n GET IN,AREA",
              "IN DCB DDNAME=MASTER,MACRF=GM\nOUT DCB DDNAME=REPORT,MACRF=PM,LRECL=2");
  EXPECT_EQ(program.words(), "8 OK S001");
  EXPECT_CONTAINS(program.warnings, "--dd MASTER=PATH");
  EXPECT_CONTAINS(program.warnings, "--dd REPORT=PATH");
}

TEST(Qsam, DosCardAndPrinterFilesUseTheirAreas) {
  const auto listed = [](const std::string& loop, const std::string& reader, const std::string& printer) {
    GuestProgram program;
    program.cards = {"1AB", "0CD"};
    program.run(" OPEN IN,OUT\nNEXT " + loop +
                    "\n B NEXT\nDONE CLOSE IN,OUT\n TM OUT+48,X'10'\n BO *\n EOJ\n ABEND 1",
                "IN DTFCD DEVADDR=SYSRDR,IOAREA1=CARD,EOFADDR=DONE" + reader + "\nOUT " + printer +
                    "\nCARD DS CL80\nLINE DC 121C' ',C'!'\nWORK DS CL80");
    return program.printed + program.warnings + program.outcome.code;
  };
  const std::string printer = "DTFPR DEVADDR=SYSLST,IOAREA1=LINE";
  EXPECT_EQ(listed("GET IN\n MVC LINE+1(3),CARD\n PUT OUT", "", printer), " 1AB\n 0CD\n");
  EXPECT_EQ(listed("GET IN,WORK\n PUT OUT,WORK", ",WORKA=YES", printer + ",WORKA=YES,CTLCHR=ASA,BLKSIZE=2"),
            "\fA\n\nC\n");
  EXPECT_EQ(listed("GET IN\n MVC 0(2,3),1(2)\n PUT OUT", ",IOREG=(2)", printer + ",IOREG=(3)"), "AB\nCD\n");
  EXPECT_EQ(listed("GET IN\n PUT OUT", "", "DTFCD DEVADDR=SYSPCH,IOAREA1=CARD,TYPEFLE=OUTPUT"), "1AB\n0CD\n");
  EXPECT_CONTAINS(words_of({"", "", "OUT " + printer + ",RECFORM=VARUNB"}),
                  "RECFORM=VARUNB is not supported");
}

TEST(Qsam, DosFilesMayStandBeforeTheBaseAndReadPartOfACard) {
  GuestProgram program;
  program.cards = {"ABCD"};
  program.run(
      " B BEGIN\nIN DTFCD IOAREA1=WORK,WORKA=YES,BLKSIZE=2\nOUT DTFPR IOAREA1=WORK,BLKSIZE=3\n PRMOD "
      "WORKA=YES\n"
      "WORK DC C'---'\nBEGIN BALR 12,0\n USING *,12\n OPEN IN,OUT\n GET IN,WORK\n PUT OUT\n EOJ");
  EXPECT_EQ(program.words(), "AB-");
}

}  // namespace
}  // namespace s360::test
