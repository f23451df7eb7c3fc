// Files as people have them: every form must give the bytes of the clean deck.
#include <fmt/core.h>

#include <array>
#include <functional>
#include <sstream>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

using Cards = std::vector<std::string>;

const Cards& clean_cards() {
  static const Cards deck{
      "*        Greets, ¬ and all",
      "         MACRO",
      "&NAME    TWICE &OP,&R=2",
      "&NAME    &OP   &R,&R",
      "         &OP   &R,&R",
      "         MEND",
      "GREET    CSECT",
      "         USING *,15",
      continued("FIRST    TWICE AR,                 doubles it"),
      "               R=3",
      "         L     1,=F'-1'            it's a literal",
      "         LTORG",
      continued("TEXT     DC    C'A long string,        which runs on through column 71 "),
      "               and has a ¬ in it'",
      "         END",
  };
  return deck;
}

std::string joined(const std::string& ending,
                   const std::function<std::string(std::string, int)>& change = {}) {
  std::string text;
  int number = 0;
  for (const auto& card : clean_cards()) text += (change ? change(card, ++number) : card) + ending;
  return text;
}

std::string clean_code() {
  const auto text = utf8_to_ebcdic("A long string,        which runs on through column 71 and has a ¬ in it");
  return "1A331A335810F008FFFFFFFF" + to_hex(text);
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string widened(const std::string& text, std::string_view before, std::string_view after) {
  std::string wide;
  for (const char c : utf8_to_latin1(text)) wide.append(before).append(1, c).append(after);
  return wide;
}

std::string in_ebcdic(const std::string& text) {
  const auto codes = utf8_to_ebcdic(text);
  return {codes.begin(), codes.end()};
}

std::string with_tabs(const std::string& card, int /*number*/) {
  std::string result;
  for (std::size_t at = 0; at < card.size(); at += 8) {
    const auto piece = card.substr(at, 8);
    result += piece.size() == 8 && piece.ends_with("  ") && !contains(card, "¬")
                  ? std::string{trim_right(piece)} + "\t"
                  : piece;
  }
  return result;
}

TEST(InputForms, AllGiveTheBytesOfTheCleanDeck) {
  using namespace std::string_literals;
  const auto clean = joined("\n");
  const auto numbered = [](const std::string& card, int n) {
    return fmt::format("{:72}GRT{:05}", card, 10 * n);
  };
  const auto images = joined("", numbered);
  const std::initializer_list<std::pair<std::string, std::string>> forms{
      {"clean", clean},
      {"no last line feed", clean.substr(0, clean.size() - 1)},
      {"CR LF", joined("\r\n")},
      {"CR", joined("\r")},
      {"CR CR LF", joined("\r\r\n")},
      {"NEL", joined("\xC2\x85")},
      {"Ctrl-Z", joined("\r\n") + "\x1A"},
      {"sequence numbers", joined("\n", numbered)},
      {"padded to 133", joined("\n", [](const auto& card, int) { return fmt::format("{:133}", card); })},
      {"padded with nulls", joined("\0\0\0\n"s)},
      {"tabs", joined("\n", with_tabs)},
      {"blank lines", joined("\n \n")},
      {"colour codes", joined("\x1B[0m\n", [](const auto& card, int) { return "\x1B[1;32m" + card; })},
      {"form feeds", joined("\n\f")},
      {"form feeds that end lines", joined("\f")},
      {"UTF-8 with a mark", "\xEF\xBB\xBF" + clean},
      {"Latin-1", utf8_to_latin1(clean)},
      {"UTF-16LE", "\xFF\xFE" + widened(clean, "", "\0"s)},
      {"UTF-16BE", "\xFE\xFF" + widened(clean, "\0"s, "")},
      {"UTF-16LE with no mark", widened(clean, "", "\0"s)},
      {"UTF-16BE with no mark", widened(clean, "\0"s, "")},
      {"UTF-32LE", "\xFF\xFE\0\0"s + widened(clean, "", "\0\0\0"s)},
      {"from a PDF",
       replaced(replaced(replaced(replaced(clean, " ", "\u00A0"), "C'", "C‘"), "'", "’"), "-", "−")},
      {"Windows-1252 quotes", replaced(utf8_to_latin1(clean), "'", "\x92")},
      {"card images", images},
      {"card images and a line feed", images + "\n"},
      {"EBCDIC card images", in_ebcdic(images)},
      {"EBCDIC lines", in_ebcdic(joined("\xC2\x85"))},
      {"EBCDIC lines ended by X'25'", in_ebcdic(clean)},
      {"a job", "//J JOB (1),'ME'\n//S EXEC ASMFCG\n//ASM.SYSIN DD *\n" + clean + "/*\n//\n"},
      {"a job in EBCDIC images",
       in_ebcdic(fmt::format("{:80}{:80}{}{:80}", "//J JOB", "// EXEC ASSEMBLY", images, "/*"))},
      {"data after END", clean + "1 2\nTHE END\n END\n"},
      {"its listing", assembler::translate(clean, "", {}, assembler::Listing::yes).listing},
      {"its numbered listing", assembler::translate(images, "", {}, assembler::Listing::yes).listing},
      {"line numbers that touch the names",
       joined("\n", [](const auto& card, int n) { return fmt::format("{:08}{}", 100 * n, card); })},
      {"line numbers on the left",
       joined("\n", [](const auto& card, int n) { return fmt::format("{:06} {}", 100 * n, card); })},
  };
  for (const auto& [name, file] : forms) EXPECT_EQ(code_of(translated(file)), clean_code()) << name;
}

TEST(InputForms, Column72) {
  const std::string remark = " LR 1,2 " + repeated("a long remark ", 7);
  const auto text = repeated("A", 70);
  expect_code({
      {remark + "| LR 3,4", "1812 1834"},
      {remark + "|               LR 3,4", "1812 1834"},
      {repeated("*", 72) + "| LR 3,4", "1834"},
      {"* " + repeated("=", 69) + "X|               goes on| LR 3,4", "1834"},
      {continued("* a comment") + "|               that goes on| LR 3,4", "1834"},
      {continued(" LR 1,2 a remark") + "|                  that goes on| LR 3,4", "1812 1834"},
      {" DC C'" + text + "' a long line", repeated("C1", 70)},
      {" DC " + repeated("X'01',", 20) + "X'01'", repeated("01", 21)},
      {"\tLR\t1,2\t\t\t\t\tA remark that tabs push far out", "1812"},
      {"F DS CL3|" + continued(" DC AL1(" + repeated("0", 60) + "+L'") + "|               F)", "000000 03"},
  });
  expect_diagnostic({
      {continued(" LR 1,2") + "| LR 3,4", "1:72: error: the 'X' in column 72 continues this statement"},
      {continued(" LR 1,2") + "|                  LR 3,4",
       "1:72: warning: the 'X' in column 72 continues the remarks"},
  });
  const auto flagged = fmt::format("{:65}Y01234X", " LR 1,2 A REMARK");
  expect_diagnostic({{flagged + "00000010|                  LR 3,4", "so the next card is not assembled"},
                     {flagged + "|                  LR 3,4", "is read as part of a long line"}});
  for (const auto& source : {" LR 1,2 " + repeated("a", 67) + "n 123|               LR 3,4",
                             " LR 1,2|" + repeated("*", 72) + "|               LR 3,4",
                             " MACRO| M| LR 3,4| MEND| LR 1,2|" + repeated("*", 72) + "|               M"})
    expect_warned_code(source, "1812 1834", "on a card it would keep the next from being assembled");
  EXPECT_CONTAINS(messages(translated(cards(" DC A(1,|               2)| END"))),
                  "needs a character in column 72");
  EXPECT_CONTAINS(messages(translated(cards(fmt::format("{:71}00000010| END", " LR 1,2")))), "column 72");
  EXPECT_EQ(code_of(translated(cards(" ICTL 3,60,10|xxA DC X'01'|xx DC AL1(L'A)|xx END"))), "0101");
}

std::string with_numbers(const std::string& source) {
  std::string text;
  std::istringstream lines{cards(source + "| END")};
  int number = 0;
  for (std::string card; std::getline(lines, card);) text += fmt::format("{:72}{:08}\n", card, number += 10);
  return text;
}

TEST(InputForms, NumberedCardsAreReadAsIbmReadsThem) {
  const auto late =
      " MACRO| M2 &A=1,&B=2| DC AL1(&A,&B)| MEND|" + continued(" M2 A=3,") + "|                B=4";
  expect_warned_code(late, "0304", "IBM's assemblers would take these for a remark");
  expect_warned_code(" DC C'A\u00A0B'", "C140C2", "read as plain text, which changes the string");
  for (const auto& [source, expected, warning] : std::initializer_list<std::array<std::string, 3>>{
           {late, "0302", "operands resume only in column 16"},
           {repeated("*", 72) + "| LR 1,2| LR 3,4", "1834", "the next card is read only from column 16"},
           {" MACRO| M1 &A| DC AL1(1&A)| MEND|" + continued(" M1") + "|                2", "01", ""},
           {" DC C'\x97'", "08", ""},
           {repeated("*", 72) + "|* more| LR 3,4", "1834", ""},
           {continued(" LR 1,2 REMARK") + "|               LR 3,4", "1812", ""},
           {continued(" ORG , REMARK") + "|               MORE| LR 1,2", "1812", ""},
           {" DC C'A\u00A0B\tC'", "C141C205C3", ""},
           {" DC C'\1\2\3\1\r\x1A\f',AL1(C'\x1A')", "010203010D3F0C3F", ""}}) {
    auto output = translated(with_numbers(source));
    EXPECT_EQ(output.diagnostics.size(), warning.empty() ? 0 : 1) << messages(output);
    EXPECT_CONTAINS(messages(output), warning);
    output.diagnostics.clear();
    EXPECT_EQ(code_of(output), expected) << source;
  }
  const auto images = fmt::format("{:80}{:80}{:80}", " LR 1,2", " DC C'A\n\t\fB\r'", " END");
  EXPECT_EQ(code_of(translated(in_ebcdic(images))), "1812C125050CC20D");
}

TEST(InputForms, RawBytesMayStandInConstantsAndComments) {
  using namespace std::string_literals;
  expect_code({{"* \0\1| DC\0C'A\0\2B'\0\0"s, "C1 00 02 C2"}});
}

TEST(InputForms, WhatIsNotSourceIsNamed) {
  using namespace std::string_literals;
  for (const auto& [file, message] :
       std::initializer_list<Case>{{"", "no statements"},
                                   {"* only this\n", "no statements"},
                                   {"\x7F"
                                    "ELF\2\1\1\0\0\0\0\0\0\0\0\0\3"s,
                                    "binary data"},
                                   {"%PDF-1.4\n", "PDF"},
                                   {"//J JOB\n//SYSIN DD DSN=A.B\n", "no source in its stream"}}) {
    EXPECT_CONTAINS(messages(translated(file)), message);
  }
}

std::string data_of(const std::string& source) {
  const auto output = translated(cards(source));
  std::string text = code_of(output);
  for (const auto& data : output.data) {
    text += " " + data.name + ":";
    for (const auto& card : data.cards) text += card + ";";
  }
  return text;
}

TEST(Jobs, InStreamDataBecomesInput) {
  const std::string program = "P CSECT| LR 1,2| END|";
  for (const auto& [source, expected] : std::initializer_list<Case>{
           {program + "1 2||  3", "1812 SYSIN:1 2;;  3;"},
           {program + "* a last comment", "1812"},
           {program + "ADAMS A 12|// not JCL", "1812 SYSIN:ADAMS A 12;// not JCL;"},
           {program + "SMITH COM 12|JONES ADM 13", "1812 SYSIN:SMITH COM 12;JONES ADM 13;"},
           {program + "INTRO MACRO 101", "1812 SYSIN:INTRO MACRO 101;"},
           {"010 P CSECT|020  LR 1,2|030  END|040 ONE|050|060  2", "1812 SYSIN:ONE;; 2;"},
           {"010 P CSECT|020  LR 1,2|030  END|100 200|A|B|C|D", "1812 SYSIN:100 200;A;B;C;D;"},
           {"010 P CSECT|020  LR 1,2|030  END|001 A", "1812 SYSIN:001 A;"},
           {"01 //J JOB|02 //SYSIN DD *|03 P CSECT|04  LR 1,2|05  END|06 //GO.IN DD *|07 A|08 /*",
            "1812 IN:A;"},
           {"// EXEC ASMFCLG|" + program + "//GO.SYSIN DD *|A|// EXEC PGM=OTHER|//SYSIN DD *|B",
            "1812 SYSIN:A;"},
           {"// EXEC ASMFCLG|" + program + "// EXEC PGM=OTHER|//SYSIN DD *|B", "1812"},
           {"// EXEC PGM=IEBGENER|//SYSUT1 DD *|A|// EXEC ASMFCL|" + program +
                "// EXEC PGM=SORT|//SYSIN DD *|B|// EXEC PGM=P|//SYSIN DD *|C",
            "1812 SYSIN:C;"},
           {"./ ADD NAME=M| MACRO| M| LR 3,4| MEND|./ ADD NAME=P| M| END|./ ENDUP", "1834"},
           {"// EXEC PGM=IEBUPDTE|//SYSIN DD *|./ ADD NAME=P|" + program + "./ ENDUP|/*", "1812"},
           {" MACRO| MM| LR 3,4| MEND|./ ADD NAME=N| MACRO| SAVE| MM| MEND|//ASM.SYSIN DD *| MM| END| SAVE| "
            "END",
            "18341834"},
           {" MACRO| MM| LR 3,4| MEND| MACRO| YREGS| MM| MEND| YREGS| END|A MM| YREGS| END", "18341834"},
           {program + "./ ADD NAME=DATA", "1812 SYSIN:./ ADD NAME=DATA;"},
           {program + "/*|1 2|/*", "1812 SYSIN:1 2;"},
           {"$JOB ASSIST|" + program + "$ENTRY|1 2|$STOP", "1812 SYSIN:1 2;"},
           {"// JOB X|// EXEC ASSEMBLY|" + program + "/*|// EXEC|1 2|/*|/&", "1812 SYSIN:1 2;"},
           {"//J JOB 1,|//  CLASS=A|//* note|//ASM.SYSIN DD *|" + program +
                "//LKED.SYSIN DD *| ENTRY P|//GO.SYSIN DD *| END|/*|//GO.MASTER DD *|A|// DD *|B|//",
            "1812 SYSIN: END; MASTER:A;B;"},
           {"//SYSIN DD *|" + program + "//IN DD DATA|//A JOB|/*|//TWO DD *,|// DLM=$$|/*|$$",
            "1812 IN://A JOB; TWO:/*;"},
           {"//SYSIN DD *|" + program + "//SYSIN DD *|Q CSECT| LR 3,4| END", "18121834"},
       }) {
    EXPECT_EQ(data_of(source), expected) << source;
  }
  EXPECT_EQ(translated(cards("//J JOB|//SYSIN DD *| LR 1| END")).diagnostics.at(0).line, 3);
}

TEST(Printouts, OfOtherAssemblersAreRead) {
  const std::string heading =
      "0  LOC  OBJECT CODE    ADDR1 ADDR2  STMT   SOURCE STATEMENT                         F01OCT71\n";
  const std::string first =
      " 000000                                1 P        CSECT\n"
      "                             00000     2          USING *,15\n"
      " 000000 5810 F008            00008     3          L     1,=F'7'\n";
  const std::string rest =
      "                                       4          LOCAL 3            a macro of that site\n"
      " 000004 1833                           5+         LR    3,3\n"
      "        *** ERROR ***\n"
      "                                       6          END\n"
      " 000008 00000007                       7                =F'7'\n";
  const auto title = fmt::format("1{:110}PAGE    2\n", "");
  const std::string expected = "5810F0081833000000000007";
  EXPECT_EQ(code_of(translated("//J JOB\n P SD 01 000000 00000C\n" + heading + first + title + heading +
                               rest + " P 00001 000000 00001\n")),
            expected);
  EXPECT_EQ(code_of(translated(first + rest)), expected);
  for (const std::string log : {"!! END OF THE LOG !!\n", "   J O B  L O G\nP CSECT\n END\n"})
    EXPECT_EQ(code_of(translated((log + heading).append(first).append(rest))), expected) << log;
  EXPECT_EQ(code_of(translated((" LR 1,2\n END\n" + heading).append(first))), "1812");
}

TEST(Printouts, OfTheHighLevelAssemblerAreRead) {
  const std::string listing =
      "   Active Usings: None\n"
      "0  Loc  Object Code    Addr1 Addr2  Stmt   Source Statement\n"
      "0000000                00000 00006     1 P        CSECT\n"
      "                  R:BC 00000           2          USING P,11,12\n"
      "               B 004   00000 00004     3          USING D,N\n"
      " 000000 4810 B004            00000     4          LH    1,D\n"
      " ** ASMA033I Storage alignment for D unfavorable\n"
      " 000004 0007                           5 N        DC    H'7'\n"
      " 000000                00000 00000     6 D        DSECT\n"
      "                                       7          END\n";
  EXPECT_EQ(code_of(translated(listing)), "4810B0040007");
  std::string cobol;
  for (int n = 1; n < 30; ++n) cobol += fmt::format("   {:06}         MOVE A TO B.\n", n);
  EXPECT_EQ(code_of(translated(listing + cobol)), "4810B0040007");
  EXPECT_CONTAINS(messages(translated("1     J E S 2  J O B  L O G\n" + cobol)), "has no assembler listing");
}

TEST(Printouts, ThatAreCutAreRefused) {
  const auto listing = assembler::translate(joined("\n"), "", {}, assembler::Listing::yes).listing;
  for (const std::size_t width : {72, 80, 100}) {
    std::string cut;
    for (const auto& line : split_lines(listing)) cut += line.substr(0, width) + "\n";
    EXPECT_CONTAINS(messages(translated(cut)), "a printed listing that is cut at") << width;
  }
}

TEST(Text, IsDecodedAndSplit) {
  using namespace std::string_literals;
  EXPECT_EQ(to_utf8("\xFF\xFE\x3D\xD8\x00\xDE\x00\xD8"s), "😀\uFFFD");
  EXPECT_EQ(to_utf8("\x80\xE9"), "€é");
  EXPECT_EQ(to_utf8("\xC0\xAF"), "À¯");
  EXPECT_EQ(split_lines("a\r\n\nb\rc\n\x1A\x1A"), (Cards{"a", "", "b", "c"}));
  EXPECT_EQ(split_lines(""), Cards{});
}

}  // namespace
}  // namespace s360::test
