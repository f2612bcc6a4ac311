"""A discrete memoryless channel with rational transition probabilities."""

from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exact.errors import InputError
from exact.text.decimals import brief
from exact.text.escape import printable

Matrix = tuple[tuple[Fraction, ...], ...]

_LARGEST_SHOWN = 16


class Family(NamedTuple):
    """The family that a channel was built from: `bsc:0.11` has the name "bsc" and p = 11/100."""

    name: str
    symbols: tuple[str, ...]
    values: tuple[Fraction, ...]


@dataclass(frozen=True, repr=False)
class Channel:
    """W(y|x) is `matrix[x][y]`. Use `exact.channel` to build one from any source.

    The name, the labels and the family are for display only.
    """

    matrix: Matrix
    name: str = field(default="", compare=False)
    input_labels: tuple[str, ...] = field(default=(), compare=False)
    output_labels: tuple[str, ...] = field(default=(), compare=False)
    family: Family | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        rows = self.matrix if isinstance(self.matrix, Collection) else ()
        exact = all(_holds_fractions(row) for row in rows)
        if not exact or len({len(row) for row in rows}) != 1:
            raise InputError("a Channel holds equal rows of Fractions; use exact.channel(...)")
        for number, row in enumerate(self.matrix, 1):
            entries = [entry for entry in row if entry]
            if sum(entries) != 1 or min(entries) < 0:
                raise InputError(f"row {number} is not a distribution; use exact.channel(...)")

    def __str__(self) -> str:
        inputs, outputs = len(self.matrix), len(self.matrix[0])
        if self.name:
            return printable(self.name)
        if inputs * outputs > _LARGEST_SHOWN:
            return f"a {inputs} x {outputs} matrix"
        return "; ".join(" ".join(map(brief, row)) for row in self.matrix)

    def __repr__(self) -> str:
        return f"<Channel {self}>"


def _holds_fractions(row: object) -> bool:
    return isinstance(row, Collection) and all(type(entry) is Fraction for entry in row)
