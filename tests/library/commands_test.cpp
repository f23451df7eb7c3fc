// s360 kepler solve, and s360 kepler report.
#include <gtest/gtest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "asm/text/files.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using nlohmann::json;

// For M = 1 and e = .5; the first 16 figures of the true E.
constexpr double eccentric_anomaly = 1.498701133517848;

TEST(KeplerSolve, PrintsDecimalAndHexAndSaysWhatRan) {
  const auto ran = run_s360({"kepler", "solve", "1", ".5"});
  EXPECT_EQ(ran.status, 0);
  for (const char* part :
       {"built-in", "4117FAAE0A2EFF2", "1.498701133517848", "sin E", "double port agrees"}) {
    EXPECT_CONTAINS(ran.out, part);
  }
}

TEST(KeplerSolve, TakesNegativeNumbersAndBits) {
  for (const char* mean : {"-1", "-.1E1", "-1D0", "0xC110000000000000"}) {
    const auto answer = json::parse(run_s360({"kepler", "solve", mean, ".5", "--json"}).out);
    EXPECT_NEAR(answer.at("E").at("value"), (2 * std::acos(-1.0)) - eccentric_anomaly, 2e-15) << mean;
    EXPECT_EQ(answer.at("modules"), "built-in");
    EXPECT_EQ(answer.at("port_agrees"), true);
  }
}

TEST(KeplerSolve, AllowsForWhatADoubleLosesOfM) {
  const auto answer = json::parse(run_s360({"kepler", "solve", "3000000000.1", ".9", "--json"}).out);
  EXPECT_EQ(answer.at("port_agrees"), true);
}

TEST(KeplerSolve, ExplainsWhatItCannotDo) {
  struct Case {
    std::vector<std::string> words;
    int status;
    std::string sentence;
  };
  const std::vector<Case> cases{
      {{"1", "1.5"}, 1, "The eccentricity 1.5 is out of range"},
      {{"1", "-.1"}, 1, "The eccentricity -0.1 is out of range"},
      {{"1E18", ".5"}, 1, "too large to reduce"},
      {{"one", ".5"}, 2, "\"one\" is not a number"},
      {{"1E99", ".5"}, 2, "outside the range"},
      {{"1"}, 2, "give M and e"},
      {{"1", ".5", "--input", "a.csv"}, 2, "give M and e"},
      {{"1", ".5", "--listing", "absent"}, 2, "absent/kepler.alc"},
  };
  for (auto [words, status, sentence] : cases) {
    words.insert(words.begin(), {"kepler", "solve"});
    const auto ran = run_s360(words);
    EXPECT_EQ(ran.status, status) << sentence;
    EXPECT_CONTAINS(ran.out + ran.err, sentence);
    EXPECT_FALSE(contains(ran.out, "sin E"));
  }
}

TEST(KeplerSolve, SolvesEveryRowOfAFile) {
  const Scratch scratch;
  const auto path =
      scratch.write("orbits.csv", "name;ECC;m\r\n=1+1;0,5;1\r\nwide;2;1\r\n\r\nlast;0;0,25\r\n");
  const auto ran = run_s360({"kepler", "solve", "--input", path});
  EXPECT_EQ(ran.status, 1);
  EXPECT_CONTAINS(ran.out, "\n2,1,0.5,1.498701133517848");
  EXPECT_CONTAINS(ran.out, "\n3,1,2,,,,,,,1,yes,built-in,");
  EXPECT_CONTAINS(ran.out, "\n5,0.25,0,0.25,");
  EXPECT_FALSE(contains(ran.out, "=1+1"));

  const auto rows = json::parse(run_s360({"kepler", "solve", "--input", path, "--json"}).out).at("rows");
  ASSERT_EQ(rows.size(), 3);
  EXPECT_NEAR(rows[0].at("E").at("value"), eccentric_anomaly, 1e-15);
  EXPECT_EQ(rows[1].at("ierr"), 1);
}

