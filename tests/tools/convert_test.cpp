// s360 convert as a user runs it, and text on its way through our CSV and back.
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <random>
#include <string>
#include <vector>

#include "asm/text/ebcdic.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

std::string bytes_from_hex(std::string hex) {
  std::erase(hex, ' ');
  std::string bytes;
  for (std::size_t at = 0; at < hex.size(); at += 2)
    bytes += static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
  return bytes;
}

class Convert : public testing::Test {
 protected:
  Ran convert(std::vector<std::string> words, std::string_view input = "") const {
    words.insert(words.begin(), "convert");
    return run_s360(words, input, scratch.folder());
  }
  Ran piped(const std::string& hex, const std::string& layout, std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {"-", "--layout", layout});
    return convert(words, bytes_from_hex(hex));
  }
  // The CSV below its header, or else the error.
  std::string rows(const std::string& hex, const std::string& layout,
                   const std::vector<std::string>& words = {}) const {
    const Ran ran = piped(hex, layout, words);
    return ran.status == 0 ? ran.out.substr(ran.out.find('\n') + 1) : ran.err;
  }
  std::string records(const std::string& csv, const std::string& layout,
                      std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {"-", "--to-records", "--layout", layout});
    const Ran ran = convert(words, csv);
    return ran.status == 0 ? ran.out : ran.err;
  }

  Scratch scratch;
};

TEST_F(Convert, AgreesWithSegyioPandasAndNumpy) {
  const Ran ran =
      run({"/usr/bin/python3", source_folder() / "tests/tools/convert_oracles.py", s360_program()}, "",
          scratch.folder());
  EXPECT_EQ(ran.status, 0) << ran.err;
}

TEST_F(Convert, ReadsEveryKindOfFieldAndWritesItBack) {
  struct Example {
    std::string layout, hex, row;
  };
  for (const auto& [layout, hex, row] : std::vector<Example>{
           {"F,D,CL4,PL3", "00000007 C276A00000000000 C1C2C340 01234D", "7,-118.625,\"ABC\",-1234\n"},
           {"EL2,DL3,2E", "4118 426400 4019999A 00000000", "1.5,100,0.100000024,0\n"},
           {"L,DL9", "4110000000000000 3380000000000000 C11000000000000 0B3",
            "1.000000000000000111022302462515654,-1\n"},
           {"FD,HL1,Y,AL3", "8000000000000000 FF FFFF 800000", "-9223372036854775808,-1,65535,8388608\n"},
           {"PL16,ZL3S2,P'9.99'", "9999999999999999999999999999999D F0F0C5 120C",
            "-9999999999999999999999999999999,0.05,1.20\n"},
           {"XL2,0F,B", "001E 80", "0x001E,0x80\n"}}) {
    EXPECT_EQ(rows(hex, layout), row);
    EXPECT_EQ(records(piped(hex, layout).out, layout), bytes_from_hex(hex)) << layout;
  }
}

