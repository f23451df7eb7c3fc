// The port's side of s360 check: whose code runs, what it may touch, and each language's conventions.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "host/check/port/fortran_iv.hpp"
#include "host/check/shell.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

class Ports : public testing::Test {
 protected:
  Ports() {
    scratch.write(
        "a.alc",
        // R = X*X + Y*Y
        "SUMSQ CSECT\n ENTRY HYPOT\nHYPOT LM 15,1,0(1)\n LD 0,0(15)\n MDR 0,0\n LR 15,0\n LD 2,0(15)\n"
        " MDR 2,2\n ADR 0,2\n STD 0,0(1)\n BR 14\n"
        "IDLE CSECT\n SR 0,0\n BR 14\nWORD DS F\n"
        "NINETY CSECT\n LA 0,93\n BR 14\n"
        // Calls its first argument on the rest.
        "APPLY CSECT\n L 15,0(,1)\n L 15,0(,15)\n LA 1,4(,1)\n BR 15\n"
        "TWICE CSECT\n L 1,0(,1)\n L 0,0(,1)\n AR 0,0\n BR 14\n END\n");
  }

  // In the scratch folder, where `check` is s360 check on the listing above.
  Ran shell(const std::string& command) const {
    return run({"bash", "-c",
                "check() { " + host::shell_command({s360_program()}) + " check a.alc \"$@\"; }; " + command},
               "", scratch.folder());
  }
  Ran sumsq(const std::string& port, const std::string& before = "") const {
    return shell(before + " check --entry SUMSQ --count 20 --rel 1e-12 --port " + port +
                 " -- D:1..9 D:1..9 D");
  }

  Scratch scratch;
};

#define EXPECT_STATUS(ran, wanted) EXPECT_EQ((ran).status, wanted) << (ran).out << (ran).err

TEST_F(Ports, ThePortsOwnHelperRunsHoweverItIsLinked) {
  // Right only if its own hypot, fabs and variable are used, and not libm's or the compiler's.
  scratch.write("helper.c", "double hypot(double a, double b) { return a * a + b * b; }\n");
  scratch.write(
      "p.c",
      "double hypot(double, double), y1;\n"
      "double fabs(double a) { return -a; }\n"
      "void sumsq(double* x, double* y, double* r) { y1 = hypot(*x, *y); *r = fabs(-y1) + fabs(1) + 1; }\n");
  scratch.write(
      "q.c",
      "double hypot(double, double);\nvoid sumsq(double* x, double* y, double* r) { *r = hypot(*x, *y); }\n");
  ASSERT_EQ(shell("cc -w -fno-builtin -shared -fPIC p.c helper.c -o p.so && cc -shared -fPIC helper.c -o "
                  "libhelper.so")
                .status,
            0);
  for (const Ran& ran :
       {sumsq("p.c", "CFLAGS=helper.c"), sumsq("p.so"), sumsq("q.c", "LDFLAGS=-L. LDLIBS=-lhelper")}) {
    EXPECT_STATUS(ran, 0);
    EXPECT_CONTAINS(ran.out, "hides that of");
  }
}

TEST_F(Ports, TheFunctionIsNeverAnotherLibrarys) {
  scratch.write("p.f90",
                "subroutine hypot(x, y, r)\n real(8) x, y, r\n r = exp(log(x*x + y*y))\nend\n"
                "function erf(x)\n erf = x\nend\n");
  const Ran own = sumsq("p.f90:HYPOT");
  EXPECT_STATUS(own, 0);
  EXPECT_CONTAINS(own.err, "intrinsic-shadow");
  const Ran lacking = sumsq("p.f90:exp");
  EXPECT_STATUS(lacking, 2);
  EXPECT_CONTAINS(lacking.err, "no function exp of its own");
}

