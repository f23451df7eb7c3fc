// hex, explain, --trace and --profile, as a user runs them; and every output that the lessons quote.
#include <gtest/gtest.h>

#include <cctype>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "asm/text/files.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

Json json_of(Words words) {
  words.emplace_back("--json");
  const Ran ran = run_s360(words);
  EXPECT_EQ(ran.status, 0) << ran.err;
  return Json::parse(ran.out);
}

TEST(Hex, GivesBitsAndTheExactValue) {
  for (const auto& [value, narrow, wide, exact] : std::initializer_list<std::array<const char*, 4>>{
           {"0.1", "4019999A", "401999999999999A",
            "0.1000000000000000055511151231257827021181583404541015625"},
           {"-.5", "C0800000", "C080000000000000", "-0.5"},
           {"1234564.5", "4612D685", "4612D68480000000", "1234564.5"},
           {"X'4019999A'", "4019999A", "4019999A00000000", "0.10000002384185791015625"},
           {"0x4e0000000000002a", "4E000000", "4E0000000000002A", "42"},
           {"0x46000000", "46000000", "4600000000000000", "0"},
       }) {
    const Json anatomy = json_of({"hex", value});
    EXPECT_EQ(anatomy["short"], narrow);
    EXPECT_EQ(anatomy["long"], wide);
    EXPECT_EQ(anatomy["exact"], exact);
  }
  const Json tenth = json_of({"hex", "0.1"})["formats"][0];
  EXPECT_EQ(tenth["wasted_bits"], 3);
  EXPECT_EQ(tenth["error"]["ulps"], 0.4);
}

// From the Principles of Operation.
TEST(Explain, GivesTheManualsResults) {
  for (const auto& [words, result] : std::initializer_list<std::pair<Words, const char*>>{
           {{"explain", "AE", "0xC3082100", "0x41123456"}, "C280ECBB"},
           {{"explain", "au", "0xC3082100", "0x41123456"}, "C3080ECB"},
           {{"explain", "DE", "0xC3082100", "0x43001234"}, "C272522F"},
           {{"explain", "HDR", "0x483000000000000F"}, "4818000000000007"},
           {{"explain", "MD", "0xB360606060606060", "0xDA20000020000020"}, "4CC0C0C181818241"},
       }) {
    EXPECT_EQ(json_of(words)["result"], result);
  }
}

TEST(Explain, EndsWithTheConditionTheExceptionTheErrorAndIeee) {
  const Ran third = run_s360({"explain", "DE", "-2", "3"});
  for (const char* line :
       {"result          C0AAAAAA", "exact answer    -0.66666", "(+0.6667 in the last place)", "BF2AAAAB"}) {
    EXPECT_CONTAINS(third.out, line);
  }
  EXPECT_EQ(json_of({"explain", "CE", "1", "2"})["cc"], 1);
  EXPECT_EQ(json_of({"explain", "DD", "1", "0"})["exception"], "floating-point divide");
  EXPECT_EQ(json_of({"explain", "ME", "1e70", "1e70"})["exception"], "exponent overflow");
  EXPECT_EQ(json_of({"explain", "SE", "1", "1"})["result"], "00000000");
  EXPECT_EQ(json_of({"explain", "SE", "1", "1", "--mask", "significance"})["result"], "41000000");
}

TEST(Explain, TakesAnyInstructionAndArgumentsAsInCall) {
  EXPECT_CONTAINS(run_s360({"explain", "AP", "PL2:19", "P:23"}).out, "19 + 23 = 42");
  EXPECT_EQ(json_of({"explain", "AP", "PL2:19", "P:23"})["changes"][0]["hex"], "042C");
  EXPECT_EQ(json_of({"explain", "A", "5", "=F'7'"})["changes"][0]["hex"], "0000000C");
  EXPECT_EQ(json_of({"explain", "MP", "12", "34"})["changes"][0]["hex"], "0000408C");
  EXPECT_EQ(json_of({"explain", "DP", "100", "7"})["changes"][0]["hex"], "014C2C");
  EXPECT_CONTAINS(run_s360({"explain", "MP", "P:12", "34"}).out, "S0C6");
  EXPECT_EQ(json_of({"explain", "AD", "D:1.5", "D:-.5"})["result"], "4110000000000000");
  EXPECT_EQ(json_of({"explain", "AR", "2147483647", "1", "--mask", "fixed"})["exception"],
            "S0C8, fixed-point overflow exception");
}

