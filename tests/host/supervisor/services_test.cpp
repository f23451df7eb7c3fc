// Each service, called as a compiler's output calls it: with IBM's registers and lists laid out by hand.
#include "host/supervisor/services.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <map>
#include <memory>
#include <string>

#include "asm/text/files.hpp"
#include "host/debug/session.hpp"
#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

// COUNT shows how often its copy has been entered, and returns 4 more than R1. ONCE is the same, but is not
// reusable. RELAY passes control to COUNT. FAULT divides by zero, and CAREFUL has exits for that.
GuestProgram with_library() {
  const std::string start = "P CSECT\n BALR 10,0\n USING *,10\n";
  const std::string count =
      start +
      " L 2,N\n LA 2,1(2)\n ST 2,N\n XDECO 2,T+1\n XPRNT T,13\n LA 15,4(1)\n BR 14\nN DC F'0'\nT DC CL13' '";
  std::map<std::string, host::LibraryMember> members;
  for (const auto& [name, source] : std::map<std::string, std::string>{
           {"COUNT", count},
           {"ONCE", count},
           {"RELAY", start + " LA 15,L\n SVC 7\nL DC A(*+8,0),CL8'COUNT'"},
           {"FAULT", start + " SR 2,2\nDIVIDE DR 2,2"},
           {"ENDLESS", start + "AGAIN B AGAIN"},
           {"CAREFUL", start + " LR 2,14\n STAE X\n SPIE X,(9)\n BR 2\nX WTO 'STALE'\n BR 14"}}) {
    members[name] = {.name = name, .files = {assemble(source + "\n END", name)}, .reusable = name != "ONCE"};
  }
  auto libraries = std::make_shared<host::Libraries>();
  libraries->add(members);
  GuestProgram program;
  program.amend = [libraries](host::Image& image) { image.libraries = libraries; };
  return program;
}

void expect_with_library(const std::vector<Example>& examples) {
  for (const auto& example : examples) {
    GuestProgram program = with_library();
    program.run(example.statements, example.data);
    EXPECT_EQ(program.words(), example.words) << example.statements;
  }
}

std::string link_to(const std::string& name) {
  return " CNOP 0,4\n BAL 15,*+20\n DC A(*+8,0),CL8'" + name + "'\n SVC 6\n";
}
std::string name_in_r0(const std::string& name) { return " LA 0,=CL8'" + name + "'\n"; }
std::string load_of(const std::string& name) { return name_in_r0(name) + " SR 1,1\n SVC 8\n"; }

TEST(Services, TheManualListsTheTable) {
  EXPECT_EQ(read_file(source_folder() / "docs/services.md"), host::service_reference())
      << "run: s360 instructions --services > docs/services.md";
}

TEST(Services, StorageByList) {
  const std::string data =
      "E DC A(100,P),X'0000'\nL DC A(SIZES,P),X'8000'\nV DC A(SIZES,P),X'C000'\nHUGE DC A(MOST,P),X'A000'\n"
      "SIZES DC A(8),X'80',AL3(20)\nMOST DC A(8),X'80FFFFF8'\nP DC 2F'0'\nPAGE DC A(8,P),X'1000'";
  const std::string next = " LA 1,E\n SVC 4\n S 2,P\n SHOW 2";
  EXPECT_EXAMPLES({" LA 1,E\n SVC 4\n SHOW 15\n L 2,P\n" + next, "0 -104", data},
                  {" LA 1,E\n SVC 4\n L 2,P\n SVC 5\n" + next, "0", data},
                  {" LA 1,L\n SVC 4\n LM 2,3,P\n SR 3,2\n SHOW 3\n SVC 5\n" + next, "8 0", data},
                  {" MVI SIZES+4,0\n LA 1,V\n SVC 4\n LM 2,3,P\n SHOW 3\n SVC 5\n" + next, "24 0", data},
                  // A list that cannot be met keeps nothing.
                  {" LA 1,E\n SVC 4\n L 2,P\n LA 1,HUGE\n SVC 4\n SHOW 15\n" + next, "4 -104", data},
                  {" LA 1,PAGE\n SVC 4\n L 2,P\n SLL 2,20\n SHOW 2", "0", data},
                  {" MVI HUGE+8,X'80'\n LA 1,HUGE\n SVC 4", "S804", data}, {" LA 1,E\n SVC 5", "SA05", data});
}

