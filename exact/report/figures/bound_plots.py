"""The figures of a table and of a curve.

They must work in grey. So the pattern of a line tells which bound it is, and the shape of its
markers tells which channel, length or size it is for. Colour only repeats the shape.
"""

import math
from fractions import Fraction
from itertools import cycle
from typing import Any

import numpy as np

from exact.answers.curve import Curve
from exact.errors import notify
from exact.report.figures import estimates, legends
from exact.report.figures.overlays import Overlay
from exact.report.figures.scales import LogAxis, PlainAxis, log10
from exact.report.figures.sweeps import RATE, Sweep, choose_sweep, rate_of
from exact.tables.cells import Role
from exact.tables.rows import Row
from exact.tables.table import Table
from exact.text.escape import quoted

Style = dict[str, Any]

_ERROR = r"block error probability $\varepsilon$"
_NORMAL, _CAPACITY = "normal approximation", "capacity"
_PATTERNS: dict[str, Style] = {
    "converse": {"linestyle": "-"},
    "achievability": {"linestyle": "--", "markerfacecolor": "white"},
    _NORMAL: {"linestyle": ":", "marker": ""},
    _CAPACITY: {"linestyle": "-.", "marker": "", "linewidth": 0.7},
}
_COLOURS = "#0b3c78", "#d55e00", "#008060", "#a23b8f", "#8a6d00", "#3d9bd9", "#555555"
_SHADE = "#dfe8f4"
_MARKERS, _OVERLAY_MARKERS = "os^DvP<>ph", "x+*12"
_MOST_MARKERS, _SAMPLES = 25, 200
_ROUNDING = 1e-9


def draw_table(
    axes: Any, table: Table, against: str | None, normal: bool, overlays: list[Overlay]
) -> None:
    """Draw the error, or the rate, of each row that has one."""
    rows = [row for row in table.rows if row.values]
    picture = _Picture(axes, rows, choose_sweep(rows, against), overlays)
    picture.draw_bounds("converse")
    if table.layout.achievable:
        picture.draw_bounds("achievability")
        picture.shade_gap()
    if normal:
        picture.draw_estimates()
    picture.draw_overlays()
    picture.draw_legend()


