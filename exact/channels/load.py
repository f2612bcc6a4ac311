"""The one way in for channels: read, orient, and make stochastic, but never silently."""

import os
import re
from fractions import Fraction
from typing import Any

from exact.channels.channel import Channel, Matrix
from exact.channels.families import FORMS, family
from exact.channels.grid import Grid
from exact.channels.noise import without_noise
from exact.channels.sources import is_file, read_grid
from exact.errors import InputError, notify
from exact.text.decimals import brief, magnitude, rounded

_NEAR = Fraction(1, 50)
_FAMILY = re.compile(r"\s*[A-Za-z]\w*\s*:[^\\\n]*")


def channel(source: Any, *, transpose: bool | None = None, normalize: bool = False) -> Channel:
    """Build a channel from a family, inline rows, a file, nested lists or a library's matrix.

    Rows are inputs. If only the columns sum to 1 they are taken for the inputs, with a `Notice`;
    `transpose` overrides that either way. `normalize` divides each row by its sum.

    >>> channel("z:0.3") == channel("1 0; 3/10 7/10") == channel([[1, 0], [0.3, "7/10"]])
    True
    """
    if names_family(source):
        source = family(source)
    if isinstance(source, Channel):
        if not transpose:
            return source
        grid, name = Grid(source.matrix, source.input_labels, source.output_labels), ""
    else:
        grid = read_grid(source, nearly_stochastic, ["channel", "W", "P", "matrix"])
        name = os.path.basename(source) if is_file(source) and source != "-" else ""
    return stochastic_channel(grid, name, transpose, normalize)


def names_family(source: object) -> bool:
    """Tell whether a source is meant as a family, known or not."""
    if not isinstance(source, str) or is_file(source):
        return False
    return bool(_FAMILY.fullmatch(source)) or source.lower() in FORMS


def stochastic_channel(grid: Grid, name: str, transpose: bool | None, normalize: bool) -> Channel:
    """Turn a grid into a channel, or say why it is none."""
    _require_nonnegative(grid.numbers)
    if transpose:
        grid = grid.transposed()
    matrix = _stochastic(grid.numbers)
    if transpose is None:
        turned = grid.transposed()
        if matrix is None and (matrix := _stochastic(turned.numbers)):
            notify("only the columns sum to 1, so the matrix was transposed: columns are inputs")
            grid = turned
        elif matrix is None and _near_one(turned.numbers) and not _near_one(grid.numbers):
            raise InputError(
                f"{_fault(grid.numbers, 'row')}, and {_fault(turned.numbers, 'column')}; if the "
                "columns are the inputs use --transpose, else --no-transpose, with --normalize"
            )
        elif name and matrix and turned.numbers != matrix and _sum_to_one(turned.numbers):
            notify(
                "rows and columns both sum to 1; rows are the inputs, unless you use --transpose"
            )
    if matrix is None:
        matrix = _normalized(grid.numbers, "column" if transpose else "row", normalize)
    return Channel(matrix, name, grid.row_labels, grid.column_labels)


def _require_nonnegative(matrix: Matrix) -> None:
    for number, row in enumerate(matrix, 1):
        if (least := min(row)) < 0:
            raise InputError(
                f"row {number} has the negative entry {brief(least)}; probabilities are at least 0"
            )


def _sum_to_one(matrix: Matrix) -> bool:
    return all(sum(row) == 1 for row in matrix)


def _near_one(matrix: Matrix) -> bool:
    return all(abs(sum(row, Fraction(-1))) <= _NEAR for row in matrix)


def nearly_stochastic(matrix: Matrix) -> bool:
    """Tell whether the rows, or the columns, sum to about 1."""
    return _near_one(matrix) or _near_one(Grid(matrix).transposed().numbers)


def _stochastic(matrix: Matrix) -> Matrix | None:
    if _sum_to_one(matrix):
        return matrix
    if recovered := without_noise(matrix):
        notify(
            "the sums missed 1 by floating-point noise; using the simplest fractions within a few "
            "ulps of the entries, which the certificate records"
        )
    return recovered


def _fault(matrix: Matrix, line: str) -> str:
    totals = (sum(row, Fraction(0)) for row in matrix)
    number, total = max(enumerate(totals, 1), key=lambda pair: abs(pair[1] - 1))
    if abs(total - 1) < Fraction(1, 10**6):
        miss = rounded(abs(total - 1), "down", 3)
        return f"{line} {number} sums to 1 {'+' if total > 1 else '-'} {miss}"
    if (total * 10**9).denominator == 1 and (not total or magnitude(total) < 6):
        return f"{line} {number} sums to {float(total):.15g}"
    return f"{line} {number} sums to {brief(total)}"


def _normalized(matrix: Matrix, line: str, allowed: bool) -> Matrix:
    totals = [sum(row) for row in matrix]
    if 0 in totals:
        raise InputError(f"{line} {totals.index(0) + 1} sums to 0; fill it in or delete it")
    if not allowed:
        raise InputError(
            f"the matrix is not stochastic: {_fault(matrix, line)}, not 1; correct it, or use "
            f"--normalize to divide each {line} by its sum"
        )
    notify(f"divided each {line} by its sum; {_fault(matrix, line)}")
    return tuple(
        tuple(entry / total for entry in row) for row, total in zip(matrix, totals, strict=True)
    )
