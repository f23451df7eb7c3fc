#!/usr/bin/env python3
"""Tries IBM's own FORTRAN compilers, which CI does not have.

usage: tests/fortran/run.py S360 TAPE

Each program here must print the same under G, H and H with OPT=2. That must be NAME.out, which is worked
out in the program's comments, or else what gfortran prints. S360_LISTING adds the 1972 report's FORTRAN.
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMPILERS = [[], ["--fortran", "h"], ["--fortran", "h", "--fortran-parm", "OPT=2"]]
LISTING = Path(os.environ.get("S360_LISTING", ""))
needs_listing = unittest.skipUnless((LISTING / "test2.f").exists(), "S360_LISTING has no test2.f")


def s360(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.argv[1], *words], stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          env={**os.environ, "S360_LIBRARY": sys.argv[2]}, timeout=900, check=False)


class Programs(unittest.TestCase):
    def test_each_prints_the_same_under_every_compiler_and_is_right(self) -> None:
        programs = sorted([*HERE.glob("*.f"), *HERE.glob("*.jcl")])
        self.assertGreaterEqual(len(programs), 20)
        for program in programs:
            with self.subTest(program.name):
                runs = runs_under_each_compiler(program)
                for ran in runs:
                    self.assertEqual((ran.returncode, ran.stderr, ran.stdout), (0, "", runs[0].stdout))
                if program.with_suffix(".out").exists():
                    self.assertEqual(runs[0].stdout, program.with_suffix(".out").read_text())
                else:
                    checked = s360("check", program, "--port", program)
                    self.assertEqual(checked.returncode, 0, checked.stdout + checked.stderr)

    def test_a_text_file_on_any_unit_reads_as_cards_do(self) -> None:
        for unit in (5, 8):
            source = cards(f"READ({unit},1) I,J,K,L", "1|FORMAT(I2,I5/98X,I2/I5)", "PRINT 2,I,J,K,L",
                           "2|FORMAT(1X,4I3)", "STOP", "END")
            with tempfile.NamedTemporaryFile("w") as data:
                print(" 7", f"{42:100}", "", sep="\n", file=data, flush=True)
                ran = run_text(source, "run", "--dd", f"FT0{unit}F001={data.name}")
            self.assertEqual((ran.stdout, ran.stderr), ("  7  0 42  0\n", ""))

    def test_then_and_now_differ_in_single_precision_alone(self) -> None:
        area = HERE.parents[1] / "docs/porting/area.f"
        self.assertEqual(s360("check", area, "--port", area, "--ulps", "1").returncode, 1)
        implicit = "      IMPLICIT REAL*8 (A-H,O-Z)\n"
        double = implicit + area.read_text().replace("      H=", implicit + "      H=")
        self.assertEqual(run_text(double, "check", "--port", "{}").returncode, 0)


def runs_under_each_compiler(program: Path) -> list[subprocess.CompletedProcess[str]]:
    if program.suffix == ".f":
        return [s360("run", program, *compiler) for compiler in COMPILERS]
    return [s360("run", program), run_text(program.read_text().replace("FORTGCLG", "FORTHCLG"), "run")]


def run_text(text: str, command: str, *words: str) -> subprocess.CompletedProcess[str]:
    """Runs the command on the text as p.f, for which {} stands among the words."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "p.f"
        path.write_text(text)
        return s360(command, path, *(word.format(path) for word in words))


def cards(*statements: str) -> str:
    """A statement's number comes before a bar."""
    return "".join("{:>5} {}\n".format(*statement.rpartition("|")[::2]) for statement in statements)