TEST(Services, ASubpoolIsFreedWhole) {
  const auto get = [](const std::string& word) { return " L 0,=X'" + word + "'\n BAL 1,*+4\n SVC 10\n"; };
  const std::string three = get("05000010") + " LR 2,1\n" + get("06000008") + get("05000008");
  const std::string where = " SR 1,2\n SHOW 1\n";
  const std::string after = get("00000010") + where + get("00000008") + where;
  EXPECT_EXAMPLES(
      {three + " L 0,=X'05000000'\n SR 1,1\n SVC 10\n" + after, "0 24"},
      {three + " SR 0,0\n SR 1,1\n LA 15,X'603'\n SVC 120\n" + after, "32 16"},
      // What was freed of it, and is now another's, stays.
      {three + " LA 0,8\n LR 1,2\n SVC 10\n" + get("07000008") + " FREEMAIN R,SP=5\n" + after, "24 8"});
}

TEST(Services, TheRegionEndsButTheSystemStillHasRoom) {
  GuestProgram program = with_library();
  program.region = 100 << 10;
  program.run(
      " GETMAIN VU,LA=L,A=P\n L 2,P+4\n A 2,=A(LAST-MAIN)\n SHOW 2\n" + link_to("COUNT") + " GETMAIN R,LV=8",
      "L DC F'8,9000000'\nP DS 2F\nLAST DS 0D");
  EXPECT_EQ(program.words(), "102400 1 S80A");
  EXPECT_CONTAINS(program.outcome.meaning, "--region");
  EXPECT_EQ(host::region_size("512k"), 512U << 10);
  EXPECT_EQ(host::region_size("0M"), 1U << 24);
  EXPECT_THROW(host::region_size("2G"), Error);
}

TEST(Services, ProgramsAreFoundByName) {
  const std::string call = " LR 15,0\n BALR 14,15\n";
  const std::string drop = name_in_r0("COUNT") + " SVC 9\n SHOW 15\n";
  expect_with_library(
      {{" LA 1,3\n LA 2,9\n" + link_to("COUNT") + " SHOW 15\n SHOW 2\n" + link_to("COUNT"), "1 7 1 1"},
       {load_of("COUNT") + call + link_to("COUNT") + load_of("COUNT") + call + drop + drop + drop +
            link_to("COUNT"),
        "1 2 3 0 0 4 1"},
       {load_of("ONCE") + link_to("ONCE") + link_to("ONCE"), "1 1"},
       {load_of("FAULT") + " SHOW 1", "1"},
       {name_in_r0("COUNT") + " LNR 0,0\n SR 1,1\n SVC 8\n" + call, "1"},
       {" SR 1,1\n" + link_to("RELAY") + " SHOW 15", "1 4"},
       {" LA 15,L\n SVC 7\n WTO 'NEVER'", "1", "L DC A(*+8,0),CL8'COUNT'"},
       {link_to("SUB") + " SHOW 15", "6", " ENTRY SUB\nSUB LA 15,6\n SVC 3"},
       {" LA 15,SUB\n SVC 12\n SHOW 15", "6", "SUB LA 15,6\n BR 14"},
       {" LA 1,=A(X)\n" + link_to("DSQRT") + " STD 0,X\n SR 2,2\n IC 2,X+1\n SHOW 2", "48", "X DC D'9'"},
       {link_to("NONE"), "S806"},
       {load_of("NONE"), "S806"},
       {" LA 15,L\n SVC 6\n B FINISH\nE SHOW 1", "2054", "L DC A(*+12),X'80000000',A(E),CL8'NONE'"},
       {name_in_r0("NONE") + " L 1,=X'80000000'\n SVC 8\n SHOW 15", "4"},
       {link_to("MAIN"), "S878"},
       {link_to("ENDLESS"), "S322"}});
}

