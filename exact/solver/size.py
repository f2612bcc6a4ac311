"""The second flavour: the largest size M* at which the bound is at most a given error."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from exact.reduction import gamma
from exact.reduction.problem import Problem
from exact.reduction.witness import Line, Saddle
from exact.solver import guide
from exact.solver.saddle import Solver

_MOST_STEPS = 80
# Each stage solves more finely, and moves the size until a step of log M is under its tolerance.
_ROUGH_STAGES = (10.0, 0.3), (1e-2, 1e-2)
_FINEST_STEP = 1e-11


def largest_size(problem: Problem, epsilon: Fraction) -> Saddle:
    """Find the saddle point at M*, with thresholds that are not all 0."""
    if epsilon == 0:
        return _packing(problem)
    solver, size = Solver(problem), None

    def exact_line(at: Fraction) -> Line:
        return solver.line(solver.optimise(at)[1])

    if guide.is_useful(problem, Fraction(1)):
        with suppress(guide.GuideLostError):
            size = estimate_size(solver.guide, epsilon, 0.0)
    size = size or _approach(exact_line, problem, epsilon, None, 1e-2)
    # Newton's method. Each line lies under the convex curve, so from the second step on the size
    # is at least M* and falls, and no line comes twice.
    while (line := exact_line(size)).at(size) != epsilon:
        size = line.total / (line.score - epsilon) if line.score > epsilon else 2 * size
    return solver.saddle(size)


def estimate_size(leader: guide.Guide, epsilon: Fraction, slack: float) -> Fraction:
    """Lead the guide to M*, finally with the given slack."""
    size = None
    for stage, tolerance in (*_ROUGH_STAGES, (slack, max(slack, _FINEST_STEP))):
        size = _approach(
            partial(leader.line, slack=stage), leader.problem, epsilon, size, tolerance
        )
    return size or Fraction(1)


def _approach(
    line_at: Callable[[Fraction], Line],
    problem: Problem,
    epsilon: Fraction,
    start: Fraction | None,
    tolerance: float,
) -> Fraction:
    """Propose a size by Newton's method for the log-odds of the bound against log M.

    In those coordinates the curve is nearly straight. Against 1/M it is nearly a power, on which
    Newton's method crawls.
    """
    low, high = 0.0, _log(sum(problem.inputs.sizes) / (1 - epsilon))
    log_size = _log(start) if start else high / 2
    for _ in range(_MOST_STEPS):
        size = _exp(log_size)
        line = line_at(size)
        value = line.at(size)
        low, high = (low, log_size) if value > epsilon else (log_size, high)
        step = math.inf
        if 0 < value < 1 and line.total > 0:
            odds = epsilon * (1 - value) / (value * (1 - epsilon))
            step = _log(odds) * float(min(value * (1 - value) * size / line.total, Fraction(10**9)))
        if abs(step) < tolerance or high - low < tolerance:
            break
        log_size = log_size + step if low < log_size + step < high else (low + high) / 2
    return size


def _log(value: Fraction) -> float:
    if Fraction(1, 2) < value < 2:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator)


def _exp(exponent: float) -> Fraction:
    whole, part = divmod(exponent, math.log(2))
    return Fraction(math.exp(part)) * (1 << int(whole))


def _packing(problem: Problem) -> Saddle:
    """Find the fractional packing number, which for n uses is the n-th power of that for one."""
    letter = Problem(problem.channel, 1, symmetry=not problem.partition.is_discrete)
    solver = Solver(letter)
    following = solver.saddle(Fraction(2 * len(problem.channel.matrix)))
    while following.epsilon > 0:
        last = following
        following = solver.saddle(last.line.total / last.line.score)
    # Thresholds under every positive level stay optimal, and their scores multiply.
    shrink = min(entry for row in problem.channel.matrix for entry in row if entry)
    thresholds = problem.outputs.product([threshold * shrink for threshold in last.thresholds])
    masses = zip(following.prior, letter.inputs.sizes, strict=True)
    prior = problem.inputs.iid([mass / letters for mass, letters in masses])
    return gamma.saddle(problem, following.size**problem.n, prior, thresholds)
