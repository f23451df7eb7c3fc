// `s360 grade` on a class with every kind of student.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/support.hpp"

namespace s360::test {
namespace {

// It reads a number into R2, does `body`, and prints R2.
std::string student(std::string_view body) {
  return fmt::format(
      "T CSECT\n LR 12,15\n USING T,12\n XREAD CARD,80\n XDECI 2,CARD\n{}\n XDECO 2,OUT+1\n XPRNT OUT,13\n "
      "BR 14\n"
      "CARD DS CL80\nOUT DC CL13' '\n END\n",
      body);
}

class Grade : public testing::Test {
 protected:
  Grade() {
    fs::create_directories(scratch_.folder() / "cases");
    fs::create_directories(scratch_.folder() / "class/pair");
    scratch_.write("cases/one.in", "2\n");
    scratch_.write("cases/one.out", "4\n");
    scratch_.write("cases/two.in", "3\r\n");
    scratch_.write("cases/two.out",
                   "\xEF\xBB\xBF"
                   "6 \r\n\r\n");
    scratch_.write("right.alc", student(" AR 2,2"));
  }

  [[nodiscard]] Ran grade(std::vector<std::string> words) const {
    words.insert(words.begin(), {"grade", "cases"});
    return run_s360(words, "", scratch_.folder());
  }

  Scratch scratch_;
};

TEST_F(Grade, GivesEachSubmissionItsOwnFirstFault) {
  const std::vector<std::tuple<const char*, std::string, int, const char*>> students{
      {"a-loops.alc", student(" B *"), 0,
       "still running at a-loops.alc:6 after the limit of 200000 instructions"},
      {"b-floods.alc", student("L XPRNT =130C'X',130\n B L"), 0, "printed more than the limit"},
      {"c-typo.alc", student(" ADD 2,2"), 0, "does not assemble at c-typo.alc:6"},
      {"d-abends.alc", student(" AP OUT,OUT"), 0, "abnormal end S0C7 at d-abends.alc:6"},
      {"e-silent.alc", student(" BR 14"), 0, "line 1 is missing, and should be \"4\""},
      {"f-wrong.alc", student(" LA 2,2(,2)"), 1, "line 1 is \"5\", and should be \"6\""},
      {"g-empty.alc", "", 0, ""},
      {"h-binary.alc", std::string("\0\1\2\3\xFF", 5), 0, ""},
      {"i-own-cards.alc", student(" AR 2,2") + "50\n", 2, ""},
      {"j-job.jcl",
       "//J JOB\n//S EXEC ASMFCLG\n//ASM.SYSIN DD *\n" + student(" AR 2,2") + "/*\n//GO.SYSIN DD *\n50\n/*\n",
       2, ""},
  };
  for (const auto& [name, source, passed, reason] : students)
    scratch_.write(std::string{"class/"} + name, source);
  scratch_.write("class/pair/main.alc", student(" TWICE 2"));
  scratch_.write("class/pair/twice.mac", " MACRO\n TWICE &R\n AR &R,&R\n MEND\n");

  const Ran ran = grade({"class", "--json", "--max-steps", "200000"});
  EXPECT_EQ(ran.status, 1) << ran.err;
  const auto marks = nlohmann::json::parse(ran.out)["submissions"];
  ASSERT_EQ(marks.size(), students.size() + 1);
  for (std::size_t n = 0; n < students.size(); ++n) {
    const auto& [name, source, passed, reason] = students[n];
    EXPECT_EQ(marks[n]["passed"], passed) << name;
    if (passed < 2) {
      EXPECT_CONTAINS(marks[n]["cases"][static_cast<std::size_t>(passed)]["reason"].get<std::string>(),
                      reason);
    }
  }
  EXPECT_EQ(marks.back()["passed"], 2);
}

TEST_F(Grade, StopsASubmissionWhoseInstructionsAreSlow) {
  scratch_.write("slow.alc", student("L L 4,=A(65536)\n LR 5,4\n SR 7,7\n MVCL 4,6\n B L"));
  const Ran ran = grade({"slow.alc", "right.alc", "--timeout", "0.2", "--max-steps", "100000000000"});
  EXPECT_CONTAINS(ran.out, "after the limit of 0.2 seconds");
}

TEST_F(Grade, PrintsATableOrCsvInWhichTextStaysText) {
  EXPECT_EQ(grade({"right.alc"}).status, 0);
  EXPECT_CONTAINS(grade({"right.alc", "missing.alc"}).out, "right.alc    2 of 2\nmissing.alc  0 of 2");
  EXPECT_CONTAINS(grade({"right.alc", "--exact"}).out, "line 1 is \"           4\"");
  scratch_.write("=1+1.alc", student(" LA 2,4"));
  const std::string csv = grade({"right.alc", "=1+1.alc", "--csv"}).out;
  EXPECT_TRUE(csv.starts_with("submission,passed,cases,one,two,first fault\nright.alc,2,2,1,1,")) << csv;
  EXPECT_CONTAINS(csv, "'=1+1.alc");
}

TEST_F(Grade, TakesAssistsHabitsWhenAsked) {
  scratch_.write("askew.alc", student(" L 3,CARD+1\n L 3,CARD+2\n AR 2,2"));
  scratch_.write("job.jcl", "//J JOB\n//S EXEC PGM=ASSIST\n//SYSIN DD *\n" + student(" AR 2,2") + "/*\n");
  EXPECT_EQ(grade({"askew.alc"}).status, 0);
  EXPECT_CONTAINS(grade({"askew.alc", "--system", "assist"}).out, "abnormal end S0C6");
  EXPECT_EQ(grade({"right.alc", "job.jcl", "--system", "assist"}).status, 0);
}

TEST_F(Grade, AnEmptyInputTakesThePlaceOfAProgramsOwnCards) {
  scratch_.write("own.alc", student(" BNO *+6\n SR 2,2\n AR 2,2") + "50\n");
  scratch_.write("cases/empty.in", "");
  scratch_.write("cases/empty.out", "0\n");
  scratch_.write("cases/own.out", "100\n");
  EXPECT_CONTAINS(grade({"own.alc"}).out, "4 of 4");
}

TEST_F(Grade, LeavesOutAnEditorsCopies) {
  for (const std::string name : {"a.alc", "a.alc.bak", "a.alc~"})
    scratch_.write("class/pair/" + name, student(" AR 2,2"));
  EXPECT_EQ(grade({"class"}).status, 0);
}

TEST_F(Grade, RefusesAnExerciseThatIsIncomplete) {
  scratch_.write("cases/three.in", "1\n");
  const Ran ran = grade({"right.alc"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_CONTAINS(ran.err, "has three.in, but no three.out");
  EXPECT_CONTAINS(run_s360({"grade", scratch_.path("class"), "right.alc"}).err, "has no cases");
}

}  // namespace
}  // namespace s360::test
