// What a sweep's arguments mean, and CSV as people save it.
#include <gtest/gtest.h>

#include <cmath>
#include <set>
#include <sstream>

#include "asm/text/text.hpp"
#include "host/sweep/plan.hpp"
#include "tests/support/support.hpp"

namespace s360::host {
namespace {

using Rows = std::vector<std::vector<double>>;

Rows values_of(const Sweep& sweep) {
  const Plan plan(sweep);
  Rows rows;
  for (auto call = plan.first(); call < plan.last(); ++call) {
    const Bytes record = plan.record(call);
    rows.emplace_back();
    for (const auto& variable : plan.variables())
      rows.back().push_back(variable.element.load(&record[variable.offset]));
  }
  return rows;
}

template <class Work> std::string error_of(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

TEST(Argument, TakesEveryFormOfTheNotation) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"D:1.5", "4118000000000000"},
      {"D'1.5'", "4118000000000000"},
      {"e:.25", "40400000"},
      {"F:-3", "FFFFFFFD"},
      {"H:7,8", "00070008"},
      {"P:123", "123C"},
      {"X:C1C2", "C1C2"},
      {"CL4:A'&", "C17D5040"},
      {"C:a:b", "817A82"},
      {"2H", "00000000"},
      {"2PL1=1f2D", "1F2D"},
      {"C:a=b", "817E82"},
      {"D:0x4110000000000001", "4110000000000001"},
      {"2E:0x41100001,2", "41100001412000004110000141200000"},
      {"D:0.1", "401999999999999A"}};
  for (const auto& [text, hex] : cases) EXPECT_EQ(to_hex(parse_argument(text).bytes), hex) << text;
  for (const std::string bad :
       {"1.5", "D:", "D:one", "D:0x41", "D:1E99", "F:3000000000", ":1", "", "9999999D"}) {
    EXPECT_CONTAINS(error_of([&] { parse_argument(bad); }), "argument \"" + bad + "\"");
  }
}

TEST(Sweep, MultipliesGridsWithTheLastFastest) {
  EXPECT_EQ(values_of({{"D:0..1/2", "F", "H:30..10/3"}}),
            (Rows{{0, 30}, {0, 20}, {0, 10}, {1, 30}, {1, 20}, {1, 10}}));
  EXPECT_EQ(values_of({{"PL2:-12..345/2", "ZL3:-12..345/2"}}),
            (Rows{{-12, -12}, {-12, 345}, {345, -12}, {345, 345}}));
  EXPECT_EQ(values_of({.arguments = {"D:0..1/3", "D:5..6"}, .count = 4}).size(), 12U);
}

TEST(Sweep, TriesTheEndsTheZerosAndThePowersOfSixteen) {
  const Rows rows = values_of({.arguments = {"D:-2..300", "E:0..20", "F:-5..5"}, .count = 2000});
  EXPECT_EQ(rows[0], (std::vector<double>{-2, 0, -5}));
  EXPECT_EQ(rows[1], (std::vector<double>{300, 20, 5}));
  std::array<std::set<double>, 3> seen;
  for (const auto& row : rows) {
    for (std::size_t n = 0; n < 3; ++n) seen[n].insert(row[n]);
    EXPECT_EQ(static_cast<float>(row[1]), row[1]);
  }
  for (const double edge :
       {0.0, 256.0, 16.0, 1.0, -1.0, 0.0625, std::nextafter(16.0, 0), std::nextafter(16.0, 17)})
    EXPECT_TRUE(seen[0].contains(edge)) << edge;
  for (const double edge : {16.0, 16 + 0x1p-16, 16 - 0x1p-20, 1 - 0x1p-24})
    EXPECT_TRUE(seen[1].contains(edge)) << edge;
  EXPECT_EQ(*seen[0].begin(), -2);
  EXPECT_EQ(*seen[0].rbegin(), 300);
  EXPECT_GT(seen[0].size(), 1800U);
  EXPECT_EQ(seen[2].size(), 11U);
}