TEST_F(Convert, FindsRecordsInEveryFormat) {
  const std::string both = "1,2\n3,4\n";
  EXPECT_EQ(rows("AABB 00010002 00030004", "2H", {"--skip", "2"}), both);
  EXPECT_EQ(rows("00090009 00010002 00030004 00", "2H", {"--skip-records", "1", "--records", "2"}), both);
  EXPECT_EQ(rows("00080000 00010002 00080000 00030004", "2H", {"--recfm", "V"}), both);
  EXPECT_EQ(rows("00140000 00080000 00010002 00080000 00030004", "2H", {"--recfm", "VB"}), both);
  const std::string spanned = "00120000 00080000 00010002 00060100 0003  000A0000 00060200 0004";
  EXPECT_EQ(rows(spanned, "2H", {"--recfm", "VBS"}), both);
  EXPECT_EQ(records(both, "2H", {"--recfm", "VBS,,18"}), bytes_from_hex(spanned));
  const std::string ragged = "00060000 0001 00080000 00030004";
  EXPECT_EQ(rows(ragged, "2H", {"--recfm", "V", "--ragged"}), "1,\n3,4\n");
  EXPECT_EQ(records("field1(1),field1(2)\n1,\n3,4\n", "2H", {"--recfm", "V", "--ragged"}),
            bytes_from_hex(ragged));

  scratch.write("like-a-tape", bytes_from_hex("41100000 80000000"));
  EXPECT_EQ(convert({"like-a-tape", "--layout", "X=E"}).out, "X\n1\n-0\n");

  // An AWS tape with no labels: a file of one block, and a file with a record that spans two.
  scratch.write("a.aws",
                bytes_from_hex("02000000A000 0007  000002004000"
                               "0A000000A000 000A0000 00060100 0001  0A000A00A000 000A0000 00060200 0002"
                               "00000A004000 000000004000"));
  EXPECT_EQ(convert({"a.aws:1", "--layout", "N=H"}).out, "N\n7\n");
  EXPECT_EQ(convert({"a.aws:2", "--layout", "A=H,B=H", "--recfm", "VBS"}).out, "A,B\n1,2\n");
}

TEST_F(Convert, TakesItsFieldsFromADummySection) {
  scratch.write("order.alc",
                "ORDER DSECT\nWHOLE DS 0CL8\nITEM DS CL2\n ORG ITEM\nFIRST DS C\n ORG\nCOUNT DS F\n"
                "PRICE DS PL2'9.99'\nSIZE EQU *-ORDER\n DS CL2\nOTHER DSECT\nX DS E\n END\n");
  const std::string hex = "C1C2 0000 00000003 125C 0000";
  EXPECT_EQ(piped(hex + hex, "order.alc:order").out, "ITEM,COUNT,PRICE\n\"AB\",3,1.25\n\"AB\",3,1.25\n");
  EXPECT_EQ(records("price;note;item;count\n1,25;x;AB;3\n", "order.alc:ORDER"), bytes_from_hex(hex));
  EXPECT_CONTAINS(rows(hex, "order.alc"), "ORDER, OTHER");
}

TEST_F(Convert, NamesWhatIsWrongAndKeepsAnOlderOutput) {
  EXPECT_CONTAINS(rows("41100000 4120", "E"), "record 2: the input ends after 2 of its 4 bytes");
  EXPECT_CONTAINS(rows("0001 001C 0002 0A1C", "H,PL2"),
                  "record 2, field 2 (PL2 at offset 2): X'0A1C' is not a packed");
  EXPECT_CONTAINS(rows("C1C2", "ZL2"), "not a zoned");
  EXPECT_CONTAINS(rows("00060000 0001", "F", {"--recfm", "V"}),
                  "record 1: it has 2 bytes, and the layout has 4");
  EXPECT_CONTAINS(rows("000A0000 00060100 0001", "F", {"--recfm", "VBS"}), "within a spanned record");
  EXPECT_CONTAINS(rows("41100000", "E", {"--recfm", "VB"}), "record 1: the input ends");
  EXPECT_CONTAINS(rows("00", "X", {"--skip", "2"}), "only 1 bytes");
  for (const auto* layout : {"K", "EL1", "FL.12", "FS4", "A=F,A=H", "_=F", "F,,F"})
    EXPECT_EQ(piped("", layout).status, 2) << layout;
  for (const auto* cell : {"1.5", "1000", "x"})
    EXPECT_CONTAINS(records(std::string{"A,B\n1,2\n3,"} + cell, "H,PL2"), "row 3, column 2 (B)");
  EXPECT_CONTAINS(records("N\n-17\n", "N=A"), "-17 is negative");
  EXPECT_CONTAINS(records("1,2,3\n", "2H"), "the row has 3 cells");
  EXPECT_CONTAINS(records("A\n1234\n", "A=X"), "longer than 1 bytes");

  for (const auto* out : {"old.csv", "old.npy"}) {
    scratch.write(out, "old");
    EXPECT_EQ(piped("41100000 4120", "E", {"--out", out}).status, 2);
    EXPECT_EQ(convert({out, "--layout", "C", "--out", out}).status, 2);
    const auto* redirected = R"("$0" convert - --layout C --out $1 < $1)";
    EXPECT_EQ(run({"sh", "-c", redirected, s360_program(), out}, "", scratch.folder()).status, 2);
    EXPECT_EQ(scratch.read(out), "old");
  }
  const auto json = nlohmann::json::parse(piped("7F 0001 C1", "C,H", {"--json"}).out);
  EXPECT_EQ(json["rows"].dump(), R"([["\"",1]])");
  EXPECT_TRUE(json.contains("error"));
}

