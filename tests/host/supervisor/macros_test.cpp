// The built-in macros and the services behind them, as a program sees them.
#include <gtest/gtest.h>

#include "asm/text/embedded.hpp"
#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

assembler::Bytes bytes_of(const std::string& statements) {
  return assemble(" USING *,12\n" + statements + "\n END", "test", {Architecture::s360})
      .output()
      .modules[0]
      .sections[0]
      .text;
}

// Listings count on these lengths with *+n, and on these registers.
TEST(Macros, ExpandToTheDocumentedCode) {
  for (const auto& [macro, code] : std::vector<std::pair<std::string, std::string>>{
           {"SAVE (14,12)", "STM 14,12,12(13)"},
           {"SAVE (2,7),T", "STM 14,7,12(13)"},
           {"SAVE (3,7),T", "STM 14,15,12(13)\n STM 3,7,32(13)"},
           {"SAVE (5)", "ST 5,40(13)"},
           {"SAVE (14,12),,'AB'", "B 8(,15)\n DC X'02',C'AB',X'00'\n STM 14,12,12(13)"},
           {"SAVE (R14,R12),,ABC\n YREGS", "B 8(,15)\n DC X'03',C'ABC'\n STM 14,12,12(13)"},
           {"RETURN (14,12),T,RC=4", "LM 14,12,12(13)\n MVI 12(13),255\n LA 15,4\n BR 14"},
           {"RETURN (14,12),RC=(15)", "L 14,12(13)\n LM 0,12,20(13)\n BR 14"},
           {"RETURN", "BR 14"},
           {"CALL (15)", "BALR 14,15"},
           {"WTO 'IT''S'", "BAL 1,*+12\n DC H'8,0',C'IT''S'\n SVC 35"},
           {"LR 1,1\nV WTO ('A',DE)\n DC Y(V-*)", "LR 1,1\nV WTO 'A'\n DC Y(V-*)"},
           {"OPEN *,(INPUT)\n CLOSE *,LEAVE\n OPEN (2)", "OPEN *\n CLOSE *\n OPEN ((2))"},
           {"WTO 'A',MF=L", "DC H'5,0',C'A'"},
           {"STIMER TASK,TUINTVL=8(3)", "LA 1,8(3)\n LA 0,0\n SVC 47"},
           {"TTIMER", "SR 1,1\n SVC 46"},
           {"XDECO 3,5(6,7)", "DC X'52367005'"},
           {"XDECI 3,5(,7)", "DC X'53307005'"},
           {"XHEXI 3,*", "DC X'6130C000'"},
           {"XHEXO 3,*", "DC X'6230C000'"},
           {"XREAD 1(2,3)", "DC X'E00230010050'"},
           {"XPRNT *,(5)", "DC X'E020C0005000'"},
           {"XPNCH *,9", "DC X'E040C0000009'"},
           {"XDUMP", "DC X'E16000000000'"}}) {
    EXPECT_EQ(bytes_of(" " + macro), bytes_of(" " + code)) << macro;
  }
  EXPECT_EQ(bytes_of(" DCB DDNAME=IN,MACRF=GM").size(), 96U);
}

// Programs fill their base registers' reach. These are the lengths that IBM's macros have.
TEST(Macros, AreNoLongerThanIbms) {
  for (const auto& [macro, length] :
       std::vector<std::pair<std::string, std::size_t>>{{"FREEMAIN R,LV=256,A=4(2)", 14},
                                                        {"FREEMAIN R,LV=640,A=(3)", 10},
                                                        {"GETMAIN EC,LV=(6),A=(8),SP=0,MF=(E,4(2))", 22},
                                                        {"READ 4(2),SF,8(2),(8),'S',MF=E", 34}}) {
    EXPECT_LE(bytes_of(" " + macro).size(), length) << macro;
  }
}

TEST(Macros, CvtBeginsASectionOnlyIfAsked) {
  EXPECT_EQ(bytes_of(" USING MINE,2\n L 1,CVTMZ00\nMINE DSECT\n CVT"), bytes_of(" L 1,164(,2)"));
  EXPECT_EQ(bytes_of(" USING CVT,2\n L 1,CVTPCNVT\n CVT DSECT=YES"), bytes_of(" L 1,28(,2)"));
}

