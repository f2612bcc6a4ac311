"""Proposes a union bound (RCUs): a prior, a metric g = W^s, and a lattice."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exact.channels.channel import Matrix
from exact.context import report
from exact.routes.product import gallager
from exact.routes.product import spacing as lattice_spacing
from exact.routes.product.lattice import Lattice, Share, doublings_for, plan
from exact.routes.product.letters import Array, Letter, Letters, letter_of, short
from exact.routes.product.minimise import descend, highest_point
from exact.routes.product.reach import require_within_reach
from exact.routes.product.spacing import Computed, Tier
from exact.routes.product.target import (
    FLOOR,
    SMALLEST_ERROR,
    STATED_DIGITS,
    AtError,
    Target,
    clamped,
    from_ln,
)
from exact.text.decimals import to_digits
from exact.text.doubles import ln

_METRIC_DIGITS = 7
_MOST_DIRECTIONS = 16
_SMALL_EXPONENT = 0.7
_MARGINS = np.append(0, np.geomspace(1e-4, 1000, 220)).round(6)
_USUAL_GAP = 7  # in nats: Chernoff's bound is seldom further than this over the union bound


class _Allowance(NamedTuple):
    """For each margin in `_MARGINS`, the best moment and the share of the error that is lost."""

    moments: Array
    losses: Array


def propose_union(
    matrix: Matrix,
    n: int,
    target: Target,
    *,
    prior: Sequence[Fraction] | None = None,
    metric: Matrix | None = None,
    loss: float | None = None,
) -> dict[str, Any]:
    """Give the fields of a certificate of the kind "union". A size must be whole.

    A given `prior` of the letters is kept, and so is a `metric` that comes with it. `loss` is the
    share of the error that the lattice may add; without it, that is weighed against time.
    """
    letters = Letters(matrix, symmetry=prior is None or metric is not None)
    require_within_reach(letters, n, feedback=False, choices=1, searched=metric is None)
    guess = gallager.first_guess(letters, n, target, largest_rho=1)
    if prior is None and _is_blur_of_use(letters, n, guess):
        letters = Letters(matrix, symmetry=False)
        guess = gallager.first_guess(letters, n, target, largest_rho=1)
    if prior is None or metric is None:
        report("searching for a prior and a metric")
        found, power = _searched(letters, n, target, guess, prior)
        prior = prior or letters.exact_prior(found)
        metric = _metric(matrix, power)
    report("computing the union bound")
    computed = _computed(_letter(matrix, prior, metric), n, target, guess, loss)
    numbers = _stated(computed, n, target)
    witness = {"prior": prior, "metric": metric, "lattice": computed.fields}
    return {"channel": matrix, "n": n} | numbers | witness


def _is_blur_of_use(letters: Letters, n: int, guess: gallager.Guess) -> bool:
    """Tell whether a prior that breaks the symmetry of the channel may be better.

    That happens for a large error, if L hardly varies: some words then get an L under the usual.
    """
    is_merged = len(letters.rows) < len(letters.matrix) <= _MOST_DIRECTIONS
    if not is_merged or guess.exponent > _SMALL_EXPONENT:
        return False
    letter = _rough_letter(letters, np.log(np.append(guess.prior, 1)))
    return lattice_spacing.deviation_of([letter], n) < 3


def _searched(
    letters: Letters,
    n: int,
    target: Target,
    guess: gallager.Guess,
    given: Sequence[Fraction] | None,
) -> tuple[Array, float]:
    """Improve ln P and ln s on a coarse lattice. A point holds the first, and then the second."""
    steps = plan([Share((0,), n)])
    prior = guess.prior if given is None else np.array([float(mass) for mass in given])
    start = np.log(np.append(np.maximum(prior, 1e-300), 1 / (1 + guess.rho)))
    letter = _rough_letter(letters, start)
    log_error = _expected_log_error(letter, n, target)
    if _spare_nats(log_error) > 0:
        return _prior_and_power(start)
    spacing = lattice_spacing.probe_spacing([letter], n) / 6
    digits = lattice_spacing.rough_digits(n, clamped(math.exp(log_error)))

    def cost(point: Array) -> float:
        lattice = Lattice(spacing, doublings_for(n, len(steps)), digits, guess.tilt, lean=True)
        masses = lattice.run([_rough_letter(letters, point)], steps)
        log_values = np.log(np.maximum(np.cumsum(masses.weights), 1e-300))
        log_sizes = (masses.start + np.arange(len(log_values))) * spacing
        if isinstance(target, AtError):
            return -float(np.interp(math.log(clamped(target.epsilon)), log_values, log_sizes))
        return (
            float(np.interp(ln(max(target.size - 1, Fraction(1))), log_sizes, log_values))
            / guess.tilt
        )

    axes = np.eye(len(start))
    directions = [axes[-1] * min(0.15, 0.7 / math.sqrt(n))]
    if given is None and 1 < len(prior) <= _MOST_DIRECTIONS:
        used = [a for a in np.argsort(prior)[:-1] if prior[a] > 1e-6]
        directions += [axes[a] * min(0.7 / math.sqrt(n * prior[a]), 0.5) for a in used]
    point = descend(cost, start, cost(start), directions, sweeps=4 if digits < 60 else 1)
    return _prior_and_power(point)


def _prior_and_power(point: Array) -> tuple[Array, float]:
    prior = np.exp(point[:-1] - point[:-1].max())
    return prior / prior.sum(), math.exp(min(point[-1], 1))


def _rough_letter(letters: Letters, point: Array) -> Letter:
    """The distribution of L = (the mean of g(x', Y)) / g(X, Y), for g = W^s."""
    prior, power = _prior_and_power(point)
    log_means = np.log(np.maximum(prior @ letters.powers(power) / letters.output_sizes, 1e-300))
    masses = [
        p * row.repeats * np.exp(row.log_entry) for p, row in zip(prior, letters.rows, strict=True)
    ]
    logs = [log_means[row.output] - power * row.log_entry for row in letters.rows]
    return Letter(np.concatenate(masses), np.concatenate(logs))


def _metric(matrix: Matrix, power: float) -> Matrix:
    """W^power in short decimals. Equal entries stay equal."""
    entries = {w for row in matrix for w in row if w}
    scores = {w: short(math.exp(max(power * ln(w), -600)), _METRIC_DIGITS) for w in entries}
    return tuple(tuple(scores.get(w, Fraction(0)) for w in row) for row in matrix)


def _letter(matrix: Matrix, prior: Sequence[Fraction], metric: Matrix) -> Letter:
    pairs = []
    for y in range(len(matrix[0])):
        column = [
            (p, row[y], scores[y]) for p, row, scores in zip(prior, matrix, metric, strict=True)
        ]
        mean = sum(p * score for p, _, score in column)
        pairs += [(p * w, mean / score) for p, w, score in column if p and w]
    return letter_of(pairs)


def _expected_log_error(letter: Letter, n: int, target: Target) -> float:
    """The ln of the given error. For a size, Chernoff's bound on the error, less its usual gap."""
    if isinstance(target, AtError):
        return math.log(clamped(target.epsilon))
    log_rivals = ln(max(target.size - 1, Fraction(1)))
    log_masses = np.log(np.maximum(letter.masses, 1e-320))

    def exponent(rho: float) -> float:
        return -rho * log_rivals - n * float(np.logaddexp.reduce(log_masses + rho * letter.logs))

    _, highest = highest_point(exponent, [0.02 / math.sqrt(n), 1], width=0.01)
    return -max(highest, 0) - _USUAL_GAP


def _spare_nats(log_error: float) -> float:
    """How much a bound can lose, and still be safely under the floor."""
    return math.log(SMALLEST_ERROR) - log_error - _USUAL_GAP - 2


def _spreads(n: int, doublings: int) -> int:
    """Count the spreads, each by the square of its spacing, in units of the finest."""
    levels = (4**d for d in range(1, doublings + 1))
    return n + sum(size * (n // size + (n % size).bit_count()) for size in levels)


def _computed(
    letter: Letter, n: int, target: Target, guess: gallager.Guess, loss: float | None
) -> Computed:
    steps = plan([Share((0,), n)])
    log_error = _expected_log_error(letter, n, target)
    error = clamped(math.exp(log_error))
    doublings = doublings_for(n, len(steps))

    def spacing_for(share: float) -> float:  # with no margin, the loss is 0.61 deviations of ln R
        return 2 * share / 0.61 / math.sqrt(_spreads(n, doublings) / 4**doublings)

    digits = lattice_spacing.rough_digits(n, error)
    probe = Lattice(lattice_spacing.probe_spacing([letter], n), doublings, digits, guess.tilt)
    masses = probe.run([letter], steps)
    if (spare := _spare_nats(log_error)) > 0:
        # A spacing h costs at most h + v nats, where v is the variance of check 29.
        coarse = min(
            math.log1p(math.sqrt(2 * spare * 4**doublings / _spreads(n, doublings))), spare / 2
        )
        spacing = lattice_spacing.choose_spacing(probe, coarse, [])
    elif loss is None:
        tiers = [Tier(spacing_for(0.02), 0.3), Tier(spacing_for(max(0.1, n**0.5 / 2000)), 1.5)]
        spacing = lattice_spacing.choose_spacing(probe, spacing_for(0.002), tiers)
    else:
        spacing = lattice_spacing.choose_spacing(probe, spacing_for(loss), [])
    digits = lattice_spacing.digits_for(probe, masses, spacing, error)
    if not isinstance(target, AtError) and (log_rivals := ln(target.size - 1)) > 10 * spacing:
        # Put a point just over M - 1, so that rounding up to the lattice costs nothing.
        spacing = log_rivals / round(log_rivals / spacing) * (1 + 2e-9)
    return lattice_spacing.compute([letter], steps, spacing, digits)


def _allowance(computed: Computed, n: int) -> _Allowance:
    """Minimise loss = e^(m (m + 1) v / 2 - 1) / (m margin^m) over the whole numbers m."""
    fields = computed.fields
    variance = _spreads(n, fields["doublings"]) * float(fields["ratio"] - 1) ** 2 / 4
    slope = _MARGINS / variance - 0.5
    moments = np.clip(np.round((slope + np.sqrt(slope**2 + 4 / variance)) / 2), 1, 1e5)
    powers = moments * (moments + 1) * variance / 2 - 1 - moments * _MARGINS
    return _Allowance(moments, np.exp(np.clip(powers, -40, 20)) / moments * (1 + 1e-7))


def _stated(computed: Computed, n: int, target: Target) -> dict[str, Any]:
    """Choose the margin and the point of the lattice, and give the numbers that they prove."""
    masses, spacing = computed.masses, computed.spacing
    errors = np.cumsum(np.append(0, masses.weights)) + masses.lost  # the first is under the start
    errors *= 1 + lattice_spacing.relative_doubt(n, errors)
    moments, losses = _allowance(computed, n)
    kept = np.maximum(1 - losses, 1e-300)
    if isinstance(target, AtError):
        places = np.searchsorted(errors, float(target.epsilon) * (1 - 1e-12) * kept) - 1
        indices = masses.start - 1 + places
        log_rivals = np.where(places >= 0, indices * spacing - _MARGINS, -np.inf)
        best = int(np.argmax(log_rivals))
        rivals = from_ln(log_rivals[best] - 2e-9, "down") if log_rivals[best] > 0 else 0
        size = Fraction(1 + math.floor(rivals))
        epsilon = target.epsilon
    else:
        size = target.size
        log_points = (ln(max(size - 1, Fraction(1))) + _MARGINS) * (1 + 1e-13) + 1e-12
        indices = np.ceil(log_points / spacing).astype(int)
        bounds = errors[np.clip(indices - masses.start + 1, 0, len(errors) - 1)] / kept
        best = int(np.argmin(bounds))
        error = max(Fraction(min(bounds[best], 1)), FLOOR) if size > 1 else Fraction(0)
        epsilon = to_digits(error, STATED_DIGITS, "up")
    margin = Fraction(f"{_MARGINS[best]:.6f}")
    index = int(indices[best]) if size > 1 else 0
    witness = {"index": index, "margin": margin, "moment": int(moments[best])}
    return {"M": size, "epsilon": epsilon} | witness
