"""Drives the zoom from model to model, until it is close or gains no more."""

import math
from fractions import Fraction

from exact.context import report
from exact.exact_route.reduction.problem import Problem
from exact.exact_route.reduction.witness import Line
from exact.exact_route.solver import odds
from exact.exact_route.solver.zoom import Estimate, Zoom

_CLOSE = 1e-6  # from this distance on, the simplex is faster
_VANISHING = 1e-5
_MOST_MODELS, _PATIENCE = 60, 8


def close_in(
    zoom: Zoom, problem: Problem, r: float | None, epsilon: Fraction | None
) -> tuple[Estimate, float]:
    """Zoom in at r, or at the r where the bound is `epsilon`.

    Return the last estimate, and its relative distance from the optimum.
    """
    estimate = _match(zoom, problem, epsilon, None) if epsilon else zoom.respond(r or 1.0)
    distance, best, idle = _distance(estimate, epsilon), math.inf, 0
    tiny = estimate.upper * _VANISHING
    for done in range(_MOST_MODELS):
        best, idle = (distance, 0) if distance < best * 0.9 else (best, idle + 1)
        if not _CLOSE < distance < math.inf or idle > _PATIENCE:
            break
        report(f"floating-point guide: model {done + 1}, gap {estimate.gap:.0e}")
        estimate = zoom.improve(estimate, epsilon)
        distance = _distance(estimate, epsilon)
        if not epsilon and not estimate.offset and estimate.lower <= 0 and estimate.upper < tiny:
            break  # the bound may well be 0, to which no relative gap ever closes
    return estimate, distance


def _match(zoom: Zoom, problem: Problem, epsilon: Fraction, start: Fraction | None) -> Estimate:
    """Go to about the size at which the present prior gives the error. M_conv is no smaller."""
    estimates = []

    def line(size: Fraction) -> Line:
        estimates.append(estimate := zoom.respond(zoom.ladders.inverse(size)))
        total = Fraction(zoom.thresholds.sum()) * zoom.ladders.size_unit
        return Line(Fraction(estimate.upper) + estimate.offset + total / size, total)

    odds.approach(line, problem, epsilon, start, 0.03)
    return estimates[-1]


def _distance(estimate: Estimate, epsilon: Fraction | None) -> float:
    if not epsilon:
        return estimate.gap
    wanted = float(epsilon - estimate.offset)
    return (max(estimate.upper, wanted) - min(estimate.lower, wanted)) / abs(wanted)
