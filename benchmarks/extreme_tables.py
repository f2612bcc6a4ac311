"""Extreme supplements; see extremes.py."""

import hashlib
import json
from collections.abc import Iterator
from functools import partial

from flint import arb, ctx, fmpz

from extreme_classes import (
    HEADER,
    Case,
    Document,
    Files,
    certificate,
    long_fraction,
    long_number,
    uniform,
)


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