TEST(KeplerSolve, NamesABadCellBeforeAnyOutput) {
  const Scratch scratch;
  const auto ran = run_s360({"kepler", "solve", "--input", scratch.write("bad.csv", "M,e\n1,.5\n2,1E99\n")});
  EXPECT_EQ(ran.status, 2);
  EXPECT_EQ(ran.out, "");
  EXPECT_CONTAINS(ran.err, "row 3");
}

TEST(KeplerSolve, RefusesADeckThatTheLibraryWouldStandInFor) {
  const Scratch scratch;
  scratch.write("kepler.alc", "KEPLER CSECT\n BR 14\n END\n");
  scratch.write("dpsc.alc", "OTHER CSECT\n BR 14\n END\n");
  const auto ran = run_s360({"kepler", "solve", "1", ".5", "--listing", scratch.folder()});
  EXPECT_EQ(ran.status, 2);
  EXPECT_CONTAINS(ran.err, "does not define SINCOS");
}

TEST(KeplerSolve, RunsTheDecks) {
  SKIP_WITHOUT_DECKS();
  const auto ran =
      run({"env", "S360_LISTING=" + listing_folder().string(), s360_program(), "kepler", "solve", "1", ".5"});
  for (const char* part : {"1972 decks", "4117FAAE0A2EFF20", "40FF55C145DFE424", "bit-exact port agrees"}) {
    EXPECT_CONTAINS(ran.out, part);
  }
  const auto endless = run_s360({"kepler", "solve", "1E18", ".5", "--listing", listing_folder()});
  EXPECT_EQ(endless.status, 3);
  EXPECT_CONTAINS(endless.err, "did not return");
}

TEST(KeplerReport, PassesOnTheBuiltInModules) {
  const auto ran = run_s360({"kepler", "report", "--repeats", "1"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  for (const char* part : {"Ran the built-in modules", "440 + 2360", "4.441e-16", "1.72e-15", "4.24"}) {
    EXPECT_CONTAINS(ran.out, part);
  }
}

TEST(KeplerReport, GivesTheReferenceFiguresOfTheDecks) {
  SKIP_WITHOUT_DECKS();
  const auto ran = run_s360({"kepler", "report", "--repeats", "1", "--json", "--listing", listing_folder()});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  const auto decks = json::parse(ran.out).at("results").at("listing");
  EXPECT_EQ(decks.at("bytes"), (json{{"KEPLER", 440}, {"DPSC", 1640}}));
  EXPECT_NEAR(decks.at("instructions"), 213, 3);
  EXPECT_NEAR(decks.at("true_error").at("E"), 1.72e-15, 0.01e-15);
  EXPECT_NEAR(decks.at("true_error").at("sin"), 1.86e-15, 0.01e-15);
  EXPECT_NEAR(decks.at("true_error").at("cos"), 1.03e-15, 0.01e-15);
  EXPECT_GT(decks.at("microseconds"), 0);
}

TEST(KeplerReport, SaysWhyTheFortranCannotRun) {
  const Scratch scratch;
  const auto ran = run_s360({"kepler", "report", "--lib", scratch.folder()});
  EXPECT_EQ(ran.status, 2);
  EXPECT_CONTAINS(ran.err, "no library has IBM's compiler, IEYFORT");
}

// The built-in modules, offered as the decks, are neither their size nor their bits.
TEST(KeplerReport, FailsOnOtherDecks) {
  const Scratch scratch;
  for (const char* name : {"kepler.alc", "dpsc.alc", "intimo.alc"}) {
    scratch.write(name, read_file(source_folder() / "asm/library" / name));
  }
  const auto ran = run_s360({"kepler", "report", "--repeats", "1", "--listing", scratch.folder()});
  EXPECT_EQ(ran.status, 1);
  EXPECT_CONTAINS(ran.out, "FAIL  The decks equal the bit-exact port");
}

}  // namespace
}  // namespace s360::test
