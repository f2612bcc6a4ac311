"""Finds the block of numbers among titles, headings and labels."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import takewhile

from exact.channels.cells import Line
from exact.channels.channel import Matrix
from exact.errors import InputError, notify
from exact.text.escape import quoted
from exact.text.numbers import is_number, parse

_MISSING = re.compile(r"[+-]?(nan|inf|infinity|n/?a|null|none|#\S+)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_FRACTIONAL = re.compile(r"[0-9][.,/][0-9]|[0-9] ?%")
_WORD = re.compile(r"[^\W\d]{2}|[=:]")
_TOTAL = re.compile(r"(row |column )?(total|sum)s?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A rectangle of numbers, its labels, and what the user should hear of how it was read."""

    numbers: Matrix
    row_labels: tuple[str, ...] = ()
    column_labels: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    def transposed(self) -> "Grid":
        """Swap rows and columns."""
        columns = tuple(zip(*self.numbers, strict=True))
        return Grid(columns, self.column_labels, self.row_labels)


def with_decimal_point(cell: str) -> str:
    """Replace a decimal comma, and the exponent of Fortran, in a cell that is a number."""
    spelled = re.sub(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+$)", "e", cell.replace(",", ".", 1))
    return spelled if is_number(spelled) else cell


def choose(layouts: Iterable[list[Line]], fits: Callable[[Matrix], bool]) -> Grid:
    """Take the first reading whose numbers fit what is expected, or else the likeliest one."""
    failed = []
    for lines in layouts:
        unsplit = any(_is_unsplit(cell) for line in lines for cell in line.cells)
        for readings in () if unsplit else (_readings(lines), _without_remarks(lines)):
            with suppress(InputError):
                if grid := next((grid for grid in readings if fits(grid.numbers)), None):
                    return _announced(grid)
        failed.append(lines)
    lines = max(failed, key=_likelihood)
    for number, cells in lines:
        if cell := next(filter(_THOUSANDS.fullmatch, cells), None):
            raise InputError(
                f"the comma of {quoted(cell)} in line {number} may mark decimals or thousands; "
                "write the number without it"
            )
    return _announced(next(_readings(lines)))


def require_rectangle(rows: Sequence[Sequence[object]], places: Sequence[str]) -> None:
    """Refuse rows of different lengths, and no rows at all."""
    if not rows or not rows[0]:
        raise InputError("no numbers were found; give a matrix with one row for each input")
    for row, place in zip(rows, places, strict=True):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{place} has {len(row)} {'entry' if len(row) == 1 else 'entries'} and row 1 has "
                f"{len(rows[0])}; give every row the same length, with 0 for an empty cell"
            )


def _announced(grid: Grid) -> Grid:
    for notice in grid.notices:
        notify(notice)
    return grid


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_number(with_decimal_point(cell)) or bool(_MISSING.fullmatch(cell))


def _is_whole(cell: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9]+([.,]0*)?([eE][+-]?0+)?", cell) is not None


def _is_unsplit(cell: str) -> bool:
    """Tell several numbers in one cell, which the wrong separator leaves, from a title."""
    return not _is_value(cell) and all(map(is_number, re.split(r"[\s,;|]+", cell)))


def _are_indices(cells: list[str]) -> bool:
    return all(map(_is_whole, cells)) and len(set(cells)) == len(cells)


def _likelihood(lines: list[Line]) -> Fraction:
    """The share of the cells with digits that are numbers."""
    cells = [cell for line in lines for cell in line.cells if re.search("[0-9]", cell)]
    return Fraction(sum(map(_is_value, cells)), len(cells) or 1)


def _label(line: Line) -> list[str]:
    return list(takewhile(lambda cell: not _is_value(cell), line.cells))


def _readings(lines: list[Line]) -> Iterator[Grid]:
    """Yield the plain reading, and then those that take whole numbers for labels."""
    above, block, below = _block(lines)
    heading = above[-1].cells if above else []
    skipped = [line for line in above + below if _might_be_a_row(line)]
    notices = tuple(f"skipped line {line.number} as a title or a note" for line in skipped)
    yield replace(_grid(block, heading, indexed=heading[:1] == [""]), notices=notices)
    first, *rest = block
    headed = bool(rest) and _are_indices(first.cells[1:])
    for rows, top, indexed in (
        (block, heading, True),
        (rest, first.cells, False),
        (rest, first.cells, True),
    ):
        allowed = rows is block or (headed and _are_indices(first.cells[: 1 if indexed else None]))
        if allowed and (not indexed or _are_indices([line.cells[0] for line in rows])):
            grid = _grid(rows, top, indexed)
            taken = ["the first row"] * (rows is rest) + ["the first column"] * indexed
            yield replace(grid, notices=(*notices, f"took {' and '.join(taken)} for labels"))


