"""Figures at the width of a journal's column.

Logarithms are taken of the exact numbers, so that values beyond the range of doubles can be drawn.
"""

import io
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

from exact.answers.answer import Converse
from exact.answers.curve import Curve
from exact.checker import SYMBOLS
from exact.errors import InputError, notify
from exact.extras import optional
from exact.reduction.classes import Classes
from exact.reduction.problem import Vector
from exact.tables.cells import Question, Role
from exact.tables.rows import Row
from exact.tables.table import Table
from exact.text.decimals import plain, tex
from exact.text.escape import printable
from exact.text.files import PathLike, write_atomically

COLUMN_INCHES = 3.5

_STYLE = {
    "font.size": 8,
    "font.family": "serif",
    "mathtext.fontset": "dejavuserif",
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1,
    "lines.markersize": 2.5,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "exact-converse",
}
# Without dates, the same figure has the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {"Software": None}}
_LINES: dict[Role, str] = {"converse": "-o", "achievability": "--s"}
_RATE, _LENGTH, _ERROR = "rate $R$ (bits per use)", "block length $n$", r"error $\varepsilon$"
_SAMPLES = 200


def plot(
    result: Table | Converse | Curve, path: PathLike | None = None, *, width: float = COLUMN_INCHES
) -> Any:
    """Draw an answer, save it as PDF, SVG or PNG if a path is given, and return the figure.

    A table of sizes gives rate against n. A table of errors, or a curve, gives the error against
    the rate, or against n if the table has one size. A bound or a size gives Q_X* and z*.
    """
    suffix = require_drawable(path, width)
    with optional("matplotlib", "plot", "plot").rc_context(_STYLE):
        inches = width, width * (1.0 if isinstance(result, Converse) else 0.75)
        figure = optional("matplotlib.figure", "plot", "plot").Figure(inches, layout="constrained")
        if isinstance(result, Table):
            _table(figure.subplots(), result)
        elif isinstance(result, Curve):
            _curve(figure.subplots(), result)
        elif isinstance(result, Converse):
            _saddle(figure.subplots(2), result)
        else:
            raise InputError("plot draws the result of table, curve, bound or size; pass one")
        picture = io.BytesIO()
        figure.savefig(picture, format=suffix, dpi=300, metadata=_METADATA[suffix])
    if path is not None:
        write_atomically(path, picture.getvalue())
    if suffix == "png":  # Jupyter shows a figure by itself only after pyplot has been loaded
        figure._repr_png_ = lambda: (picture.getvalue(), {"width": round(150 * width)})
    return figure


def require_drawable(path: PathLike | None, width: float) -> str:
    """Fail before a long run if its figure could not be drawn; return the format of the file."""
    optional("matplotlib", "plot", "plot")
    suffix = "png" if path is None else Path(path).suffix.lower().lstrip(".")
    if suffix not in _METADATA:
        raise InputError("the name of a figure must end in .pdf, .svg or .png")
    if not 2 <= width <= 20:
        raise InputError("--width is in inches, from 2 to 20")
    return suffix


def _log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator) if value else math.nan


def _rate(size: Fraction, n: int) -> float:
    return _log10(size) / math.log10(2) / n


def _given_rate(question: Question) -> float:
    if question.given == "M":
        return _rate(question.value, question.n)
    divisor = {"log2_M": question.n, "rate": 1, "nats": math.log(2)}[question.given]
    return float(question.value) / divisor


def _table(axes: Any, table: Table) -> None:
    given, rows = table.layout.given, [row for row in table.rows if row.values]
    against_rate = given != "eps" and len({row.question.value for row in rows}) > 1

    def across(row: Row) -> float:
        return _given_rate(row.question) if against_rate else row.question.n

    series: dict[str, list[Row]] = {}
    for row in rows:
        n, value = row.question.n, tex(plain(row.question.value))
        held = f"n = {n}" if against_rate else f"{SYMBOLS[given]} = {value}"
        series.setdefault(f"{_text(row.label)}, ${held}$", []).append(row)
    for colour, (name, members) in enumerate(series.items()):
        for role in list(_LINES)[: 1 + table.layout.achievable]:
            filled = sorted((row for row in members if role in row.values), key=across)
            heights = [
                _rate(row.values[role], row.question.n)
                if given == "eps"
                else _log10(row.values[role])
                for row in filled
            ]
            label = role if len(series) == 1 else name if role == "converse" else None
            axes.plot(
                [*map(across, filled)], heights, _LINES[role], color=f"C{colour}", label=label
            )
    if len(series) > 1 and table.layout.achievable:
        axes.plot([], [], _LINES["achievability"], color="grey", label="achievability")
    axes.legend(title=next(iter(series)) if len(series) == 1 else None)
    axes.set(xlabel=_RATE if against_rate else _LENGTH, ylabel=_RATE if given == "eps" else _ERROR)
    if given != "eps":
        _logarithmic(axes)
        if any(0 in row.values.values() for row in rows):
            notify("an error of 0 has no place on a logarithmic axis, so it was left out")


def _curve(axes: Any, curve: Curve) -> None:
    n, points = curve.setting.n, [1 / r for r in curve.r if r]
    low, high = _log10(min(points)), _log10(max(points)) + (0 if curve.r[0] else 1)
    powers = (divmod(low + (high - low) * k / _SAMPLES, 1) for k in range(1, _SAMPLES))
    samples = (Fraction(10**part) * 10 ** int(whole) for whole, part in powers)
    sizes = sorted([*points, *(size for size in samples if curve.r[0] <= 1 / size <= curve.r[-1])])
    heights = [_log10(curve(size)) for size in sizes]
    axes.plot([_rate(size, n) for size in sizes], heights, label=_text(str(curve.setting)))
    axes.set(xlabel=_RATE, ylabel=_ERROR)
    axes.legend()
    _logarithmic(axes)


def _saddle(both: Any, result: Converse) -> None:
    setting = result.setting
    _over_classes(both[0], setting.inputs, "input", result.Q_X, "$Q_X^*$ of a class")
    _over_classes(both[1], setting.outputs, "output", result.z, "$z^*$ of a word")
    both[0].set_title(_text(str(setting)), fontsize=8)


def _over_classes(axes: Any, classes: Classes, side: str, values: Vector, name: str) -> None:
    axes.plot(list(map(_log10, values)), "o")
    if zeros := [k for k, value in enumerate(values) if not value]:
        at_foot = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(zeros, [0] * len(zeros), "x", color="C3", label="exactly 0", **at_foot)
        axes.legend(frameon=True)
    if len(classes.groups) == 2 and classes.n > 1:
        letters = "/".join(map(str, classes.groups[1]))
        across = f"{side} type: how often the letter is {letters}"
    else:
        across = f"{side} class, in the order of the certificate"
    axes.set(xlabel=across, ylabel=name)
    axes.locator_params("x", integer=True, min_n_ticks=1)
    _logarithmic(axes)


def _logarithmic(axes: Any) -> None:
    """Label an axis of logarithms with powers of ten."""
    low, high = axes.get_ylim()
    if high - low < 3:
        axes.set_ylim(math.floor(low), high if high > 0 else math.ceil(high))
    axes.locator_params("y", integer=True, nbins=6)
    axes.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{round(exponent)}}}$")


def _text(label: str) -> str:
    # Matplotlib reads dollars as mathematics, and hides a label that starts with an underscore.
    return " " * label.startswith("_") + printable(label).replace("$", r"\$")