TEST(Services, IdentifyAndBldl) {
  const auto identify = [](const std::string& name, const std::string& entry) {
    return name_in_r0(name) + " LA 1," + entry + "\n SVC 41\n SHOW 15\n";
  };
  expect_with_library(
      {{identify("NEW", "SUB") + link_to("NEW") + identify("NEW", "SUB") + identify("NEW", "MAIN") +
            identify("FAR", "8") + load_of("COUNT") + identify("COUNT", "SUB"),
        "0 HERE 4 20 12 8", "SUB WTO 'HERE'\n BR 14"},
       {" LA 0,L\n SR 1,1\n SVC 18\n SHOW 15\n SR 2,2\n IC 2,L+14\n SHOW 2\n IC 2,L+28\n SHOW 2\n LINK "
        "DE=L+4",
        "4 1 0 1", "L DC H'2,14',CL14'COUNT',CL14'NONE'"}});
}

TEST(Services, OverlaysShareStorage) {
  GuestProgram program;
  program.amend = [](host::Image& image) {
    // LA 2,number and BR 14
    for (const std::uint8_t number : {2, 3})
      image.segments.push_back(
          {number, image.entry("SEGTAB"), image.entry("SLOT"), {0x41, 0x20, 0, number, 7, 0xFE}});
  };
  program.run(
      " LA 15,TWO\n BALR 14,15\n SHOW 2\n LA 15,THREE\n BALR 14,15\n SHOW 2\n"
      " LA 1,TWO\n LA 0,1\n SVC 37\n BAL 14,SLOT\n SHOW 2\n LA 15,AREA\n SVC 45",
      "SEGTAB DC 6F'0',X'00000002,01000003,01000003'\nTWO B 24(15)\n DC A(SLOT),X'02000000'\n"
      "THREE B 12(15)\n DC A(SLOT),X'03000000'\n SVC 45\n L 15,4(,15)\n BR 15\n DC X'01',AL3(SEGTAB)\nSLOT "
      "DS D");
  EXPECT_EQ(program.words(), "2 3 2 SE2D");
}

TEST(Services, AReportNamesWhatWasLoadedOrLeftUnresolved) {
  GuestProgram program = with_library();
  program.run(link_to("FAULT"));
  EXPECT_CONTAINS(program.report, "FAULT:5: abnormal end S0C9");
  EXPECT_CONTAINS(program.report, "(DIVIDE)");
  program.run(link_to("COUNY"));
  EXPECT_CONTAINS(program.report, "did you mean COUNT?");
  program.amend = [](host::Image& image) { image.unresolved = {{"ABSENT", image.entry("V")}}; };
  program.run(" L 15,V\n BALR 14,15", "V DC A(0)");
  EXPECT_CONTAINS(program.report, "ABSENT");
}

// The step clock starts at midnight, and counts a microsecond an instruction.
TEST(Services, TimersTakeEveryForm) {
  const auto stimer = [](const std::string& flags, const std::string& exit = "0") {
    return " LA 1,T\n L 0,=A(X'" + flags + "000000'+" + exit + ")\n SVC 47\n";
  };
  const std::string hundredths = " LA 1,1\n SVC 11\n SHOW 0";
  const std::string exit = "\nX WTO 'UP'\n STM 14,12,12(13)\n SR 2,2\n POST ECB\n BR 14\nECB DC F'0'";
  const std::string count = " SR 2,2\nLOOP LA 2,1(2)\n CLI ECB,0\n BE LOOP\n SHOW 2";
  EXPECT_EXAMPLES(
      {stimer("01") + hundredths, "200", "T DC F'76800'"}, {stimer("11") + hundredths, "7", "T DC F'7'"},
      {stimer("21") + hundredths, "300", "T DC FL8S12'3000000'"},
      {stimer("31") + hundredths, "6105", "T DC C'00010105'"},
      {stimer("61") + hundredths, "360000", "T DC C'01000000'"},
      {stimer("71") + stimer("39") + " SHOW 15\n" + hundredths, "0 400", "T DC C'00000200'"},
      {stimer("39") + " SHOW 15\n" + stimer("31"), "8 S12F", "T DC C'000000',X'FAFA'"},
      {stimer("20") + " LA 0,T\n LA 1,3\n SVC 46\n L 2,T+4\n SRL 2,12\n SHOW 2", "97", "T DC FL8S12'100'"},
      // The exit comes between two instructions, and leaves the registers as they were.
      {stimer("20", "X") + count, "UP 34", "T DC FL8S12'101'" + exit},
      {stimer("20", "X") + " LA 1,1\n SVC 46\n" + count, "S322", "T DC FL8S12'101'" + exit},
      {stimer("13", "X") + " LA 0,1\n LA 1,ECB\n SVC 1\n" + hundredths, "UP 500", "T DC F'500'" + exit},
      {stimer("10", "X") + " LA 0,1\n LA 1,ECB\n SVC 1", "S522", "T DC F'500'" + exit});
}

