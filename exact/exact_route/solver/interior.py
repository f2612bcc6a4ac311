"""An interior-point method, in doubles, for a small model of the problem.

The model has a few pieces for each output class. It chooses the share u of each piece that lies
under the threshold, from 0 to 1:

    maximise  tau - rate (fixed + costs . u)    with    base + gains u >= tau  for each input class.

The multipliers of the constraints are a prior. The rate is 1, unless the value is what is given:
then the rate is one more unknown. The method is Mehrotra's predictor and corrector.
"""

from typing import NamedTuple

import numpy as np

from exact.exact_route.solver.ladders import Array

_MOST_STEPS = 60
_TO_THE_BOUNDARY = 0.995
_RIDGE = 1 + 1e-14  # keeps the equations solvable when the optimum is not unique
_WIDEST_RATE = 8.0


class Model(NamedTuple):
    """The numbers of a model. `gains` has a row for each piece, and a column for each input."""

    base: Array
    gains: Array
    costs: Array
    fixed: float
    value: float | None


class Optimum(NamedTuple):
    """The share of each piece; the mass of each input class, and how far its score is over tau."""

    shares: Array
    prior: Array
    surplus: Array
    rate: float


class _Point(NamedTuple):
    """A point of the method, or a step from one.

    `room` holds all that must stay positive in the model: the shares, one less the shares, and
    the surpluses. `prices` holds the multiplier of each.
    """

    room: Array
    prices: Array
    rate: float


def solve_model(model: Model, gap: float) -> Optimum:
    """Solve a model until its value is known to within `gap`, or as nearly as doubles allow."""
    point = _start(model)
    for _ in range(_MOST_STEPS):
        products = point.room * point.prices
        if products.sum() <= gap:
            break
        equations = _Equations(model, point)
        step = equations.step(-products)
        reached = _advance(point, step, 1.0)
        aim = products.mean() * (reached.room @ reached.prices / products.sum()) ** 3
        step = equations.step(aim - products - step.room * step.prices)
        if not np.isfinite(step.room @ step.prices):
            break
        point = _advance(point, step, _TO_THE_BOUNDARY)
    pieces = len(model.costs)
    inputs = slice(2 * pieces, None)
    return Optimum(point.room[:pieces], point.prices[inputs], point.room[inputs], point.rate)


def _start(model: Model) -> _Point:
    """Find a point well inside the model, and multipliers that fit it."""
    halves = np.full(len(model.costs), 0.5)
    scores = model.base + halves @ model.gains
    surplus = scores - scores.min() + model.costs.mean() * len(scores)
    prior = 1 / surplus / (1 / surplus).sum()
    profits = model.gains @ prior - model.costs
    margin = abs(profits).mean() + surplus[0] * prior[0]
    prices = np.maximum(-profits, 0) + margin, np.maximum(profits, 0) + margin, prior
    return _Point(np.concatenate([halves, halves, surplus]), np.concatenate(prices), 1.0)


def _advance(point: _Point, step: _Point, part: float) -> _Point:
    """Take a part of the longest step, up to 1, that leaves no room and no price negative."""
    primal = part / max(1.0, (-step.room / point.room).max())
    dual = part / max(1.0, (-step.prices / point.prices).max())
    rate = point.rate + dual * step.rate
    return _Point(point.room + primal * step.room, point.prices + dual * step.prices, rate)


