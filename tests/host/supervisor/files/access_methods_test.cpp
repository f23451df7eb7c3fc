// Each service, called with IBM's parameter list and control blocks laid out by hand.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "asm/text/ebcdic.hpp"
#include "host/media/forms.hpp"
#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

// A DCB whose label is its DD name. `more` sets further fields, as offset and constant.
std::string dcb_by_hand(const std::string& name, const std::string& macrf, const std::string& recfm = "00",
                        int lrecl = 0, int blksize = 0,
                        const std::vector<std::pair<int, std::string>>& more = {}) {
  std::string text = fmt::format(
      "{0} DC 0F'0',XL20'0',A(1),H'0',X'4000',A(1,FINISH),X'{2}000000'\n DC "
      "CL8'{0}',X'0200{1}',A(1,1),H'0,{4}'\n"
      " DC XL18'0',H'{3}',XL20'0'\n",
      name, macrf, recfm, lrecl, blksize);
  for (const auto& [offset, constant] : more)
    text += fmt::format(" ORG {}+{}\n DC {}\n ORG\n", name, offset, constant);
  return text;
}

std::string by_list(int svc, const std::string& options, const std::string& dcb) {
  return fmt::format(" CNOP 0,4\n BAL 1,*+8\n DC X'{}',AL3({})\n SVC {}\n", options, dcb, svc);
}
std::string opens(const std::string& dcb, const std::string& options = "80") {
  return by_list(19, options, dcb);
}
std::string closes(const std::string& dcb) { return by_list(20, "80", dcb); }
std::string enters(const std::string& dcb, int field, int entry, const std::string& r0 = "0") {
  return fmt::format(" LA 1,{}\n LA 0,{}\n L 15,{}(1)\n BAL 14,{}(15)\n", dcb, r0, field, entry);
}
std::string moves(const std::string& dcb, const std::string& area = "0") { return enters(dcb, 48, 0, area); }
// Leaves the DECB's address in R9.
std::string transfers(const std::string& type, const std::string& dcb, const std::string& area,
                      int length = 0, const std::string& key_and_block = "0,0") {
  return fmt::format(
      " CNOP 0,4\n BAL 9,*+32\n DC F'0',X'{}',H'{}',A({},{},0,{})\n LR 1,9\n L 15,{}+48\n BALR 14,15\n"
      " LR 1,9\n L 15,{}+52\n BALR 14,15\n",
      type, length, dcb, area, key_and_block, dcb, dcb);
}
std::string shows(const std::string& load, const std::string& field) {
  return fmt::format(" SR 8,8\n {} 8,{}\n SHOW 8\n", load, field);
}
std::string says(const std::string& area, int length) { return fmt::format(" XPRNT {},{}\n", area, length); }
std::string reads_and_says(const std::string& dcb, int length) {
  return transfers("0080", dcb, "BUFFER") + says("BUFFER", length);
}

const std::string letters = "BUFFER DC 0F'0',CL256' '\nABC DC C'AAAABBBBCCCCDDDD'\nPLACE DS F\n";

host::File lines(std::string text) { return {host::File::Kind::text, std::move(text)}; }

host::File library(const std::map<std::string, std::string>& members) {
  host::File file = host::File::of({.layout = host::parse_layout("F,4,4"), .partitioned = true});
  for (const auto& member : members)
    file.unread_members[member.first] = [text = member.second] { return lines(text); };
  return file;
}

struct Step : GuestProgram {
  std::string words_after(const std::string& statements, const std::string& data) {
    carriage = host::Carriage::never;
    run(statements, data + letters);
    return words();
  }
};

TEST(Open, TakesTheDcbThenTheDdThenTheLabelThenTheExit) {
  Step step;
  step.allocations["D"] = {{{host::share(host::File::of({.layout = host::parse_layout("VB,50,500")}))}},
                           {0, 60, 0}};
  const std::string fields = shows("IC", "D+36") + shows("LH", "D+82") + shows("LH", "D+62");
  EXPECT_EQ(step.words_after(opens("D") + fields + shows("LH", "PLACE") + closes("D") + fields +
                                 " B FINISH\nEXIT MVC PLACE(2),62(1)\n MVC 62(2,1),=H'700'\n BR 14",
                             dcb_by_hand("D", "5000", "40", 0, 0, {{37, "AL3(LIST)"}}) +
                                 "LIST DC 0F'0',X'85',AL3(EXIT)\n"),
            "64 60 700 500 64 0 0");
}