TEST_F(Ports, AStoreOutsideAnArgumentIsPinnedOnItsCall) {
  scratch.write("p.c",
                "int idle(int* at, int* n, char* text) { if (*n == 7) text[*at] = 1; return 0; }\n"
                "int adds(double* x) { x[-1] += 1; return 0; }\n"
                "int reads(char* text) { return text[5000] & 0; }\n");
  ASSERT_EQ(shell("cc -shared -fPIC p.c -o p.so").status, 0);
  for (const int at : {5, 8, 70000, -1, -1000, -70000}) {
    const Ran ran =
        shell("check --entry IDLE --port p.so --returns F -- F:" + std::to_string(at) + " F:0..9/10 CL5:A");
    EXPECT_STATUS(ran, 1);
    EXPECT_CONTAINS(ran.out, (at < 0 ? "before" : "beyond") + (" arg3: at offset " + std::to_string(at)));
    EXPECT_CONTAINS(ran.out, "arg2=7");
  }
  EXPECT_CONTAINS(shell("check --entry IDLE --port p.so:adds --returns F -- D:1").out, "before arg1");
  const Ran reads = shell("check --entry IDLE --port p.so:reads --returns F -- CL5:A");
  EXPECT_STATUS(reads, 0);
}

TEST_F(Ports, PythonNeedsNoGlue) {
  scratch.write("struct.py", "raise SystemExit\n");
  scratch.write("squares.py", "def square(x): return x * x\n");
  scratch.write("p.py",
                "from math import *\nfrom squares import square\n"
                "def sumsq(x, y, r): print('traced', end=''); r[:] = [square(x[0]) + square(y[0])]\n"
                "def idle(f, h, e, c): return int([f, h, e, c] != [[-1, 2], [3], [0.5], b'\\xC1\\x40'])\n"
                "def beyond(x, y, r): r[1] = 0\n"
                "def grows(x, y, r): r.append(0)\n"
                "def huge(): return 2 ** 31\n");
  const Ran right = sumsq("p.py");
  EXPECT_STATUS(right, 0);
  EXPECT_CONTAINS(right.err, "traced");
  EXPECT_FALSE(fs::exists(scratch.path("__pycache__")));
  const Ran types = shell("check --entry IDLE --port p.py --returns F -- F:-1,2 H:3 E:.5 CL2:A");
  EXPECT_STATUS(types, 0);
  EXPECT_CONTAINS(sumsq("p.py:beyond").out, "line 5, in beyond");
  EXPECT_CONTAINS(sumsq("p.py:grows").out, "arg3 a value that does not fit");
  EXPECT_CONTAINS(shell("check --entry IDLE --port p.py:huge --returns F").out,
                  "result a value that does not fit");
  EXPECT_CONTAINS(sumsq("p.py:hypot").err, "no function hypot of its own");
  EXPECT_CONTAINS(sumsq("p.py", "PYTHON=./absent").err, "cannot start ./absent");
}

TEST_F(Ports, TakeCallbacksAddressesRecordsAndText) {
  scratch.write("p.c",
                "int twice(int* x) { return 2 * *x; }\n"
                "int apply(int (*f)(int*), int* x) { return f(x); }\n"
                "struct __attribute__((packed)) record { char c[3]; int f; short h[2]; };\n"
                "int idle(struct record* r, int** p, char** q, int* set, int* compared) {\n"
                "  return r->c[1] != 'b' || r->f != -7 || r->h[1] != 2 || **p != -7 || *q != (char*)set || "
                "set != compared; }\n");
  scratch.write(
      "p.py",
      "def twice(x): return 2 * x[0]\n"
      "def apply(f, x): return f(x)\n"
      "def idle(r, p, q, set, compared):\n"
      "  return int(r != [b'abc', -7, [1, 2]] or p != [r, 3] or q[0] is not set or set is not compared)\n");
  ASSERT_EQ(shell("cc -shared -fPIC p.c -o p.so").status, 0);
  for (const std::string port : {"p.so", "p.py"}) {
    const std::string check = "check --returns F --port " + port;
    const Ran callback = shell(check + " --entry APPLY -- V:TWICE F:21");
    EXPECT_STATUS(callback, 0);
    EXPECT_CONTAINS(shell(check + " --entry APPLY -- V:NINETY F:21").out, "no function NINETY");
    const Ran data = shell(check +
                           " --entry IDLE --port-text --set WORD=F:5 --compare WORD -- "
                           "'{CL3:abc F:-7 H:1,2}' A:ARG1+3 A:WORD");
    EXPECT_STATUS(data, 0);
  }
}