class Reports(unittest.TestCase):
    def test_a_failure_has_its_line(self) -> None:
        for status, said, statements in [
            (0, r"p\.f:2: SQRT NEGATIVE.*goes on", ["X=-1", "Y=SQRT(X)"]),
            (0, r"p\.f:2: .*DIVIDE CHECK", ["X=0", "Y=1/X"]),
            (1, r"p\.f:2: .*END OF DATA SET.*ends the program", ["X=0", "READ(5,1) X", "1|FORMAT(F5.0)"]),
            (3, r"(?s)p\.f:1: abnormal end S522.*PAUSE waits", ["PAUSE 1"]),
            (3, r"p\.f:3: abnormal end S0C4", ["DIMENSION A(9)", "N=-500", "A(N)=1"]),
            (3, r"p\.f:5: abnormal end S0C4",
             ["DIMENSION A(9)", "WRITE(8) A", "REWIND 8", "N=-500", "READ(8) A(N)"]),
            (3, r"(?s)p\.f:8: abnormal end S0C4.*Called from .*p\.f:2\)",
             ["DIMENSION A(9)", "CALL S(A)", "STOP", "END", "SUBROUTINE S(A)", "DIMENSION A(9)", "N=-500",
              "A(N)=1"]),
        ]:
            with self.subTest(statements):
                ran = run_text(cards(*statements, "STOP", "END"), "run")
                self.assertEqual(ran.returncode, status)
                self.assertRegex(ran.stderr, said)

    def test_a_diagnostic_has_its_line_whatever_the_parm(self) -> None:
        for compiler in "gh":
            for said, statement in [(r"p\.f:2:\d+: error", "Y=(X"), (r"p\.f:2.*external NINT", "K=NINT(X)")]:
                ran = run_text(cards("X=1", statement, "STOP", "END"), "run", "--fortran", compiler,
                               "--fortran-parm", "NOSOURCE,NOMAP,NOLIST")
                self.assertRegex(ran.stderr, said)

    def test_a_call_with_too_few_arguments_is_named(self) -> None:
        source = cards("CALL S(X)", "STOP", "END", "SUBROUTINE S(X,Y)", "Y=X", "RETURN", "END")
        self.assertRegex(run_text(source, "run").stderr, r"(?s)p\.f:4: abnormal end S0C4.*has too few")

    def test_the_debugger_sees_the_names_of_the_routine_that_it_is_in(self) -> None:
        source = cards("COMMON K", "K=7", "J=1", "Y=F(2.)", "STOP", "END",
                       "FUNCTION F(X)", "COMMON J", "G(Z)=Z+J", "F=G(X)", "RETURN", "END")
        commands = ["break F", "run", "print J", "print X", "info variables"]
        said = run_text(source, "debug", "--batch", *(f"--ex={each}" for each in commands)).stdout
        self.assertRegex(said, r"\nJ = 7 .*\nX = 2 ")
        self.assertNotRegex(said, r"\n[KY] = ")

    def test_the_trace_and_the_profile_go_by_statement(self) -> None:
        source = cards("DIMENSION A(2,2)", "X=4", "A(2,1)=SQRT(X)", "STOP", "END")
        trace = run_text(source, "run", "--trace").stderr
        self.assertRegex(trace, r"p\.f:3 +A\(2,1\)=SQRT\(X\) +A\(2,1\)=2\n")
        self.assertLess(trace.count("\n"), 6)
        self.assertLess(run_text(source, "run", "--profile").stderr.count("\n"), 25)

    def test_coverage_counts_statements(self) -> None:
        source = cards("SUBROUTINE S(I,J)", "J=1", "IF (I.LT.50) RETURN", "J=I*I+2", "RETURN", "END")
        checked = run_text(source, "check", "--entry", "S", "--port", "{}", "--", "F:0..9", "F").stdout
        self.assertRegex(checked, r"(?s)PASS.* 3 of 5 statements, 1 of 2 branch.*p\.f:4-5 +never reached")


@needs_listing
class Report1972(unittest.TestCase):
    def test_test_2_with_the_sine_of_dpsc(self) -> None:
        files = [LISTING / name for name in ("test2.f", "keplr1.f", "kepler.alc", "dpsc.alc")]
        for compiler in COMPILERS:
            self.assertRegex(s360("run", *files, *compiler).stdout,
                             r"(?s)KEPLER= 0.444D-15 M= 0.520D 01 E= 0.970D 00.*"
                             r"KEPLR1= 0.416D-15 M= 0.238D 01 E= 0.902D 00")

    def test_the_report_with_the_sine_of_ibm(self) -> None:
        report = json.loads(s360("kepler", "report", "--repeats", "1", "--json").stdout)
        self.assertTrue(report["passed"])
        keplr1 = report["fortran"]["keplr1"]
        self.assertEqual(report["fortran"]["residual"], {"value": 0.444e-15, "M": 5.2, "e": 0.97})
        self.assertEqual(keplr1["residual"], {"value": 0.527e-15, "M": 2.59, "e": 0.97})
        self.assertAlmostEqual(keplr1["bytes"], 808, delta=8)
        # Test 1's clock counts instructions, as the table's own count does.
        instructions = report["results"]["listing"]["instructions"]
        self.assertAlmostEqual(report["fortran"]["microseconds"], instructions, delta=15)

    def test_a_sweep_runs_on_the_lanes(self) -> None:
        """Calls that the lanes give up are redone one by one, which would make the ratio 1."""
        def sweep(engine: str, compiler: list[str]) -> tuple[float, bytes]:
            with tempfile.NamedTemporaryFile() as raw:
                before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
                s360("call", LISTING / "keplr1.f", "--entry", "KEPLR1", *compiler, "--count", "100000",
                     "--engine", engine, "--raw", raw.name, "--", "D:.1..6", "D:0...9", "F", "D")
                seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
                return seconds, Path(raw.name).read_bytes()

        for compiler in COMPILERS[::2]:
            (lanes, results), (scalar, expected) = sweep("lanes", compiler), sweep("scalar", compiler)
            print(f"\nlanes {lanes:.2f} s, scalar {scalar:.2f} s", *compiler, file=sys.stderr)
            self.assertTrue(results and results == expected)
            self.assertGreater(scalar / lanes, 1.5)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]], verbosity=2)
