"""Turns a grid of numbers into a channel: which way it lies, and what to do about its sums."""

from dataclasses import replace
from fractions import Fraction

from exact.channels.channel import Matrix
from exact.channels.grid import NEAR, Grid, place, preview, rows_near_one, turned
from exact.channels.noise import NOISE, is_noisy, shortened, without_noise
from exact.channels.rounding import to_places
from exact.errors import InputError
from exact.text.decimals import brief, magnitude, plain, rounded, scientific

_LONGEST_SINGLE_ROW = 1024
# Entries with more digits than this were computed, and not counted or typed.
_COMPUTED = 10**14
_SMALL_MISS = Fraction(1, 10**5)


def make_stochastic(
    grid: Grid, transpose: bool | None, normalize: bool, places: int | None, from_file: bool
) -> Grid:
    """Return a grid whose rows are distributions, with a note of each change; or say why not."""
    given = grid.numbers
    grid = _nonnegative(grid)
    if transpose is None:
        grid, transpose = _oriented(grid, normalize, places, from_file)
    elif transpose:
        grid = grid.transposed()
    line = "column" if transpose else "row"
    matrix = grid.numbers
    if places is not None and _can_round(matrix, places):
        return _rounded(grid, places)
    if not _sum_to_one(matrix):
        if clean := without_noise(matrix):
            change = _largest_change(turned(given) if transpose else given, clean)
            note = f"the sums missed 1 by floating-point noise; {change}"
            grid = _changed(grid, clean, note)
        else:
            grid = _normalized(grid, line, normalize)
    return grid if places is None else _rounded(grid, places)


def _changed(grid: Grid, numbers: Matrix, note: str) -> Grid:
    return replace(grid, numbers=numbers, notes=(*grid.notes, note))


def _nonnegative(grid: Grid) -> Grid:
    """Refuse a negative entry, unless it is the noise of a subtraction."""
    negative = [x for x, row in enumerate(grid.numbers) if any(e.numerator < 0 for e in row)]
    for x in negative:
        if (least := min(grid.numbers[x])) < -NOISE:
            raise InputError(
                f"{_name(grid, 'row', x)} has the negative entry {brief(least)}; "
                "probabilities are at least 0"
            )
    if not negative:
        return grid
    numbers = tuple(tuple(max(entry, Fraction(0)) for entry in row) for row in grid.numbers)
    note = f"took negative floating-point noise for 0; {_largest_change(grid.numbers, numbers)}"
    return _changed(grid, numbers, note)


def _oriented(
    grid: Grid, normalize: bool, places: int | None, from_file: bool
) -> tuple[Grid, bool]:
    """Decide by the sums whether the rows or the columns are the inputs."""
    rows, columns = grid.numbers, turned(grid.numbers)
    by_rows, by_columns = _all_but_noise(rows), _all_but_noise(columns)
    if not by_rows and not by_columns and places is not None:
        by_rows, by_columns = _can_round(rows, places), _can_round(columns, places)
    if by_columns and not by_rows:
        if normalize and _are_whole(rows) and len(rows[0]) > 1 and all(map(any, rows)):
            raise InputError(
                "these may be counts, though the columns sum to 1; use --no-transpose to read "
                f"{preview(rows)}, or --transpose to read {preview(columns)}"
            )
        note = "only the columns sum to 1, so the matrix was transposed: columns are inputs"
        return _changed(grid.transposed(), columns, note), True
    unsettled = rows != columns and (by_rows == by_columns)
    if grid.maybe_turned and unsettled and (by_rows or normalize):
        raise InputError(
            "pandas writes such JSON column by column, and other programs row by row; use "
            f"--transpose to read {preview(columns)}, or --no-transpose to read {preview(rows)}"
        )
    if not by_rows:
        _refuse_if_columns_look_better(grid)
    elif from_file and unsettled:
        note = "rows and columns both sum to 1; rows are the inputs, unless you use --transpose"
        grid = _changed(grid, rows, note)
    return grid, False


def _all_but_noise(matrix: Matrix) -> bool:
    if not rows_near_one(matrix):
        return False
    return _sum_to_one(matrix) or is_noisy(matrix)


def _refuse_if_columns_look_better(grid: Grid) -> None:
    rows, columns = grid.numbers, turned(grid.numbers)
    if len(rows) == 1:
        return
    for total in (1, 100):
        good_rows, good_columns = _count_near(rows, total), _count_near(columns, total)
        most = 2 * good_columns > len(columns) or (good_columns == 1 == total and not good_rows)
        if total == 100:
            most = good_columns == len(columns) > 1
        if most and good_columns * len(rows) > good_rows * len(columns):
            if good_columns == 1 and len(columns) > 2:
                continue
            if _are_whole(rows) and total == 1:
                continue
            about = f"{good_columns} of the {len(columns)} columns sum to about {total}"
            fault = _fault(grid.transposed(), "column")
            raise InputError(
                f"{about}, and only {good_rows} of the {len(rows)} rows; {fault}; if the columns "
                "are the inputs, use --transpose and correct it or add --normalize; if the rows "
                "are, use --no-transpose"
            )


