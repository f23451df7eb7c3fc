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

TEST_F(Jobs, FaultsHaveTheirLines) {
  std::string many;
  for (int n = 0; n < 256; ++n) many += "// EXEC PGM=IEFBR14|";
  for (const auto& [job, message] : std::vector<std::pair<std::string, std::string>>{
           {"// EXEC PGM=NOSUCH", "j.jcl:2:1: error: no library has the program NOSUCH"},
           {"// EXEC NOSUCH", "there is no procedure NOSUCH"},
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
