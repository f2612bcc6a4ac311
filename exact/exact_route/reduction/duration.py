"""A rough estimate of the seconds that an exact answer takes, to warn before a long run."""

from exact.exact_route.reduction.limits import Shape, count_types

_SECONDS_PER_UNIT = 1e-7
_SECONDS_PER_CUBE = 1e-6


def estimated_seconds(shape: Shape, n: int, *, for_size: bool, enclosure: bool) -> float:
    """Estimate the time to solve and check. A size needs several solves; an enclosure is quick."""
    basis = count_types(n, min(shape.input_groups, shape.output_groups))
    passes = shape.table_work(n) * _SECONDS_PER_UNIT
    search = basis**3 * _SECONDS_PER_CUBE / (10 if enclosure else 1)
    return passes + search * (1 if for_size else 0.2)