class _Equations:
    """Newton's equations at a point, reduced to the inputs or, if they are fewer, the pieces."""

    def __init__(self, model: Model, point: _Point) -> None:
        self._model, self._point = model, point
        gains, pieces = model.gains, len(model.costs)
        self._parts = slice(pieces), slice(pieces, 2 * pieces), slice(2 * pieces, None)
        at_zero, at_one, self._prior = self._split(point.prices)
        from_zero, from_one, self._firmness = self._split(point.prices / point.room)
        self._stiffness = from_zero + from_one
        # But for rounding, this is 0.
        self._drift = gains @ self._prior - point.rate * model.costs + at_zero - at_one
        self._by_inputs = len(self._prior) <= pieces
        if self._by_inputs:
            scaled = gains / np.sqrt(self._stiffness)[:, None]
            matrix = _bordered(scaled.T @ scaled, 1 / self._firmness, np.ones(gains.shape[1]), 0.0)
        else:
            scaled, border = gains * np.sqrt(self._firmness), gains @ self._firmness
            matrix = _bordered(scaled @ scaled.T, self._stiffness, border, self._firmness.sum())
        # The diagonal is scaled to 1, for its entries differ by many orders of magnitude.
        self._scales = 1 / np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1))
        if self._by_inputs:
            self._scales[-1] = 1 / self._scales[:-1].max()
        self._matrix = matrix * self._scales * self._scales[:, None]
        self._per_rate: _Point | None = None

    def step(self, wanted: Array) -> _Point:
        """Find the step that changes each product of room and price by a wanted amount."""
        model, point = self._model, self._point
        requests = [(wanted, self._drift, 1 - self._prior.sum())]
        if model.value is not None and self._per_rate is None:
            requests.append((np.zeros_like(wanted), -model.costs, 0.0))
        step, *others = self._solve(*map(np.array, zip(*requests, strict=True)))
        if model.value is None:
            return step
        self._per_rate = per_rate = self._per_rate or others[0]._replace(rate=1.0)
        gap, miss = point.room @ point.prices, model.value - self._bound(point)
        if gap > max(1, abs(miss)):  # too early to tell which way the rate must go
            return step
        # Aim to have the value halfway between the two bounds after the step.
        miss += max(gap + wanted.sum(), 0) / 2 - self._bound(step)
        change = miss / self._bound(per_rate)
        change = np.clip(point.rate + change, 1 / _WIDEST_RATE, _WIDEST_RATE) - point.rate
        room, prices = step.room + change * per_rate.room, step.prices + change * per_rate.prices
        return _Point(room, prices, change)

    def _bound(self, point: _Point) -> float:
        """The upper bound on the value that the prices prove. It is linear in them and the rate."""
        _, at_one, prior = self._split(point.prices)
        return float(self._model.base @ prior + at_one.sum() - point.rate * self._model.fixed)

    def _solve(self, wanted: Array, drift: Array, missing: Array) -> list[_Point]:
        """Solve for each row: the products to gain, the drift to undo, and the mass to add."""
        gains, (room, prices, _) = self._model.gains, self._point
        push_up, push_down, push_prior = self._split(wanted / room)
        push = drift + push_up - push_down
        if self._by_inputs:
            right = push_prior / self._firmness - (push / self._stiffness) @ gains, missing
        else:
            right = push + push_prior @ gains.T, push_prior.sum(axis=1) - missing
        scaled = np.linalg.solve(self._matrix, (np.column_stack(right) * self._scales).T)
        solution, less_tau = np.split(scaled.T * self._scales, [-1], axis=1)
        shares = (solution @ gains.T + push) / self._stiffness if self._by_inputs else solution
        moves = np.hstack([shares, -shares, shares @ gains + less_tau])
        changes = (wanted - prices * moves) / room
        if self._by_inputs:
            changes[:, self._parts[2]] = solution
        return [_Point(move, change, 0.0) for move, change in zip(moves, changes, strict=True)]

    def _split(self, values: Array) -> list[Array]:
        return [values[..., part] for part in self._parts]


def _bordered(square: Array, diagonal: Array, border: Array, corner: float) -> Array:
    matrix = np.empty((len(square) + 1,) * 2)
    matrix[:-1, :-1] = square
    np.fill_diagonal(matrix, np.append((square.diagonal() + diagonal) * _RIDGE, corner))
    matrix[-1, :-1] = matrix[:-1, -1] = border
    return matrix
