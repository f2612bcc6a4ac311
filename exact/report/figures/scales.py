"""A vertical axis for numbers of any size."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

_MOST_DECADES = 307  # the range of doubles
_DECADES_PER_INCH = 5  # up to here, each decade has room for a label and for minor ticks
_FEW_DECADES = 20
_STRIDES = (2, 1), (5, 1), (10, 2), (20, 5), (50, 10), (100, 20)  # decades to a label and to a tick


def log10(value: Fraction) -> float:
    """The logarithm of a rational of any size. That of 0 is NaN, which is not drawn."""
    return math.log10(value.numerator) - math.log10(value.denominator) if value else math.nan


class LogAxis:
    """A logarithmic axis that spans some `exponents`, which are logarithms to base 10.

    Where doubles can hold the numbers, it is Matplotlib's own, so `axhline(1e-3)` means 1e-3.
    Otherwise the exponents are drawn on a plain axis, which is labelled with powers of ten.
    """

    def __init__(self, axes: Any, exponents: Iterable[float]) -> None:
        finite = [exponent for exponent in exponents if math.isfinite(exponent)] or [0]
        low = min(finite)
        high = max(finite)
        self.is_true = max(-low, high) <= _MOST_DECADES
        margin = max(0.04 * (high - low), 0.05)
        low, high = low - margin, high + margin / 2
        if high < 0 and high - low <= _FEW_DECADES:  # end on a label, with room for the markers
            high = math.ceil(high)
        if high - low < 3:  # show at least two labels
            low = math.floor(low)
            high = high if high > 0 else math.ceil(high)
        if self.is_true:
            low = max(low, -_MOST_DECADES)
            _logarithmic_ticks(axes, low, high)
        else:
            axes.locator_params("y", integer=True, nbins=6)
            axes.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{round(exponent)}}}$")
        axes.set_ylim(self.heights([low, high]))

    def heights(self, exponents: Iterable[float]) -> list[float]:
        """Turn exponents into the numbers that Matplotlib must be given."""
        if not self.is_true:
            return [exponent if math.isfinite(exponent) else math.nan for exponent in exponents]
        return [10**power if abs(power) <= _MOST_DECADES else math.nan for power in exponents]


def _logarithmic_ticks(axes: Any, low: float, high: float) -> None:
    """Label every decade if there is room, and otherwise a round number of them."""
    from matplotlib import ticker

    axes.set_yscale("log")
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    room = _DECADES_PER_INCH * axes.get_position().height * axes.figure.get_figheight()
    if high - low <= room:
        axes.yaxis.set_major_locator(ticker.LogLocator(numticks=99))
        axes.yaxis.set_minor_locator(ticker.LogLocator(subs=range(2, 10), numticks=99))
        axes.grid(which="minor", axis="y", color="0.95")
        return
    major, minor = next((pair for pair in _STRIDES if high - low <= pair[0] * room), _STRIDES[-1])
    decades = range(0, -_MOST_DECADES - 1, -1)
    axes.yaxis.set_major_locator(ticker.FixedLocator([10.0**k for k in decades[::major]]))
    axes.yaxis.set_minor_locator(ticker.FixedLocator([10.0**k for k in decades[::minor]]))


class PlainAxis:
    """A linear axis, with the interface of `LogAxis`."""

    def heights(self, values: Iterable[float]) -> list[float]:
        """Leave the values as they are."""
        return list(values)
