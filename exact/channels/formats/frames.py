"""Tables whose columns have names: frames of pandas and polars, and rows that are dicts."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from exact.channels.choice import choose
from exact.channels.grid import Grid, named, place, require_rectangle
from exact.channels.hints import Hints
from exact.channels.tokens import count_up, is_damaged, is_text, may_be_total
from exact.errors import InputError
from exact.text.commas import has_two_meanings, with_decimal_point
from exact.text.escape import quoted
from exact.text.numbers import exact_text, fraction_of


class Frame(NamedTuple):
    """The names of the columns, the labels of the rows if it has any, and the rows."""

    columns: list[str]
    labels: list[str] | None
    rows: list[list[Any]]


def entry(cell: Any, column: int, row: str) -> Fraction:
    """Convert one entry of an object."""
    what = f"entry {column} of {row}"
    if isinstance(cell, list | tuple | dict):
        raise InputError(f"{what} is not a number; a matrix has two dimensions")
    if isinstance(cell, str) and has_two_meanings(cell) and cell != "1,000":
        raise InputError(f"the comma of {quoted(cell)} may mark decimals or thousands; remove it")
    return fraction_of(with_decimal_point(cell) if isinstance(cell, str) else cell, what)


def read_frame(frame: Frame, hints: Hints) -> Grid:
    """Read the numbers of a frame. Columns of text are labels, and totals are left out."""
    names, index, rows = frame
    notes = []
    texts = [k for k in range(len(names)) if all(_is_label(row[k]) for row in rows)]
    if not texts and names and hints.labels in ("left", "both"):
        texts = [0]
    if texts and rows:
        index = [" ".join(str(row[k]) for k in texts) for row in rows]
        notes.append(f"took the column {named(names[k] for k in texts)} for labels")
    kept = [k for k in range(len(names)) if k not in texts]
    if len(kept) > 2 and may_be_total(names[kept[-1]]):
        notes.append(f"skipped the column {quoted(names[kept.pop()])}")
    if index and len(index) > 2 and may_be_total(index[-1]):
        notes.append(f"skipped the row {quoted(index[-1])}")
        index, rows = index[:-1], rows[:-1]
    numbers = tuple(
        tuple(entry(row[k], k + 1, place(x)) for k in kept) for x, row in enumerate(rows, 1)
    )
    require_rectangle(numbers)
    grid = Grid(numbers, tuple(index or ()), tuple(names[k] for k in kept), tuple(notes))
    if texts or (index and not count_up(index)) or not is_text(grid.column_labels[0]):
        return grid
    # With no index of its own, a frame may hold the inputs' numbers in its first column.
    cells = [[exact_text(number) for number in row] for row in numbers]
    chosen = choose(replace(grid, row_labels=()), cells, hints, open_top=False, ruled=False)
    if chosen.numbers == numbers:
        return grid
    return chosen.noting(f"took the column {quoted(grid.column_labels[0])} for labels")


def _is_label(cell: Any) -> bool:
    return isinstance(cell, str) and is_text(cell) and not is_damaged(cell)