TEST(Services, EventsAndResources) {
  const std::string ecbs = "A DC F'0'\nB DC F'0'\nL DC A(A),X'80',AL3(B)";
  const std::string post = " LA 0,5\n LA 1,B\n SVC 2\n LA 1,L\n LCR 1,1\n";
  const auto ask = [](const std::string& options, const std::string& svc) {
    return " MVI L+2," + options + "\n LA 1,L\n SVC " + svc + "\n SR 2,2\n IC 2,L+3\n SHOW 2\n";
  };
  const std::string resource = "L DC X'FF000000',A(Q,R)\nQ DC CL8'QUEUE'\nR DC X'01',C'R'";
  EXPECT_EXAMPLES({post + " LA 0,1\n SVC 1\n L 2,B\n SHOW 2", "1073741829", ecbs},
                  {post + " LA 0,2\n SVC 1", "S522", ecbs}, {post + " LA 0,3\n SVC 1", "S101", ecbs},
                  {ask("7", "56") + ask("2", "56") + ask("3", "56") + ask("7", "56") + ask("X'47'", "56") +
                       ask("1", "48") + ask("1", "48"),
                   "0 8 0 8 0 0 8", resource},
                  {ask("0", "56") + ask("0", "56"), "0 S138", resource}, {ask("0", "48"), "S130", resource},
                  {" SVC 44\n SVC 87\n SVC 119\n SHOW 15", "4"});
}

TEST(Services, TheConsolePrintsAndReplies) {
  EXPECT_EXAMPLES(
      {" LA 1,M\n SVC 35", "A B C",
       "M DC H'5',X'8040',C'A',X'00004000',X'80000004',X'00052000',C'B',X'00052000',C'C',X'00041000'"},
      {" LA 1,M\n SVC 36", "LOG", "M DC H'7,0',C'LOG'"});
  const std::string ask = " MVI ECB,0\n LA 1,M\n SVC 35\n WAIT ECB=ECB\n LA 0,4\n LA 1,R\n SVC 93\n";
  GuestProgram program;
  program.cards = {"yes please", "'no'", "typed"};
  program.run(ask + ask + " LA 0,4\n L 1,=A(X'80000000'+R)\n SVC 93\n SHOW 15\n TPUT R,4\n" + ask,
              "M DC 0F'0',AL1(3),AL3(R),A(ECB),H'7,0',C'GO?'\nR DC C'....'\nECB DC F'0'");
  EXPECT_EQ(program.words(), "GO? YES. GO? noS. 12 type GO? S522");
}

TEST(Services, CancellingSpieRestoresTheMask) {
  const std::string mask = " BALR 3,0\n SLL 3,4\n SRL 3,28\n SHOW 3\n";
  const std::string picas = "P DC X'02',AL3(X),X'0044'\nNONE DC XL6'0'\n";
  const std::string divide = " SR 2,2\n DR 2,2\n";
  EXPECT_EXAMPLES({" L 2,=X'08000000'\n SPM 2\n LA 1,P\n SVC 14\n" + mask + " LA 1,NONE\n SVC 14\n" + mask +
                       " LA 1,P\n SVC 14\n SHOW 1\n" + divide + " WTO 'ON'",
                   "2 8 0 ON", picas + "X SVC 3"},
                  // An exit that never returns frees the PIE for the next interruption.
                  {" LA 1,P\n SVC 14\n LA 4,3\nGO SHOW 4\n" + divide, "3 2 1",
                   picas + "X NI 0(1),X'7F'\n BCT 4,GO\n SVC 3"});
}