TEST(Open, InStreamDataIsLabelledAsCards) {
  Step step;
  step.run(opens("SYSIN") + shows("IC", "PLACE+36") + shows("LH", "PLACE+62") + shows("LH", "PLACE+82") +
               " B FINISH\nEXIT MVC PLACE(96),0(1)\n BR 14",
           dcb_by_hand("SYSIN", "5000", "00", 0, 0, {{37, "AL3(LIST)"}}) +
               "LIST DC 0F'0',X'85',AL3(EXIT)\nPLACE DS 24F\n",
           "A CARD\n");
  EXPECT_EQ(step.words(), "128 80 80");
}

TEST(Close, WritesNoRecordFromALocatedBufferThatIsTakenBack) {
  const auto written = [](const std::string& recfm, const std::string& record, const std::string& last) {
    Step step;
    step.files["D"] = lines("");
    step.words_after(opens("D", "8F") + moves("D") + " MVC 0(8,1)," + record + "\n" + moves("D") +
                         " MVC 0(8,1)," + record + "\n" + last + closes("D"),
                     dcb_by_hand("D", "0048", recfm, 8, recfm == "80" ? 8 : 12));
    EXPECT_TRUE(step.outcome.returned()) << step.report;
    return step.files["D"].content;
  };
  EXPECT_EQ(written("80", "ABC", ""), "AAAABBBB\nAAAABBBB\n");
  EXPECT_EQ(written("80", "ABC", " L 2,D+76\n SH 2,D+82\n ST 2,D+76\n"), "AAAABBBB\n");
  EXPECT_EQ(written("40", "=X'00080000C1C1C1C1'", " XC 0(2,1),0(1)\n"), "AAAA\n");
}

TEST(Open, LeavesADebAndABufferPool) {
  EXPECT_EQ(Step{}.words_after(
                opens("SYSUT1", "87") +
                    " L 2,SYSUT1+44\n L 3,24(2)\n LA 3,0(3)\n S 3,=A(SYSUT1)\n SHOW 3\n L 2,32(2)\n" +
                    shows("IC", "18(2)") + shows("LH", "SYSUT1+42") + " L 2,SYSUT1+20\n" +
                    shows("LH", "4(2)") + shows("LH", "6(2)") + " LA 1,0(2)\n LA 0,8+3*104\n SVC 10",
                dcb_by_hand("SYSUT1", "2020", "80", 0, 100, {{20, "X'03'"}})),
            "0 32 8224 3 104");
}

TEST(Open, TypeJTakesTheMemberFromTheJfcbButNoOtherDataSet) {
  const auto after = [](const std::string& change) {
    Step step;
    step.files["D"] = library({{"ONE", "1111"}, {"TWO", "2222"}});
    step.files["D"].data.name = "A.LIB";
    return step.words_after(by_list(64, "80", "D") + " SHOW 15\n" + says("JFCB", 44) +
                                shows("IC", "JFCB+87") + change + by_list(22, "80", "D") +
                                moves("D", "BUFFER") + says("BUFFER", 4),
                            dcb_by_hand("D", "5000", "00", 0, 0, {{37, "AL3(LIST)"}}) +
                                "LIST DC 0F'0',X'87',AL3(JFCB)\nJFCB DS 44F\n");
  };
  EXPECT_EQ(after(" MVC JFCB+44(3),=C'TWO'\n"), "0 A.LIB 64 2222");
  EXPECT_EQ(after(" MVC JFCB(9),=C'/etc/motd'\n"), "0 A.LIB 64 S213");
}

TEST(Open, AProgramCanNameAndScratchWorkFilesOfItsOwn) {
  const std::string scratch = " LA 1,CAM\n SVC 29\n SHOW 15\n";
  EXPECT_EQ(
      Step{}.words_after(by_list(64, "80", "SYSUT1") + says("JFCB", 3) +
                             " MVI JFCB+23,C'X'\n LA 0,JFCB\n SVC 32\n SHOW 15\n" +
                             by_list(22, "87", "SYSUT1") + transfers("0020", "SYSUT1", "ABC") +
                             closes("SYSUT1") + by_list(22, "80", "SYSUT1") + reads_and_says("SYSUT1", 4) +
                             closes("SYSUT1") + scratch + scratch + by_list(22, "80", "SYSUT1"),
                         dcb_by_hand("SYSUT1", "2020", "80", 4, 4, {{37, "AL3(LIST)"}}) +
                             "LIST DC 0F'0',X'87',AL3(JFCB)\nJFCB DS 44F\nCAM DC X'41004000',A(JFCB,0,0)\n"),
      "SYS 0 AAAA 0 8 S213");
}

