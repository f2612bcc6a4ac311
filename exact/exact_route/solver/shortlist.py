"""Solves a model on a shortlist of its input classes, which grows until it is enough.

A step of the interior-point method costs the square of the number of input classes, or more. Yet
of thousands of classes, often only a few dozen are in the support.
"""

import numpy as np

from exact.exact_route.solver.interior import Model, Optimum, solve_model
from exact.exact_route.solver.ladders import Array

# These two are parts of the gap between the bounds on the converse.
_MODEL_GAP = 1e-3  # how nearly a model is solved
_SHORTFALL = 0.1  # how far a class off the list may score under those on it

_FINEST_GAP = 1e-12
_MOST_LISTED = 0.6  # from this share of the classes on, all are listed


def solve_by_shortlist(model: Model, listed: Array, gap: float) -> Optimum:
    """Solve a model nearly enough to narrow `gap`. Start with the classes that `listed` marks."""
    precision = max(gap * _MODEL_GAP, _FINEST_GAP)
    allowed = max(gap * _SHORTFALL, _FINEST_GAP)
    listed = listed.copy()
    while listed.mean() < _MOST_LISTED:
        short = model._replace(base=model.base[listed], gains=model.gains.compress(listed, axis=1))
        optimum = solve_model(short, precision)
        scores = model.base + optimum.shares @ model.gains
        surplus = scores - scores[listed].min()
        if not (surplus < -allowed).any():
            prior = np.zeros(len(listed))
            prior[listed] = optimum.prior
            surplus = abs(surplus)
            surplus[listed] = optimum.surplus
            return optimum._replace(prior=prior, surplus=surplus)
        # Lengthen the list by half, with the classes that score least.
        order = np.argsort(scores)
        newcomers = order[~listed[order]][: listed.sum() // 2 + 1]
        listed[newcomers] = True
    return solve_model(model, precision)