TEST(Hex, HintsThatAWordMayBeBits) {
  EXPECT_CONTAINS(run_s360({"hex", "42808000"}).out, "write 0x42808000, which is 128.5");
  EXPECT_CONTAINS(run_s360({"calc", "42808000/2"}).out, "write 0x42808000");
  EXPECT_TRUE(json_of({"hex", "128.5"})["hint"].is_null());
}

TEST(Calc, GivesEveryFormat) {
  const Json result = json_of({"calc", "-(0.1+0.2)"})["result"];
  EXPECT_EQ(result["short"]["bits"], "C04CCCCD");
  EXPECT_EQ(result["long"]["bits"], "C04CCCCCCCCCCCCD");
  EXPECT_EQ(result["binary64"]["shortest"], "-0.30000000000000004");
  EXPECT_EQ(result["exact"], "-0.3");
  EXPECT_EQ(json_of({"calc", "1e50*2.5"})["result"]["exact"], "2.5e+50");
  EXPECT_EQ(json_of({"calc", "1e50+1"})["result"]["exact"], "1...e+50");
}

TEST(Explain, RefusesBadInputByName) {
  for (const auto& [words, message] : std::initializer_list<std::pair<Words, const char*>>{
           {{"explain", "ADD", "1", "2"}, "not an instruction"},
           {{"explain", "AR", "1"}, "AR takes REGISTER SECOND"},
           {{"explain", "AR", "2,3"}, "what each operand holds"},
           {{"explain", "AR 2,3"}, "is a statement"},
           {{"explain", "USING"}, "of the assembler's"},
           {{"explain", "BR", "14"}, "the condition code that the branch meets"},
           {{"explain", "A", "1", "H:2"}, "has 2 bytes, and A takes 4"},
           {{"hex", "4019999A"}, "write 0x4019999A, which is 0.1"},
           {{"explain", "AE", "1"}, "two operands"},
           {{"explain", "HER", "1", "2"}, "one operand"},
           {{"explain", "AE", "1", "0x4110000000000000"}, "takes short operands"},
           {{"hex", "1e80"}, "outside the range"},
           {{"hex", "0x411"}, "has 3 hex digits"},
       }) {
    const Ran ran = run_s360(words);
    EXPECT_EQ(ran.status, 2);
    EXPECT_CONTAINS(ran.err, message);
  }
}

constexpr std::string_view counting = R"(COUNT    CSECT
         USING COUNT,15
         LA    0,3
LOOP     AP    TALLY,=P'5'        a remark
         BCT   0,LOOP
         LA    1,1
         EX    1,MOVE
         WTO   'DONE'
         BR    14
MOVE     MVC   TEXT(0),=C'HI'
TALLY    DC    PL2'0'
TEXT     DC    CL4' '
         END
)";

TEST(Trace, ShowsWhatEachStatementChangedAndLeavesTheOutputAlone) {
  const Scratch scratch;
  const std::string file = scratch.write("count.alc", counting);
  for (const Words& words :
       {Words{"run", file, "--trace"}, Words{"call", file, "--entry", "COUNT", "--trace"}}) {
    const Ran ran = run_s360(words);
    EXPECT_TRUE(ran.out.starts_with("DONE\n")) << ran.out;
    for (const char* part :
         {"count.alc:4", "TALLY=015C (15)  CC=2", "R0=00000002 (2)", "TEXT=C8C9 ('HI')", "SVC   35"}) {
      EXPECT_CONTAINS(ran.err, part);
    }
  }
}