TEST(Obtain, ReadsTheLabelOfADataSetThatWasGiven) {
  const auto obtains = [](const std::string& call, const std::string& name) {
    Step step;
    step.files["D"] = host::File::of({"A.LIB", host::parse_layout("VB,50,500"), {}, true});
    return step.words_after(
        call + " SHOW 15\n" + says("BUFFER", 7) + shows("LH", "BUFFER+38") + shows("IC", "BUFFER+40") +
            shows("LH", "BUFFER+42") + shows("LH", "BUFFER+44"),
        "CAM DC 0F'0',X'C1000000',A(N,V,BUFFER)\nOURS CAMLST SEARCH,N,V,BUFFER\nV DC C'WORK01'\nN DC CL44'" +
            name + "'\n");
  };
  EXPECT_EQ(obtains(" LA 1,CAM\n SVC 27\n", "A.LIB"), "0 1WORK01 512 80 500 50");
  EXPECT_EQ(obtains(" OBTAIN OURS\n", "A.LIB"), "0 1WORK01 512 80 500 50");
  EXPECT_EQ(obtains(" OBTAIN OURS\n", "OTHER"), "8 16448 64 16448 16448");
}

// A 2314 has three blocks of 2,000 bytes on a track, and each but the last takes 101 + 2000 * 534 / 512.
TEST(Obtain, LeadsToTheLastBlockAndWritingGoesOnFromThere) {
  Step step;
  step.files["D"] =
      host::File::of({"OLD", host::parse_layout("F,2000,2000"), std::vector(65, host::Bytes(2000))});
  EXPECT_EQ(step.words_after(
                opens("D", "83") + " OBTAIN CAM\n" + shows("LH", "BUFFER+54") + shows("IC", "BUFFER+56") +
                    " MVC PLACE(2),BUFFER+57\n" + shows("LH", "PLACE") +
                    " MVC PLACE(3),BUFFER+54\n L 0,PLACE\n L 1,D+44\n LA 2,D+5\n L 15,16\n L 15,28(,15)\n"
                    " BALR 14,15\n OI D+48,X'80'\n WRITE W,SF,D,BUFFER\n CHECK W\n" +
                    closes("D"),
                dcb_by_hand("D", "2424", "80", 2000, 2000) +
                    "CAM CAMLST SEARCH,N,V,BUFFER\nV DC C'WORK01'\nN DC CL44'OLD'\n DS CL2000\n"),
            "21 2 2922");
  EXPECT_EQ(step.files["D"].data.blocks.size(), 66U);
}

TEST(Excp, TheCvtsRoutinesConvertAddresses) {
  EXPECT_EQ(Step{}.words_after(
                opens("D", "87") +
                    " L 0,=X'002B0500'\n L 1,D+44\n LA 2,BUFFER+1\n L 3,16\n L 15,28(,3)\n"
                    " BALR 14,15\n LR 4,15\n SR 0,0\n L 15,32(,3)\n BALR 14,15\n ST 0,PLACE\n SHOW 4\n" +
                    shows("LH", "BUFFER+4") + shows("LH", "BUFFER+6") + shows("IC", "BUFFER+8") +
                    shows("LH", "PLACE") + shows("LH", "PLACE+2"),
                dcb_by_hand("D", "2424", "80", 4, 4)),
            "0 2 3 5 43 1280");
}

// The capacities are those of IBM's table for the 2314. OS/360's formula, with 534 / 512, allows one byte
// more.
TEST(Trkcalc, SaysWhatFitsOnATrack) {
  const auto answer = [](const std::string& call) {
    return Step{}.words_after(call + "\n LR 2,0\n SHOW 15\n SHOW 2\n",
                              "LIST TRKCALC MF=L\nSIZE DC H'80'\nDRUM DC X'02'\n");
  };
  const auto by_hand = [&](const std::string& list) {
    return answer(" CNOP 0,4\n BAL 1,*+16\n DC A(8),X'" + list +
                  "'\n L 15,16\n L 15,232(,15)\n BAL 14,12(,15)");
  };
  EXPECT_EQ(by_hand("8600000001000DC0"), "0 2");  // 3,520 bytes
  EXPECT_EQ(by_hand("8600000001000DC2"), "0 1");
  EXPECT_EQ(by_hand("8600000001080D8C"), "0 2");  // 3,476 with the key
  EXPECT_EQ(by_hand("8600000001080D8E"), "0 1");
  EXPECT_EQ(by_hand("8600000001001C7F"), "4 0");
  EXPECT_EQ(by_hand("460000000108FFFF"), "8 7241");
  EXPECT_EQ(answer(" TRKCALC FUNCTN=TRKCAP,TYPE=8,R=1,K=0,DD=SIZE"), "0 40");
  EXPECT_EQ(answer(" LA 3,11\n TRKCALC FUNCTN=TRKCAP,TYPE=8,R=(3),DD=80,MF=(E,LIST)"), "0 30");
  EXPECT_EQ(answer(" TRKCALC FUNCTN=TRKBAL,TYPE=8,R=1,DD=512"), "0 6659");
  EXPECT_EQ(answer(" TRKCALC FUNCTN=TRKBAL,TYPE=8,R=2,DD=512,BALANCE=SIZE"), "4 0");
  EXPECT_EQ(answer(" TRKCALC FUNCTN=TRKBAL,R=2,DD=512,BALANCE=SIZE,REMOVE=YES"), "0 715");
  EXPECT_EQ(answer(" TRKCALC FUNCTN=TRKCAP,TYPE=DRUM,R=1,DD=80"), "12 0");
}

