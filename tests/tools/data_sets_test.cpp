// Data sets on the command line, through the built-in macros.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/support.hpp"

namespace s360::test {
namespace {

class DataSetFiles : public testing::Test {
 protected:
  DataSetFiles() { fs::create_directory(scratch.path("lib")); }

  Ran run(const std::string& statements, const std::string& data, std::vector<std::string> options) {
    scratch.write("p.alc", "MAIN CSECT\n LR 12,15\n LR 11,14\n USING MAIN,12\n" + statements +
                               "\nDONE SR 15,15\n BR 11\nR DC CL80' '\n" + data + "\n END\n");
    options.insert(options.begin(), {"run", "p.alc", "--carriage", "never"});
    return run_s360(options, "", scratch.folder());
  }
  Ran copy(std::vector<std::string> options) {
    return run(" OPEN (IN,,OUT,OUTPUT)\nNEXT GET IN,R\n PUT OUT,R\n B NEXT",
               "IN DCB DDNAME=IN,MACRF=GM,EODAD=DONE\nOUT DCB DDNAME=OUT,MACRF=PM", std::move(options));
  }
  Ran stow(const std::string& name, const std::string& end = "") {
    return run(
        " OPEN (D,OUTPUT)\n WRITE W,SF,D,TEXT\n CHECK W\n STOW D,NAME,R\n STOW D,GONE,D\n CLOSE D\n" + end,
        "D DCB DDNAME=LIB,DSORG=PO,MACRF=W,RECFM=F,BLKSIZE=4\nTEXT DC C'NEW '\nGONE DC CL8'GONE'\nNAME DC "
        "CL8'" +
            name + "',XL4'0'",
        {"--dd", "LIB=lib"});
  }

  Scratch scratch;
};

TEST_F(DataSetFiles, AreJoinedExtendedDescribedOrDummy) {
  scratch.write("a", "A\n");
  scratch.write("lib/b.txt", "B\n");
  EXPECT_EQ(copy({"--dd", "IN=a", "--dd", "IN+=lib(b)", "--dd", "OUT=-"}).out, "A\nB\n");
  EXPECT_EQ(copy({"--dd", "IN=/dev/null", "--dd", "OUT=-"}).out, "");
  copy({"--dd", "IN=lib(B)", "--dd", "OUT=a", "--mod", "OUT"});
  EXPECT_EQ(scratch.read("a"), "A\nB\n");
  copy({"--dd", "IN=a", "--dd", "OUT=lib(C)"});
  EXPECT_EQ(scratch.read("lib/C"), "A\nB\n");
  copy({"--dd", "IN=a", "--dd", "OUT=raw", "--binary", "OUT", "--dcb", "OUT=FB,2,20"});
  EXPECT_EQ(scratch.read("raw"), "\xC1\x40\xC2\x40");
  EXPECT_CONTAINS(copy({"--dd", "IN=lib(NONE)"}).err, "IN has no member NONE");
  EXPECT_CONTAINS(copy({"--dd", "IN=a", "--dd", "OUT=lib"}).err, "needs the name of a member");
  EXPECT_EQ(copy({"--dcb", "IN=Q"}).status, 2);
}

TEST_F(DataSetFiles, AFolderChangesOnlyIfTheProgramReturns) {
  scratch.write("lib/one.mac", "OLD\n");
  scratch.write("lib/gone", "X\n");
  EXPECT_EQ(stow("ONE", " ABEND 1").status, 3);
  EXPECT_EQ(scratch.read("lib/one.mac") + scratch.read("lib/gone"), "OLD\nX\n");
  EXPECT_EQ(stow("ONE").status, 0);
  EXPECT_EQ(scratch.read("lib/one.mac"), "NEW\n");
  EXPECT_FALSE(fs::exists(scratch.path("lib/gone")));
}

TEST_F(DataSetFiles, NoMemberLeadsOutOfItsFolder) {
  scratch.write("other", "KEPT\n");
  fs::create_symlink("../other", scratch.path("lib/LINK"));
  EXPECT_CONTAINS(stow("../other").err, "STOW refused");
  EXPECT_EQ(stow("LINK").status, 2);
  EXPECT_CONTAINS(copy({"--dd", "IN=lib(LINK)"}).err, "no member LINK");
  EXPECT_EQ(scratch.read("other"), "KEPT\n");
}

TEST_F(DataSetFiles, TheMacrosReachEachService) {
  scratch.write("lib/ONE", "FIRST\nSECOND\n");
  const Ran ran =
      run(" GETPOOL D,2,80\n RDJFCB (D)\n DEVTYPE D+40,R\n OPEN (D),TYPE=J\n GETBUF D,(3)\n BLDL D,LIST\n "
          "FIND D,LIST+12,C\n"
          " READ A,SF,D,(3)\n CHECK A\n NOTE D\n ST 1,R\n READ A,SF,MF=E\n CHECK A\n XPRNT 0(3),6\n POINT "
          "D,R\n READ A,SF,MF=E\n"
          " XPRNT 0(3),6\n FIND D,LIST+4,D\n READ A,SF,MF=E\n READ A,SF,MF=E\n BSP D\n READ A,SF,,R,MF=E\n "
          "XPRNT R,6\n FREEBUF D,(3)\n"
          " CLOSE D\n FREEPOOL D\n FREEPOOL D\n BUILD J,2,8\n L 2,J\n S 2,=A(J)\n XDECO 2,R\n XPRNT R+11,1",
          "D DCB DDNAME=LIB,DSORG=PO,MACRF=R,EXLST=X\nX DC X'87',AL3(J)\nJ DS 44F\nLIST DC H'1,12',CL12'ONE'",
          {"--dd", "LIB=lib"});
  EXPECT_EQ(ran.out + ran.err, "SECOND\nFIRST\nSECOND\n8\n");
}

TEST_F(DataSetFiles, BlocksThatAreNotTextAreKeptAsBytesForTheNextRun) {
  const std::string data = "D DCB DDNAME=D,MACRF=(R,W),RECFM=F,BLKSIZE=4\nONE DC F'1'";
  EXPECT_CONTAINS(run(" OPEN (D,OUTIN)\n WRITE W,SF,D,ONE", data, {"--dd", "D=d"}).err, "d is not text");
  run(" OPEN (D,UPDAT)\n READ A,SF,D,R\n CHECK A\n MVI R,37\n WRITE A,SF,MF=E", data, {"--dd", "D=d"});
  EXPECT_EQ(scratch.read("d"), std::string("\x25\0\0\1", 4));
}

// Version 1's macros made this deck of a program of ours. It lists IN by GET in locate mode and PUT with
// RECFM=VA, and then four columns of a card by DTFCD and DTFPR.
TEST_F(DataSetFiles, ADeckPunchedByTheFirstReleaseRuns) {
  const std::string deck = source_folder() / "tests/tools/released-files.obj";
  const Ran ran = run_s360({"run", deck, "--dd", "IN=" + scratch.write("in", " one\n0two\n")}, "CARDS\n");
  EXPECT_EQ(ran.out + ran.err, "one\n\ntwo\nCARD\n");
}

}  // namespace
}  // namespace s360::test
