"""Moves from any prior to a vertex that is no worse, in doubles.

While no threshold moves, the bound is linear in the prior. So walk downhill until a wall stops
the prior: a mass reaches 0, or an output becomes tight. Stay on that wall, and walk on.
"""

import numpy as np

from exact.exact_route.solver.basis import Basis
from exact.exact_route.solver.ladders import Array

_GRAZING = 1e-8  # a wall that is met at a flatter angle is parallel, but for rounding
_OUTPUTS_PER_INPUT = 2  # the outputs whose walls are watched, for each class of the support
_MORE_OUTPUTS = 300
_OVERSHOOT = 1e-9  # how far the prior may pass a wall


def cross_over(basis: Basis, prior: Array, thresholds: Array, r: float) -> None:
    """Put the basis on a vertex near a prior, whose best thresholds are given."""
    support = np.flatnonzero(prior)
    basis.place(support.tolist(), [], thresholds)
    masses = prior[support]
    outputs = _nearest_outputs(basis, masses / r)
    rates, distances = _walls(basis, outputs, masses, thresholds, r)
    rates = _along(rates, -2)  # the total mass must stay 1
    gone = []
    while len(rates):
        wall = _walk(rates, distances)
        rates = _along(rates, wall)
        side, place = divmod(wall, len(outputs))
        if side < 2:
            basis.tighten(int(outputs[place]), rising=side == 0)
            rates[:, [place, place + len(outputs)]] = 0
        else:
            gone.append(wall - 2 * len(outputs))
    for position in sorted(gone, reverse=True):
        basis.remove(position)


def _nearest_outputs(basis: Basis, weights: Array) -> Array:
    """List the outputs that are nearest to tight. The simplex mends any other that is passed."""
    over = basis.read().above @ weights
    under = basis.ladders.above[basis.lower] @ weights
    distances = np.minimum(abs(1 - over), abs(1 - under))
    return np.sort(np.argsort(distances)[: _OUTPUTS_PER_INPUT * len(weights) + _MORE_OUTPUTS])


def _walls(
    basis: Basis, outputs: Array, masses: Array, thresholds: Array, r: float
) -> tuple[Array, Array]:
    """Find the rates and the distances of the walls: over and under each output, and at each mass.

    A row of the rates is a direction that is still open; at first, that of one growing mass. It
    lists the change of the distance to each wall, then of the total mass and of the bound.
    """
    reading = basis.read()
    weights = (masses / r)[:, None]
    over = reading.above[outputs].T * weights
    under = basis.ladders.above[basis.lower[outputs]].T * weights
    under[:, thresholds[outputs] == 0] = 0
    widths = np.maximum(under.sum(axis=0), 1)  # far walls must not dwarf the near ones
    slopes = masses * basis.ladders.scores(reading, thresholds)
    rates = np.column_stack([-over, under / widths, np.eye(len(masses)), masses, slopes])
    distances = np.concatenate([1 - over.sum(axis=0), 1 - 1 / widths, np.ones(len(masses))])
    return np.ascontiguousarray(rates), abs(distances)


def _walk(rates: Array, distances: Array) -> int:
    """Go downhill to the nearest wall, update the distances, and return that wall.

    Of walls that are about equally near, take the one that is met most squarely.
    """
    slopes = rates[:, -1]
    steepest = abs(slopes).max()
    downhill = -slopes / steepest @ rates if steepest else rates[0]
    direction = downhill[:-2]
    ahead = np.flatnonzero(direction < -_GRAZING * abs(direction).max())
    speeds = -direction[ahead]
    longest_step = ((distances[ahead] + _OVERSHOOT) / speeds).min()
    is_near = distances[ahead] / speeds <= longest_step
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
