"""Makes every one-token change of a C port, and compiles them all into one library."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# The ports are formatted, so an operator with a blank on each side has two operands.
TOKEN = re.compile(
    r"(?P<skip>//.*|#.*|[A-Za-z_]\w*)|(?P<character>'.')|(?P<integer>0x[0-9A-F]+|\d+(?![\d.e]))"
    r"|(?P<real>[\d.]+(e-?\d+)?)|(?P<operator>\+\+|--|(?<=\s)[-+*/%<>=!&|^]{1,2}(?=\s))"
)
OPERATORS = {
    "<": "<= >", "<=": "< >=", ">": ">= <", ">=": "> <=", "==": "!= <= >=", "!=": "== < >",
    "+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "++": "--", "--": "++",
    "+=": "-= =", "-=": "+= =", "/=": "*= =", "^=": "|= =",
    "&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "<<": ">>", ">>": "<<",
}


@dataclass(frozen=True)
class Change:
    where: str
    source: str


def constants(source: str) -> Iterator[tuple[re.Match[str], float]]:
    for token in TOKEN.finditer(source):
        if token["character"]:
            yield token, ord(token[0][1])
        elif token["integer"] or token["real"]:
            yield token, int(token[0], 0) if token["integer"] else float(token[0])


def replacements(source: str) -> Iterator[tuple[re.Match[str], str]]:
    """A whole number moves by one each way, and a real one by a thousandth."""
    for token, value in constants(source):
        for step in (1, -1):
            moved = (value * (1 + step / 1000) or step / 1000) if token["real"] else value + step
            yield token, f"({moved:#.9g})" if token["real"] else f"({moved})"
    for token in TOKEN.finditer(source):
        for other in OPERATORS.get(token["operator"], "").split():
            yield token, other


def changes_of(port: Path) -> list[Change]:
    """The port itself comes first."""
    source = port.read_text()
    changes = [Change(port.name, source)]
    for token, other in sorted(replacements(source), key=lambda pair: pair[0].start()):
        before = source[:token.start()].split("\n")
        where = f"{port.name}:{len(before)}:{len(before[-1]) + 1}: {token[0]} to {other.strip('()')}"
        changes.append(Change(where, source[:token.start()] + other + source[token.end():]))
    return changes


def compile_all(name: str, changes: list[Change], driver: str, folder: Path) -> Path:
    """Change n has the function NAME_n. `driver` is more C, for the same library."""
    functions = "|".join(re.findall(r"^\w[\w ]* (\w+)\(", changes[0].source, re.MULTILINE))
    copies = [re.sub(rf"\b({functions})\(", rf"\1_{n}(", change.source) for n, change in enumerate(changes)]
    source, library = folder / f"{name}.c", folder / f"{name}.so"
    source.write_text("".join(copies) + driver)
    # Unoptimised, a wrong port does what its text says, even where C leaves that undefined.
    command = ["cc", "-O0", "-w", "-fwrapv", "-shared", "-fPIC", str(source), "-o", str(library), "-lm"]
    subprocess.run(command, check=True)
    return library