TEST(Excp, XdapMakesTheChannelProgram) {
  Step step;
  step.files["D"] =
      host::File::of({"", host::parse_layout("F,4,4"), {utf8_to_ebcdic("N001"), utf8_to_ebcdic("N002")}});
  EXPECT_EQ(step.words_after(
                opens("D", "83") + " XDAP E,RI,D,BUFFER,4,,SECOND\n" + shows("IC", "E") +
                    " LA 2,4\n XDAP LIST,WI,D,BUFFER,(2),,FIRST,MF=E\n XDAP LIST,VI,,ABC,MF=E\n"
                    " XDAP LIST,RI,MF=E\n XDAP LIST,,,BUFFER+4,MF=E\n" +
                    says("BUFFER", 8) + " MVC ABC(4),=C'KEPT'\n XDAP V,VI,D,ABC,4,,FIRST\n" + says("ABC", 4),
                dcb_by_hand("D", "2020") + "FIRST DC FL8'1'\nSECOND DC FL8'2'\n XDAP LIST,RI,MF=L\n"),
            "127 N002N002 KEPT");
  EXPECT_EQ(host::printable_text(step.files["D"].data.blocks[0]), "N002");
}

TEST(Excp, SynadafDescribesAFailure) {
  EXPECT_EQ(Step{}.words_after(opens("D", "87") +
                                   " XDAP E,RI,D,BUFFER,4,,=FL8'1'\n SYNADAF ACSMETH=EXCP,PARM1=E+4\n"
                                   " MVC BUFFER(8),75(1)\n MVC BUFFER+8(15),91(1)\n SYNADRLS\n" +
                                   says("BUFFER", 23),
                               dcb_by_hand("D", "2424", "80", 4, 4)),
            "D NO RECORD FOUND");
}

TEST(Excp, FindsInTheDcbTheAddressThatPointLeaves) {
  const std::string address = shows("LH", "D+8") + shows("LH", "D+10") + shows("IC", "D+12");
  EXPECT_EQ(Step{}.words_after(opens("D", "87") + enters("D", 84, 4, "=X'00170300'") + address +
                                   enters("D", 84, 4, "=X'00170301'") + address,
                               dcb_by_hand("D", "2424", "80", 4, 4)),
            "1 3 2 1 3 3");
}

// A 2314 has one block of 7,000 bytes on a track, and 20 tracks in a cylinder.
TEST(Excp, ReadsAndUpdatesABlockByItsAddress) {
  const auto after = [](const std::string& id, const std::string& ccw, const std::string& options = "83") {
    Step step;
    host::DataSet data{.layout = host::parse_layout("U,0,7000")};
    for (int n = 0; n < 22; ++n) data.blocks.push_back(utf8_to_ebcdic(fmt::format("N{:03}", n)));
    step.files["D"] = host::File::of(data);
    const std::string words = step.words_after(
        opens("D", options) + " LA 1,IOB\n SVC 0\n" + shows("IC", "ECB") + shows("LH", "IOB+12") +
            shows("LH", "IOB+14") + says("BUFFER", 8),
        dcb_by_hand("D", "2020") + "ECB DC F'0'\nIOB DC X'42000000',A(ECB,0,0,FIND,D,0,0),XL3'0',X'" + id +
            "'\nFIND CCW X'31',IOB+35,X'40',5\n CCW 8,FIND,0,0\n CCW " + ccw + "\n");
    return words + ' ' + host::printable_text(step.files["D"].data.blocks[21]);
  };
  EXPECT_EQ(after("0000000201", "6,BUFFER,0,4"), "127 3072 0 N002 N021");
  EXPECT_EQ(after("0001000101", "5,ABC+2,0,4"), "127 3072 0 AABB");
  EXPECT_EQ(after("0001000101", "6,BUFFER,X'20',6"), "127 3072 2 N021 N021");
  EXPECT_EQ(after("0001000101", "6,BUFFER,0,3"), "65 3136 0 N02 N021");
  EXPECT_EQ(after("0000000202", "6,BUFFER,0,4"), "65 3584 0 N021");
  EXPECT_EQ(after("0001000101", "5,ABC,0,4", "80"), "S001 N021");
  EXPECT_EQ(after("0001000101", "X'1D',ABC,0,4"), "SF00 N021");
  EXPECT_EQ(after("0001000101", "8,*,0,0"), "SF00 N021");
}