TEST(Macros, EachSaysWhatItDoes) {
  for (const auto& file : embedded_macros()) {
    EXPECT_TRUE(file.name.ends_with(".cpy") || contains(file.text, "\n.* ")) << file.name;
  }
}

TEST(Macros, RegisterEquatesHaveManySpellings) {
  for (const auto* equates :
       {"YREGS", "YREG", "REGS", "REGEQU", "REQU", "REQUATE", "EQUREGS", "COPY YREGS", "YREGS\n REGEQU"}) {
    EXPECT_EQ(bytes_of(" LR R0,R15\n " + std::string{equates}), bytes_of(" LR 0,15")) << equates;
  }
  EXPECT_EQ(bytes_of(" LDR F0,F6\n REGEQU"), bytes_of(" LDR 0,6"));
  EXPECT_EQ(bytes_of(" LDR F0,F6\n EQUREGS REGS=FPR"), bytes_of(" LDR 0,6"));
  EXPECT_EQ(bytes_of(" LR G1,G3\n EQUREGS L=G,DO=(1,3,2)"), bytes_of(" LR 1,3"));
  EXPECT_EQ(bytes_of(" REGEQU\nF2 DC F'2'"), bytes_of(" DC F'2'"));
}

TEST(Macros, CallPassesAList) {
  // SUB shows each word that it is passed, up to the one marked last.
  const std::string data =
      "A DC F'1'\nB DC F'2'\nLIST CALL ,(A,A),VL,MF=L\n ENTRY SUB\nSUB SAVE (14,12),,*\n"
      "NEXT L 2,0(1)\n L 3,0(2)\n SHOW 3\n LA 1,4(1)\n LTR 2,2\n BNM NEXT\n LA 15,9\n RETURN "
      "(R14,R12),RC=(15)\n YREGS";
  EXPECT_EXAMPLES({" CALL SUB,(A,B),VL\n SHOW 15", "1 2 9", data},
                  {" LA 5,B\n CALL SUB,(A,(5)),VL,ID=7", "1 2", data},
                  {" LA 15,SUB\n CALL (15),(B),VL", "2", data}, {" CALL SUB,(=F'5',A),VL", "5 1", data},
                  {" CALL SUB,(B),MF=(E,LIST)", "2 1", data},
                  {" LA 3,SUB\n LA 4,1\n BAKR 0,3\n SHOW 4", "7 1", "SUB LA 4,7\n SHOW 4\n PR"},
                  {" LA 3,5\n BAL 14,SUB\n SHOW 3", "5", "SUB BAKR 14,0\n SR 3,3\n PR"}, {" PR", "S0E0"});
}

TEST(Macros, StorageIsObtainedAndFreed) {
  EXPECT_EXAMPLES(
      {" GETMAIN R,LV=5\n LR 2,1\n GETMAIN RU,LV=5000\n SR 1,2\n SHOW 1", "8"},
      {" LA 3,16\n GETMAIN R,LV=(3)\n LR 2,1\n FREEMAIN R,LV=(3),A=(2)\n GETMAIN R,LV=8\n SR 1,2\n SHOW 1",
       "0"},
      {" GETMAIN EU,LV=N,A=P\n FREEMAIN E,LV=N,A=P\n SHOW 15\n FREEMAIN R,LV=8,A=P", "0 SA0A",
       "P DS A\nN EQU 9000"},
      // The pieces join up again, in any order.
      {" GETMAIN R,LV=12000000\n LR 2,1\n LA 3,8(2)\n LA 4,16(2)\n FREEMAIN R,LV=8,A=(2)\n"
       " FREEMAIN R,LV=11999984,A=(4)\n FREEMAIN R,LV=8,A=(3)\n GETMAIN RC,LV=16000000\n SHOW 15",
       "0"},
      {" STORAGE OBTAIN,LENGTH=8,ADDR=(5)\n STORAGE RELEASE,LENGTH=8,ADDR=(5)\n SHOW 15", "0"},
      {" GETMAIN R,LV=8\n LR 2,1\n GETMAIN RU,LV=4096,BNDRY=PAGE\n SLL 1,20\n SHOW 1\n GETMAIN R,LV=8\n SR "
       "1,2\n SHOW 1",
       "0 8"},
      {" GETMAIN VU,LA=L,A=P\n L 2,P+4\n SHOW 2\n FREEMAIN V,A=P\n FREEMAIN VC,A=P\n SHOW 15", "104 4",
       "L DC F'8,100'\nP DS 2F"},
      // All that is left ends where storage does.
      {" GETMAIN VU,LA=L,A=P\n L 2,P\n A 2,P+4\n SHOW 2\n GETMAIN VC,LA=L,A=P\n SHOW 15\n GETMAIN "
       "VU,LA=L,A=P",
       "16777216 4 S804", "L DC F'8,2000000000'\nP DS 2F"},
      {" GETMAIN RC,LV=X'1000000'\n SHOW 15", "4"}, {" GETMAIN RU,LV=X'FFFFFF'", "S80A"},
      {" FREEMAIN RC,LV=8,A=(12)\n SHOW 15", "4"});
}

