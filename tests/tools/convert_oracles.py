"""Holds s360 convert to what segyio, pandas and NumPy read.

usage: convert_oracles.py S360, in a scratch folder
"""
import struct
import subprocess
import sys
from typing import Any

import numpy as np
import pandas as pd
import segyio
from numpy.testing import assert_array_equal, assert_equal

RANDOM = np.random.default_rng(1972)


def convert(*words: str) -> str:
    return subprocess.run([sys.argv[1], "convert", *words], check=True, capture_output=True, text=True).stderr


def segy() -> None:
    written = RANDOM.normal(size=(90, 803)) * 10.0 ** RANDOM.integers(-30, 30, size=(90, 803))
    written[0, :4] = [0, 1, -118.625, 0.1]
    segyio.tools.from_array2D("line.sgy", written.astype(np.float32), format=1)
    with segyio.open("line.sgy", ignore_geometry=True) as file:
        samples, crosslines = file.trace.raw[:], file.attributes(193)[:]
    start = ("line.sgy", "--skip", "3600", "--layout")
    assert_equal(convert(*start, "_=XL240,803E", "--out", "a.npy"), "")
    assert_equal(np.load("a.npy").dtype, np.float32)
    assert_array_equal(np.load("a.npy"), samples)
    convert(*start, "_=XL192,crossline=F,_=XL44,samples=803E", "--double", "--out", "a.npy")
    assert_array_equal(np.load("a.npy")["samples"], samples)
    assert_array_equal(np.load("a.npy")["crossline"], crosslines)
    convert(*start, "_=XL240,803E", "--out", "a.csv")
    assert_array_equal(np.loadtxt("a.csv", delimiter=",", skiprows=1, dtype=np.float32), samples)


def cards(text: bytes) -> bytes:
    return text + b" " * (-len(text) % 80)


def header(kind: str, figures: str = "") -> bytes:
    return cards(f"HEADER RECORD*******{kind:8}HEADER RECORD!!!!!!!{figures:0<30}".encode())


def sas_data_set(rows: list[bytes]) -> bytes:
    date = b"01JAN72:00:00:00"
    variables = [(1, 8, b"WEIGHT"), (1, 3, b"AGE"), (2, 6, b"NAME")]
    descriptions = b"".join(
        struct.pack(">4h8s", kind, 0, length, n + 1, name.ljust(8)).ljust(140, b"\0")
        for n, (kind, length, name) in enumerate(variables)
    )
    return (
        header("MEMBER", "000000000000000001600000000140") + header("DSCRPTR")
        + b"SAS     PEOPLE  SASDATA".ljust(64) + date + cards(date)
        + header("NAMESTR", "0000000003") + cards(descriptions) + header("OBS") + cards(b"".join(rows))
    )


def sas() -> None:
    def number(length: int) -> bytes:
        # As SAS writes a double: normalised, with no more than 53 bits.
        fraction = int(RANDOM.integers(1 << 52, 1 << 56)) & ~7
        return (bytes([int(RANDOM.integers(256))]) + fraction.to_bytes(7, "big"))[:length]

    rows = [number(8) + number(3) + f"N {n}".ljust(6).encode() for n in range(200)]
    # The last name has no blanks at its end, or pandas would take its row for filling.
    rows += [b".".ljust(8, b"\0") + b"A\0\0LOST  ", bytes(8) + b"_\0\0NOUGHT"]
    date = b"01JAN72:00:00:00"
    library = header("LIBRARY") + b"SAS     SAS     SASLIB".ljust(64) + date + cards(date)
    library += sas_data_set(rows)
    with open("a.xpt", "wb") as file:
        file.write(library)
    theirs: Any = pd.read_sas("a.xpt", format="xport", encoding="ascii")
    # Where pandas is wrong: it may read a true zero as 16^-65.
    theirs.loc[theirs["WEIGHT"] == 16.0**-65, "WEIGHT"] = 0

    with open("a.xpt", "ab") as file:
        file.write(sas_data_set(rows[:1]))
    assert f"--skip {len(library)} " in convert("a.xpt", "--sas", "--out", "a.npy")
    convert("a.xpt", "--sas", "--out", "a.csv")
    text = pd.read_csv("a.csv", na_values=[".", ".A", "._"], float_precision="round_trip")
    for name in ("WEIGHT", "AGE", "NAME"):
        assert_array_equal(np.load("a.npy")[name], theirs[name].to_numpy())
        assert_array_equal(text[name].to_numpy(), theirs[name].to_numpy())
    assert_equal(bytes(np.load("a.npy")["AGE"][-2:].copy().view(np.uint64).astype(np.uint8)), b"A_")
    assert_equal(convert("a.xpt", "--sas", "--skip", str(len(library)), "--out", "a.npy"), "")
    assert_array_equal(np.load("a.npy")["WEIGHT"], theirs["WEIGHT"][:1])

    with open("cut.xpt", "wb") as file:
        file.write(library[: library.index(rows[3])])
    cut = subprocess.run([sys.argv[1], "convert", "cut.xpt", "--sas"], capture_output=True, text=True)
    assert cut.returncode == 2 and "cut short" in cut.stderr, cut


def every_type() -> None:
    with open("a.bin", "wb") as file:
        file.write(bytes.fromhex("FFFFFE FFFE 80 01234D F1F2C5 C15140 00FF 4118000000000000 33000000"))
    convert("a.bin", "--layout", "FL3,Y,FL1,PL3,ZL3S2,CL3,XL2,DL12", "--out", "a.npy")
    assert_equal(np.load("a.npy").tolist(), [(-2, 65534, -128, -1234, 1.25, "Aé", b"\0\xff", 1.5)])
    convert("a.bin", "--layout", "H", "--records", "2", "--out", "a.npy")
    assert_equal(np.load("a.npy").tolist(), [-1, -257])


segy()
sas()
every_type()