TEST(Sweep, VariesTextDigitsAndBytesInARecord) {
  const Plan plan(
      {.arguments = {"{CL1~H-K- CL3~7..9 XL1~00-01,FF CL2~'A B'  CL3~ON|OFF C:A..Z}"}, .count = 200});
  const std::vector<std::set<std::string>> wanted{{"H", "I", "J", "K", "-"},
                                                  {"007", "008", "009"},
                                                  {"00", "01", "FF"},
                                                  {"AA", "A ", "AB", " A", "  ", " B", "BA", "B ", "BB"},
                                                  {"ON ", "OFF"},
                                                  {"A..Z"}};
  std::vector<std::set<std::string>> seen(plan.parameters().size());
  for (std::uint64_t call = 0; call < plan.total(); ++call) {
    const Bytes record = plan.record(call);
    for (std::size_t n = 0; n < seen.size(); ++n)
      seen[n].insert(format_value(plan.parameters()[n].value.type, plan.parameters()[n].in(record.data())));
  }
  EXPECT_EQ(seen, wanted);
  EXPECT_EQ(plan.slots().front().size, 14U);
}

TEST(Sweep, DependsOnItsSeedAndNotOnItsShards) {
  Sweep sweep{.arguments = {"3D:0..1"}, .count = 100};
  const Rows whole = values_of(sweep);
  EXPECT_NE(whole[99][0], whole[99][1]);
  Rows joined;
  for (sweep.shards = 7; sweep.shard <= 7; ++sweep.shard) {
    for (const auto& row : values_of(sweep)) joined.push_back(row);
  }
  EXPECT_EQ(joined, whole);
  EXPECT_NE(values_of({.arguments = {"3D:0..1"}, .count = 100, .seed = 2}), whole);
}

TEST(Sweep, RefusesWhatItCannotMean) {
  const std::vector<std::pair<Sweep, std::string>> cases{{{{"D:2..1"}}, "low end"},
                                                         {{{"D:..1"}}, "both ends"},
                                                         {{{"D:0..1/0"}}, "number of points"},
                                                         {{{"E:0..1E50"}}, "IEEE float"},
                                                         {{{"P:1..9"}}, "length"},
                                                         {{{"PL2:0..99999"}}, "too many digits"},
                                                         {{{"CL2~0..100"}}, "too many digits"},
                                                         {{{"CL2~Z-A"}}, "upward"},
                                                         {{{"CL2~ABC|D"}}, "does not fit"},
                                                         {{{"F~1-9"}}, "to choose from"},
                                                         {{{"{F D"}}, "a record"},
                                                         {{{"99999{F D}"}}, "at most"},
                                                         {{{"D:@M"}}, "--input"},
                                                         {{.arguments = {"D:1"}, .count = 5}, "--count"},
                                                         {{.arguments = {"D:0..1"}, .shard = 0}, "from 1"},
                                                         {{{"8D:0..1/1000"}}, "2^63"},
                                                         {{.registers = {"FR1=D:1"}}, "FR0"},
                                                         {{.registers = {"R1=D:1"}}, "holds 4 bytes"},
                                                         {{.returns = "P"}, "--returns"}};
  for (const auto& bad : cases) EXPECT_CONTAINS(error_of([&] { const Plan plan(bad.first); }), bad.second);
}

