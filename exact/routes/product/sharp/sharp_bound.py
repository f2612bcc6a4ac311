"""Proposes a certificate of the kind "sharp", starting from a union bound for the same question."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exact.channels.channel import Matrix
from exact.routes.product.letters import Array
from exact.routes.product.minimise import descend
from exact.routes.product.sharp.metrics import NATS_PER_SECOND, good_metrics
from exact.routes.product.sharp.trials import LONG, Choice, Trial, Trials
from exact.routes.product.target import (
    SMALLEST_ERROR,
    STATED_DIGITS,
    AtError,
    Target,
    clamped,
    from_ln,
)
from exact.text.decimals import to_digits
from exact.text.doubles import ln

_BLUR = 0.4  # with the spacing s, a group blurs ln L by a variance of about this times n s^2
_MOST_SECONDS = 10  # for the checker's rows
_SEARCH_SECONDS = 1.5
_MOST_CHOICES = 4
_MOST_DIRECTIONS = 8
_PRIOR_UNITS = 10**9
_MOST_CELLS = 8_000_000  # for the width of a window times its digits; the checker admits 10^7


class Start(NamedTuple):
    """What a union bound found: its `prior` of the letters, and its `size` and `epsilon`.

    The search improves the prior, unless it is told to keep it.
    """

    prior: Sequence[Fraction]
    size: Fraction
    epsilon: Fraction
    keep_prior: bool = False


def propose_sharp(matrix: Matrix, n: int, target: Target, start: Start) -> dict[str, Any]:
    """Give the fields of a certificate of the kind "sharp". A size must be whole, and over 1."""
    trials = Trials(matrix, n, target, start.prior)
    trials.error = clamped(start.epsilon)
    trials.log_rivals = max(ln(start.size - 1), 0)
    first = _with_best_metric(trials, start.prior, [])
    trial = first if n > LONG else _tuned(trials, first, start.keep_prior)
    if first.cost - trial.cost > 0.1 and 30 * trial.own_seconds() < _SEARCH_SECONDS:
        # The start was far off, so another metric may now be better.
        second = _with_best_metric(trials, trial.choice.prior, [trial.choice])
        trial = _tuned(trials, second, start.keep_prior)
    trial = trials.run(trial.choice, _spacing(trial, n))
    return {"channel": matrix, "n": n} | _stated(trial, target) | trials.witness(trial)


def _stated(trial: Trial, target: Target) -> dict[str, Fraction]:
    """Give the size and the error that a trial proves."""
    if isinstance(target, AtError):
        log_rivals = trial.curve.log_rivals(float(target.epsilon) * (1 - 1e-12))
        rivals = max(math.floor(from_ln(log_rivals, "down")), 1) if log_rivals >= 0 else 0
        return {"M": Fraction(1 + rivals), "epsilon": target.epsilon}
    error = max(trial.curve.error(ln(target.size - 1) * (1 + 1e-14)), SMALLEST_ERROR)
    return {"M": target.size, "epsilon": to_digits(Fraction(error), STATED_DIGITS, "up")}


def _with_best_metric(trials: Trials, prior: Sequence[Fraction], known: list[Choice]) -> Trial:
    """Try the promising metrics with Gallager's power, beside some `known` choices."""
    trials.set_tilt(prior)
    metrics = good_metrics(*trials.tables(prior), trials.n, trials.tilt)
    choices = known + [Choice(prior, metric, 1 / (1 + trials.tilt)) for metric in metrics]
    trials.aim_at(trials.run(choices[0]))
    count = 1 if trials.n > LONG else _MOST_CHOICES
    return min(map(trials.run, choices[:count]), key=lambda trial: trial.cost)


def _tuned(trials: Trials, trial: Trial, keep_prior: bool) -> Trial:
    """Improve the power, and the prior if that is quick. A point holds ln(power), and then ln P."""
    prior, metric, power = trial.choice
    masses = sorted({mass for mass in prior if mass})  # equal masses stay equal
    start = np.array([math.log(power), *map(ln, masses)])
    axes = np.eye(len(start))
    directions = [axes[0] * min(0.2, 1 / math.sqrt(trials.n))]
    affordable = _SEARCH_SECONDS / trial.own_seconds()  # a direction takes about four trials
    if not keep_prior and len(masses) <= min(_MOST_DIRECTIONS, affordable / 4):
        for axis, mass in zip(axes[1:], masses[:-1], strict=False):
            if mass > 1e-4:
                directions.append(axis * min(1 / math.sqrt(trials.n * mass), 0.5))

    def choice_at(point: Array) -> Choice:
        if len(directions) == 1:
            return Choice(prior, metric, math.exp(point[0]))
        weights = dict(zip(masses, np.exp(point[1:] - point[1:].max()), strict=True))
        counts = [max(round(_PRIOR_UNITS * weights[mass]), 1) if mass else 0 for mass in prior]
        moved = [Fraction(count, sum(counts)) for count in counts]
        return Choice(moved, metric, math.exp(point[0]))

    sweeps = 2 if 1 < len(directions) < affordable / 10 else 1

    def cost(point: Array) -> float:
        return trials.run(choice_at(point)).cost

    point = descend(cost, start, cost(start), directions, sweeps)
    tuned = trials.run(choice_at(point))
    trials.aim_at(tuned)
    return tuned


def _spacing(probe: Trial, n: int) -> float:
    """Weigh what the blur loses against the checker's time, which falls as the spacing grows."""
    groups = probe.groups
    work = probe.checker_seconds() * groups.spacing
    balanced = (NATS_PER_SECOND * work / (_BLUR * n)) ** (1 / 3)  # a variance v loses v / 2 nats
    widest = max(window.last - window.first + 1 for window in groups.windows)
    narrow_enough = widest * groups.spacing * (groups.digits + 22) / _MOST_CELLS
    return float(max(balanced, work / _MOST_SECONDS, narrow_enough, 0.1 / math.sqrt(n)))
