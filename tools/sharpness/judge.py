"""Decides whether a change alters a result, with no part of s360.

The changed port and the right one run side by side on far more inputs than a check makes. These come from the
same ranges, and lean on what a check cannot see: the constants in the port's own source.
"""

import ctypes
import mmap
import os
import re
import resource
import signal
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NATIVE = {"D": "f8", "F": "i4", "H": "i2"}
GAP = 16  # bytes between fields, which no port should touch


@dataclass(frozen=True)
class Field:
    type: str
    count: int  # of numbers; for C and X, of bytes
    size: int
    offset: int
    bounds: tuple[float, float] | None  # none for a result


def fields_of(arguments: list[str]) -> list[Field]:
    fields: list[Field] = []
    for argument in arguments:
        form = re.fullmatch(r"(\d*)([DFHPCX])(?:L(\d+))?(?::(.+)\.\.(.+)|(~))?", argument)
        assert form, argument
        copies, kind, length, low, high, any_value = form.groups()
        size = int(copies or 1) * int(length or NATIVE[kind][1])
        bounds = (float(low), float(high)) if low else None
        if any_value:
            bounds = (32, 126) if kind == "C" else (0, 255)
        end = fields[-1].offset + -(-fields[-1].size // 8) * 8 if fields else 0
        fields.append(Field(kind, size if kind in "CX" else int(copies or 1), size, end + GAP, bounds))
    return fields


def draw(random: np.random.Generator, field: Field, constants: list[float], calls: int) -> Array:
    """Even, over magnitudes, at or beside a constant, between two constants, or beside the element before."""
    assert field.bounds
    (low, high), shape, real = field.bounds, (calls, field.count), field.type == "D"
    marks = np.array([low, high, 0, *constants, *(-value for value in constants)])
    marks = np.unique(marks[(marks >= low) & (marks <= high)])

    def mark() -> Array:
        return random.choice(marks, shape)

    def beside(values: Array) -> Array:
        step = random.choice([-2, -1, 0, 0, 0, 1, 2], shape)
        moved: Array = values * (1 + step * random.choice([2e-16, 4e-4], shape)) if real else values + step
        return moved

    sign = random.choice([-1, 1] if low < 0 else [1], shape)
    sizes = 10 ** random.uniform(-12 if real else 0, np.log10(max(-low, high)), shape)
    start = mark()
    ways = [random.uniform(low, high, shape), sign * sizes, beside(mark()),
            start + (mark() - start) * random.random(shape)]
    values: Array = np.choose(random.integers(0, len(ways), shape), ways)
    repeats = random.random(shape) < random.random((calls, 1))
    nudges = beside(np.ones(shape)) if real else beside(np.zeros(shape))
    for n in range(1, field.count):
        near = values[:, n - 1] * nudges[:, n] if real else values[:, n - 1] + nudges[:, n]
        values[:, n] = np.where(repeats[:, n], near, values[:, n])
    return np.clip(values if real else np.rint(values), low, high)


def encode(field: Field, values: Array) -> Array:
    if field.type != "P":
        return values.astype(NATIVE.get(field.type, "u1")).view("u1")
    digits = np.abs(values).astype("i8") // 10 ** np.arange(2 * field.size - 2, -1, -1) % 10
    nibbles = np.hstack([digits, np.where(values < 0, 13, 12)])
    packed: Array = nibbles[:, ::2] * 16 + nibbles[:, 1::2]
    return packed


class Judge:
    def __init__(self, words: list[str], quick: bool) -> None:
        """Takes the words of the check, for its arguments, results and tolerance."""
        self.batches = [2_000] + ([] if quick else [100_000] * 20)
        options = dict(zip(words, words[1:]))
        self.returns = options.get("--returns")
        arguments = words[words.index("--") + 1:] + ["F"] * words.count("--compare")
        self.fields = fields_of(arguments + [self.returns or "F"])
        self.size = self.fields[-1].offset + GAP
        self.absolute, self.relative = (float(options.get(name, 0)) for name in ("--abs", "--rel"))

    def driver(self) -> str:
        """C that calls a port on each of many records."""
        kind = {"D": "double", "F": "int"}[self.returns or "F"]
        call = "port(" + ", ".join(f"r + {field.offset}" for field in self.fields[:-1]) + ")"
        store = f"*({kind}*)(r + {self.fields[-1].offset}) = " if self.returns else ""
        loop = f"for (; n--; r += {self.size}) {store}{call};"
        return f"void each({kind} (*port)(), char* r, long n) {{ {loop} }}"

    def inputs(self, random: np.random.Generator, constants: list[float], calls: int) -> Array:
        records: Array = np.frombuffer(bytearray(random.bytes(calls * self.size)), "u1").reshape(calls, -1)
        for field in self.fields:
            place = records[:, field.offset:field.offset + field.size]
            if field.bounds:
                place[:] = encode(field, draw(random, field, constants, calls))
            elif field.type == "D":
                place[:] = encode(field, random.normal(size=(calls, field.count)))
        return records

    def differ(self, right: Array, changed: Array) -> bool:
        unequal = right != changed
        if not unequal.any():
            return False
        for field in self.fields:
            if field.type == "D":
                part = np.s_[:, field.offset:field.offset + field.size]
                wanted, got = right[part].copy().view("f8"), changed[part].copy().view("f8")
                with np.errstate(all="ignore"):
                    limit = np.maximum(self.absolute, self.relative * abs(wanted))
                    if not (abs(got - wanted) <= limit).all():
                        return True
                unequal[part] = False
        return bool(unequal.any())

    def verdicts(self, library: Path, name: str, ports: int, constants: list[float]) -> dict[int, str]:
        """For each change that alters a result: differs, crashes or hangs. Port 0 is the right one."""
        loaded = ctypes.CDLL(str(library))
        random = np.random.default_rng(360)
        found: dict[int, str] = {}
        for calls in self.batches:
            inputs = self.inputs(random, constants, calls)
            shared: Array = np.frombuffer(mmap.mmap(-1, inputs.size), "u1").reshape(inputs.shape)
            for n in sorted(set(range(ports)) - found.keys()):
                shared[:] = inputs
                ending = run_apart(loaded, f"{name}_{n}", shared)
                if n == 0:
                    assert not ending, f"the right port {ending}"
                    right = shared.copy()
                elif ending or self.differ(right, shared):
                    found[n] = ending or "differs"
        return found


def run_apart(library: ctypes.CDLL, function: str, records: Array) -> str:
    """In a new process, which also gives a port its first state. Says if it crashes or hangs."""
    child = os.fork()
    if child == 0:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.2 + len(records) / 50_000)
        library.each(library[function], ctypes.c_void_p(records.ctypes.data), ctypes.c_long(len(records)))
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return {0: "", -signal.SIGVTALRM: "hangs"}.get(status, "crashes")