def _without_remarks(lines: list[Line]) -> Iterator[Grid]:
    """Yield the readings that leave out the words to the right of the numbers."""
    shortened = []
    for number, cells in lines:
        remark = takewhile(
            lambda cell: not _is_value(cell) and not re.match(r"[\d.+-]", cell), cells[::-1]
        )
        shortened.append(Line(number, cells[: len(cells) - len([*remark])] or cells))
    if shortened != lines:
        for grid in _readings(shortened):
            notices = (*grid.notices, "left out the text to the right of the numbers")
            yield replace(grid, column_labels=(), notices=notices)


def _might_be_a_row(line: Line) -> bool:
    return any(_FRACTIONAL.search(cell) and not _is_whole(cell) for cell in line.cells) or (
        line.cells[0] != "" and any(map(_is_value, line.cells))
    )


def _block(lines: list[Line]) -> tuple[list[Line], list[Line], list[Line]]:
    """Divide the lines into those above the numbers, the numbers, and those below."""
    lines = [line for line in lines if not _TOTAL.fullmatch(line.cells[0])]
    data = [line for line in lines if _is_data(line)]
    if not data:
        return [], [line for line in lines if any(map(_is_value, line.cells))], []
    sample = max(reversed(data), key=lambda line: len(line.cells) - len(_label(line)))
    inside = [k for k, line in enumerate(lines) if _belongs(line, sample)]
    return lines[: inside[0]], lines[inside[0] : inside[-1] + 1], lines[inside[-1] + 1 :]


def _is_data(line: Line) -> bool:
    values = line.cells[len(_label(line)) :]
    return bool(values) and all(map(_is_value, values))


def _belongs(line: Line, sample: Line) -> bool:
    """Tell a row of the matrix, even a damaged one, from a title, a heading or a note."""
    values = [cell for cell in line.cells if _is_value(cell)]
    fractional = [cell for cell in line.cells if _FRACTIONAL.search(cell) and not _is_whole(cell)]
    if line is sample or (
        fractional and not _WORD.search(" ".join(line.cells[len(_label(sample)) :]))
    ):
        return len(line.cells) > len(_label(sample))
    if not values:
        return False
    if not all(map(_is_whole, values)):
        alike = len(line.cells) == len(sample.cells) or _is_value(line.cells[0]) or _is_row(values)
        return alike or (_is_data(line) and len(_label(line)) == len(_label(sample)))
    if _is_value(line.cells[0]):
        # Numbers that head the columns stand one place further left when rows have labels.
        heads = line.number < sample.number and len(line.cells) == len(sample.cells) - 1
        return not (heads and _counts_up(line.cells) and len(sample.cells) > 2)
    labelled_alike = bool(line.cells[0]) and bool(_label(sample))
    return labelled_alike and len(line.cells) == len(sample.cells) and _is_data(line)


def _is_row(values: list[str]) -> bool:
    numbers = filter(is_number, map(with_decimal_point, values))
    return len(values) > 1 and sum(parse(number, "an entry") for number in numbers) == 1


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))


def _grid(block: list[Line], heading: list[str], indexed: bool) -> Grid:
    labelled = all(_label(line) for line in block)
    starts = [len(_label(line)) if labelled else int(indexed) for line in block]
    rows = [line.cells[start:] for line, start in zip(block, starts, strict=True)]
    if heading and _TOTAL.fullmatch(heading[-1]):
        rows, heading = [row[:-1] for row in rows], heading[:-1]
    places = [
        f"row {row}" + f" (line {line.number})" * (row != line.number)
        for row, line in enumerate(block, 1)
    ]
    numbers = tuple(
        tuple(
            parse(with_decimal_point(cell), f"entry {k} of {place}")
            for k, cell in enumerate(row, 1)
        )
        for row, place in zip(rows, places, strict=True)
    )
    require_rectangle(numbers, places)
    labels = [" ".join(line.cells[:start]) for line, start in zip(block, starts, strict=True)]
    width = len(numbers[0])
    columns = heading[-width:] if width <= len(heading) <= width + 1 else []
    return Grid(numbers, tuple(labels) if all(labels) else (), tuple(columns))