Rows read_csv(const std::string& text, const std::vector<CsvColumn>& columns = {{{"M"}}, {{"ecc"}}}) {
  std::istringstream stream(text);
  Rows rows;
  for (CsvReader csv(stream, "in.csv", columns); csv.next();) {
    rows.emplace_back();
    for (std::size_t n = 0; n < columns.size(); ++n) rows.back().push_back(std::stod(csv.number(n)));
  }
  return rows;
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(Csv, ReadsTheSameNumbersHoweverTheyWereSaved) {
  const std::string plain = "M,ecc\n1.5,0.0015\n-2,.25\n";
  const std::vector<std::string> files{
      plain,
      "M,ecc\r\n1.5,0.0015\r\n-2,.25\r\n\x1A",
      "M,ecc\r1.5,0.0015\r-2,.25",
      "\xEF\xBB\xBF" + plain,
      "\xFF\xFE" + utf16(plain, false),
      utf16(plain, true),
      "m;ECC\n1,5;0,0015\n-2;,25\n",
      "M\tecc\n1.5\t1.5D-3\n-2\t2.5e-1\n",
      "M|ecc\n+1.5|0.0015\n\u22122|.25\n",
      "  M   ecc\n 1.5  0.0015\n-2.0  .25\n",
      "\"M\",\"ecc\"\n\"1,5\",\"0,0015\"\n-2,\"0,25\"\n",
      "sep=;\nM;ecc\n1.5;0.0015\n-2;.25\n",
      "Orbits: M and ecc, \xE9t\xE9 1972\n\n,,\n" + plain + ",,\n",
      "note, ecc , M\n\"two\nlines, \"\"quoted\"\"\",0.0015,1.5\n,,\n\n5\" tall,.25,-2,,\n"};
  for (const auto& file : files) EXPECT_EQ(read_csv(file), (Rows{{1.5, 0.0015}, {-2, 0.25}})) << file;
}

TEST(Csv, FindsColumnsByNumberAndPrefersAnExactHeading) {
  const std::vector<CsvColumn> second_then_first{{{}, 2}, {{}, 1}};
  for (const std::string file :
       {"1,2\n3,4\n", "A title\nx,y\n1,2\n3,4\n", "1 2\n3 4\n", "Run,1972\nx,y\n1,2\n3,4\n",
        "1972 orbits\n1,2\n3,4\n", "x;y\n1,0;2,0\n3;4\n"}) {
    EXPECT_EQ(read_csv(file, second_then_first), (Rows{{2, 1}, {4, 3}})) << file;
  }
  EXPECT_CONTAINS(error_of([] { read_csv("1.O,3\n1,2\n", {{{}, 1}}); }), "row 1, column 1");
  EXPECT_CONTAINS(error_of([] { read_csv("Results 2024\n1 2\n3 4\n", {{{}, 2}}); }), "could be a title");
  EXPECT_EQ(read_csv("E,e\n1,2\n", {{{"e"}}}), (Rows{{2}}));
  EXPECT_EQ(read_csv("x\n1,5\n", {{{"x"}}}), (Rows{{1.5}}));
  EXPECT_EQ(read_csv("M;ecc\n1.234,5;1,234\n"), (Rows{{1234.5, 1.234}}));
}

TEST(Csv, ReadsAcrossItsBlocks) {
  std::string file = "M,ecc\r\n";
  for (int n = 0; n < 20000; ++n) file += std::to_string(n) + ",1\r\n";
  const Rows rows = read_csv(utf16(file, false));
  ASSERT_EQ(rows.size(), 20000U);
  for (std::size_t n = 0; n < rows.size(); ++n) ASSERT_EQ(rows[n][0], n);
}

TEST(Csv, NamesABadCellByRowAndColumn) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"M,ecc\n1,2\n\n3,x4\n", "in.csv, row 4, column 2 (ecc): \"x4\" is not a number"},
      {"M,ecc\n,2\n", "row 2, column 1 (M): the cell is empty"},
      {"M,ecc\n\"1,234\",0.5\n", "thousands"},
      {"M,ecc\n1,5,0,25\n", "decimal commas"},
      {"M,ecc\nNaN,1\n", "not a number"},
      {"a,b\n1,2\n", "no header with M and ecc"},
      {"M,M,ecc\n1,2,3\n", "two columns"},
      {"M,ecc\n\"1,2\n", "never closed"},
      {"\n\n", "no rows"}};
  for (const auto& bad : cases) EXPECT_CONTAINS(error_of([&] { read_csv(bad.first); }), bad.second);
}

TEST(Csv, FeedsASweepAndCutsNothingShort) {
  const test::Scratch scratch;
  const std::string file = scratch.write("in.csv", "n,x,name\n1,0.5,ABCDE\n2.5,1.5,B\n");
  EXPECT_EQ(values_of({.arguments = {"D:@x", "F:1..2/2"}, .input = file}),
            (Rows{{0.5, 1}, {0.5, 2}, {1.5, 1}, {1.5, 2}}));
  EXPECT_CONTAINS(error_of([&] { values_of({.arguments = {"F:@n"}, .input = file}); }), "row 3, column 1");
  EXPECT_CONTAINS(error_of([&] { values_of({.arguments = {"CL4:@name"}, .input = file}); }),
                  "row 2, column 3");
  const std::string wide = scratch.write("wide.csv", "n\n12345\n");
  EXPECT_CONTAINS(error_of([&] { values_of({.arguments = {"PL2:@n"}, .input = wide}); }), "fits 2 bytes");
  std::string row;
  append_csv_text(row, "=1+\"1\"");
  EXPECT_EQ(row, "\"'=1+\"\"1\"\"\"");
}

}  // namespace
}  // namespace s360::host
