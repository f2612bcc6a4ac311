"""Sets rows as LaTeX, CSV or Markdown, with every digit rounded in the safe direction."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import NamedTuple

from exact.checker import HEADINGS
from exact.errors import InputError
from exact.tables.cells import Role
from exact.tables.rows import Row
from exact.text import escape
from exact.text.decimals import Direction, plain, scientific, tex
from exact.text.logarithms import Logarithm
from exact.text.numbers import exact_text

BLANK = "--"
_LONGEST_WHOLE = 10**12


class Format(NamedTuple):
    """The name of a table's file, and how a label is escaped in it."""

    file_name: str
    escape: Callable[[str], str]


FORMATS = {
    "latex": Format("table.tex", escape.latex),
    "csv": Format("table.csv", escape.csv_cell),
    "markdown": Format("table.md", escape.markdown),
}


@dataclass(frozen=True)
class Layout:
    """How a table is written: `figures` significant digits, or `exact` errors and sizes."""

    given: str
    achievable: bool
    format: str
    figures: int
    exact: bool

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise InputError(f"unknown format; use one of {', '.join(FORMATS)}")

    @property
    def results(self) -> dict[str, Role]:
        """The columns of results, each with the role of the certificate behind it."""
        lower: Role = "achievability" if self.given == "eps" else "converse"
        upper: Role = "converse" if self.given == "eps" else "achievability"
        quantities = ["M", "log2_M", "rate"] if self.given == "eps" else ["eps"]
        if len(quantities) > 1 and self.achievable and self.format == "latex" and not self.exact:
            quantities.remove("M")  # six columns of results are wider than a page
        return {
            f"{quantity}_at_{side}": role
            for quantity in quantities
            for side, role in (("least", lower), ("most", upper))
            if self.achievable or role == "converse"
        }

    def numbers(self, row: Row) -> list[str]:
        """The cells of a row after its label, as plain text."""
        question = row.question
        cells = [exact_text(question.n), plain(question.value)]
        for column, role in self.results.items():
            value = row.values.get(role)
            cells.append(BLANK if value is None else self._result(column, value, question.n))
        return cells

    def text(self, rows: list[Row]) -> str:
        """Write the whole table."""
        names, is_latex = ["n", self.given, *self.results], self.format == "latex"
        grid = [
            ["channel", *(["$n$", *map(HEADINGS.__getitem__, names[1:])] if is_latex else names)]
        ]
        for row in rows:
            n, *cells = self.numbers(row)
            if is_latex:
                cells = [cell if cell == BLANK else f"${tex(cell)}$" for cell in cells]
            grid.append([FORMATS[self.format].escape(row.label), n, *cells])
        if self.format == "csv":
            lines = list(map(",".join, grid))
        elif self.format == "markdown":
            lines = [f"| {' | '.join(cells)} |" for cells in grid]
            lines.insert(1, "|:--" + "|--:" * len(names) + "|")
        else:
            heading, *body = (" & ".join(cells) + r" \\" for cells in grid)
            start = r"\begin{tabular}{l" + "r" * len(names) + "}"
            lines = [
                start,
                r"\toprule",
                heading,
                r"\midrule",
                *body,
                r"\bottomrule",
                r"\end{tabular}",
            ]
        return "\n".join(lines) + "\n"

    def _result(self, column: str, value: Fraction, n: int) -> str:
        quantity, _, side = column.partition("_at_")
        direction: Direction = "down" if side == "least" else "up"
        if quantity == "rate":
            return Logarithm(value, n).fixed(self.figures, direction)
        if quantity == "log2_M":
            return Logarithm(value).fixed(max(self.figures - 2, 0), direction)
        if quantity == "M":
            value = Fraction(floor(value))
        if self.exact or (quantity == "M" and value < _LONGEST_WHOLE):
            return exact_text(value)
        return scientific(value, direction, self.figures)
