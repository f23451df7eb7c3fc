// Jobs, as a user runs them.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "asm/text/files.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

class Jobs : public testing::Test {
 protected:
  // Cards are divided by bars.
  Ran run(std::string cards, std::vector<std::string> options = {}) {
    std::replace(cards.begin(), cards.end(), '|', '\n');
    scratch.write("j.jcl", "//J JOB 1\n" + cards + "\n");
    options.insert(options.begin(), {"run", "j.jcl"});
    return run_s360(options, "", scratch.folder());
  }

  Scratch scratch;
};

// Links a program that copies IN to OUT. Its PARM is its return code, but it ends abnormally for 9.
std::string job_that_builds() {
  return "//BUILD EXEC ASMFCL|//ASM.SYSIN DD *|COPIER CSECT| LR 12,15| LR 11,14| USING COPIER,12| L 2,0(,1)|"
         " OPEN (IN,,OUT,OUTPUT)|NEXT GET IN,R| PUT OUT,R| B NEXT|EOF CLOSE (IN,,OUT)| SR 15,15| CLI 1(2),0| "
         "BER 11|"
         " IC 15,2(,2)| N 15,=F'15'| CLI 2(2),C'9'| BNER 11| DC H'0'|R DS CL80|IN DCB "
         "DDNAME=IN,MACRF=GM,EODAD=EOF|"
         "OUT DCB DDNAME=OUT,MACRF=PM| END|//LKED.SYSLMOD DD DSN=&&LIB,DISP=(,PASS)|//LKED.SYSIN DD *| ALIAS "
         "OTHER|"
         " NAME COPIER(R)|//COPY PROC RC=0,TO='SYSOUT=A'|//C EXEC PGM=COPIER,PARM=&RC|//STEPLIB DD "
         "DSN=&&LIB,DISP=SHR|"
         "//OUT DD &TO|// PEND|";
}

TEST_F(Jobs, ProceduresForPl1AndCobolNameTheirCompilers) {
  EXPECT_NE(run("// EXEC PL1LFCLG|//PL1L.SYSIN DD *|X").err.find("program IEMAA;"), std::string::npos);
  EXPECT_NE(run("// EXEC COBUCG|//COB.SYSIN DD *|X").err.find("program IKFCBL00;"), std::string::npos);
  EXPECT_NE(run("// EXEC COBFC|//COB.SYSIN DD *|X").err.find("program IEQCBL00;"), std::string::npos);
}

TEST_F(Jobs, DataSetsArePassedExtendedAndConcatenated) {
  const Ran ran = run(job_that_builds() +
                      "//A EXEC COPY,TO='DSN=&&T,DISP=(NEW,PASS)'|//IN DD *|ONE|"
                      "//B EXEC COPY|//C.OUT DD DSN=&&T,|//   DISP=MOD|//C.IN DD DATA,DLM=$$|//TWO|$$|"
                      "//D EXEC COPY|//IN DD DUMMY|"
                      "//E EXEC PGM=OTHER|//IN DD DSN=*.A.C.OUT,DISP=OLD|// DD *|THREE|//OUT DD SYSOUT=A");
  EXPECT_EQ(ran.out, "ONE\n//TWO\nTHREE\n");
  EXPECT_EQ(ran.status, 0) << ran.err;
}

TEST_F(Jobs, CondPassesStepsOver) {
  std::string job = job_that_builds();
  int number = 0;
  for (const char* operands : {"RC=4", "COND=(4,EQ)", "COND=(4,LT,S1.C)", "COND=((9,LT),(0,NE,S1))",
                               "COND=ONLY", "RC=9", "RC=0", "COND=EVEN", "COND.C=ONLY"}) {
    ++number;
    job += fmt::format("//S{0} EXEC COPY,{1}|//IN DD *|{0}|", number, operands);
  }
  const Ran ran = run(job + "//", {"--json"});
  const auto json = nlohmann::json::parse(ran.out);
  EXPECT_EQ(json["output"], "1\n3\n6\n8\n9\n");
  EXPECT_EQ(json["job"][2]["return_code"], 4);
  EXPECT_EQ(json["job"][7]["abend"], "S0C1");
  EXPECT_EQ(ran.status, 3);
  EXPECT_CONTAINS(ran.err, "j.jcl:21: abnormal end S0C1");
}

