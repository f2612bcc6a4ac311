"""Reasons to think that some numbers of a table are not part of the channel.

With --normalize any numbers would make a channel, so the sums cannot warn us. These signs do.
Each leads to a refusal that shows both readings, and --labels settles every one of them.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exact.channels.channel import Matrix
from exact.channels.grid import (
    Grid,
    is_near_one,
    is_wide_and_tall,
    preview,
    rows_near_one,
    turned,
)
from exact.channels.headings import CORNER
from exact.channels.hints import Hints, skip_flag
from exact.channels.lines import Line
from exact.channels.tokens import (
    are_distinct,
    are_indices,
    count_up,
    is_numeric,
    is_whole,
    value_of,
)
from exact.errors import InputError
from exact.text.commas import THOUSANDS, has_two_meanings
from exact.text.escape import quoted

# More rows than this, of up to three numbers or of any width, are taken for samples.
_MANY_SAMPLES, _MANY_WIDE_SAMPLES = 1024, 8192
_PRIOR = re.compile(r"priors?|[pq][_(]?x\)?|marginal|mean|average|support|weight", re.IGNORECASE)
_PAIR = re.compile("x y|in(put)? out(put)?|tx rx|sent (heard|received)|(y_)?true .*", re.IGNORECASE)
_COUNT_THEM = "a channel has a row for each input and a column for each output, so count them first"


class Doubt(NamedTuple):
    """Another reading of a table: why we suspect it, its numbers, and how to ask for it."""

    reason: str
    numbers: Matrix
    cure: str


def two_readings(grid: Grid, *others: Doubt) -> InputError:
    """Make the refusal that shows each reading, and what chooses it."""
    offers = [_offer(other.cure, other.numbers) for other in others]
    offers.append(_offer("use --labels none", grid.numbers))
    return InputError(f"{others[0].reason}; {', or '.join(offers)}")


def _offer(cure: str, numbers: Matrix) -> str:
    if cure.startswith("use") and rows_near_one(turned(numbers)) and not rows_near_one(numbers):
        return f"{cure} --transpose to read {preview(turned(numbers))}"
    return f"{cure} to read {preview(numbers)}"


def about_labels(grid: Grid, top: bool, left: bool) -> Doubt:
    """Suspect that the first row, the first column or both hold labels."""
    first_row = f"line {grid.lines[0]}" if grid.lines else "the first row"
    if top and left:
        side, flag = f"{first_row} and the first column", "both"
    elif top:
        side, flag = first_row, "top"
    else:
        side, flag = "the first column", "left"
    numbers = tuple(row[left:] for row in grid.numbers[top:])
    return Doubt(f"{side} may hold labels or entries", numbers, f"use --labels {flag}")


def refuse_samples(lines: list[Line], hints: Hints) -> None:
    """Refuse a long, narrow list that is no channel, from a look at a few of its lines."""
    if hints.vector or hints.labels or len(lines) <= _MANY_SAMPLES:
        return
    middle = len(lines) // 2
    some = [[*filter(is_numeric, line.cells)] for line in lines[middle : middle + 50]]
    if max(map(len, some)) > 3 and len(lines) <= _MANY_WIDE_SAMPLES:
        return
    rows = [[value_of(cell) for cell in cells] for cells in some if cells]
    numbered = [row[1:] for row in rows if len(row) > 2]
    if all(map(is_near_one, rows)) or (numbered and all(map(is_near_one, numbered))):
        return
    if all(row[-1] >= 0 for row in rows) and sum(row[-1] for row in rows) <= 1:
        return  # the columns may sum to 1
    raise InputError(f"these {len(lines)} lines look like samples, not a matrix; {_COUNT_THEM}")


def refuse_array_of_samples(grid: Grid, hints: Hints) -> None:
    """Do the same for an array."""
    height = len(grid.numbers)
    is_long = height > (_MANY_SAMPLES if len(grid.numbers[0]) <= 3 else _MANY_WIDE_SAMPLES)
    if is_long and not hints.vector and not hints.labels and not hints.fits(grid.numbers):
        raise InputError(f"these {height} rows look like samples, not a matrix; {_COUNT_THEM}")


def refuse_unclear_separators(grid: Grid, cells: list[list[str]]) -> None:
    """Refuse counts such as 1,024 or 1.024, which may be whole numbers or decimals."""
    flat = [cell for row in cells for cell in row]
    unclear = [cell for cell in flat if "," in cell and has_two_meanings(cell)]
    dotted = [cell for cell in flat if not cell.isdecimal()]
    has_counts = any(len(cell) > 1 for cell in flat if cell.isdecimal())
    if has_counts and all(THOUSANDS.fullmatch(cell.replace(".", ",")) for cell in dotted):
        unclear += dotted
    if unclear:
        row = next(k for k, row in enumerate(cells) if unclear[0] in row)
        mark = "comma" if "," in unclear[0] else "point"
        where = f" in line {grid.lines[row]}" if grid.lines else ""
        raise InputError(
            f"the {mark} of {quoted(unclear[0])}{where} may mark decimals or thousands; "
            "write thousands without it, and decimals with a fourth place"
        )


def refuse_named_prior(grid: Grid, hints: Hints) -> None:
    """Refuse a row or a column whose label says that it is no letter."""
    if hints.labels is None and not hints.vector and (found := [*_prior_by_name(grid)]):
        raise two_readings(grid, found[0])


def refuse_strangers(grid: Grid, cells: list[list[str]], hints: Hints, open_top: bool) -> None:
    """Refuse rows that may not belong to the matrix even if they sum to 1."""
    found: list[Doubt] = []
    if open_top and all(cell.isdecimal() for cell in cells[0]):
        found += _size_line(grid, hints)
    if not hints.skip_lines:
        found += _second_block(grid)
    if found:
        raise two_readings(grid, found[0])


def refuse_if_doubtful(grid: Grid, cells: list[list[str]], open_top: bool, ruled: bool) -> None:
    """Refuse numbers that do not sum to 1, if some of them look like labels or totals."""
    if len(cells) < 2 or len(cells[0]) < 2:
        return
    _refuse_other_shapes(grid, cells)
    found = [*_labels(grid, cells, open_top, ruled), *_totals(grid), *_odd_edges(grid, open_top)]
    if found:
        raise two_readings(grid, found[0])


def _prior_by_name(grid: Grid) -> Iterator[Doubt]:
    for k, label in enumerate(grid.row_labels):
        if _PRIOR.fullmatch(label.rstrip(":= ")) and len(grid.numbers) > 2:
            rest = grid.numbers[:k] + grid.numbers[k + 1 :]
            yield Doubt(f"the row {quoted(label)} may be no input", rest, _drop_rows(grid, k, k))
    for k, label in enumerate(grid.column_labels):
        if _PRIOR.fullmatch(label) and len(grid.numbers[0]) > 2:
            rest = tuple(row[:k] + row[k + 1 :] for row in grid.numbers)
            yield Doubt(f"the column {quoted(label)} may be no output", rest, "delete it")


def _size_line(grid: Grid, hints: Hints) -> Iterator[Doubt]:
    """A first line such as "2 2" may give the numbers of rows and of columns."""
    first, *rest = grid.numbers
    if len(first) != 2 or first[1] != 2 or grid.row_labels:
        return
    height = int(first[0])
    # In a table of counts only the exact height is a sign; over probabilities, any height is.
    over_probabilities = height < len(rest) and rows_near_one(tuple(rest[-height:]))
    if height >= 2 and (height == len(rest) or over_probabilities):
        if height == len(rest) > 2 and not hints.normalize and rows_near_one(tuple(rest)):
            return  # whether a size or a heading, the line is left out
        cure = _drop_rows(grid, 0, len(rest) - height)
        yield Doubt("the first row may give the size of the matrix", tuple(rest[-height:]), cure)


def _second_block(grid: Grid) -> Iterator[Doubt]:
    """Blank lines or comments may part two matrices, or a prior and a matrix."""
    starts = [k for k, (a, b) in enumerate(pairwise(grid.lines), 1) if b > a + 1]
    heights = [b - a for a, b in pairwise([0, *starts, len(grid.lines)])]
    width = len(grid.numbers[0])
    if not starts or max(heights) == 1 or len(grid.numbers) == width:
        return
    if width in heights or len(set(heights)) == 1:
        reason = f"line {grid.lines[starts[0]]} may start a second block of numbers"
        if heights[0] >= max(heights):
            cure = _drop_rows(grid, starts[0], len(grid.lines) - 1)
            yield Doubt(reason, grid.numbers[: starts[0]], cure)
        else:
            yield Doubt(reason, grid.numbers[starts[0] :], _drop_rows(grid, 0, starts[0] - 1))


def _labels(grid: Grid, cells: list[list[str]], open_top: bool, ruled: bool) -> Iterator[Doubt]:
    numbers, firsts = grid.numbers, [row[0] for row in cells]
    open_left = len(cells[0]) > 2 and not (grid.row_labels and are_distinct(grid.row_labels))
    open_top = open_top and (len(cells) > 2 or (len(cells[0]) > 2 and count_up(cells[0])))
    if open_top and open_left and len(cells) > 2:
        same = cells[0][1:] == firsts[1:] and are_distinct(firsts[1:]) and _rise(numbers[0][1:])
        if same or (_is_axis(cells[0][1:]) and _is_axis(firsts[1:])):
            yield about_labels(grid, top=True, left=True)
    if open_top and (ruled or _is_axis(cells[0]) or _stands_out(numbers)):
        yield about_labels(grid, top=True, left=False)
    under_corner = any(map(CORNER.fullmatch, grid.column_labels[:1])) and are_indices(firsts)
    if open_left and (under_corner or _is_axis(firsts) or _stands_out(turned(numbers))):
        beside = [row[1:] for row in numbers]
        good_rows = sum(map(is_near_one, numbers))
        # Rows that sum to 1 only with their first entry show that it is one.
        if good_rows <= sum(map(is_near_one, beside)) or all(map(is_whole, cells[0])):
            yield about_labels(grid, top=False, left=True)


def _is_axis(cells: Sequence[str]) -> bool:
    """Tell whether numbers count up, double, or rise by equal steps, as labels often do."""
    if count_up(cells):
        return True
    are_words = len(set(map(len, cells))) == 1 and not "".join(cells).strip("01")
    if are_words and are_distinct(cells) and len(cells[0]) > 1:  # such as 00, 01, 10, 11
        return True
    values = [value_of(cell) for cell in cells]
    steps = {b - a for a, b in pairwise(values)}
    if len(values) < 3:
        return False
    if sorted(values) in ([*range(len(values))], [*range(1, len(values) + 1)]):
        return True
    if values[0] and len(values) > 3 and all(b == 2 * a for a, b in pairwise(values)):
        return values[-1] > 1
    return len(steps) == 1 and steps.pop() > 0 and not is_near_one(values) and values[-1] > 1


def _rise(values: Sequence[Fraction]) -> bool:
    return all(a < b for a, b in pairwise(values))


def _stands_out(matrix: Matrix) -> bool:
    """Tell whether the first row is of rising whole numbers, and unlike the others.

    The others may hold fractions, or make a square, as counts of errors mostly do.
    """
    first, *rest = matrix
    if not _rise(first) or any(entry.denominator > 1 for entry in first):
        return False
    if all(any(entry.denominator > 1 for entry in row) for row in rest):
        return True
    is_round = first[0] > 0 and all(entry % 10 == 0 for entry in first)
    is_run = first[-1] - first[0] == len(first) - 1 and first[0] >= 100
    return len(rest) == len(first) and (len(first) > 2 or is_round or is_run)


def _totals(grid: Grid) -> Iterator[Doubt]:
    numbers, last = grid.numbers, len(grid.numbers) - 1
    down = len(numbers) > 2 and all(sum(c[:-1]) == c[-1] for c in turned(numbers))
    if len(numbers[0]) > 2 and all(sum(row[:-1]) == row[-1] for row in numbers):
        rest = tuple(row[:-1] for row in (numbers[:-1] if down else numbers))
        cure = "delete it and the last row" if down else "delete it"
        yield Doubt("the last column may hold totals", rest, cure)
    if down:
        yield Doubt("the last row may hold totals", numbers[:-1], _drop_rows(grid, last, last))
    has_parts = any(row[0] > max(row[1:]) for row in numbers)
    if has_parts and all(sum(row[1:]) == row[0] for row in numbers):
        yield Doubt("the first column may hold totals", tuple(r[1:] for r in numbers), "delete it")


def _odd_edges(grid: Grid, open_top: bool) -> Iterator[Doubt]:
    """A row or a column at the edge spoils sums of 1, or holds fractions beside counts."""
    numbers, columns, last = grid.numbers, turned(grid.numbers), len(grid.numbers) - 1
    if open_top and _spoils(numbers[0], numbers[1:]):
        yield about_labels(grid, top=True, left=False)
    if not grid.row_labels and _spoils(columns[0], columns[1:]):
        yield about_labels(grid, top=False, left=True)
    if _spoils(numbers[-1], numbers[:-1]):
        yield Doubt("the last row is unlike the others", numbers[:-1], _drop_rows(grid, last, last))
    if _spoils(columns[-1], columns[:-1]):
        yield Doubt("the last column is unlike the others", turned(columns[:-1]), "delete it")


def _spoils(edge: Sequence[Fraction], rest: Matrix) -> bool:
    if not is_wide_and_tall(rest):
        return False
    if all(entry.denominator == 1 for row in rest for entry in row):  # counts, and their rates
        return max(map(max, rest)) > 1 and any(entry.denominator > 1 for entry in edge)
    return rows_near_one(turned(rest)) or (rows_near_one(rest) and sum(edge) >= 2)


def _refuse_other_shapes(grid: Grid, cells: list[list[str]]) -> None:
    """Refuse samples, lists of entries, and decimals that their commas cut in two."""
    numbers, width = grid.numbers, len(cells[0])
    anyway = "if it is the matrix all the same, use --labels none"
    repeats = len(numbers) - len(set(numbers))
    are_pairs = width == 2 and _PAIR.fullmatch(" ".join(grid.column_labels)) is not None
    if (are_pairs and repeats) or (width <= 3 and 2 * repeats >= len(numbers) >= 12):
        raise InputError(f"the rows repeat as samples do; {_COUNT_THEM}; {anyway}")
    has_three = width == 3 or (width == 4 and count_up([row[0] for row in cells]))
    if has_three and len(numbers) > 2 and _lists_entries([row[-3:-1] for row in numbers]):
        raise InputError(
            "each line seems to hold an input, an output and their entry; pivot that to a row for "
            f"each input; {anyway}"
        )
    flat = [cell for row in cells for cell in row]
    padded = [cell for row in cells for cell in row[1:] if re.fullmatch("0[0-9]{2}", cell)]
    if padded and len(set(map(len, flat))) > 1 and not _is_axis(cells[0][1:]):
        raise InputError(
            f"a comma may have cut thousands, as in 1,050, in two; remove it; {anyway}"
        )
    if width % 2 == 0 and all(cell.isdecimal() for row in cells for cell in row):
        pairs = [zip(row[::2], row[1::2], strict=True) for row in cells]
        joined = tuple(tuple(value_of(f"{a}.{b}") for a, b in row) for row in pairs)
        if width > 2 and (rows_near_one(joined) or rows_near_one(turned(joined))):
            cure = "write decimal points"
            raise two_readings(grid, Doubt("commas may mark decimals here", joined, cure))


def _lists_entries(pairs: list[tuple[Fraction, ...]]) -> bool:
    """Tell whether pairs are different places in a matrix, and leave out no row or column."""
    if len(set(pairs)) < len(pairs):
        return False
    in_order = pairs in (sorted(pairs), sorted(pairs, key=lambda pair: pair[::-1]))
    if not in_order and len(pairs) < 6:  # a few small counts may be such pairs by chance
        return False
    for side in zip(*pairs, strict=True):
        used = sorted(set(side))
        counts = used in ([*range(len(used))], [*range(1, len(used) + 1)])
        if not counts or not 1 < len(used) < len(side):
            return False
    return True


def _drop_rows(grid: Grid, first: int, last: int) -> str:
    if not grid.lines:
        return "delete it"
    return f"use {skip_flag(1 if first == 0 else grid.lines[first], grid.lines[last])}"
