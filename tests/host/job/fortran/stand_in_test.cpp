// Our side of compiling, against stand_in.alc. IBM's compilers are tried by `tools/dev fortran-test`.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "asm/object/deck.hpp"
#include "asm/text/text.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

constexpr std::string_view quotient_source =
    "C     READS A CARD, PRINTS IT AND DIVIDES\n"
    "      INTEGER A(2,2)\n"
    "      READ(5,1) CARD\n"
    "      K=6/\n"
    "     1  A(1,2)\n"
    "      END\n";

// What the stand-in hands back for that source, and the listing's account of it.
constexpr std::string_view quotient_code = R"(MAIN CSECT
 USING MAIN,12
 LR 12,15
 LR 11,14
 BAL 10,ECHO
 LA 3,6
 SR 2,2
 D 2,A+8
 ST 3,K
 SR 15,15
 BR 11
 ORG MAIN+X'40'
K DC F'0'
A DC F'1,2,0,4'
ECHO OPEN (IN,,OUT,(OUTPUT))
 GET IN,CARD
 PUT OUT,CARD
 BR 10
CARD DS CL80
IN DCB DDNAME=FT05F001,DSORG=PS,MACRF=GM
OUT DCB DDNAME=FT06F001,DSORG=PS,MACRF=PM,RECFM=FA,LRECL=80
 END MAIN
)";
constexpr auto quotient_listing = std::to_array<std::string_view>({
    "                               SCALAR MAP",
    " K             40",
    "                               ARRAY MAP",
    " A             44",
    "  LOCATION   STA NUM     LABEL   OP",
    "   000000                        LR",
    "   000002                        LR",
    "   000004        2               BAL",
    "   000008        3               LA",
    "   00000C                        SR",
    "   00000E                        D",
    "   000012                        ST",
    "   000016        4               SR",
    "   000018                        BCR",
    "    *STATISTICS*",
});

class StandInCompiler : public testing::Test {
 protected:
  void SetUp() override {
    std::string canned = "LINES DS 0C\n";
    for (const auto line : quotient_listing) canned += fmt::format(" DC CL121' {}'\n", line);
    canned += "LINESEND DS 0C\nDECK DS 0C\n";
    const std::string deck = assembler::write_object_deck(assemble(quotient_code).output().modules);
    const std::vector<std::uint8_t> bytes{deck.begin(), deck.end()};
    for (std::size_t at = 0; at < bytes.size(); at += 20)
      canned += fmt::format(" DC X'{}'\n", to_hex(std::span{bytes}.subspan(at, 20)));
    scratch.write("canned.cpy", canned + "DECKEND DS 0C\n");
    const auto compiler = assemble_file(source_folder() / "tests/host/job/fortran/stand_in.alc",
                                        {.include_folders = {scratch.folder()}});
    fs::create_directory(scratch.path("lib"));
    scratch.write("lib/IEYFORT.obj", assembler::write_object_deck(compiler.output().modules));
    scratch.write("q.f", std::string{quotient_source} + "0DATA\n");
  }

  Ran s360(std::vector<std::string> words, std::string_view input = "") {
    words.insert(words.begin() + 1, {"--lib", "lib"});
    return run_s360(std::move(words), input, scratch.folder());
  }

  Scratch scratch;
};

