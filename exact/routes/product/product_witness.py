"""The witness of a product converse: cells, and for each a Q and a lattice on which V is known."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exact.channels.channel import Matrix
from exact.context import report
from exact.routes.product import gammas
from exact.routes.product import spacing as lattice_spacing
from exact.routes.product.estimator import Groups, shares_of
from exact.routes.product.lattice import Lattice, Share, Step, doublings_for, plan
from exact.routes.product.letters import Letter, letter_of, likeliest_log
from exact.routes.product.spacing import Computed, Tier
from exact.routes.product.target import Target

Fields = dict[str, Any]

# The lattice of a bound that is 0. It holds one point, so the checker has nothing to do.
_EMPTY_LATTICE = {"ratio": Fraction(2), "doublings": 0, "digits": 1, "width": 1}


class ExactCell(NamedTuple):
    """A cell in exact numbers. `weight` is its share of the sum of the gammas."""

    least: Sequence[int]
    output: Sequence[Fraction]
    weight: float


class Witness:
    """Some `cells` over `groups` of input letters, each run on its lattice.

    The lattices have digits enough for an `error`, and for any larger one. `loss` is how many nats
    of ln M a lattice may lose; without it, that is weighed against the checker's time.
    """

    def __init__(
        self,
        matrix: Matrix,
        n: int,
        groups: Groups,
        cells: Sequence[ExactCell],
        *,
        feedback: bool,
        error: float,
        loss: float | None = None,
    ) -> None:
        report("computing the product converse")
        self._setting = {"channel": matrix, "n": n}
        self._n = n
        self._groups = groups
        self._cells = cells
        self._feedback = feedback
        self._computed = [_computed(matrix, n, groups, c, feedback, error, loss) for c in cells]

    def error_at(self, log_size: float) -> float:
        """The error that is proved for ln M. It is negative if nothing is."""
        return gammas.error_at(self._computed, self._n, log_size)

    def log_size_at(self, error: float) -> float:
        """The ln M that is proved for an error. It is infinite if nothing is."""
        return gammas.log_size_at(self._computed, self._n, error)

    def fields(self, target: Target) -> Fields:
        """Give the fields of a certificate of the kind "product" or "product-size"."""
        choice = gammas.best_choice(self._computed, self._n, target)
        listed = [
            {"least": cell.least, "Q": cell.output, "index": index, "lattice": done.fields}
            for cell, index, done in zip(self._cells, choice.indices, self._computed, strict=True)
        ]
        witness = {"feedback": self._feedback, "groups": self._groups, "cells": listed}
        return self._setting | gammas.stated(choice, target) | witness


def nothing_shown(matrix: Matrix, n: int, size: Fraction, feedback: bool) -> Fields:
    """Give the fields of a converse which states only that the error is at least 0."""
    output = [Fraction(0)] * len(matrix[0])
    cell = {"least": (0,), "Q": output, "index": 0, "lattice": _EMPTY_LATTICE}
    fields = {"channel": matrix, "n": n, "M": size, "epsilon": Fraction(0), "feedback": feedback}
    return fields | {"groups": (tuple(range(len(matrix))),), "cells": [cell]}


def _letters_and_steps(
    matrix: Matrix, n: int, groups: Groups, cell: ExactCell, feedback: bool
) -> tuple[list[Letter], list[Step]]:
    """Letters with the same pairs of W and Q count as one, as they do for the checker."""
    numbers: dict[tuple[tuple[Fraction, Fraction], ...], int] = {}
    kinds = []
    for row in matrix:
        pairs = sorted((w, q) for w, q in zip(row, cell.output, strict=True) if w and q)
        kinds.append(numbers.setdefault(tuple(pairs), len(numbers)))
    shares = [
        Share(tuple({kinds[x] for x in choices}), positions)
        for choices, positions in shares_of(groups, cell.least, n)
    ]
    letters = [letter_of([(w, q / w) for w, q in pairs]) for pairs in numbers]
    return letters, plan(shares, 1 if feedback else None)


def _computed(
    matrix: Matrix,
    n: int,
    groups: Groups,
    cell: ExactCell,
    feedback: bool,
    error: float,
    loss: float | None,
) -> Computed:
    """Run one cell on a lattice that suits its weight."""
    letters, steps = _letters_and_steps(matrix, n, groups, cell, feedback)
    doublings = doublings_for(n, len(steps))
    spreads = len(steps) + (doublings + 1) * n / 4**doublings

    def spacing_for(nats: float) -> float:  # each spread loses about spacing^2 / 12 nats
        return math.sqrt(12 * nats / spreads)

    digits = lattice_spacing.rough_digits(n, error)
    probe = Lattice(
        lattice_spacing.probe_spacing(letters, n, len(steps)),
        doublings,
        digits,
        tilt=0.1,
        lean=True,
    )
    masses = probe.run(letters, steps)
    if loss is None:
        importance = math.sqrt(max(cell.weight, 0.01))
        fair = max(0.2 if feedback else 0.12, math.sqrt(n) / 3000)
        quick = Tier(spacing_for(0.015 / importance), 0.15 * importance)
        tiers = [quick, Tier(spacing_for(fair / importance**0.5), 1.5 * importance)]
        finest = min(spacing_for(0.001), 0.02)
    else:
        tiers = []
        finest = spacing_for(loss)
    spacing = lattice_spacing.choose_spacing(probe, finest, tiers, alone=len(groups) == 1)
    spacing = _aligned(spacing, letters)
    digits = lattice_spacing.digits_for(probe, masses, spacing, error)
    return lattice_spacing.compute(letters, steps, spacing, digits, lean=True)


def _aligned(spacing: float, letters: Sequence[Letter]) -> float:
    """Move a spacing a little, so that the likeliest ratio lies on a point."""
    distance = abs(likeliest_log(letters))
    points = round(distance / spacing)
    return distance / points if points >= 3 else spacing