class _Picture:
    """A table's figure. A `level` is a rate, or the logarithm to base 10 of an error."""

    def __init__(self, axes: Any, rows: list[Row], sweep: Sweep, overlays: list[Overlay]) -> None:
        self.axes, self.sweep = axes, sweep
        self.shows_rate = rows[0].question.given == "eps"
        self.lines = sweep.lines(rows)
        looks = zip(self.lines, cycle(_COLOURS), cycle(_MARKERS))
        self.looks: dict[tuple[str, ...], Style] = {
            held: {"color": colour, "marker": marker} for held, colour, marker in looks
        }
        self.patterns: list[str] = []
        self.overlay_lines: list[Any] = []
        self.overlays = [(overlay.label, self._points(overlay)) for overlay in overlays]
        axes.set(xlabel=sweep.name, ylabel=RATE if self.shows_rate else _ERROR)
        levels = [self._level(row, role) for row in rows for role in row.values]
        levels += [level for _, points in self.overlays for _, level in points]
        self.scale = PlainAxis() if self.shows_rate else LogAxis(axes, levels)
        if any(map(math.isnan, levels)):
            notify("an error of 0 has no place on a logarithmic axis, so it was left out")
        if sweep.symbol == "n":
            axes.locator_params("x", integer=True, min_n_ticks=1)

    def draw_bounds(self, role: Role) -> None:
        """Draw one side of every line."""
        for held, rows in self.lines.items():
            points = self._certified(rows, role)
            self._draw(held, role, points, markevery=1 + len(points) // _MOST_MARKERS)

    def shade_gap(self) -> None:
        """Shade where the best code lies. With several lines, the shades would hide each other."""
        if len(self.lines) > 1:
            return
        [rows] = self.lines.values()
        both = [row for row in rows if len(row.values) == 2]
        positions = [self.sweep.position(row.question) for row in both]
        converse = self.scale.heights(self._level(row, "converse") for row in both)
        code = self.scale.heights(self._level(row, "achievability") for row in both)
        self.axes.fill_between(positions, converse, code, facecolor=_SHADE, zorder=0)

    def draw_estimates(self) -> None:
        """Draw the normal approximation and the capacity of every line."""
        for held, rows in self.lines.items():
            questions = [row.question for row in rows]
            found = estimates.approximations(self.sweep, questions)
            alone = {"marker": "."} if len(found) == 1 else {}
            if self.shows_rate:
                self._draw(held, _NORMAL, [(x, near.rate) for x, near in found], **alone)
                self._draw(held, _CAPACITY, [(x, near.capacity) for x, near in found], **alone)
                continue
            self._draw(held, _NORMAL, [(x, near.log10_epsilon) for x, near in found], **alone)
            for position in estimates.capacity_limits(self.sweep, questions):
                self.axes.axvline(position, label=_CAPACITY, **self._style(held, _CAPACITY))
        if _CAPACITY not in self.patterns:
            notify("the rate meets the capacity nowhere near this figure, so that is not drawn")

    def draw_overlays(self) -> None:
        """Draw the user's points, and warn of each that no code can reach."""
        for (label, points), marker in zip(self.overlays, cycle(_OVERLAY_MARKERS)):
            positions, levels = zip(*points, strict=True)
            style = {"color": "black", "marker": marker, "markersize": 4.5, "linestyle": "None"}
            heights = self.scale.heights(levels)
            name = legends.user_text(label)
            self.overlay_lines += self.axes.plot(positions, heights, label=name, **style)
            for position, level in points:
                self._compare(label, position, level)

    def draw_legend(self) -> None:
        """Say in the title what all lines share, and name each line by the rest."""
        from matplotlib.lines import Line2D

        first = next(iter(self.lines))
        shared = [word for word in first if all(word in held for held in self.lines)]
        handles = []
        if len(self.lines) > 1:
            for held, look in self.looks.items():
                name = ", ".join(word for word in held if word not in shared)
                handles.append(Line2D([], [], label=name, linestyle="None", **look))
        for pattern in self.patterns:
            style = self._style(first, pattern)
            if len(self.lines) > 1:
                style |= {"color": "black", "marker": ""}
            handles.append(Line2D([], [], label=pattern, **style))
        legends.place_legend(self.axes, handles + self.overlay_lines, ", ".join(shared) or None)

    def _level(self, row: Row, role: Role) -> float:
        value = row.values[role]
        return rate_of(value, row.question.n) if self.shows_rate else log10(value)

    def _certified(self, rows: list[Row], role: Role) -> list[tuple[float, float]]:
        filled = [row for row in rows if role in row.values]
        return [(self.sweep.position(row.question), self._level(row, role)) for row in filled]

    def _points(self, overlay: Overlay) -> list[tuple[float, float]]:
        points = overlay.points(self.sweep.symbol, "rate" if self.shows_rate else "error")
        return [(x, float(y) if self.shows_rate else log10(y)) for x, y in points]

    def _style(self, held: tuple[str, ...], pattern: str) -> Style:
        if pattern not in self.patterns:
            self.patterns.append(pattern)
        style = self.looks[held] | _PATTERNS[pattern]
        if len(self.lines) == 1 and pattern in (_NORMAL, _CAPACITY):
            style["color"] = "0.3"
        return style

    def _draw(
        self, held: tuple[str, ...], pattern: str, points: list[tuple[float, float]], **more: Any
    ) -> None:
        positions = [position for position, _ in points]
        heights = self.scale.heights(level for _, level in points)
        self.axes.plot(positions, heights, label=pattern, **self._style(held, pattern) | more)

    def _compare(self, label: str, position: float, level: float) -> None:
        """We do not know which line a point belongs to, so it must be beyond all of them."""
        converses = [dict(self._certified(rows, "converse")) for rows in self.lines.values()]
        point = f"the point at {position:g} of {quoted(label)}"
        if any(not min(line, default=math.inf) <= position <= max(line) for line in converses):
            notify(f"{point} is outside the range of the converse, and was not compared with it")
            return
        bounds = [np.interp(position, list(line), list(line.values())) for line in converses]
        if self.shows_rate:
            is_beyond = all(level > bound + _ROUNDING for bound in bounds)
        else:
            is_beyond = all(level < bound - _ROUNDING for bound in bounds)
        if is_beyond:
            is_certified = all(position in line for line in converses)
            verdict = (
                "where no code can be" if is_certified else "as drawn between certified points"
            )
            notify(
                f"{point} lies {'over' if self.shows_rate else 'under'} the converse, {verdict}; "
                "check its units and size, and that it counts enough block errors"
            )


def draw_curve(axes: Any, curve: Curve) -> None:
    """Draw the error against the rate, through the breakpoints and many sizes between them."""
    n, corners = curve.setting.n, [1 / r for r in curve.r if r]
    low = log10(min(corners))
    high = log10(max(corners)) + (0 if curve.r[0] else 1)
    sizes = list(corners)
    for k in range(1, _SAMPLES):
        whole, part = divmod(low + (high - low) * k / _SAMPLES, 1)
        size = Fraction(10**part) * 10 ** int(whole)
        if curve.r[0] <= 1 / size <= curve.r[-1]:
            sizes.append(size)
    sizes.sort()
    levels = [log10(curve(size)) for size in sizes]
    heights = LogAxis(axes, levels).heights(levels)
    rates = [rate_of(size, n) for size in sizes]
    handles = axes.plot(rates, heights, color=_COLOURS[0], label="converse")
    axes.set(xlabel=RATE, ylabel=_ERROR)
    legends.place_legend(axes, handles, f"{legends.channel_name(curve.setting.channel)}, $n = {n}$")