TEST(Services, AnAbendExitMayRetry) {
  const std::string stae = " LA 1,L\n SR 0,0\n SVC 60\n";
  const std::string shows = "L DC A(X,77)\nX LM 2,3,0(1)\n SHOW 2\n SHOW 3\n";
  const std::string retries = shows + " LA 0,AGAIN\n LA 15,4\n BR 14";
  const std::string estae =
      "L DC X'16',AL3(X),3A(0)\nX MVI 252(1),4\n MVC 240(4,1),=A(AGAIN)\n MVI 253(1),12\n"
      " MVI 136+4*5+3(1),9\n BR 14\n LTORG";
  expect_with_library(
      {{stae + " ABEND 5", "77 5 U0005", shows + " SR 15,15\n BR 14"},
       {stae + " LA 6,42\n DC H'0'\nAGAIN L 2,24+4*6(1)\n SHOW 2\n ABEND 1", "77 790528 42 U0001", retries},
       // The retry routine is back in the program that named the exit, so its SVC 3 ends the run.
       {stae + link_to("FAULT") + " WTO 'NEVER'\nAGAIN WTO 'BACK'\n SVC 3", "77 823296 BACK", retries},
       {stae + " LA 0,4\n SVC 60\n SHOW 15\n SVC 60\n SHOW 15\nAGAIN ABEND 1", "0 8 U0001", retries},
       {stae + " LA 1,M\n SVC 60\n ABEND 1", "77 2 U0002",
        shows + " SR 15,15\n BR 14\nM DC A(Y,0)\nY ABEND 2"},
       {stae + " LA 1,M\n LA 0,8\n SVC 60\n ABEND 1", "88 1 U0001",
        shows + " SR 15,15\n BR 14\nM DC A(0,88)"},
       {stae + " LA 4,3\n SR 5,5\nFAIL ABEND 1\nAGAIN SHOW 5\n BCT 4,FAIL", "9 9 9", estae},
       {link_to("CAREFUL") + " SR 2,2\n DR 2,2", "S0C9"},
       {stae + "AGAIN SVC 42", "SF2A", retries},
       {stae + "AGAIN B AGAIN", "S322", retries}});
}

TEST(Services, ControlBlocksLeadToTheDdNames) {
  for (const std::string find : {" L 2,16\n L 2,0(2)\n L 2,4(2)\n L 2,12(2)", " LA 1,L\n SVC 40\n L 2,A+4"}) {
    GuestProgram program;
    program.run(
        find +
            "\n LA 2,24(2)\n SR 3,3\nNEXT CLI 0(2),0\n BE DATE\n TPUT 4(2),8\n IC 3,0(2)\n AR 2,3\n B NEXT\n"
            "DATE L 2,16\n L 3,56(2)\n XHEXO 3,SHOWN+1\n XPRNT SHOWN,9\n B 80(2)",
        "L DC A(A,0),X'82000000'\nA DS 2F", "/*\n//GO.EXTRA DD *\nCARD\n/*\n");
    EXPECT_CONTAINS(program.words(), "EXTRA");
    EXPECT_TRUE(program.words().ends_with(" 0072122F")) << program.words();
  }
}

TEST(Services, SnapTakesTheListsOfMvsAndOs360) {
  for (const std::string list :
       {"L DC AL1(7),X'7B000000002000',A(0,0,S,H)\nH DC X'80',AL3(*+3),X'04',C'HEAD'",
        "L DC AL1(7),X'008620',A(0,0,S)"}) {
    GuestProgram program;
    program.run(" L 7,=X'CAFE0007'\n LA 1,L\n SVC 51",
                "S DC A(T),X'80',AL3(T+3)\n" + list + "\n ORG MAIN+1024\nT DC C'Dump'");
    for (const char* part : {"ID=7 ", "CAFE0007", "*Dump"}) EXPECT_CONTAINS(program.printed, part);
    EXPECT_EQ(contains(program.printed, "HEAD\n001400"), contains(list, "HEAD"));
  }
}

