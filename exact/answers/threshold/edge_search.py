"""Finds two neighbouring decimals between which a bound passes a given error.

Each trial is a certified bound, and may take seconds. So the search follows secants, and halves
the interval only when those are slow. It holds on to the answers on the two sides of the edge.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from exact.text.decimals import Direction, to_digits, to_unit
from exact.text.doubles import ln

Answer = TypeVar("Answer")

_FIRST_STEP, _GROWTH = 0.02, 8


@dataclass(frozen=True)
class Scale:
    """The decimals from `least` to `most` that have so many `digits`.

    These are decimal places if the scale is `linear`, and significant digits if it is logarithmic.
    """

    least: Fraction
    most: Fraction
    digits: int
    linear: bool

    def place(self, value: Fraction) -> float:
        """Where a value lies on the scale."""
        return float(value) if self.linear else ln(value)

    def at(self, place: float) -> Fraction:
        """The value of the scale just under a place, or the nearest end."""
        place = min(place, self.place(self.most) + 1)
        return self.rounded(Fraction(place if self.linear else math.exp(place)), "down")

    def rounded(self, value: Fraction, way: Direction) -> Fraction:
        """Round a value to the scale."""
        if self.linear:
            value = to_unit(value, Fraction(1, 10**self.digits), way)
        else:
            value = to_digits(value, self.digits, way)
        return min(max(value, self.least), self.most)

    def next_to(self, value: Fraction, way: Direction) -> Fraction:
        """The neighbour of a value; at an end, the value itself."""
        nudge = (Fraction(1) if self.linear else value) / 10 ** (self.digits + 2)
        return self.rounded(value + nudge if way == "up" else value - nudge, way)


class Trial(NamedTuple, Generic[Answer]):
    """A value of the scale, the error that a bound gives there, and the answer that proves it."""

    value: Fraction
    error: Fraction
    answer: Answer


def find_edge(
    trial_at: Callable[[Fraction], Trial[Answer]], scale: Scale, epsilon: Fraction, start: float
) -> tuple[Trial[Answer] | None, Trial[Answer] | None]:
    """For an error that rises along a scale, give a trial within `epsilon` and the next one over.

    One of the two is None if the scale ends first.
    """
    within: Trial[Answer] | None = None
    over: Trial[Answer] | None = None
    trials: list[Trial[Answer]] = []
    widths: list[float] = []
    value = scale.at(start)
    while True:
        trials.append(trial_at(value))
        if trials[-1].error > epsilon:
            over = trials[-1]
        else:
            within = trials[-1]
        low = scale.next_to(within.value, "up") if within else scale.least
        high = scale.next_to(over.value, "down") if over else scale.most
        if low > high or low == high == value:
            return within, over
        guess = _secant(trials, scale, epsilon)
        if within and over:
            widths.append(scale.place(high) - scale.place(low))
            is_slow = len(widths) > 3 and widths[-1] > widths[-4] / 2
            if is_slow or not scale.place(within.value) <= guess <= scale.place(over.value):
                guess = (scale.place(low) + scale.place(high)) / 2
        else:
            guess = _step_out(trials, scale, guess, sign=1 if within else -1)
        value = min(max(scale.at(guess), low), high)


def _log_odds(error: Fraction) -> float:
    return ln(error) - ln(1 - error) if 0 < error < 1 else math.nan


def _secant(trials: list[Trial[Answer]], scale: Scale, epsilon: Fraction) -> float:
    """Where the line through the last two trials meets the error; NaN if it does not."""
    if len(trials) < 2:
        return math.nan
    before, last = (scale.place(trial.value) for trial in trials[-2:])
    was, is_now = (_log_odds(trial.error) - _log_odds(epsilon) for trial in trials[-2:])
    return last - is_now * (last - before) / (is_now - was) if is_now != was else math.nan


def _step_out(trials: list[Trial[Answer]], scale: Scale, guess: float, sign: int) -> float:
    """All trials are on one side so far. Follow the secant, but not too far at once."""
    last = scale.place(trials[-1].value)
    if len(trials) == 1:
        return last + sign * _FIRST_STEP
    longest = _GROWTH * abs(last - scale.place(trials[0].value))
    step = sign * (guess - last)
    return last + sign * (step if 0 <= step < longest else longest)