TEST(Devtype, DescribesADiskADummyOrNothing) {
  Step step;
  step.allocations["NOWHERE"] = {};
  const auto asks = [](const std::string& name) {
    return " LA 1,=CL8'" + name + "'\n LA 0,BUFFER\n LCR 0,0\n SVC 24\n SHOW 15\n" + shows("L", "BUFFER+4");
  };
  EXPECT_EQ(
      step.words_after(asks("SYSUT1") + shows("LH", "BUFFER+10") + asks("ABSENT") + asks("NOWHERE"), ""),
      "0 7294 20 4 7294 0 0");
}

TEST(Queued, ReadsAConcatenationAndSkipsTheRestOfABlock) {
  Step step;
  step.allocations["D"].parts = {{host::share(lines("A\nB\nC\nD\nE"))},
                                 {host::share(lines("F\nG"))},
                                 {host::share(library({{"M", "H"}})), "M"}};
  const std::string next = moves("D") + says("0(1)", 4);
  EXPECT_EQ(step.words_after(opens("D") + next + enters("D", 48, 8) + next +
                                 " LA 1,D\n SVC 31\nMORE DS 0H\n" + next + " B MORE",
                             dcb_by_hand("D", "4800", "90", 4, 12)),
            "A D F G H");
}

TEST(Queued, UnlikeDataSetsTakeTheOpenExitAgain) {
  Step step;
  step.allocations["D"].parts = {
      {host::share(host::File::of({.layout = host::parse_layout("F,2,2"), .blocks = {{0xC1, 0xC1}}}))},
      {host::share(host::File::of({.layout = host::parse_layout("F,3,3"), .blocks = {{0xC2, 0xC2, 0xC2}}}))}};
  EXPECT_EQ(
      step.words_after(
          opens("D") + "MORE MVC BUFFER(4),=C'-   '\n" + moves("D", "BUFFER") + says("BUFFER", 4) +
              " B MORE\nEXIT OI 48(1),8\n" + shows("LH", "82(1)") + " BR 14",
          dcb_by_hand("D", "5000", "00", 0, 0, {{37, "AL3(LIST)"}}) + "LIST DC 0F'0',X'85',AL3(EXIT)\n"),
      "2 AA 3 - BBB");
}

TEST(Queued, UpdatesInPlaceAndCopiesByPutx) {
  Step step;
  step.files = {{"D", lines("ab\ncd\nef\n")}, {"COPY", lines("old")}};
  step.allocations["COPY"] = {{{host::share(lines("old"))}}, {}, true};
  step.words_after(opens("D", "84") + opens("COPY", "8F") + moves("D") + moves("D") + " MVI 1(1),C'!'\n" +
                       enters("D", 48, 4) + enters("COPY", 48, 4, "D"),
                   dcb_by_hand("D", "4848", "90", 2, 4) + dcb_by_hand("COPY", "0050", "80", 2));
  EXPECT_EQ(host::as_text(step.files["D"].data.layout, step.files["D"].data.blocks), "ab\nc!\nef\n");
  EXPECT_EQ(step.allocations["COPY"].parts[0].file->content, "old\nc!\n");
}

TEST(Queued, SpansRecordsAndTruncatesBlocks) {
  Step step;
  step.files["D"] = host::File::of({});
  const std::string next = moves("D") + " LR 2,1\n" + shows("LH", "0(2)") + shows("IC", "2(2)");
  EXPECT_EQ(step.words_after(opens("D", "8F") + moves("D", "LONG") + enters("D", 48, 8) +
                                 moves("D", "SHORT") + closes("D") + opens("D") + next + next + closes("D") +
                                 " MVI D+32,X'60'\n" + opens("D") + next + says("4(2)", 10),
                             dcb_by_hand("D", "4850", "58", 20, 16) +
                                 "LONG DC H'14,0',C'0123456789'\nSHORT DC H'5,0',C'X'\n"),
            "12 1 6 2 14 0 0123456789");
  ASSERT_EQ(step.files["D"].data.blocks.size(), 3U);
  EXPECT_EQ(step.files["D"].data.blocks[1], (host::Bytes{0, 10, 0, 0, 0, 6, 2, 0, 0xF8, 0xF9}));
}

