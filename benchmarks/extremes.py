"""Puts small files that ask for much work before the checker:  extremes.py [WORD...]

Each case is under a megabyte, and is checked in a process of its own with capped time and memory.
A case passes if it gets a verdict, or exit code 3, under the caps. Words select cases by name.
"""

import hashlib
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from math import comb
from pathlib import Path
from typing import Any

from flint import arb, ctx, fmpz

CHECKER = Path(__file__).parent.parent / "exact" / "checker.py"
SECONDS, BYTES = 30, 2**30  # the caps; docs/limits.md states them
HEADER = {"format": "exact-converse-certificate", "version": 1}
Z, BAC = [["1", "0"], ["3/10", "7/10"]], [["19/20", "1/20"], ["1/5", "4/5"]]

Document = dict[str, Any]
Files = dict[str, Document | str]
Case = tuple[str, Callable[[], Files]]


def long_number(digits: int, seed: int = 0) -> fmpz:
    return fmpz(random.Random(seed).getrandbits(digits * 332 // 100) | 1) + 2


def long_fraction(digits: int, seed: int = 0, times: int = 1) -> str:
    """A fraction between times/2 and times, whose lowest terms take long to find."""
    small, large = long_number(digits, seed), long_number(digits, seed + 1)
    return f"{(small + large) * times}/{2 * small + large}"


def setting(channel: list[list[str]], n: int, grouped: bool = False) -> Document:
    """A channel whose letters stand alone, or are all in one group."""
    sides = {"inputs": len(channel), "outputs": len(channel[0])}
    alone = {side: [[k] for k in range(count)] for side, count in sides.items()}
    together = {side: [list(range(count))] for side, count in sides.items()}
    return HEADER | {"channel": channel, "n": n, "partition": together if grouped else alone}


def padded(entries: list[str], problem: Document, side: str) -> list[str]:
    """Fill a vector with zeros, to an entry for each class if the file has room."""
    groups = len(problem["partition"][side])
    classes = comb(problem["n"] + groups - 1, groups - 1)
    return entries + ["0"] * (min(classes, 90_000) - len(entries))


def certificate(kind: str, problem: Document, **changes: Any) -> Document:
    """A certificate with bounds so weak that the checker goes as far as it can."""
    prior = padded(changes.pop("Q_X", ["1"]), problem, "inputs")
    z = padded(changes.pop("z", ["0"]), problem, "outputs")
    size = changes.pop("M", "2")
    error = changes.pop("epsilon", "1")
    low = "-" + "9" * 2000
    kinds: dict[str, Document] = {
        "achievability": {"M": size, "epsilon": error},
        "enclosure": {"M_low": size, "M_high": size, "lower": low, "upper": error, "z": z},
        "saddle": {"M": size, "epsilon": error, "tau": "0", "z": z},
    }
    kinds["saddle"]["lambda"] = ["0"] * len(z)
    return problem | {"kind": kind, "Q_X": prior} | kinds[kind] | changes


def one(kind: str, problem: Callable[[], Document], **changes: Callable[[], Any]) -> Files:
    made = {key: make() for key, make in changes.items()}
    return {"case.json": certificate(kind, problem(), **made)}


def uniform(rows: int, columns: int, n: int, grouped: bool = False) -> Document:
    return setting([[f"1/{columns}"] * columns] * rows, n, grouped)


def symmetric(digits: int, n: int) -> Document:
    """A binary symmetric channel with long entries."""
    unit, part = long_number(digits + 1), long_number(digits, 1)
    row = [f"{part}/{unit}", f"{unit - part}/{unit}"]
    return setting([row, row[::-1]], n, grouped=True)


def many_denominators(count: int, digits: int) -> list[str]:
    """A distribution of `count` entries, in pairs that share a denominator."""
    units = [long_number(digits, seed) for seed in range(count // 2)]
    return [f"{part}/{unit * len(units)}" for unit in units for part in (1, unit - 1)]


def long_prior(classes: int, digits: int) -> list[str]:
    """Full support, with two long entries."""
    unit = long_number(digits)
    pair = [f"2/{unit * classes}", f"{2 * unit - 2}/{unit * classes}"]
    return pair + [f"1/{classes}"] * (classes - 2)


def problems() -> Iterator[tuple[str, Callable[[], Document]]]:
    for groups, n in (100, 4), (60, 4), (20, 7), (300, 2), (5000, 1), (30_000, 1), (3, 900):
        yield f"{groups} output groups, n = {n}", partial(uniform, 1, groups, n)
        yield f"{groups} input groups, n = {n}", partial(uniform, groups, 1, n)
    for letters in 1, 2, 3:
        for n in 10**6, 2_800_000, 5_700_000:
            name = f"one class of {letters} letters, n = {n}"
            yield name, partial(uniform, letters, letters, n, True)
    yield "a 330 x 330 matrix", partial(uniform, 330, 330, 1)
    for digits, n in (100_000, 1), (100_000, 8), (10_000, 40), (1000, 180), (100, 900):
        yield f"entries of {digits} digits, n = {n}", partial(symmetric, digits, n)


def certificates() -> Iterator[Case]:
    for kind in "achievability", "enclosure", "saddle":
        for name, problem in problems():
            yield f"{kind}: {name}", partial(one, kind, problem)
        for count, digits in (20_000, 6), (3000, 6), (2000, 100), (200, 1000), (4, 100_000):
            name = f"{kind}: {count} denominators of {digits} digits in"
            vector = partial(many_denominators, count, digits)
            yield f"{name} W", partial(one_row, kind, vector)
            tall, wide = partial(uniform, 2, 1, count - 1), partial(uniform, 1, 2, count - 1)
            yield f"{name} Q_X", partial(one, kind, tall, Q_X=vector)
            if kind != "achievability":
                yield f"{name} z", partial(one, kind, wide, z=vector)
        for digits in 1000, 30_000, 200_000:
            for label, channel, n in ("z", Z, 400), ("bac", BAC, 80):
                yield from long_values(kind, digits, label, partial(setting, channel, n))
    for points, n in (20_000, 1), (2000, 30), (20, 200):
        yield f"curve: {points} points, n = {n}", partial(curve, points, n)


def one_row(kind: str, row: Callable[[], list[str]]) -> Files:
    return one(kind, lambda: setting([row()], 1))


def long_values(
    kind: str, digits: int, label: str, problem: Callable[[], Document]
) -> Iterator[Case]:
    classes = problem()["n"] + 1
    whole = kind == "achievability"
    values: dict[str, Callable[[], Any]] = {
        "Q_X": lambda: long_prior(classes, digits),
        "M": lambda: str(long_number(digits)) if whole else long_fraction(digits, times=4),
        "epsilon": lambda: long_fraction(digits, times=2),
        "z": lambda: [long_fraction(digits), "1/3", "1/7"] + ["1/11"] * (classes - 3),
    }
    for key, value in values.items():
        if key != "z" or not whole:
            changes = {"Q_X": lambda: long_prior(classes, 1), key: value}
            name = f"{kind}: {key} of {digits} digits on {label}"
            yield name, partial(one, kind, problem, **changes)


def curve(points: int, n: int) -> Files:
    """The channel has one input, so the converse is 1 - r."""
    r = [f"{k}/{points}" for k in range(points)]
    z = [f"1/{2**n}"]
    fields = {"r": r, "epsilon": [f"{points - k}/{points}" for k in range(points)]}
    witnesses = {"Q_X": [["1"]] * points, "z": [z] * (points - 1)}
    return {"case.json": uniform(1, 2, n, True) | {"kind": "curve"} | fields | witnesses}


def table(columns: str, rows: list[str], cell: Document, label: str = "W") -> Files:
    """A supplement whose rows all cite one certificate."""
    texts = {
        "table.csv": "\n".join([f"channel,n,{columns}", *(f"{label},{row}" for row in rows)]),
        "cells/c": json.dumps(cell),
    }
    role = "achievability" if cell["kind"] == "achievability" else "converse"
    entry = {"label": label, "converse": "", "achievability": ""} | {role: "cells/c"}
    files = [
        {"name": k, "sha256": hashlib.sha256(v.encode()).hexdigest()} for k, v in texts.items()
    ]
    listing = {"columns": columns.split(","), "rows": [entry] * len(rows), "files": files}
    manifest = HEADER | {"kind": "table", "table": "table.csv"} | listing
    return {**texts, "manifest.json": manifest}


def log2_of_3(places: int) -> str:
    with ctx.workprec(4 * places + 64):
        digits = str((arb(3).log() / arb(2).log() * fmpz(10) ** places).floor().unique_fmpz())
    return f"{digits[0]}.{digits[1:]}"


def logarithms(places: int, rows: int) -> Files:
    code = certificate("achievability", uniform(1, 1, 1), M="3")
    return table("eps,log2_M_at_least", [f"1,1,{log2_of_3(places)}"] * rows, code)


def near_sizes(digits: int, rows: int) -> Files:
    """The size is within a hair of 2^(1/2), so only a long logarithm tells them apart."""
    unit = fmpz(10) ** digits
    size = f"{(2 * unit * unit).isqrt()}/{unit}"
    cell = certificate("enclosure", uniform(1, 1, 1), M=size, M_high="2", lower="0")
    return table("log2_M,eps_at_least", ["1,0.5,0"] * rows, cell)


def cells(columns: str, row: str, rows: int, label: str = "W", **changes: str) -> Files:
    code = certificate("achievability", uniform(1, 1, 1), **changes)
    return table(columns, [row] * rows, code, label)


def tables() -> Iterator[Case]:
    for places, rows in (20_000, 1), (20_000, 40), (900_000, 1), (1000, 800), (10, 10_000):
        yield f"table: {rows} logarithms of {places} digits", partial(logarithms, places, rows)
    for digits, rows in (200_000, 1), (10_000, 5000):
        yield f"table: {rows} near sizes of {digits} digits", partial(near_sizes, digits, rows)
    huge = str(long_number(300_000))
    for rows in 1, 8000:
        for number in "1e-999999", "1e-999999999", "1e-99999", "1e-9999":
            for given in "M", "rate":
                made = partial(cells, f"{given},eps_at_most", f"1,{number},1", rows)
                yield f"table: {rows} rows give {given} = {number}", made
        for number in "2^999999999", "2^99999", "1e999999", "1e9999":
            made = partial(cells, "M,eps_at_most", f"1,{number},1", rows, M=huge)
            yield f"table: {rows} rows give M = {number}", made
        bits = str(fmpz(huge).bit_length() - 1)
        made = partial(cells, "eps,log2_M_at_least", f"1,1,{bits}", rows, M=huge)
        yield f"table: {rows} logarithms of a long size", made
        error = long_fraction(100_000)
        made = partial(cells, "M,eps_at_most", "1,1,1", rows, M="1", epsilon=error)
        yield f"table: {rows} rows cite a long error", made
    yield "table: a long label", partial(cells, "M,eps_at_most", "1,2,1", 1, " " * 450_000)
    yield "table: a long n", partial(cells, "M,eps_at_most", "9" * 900_000 + ",2,1", 1)
    fraction = long_fraction(450_000)
    yield "table: a long fraction", partial(cells, "M,eps_at_most", f"1,{fraction},1", 1)


def texts() -> Iterator[Case]:
    start = json.dumps(certificate("achievability", uniform(1, 1, 1), epsilon="?"))
    made = {
        "deep nesting": "[" * 10**6,
        "many keys": json.dumps(dict.fromkeys(range(70_000), 0)),
        "a long n": start.replace('"n": 1', '"n": ' + "9" * 10**6).replace("?", "1"),
        "a long fraction": start.replace("?", long_fraction(500_000, times=2)),
        "many zeros": start.replace("?", "1/" + "0" * 10**6),
    }
    for name, text in made.items():
        yield f"text: {name}", partial(dict, {"case.json": text})


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def run(name: str, files: Files) -> bool:
    """Check one case, print a line about it, and tell whether it passed."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        (Path(folder) / "cells").mkdir()
        size = 0
        for file, content in files.items():
            text = (
                content if isinstance(content, str) else json.dumps(content, separators=(",", ":"))
            )
            size += (Path(folder) / file).write_text(text)
        command = [sys.executable, "-I", "-S", str(CHECKER), "."]
        child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output, preexec_fn=cap)
        _, status, usage = os.wait4(child.pid, 0)
        code = child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        verdict = output.readline().strip()[:80]
    passed = code in (0, 1, 2, 3) and size < 2**20
    cost = f"{usage.ru_utime + usage.ru_stime:5.1f} s {usage.ru_maxrss // 1024:5} MB"
    print("ok  " if passed else "FAIL", cost, f"{size:8} B  {name}: {verdict}", flush=True)
    return passed


def main(words: list[str]) -> int:
    cases = [*certificates(), *tables(), *texts()]
    chosen = [(name, make) for name, make in cases if all(word in name for word in words)]
    failures = sum(not run(name, make()) for name, make in chosen)
    print(f"{failures} of {len(chosen)} cases failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