TEST(Macros, ObtainedStorageOutlivesACall) {
  Machine machine{link({assemble("KEEP CSECT\n USING *,15\n GETMAIN R,LV=8\n BR 14\n END")})};
  std::vector<std::int32_t> argument(1);
  const auto first = machine.call("KEEP", argument).gpr[1];
  argument.resize(1000);
  EXPECT_EQ(machine.call("KEEP", argument).gpr[1], first + 8);
  argument.resize(1'000'000);
  EXPECT_THROW(machine.call("KEEP", argument), Error);
}

// The step clock starts at midnight on 1 May 1972, the year's 122nd day.
TEST(Macros, TimeFollowsTheClock) {
  const std::string wait = " STIMER WAIT,DINTVL=LONG\n";
  const std::string data = "LONG DC C'13020350'\nHEX DC CL9' '\nD DS D\nSECOND DC F'100'";
  const std::string show_hex = "\n XHEXO 0,HEX+1\n XPRNT HEX,9\n XHEXO 1,HEX+1\n XPRNT HEX,9";
  EXPECT_EXAMPLES({wait + " TIME DEC" + show_hex, "13020350 0072122F", data},
                  {wait + " TIME BIN\n SHOW 0", "4692350", data},
                  {wait + " TIME TU\n SHOW 0", "1801862400", data},
                  {" STIMER WAIT,BINTVL=SECOND\n TIME MIC,D\n LM 2,3,D\n SRDL 2,22\n SHOW 3", "976", data},
                  {" STIMER REAL,BINTVL=SECOND\n TTIMER CANCEL\n SHOW 0\n TTIMER\n SHOW 0", "38399 0", data});
}

TEST(Macros, MessagesAndAbnormalEnds) {
  EXPECT_EXAMPLES({" wto 'Grüß && Gott',routcde=11", "Grüß & Gott"},
                  {" WTO ('ONE',D),('TWO, TOO',D),(,E)", "ONE TWO, TOO"},
                  {" WTO MF=(E,M)", "LIST", "M WTO 'LIST',MF=L"},
                  {" LA 2,M\n WTO TEXT=(2)", "AB", "M DC H'2',C'ABC'"},
                  {" WTO MF=(E,M)", "A [2J", "M DC H'9,0',C'A',X'27',C'[2J'"}, {" WTO MF=(E,AREA)", "SD23"},
                  {" ABEND 100,DUMP", "U0100"}, {" LA 3,42\n ABEND (3)", "U0042"},
                  {" ABEND X'806',,,SYSTEM", "S806"}, {" SVC 3\n SHOW 0", ""}, {" SVC 200", "SFC8"});
  GuestProgram program;
  program.run(" SVC 42");
  EXPECT_EQ(program.outcome.meaning, "SVC 42 (ATTACH) is not supported");
}

