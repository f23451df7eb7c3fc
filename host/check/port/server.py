"""Calls a Python port for the checker, as exchange.hpp describes. The build puts this text into s360."""

from __future__ import annotations

import sys

# The user's folder may hold a struct.py or an array.py, which must not stand in for what is imported here.
sys.path[:] = [folder for folder in sys.path if folder]

import importlib.machinery  # noqa: E402
import importlib.util  # noqa: E402
import mmap  # noqa: E402
import os  # noqa: E402
import struct  # noqa: E402
import traceback  # noqa: E402
from array import array  # noqa: E402
from types import ModuleType  # noqa: E402
from typing import Any  # noqa: E402


class Refusal(Exception):
    """A whole message for the user."""


class Field:
    """Numbers of one type, which the port sees as a list; or bytes, which it sees as a bytearray."""

    def __init__(self, word: str) -> None:
        self.code, offset, size = word.split(",")
        self.offset, self.size = int(offset), int(size)
        self.length = self.size // array(self.code).itemsize

    def read(self, record: memoryview) -> Any:
        raw = record[self.offset:self.offset + self.size]
        return bytearray(raw) if self.code == "B" else array(self.code, bytes(raw)).tolist()

    def write(self, record: memoryview, values: Any) -> None:
        if len(values) != self.length:
            raise ValueError(f"its length is {self.length}, and became {len(values)}")
        record[self.offset:self.offset + self.size] = array(self.code, values).tobytes()


class Data:
    """An argument. A record is a list with an item for each field, in which one number stands bare."""

    def __init__(self, name: str, words: list[str]) -> None:
        self.name = name
        self.fields = [Field(word) for word in words]
        self.scalar = [field.code != "B" and field.length == 1 for field in self.fields]

    def read(self, record: memoryview) -> Any:
        if len(self.fields) == 1:
            return self.fields[0].read(record)
        items = [field.read(record) for field in self.fields]
        return [item[0] if scalar else item for item, scalar in zip(items, self.scalar)]

    def write(self, record: memoryview, value: Any) -> None:
        try:
            if len(self.fields) == 1:
                self.fields[0].write(record, value)
                return
            if len(value) != len(self.fields):
                raise ValueError(f"it has {len(self.fields)} fields, and was left with {len(value)}")
            for field, scalar, item in zip(self.fields, self.scalar, value):
                field.write(record, [item] if scalar else item)
        except (TypeError, ValueError, OverflowError) as error:
            raise Refusal(f"The port gave {self.name} a value that does not fit: {error}.\n") from None


def load(path: str) -> ModuleType:
    """Runs the file as a module, with its own folder searched first, as a script's is."""
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    sys.argv[:] = [path]
    loader = importlib.machinery.SourceFileLoader("s360_port", path)
    spec = importlib.util.spec_from_file_location(loader.name, path, loader=loader)
    assert spec is not None
    module = sys.modules[loader.name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def own_function(module: ModuleType, name: str, notes: list[str]) -> Any:
    """After `from math import *`, a hypot in the module need not be the user's."""
    for spelling in (name, name.lower()):
        function = getattr(module, spelling, None)
        home = getattr(function, "__module__", None) or type(function).__module__
        if not callable(function) or (type(function) is type(len) and home in ("math", "cmath", "builtins")):
            continue
        if home != module.__name__:
            notes.append(f"The port's {spelling} comes from the module {home}.\n")
        return function
    return None


def missing_callback(argument: str, routine: str) -> Any:
    def refuse(*_: Any) -> None:
        raise Refusal(f"The port calls {argument}, and has no function {routine} to stand for it.\n")

    return refuse


class Port:
    def __init__(self, path: str, name: str, result: str, arguments: list[str]) -> None:
        module = load(path)
        self.notes: list[str] = []
        self.function = own_function(module, name, self.notes)
        if self.function is None:
            raise Refusal(f"{path} has no function {name} of its own")
        self.result = Data("its result", [result]) if result else None
        self.data: list[tuple[int, Data]] = []
        self.links: list[tuple[int, int, int | None]] = []  # an argument, its target, and any displacement
        self.values: list[Any] = [[None, 0] for _ in arguments]
        for n, (label, kind, *words) in enumerate(map(str.split, arguments)):
            if kind == "data":
                self.data.append((n, Data(label, words)))
            elif kind == "callback":
                found = own_function(module, words[0], self.notes)
                self.values[n] = found or missing_callback(label, words[0])
            elif kind != "null":
                self.links.append((n, int(words[0]), int(words[1]) if kind == "address" else None))
        self.links.sort(key=lambda link: link[2] is not None)

    def call(self, record: memoryview) -> None:
        values = self.values
        for n, data in self.data:
            values[n] = data.read(record)
        for n, target, displacement in self.links:
            values[n] = values[target] if displacement is None else [values[target], displacement]
        returned = self.function(*values)
        for n, data in self.data:
            data.write(record, values[n])
        if self.result:
            self.result.write(record, [returned])


def reason_for(error: BaseException, heading: str) -> bytes:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename[0] != "<"]
    lines = [heading] + traceback.format_list(frames[-8:])
    lines += traceback.format_exception_only(type(error), error)
    return (str(error) if isinstance(error, Refusal) else "".join(lines))[:2000].encode(errors="replace")


def main() -> None:
    path, name, socket_word, memory, header, size_word, result, *arguments = sys.argv[1:]
    socket, size = int(socket_word), int(size_word)
    os.set_inheritable(socket, False)
    shared = memoryview(mmap.mmap(int(memory), 0))
    progress, records = shared[:8].cast("Q"), shared[int(header):]
    try:
        port = Port(path, name, result, arguments)
    except BaseException as error:
        os.write(socket, reason_for(error, f"cannot load the port {path}:\n"))
        return
    os.write(socket, "".join(["+", *port.notes]).encode())
    while request := os.read(socket, 16):
        try:
            for n in range(struct.unpack("QQ", request)[0]):
                port.call(records[n * size:(n + 1) * size])
                progress[0] = n + 1
            os.write(socket, b"+")
        except BaseException as error:
            os.write(socket, b"!" + reason_for(error, "The port raised an exception:\n"))


main()
