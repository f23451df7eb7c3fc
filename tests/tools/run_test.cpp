// s360 run, as a user types it.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/support.hpp"

namespace s360::test {
namespace {

class Run : public testing::Test {
 protected:
  Ran run(const std::string& statements, std::vector<std::string> options = {}, std::string_view input = "") {
    scratch.write("p.alc", "MAIN CSECT\n LR 12,15\n LR 11,14\n USING MAIN,12\n" + statements + "\n END\n");
    options.insert(options.begin(), {"run", "p.alc"});
    return run_s360(options, input, scratch.folder());
  }

  [[nodiscard]] long files() const { return std::distance(fs::directory_iterator{scratch.folder()}, {}); }

  Scratch scratch;
};

std::string copy_then(const std::string& end) {
  return " OPEN (IN,,OUT,OUTPUT)\nNEXT GET IN,R\n PUT OUT,R\n B NEXT\nEOF CLOSE (IN,,OUT)\n " + end +
         "\nR DS CL80\nIN DCB DDNAME=IN,MACRF=GM,EODAD=EOF\nOUT DCB DDNAME=OUT,MACRF=PM";
}

TEST_F(Run, TheStatusFollowsTheEnd) {
  EXPECT_EQ(run(" SR 15,15\n BR 14").status, 0);
  EXPECT_EQ(run(" BR 14").status, 0);
  EXPECT_EQ(run("BASED BALR 15,0\n BR 14", {"--entry", "BASED"}).status, 0);
  EXPECT_EQ(run("BASED LA 15,2(15)\n BR 14", {"--entry", "BASED"}).status, 1);
  const Ran four = run(" LA 15,4\n BR 14");
  EXPECT_EQ(four.status, 1);
  EXPECT_CONTAINS(four.err, "returned 4");
  EXPECT_EQ(run(" NOSUCH").status, 2);
  EXPECT_EQ(run(" B *", {"--max-steps", "100"}).status, 3);

  const Ran abend = run(" WTO 'BEFORE'\n ABEND 12");
  EXPECT_EQ(abend.status, 3);
  EXPECT_EQ(abend.out, "BEFORE\n");
  EXPECT_CONTAINS(abend.err, "p.alc:6: abnormal end U0012");
}

TEST_F(Run, TakesAParameterAnEntryAndCards) {
  EXPECT_EQ(run(" L 2,0(1)\n WTO TEXT=(2)\n BR 11", {"--parm", "Été, 1972"}).out, "Été, 1972\n");
  EXPECT_EQ(run(" DC H'0'\n DROP 12\n USING OTHER,15\nOTHER WTO 'HERE'\n BR 14", {"--entry", "other"}).out,
            "HERE\n");
  EXPECT_EQ(run("NEXT XREAD L,9\n BNZR 14\n XPRNT L,9\n B NEXT\nL DS CL9", {},
                "\xEF\xBB\xBF"
                "0A\r\n+B\n C")
                .out,
            "\nA\rB\nC\n");
}

TEST_F(Run, OnlyAnXprntProgramMayMultiplyFieldsOfEqualLength) {
  const auto square = [](const std::string& value, const std::string& print) {
    return " MP N,N\n UNPK T+1(3),N\n " + print + "\n BR 11\nT DC CL4' '\nN DC PL2'" + value + "'";
  };
  const Ran lenient = run(square("-31", "XPRNT T,4"));
  EXPECT_EQ(lenient.out, "96A\n");
  EXPECT_CONTAINS(lenient.err, "a real machine ends with S0C6");
  for (const Ran& ran :
       {run(square("31", "XPRNT T,4"), {"--strict"}), run(square("31", "XPRNT T,4"), {"--arch", "360"}),
        run(square("32", "XPRNT T,4")), run(square("31", "WTO 'DONE'"))}) {
    EXPECT_CONTAINS(ran.err, "abnormal end S0C6");
  }
}

TEST_F(Run, JsonHoldsTheOutputAndTheEnd) {
  const auto returned = nlohmann::json::parse(run(" WTO 'A\"'\n LA 15,8\n BR 11", {"--json"}).out);
  EXPECT_EQ(returned["output"], "A\"\n");
  EXPECT_EQ(returned["return_code"], 8);
  const auto failed = nlohmann::json::parse(run(" DC H'0'", {"--json"}).out);
  EXPECT_TRUE(failed["return_code"].is_null());
  EXPECT_EQ(failed["abend"]["code"], "S0C1");
}

TEST_F(Run, ReadsAndWritesTheFilesThatAreNamed) {
  scratch.write("in.txt", "ONE\nTWO\n");
  EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "in=in.txt", "--dd", "OUT=a=b.txt"}).status, 0);
  EXPECT_EQ(scratch.read("a=b.txt"), "ONE\nTWO\n");
  EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "IN=-", "--dd", "OUT=-"}, "PIPED\n").out, "PIPED\n");
  run(copy_then("BR 11"), {"--dd", "IN=-", "--dd", "OUT=deck", "--binary", "OUT"}, "A\n");
  EXPECT_EQ(scratch.read("deck"), "\xC1" + std::string(79, '\x40'));
}