TEST(Macros, SpieGivesAnExitTheInterruption) {
  // The exit shows the interruption code, and sets the PIE's R2. Its own R0 does not come back.
  const std::string exit =
      "FIX LH 0,6(1)\n SHOW 0\n MVC 28(4,1),=F'77'\n BR 14\nPICA SPIE FIX,(9),MF=L\n LTORG";
  const std::string divide = "\n SR 0,0\n DR 4,0\n SHOW 2\n SHOW 0";
  EXPECT_EXAMPLES(
      {" SPIE FIX,(9)" + divide, "9 77 0", exit}, {" SPIE FIX,(1,(7,10))" + divide, "9 77 0", exit},
      {" SPIE FIX,((1,8),10)" + divide, "S0C9", exit}, {" SPIE FIX,(9)\n SPIE" + divide, "S0C9", exit},
      {" SPIE MF=(E,PICA)\n SPIE\n SPIE MF=(E,(1))" + divide, "9 77 0", exit},
      {" LA 3,FIX\n SPIE (3),(8)\n L 3,=X'7FFFFFFF'\n AR 3,3\n BNO *\n SHOW 3", "8 -2", exit},
      {" SPIE FIX,(1)\n DC H'0'\n SHOW 0", "", "FIX MVC 9(3,1),=AL3(FINISH)\n BR 14"},
      {" SPIE FIX,(1)\n DC H'0'", "S0C1", "FIX DC H'0'"});
}

TEST(Macros, DumpsShowRegistersAndStorage) {
  for (const auto* dump :
       {" XDUMP\n XDUMP TEXT,200", " SNAP ID=7,PDATA=(PSW,REGS),STORAGE=(TEXT,TEXT+199)",
        " OPEN (D,OUTPUT)\n LA 2,TEXT\n SNAP DCB=D,PDATA=REGS,STORAGE=((2),TEXT+199)", " SNAP PDATA=ALL"}) {
    GuestProgram program;
    program.run(" L 7,=X'CAFE0007'\n" + std::string{dump},
                "D DCB DDNAME=SYSSNAP,MACRF=W,RECFM=VBA,LRECL=125\n ORG MAIN+1024\nTEXT DC C'Dump',XL196'0'");
    EXPECT_CONTAINS(program.printed, " CAFE0007\nREGS 8-15");
    EXPECT_CONTAINS(program.printed, "001400  C4A49497 00000000");
    EXPECT_CONTAINS(program.printed, "*Dump....");
    EXPECT_CONTAINS(program.printed, "SAME AS ABOVE\n0014C0");
  }
}

// R2, R3 and R4 run through every pattern of 0 and 1; those that pass the test are printed as numbers.
Example truth_table(const std::string& test, const std::string& passing) {
  return {" SR 5,5\nROW LR 2,5\n N 2,=F'4'\n LR 3,5\n N 3,=F'2'\n LR 4,5\n N 4,=F'1'\n IF " + test +
              "\n SHOW 5\n ENDIF\n LA 5,1(5)\n C 5,=F'8'\n BL ROW",
          passing, "P DC F'3'"};
}

TEST(StructuredMacros, TestsCombineFromLeftToRight) {
  EXPECT_EXAMPLES(truth_table("(LTR,2,2,NZ)", "4 5 6 7"), truth_table("LTR,2,Z,2 THEN", "0 1 2 3"),
                  truth_table("(NZ),THEN", "1 3 5 7"), truth_table("(8)", "0 2 4 6"),
                  truth_table("CC=1", "1 3 5 7"), truth_table("(C,5,GT,P)", "4 5 6 7"),
                  truth_table("(C,5,H,P)", "4 5 6 7"), truth_table("(C,5,P,E)", "3"),
                  truth_table("(C,5,P,LE)", "0 1 2 3"), truth_table("(OR,2,3,Z)", "0 1"),
                  truth_table("(c,5,ge,=f'6')", "6 7"), truth_table("CR,2,NE,3,AND,LTR,4,P,4", "3 5 7"),
                  truth_table("(LTR,2,2,P),OR,(LTR,3,3,P),AND,(LTR,4,4,P)", "3 4 5 6 7"),
                  truth_table("(LTR,2,2,P),AND,(LTR,3,3,P),OR,(LTR,4,4,P)", "5 6 7"),
                  truth_table("(LTR,2,2,P),AND,(LTR,3,3,P),ORIF,(LTR,4,4,P)", "1 3 5 6 7"),
                  truth_table("(LTR,2,2,P),OR,(LTR,3,3,P),ANDIF,(LTR,4,4,P)", "3 5 7"),
                  truth_table("((LTR,2,2,P),OR,(LTR,3,3,P)),AND,(LTR,4,4,P)", "3 5 7"));
}

