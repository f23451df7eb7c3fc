#!/usr/bin/env python3
"""Holds each folder to the order in docs/architecture.md, and to a size that can be taken in.

usage: tools/check_layout.py [ROOT]
"""
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

MOST_IN_A_FOLDER = 45
MOST_LOOSE = 10  # at the top of asm/ and host/ together
CODE = {".cpp", ".hpp", ".inc", ".def"}


def stage_of(path: str, order: list[str]) -> str | None:
    """The listed folder that a file belongs to. A layer that has stages keeps only its loose files."""
    for folder in sorted(order, key=len, reverse=True):
        if path.startswith(folder):
            has_stages = any(other != folder and other.startswith(folder) for other in order)
            return None if has_stages and "/" in path.removeprefix(folder) else folder
    return None


def order_faults(root: Path, paths: list[str]) -> Iterator[str]:
    order = re.findall(r"^\| `([a-z/_]+/)` \|", (root / "docs/architecture.md").read_text(), re.MULTILINE)
    for path in paths:
        if Path(path).suffix not in CODE:
            continue
        public = "/include/s360/" in path
        stage = stage_of(path, order)
        if stage is None and not public:
            yield f"{path}: its folder is not in docs/architecture.md"
            continue
        for header in re.findall(r'^#include "([^"]+)"', (root / path).read_text(), re.MULTILINE):
            used = stage_of(header, order)
            if used is not None and (stage is None or public or order.index(used) > order.index(stage)):
                yield f"{path}: may not use {header}"


def name_faults(root: Path, paths: list[str]) -> Iterator[str]:
    """Folders are compiled apart, so the linker would take two types of one name for the same, in silence."""
    homes: dict[tuple[str, str], str] = {}
    for path in paths:
        text = (root / path).read_text() if path.endswith(".hpp") else ""
        namespace = ""
        for opened, name in re.findall(r"^namespace (\S+) \{|^(?:struct|class) (\w+) [{:]", text, re.M):
            namespace = opened or namespace
            if name and homes.setdefault((namespace, name), path) != path:
                yield f"{path}: {name} is also defined in {homes[namespace, name]}"


def size_faults(paths: list[str]) -> Iterator[str]:
    for folder, count in Counter(Path(path).parent for path in paths).items():
        if count > MOST_IN_A_FOLDER:
            yield f"{folder}/: {count} files, and {MOST_IN_A_FOLDER} is the most"
    loose = sum(1 for path in paths if re.fullmatch(r"(asm|host)/[^/]+", path) and Path(path).suffix in CODE)
    if loose > MOST_LOOSE:
        yield f"asm/ and host/: {loose} loose files, and {MOST_LOOSE} is the most"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    paths = sorted(
        path.relative_to(root).as_posix()
        for layer in ("emu", "asm", "host", "tools", "tests")
        for path in (root / layer).rglob("*")
        if path.is_file() and "node_modules" not in path.parts
    )
    faults = [*order_faults(root, paths), *name_faults(root, paths), *size_faults(paths)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