TEST(Services, LinkLeavesTheRegistersAsTheProgramCalledDid) {
  expect_with_library({{" SR 2,2\n LA 15,L\n SVC 6\n SHOW 2", "1 1", "L DC A(*+8,0),CL8'COUNT'"}});
}

TEST(Services, TheDebuggerStepsThroughLinksAndExits) {
  const auto image = host::link_image({assemble(
      "P CSECT\n LR 12,15\n USING P,12\n STIMER TASK,X,MICVL=T\n LINK EP=SUB\nAFTER SVC 3\n"
      " ENTRY SUB\nSUB CLI F,0\n BE SUB\n BR 14\nX MVI F,1\n BR 14\nT DC FL8S12'9'\nF DC X'00'\n END")});
  host::Process whole{image, {.clock = Clock::steps}};
  begin_program(whole, image->start);
  ASSERT_TRUE(whole.run().returned());

  host::Process process{image, {.clock = Clock::steps}};
  begin_program(process, image->start);
  host::Stops stops;
  host::Session session{process, stops, 1 << 20};
  for (int statement = 0; statement < 3; ++statement) {
    session.begin(host::Motion::over, host::Direction::forwards);
    session.proceed(1000);
  }
  EXPECT_EQ(session.place(), image->entry("AFTER"));
  EXPECT_EQ(process.steps() + 1, whole.steps());
  session.seek(0);
  EXPECT_EQ(process.cpu().storage[image->entry("F")], 0);
}

TEST(Services, ACancelledRunSaysWhereItWas) {
  const std::atomic<bool> cancel = true;
  Machine machine{link({assemble("P CSECT\n USING P,15\nLOOP B LOOP\n END")}), {.cancel = &cancel}};
  const CallResult result = machine.call("P");
  EXPECT_EQ(result.completion_code, "S222");
  EXPECT_EQ(result.line, 3);
}

// The words are those that version 0.1 printed.
TEST(Services, ADeckOfTheFirstReleaseStillRuns) {
  GuestProgram program;
  program.cards = {"A CARD"};
  program.run(assemble_file(source_folder() / "tests/host/supervisor/release-0.1/services.obj"));
  EXPECT_TRUE(program.words().starts_with("ONE LINE TWO LINES TEXT 104 DIVIDED A CARD SNAP ID=9 "))
      << program.words();
  for (const char* part : {"CAFE0007", "SNAP ID=10 ", "001400 D4C1D9D2 C5C4", "A CARD "})
    EXPECT_CONTAINS(program.words().substr(50), part);
  EXPECT_EQ(program.outcome.code, "U0240");
  EXPECT_EQ(program.outcome.meaning, "DSQRT(-4) is outside the function's domain");
}