TEST(Profile, PutsCountsBesideSourceAndBesideAnObjectDeck) {
  const Scratch scratch;
  const std::string file = scratch.write("count.alc", counting);
  const Ran profiled = run_s360({"run", file, "--profile"});
  EXPECT_CONTAINS(profiled.err, " 3  23.1%      4  LOOP     AP    TALLY,=P'5'        a remark\n");
  EXPECT_CONTAINS(profiled.err, " 13 100.0%         instructions in all\n");
  ASSERT_EQ(run_s360({"asm", file, "--obj", scratch.path("count.obj")}).status, 0);
  EXPECT_CONTAINS(run_s360({"run", scratch.path("count.obj"), "--profile"}).err,
                  " 3  23.1% 001004           AP ");
}

// The pieces of text between each pair of marks.
Words between(const std::string& text, const std::string& open, const std::string& close) {
  Words pieces;
  for (auto at = text.find(open); at != std::string::npos; at = text.find(open, at + close.size())) {
    const auto start = at + open.size();
    at = text.find(close, start);
    pieces.push_back(text.substr(start, at - start));
    if (at == std::string::npos) break;
  }
  return pieces;
}

// Runs the transcript's command, and returns all that it printed. A line of "..." stands for any lines.
std::string check_transcript(const std::string& transcript, const fs::path& folder) {
  const auto command_end = transcript.find('\n');
  std::istringstream command{transcript.substr(0, command_end).substr(std::string_view{"$ s360 "}.size())};
  Words words;
  for (std::string word; command >> std::quoted(word, '\'');) words.push_back(word);
  const Ran ran = run_s360(words, "", folder);
  EXPECT_EQ(ran.status, 0) << transcript;

  // The marks hold the first and last pieces to the ends of the output.
  const std::string quoted = "START" + transcript.substr(command_end) + "END";
  const std::string printed = "START\n" + ran.out + ran.err + "END";
  std::size_t position = 0;
  for (std::size_t start = 0; start < quoted.size() && position != std::string::npos;) {
    const auto end = std::min(quoted.find("\n...\n", start), quoted.size());
    const std::string piece = quoted.substr(start, end + 1 - start);
    position = printed.find(piece, position);
    EXPECT_NE(position, std::string::npos) << piece << "is not in its place in\n" << printed;
    start = end + std::string_view{"\n..."}.size();
  }
  return ran.out + ran.err;
}

TEST(Lessons, QuoteOnlyWhatTheirProgramsSayAndPrint) {
  const fs::path folder = source_folder() / "docs/lessons";
  int lessons = 0;
  for (const auto& entry : fs::directory_iterator{folder}) {
    if (entry.path().extension() != ".md" || entry.path().filename() == "README.md") continue;
    SCOPED_TRACE(entry.path().string());
    ++lessons;
    const std::string lesson = read_file(entry.path());
    std::string known = read_file(folder / (entry.path().stem().string().substr(2) + ".alc"));
    EXPECT_LT(lesson.find("## Predict"), lesson.find("```console"));
    for (const auto& excerpt : between(lesson, "```alc\n", "```")) EXPECT_CONTAINS(known, excerpt);
    const Words transcripts = between(lesson, "```console\n", "```");
    EXPECT_FALSE(transcripts.empty());
    for (const auto& transcript : transcripts) known += check_transcript(transcript, folder);
    // What the page marks as right is in the answer.
    const Words answers = between(lesson, " => ", " -->");
    EXPECT_FALSE(answers.empty());
    for (const auto& answer : answers) {
      const std::string first = answer.substr(0, answer.find(" |"));
      EXPECT_TRUE(std::isdigit(first.back()) == 0 || contains(known, first)) << first;
    }
    for (const auto& code : between(lesson, "`", "`")) {
      const bool bits = code.size() >= 8 && code.find_first_not_of("0123456789ABCDEF") == std::string::npos;
      EXPECT_TRUE(!bits || contains(known, code)) << code;
    }
  }
  EXPECT_EQ(lessons, 9);
}

}  // namespace
}  // namespace s360::test