TEST_F(Run, OneFileCanBeBothTheInputAndTheOutput) {
  scratch.write("both.txt", "ONE  \nTWO");
  EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "IN=both.txt", "--dd", "OUT=./both.txt"}).status, 0);
  EXPECT_EQ(scratch.read("both.txt"), "ONE\nTWO\n");
  const Ran twice = run(" OPEN (A,OUTPUT,B,OUTPUT)\nA DCB DDNAME=A\nB DCB DDNAME=B",
                        {"--dd", "A=both.txt", "--dd", "B=both.txt"});
  EXPECT_CONTAINS(twice.err, "two DD names");
  EXPECT_EQ(scratch.read("both.txt"), "ONE\nTWO\n");
}

TEST_F(Run, TextFilesMayBeInAnyCommonEncoding) {
  using namespace std::string_literals;
  for (const auto& content : {"\xEF\xBB\xBFné\r\nB\r\n\x1A"s, "n\xE9\rB\r"s, "\xFF\xFEn\0\xE9\0\n\0B\0"s}) {
    scratch.write("in.txt", content);
    EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "IN=in.txt"}).out, "né\nB\n");
  }
}

TEST_F(Run, ADdNameIsNeverAPath) {
  scratch.write("IN", "PRIVATE\n");
  const Ran ran = run(copy_then("BR 11"));
  EXPECT_EQ(ran.status, 3);
  EXPECT_EQ(ran.out, "");
  EXPECT_CONTAINS(ran.err, "--dd IN=PATH");
  EXPECT_EQ(files(), 2);
}

TEST_F(Run, AFailureLeavesOutputFilesAsTheyWere) {
  scratch.write("out.txt", "OLD\n");
  for (const auto* end : {"ABEND 1", "NOSUCH"}) {
    EXPECT_GE(run(copy_then(end), {"--dd", "IN=-", "--dd", "OUT=out.txt"}, "NEW\n").status, 2);
  }
  EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "IN=absent.txt", "--dd", "OUT=out.txt"}).status, 2);
  EXPECT_EQ(scratch.read("out.txt"), "OLD\n");
  EXPECT_EQ(files(), 2);
}

TEST_F(Run, ItsSourceMayBeReadButNotWritten) {
  scratch.write("MEMBER.cpy", "* KEPT\n");
  for (const auto* output : {"OUT=./p.alc", "OUT=MEMBER.cpy"}) {
    const Ran ran =
        run(" COPY MEMBER\n" + copy_then("BR 11"), {"-I", ".", "--dd", "IN=-", "--dd", output}, "A\n");
    EXPECT_EQ(ran.status, 2);
    EXPECT_CONTAINS(ran.err, "would be overwritten");
    EXPECT_CONTAINS(scratch.read("p.alc"), "MAIN CSECT");
    EXPECT_EQ(scratch.read("MEMBER.cpy"), "* KEPT\n");
  }
  EXPECT_CONTAINS(run(copy_then("BR 11"), {"--dd", "IN=p.alc"}).out, "MAIN CSECT");
}