TEST_F(Convert, AFieldBeginsWithItsType) {
  for (const char* layout : {"(2)F", "3'1'", "F,(L8"})
    EXPECT_CONTAINS(piped("00", layout).err, "it needs a type");
}

TEST_F(Convert, ADashIsStandardOutput) { EXPECT_EQ(piped("0007", "N=H", {"--out", "-"}).out, "N\n7\n"); }

TEST_F(Convert, ReportsOnceWhatIeeeCannotHold) {
  const Ran ran = piped("7FFFFFFF FFFFFFFF 00100000 1D123456 41100000", "E", {"--out", "a.npy", "--json"});
  EXPECT_EQ(ran.out, "{\"records\":5,\"rounded\":1,\"overflowed\":2,\"underflowed\":1,\"missing\":0}\n");
  EXPECT_EQ(std::ranges::count(ran.err, '\n'), 1);
  EXPECT_CONTAINS(piped("41FFFFFFFFFFFFFF", "D", {"--out", "a.npy"}).err, "1 value was rounded");
  EXPECT_CONTAINS(piped("2E00 0000", "DL2").err, "--sas");
  EXPECT_EQ(rows("2E00 0000 5A00 2020 2020", "DL2", {"--sas"}), ".\n0\n.Z\n");
  EXPECT_EQ(records("X\n.\n0\n.z\n", "X=DL2", {"--sas"}), bytes_from_hex("2E00 0000 5A00"));
}

TEST_F(Convert, AnyTextReadsBackFromOurCsv) {
  std::string text;
  for (std::string each :
       {"",    "  12", "=1+1", "'=1",  "'",    "\"", "\"\"", ",",      "|",     "a;b",
        "1,5", "\r\n", "\r",   "\n\n", "\x1A", "\t", "arg1", "field1", "sep=;", "\u00A0"}) {
    auto codes = utf8_to_ebcdic(each);
    codes.resize(6, 0x40);
    text.append(codes.begin(), codes.end());
  }
  std::mt19937 random{1972};
  for (int n = 0; n < 6 * 400; ++n) text += static_cast<char>(random());
  text.append(std::size_t{6} * 1000, '\0');
  scratch.write("return.alc", "R CSECT\n BR 14\n END\n");
  for (const std::string layout : {"CL6", "3CL2", "CL4,H"}) {
    scratch.write("a.csv", convert({"-", "--layout", layout}, text).out);
    EXPECT_EQ(convert({"a.csv", "--layout", layout, "--to-records"}).out, text) << layout;
  }
  const auto call = [&](const std::string& csv, const std::string& argument, const std::string& option) {
    return run_s360({"call", "return.alc", "--entry", "R", "--input", "-", option, "--", argument}, csv,
                    scratch.folder());
  };
  const Ran first = call(convert({"-", "--layout", "CL6"}, text).out, "CL6:@field1", "--threads=1");
  EXPECT_EQ(call(first.out, "CL6:@arg1", "--raw=raw").err, "");
  EXPECT_EQ(scratch.read("raw"), text);
}

}  // namespace
}  // namespace s360::test
