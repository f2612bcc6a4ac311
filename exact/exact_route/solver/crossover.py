"""Moves from any prior to a vertex that is no worse, in doubles.

While no threshold moves, the bound is linear in the prior. So walk downhill until a wall stops
the prior: a mass reaches 0, or an output becomes tight. Stay on that wall, and walk on.
"""

import numpy as np

from exact.exact_route.solver.basis import Basis
from exact.exact_route.solver.ladders import Array

_GRAZING = 1e-8  # a wall that is met at a flatter angle is parallel, but for rounding
_OVERSHOOT = 1e-9  # how far the prior may pass a wall


def cross_over(basis: Basis, prior: Array, thresholds: Array, r: float) -> None:
    """Put the basis on a vertex near a prior, whose best thresholds are given."""
    support = np.flatnonzero(prior)
    basis.place(support.tolist(), [], thresholds)
    masses, outputs = prior[support], len(thresholds)
    reading = basis.read()
    # A row of `rates` is a direction that is still open; at first, that of one growing mass. It
    # lists the change of the distance to each wall, then of the total mass and of the bound.
    over = reading.above.T * (masses / r)[:, None]
    under = basis.ladders.above[basis.lower].T * (masses / r)[:, None]
    under[:, thresholds == 0] = 0
    widths = np.maximum(under.sum(axis=0), 1)  # far walls must not dwarf the near ones
    slopes = masses * basis.ladders.scores(reading, thresholds)
    rates = np.column_stack([-over, under / widths, np.eye(len(masses)), masses, slopes])
    distances = abs(np.concatenate([1 - over.sum(axis=0), 1 - 1 / widths, np.ones(len(masses))]))
    rates, gone = _along(rates, -2), []
    while len(rates):
        wall = _walk(rates, distances)
        rates = _along(rates, wall)
        side, output = divmod(wall, outputs)
        if side < 2:
            basis.tighten(output, rising=side == 0)
            rates[:, [output, output + outputs]] = 0
        else:
            gone.append(wall - 2 * outputs)
    for position in sorted(gone, reverse=True):
        basis.remove(position)


def _walk(rates: Array, distances: Array) -> int:
    """Go downhill to the nearest wall, update the distances, and return that wall.

    Of walls that are about equally near, take the one that is met most squarely.
    """
    slopes = rates[:, -1]
    steepest = abs(slopes).max()
    direction = (-slopes / steepest @ rates if steepest else rates[0])[:-2]
    ahead = np.flatnonzero(direction < -_GRAZING * abs(direction).max())
    speeds = -direction[ahead]
    is_near = distances[ahead] / speeds <= ((distances[ahead] + _OVERSHOOT) / speeds).min()
    wall = int(ahead[(speeds * is_near).argmax()])
    np.maximum(distances - distances[wall] / direction[wall] * direction, 0, out=distances)
    return wall


def _along(rates: Array, wall: int) -> Array:
    """Combine the directions into one fewer, all of which run along a wall."""
    pivot = int(abs(rates[:, wall]).argmax())
    rates[[pivot, -1]] = rates[[-1, pivot]]
    rates, last = rates[:-1], rates[-1]
    rates -= np.outer(rates[:, wall] / last[wall], last)
    rates[:, wall] = 0
    return rates
