"""The minimax converse of channel coding in exact arithmetic, with certificates.

>>> import exact
>>> exact.bound("bsc:1/10", n=7, M=16)
<Bound for bsc:1/10, n = 7, M = 16: error >= 93559/625000>

Names load when they are first used, so that `check` and `--help` start without FLINT or NumPy.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULES = {
    "answers.achievable": "Achievable ProductAchievable achievable",
    "answers.anatomy": "Anatomy",
    "answers.approximate": "Approximation approximate",
    "answers.audit": "AuditRow audit",
    "answers.bound": "Bound bound",
    "answers.certificate": "Certificate check",
    "answers.claims": "Claim claim",
    "answers.curve": "Curve curve",
    "answers.functionals": "error_flavour eta gamma optimal_z size_flavour",
    "answers.inspection": "Inspection inspect",
    "answers.product": "ProductBound ProductSize",
    "answers.size": "Size size",
    "answers.threshold": "Threshold threshold",
    "channels.biawgn": "GaussianChannel",
    "channels.channel": "Channel",
    "channels.load": "channel",
    "context": "progress unlimited",
    "coq.project": "CoqProject prove",
    "errors": "ExactError InputError InternalError LimitError Notice RejectedError",
    "paper.beta": "beta beta_variational",
    "paper.descent": "Step",
    "paper.farkas": "Direction Multipliers farkas",
    "paper.lp": "Infeasible Optimal Unbounded solve_lp",
    "report.export": "export",
    "report.figures": "plot",
    "report.records": "record",
    "report.words": "describe",
    "tables.table": "Table table",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exact' has no attribute {name!r}")
    return getattr(import_module(f"exact.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