TEST_F(StandInCompiler, TheProgramHasItsUnitsAndAnAbendHasItsLine) {
  const Ran ran = s360({"run", "q.f"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_EQ(ran.out, "\nDATA\n");
  EXPECT_CONTAINS(ran.err, "q.f:4: abnormal end S0C9");
  EXPECT_CONTAINS(ran.err, "K=6/");
  scratch.write("alone.f", quotient_source);
  EXPECT_EQ(s360({"run", "alone.f"}, " TYPED\n").out, "TYPED\n");
}

TEST_F(StandInCompiler, TheDebuggerSpeaksOfLinesAndVariables) {
  const Ran ran = s360({"debug", "q.f", "--batch", "--ex", "break 4", "--ex", "run", "--ex", "print A(2,1)",
                        "--ex", "set A(1,2) = 3", "--ex", "next", "--ex", "print K", "--ex",
                        "print A(K-1,0+2)", "--ex", "print K+A"});
  EXPECT_CONTAINS(ran.out, "(q.f:4)");
  EXPECT_CONTAINS(ran.out, "A(2,1) = 2");
  EXPECT_CONTAINS(ran.out, "K = 2");
  EXPECT_CONTAINS(ran.out, "A(K-1,0+2) = 3");
  EXPECT_CONTAINS(ran.err, "would add two addresses");
}

TEST_F(StandInCompiler, TheTraceAndTheProfileGoByLine) {
  EXPECT_CONTAINS(s360({"run", "q.f", "--trace"}).err, "q.f:3 ");
  const auto rows = split_lines(s360({"run", "q.f", "--profile"}).err);
  const auto row = std::find_if(rows.begin(), rows.end(),
                                [](const auto& line) { return line.ends_with("4        K=6/"); });
  ASSERT_NE(row, rows.end());
  EXPECT_EQ(std::stoi(*row), 3);
}

TEST_F(StandInCompiler, AnErrorHasItsLineAndColumnAndNoListing) {
  scratch.write("bad.f", "c note\n\n      x=1+\n     1 2?\n      if (x.gt.1) then ?\n      end\n");
  const Ran ran = s360({"run", "bad.f"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_EQ(ran.out, "");
  EXPECT_CONTAINS(ran.err, "bad.f:4:9: error: syntax error [IEY013I]\n     1 2?\n        ^\n");
  EXPECT_CONTAINS(ran.err, "bad.f:5:7: error: a block IF is FORTRAN 77");
}

TEST_F(StandInCompiler, AsmGivesTheListingWithTheUsersParmAndTheDeck) {
  const Ran ran = s360({"asm", "q.f", "--fortran-parm", "id", "--list", "-", "--obj", "q.obj"});
  EXPECT_TRUE(ran.out.starts_with("ID\n")) << ran.out << ran.err;
  EXPECT_CONTAINS(ran.out, "0003              K=6/\n");
  EXPECT_EQ(scratch.read("q.obj"), assembler::write_object_deck(assemble(quotient_code).output().modules));
}

TEST_F(StandInCompiler, AJobRunsAsItIs) {
  scratch.write(
      "q.jcl",
      fmt::format("//Q JOB 1\n// EXEC FORTGCLG\n//FORT.SYSIN DD *\n{}/*\n//GO.SYSIN DD *\n IN THE JOB\n/*\n",
                  quotient_source));
  const Ran ran = s360({"run", "q.jcl"});
  EXPECT_EQ(ran.out, "IN THE JOB\n");
  EXPECT_CONTAINS(ran.err, "q.jcl:7: abnormal end S0C9");
}

TEST_F(StandInCompiler, DisasmSaysToCompileFirst) {
  EXPECT_CONTAINS(run_s360({"disasm", scratch.path("q.f")}).err, "s360 asm --obj");
}

TEST_F(StandInCompiler, ASubprogramThatIsRunAloneDrawsAWarning) {
  std::string source{quotient_source};
  scratch.write("s.f", source.replace(source.find("INTEGER A(2,2)"), 14, "SUBROUTINE S"));
  EXPECT_CONTAINS(s360({"run", "s.f"}, " CARD\n").err, "no main program");
  EXPECT_FALSE(contains(s360({"run", "q.f"}).err, "no main program"));
}

TEST_F(StandInCompiler, ADeckWithoutItsLibraryIsToldOfTheTape) {
  scratch.write("deck.alc", " DC V(IBCOM#)\n END\n");
  EXPECT_CONTAINS(s360({"run", "deck.alc"}).err, "tape with --lib");
}

TEST_F(StandInCompiler, ACompilerThatIsMissingIsNamed) {
  const Ran ran = s360({"run", "q.f", "--fortran", "h"});
  EXPECT_EQ(ran.status, 2);
  for (const auto* words : {"IEKAA00", "--lib", "fortran.md"}) EXPECT_CONTAINS(ran.err, words);
}

}  // namespace
}  // namespace s360::test