TEST(Queued, SynadAndEroptDealWithABadRecord) {
  const auto with = [](const std::string& eropt) {
    Step step;
    step.files["D"] = lines("AB\nCDE\nFG");
    return step.words_after(
        opens("D") + "MORE DS 0H\n" + moves("D", "BUFFER") + says("BUFFER", 2) +
            " B MORE\nERROR LR 2,14\n L 15,=X'03000000'\n SVC 68\n" + says("75(1)", 15) +
            " L 15,=X'FF000000'\n SVC 68\n BR 2",
        dcb_by_hand("D", "5000", "80", 2, 0, {{56, "A(ERROR)"}, {84, "X'" + eropt + "'"}}));
  };
  EXPECT_EQ(with("80"), "AB D ,GET CD FG");
  EXPECT_EQ(with("40"), "AB D ,GET FG");
  EXPECT_EQ(with("20"), "AB D ,GET S002");
}

TEST(Queued, GetWritesOnADcbThatGoesBothWays) {
  EXPECT_EQ(Step{}.words_after(opens("SYSPRINT", "8F") + " GET SYSPRINT,ABC",
                               dcb_by_hand("SYSPRINT", "5050", "80", 5)),
            "AAAAB");
}

TEST(Queued, RecordsWithNoFileArePrintedAndCanBeReadBack) {
  EXPECT_EQ(Step{}.words_after(opens("SYSUT1", "8F") + moves("SYSUT1", "ABC") + closes("SYSUT1") +
                                   opens("SYSUT1") + moves("SYSUT1", "BUFFER") + says("BUFFER+1", 4),
                               dcb_by_hand("SYSUT1", "5050", "80", 5)),
            "AAAAB AAAB");
}

const std::string three_blocks = opens("SYSUT1", "87") + transfers("0020", "SYSUT1", "ABC") +
                                 transfers("0020", "SYSUT1", "ABC+4") + enters("SYSUT1", 84, 0) +
                                 " ST 1,PLACE\n" + transfers("0020", "SYSUT1", "ABC+8");
const std::string to_the_end = "MORE DS 0H\n" + reads_and_says("SYSUT1", 4) + " B MORE\n";

std::string after_three_blocks(const std::string& statements) {
  return Step{}.words_after(three_blocks + statements + to_the_end,
                            dcb_by_hand("SYSUT1", "2424", "80", 4, 4));
}

TEST(Basic, MovesAmongItsBlocks) {
  EXPECT_EQ(after_three_blocks(shows("L", "PLACE") + enters("SYSUT1", 84, 4, "PLACE")), "512 BBBB CCCC");
  EXPECT_EQ(after_three_blocks(" MVI PLACE+3,1\n" + enters("SYSUT1", 84, 4, "PLACE")), "CCCC");
  EXPECT_EQ(after_three_blocks(" LA 1,SYSUT1\n SVC 69\n SHOW 15\n"), "0 CCCC");
  EXPECT_EQ(after_three_blocks(by_list(23, "90", "SYSUT1") + " LA 1,SYSUT1\n SVC 69\n SHOW 15\n"),
            "4 AAAA BBBB CCCC");
  EXPECT_EQ(after_three_blocks(by_list(23, "B0", "SYSUT1")), "");
  EXPECT_EQ(after_three_blocks(enters("SYSUT1", 84, 4, "PLACE") + transfers("0020", "SYSUT1", "ABC+12") +
                               by_list(23, "90", "SYSUT1")),
            "AAAA DDDD");
  EXPECT_EQ(
      after_three_blocks(closes("SYSUT1") + opens("SYSUT1", "84") + transfers("0080", "SYSUT1", "BUFFER") +
                         transfers("0020", "SYSUT1", "ABC+12") + by_list(23, "90", "SYSUT1")),
      "DDDD BBBB CCCC");
  EXPECT_EQ(after_three_blocks(closes("SYSUT1") + opens("SYSUT1", "81") +
                               transfers("0040", "SYSUT1", "BUFFER+3") + says("BUFFER", 4) + " B FINISH\n"),
            "CCCC");
}

TEST(Basic, AFullTrackHoldsOneLongBlock) {
  EXPECT_EQ(Step{}.words_after(opens("SYSUT1", "87") + transfers("0020", "SYSUT1", "MAIN") +
                                   transfers("0020", "SYSUT1", "MAIN") + enters("SYSUT1", 84, 0) +
                                   " SRL 1,8\n SHOW 1",
                               dcb_by_hand("SYSUT1", "2424", "80", 0, 3600)),
            "257");
}

TEST(Basic, AShortBlockLeavesAResidueAndALongOneIsAnError) {
  Step step;
  step.files["D"] =
      host::File::of({.layout = host::parse_layout("FB,2,6"), .blocks = {host::Bytes(2), host::Bytes(6)}});
  const std::string read = transfers("0080", "D", "BUFFER");
  EXPECT_EQ(
      step.words_after(opens("D") + read + shows("IC", "0(9)") + " L 2,16(9)\n" + shows("LH", "14(2)") + read,
                       dcb_by_hand("D", "2000", "90", 2, 4)),
      "127 2 S001");
}

