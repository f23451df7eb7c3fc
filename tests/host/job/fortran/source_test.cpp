// Recognising FORTRAN, making cards of it, and reading what the compilers print.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "asm/text/ebcdic.hpp"
#include "asm/text/embedded.hpp"
#include "asm/text/text.hpp"
#include "host/job/fortran/listing.hpp"
#include "host/job/fortran/statements.hpp"

namespace s360::host::fortran {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> cards_of(std::string_view text) {
  std::vector<std::string> cards;
  for (const auto& card : read_source(text, "a.f").cards) cards.emplace_back(trim_right(card.text));
  return cards;
}

TEST(FortranSource, IsKnownByItsContent) {
  for (const auto* text :
       {"      X=1.\n      END\n", "c note\n\tcall sub(x)\n\tend\n",
        "      SUBROUTINE S\n      RETURN\n      END\n", "      A = B\n      D = 1\n      L = 2\n      END\n",
        "//J JOB 1\n// EXEC FORTGCLG\n//FORT.SYSIN DD *\n      STOP\n      END\n/*\n"})
    EXPECT_TRUE(is_fortran(text, "file")) << text;
  for (const auto* text : {"         DCB   DDNAME=X\n         END\n", "T CSECT\n      BR 14\n      END\n",
                           "         CALL  SUB,(X)\n         RETURN\n         END\n", ""})
    EXPECT_FALSE(is_fortran(text, "file")) << text;
  EXPECT_FALSE(is_fortran(" TABLE A=1," + std::string(60, ' ') + "X\n               B=2\n END\n", "file"));
  std::string log;
  for (int n = 0; n < 20; ++n) log += " IEF285I   A.B   KEPT\n";
  EXPECT_FALSE(is_fortran(log + "          SWA=ABOVE\n", "printout.txt"));
  EXPECT_FALSE(is_fortran("T CSECT\n LR 1,2\n BR 14\n END\n", "misnamed.f"));
  for (const auto files : {embedded_library(), embedded_examples(), embedded_macros()}) {
    for (const auto& file : files) EXPECT_FALSE(is_fortran(file.text, file.name)) << file.name;
  }
}

TEST(FortranSource, IsPutIntoCapitalsButForItsLiterals) {
  EXPECT_THAT(cards_of("      real*8 h, x\n      data a/2*2hab/\n    1 format(1x3h'a ,'it''s',i2)\n      "
                       "read(9'n) y\n      end\n"),
              ElementsAre("      REAL*8 H, X", "      DATA A/2*2Hab/", "    1 FORMAT(1X3H'a ,'it''s',I2)",
                          "      READ(9'N) Y", "      END"));
}

TEST(FortranSource, TakesTabsBlankCardsAndCommentsAmongContinuations) {
  EXPECT_THAT(cards_of("* note\r\n10\tx=1+\r\n\r\nc between\r\n\t12\r\n\tend\r\n\r\nC last word\r\n"),
              ElementsAre("C note", "10    X=1+", "     12", "      END"));
}

TEST(FortranSource, ReadsEbcdicCardsWithSequenceNumbers) {
  std::string images;
  for (const auto* card : {"      X=1", "      END"}) {
    for (const auto code : utf8_to_ebcdic(fmt::format("{:72}DECK0010", card)))
      images += static_cast<char>(code);
  }
  EXPECT_TRUE(is_fortran(images, "deck"));
  const Source source = read_source(images, "deck");
  ASSERT_EQ(source.units.size(), 1U);
  EXPECT_EQ(source.units[0][0].text, "X=1");
  EXPECT_TRUE(source.diagnostics.empty());
}

TEST(FortranSource, CardsAfterTheLastEndAreData) {
  const Source source = read_source(
      "      CALL S\n      END\nC\n      SUBROUTINE S\n      END\n$DATA\n\n      12 ab\nCARD\n\n", "a.f");
  EXPECT_EQ(source.units.size(), 2U);
  ASSERT_EQ(source.data.size(), 1U);
  EXPECT_THAT(source.data[0].cards, ElementsAre("", "      12 ab", "CARD"));
  EXPECT_THAT(read_source("      END\n$ENTRY\n1\n$STOP\n", "a.f").data.at(0).cards, ElementsAre("1"));
  EXPECT_TRUE(read_source("      END\nC the end\n\n", "a.f").data.empty());
}

TEST(FortranSource, WhatIsOutOfItsColumnsIsNamed) {
  const auto said = [](const std::string& text) {
    return to_string(read_source(text, "a.f").diagnostics.at(0));
  };
  EXPECT_THAT(said("      Y=1\nX=1\n      END\n"),
              HasSubstr("a.f:2:1: error: a statement begins in column 7"));
  EXPECT_THAT(said(fmt::format("{:72}+2\n      END\n", "      X=1")), HasSubstr("a.f:1:73: warning"));
  EXPECT_THAT(said("      X=1\n"), HasSubstr("no END"));
  const Source free = read_source("! note\nprogram p\n  x = 1\n  y = 2\nend\n", "a.f");
  ASSERT_EQ(free.diagnostics.size(), 1U);
  EXPECT_THAT(to_string(free.diagnostics[0]), HasSubstr("a.f:2:1: error: this is the free form"));
}

TEST(FortranSource, IsTakenOutOfAStudentsBatchOrASpooledJob) {
  const Source batch = read_source("$JOB  SMITH\n      X=1\n      END\n$ENTRY\n12\n$STOP\n", "a.f");
  EXPECT_TRUE(batch.diagnostics.empty());
  ASSERT_EQ(batch.data.size(), 1U);
  EXPECT_THAT(batch.data[0].cards, ElementsAre("12"));
  EXPECT_THAT(cards_of("* $$JOB A\n// JOB A\n// EXEC FORTRAN\n      X=1\n      END\n/*\n/&\n"),
              ElementsAre("      X=1", "      END"));
}

TEST(FortranStatements, LaterOnesAreNamed) {
  for (const auto* text : {"IF(X.GT.1)THEN", "CHARACTER*8S", "PRINT*,X", "IF(L)WRITE(6,*)X", "WRITE(6,')X",
                           "OPEN(8)", "PARAMETER(N=3)", "DIMENSIONA(0:3)"})
    EXPECT_THAT(later_feature(text), HasSubstr("FORTRAN 77")) << text;
  for (const auto& [text, name] :
       std::initializer_list<std::pair<const char*, const char*>>{{"DOI=1,3", "a DO with no number"},
                                                                  {"DO20,I=1,3", "this form of DO"},
                                                                  {"DO20I=N,1,-1", "this form of DO"},
                                                                  {"IF(X>1)X=2", "Fortran 90"},
                                                                  {"FORMAT(\"A\")", "double quotes"},
                                                                  {"WRITE(UNIT=6,FMT=10)", "specifiers"},
                                                                  {"REWIND(8)", "specifiers"},
                                                                  {"READ(UNIT=5,FMT=*)X", "list-directed"},
                                                                  {"PRINT10,N+1", "an output list"},
                                                                  {"WRITE(6,10)'", "an output list"},
                                                                  {"REALA(N,*)", "a dimension of *"},
                                                                  {"CALLF()", "an empty list"},
                                                                  {"IF(X.EQ.')N=2", "text in an expression"},
                                                                  {"FORMAT(1X,A)", "A with no width"},
                                                                  {"INCLUDE'", "INCLUDE"},
                                                                  {"ENDSUBROUTINES", "words after END"},
                                                                  {"CALLS(X,*10)", "write &10"},
                                                                  {"BLOCKDATAB", "a name for BLOCK DATA"},
                                                                  {"DATA(A(I),I=1,2)/1,2/", "an implied DO"},
                                                                  {"PRINT,X", "WATFIV"}})
    EXPECT_THAT(later_feature(text), HasSubstr(name)) << text;
  for (const auto* text :
       {"THEN=1", "IF(L)SAVE=2", "WRITE(6,10)X", "OPEN(2)=1", "CALLS(X,&10)", "DO20I=1,N,2",
        "DOUBLEPRECISIONX", "SUBROUTINES(A,*)", "READ(9'N+1,10,END=20)(A(2*I-1),I=1,N)", "FORMAT(1X,',2A4/)",
        "DATAA/'/", "X=F(',1.)", "REWIND8", "USED=1"})
    EXPECT_EQ(later_feature(text), "") << text;
}

TEST(FortranStatements, DeclarationsGiveTypesAndDimensions) {
  const Source source = read_source(
      "      SUBROUTINE S(V,N,/W/)\n      IMPLICIT REAL*8 (A-C,V), INTEGER*2 (H)\n      COMMON /BLK/ A(2,3), "
      "Q\n"
      "      REAL K/1.5/, R*8(4)\n      COMPLEX Z\n      DIMENSION V(N)\n      REALX=1\n      END\n",
      "a.f");
  const Declarations declarations{source.units.at(0)};
  std::vector<std::string> shapes;
  for (const auto* name : {"A", "Q", "K", "R", "Z", "V", "N", "W", "H", "BLK"}) {
    const auto symbol = declarations.symbol(name);
    shapes.push_back(fmt::format("{}{}{}", symbol.count, symbol.type, symbol.indirect ? "*" : ""));
  }
  EXPECT_THAT(shapes, ElementsAre("6D", "1E", "1E", "4D", "2E", "1D*", "1F", "1E*", "1H", "1D"));
}

// The columns are those of FORTRAN H 21.8 and G level 21; the words are made up.
TEST(FortranListing, MessagesThatFollowAUnitFindTheirLines) {
  const Source source = read_source("      IF (L) X=1\nC\n      GO TO 77\n      END\n", "a.f");
  const auto listed = [&](std::string_view margin, std::size_t card) {
    return fmt::format("{:16}{}\n", margin, tagged(source.cards[card]));
  };
  const std::string cards =
      listed("   ISN 0002", 0) + listed("", 1) + listed("   ISN 0004", 2) + listed("   ISN 0005", 3);
  std::vector<std::string> said;
  for (const auto* messages : {"     ISN    0003   IEK100I       04       FIRST HALF\n                      "
                               "SECOND HALF\n   LABEL   000077  IEK332I       08       NOWHERE\n",
                               "                               IEY022I     UNDEFINED LABEL\n     77\n"}) {
    for (const auto& diagnostic : read_listing(cards + messages, source).diagnostics)
      said.push_back(split_lines(to_string(diagnostic))[0]);
  }
  EXPECT_THAT(said, ElementsAre("a.f:1:7: warning: first half second half [IEK100I]",
                                "a.f:3:7: error: 77: nowhere [IEK332I]",
                                "a.f:3:7: error: 77: undefined label [IEY022I]"));
}

}  // namespace
}  // namespace s360::host::fortran