TEST_F(Ports, FortranGetsItsLengthsAndLosesNoOutput) {
  scratch.write("p.f90",
                "integer function ninety(word, p, q)\n integer(1) word(4)\n character(*) p, q(2)\n"
                " print *, 'traced'\n write (10, *) 'kept'\n ninety = 10 * len(p) + len(q)\nend\n");
  const Ran ran = shell("check --entry NINETY --port p.f90 --returns F -- CL4:A PL9:1 2CL3:B");
  EXPECT_STATUS(ran, 0);
  EXPECT_CONTAINS(ran.err, "traced");
  EXPECT_CONTAINS(scratch.read("fort.10"), "kept");
  // With no source to ask, text is taken to be CHARACTER.
  const Ran built = shell(
      "gfortran -shared -fPIC p.f90 -o p.so && "
      "check --entry NINETY --port p.so --returns F -- XL4:0 CL9:A 2CL3:B");
  EXPECT_STATUS(built, 0);
}

TEST_F(Ports, FortranIVCompiles) {
  scratch.write("old.f",
                "      SUBROUTINE SUMSQ(X,/Y/,R)                                         OLD00010\r\n"
                "      IMPLICIT REAL*8 (A-H,O-Z)\r\n"
                "      INTEGER NAME$(2)/4HABCD,'EFGH'/\r\n"
                "      CALL JUMP(&20)\r\n"
                "      PUNCH 10,X\r\n"
                "   10 FORMAT(7H ARSIN(,D10.3)\r\n"
                "      RETURN\r\n"
                "   20 R=SQ(X)+SQ(Y)*DSIN(DARSIN(.5D0))*2\r\n"
                "      END\r\n"
                "      REAL FUNCTION SQ*8(X)\r\n"
                "      REAL*8 X(1)\r\n"
                "      SQ=X(1)**2\r\n"
                "      END\r\n"
                "      SUBROUTINE JUMP(*)\r\n"
                "      RETURN 1\r\n"
                "      END\r\n"
                "1.5 2.5\r\n\x1A");
  const Ran ran = sumsq("old.f");
  EXPECT_STATUS(ran, 0);
  scratch.write("slip.f", "      REAL FUNCTION F*8(X)\n      F=(X\n      END\n");
  EXPECT_CONTAINS(sumsq("slip.f").err, "slip.f:2:");
  const std::string own =
      "      FUNCTION ARSIN(X)\n      PUNCH=ARSIN/X/2\n      CALL P('A,&1',4H(&1X)\n      END\n";
  EXPECT_EQ(host::modernise_fortran_iv(own), own);
}

TEST_F(Ports, RustOfTheCurrentEditionAndOfTheFirst) {
  const std::string body = " pub extern \"C\" fn sumsq(x: &f64, y: &f64, r: &mut f64) {\n";
  // Only 2024 has Future in its prelude, and only 2015 has a variable named async.
  scratch.write("new.rs", "#[unsafe(no_mangle)]" + body +
                              "let _: Option<&dyn Future<Output = ()>>; *r = x * x + y * y }\n");
  scratch.write("old.rs", "#[no_mangle]" + body + "let async = x * x; *r = async + y * y }\n");
  for (const Ran& ran : {sumsq("new.rs"), sumsq("old.rs")}) {
    EXPECT_STATUS(ran, 0);
    EXPECT_FALSE(contains(ran.err, "error")) << ran.err;
  }
  scratch.write("slip.rs", "#[no_mangle]" + body + "*r = z }\n");
  const Ran slip = sumsq("slip.rs");
  EXPECT_CONTAINS(slip.err, "slip.rs:2");
  EXPECT_FALSE(contains(slip.err, "unsafe attribute")) << slip.err;
}

TEST_F(Ports, LinkFlagsFollowTheSource) {
  scratch.write("one.c", "int one(void) { return 1; }\n");
  scratch.write("p.c",
                "#include <math.h>\nint one(void);\nstatic const double two = sqrt(4);\n"
                "void sumsq(double* x, double* y, double* r) { *r = (pow(*x, two) + *y * *y) * one(); }\n");
  const Ran ran = sumsq("p.c", "cc -fPIC -c one.c && ar rcs libone.a one.o && CFLAGS='-L . -lone -x c'");
  EXPECT_STATUS(ran, 0);
}

}  // namespace
}  // namespace s360::test
