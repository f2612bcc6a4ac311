"""Extreme certificates of the product bounds and of the Gaussian channel; see extremes.py."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from extreme_classes import (
    BAC,
    HEADER,
    Case,
    Document,
    Files,
    long_fraction,
    long_number,
    many_denominators,
)

LATTICE = {"ratio": "101/100", "doublings": 2, "digits": 12, "width": 300}
NEAR_ONE = f"{10**19 + 1}/{10**19}"

Changes = Callable[[], Document]


def certificate(kind: str, changes: Changes) -> Files:
    """A certificate with a bound so weak that the checker goes as far as it can."""
    given = changes()
    lattice = LATTICE | {key: given.pop(key) for key in LATTICE if key in given}
    channel = given.pop("channel", BAC)
    inputs, outputs = len(channel), len(channel[0])
    output, index = given.pop("Q", [f"1/{outputs}"] * outputs), given.pop("index", 1000)
    fields = HEADER | {"version": 2, "kind": kind, "channel": channel, "n": 100, "M": "2"}
    if kind == "union":
        fields |= {"epsilon": "1", "index": index, "margin": "0", "moment": 1, "lattice": lattice}
        fields |= {"prior": [f"1/{inputs}"] * inputs, "metric": [output] * inputs}
    else:
        cell = {"least": [0], "Q": output, "index": index, "lattice": lattice}
        fields |= {"epsilon": "0", "feedback": False, "groups": [list(range(inputs))]}
        fields |= {"cells": [cell] * given.pop("copies", 1)}
    return {"case.json": fields | given}


def distinct_rows(inputs: int, outputs: int) -> list[list[str]]:
    rows = []
    for x in range(inputs):
        weights = [1 + x + y * y for y in range(outputs)]
        rows.append([f"{weight}/{sum(weights)}" for weight in weights])
    return rows


def tiny_entries(digits: int) -> list[list[str]]:
    unit = long_number(digits)
    return [[f"1/{unit}", f"{unit - 1}/{unit}"], ["1/2", "1/2"]]


def colliding_rows() -> list[list[str]]:
    """Rows that differ, but whose entries Python gives the same hashes."""
    prime = sys.hash_info.modulus
    unit = 9000 * prime + 1
    return [[f"{k * prime}/{unit}", f"{unit - k * prime}/{unit}"] for k in range(1, 8000)]


def fixed(**changes: Any) -> tuple[str, Changes]:
    name = ", ".join(f"{key} = {str(value)[:24]}" for key, value in changes.items())
    return name, partial(dict, changes)


def for_both_bounds() -> Iterator[tuple[str, Changes]]:
    for n in 10**6, 10**18, 10**44, 10**1000:
        yield fixed(n=n)
        yield fixed(n=n, width=1, doublings=0, digits=1)
    for width in 10**4, 10**5, 10**6, 10**30:
        yield fixed(width=width, ratio="100001/100000", n=10**4)
        yield fixed(width=width, ratio="100001/100000", n=1, digits=600)
    for doublings in 8, 12, 14, 16, 30:
        yield fixed(doublings=doublings, ratio=NEAR_ONE)
        yield fixed(doublings=doublings, ratio="2", index=0)
    for index in 10**5, -(10**5), 10**7, 10**9, 10**1000:
        yield fixed(index=index, ratio=str(10**19))
        yield fixed(index=index, ratio="2")
    for inputs, outputs in (200, 200), (2, 10_000), (10_000, 2), (40, 40):
        rows = partial(distinct_rows, inputs, outputs)
        yield f"a {inputs} x {outputs} matrix", partial(with_channel, rows)
    for digits in 1000, 10_000, 100_000:
        yield f"entries of {digits} digits", partial(with_channel, partial(tiny_entries, digits))
    yield "many denominators", lambda: {"channel": [many_denominators(3000, 6)]}
    yield "a long M", lambda: {"M": str(long_number(900_000))}
    yield "a long epsilon", lambda: {"epsilon": long_fraction(450_000)}
    yield "a long ratio", lambda: {"ratio": long_fraction(450_000, times=4)}
    for count in 100, 3000, 10_000:
        yield f"a Gaussian channel with {count} outputs", partial(gaussian, count)


def with_channel(channel: Callable[[], list[list[str]]]) -> Document:
    return {"channel": channel()}


def gaussian(outputs: int, **link: str) -> Document:
    """A matrix that is better than a very noisy Gaussian channel."""
    weights = [f"{2 * k}/{outputs * (outputs - 1)}" for k in range(outputs)]
    noise = {"measure": "snr", "value": "-90", "sigma": "1000"} | link
    return {"channel": [weights, weights[::-1]], "gaussian": noise, "n": 1, "width": 10}


def many_cells(groups: int, cells: int) -> Document:
    """Cells whose demands all differ, so that testing the cover has many cases."""
    cell = {"Q": ["1"], "index": 0, "lattice": LATTICE}
    listed = [cell | {"least": [k] * groups} for k in range(cells)]
    letters = [[x] for x in range(groups)]
    return {"channel": [["1"]] * groups, "groups": letters, "cells": listed, "n": groups * cells}


def for_the_converse() -> Iterator[tuple[str, Changes]]:
    for n in 10**4, 10**6, 10**7, 10**9:
        yield fixed(n=n, feedback=True)
        yield fixed(n=n, feedback=True, width=1, digits=1)
    for copies in 100, 8000:
        yield fixed(copies=copies)
        yield fixed(copies=copies, width=1, n=1, digits=600)
        yield fixed(copies=copies, index=30_000, width=1, n=1, ratio="2")
    yield "rows with one hash", lambda: {"channel": colliding_rows(), "n": 1, "copies": 9}
    for groups, cells in (2, 100), (2, 3000), (4, 20), (20, 2), (20_000, 1):
        yield f"{groups} groups in {cells} cells", partial(many_cells, groups, cells)
    for digits in 1000, 30_000, 400_000:
        for key in "sigma", "value":
            link = {key: ("-" if key == "value" else "") + long_fraction(digits, times=180)}
            yield f"a Gaussian {key} of {digits} digits", partial(gaussian, 10, **link)
    yield "a tiny sigma", partial(gaussian, 10, sigma="1/1" + "0" * 10_000)


def lattices() -> Iterator[Case]:
    for name, changes in for_both_bounds():
        yield f"product: {name}", partial(certificate, "product", changes)
        if "Gaussian" not in name:
            yield f"union: {name}", partial(certificate, "union", changes)
    for name, changes in for_the_converse():
        yield f"product: {name}", partial(certificate, "product", changes)
    margin = {"margin": long_fraction(450_000), "moment": 10**6}
    yield "union: a long margin", partial(certificate, "union", margin.copy)
