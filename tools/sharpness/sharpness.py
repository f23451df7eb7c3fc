"""Measures how many mechanical changes to right ports s360 check catches. docs/ports.md has the method."""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from changes import changes_of, compile_all, constants
from judge import Judge

ROUTINES = Path(__file__).resolve().parent / "routines"
TARGET = 0.98


def fails(s360: str, name: str, port: str, words: list[str]) -> bool:
    command = [s360, "check", str(ROUTINES / f"{name}.alc"), "--entry", name, "--port", port, *words]
    ran = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if ran.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)} ended with status {ran.returncode}:\n{ran.stdout}{ran.stderr}")
    return ran.returncode == 1


def measure(name: str, folder: Path, options: argparse.Namespace) -> Counter[str]:
    s360 = options.s360
    changes = changes_of(ROUTINES / f"{name}.c")
    words = changes[0].source.split("\n")[0].split()[2:]
    judge = Judge(words, options.quick)
    library = compile_all(name, changes, judge.driver(), folder)
    marks = [value for _, value in constants(changes[0].source)]
    verdicts = judge.verdicts(library, name, len(changes), marks)
    tally = Counter({"changes": len(changes) - 1})
    if any(fails(s360, name, right, words) for right in (f"{ROUTINES / name}.c", f"{library}:{name}_0")):
        print(f"  right port failed  {changes[0].where}")
        return tally + Counter(["right ports failed"])
    for n, change in enumerate(changes[1:], 1):
        # Waiting longer for a port that is known never to return would change no verdict.
        patience = ["--patience", "0.3"] if verdicts.get(n) == "hangs" else []
        caught = fails(s360, name, f"{library}:{name}_{n}", patience + words)
        if n in verdicts:
            outcome = "caught" if caught else "survived"
        else:
            outcome = "failed by check alone" if caught else "harmless"
        tally[outcome] += 1
        if outcome == "survived" or (options.verbose and outcome != "caught"):
            print(f"  {outcome}  {change.where}", flush=True)
    return tally


def summary(tally: Counter[str]) -> str:
    return ", ".join(f"{count} {what}" for what, count in tally.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("s360", help="the program to measure")
    parser.add_argument("routines", nargs="*", default=sorted(path.stem for path in ROUTINES.glob("*.c")))
    parser.add_argument("--verbose", action="store_true", help="also list the changes that alter no result")
    parser.add_argument("--quick", action="store_true", help="judge each change on 2,000 inputs only")
    options = parser.parse_intermixed_args()
    total: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.routines:
            tally = measure(name, Path(folder), options)
            print(f"{name}: {summary(tally)}", flush=True)
            total += tally
    altering = total["caught"] + total["survived"]
    share = total["caught"] / max(altering, 1)
    print(f"In all: {summary(total)}")
    print(f"Caught {total['caught']} of {altering} that alter a result: {share:.1%}")
    return 0 if share >= TARGET and not total["right ports failed"] else 1


if __name__ == "__main__":
    sys.exit(main())
