"""Reads a user's own points, such as the simulated error of a code, to draw beside the bounds."""

import csv
import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from exact.errors import InputError, notify
from exact.text.escape import quoted
from exact.text.files import PathLike, decode, read_bytes
from exact.text.numbers import fractions_of, is_number, parse

# Headings are compared in lower case, without spaces, signs and units.
_MEANINGS = {
    "ebn0": "ebn[0o]",
    "esn0": "esn[0o]",
    "snr": "snr",
    "sigma": "sigma",
    "p": "p",
    "q": "q",
    "n": "n|(block)?length",
    "rate": "r|rate",
    "error": "bler|[fwcp]er|pe|eps(ilon)?|(block|frame|word|packet)?error(rate|probability)?",
    "bit error": "ber|biterror(rate|probability)?",
}
_FORM = "give two columns, such as ebn0,bler"
_FARTHEST = 10**15


class Overlay(NamedTuple):
    """Rows of numbers under a `label`, and the `headings` of their columns, if they have any."""

    label: str
    headings: list[str]
    rows: list[tuple[Fraction, ...]]

    def points(self, across: str, up: str) -> list[tuple[float, Fraction]]:
        """Pick the columns for two axes, such as "ebn0" and "error"."""
        x, y = self._column(across, usual=0), self._column(up, usual=1)
        if x == y:
            raise InputError(f"{quoted(self.label)} has no heading for one of the axes; {_FORM}")
        for row in self.rows:
            if not 0 <= row[y] <= (1 if up == "error" else _FARTHEST) or abs(row[x]) > _FARTHEST:
                raise InputError(
                    f"{quoted(self.label)} has a point that cannot be ({across}, {up}); "
                    "check the order of its columns"
                )
        return sorted((float(row[x]), row[y]) for row in self.rows)

    def _column(self, wanted: str, usual: int) -> int:
        meanings = [_meaning(heading) for heading in self.headings]
        if meanings.count(wanted) == 1:
            return meanings.index(wanted)
        if len(self.rows[0]) > 2:
            name = "bler" if wanted == "error" else wanted
            raise InputError(
                f"{quoted(self.label)} has {len(self.rows[0])} columns; "
                f"give just one of them the heading {name}"
            )
        if meanings and meanings[usual]:
            raise InputError(
                f"the column {quoted(self.headings[usual])} of {quoted(self.label)} holds the "
                f"{meanings[usual]}, but the axis is the {wanted}; convert the column, or rename it"
            )
        return usual


def read_overlays(sources: Any) -> list[Overlay]:
    """Read a file, a list of files, or a dict from labels to files or to pairs of numbers."""
    if sources is None:
        return []
    if _is_path(sources):
        sources = [sources]
    if isinstance(sources, Mapping):
        return [_overlay(str(label), source) for label, source in sources.items()]
    if not isinstance(sources, Iterable):
        raise InputError("an overlay is a file, a list of files, or a dict from labels to points")
    items = list(sources)
    if all(map(_is_path, items)):
        return [_overlay(Path(item).stem, item) for item in items]
    return [_overlay("simulation", items)]


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _overlay(label: str, source: Any) -> Overlay:
    headings: list[str] = []
    if _is_path(source):
        headings, rows = _read(source)
    elif isinstance(source, Iterable):
        rows = [fractions_of(point, f"a point of {quoted(label)}") for point in source]
    else:
        rows = []
    widths = {len(row) for row in rows} | ({len(headings)} if headings else set())
    if not rows or min(widths) < 2:
        raise InputError(f"{quoted(label)} holds no points; {_FORM}")
    if len(widths) > 1:
        raise InputError(f"the rows of {quoted(label)} differ in length; {_FORM}")
    return Overlay(label, headings, rows)


def _read(path: PathLike) -> tuple[list[str], list[tuple[Fraction, ...]]]:
    """Read delimited text. Its headings may be a comment, as NumPy writes them."""
    headings: list[str] = []
    rows: list[tuple[Fraction, ...]] = []
    for number, line in enumerate(decode(read_bytes(path)).splitlines(), 1):
        where = f"line {number} of {quoted(str(path))}"
        cells = _cells(line.strip().lstrip("#%").strip(), where)
        if not any(cells):
            continue
        if line.lstrip().startswith(("#", "%")):
            if not rows and len(cells) > 1 and all(map(_meaning, cells[:2])):
                headings = cells
        elif not rows and not any(map(is_number, cells)):
            if headings:
                notify(f"{where} replaces the headings above it")
            headings = cells
        else:
            rows.append(tuple(parse(cell, f"a cell on {where}") for cell in cells))
    return headings, rows


def _cells(line: str, where: str) -> list[str]:
    separator = next((mark for mark in ";\t|," if mark in line), None)
    if separator is None:
        return re.sub(r"\s+(?=[(\[])", "", line).split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{where} is not a row of a table; {_FORM}") from None
    return [cell.strip().replace(",", ".") for cell in cells]


def _meaning(heading: str) -> str | None:
    word = re.sub(r"[^a-z0-9]", "", heading.lower()).removesuffix("db")
    return next((name for name, forms in _MEANINGS.items() if re.fullmatch(forms, word)), None)