TEST(Services, TheMacrosLayOutTheSameLists) {
  const std::string places = "\nP DS 2F\nSIZES DC A(8),X'80',AL3(16)\nECB DC F'0'\nQ DC CL8'Q'";
  const std::string arguments =
      " ENTRY SUB\nSUB LM 2,3,0(1)\n L 2,0(2)\n SHOW 2\n SRL 3,31\n SHOW 3\n SVC 3\n";
  const std::string retry = "X LA 0,AGAIN\n LA 15,4\n BR 14\n";
  expect_with_library(
      {{" GETMAIN LU,LA=SIZES,A=P,SP=2\n FREEMAIN R,SP=2\n FREEMAIN LC,LA=SIZES,A=P\n SHOW 15", "4", places},
       {" LA 3,9\n GETMAIN EC,LV=5000,SP=(3),MF=(E,G)\n FREEMAIN RU,SP=9\n FREEMAIN MF=(E,G)\n SHOW 15", "4",
        "G GETMAIN A=P,MF=L" + places},
       {" LA 3,4\n GETMAIN RU,LV=8,SP=(3)\n LR 2,1\n FREEMAIN R,SP=(3)\n GETMAIN R,LV=8,SP=1\n SR 1,2\n SHOW "
        "1",
        "0"},
       {" LA 4,P\n LINK EP=SUB,PARAM=(SIZES,(4)),VL=1,ID=2", "8 1", arguments + places},
       {" LINK EP=SUB,PARAM=(SIZES,P),MF=(E,P),SF=(E,S)", "8 0", "S LINK SF=L\n" + arguments + places},
       {" LA 3,=CL8'NONE'\n LINK EPLOC=(3),ERRET=E\n B FINISH\nE LOAD EPLOC=(3),ERRET=F\n B FINISH\nF SHOW "
        "15",
        "4"},
       {" LOAD EP=COUNT\n LINK EP=COUNT\n LINK EP=COUNT\n DELETE EP=COUNT\n L 13,4(13)\n XCTL "
        "(2,12),EP=COUNT",
        "1 2 1"},
       {" LA 1,=A(FINISH,0,0,0,0)\n LA 15,9\n SVC 96\n SHOW 15\n SR 1,1\n SVC 96\n SHOW 15", "0 0"},
       {" IDENTIFY EP=NEW,ENTRY=X\n LINK EP=NEW\n SYNCH X\n CHAP 1\n DOM MSG=(1)", "X X",
        "X WTL 'X'\n BR 14"},
       {" STIMER REAL,X,MICVL=T\n WAIT ECBLIST=L\n TTIMER ,MIC,T,ERRET=FINISH\n L 2,ECB\n SLL 2,2\n SHOW 2",
        "12", "X POST ECB,3\n BR 14\nT DC FL8S12'9000'\nL DC 0F'0',X'80',AL3(ECB)" + places},
       {" ENQ (Q,Q,E,,STEP,Q,P,S,2,SYSTEM)\n LA 3,8\n DEQ (Q,Q,(3))\n ENQ (,P),RET=TEST,MF=(E,L)\n LH "
        "2,2(15)\n SHOW 2",
        "18184", "L ENQ (Q,,E,2,SYSTEM),MF=L" + places},
       {" EXTRACT P,'S',FIELDS=(TIOT,PRI)\n L 2,CVTPTR\n L 2,CVTTCBP-CVT(2)\n L 2,4(2)\n L 2,TCBTIO-TCB(2)\n"
        " S 2,P+4\n SHOW 2",
        "0", places + "\n CVT\n IKJTCB\n IEFTIOT1"},
       {" STAE FINISH\n STAE X,OV\n ABEND 1\nAGAIN STAE 0\n SHOW 15", "8", retry},
       {" ESTAE X,PARAM=P\n ABEND 1\nAGAIN SHOW 0\n ESTAE 0\n ESTAE Y\n ABEND 1", "20 U0009",
        "X SAVE (14,12)\n SETRP RC=4,RETADDR=AGAIN,FRESDWA=YES,REGS=(14,12)\n"
        "Y SETRP COMPCOD=(9,USER)\n BR 14" +
            places + "\n IHASDWA"},
       {" WTO MF=(E,M)\n LA 2,Q\n WTOR 'ASK',(2),1,ECB", "A B ASK",
        "M WTO ('A',C),('B',D),(,E),MF=L" + places},
       // Programs return by R14 straight after these.
       {" LA 14,5\n STIMER TASK,FINISH,BINTVL=SIZES\n GETMAIN R,LV=8,SP=1\n STAE FINISH,XCTL=YES,MF=(E,P)\n"
        " EXTRACT P,'S',FIELDS=TIOT,MF=(E,X)\n SPIE FINISH,(1),MF=(E,P)\n SHOW 14",
        "5", "X EXTRACT MF=L" + places},
       {" SPIE X,(1),MF=(E,P)\n DC H'0'", "IN", "X WTO 'IN'\n BR 14" + places}});
}

}  // namespace
}  // namespace s360::test