TEST_F(Jobs, ADataSetNameOpensNoFile) {
  scratch.write("DATA", "SECRET\n");
  const std::string job = job_that_builds() + "//A EXEC COPY|//IN DD DSN=DATA,DISP=SHR";
  const Ran refused = run(job);
  EXPECT_EQ(refused.out, "");
  EXPECT_CONTAINS(refused.err, "give --dd A.C.IN=PATH");
  for (const char* name : {"IN", "A.IN", "A.C.IN"})
    EXPECT_EQ(run(job, {"--dd", std::string{name} + "=DATA"}).out, "SECRET\n");
}

TEST_F(Jobs, AStepThatAbendsLeavesFilesAsTheyWere) {
  scratch.write("second", "OLD\n");
  const Ran ran =
      run(job_that_builds() +
              "//A EXEC COPY,TO='DSN=F1'|//IN DD *|ONE|//B EXEC COPY,RC=9,TO='DSN=F2'|//IN DD *|TWO|"
              "//D EXEC COPY,RC=9,TO='DSN=F1,DISP=MOD',COND=EVEN|//IN DD *|THREE",
          {"--dd", "A.OUT=first", "--dd", "B.OUT=second"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_EQ(read_file(scratch.path("first")), "ONE\n");
  EXPECT_EQ(read_file(scratch.path("second")), "OLD\n");
}

TEST_F(Jobs, TheLoaderTakesDecksOfSeveralSteps) {
  const Ran ran = run(
      "//G EXEC PGM=IEBGENER|//SYSIN DD DUMMY|//SYSUT2 DD DSN=&&MAC(SEVEN),DISP=(,PASS)|//SYSUT1 DD *| LA "
      "15,7|"
      "//A EXEC ASMFC|//SYSLIB DD DSN=SYS1.MACLIB,DISP=SHR|// DD DSN=&&MAC,DISP=OLD|//SYSIN DD *|SUB CSECT| "
      "COPY SEVEN| BR 14| END|"
      "//B EXEC ASMFCG,PARM.GO='EP=MAIN/X'|//SYSIN DD *|MAIN CSECT| USING *,15| L 15,=V(SUB)| BR 15| END");
  EXPECT_EQ(ran.status, 1);
  EXPECT_CONTAINS(ran.err, "B.GO              LOADER   return code 7");
}

TEST_F(Jobs, AProgramThatIsKeptServesAsALibrary) {
  fs::create_directory(scratch.path("lib"));
  EXPECT_EQ(run(job_that_builds() + "//N EXEC PGM=IEFBR14", {"--dd", "LKED.SYSLMOD=lib"}).status, 0);
  EXPECT_EQ(run("//A EXEC PGM=OTHER|//OUT DD SYSOUT=A|//IN DD *|KEPT", {"--lib", "lib"}).out, "KEPT\n");
}

TEST_F(Jobs, NumberedCardsDoNotMakeAJobAPrintout) {
  EXPECT_CONTAINS(
      run("// EXEC COBUCLG|//COB.SYSIN DD *|  001  IDENTIFICATION DIVISION.|  002  PROGRAM-ID. P.|"
          "  003  ENVIRONMENT DIVISION.|  004  DATA DIVISION.|  005  PROCEDURE DIVISION.|  006      STOP "
          "RUN.")
          .err,
      "no library has the program IKFCBL00");
}

TEST_F(Jobs, TheStatementThatMakesADataSetLabelsIt) {
  const Ran ran =
      run("// EXEC PGM=IEFBR14|//A DD DSN=&&T,DISP=(NEW,PASS),DCB=(RECFM=FB,LRECL=40,BLKSIZE=400)|// EXEC "
          "ASMFCLG|"
          "//ASM.SYSIN DD *|P CSECT| LR 11,14| LR 12,15| USING P,12| OPEN (OUT,OUTPUT)| LH 15,OUT+82| BR 11|"
          "OUT DCB DDNAME=OUT,MACRF=PM| END|//GO.OUT DD DSN=&&T,DISP=OLD",
          {"--json"});
  EXPECT_EQ(nlohmann::json::parse(ran.out)["return_code"], 40);
}

TEST_F(Jobs, OneFolderServesEveryMentionOfItsLibrary) {
  fs::create_directory(scratch.path("lib"));
  fs::create_directory(scratch.path("text"));
  run(job_that_builds(), {"--dd", "LKED.SYSLMOD=lib"});
  scratch.write("text/ONE", "1\n");
  scratch.write("text/TWO", "2\n");
  const Ran ran =
      run("// EXEC PGM=IEFBR14|//LIB DD DSN=MY.LOAD,DISP=SHR|// EXEC PGM=COPIER|//STEPLIB DD "
          "DSN=MY.LOAD,DISP=SHR|"
          "//OUT DD SYSOUT=A|//IN DD DSN=MY.TEXT(TWO),DISP=SHR|// DD DSN=MY.TEXT(ONE),DISP=SHR",
          {"--dd", "LIB=lib", "--dd", "IN=text"});
  EXPECT_EQ(ran.out, "2\n1\n") << ran.err;
}

std::string numbered(const char* text, int number) { return fmt::format("{:72}{:08}|", text, number); }

std::string step_that_prints(const std::string& member) {
  return "// EXEC PGM=IEBGENER|//SYSUT2 DD SYSOUT=A|//SYSUT1 DD DISP=SHR,DSN=" + member + '|';
}

std::string step_that_adds(const std::string& library, const std::string& stream) {
  return "// EXEC PGM=IEBUPDTE,PARM=NEW|//SYSUT2 DD DISP=(,PASS),DSN=" + library + "|//SYSIN DD *|" + stream;
}

TEST_F(Jobs, IebupdteEditsBySequenceNumber) {
  const auto changed = [&](const std::string& cards) {
    Ran ran =
        run(step_that_adds("&&L", "./ ADD LIST=ALL,|./  NAME=M|./ NUMBER NEW1=10,INCR=10|A|B|C|D|") +
            "// EXEC PGM=IEBUPDTE|//SYSUT1 DD DSN=&&L,DISP=OLD|//SYSUT2 DD DSN=&&L,DISP=OLD|//SYSIN DD *|"
            "./ CHANGE NAME=M|" +
            cards + "./ ALIAS NAME=N|./ ENDUP|" + step_that_prints("&&L(N)"));
    std::replace(ran.out.begin(), ran.out.end(), '\n', '|');
    return ran.status == 0 ? ran.out : ran.err;
  };
  EXPECT_EQ(changed(numbered("X", 10) + numbered("Y", 15) + "./ DELETE SEQ1=20,SEQ2=30|" + numbered("Z", 50)),
            numbered("X", 10) + numbered("Y", 15) + numbered("D", 40) + numbered("Z", 50));
  // An insertion renumbers only the cards that it would pass.
  EXPECT_EQ(changed("./ NUMBER SEQ1=10,NEW1=15,INCR=5,INSERT=YES|X|Y|"),
            numbered("A", 10) + numbered("X", 15) + numbered("Y", 20) + numbered("B", 25) +
                numbered("C", 30) + numbered("D", 40));
  EXPECT_EQ(
      changed("./ NUMBER SEQ1=20,SEQ2=30,NEW1=21,INCR=1|" + numbered("X", 25)),
      numbered("A", 10) + numbered("B", 21) + numbered("X", 22) + numbered("C", 23) + numbered("D", 40));
  EXPECT_EQ(changed("./ NUMBER SEQ1=ALL,NEW1=5,INCR=2|./ DELETE SEQ1=10,SEQ2=20|"),
            numbered("C", 5) + numbered("D", 7));
  EXPECT_CONTAINS(changed(numbered("X", 30) + numbered("Y", 20)),
                  "card 3 of SYSIN: its sequence number is out of order");
  EXPECT_CONTAINS(changed("./ CHANGE NAME=NONE|"), "SYSUT1 has no member NONE");
  EXPECT_CONTAINS(changed("./ ADD NAME=../X|"), "is not a member's name");
  EXPECT_CONTAINS(changed("./ ADD NAME=X,SEQFLD=788|"), "names no field");
}

TEST_F(Jobs, IebcopyReplacesOnlyWhenAsked) {
  const auto copied = [&](const std::string& control, const std::string& member) {
    const Ran ran = run(
        step_that_adds("&&FROM", "./ ADD NAME=A|NEW A|./ ADD NAME=B|NEW B|") +
        step_that_adds("&&TO", "./ ADD NAME=A|OLD A|") +
        "// EXEC PGM=IEBCOPY|//SYSUT1 DD DSN=&&FROM,DISP=OLD|//SYSUT2 DD DSN=&&TO,DISP=OLD|//SYSIN DD *|" +
        control + step_that_prints("&&TO(" + member + ")"));
    return ran.status == 0 ? ran.out : ran.err;
  };
  const std::string copy = "LABEL COPY OUTDD=SYSUT2,  A REMARK|   INDD=SYSUT1|";
  EXPECT_EQ(copied("", "B"), "NEW B\n");
  EXPECT_EQ(copied(copy, "A"), "OLD A\n");
  EXPECT_EQ(copied(" C O=SYSUT2,I=((SYSUT1,R))|", "A"), "NEW A\n");
  EXPECT_EQ(copied(copy + " SELECT MEMBER=((B,A,R))|", "A"), "NEW B\n");
  EXPECT_CONTAINS(copied(copy + " EXCLUDE MEMBER=B|", "B"), "has no member B");
  EXPECT_CONTAINS(copied(copy + " SELECT MEMBER=(A,C)|", "A"), "no input has the member C");
}

TEST_F(Jobs, IebcopyCopiesAProgramThatTheJobLinked) {
  const Ran ran = run(
      job_that_builds() +
      "// EXEC PGM=IEBCOPY|//SYSUT1 DD DSN=&&LIB,DISP=OLD|//SYSUT2 DD DSN=&&NEW,DISP=(,PASS)|//SYSIN DD *|"
      " COPY INDD=SYSUT1,OUTDD=SYSUT2| SELECT MEMBER=((COPIER,RENAMED))|"
      "// EXEC PGM=RENAMED|//STEPLIB DD DSN=&&NEW,DISP=OLD|//OUT DD SYSOUT=A|//IN DD *|RAN");
  EXPECT_EQ(ran.out, "RAN\n") << ran.err;
}

TEST_F(Jobs, FaultsHaveTheirLines) {
  std::string many;
  for (int n = 0; n < 256; ++n) many += "// EXEC PGM=IEFBR14|";
  for (const auto& [job, message] : std::vector<std::pair<std::string, std::string>>{
           {"// EXEC PGM=NOSUCH", "j.jcl:2:1: error: no library has the program NOSUCH"},
           {"// EXEC NOSUCH", "there is no procedure NOSUCH"},
           {"// EXEC COBOL|//SYSIN DD *|       PROCEDURE DIVISION|           USING A, B.",
            "there is no procedure COBOL"},
           {"// EXEC PGM=IEFBR14,COND=(4,XX)", "a test of COND"},
           {"// EXEC PGM=IEFBR14|//A DD DSN=*.B.C", "j.jcl:3:1: error: no earlier step is named B"},
           {"//P PROC|// EXEC P|// PEND|// EXEC P", "limit of 15"},
           {many, "j.jcl:257:1: error: the job passes the limit of 255 steps"}}) {
    const Ran ran = run(job);
    EXPECT_EQ(ran.status, 2);
    EXPECT_CONTAINS(ran.err, message);
  }
}

TEST_F(Jobs, SourceRunsAloneWhereTheStepsCannot) {
  const std::string source = "|//SYSIN DD *|P CSECT| USING *,15| WTO 'RAN'| SR 15,15| BR 14| END";
  for (const char* first : {"// EXEC ASMFC", "// EXEC LOCALCLG", "// EXEC PGM=SORT|// EXEC ASMFCLG"})
    EXPECT_EQ(run(first + source).out, "RAN\n");
}

}  // namespace
}  // namespace s360::test
