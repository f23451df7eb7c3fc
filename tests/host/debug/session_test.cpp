#include "host/debug/session.hpp"

#include <gtest/gtest.h>

#include "host/call/main_program.hpp"
#include "host/link/link.hpp"

namespace s360::host {
namespace {

// It stores by every route, changes its own code, prints, and calls a routine that calls itself.
constexpr std::string_view busy_program = R"(
MAIN     CSECT
         STM   14,12,12(13)
         BALR  12,0
         USING *,12
         LA    2,4
         LA    9,STACK
AGAIN    AP    TALLY,=P'7'
         AD    0,=D'0.1'
         STD   0,SUM
         XI    CHANGED+3,1
CHANGED  LA    3,0(,3)
         LA    4,TARGET
         LA    5,300
         SR    7,7
         ICM   7,8,TALLY+1
         MVCL  4,6
         WTO   'ROUND'
         LA    8,3
CALLER   BAL   11,DOWN
AFTER    BCT   2,AGAIN
         LM    14,12,12(13)
         BR    14
DOWN     ST    11,0(,9)
         LA    9,4(,9)
         BCT   8,DEEPER
BOTTOM   B     UP
DEEPER   BAL   11,DOWN
UP       S     9,=F'4'
         L     11,0(,9)
         BR    11
SUM      DC    D'0'
TALLY    DC    PL2'0'
TABLE    DC    H'1,-2,3'
NAME     DC    C'ADA'
STACK    DS    8F
TARGET   DS    XL300
TEN      EQU   10
         END   MAIN
)";

class Debugging : public testing::Test {
 protected:
  Debugging() { begin_program(process_, process_.image().start); }

  static Pause move(Session& session, Motion motion, Direction direction = Direction::forwards) {
    session.begin(motion, direction);
    return session.proceed(100'000);
  }
  [[nodiscard]] Item item(std::string_view text) const {
    return find_item(text, {process_.image(), process_.cpu(), {}});
  }
  [[nodiscard]] std::string value(std::string_view text) const {
    return item(text).text(item(text).read(process_.cpu()));
  }
  [[nodiscard]] std::string place() const { return process_.image().name_of(process_.cpu().address); }
  [[nodiscard]] std::pair<emu::Registers, Bytes> snapshot() const {
    return {process_.cpu(), process_.cpu().storage.read(0, 0x4000)};
  }

  std::string printed_;
  Process process_{link_image({assemble(busy_program)}),
                   {.architecture = Architecture::s370},
                   {.print = [this](std::string_view text) { printed_ += text; }}};
  Stops stops_;
};

TEST_F(Debugging, EveryStepComesBackExactlyAndNothingIsPrintedTwice) {
  Session session{process_, stops_};
  std::vector states{snapshot()};
  while (!session.ended()) {
    move(session, Motion::instruction);
    states.push_back(snapshot());
  }
  ASSERT_TRUE(session.outcome().returned());
  for (std::size_t step = states.size() - 1; step-- > 0;) {
    ASSERT_EQ(move(session, Motion::instruction, Direction::backwards), Pause::stepped);
    ASSERT_TRUE(snapshot() == states[step]) << step;
  }
  EXPECT_EQ(move(session, Motion::instruction, Direction::backwards), Pause::start_of_history);
  for (std::size_t step = 1; step < states.size(); ++step) {
    move(session, Motion::instruction);
    ASSERT_TRUE(snapshot() == states[step]) << step;
  }
  EXPECT_EQ(printed_, "ROUND\nROUND\nROUND\nROUND\n");
  EXPECT_EQ(session.profile().at(item("AGAIN").where), 4);
}

TEST_F(Debugging, HistoryKeepsToItsBoundAndItsOldestStepIsRight) {
  constexpr std::size_t bound = 2048;
  Session session{process_, stops_, bound};
  std::vector states{snapshot()};
  while (!session.ended()) {
    move(session, Motion::instruction);
    states.push_back(snapshot());
    ASSERT_LE(session.history().bytes(), bound);
  }
  EXPECT_EQ(move(session, Motion::resume, Direction::backwards), Pause::start_of_history);
  EXPECT_GT(session.history().now(), 0);
  EXPECT_LT(session.history().now(), states.size() - 20);
  EXPECT_TRUE(snapshot() == states.at(session.history().now()));
}

TEST_F(Debugging, CallsAreFollowedThroughRecursionInBothDirections) {
  Session session{process_, stops_};
  stops_.add({.address = item("BOTTOM").where, .temporary = true});
  EXPECT_EQ(move(session, Motion::resume), Pause::hit);
  EXPECT_EQ(session.history().calls().size(), 3);  // WTO's BAL is not among them
  for (const char* expected : {"UP", "UP", "AFTER"}) {
    move(session, Motion::out);
    EXPECT_EQ(place(), expected);
  }
  move(session, Motion::over, Direction::backwards);
  EXPECT_EQ(place(), "CALLER");
  move(session, Motion::statement);
  EXPECT_EQ(place(), "DOWN");
  move(session, Motion::out, Direction::backwards);
  move(session, Motion::over);
  EXPECT_EQ(place(), "AFTER");
}

TEST_F(Debugging, AWatchpointFindsTheStoreInBothDirections) {
  Session session{process_, stops_};
  stops_.add({.watched = item("TALLY"),
              .condition = Condition{"TALLY >= 14", {process_.image(), process_.cpu(), {}}}});
  EXPECT_EQ(move(session, Motion::resume), Pause::hit);
  EXPECT_EQ(value("TALLY"), "14");
  stops_.clear();
  move(session, Motion::resume);
  stops_.add({.watched = item("TALLY")});
  EXPECT_EQ(move(session, Motion::resume, Direction::backwards), Pause::hit);
  EXPECT_EQ(place(), "AGAIN");
  EXPECT_EQ(value("TALLY"), "21");
}

TEST_F(Debugging, AnAssignmentIsUndoneWithItsStep) {
  Session session{process_, stops_};
  move(session, Motion::instruction);
  session.assign(item("SUM"), "1.5");
  session.assign(item("R3"), "-7");
  move(session, Motion::instruction, Direction::backwards);
  EXPECT_EQ(value("SUM"), "0");
  EXPECT_THROW(session.assign(item("SUM"), "2"), Error);
  move(session, Motion::instruction);
  EXPECT_EQ(value("SUM"), "1.5");
  EXPECT_EQ(value("R3"), "-7");
}

TEST_F(Debugging, ItemsAreReadInTheirOwnTypes) {
  for (const auto& [text, expected] : std::initializer_list<std::pair<const char*, const char*>>{
           {"table", "{1, -2, 3}"},
           {"TABLE[1]", "-2"},
           {"TABLE + 4", "3"},
           {"NAME", "'ADA'"},
           {"NAME-TABLE", "6"},
           {"TEN", "10"},
           {"X'10'+0x10", "32"},
           {"$r15", "4096"},
           {"FR0", "0"},
           {"CC", "0"},
           {"4(R13)", "0"},
           {"*R15", "-1863528436"},  // X'90ECD00C', the STM
       }) {
    EXPECT_EQ(value(text), expected) << text;
  }
  for (const char* text :
       {"", "NOSUCH", "R16", "FR1", "TABLE[", "R1[0]", "4(SUM)", "FR0+1", "SUM)", "99999999999"}) {
    EXPECT_THROW(static_cast<void>(item(text)), Error) << text;
  }
}

}  // namespace
}  // namespace s360::host