def _are_whole(matrix: Matrix) -> bool:
    return all(entry.denominator == 1 for row in matrix for entry in row)


def _count_near(matrix: Matrix, total: int) -> int:
    return sum(abs(sum(row, Fraction(-total))) <= NEAR * min(total, 25) for row in matrix)


def _sum_to_one(matrix: Matrix) -> bool:
    return all(sum(filter(None, row)) == 1 for row in matrix)


def _can_round(matrix: Matrix, places: int) -> bool:
    """Tell whether rounding each entry to so many places explains what the sums miss."""
    allowed = min(Fraction(len(matrix[0]), 2 * 10**places), NEAR)
    return all(abs(sum(row, Fraction(-1))) <= allowed for row in matrix)


def _rounded(grid: Grid, places: int) -> Grid:
    numbers = to_places(grid.numbers, min(NOISE, Fraction(1, 10 ** (places + 1))), places)
    if numbers == grid.numbers:
        return grid
    note = f"rounded to {places} places; {_largest_change(grid.numbers, numbers)}"
    if lost := sum(1 for old, new in _pairs(grid.numbers, numbers) if old and not new):
        note += f", and {lost} of the positive entries became 0"
    return _changed(grid, numbers, note)


def _pairs(old: Matrix, new: Matrix) -> list[tuple[Fraction, Fraction]]:
    return [pair for rows in zip(old, new, strict=True) for pair in zip(*rows, strict=True)]


def _largest_change(old: Matrix, new: Matrix) -> str:
    change = max(abs(a - b) for a, b in _pairs(old, new))
    return f"the largest change of an entry is {scientific(change, 'up', 2)} (rounded up)"


def _name(grid: Grid, line: str, index: int) -> str:
    if line == "column":
        return f"column {index + 1}"
    return place(index + 1, grid.lines[index] if grid.lines else None)


def _fault(grid: Grid, line: str) -> str:
    """Name the row whose sum is furthest from 1."""
    totals = [sum(row, Fraction(0)) for row in grid.numbers]
    index = max(range(len(totals)), key=lambda x: abs(totals[x] - 1))
    total, name = totals[index], _name(grid, line, index)
    if abs(total - 1) < Fraction(1, 10**6):
        return f"{name} sums to 1 {'+' if total > 1 else '-'} {rounded(abs(total - 1), 'down', 3)}"
    if (round(total, 9) - total) ** 2 < NOISE**2 and (not total or magnitude(total) < 6):
        return f"{name} sums to {plain(round(total, 9))}"
    return f"{name} sums to {brief(total)}"


def _normalized(grid: Grid, line: str, allowed: bool) -> Grid:
    matrix = grid.numbers
    if len(matrix[0]) == 1 or (len(matrix) == 1 and len(matrix[0]) > _LONGEST_SINGLE_ROW):
        raise InputError(
            f"this is a single list of {len(matrix) * len(matrix[0])} numbers, and no channel; "
            "give a row for each input and a column for each output"
        )
    totals = [sum(row, Fraction(0)) for row in matrix]
    if 0 in totals:
        empty = _name(grid, line, totals.index(Fraction(0)))
        raise InputError(f"{empty} sums to 0; fill it in or delete it")
    if not allowed:
        cure = _cure(matrix, totals, line)
        raise InputError(f"the matrix is not stochastic: {_fault(grid, line)}, not 1; {cure}")
    note = f"divided each {line} by its sum; {_fault(grid, line)}"
    divided = tuple(
        tuple(entry / total for entry in row) for row, total in zip(matrix, totals, strict=True)
    )
    if _was_computed(matrix):
        clean = shortened(divided)
        if clean != divided:
            note += f"; then removed floating-point noise; {_largest_change(divided, clean)}"
        divided = clean
    return _changed(grid, divided, note)


def _was_computed(matrix: Matrix) -> bool:
    """Tell whether some entry is a decimal with as many digits as a double has."""
    return any(
        entry.numerator > _COMPUTED and entry.denominator > 1 and 10**400 % entry.denominator == 0
        for row in matrix
        for entry in row
    )


def _cure(matrix: Matrix, totals: list[Fraction], line: str) -> str:
    if rows_near_one(turned(matrix)) and not rows_near_one(matrix):
        if line == "column":
            return "the rows do sum to about 1, so leave out --transpose"
        return "the columns do sum to about 1, so use --transpose if they are the inputs"
    miss = max(abs(total - 1) for total in totals)
    if miss < _SMALL_MISS:
        places = -magnitude(2 * miss / len(matrix[0])) - 1
        return f"use --round {places}, which keeps symmetry, or --normalize"
    return f"correct it, or use --normalize to divide each {line} by its sum"