TEST(Basic, ReadsTextAndThenWritesAfterIt) {
  Step step;
  step.files["D"] = lines("one\ntwo\n");
  EXPECT_EQ(step.words_after(opens("D", "83") + reads_and_says("D", 4) + shows("LH", "D+82") +
                                 transfers("0020", "D", "ABC", 5),
                             dcb_by_hand("D", "2020", "C0", 0, 80)),
            "one 3");
  EXPECT_EQ(host::as_text(step.files["D"].data.layout, step.files["D"].data.blocks), "one\nAAAAB\n");
}

TEST(Basic, CntrlMovesThePaper) {
  Step step;
  step.words_after(
      opens("SYSPRINT", "8F") + enters("SYSPRINT", 84, 0, "2") + transfers("0020", "SYSPRINT", "ABC"),
      dcb_by_hand("SYSPRINT", "0022", "90", 4, 8));
  EXPECT_EQ(step.printed, "\n\nAAAA\nBBBB\n");
}

TEST(Partitioned, FindsMembersAcrossAConcatenation) {
  Step step;
  step.allocations["D"].parts = {{host::share(library({{"ONE", "1A\n1B"}, {"EMPTY", ""}}))},
                                 {host::share(library({{"ONE", "no"}, {"TWO", "2A"}}))}};
  const auto rest = [](const std::string& label) {
    return " LA 7," + label + "X\n" + label + " DS 0H\n" + reads_and_says("D", 4) + " B " + label + "\n" +
           label + "X DS 0H\n";
  };
  const auto finds = [](const std::string& name) {
    return " LA 1,D\n LA 0,=CL8'" + name + "'\n LCR 1,1\n SVC 18\n SHOW 15\n";
  };
  EXPECT_EQ(
      step.words_after(opens("D") + " LA 1,ENDED\n ST 1,D+32\n LA 1,D\n LA 0,LIST\n SVC 18\n SHOW 15\n" +
                           shows("IC", "LIST+4+10") + shows("IC", "LIST+18+11") + finds("ONE") + rest("R1") +
                           " MVC D(4),LIST+18+8\n" + enters("D", 84, 4, "D") + rest("R2") + finds("EMPTY") +
                           rest("R3") + finds("SIX") + " B FINISH\nENDED BR 7",
                       dcb_by_hand("D", "2400", "00", 0, 0, {{26, "X'02'"}}) +
                           "LIST DC H'2,14',CL8'SIX',6X'FF',CL8'TWO',6X'FF'\n"),
      "4 0 1 0 1A 1B 2A 0 4");
}

TEST(Partitioned, IsOpenedAtItsDirectory) {
  Step step;
  step.files["D"] = library({{"ONE", "1111"}, {"TWO", "2222"}});
  EXPECT_EQ(step.words_after(opens("D") + transfers("0080", "D", "BUFFER") + shows("LH", "BUFFER") +
                                 says("BUFFER+2", 8) + " MVC PLACE(3),BUFFER+22\n MVI PLACE+3,0\n" +
                                 enters("D", 84, 4, "PLACE") + reads_and_says("D", 4),
                             dcb_by_hand("D", "2400", "C0", 0, 256, {{26, "X'0200'"}})),
            "38 ONE 2222");
}

TEST(Partitioned, StowsAndListsItsDirectory) {
  Step step;
  step.files["D"] = library({{"OLD", "x"}, {"GONE", "y"}});
  const auto stows = [](const std::string& entry, const std::string& signs) {
    return " LA 1,D\n LA 0," + entry + "\n" + signs + " SVC 21\n SHOW 15\n";
  };
  EXPECT_EQ(
      step.words_after(
          opens("D", "8F") + transfers("0020", "D", "ABC") + stows("NEW", "") + stows("NEW", "") +
              " MVC ALIAS+8(3),NEW+8\n" + stows("ALIAS", " LCR 1,1\n") + stows("=CL8'GONE'", " LCR 0,0\n") +
              stows("=CL16'OLD     A1'", " LCR 0,0\n LCR 1,1\n") + closes("D") + " MVI D+26,X'40'\n" +
              opens("D") + transfers("0080", "D", "BUFFER") + shows("LH", "BUFFER") + says("BUFFER+2", 8) +
              says("BUFFER+14", 8) + says("BUFFER+26", 8) + says("BUFFER+38", 2),
          dcb_by_hand("D", "2424", "00", 0, 0, {{26, "X'02'"}}) +
              "NEW DC CL8'NEW',X'00000001',C'UD'\nALIAS DC CL8'AKA',X'00000080'\n"),
      "0 4 8 0 0 52 AKA A1 NEW UD");
  const host::DataSet& made = step.files["D"].data;
  EXPECT_EQ(host::as_text(made.layout, host::blocks_of(made, &made.members.front())), "AAAA\n");
}