TEST_F(Run, AWorkFileNeverReadsBackTheCards) {
  const std::string program =
      " OPEN (W,OUTPUT)\n PUT W,=C'WORK'\n CLOSE W\n OPEN W\n GET W,R\n XPRNT R-1,5\n BR 11\n"
      " DC C' '\nR DS CL4\nW DCB DDNAME=WORK,MACRF=(GM,PM),LRECL=4\n END\nCARD";
  EXPECT_EQ(run(program).out, "WORK\nWORK\n");
  EXPECT_EQ(run(program, {"--dd", "WORK=work.txt"}).out, "WORK\n");
}

constexpr const char* echo_cards = "NEXT XREAD R,80\n BNZR 14\n XPRNT R-1,81\n B NEXT\n DC C' '\nR DS CL80";

TEST_F(Run, CardsNeedNoLineEnds) {
  const auto images = "A" + std::string(79, ' ') + "B" + std::string(79, ' ');
  const auto ebcdic = "\xC1" + std::string(79, '\x40') + "\xC2" + std::string(79, '\x40');
  for (const auto& deck :
       {images, images + "\n", ebcdic, std::string{"\xC1\x40\x15\xC2\x15"}, std::string{"A\rB\r"}}) {
    EXPECT_EQ(run(echo_cards, {}, deck).out, "A\nB\n");
    scratch.write("deck", deck);
    EXPECT_EQ(run(copy_then("BR 11"), {"--dd", "IN=deck"}).out, "A\nB\n");
  }
  const Ran long_line = run(echo_cards, {}, images + "\nC\n");
  EXPECT_EQ(long_line.out, "A\nC\n");
  EXPECT_CONTAINS(long_line.err, "XREAD took 80 of a line's 81 characters");
  EXPECT_EQ(run(echo_cards, {}, "é@é\nn\xE9@b\n").out, "é@é\nné@b\n");
}

TEST_F(Run, XreadTakesFt05f001AndAnUnusedFileIsReported) {
  scratch.write("in.txt", "ONE\n");
  const Ran ran = run(echo_cards, {"--dd", "FT05F001=in.txt", "--dd", "SPARE=in.txt"});
  EXPECT_EQ(ran.out, "ONE\n");
  EXPECT_CONTAINS(ran.err, "never opened SPARE");
  EXPECT_FALSE(contains(ran.err, "FT05F001"));
}

TEST_F(Run, RefusesABadAssignment) {
  for (const auto* assignment : {"IN", "IN=", "=x", "NINELONGS=x", "IN=.(TOOLONGNAME)", "OUT=no/folder"}) {
    EXPECT_EQ(run(" BR 14", {"--dd", assignment}).status, 2) << assignment;
  }
  EXPECT_CONTAINS(run(" BR 14", {"--dd", "A=x", "--dd", "a=y"}).err, "twice");
  EXPECT_CONTAINS(run(" BR 14", {"--binary", "A"}).err, "needs --dd A=PATH");
}

TEST_F(Run, InStreamDataIsTheInput) {
  scratch.write(
      "job.jcl",
      "//J JOB\n// EXEC ASMFCLG\n//ASM.SYSIN DD *\nMAIN CSECT\n LR 12,15\n LR 11,14\n USING MAIN,12\n" +
          copy_then("BR 11") + "\n END\n/*\n//GO.OUT DD SYSOUT=A\n//GO.IN DD *\nDATA\n/*\n");
  EXPECT_EQ(run_s360({"run", scratch.path("job.jcl")}).out, "DATA\n");
}

}  // namespace
}  // namespace s360::test