TEST(StructuredMacros, BlocksNestAndLoop) {
  EXPECT_EXAMPLES(
      {" DO FROM=(2,4)\n IF C,2,EQ,=F'1'\n WTO 'A'\n ELSEIF C,2,EQ,=F'2'\n WTO 'B'\n ELSEIF C,2,EQ,=F'3'\n "
       "WTO 'C'\n ELSE\n WTO 'D'\n ENDIF\n ENDDO",
       "D C B A"},
      {" LA 2,2\n DO WHILE=(LTR,2,P,2)\n LR 3,2\n DO UNTIL=(LTR,3,3,Z)\n SHOW 3\n BCTR 3,0\n ENDDO\n BCTR "
       "2,0\n ENDDO",
       "2 1 1"},
      {" DO WHILE=(CR,2,NE,2)\n WTO 'NEVER'\n ENDDO\n DO UNTIL=(CR,2,EQ,2)\n WTO 'ONCE'\n ENDDO", "ONCE"},
      {" SR 2,2\n DO WHILE=(C,2,LT,=F'5'),AND,(C,2,NE,=F'2')\n LA 2,1(2)\n ENDDO\n SHOW 2", "2"},
      {" SR 2,2\n DO UNTIL=(C,2,EQ,=F'5'),OR,(C,2,EQ,=F'3')\n LA 2,1(2)\n ENDDO\n SHOW 2", "3"},
      {" DO FROM=(2,1),TO=(5,7),BY=(4,3)\n SHOW 2\n ENDDO", "1 4 7"},
      {" L 4,=F'-2'\n DO FROM=(2,5),TO=(5,0),BY=(4)\n SHOW 2\n ENDDO", "5 3 1"},
      {" DO BXLE,FROM=(2,3),TO=(5,0),BY=(4,-1)\n SHOW 2\n ENDDO", "3"},
      {" DO FROM=(2,N),TO=(5,0),BY=(4,-2)\n SHOW 2\n ENDDO", "5 3 1", "N DC H'5'"},
      {" SR 2,2\n DO INF\n LA 2,1(2)\n DOEXIT (C,2,GT,=F'3')\n IF C,2,EQ,=F'2'\n ITERATE\n ENDIF\n SHOW 2\n "
       "ENDDO",
       "1 3"},
      {" DO\n WTO 'A'\n ASMLEAVE\n WTO 'B'\n ENDDO\n IF CLI,=C',',EQ,C','\n WTO 'C'\n ENDIF", "A C"});
}

TEST(Macros, MistakesAndUnsupportedFormsAreNamed) {
  for (const auto& [statements, message] : std::vector<std::pair<std::string, std::string>>{
           {" ENDIF", "not an IF"},
           {" IF (Z)\n ENDDO", "not a DO"},
           {" IF (Z)\n ELSE\n ELSE\n ENDIF", "has had its ELSE"},
           {" IF (Z)", "its ENDIF is missing"},
           {" DO INF", "its ENDDO is missing"},
           {" DO FOREVER\n ENDDO", "DO takes"},
           {" DO WHILE,(Z)\n ENDDO", "DO takes"},
           {" IF CC=8\n ENDIF", "from 0 to 3"},
           {" LINK", "EP=, EPLOC= or DE= is missing"},
           {" IF (CLI,AREA,C'A')\n ENDIF", "no condition"},
           {" IF (Z)+1\n ENDIF", "do not pair up"},
           {" DOEXIT (Z)", "no DO is open"},
           {" GETMAIN VU", "GETMAIN supports"},
           {" XPRNT", "area is missing"},
           {" WTO", "WTO needs"},
           {" ATTACH EP=SUB", "ATTACH is an operating-system macro that is not supported"}}) {
    EXPECT_CONTAINS(words_of({statements}), message);
  }
}

}  // namespace
}  // namespace s360::test