TEST(Direct, ReadsAndWritesByBlockAndByKey) {
  const std::string load = opens("SYSUT1", "8F") + transfers("0020", "SYSUT1", "ABC") +
                           transfers("0010", "SYSUT1", "ABC") + transfers("0020", "SYSUT1", "ABC+8") +
                           closes("SYSUT1") + opens("D", "84");
  const std::string data =
      dcb_by_hand("SYSUT1", "0028", "80", 0, 4, {{16, "X'04'"}}) +
      dcb_by_hand("D", "3F3A", "00", 0, 0,
                  {{16, "X'04'"}, {26, "X'20'"}, {40, "CL8'SYSUT1'"}, {52, "X'01'"}, {56, "A(ERROR)"}}) +
      "FIRST DC AL3(0)\nTHIRD DC AL3(2)\nFOURTH DC AL3(3)\nKEY DC C'KEY!'\n";
  const auto after = [&](const std::string& statements) {
    return Step{}.words_after(load + statements + " B FINISH\nERROR DS 0H\n" + shows("IC", "1(9)") + " BR 14",
                              data);
  };
  EXPECT_EQ(after(transfers("0048", "D", "BUFFER", 0, "0,THIRD") + says("BUFFER", 4)), "DDDD");
  EXPECT_EQ(after(transfers("0040", "D", "ABC", 0, "0,THIRD") +
                  transfers("004C", "D", "BUFFER", 0, "ABC+8,FIRST") + says("BUFFER", 4)),
            "AAAA");
  EXPECT_EQ(
      after(transfers("0042", "D", "ABC+8", 0, "KEY,FIRST") +
            transfers("104C", "D", "BUFFER", 0, "KEY,FIRST") + says("BUFFER", 4) + shows("IC", "FIRST+2")),
      "CCCC 1");
  EXPECT_EQ(after(transfers("0048", "D", "BUFFER", 0, "0,FOURTH") +
                  transfers("004C", "D", "BUFFER", 0, "KEY,FIRST")),
            "16 128");
  EXPECT_EQ(after(transfers("0648", "D", "0", 0, "0,FIRST") + " L 2,12(9)\n" + says("0(2)", 4) +
                  " LA 1,D\n LR 0,9\n SVC 57\n L 3,D+20\n S 2,0(3)\n" +
                  " SHOW 2\n LA 1,D\n LA 0,FIRST\n SVC 53\n SHOW 15\n"),
            "BBBB 0 0");
}

TEST(Buffers, PoolsAreBuiltByTheRoutinesThatIbmsMacrosLinkTo) {
  const auto links = [](const std::string& name) {
    return " CNOP 0,4\n BAL 15,*+20\n DC A(*+8,0),CL8'" + name + "'\n SVC 6\n";
  };
  EXPECT_EQ(Step{}.words_after(
                " LA 1,BUFFER\n MVC 0(4,1),=H'2,14'\n" + links("IECBBFB1") + " L 2,BUFFER\n L 3,0(2)\n" +
                    shows("L", "0(3)") + " SR 3,2\n SHOW 3\n LA 1,D\n MVC D+22(4),=H'3,20'\n LCR 1,1\n" +
                    links("IECQBFG1") + shows("IC", "D+20") + " L 2,D+20\n" + shows("LH", "6(2)") +
                    " LA 1,LIST\n" + links("IGG019B0") + " L 2,BUFFER\n S 2,LIST\n SHOW 2",
                dcb_by_hand("D", "2000") + "LIST DC A(BUFFER),H'1,16',X'80',AL3(ABC)\n"),
            "0 16 3 24 12");
}

TEST(DataSets, AStepHoldsNoMoreThanItsLimit) {
  Step step;
  EXPECT_EQ(
      step.words_after(opens("SYSUT1", "87") + enters("SYSUT1", 84, 4, "=X'FFFFFF00'") +
                           transfers("0020", "SYSUT1", "ABC") + opens("SYSUT2", "87") +
                           enters("SYSUT2", 84, 4, "=X'FFFFFF00'") + transfers("0020", "SYSUT2", "ABC"),
                       dcb_by_hand("SYSUT1", "2424", "80", 1, 1) + dcb_by_hand("SYSUT2", "2424", "80", 1, 1)),
      "SB37");
}

}  // namespace
}  // namespace s360::test
