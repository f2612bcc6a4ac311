"""The minimax converse of channel coding in exact arithmetic, with certificates.

>>> import exact
>>> exact.bound("bsc:1/10", n=7, M=16)
<Bound for bsc:1/10, n = 7, M = 16: error >= 93559/625000>

A name loads when it is first used, so that `check` and `--help` start without FLINT or NumPy.
Editors and type checkers cannot follow that. They read the plain imports instead.
A test keeps the two lists the same.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.1"

if TYPE_CHECKING:
    from exact.answer import describe as describe
    from exact.answer import record as record
    from exact.answers.achievable import achievable as achievable
    from exact.answers.approximate import Approximation as Approximation
    from exact.answers.approximate import approximate as approximate
    from exact.answers.audit import AuditRow as AuditRow
    from exact.answers.audit import audit as audit
    from exact.answers.bound import bound as bound
    from exact.answers.check import check as check
    from exact.answers.claims.claim import Claim as Claim
    from exact.answers.claims.claim import claim as claim
    from exact.answers.curve import Curve as Curve
    from exact.answers.curve import curve as curve
    from exact.answers.functionals import error_flavour as error_flavour
    from exact.answers.functionals import eta as eta
    from exact.answers.functionals import gamma as gamma
    from exact.answers.functionals import optimal_z as optimal_z
    from exact.answers.functionals import size_flavour as size_flavour
    from exact.answers.inspection.anatomy import Anatomy as Anatomy
    from exact.answers.inspection.inspection import Inspection as Inspection
    from exact.answers.inspection.inspection import inspect as inspect
    from exact.answers.size import size as size
    from exact.answers.threshold.threshold import Threshold as Threshold
    from exact.answers.threshold.threshold import threshold as threshold
    from exact.certificate import Certificate as Certificate
    from exact.channels.biawgn import GaussianChannel as GaussianChannel
    from exact.channels.channel import Channel as Channel
    from exact.context import progress as progress
    from exact.context import unlimited as unlimited
    from exact.coq.project import CoqProject as CoqProject
    from exact.coq.project import prove as prove
    from exact.errors import ExactError as ExactError
    from exact.errors import InputError as InputError
    from exact.errors import InternalError as InternalError
    from exact.errors import LimitError as LimitError
    from exact.errors import Notice as Notice
    from exact.errors import RejectedError as RejectedError
    from exact.readers.load import channel as channel
    from exact.report.export import export as export
    from exact.report.figures import plot as plot
    from exact.routes.product.product_route import ProductAchievable as ProductAchievable
    from exact.routes.product.product_route import ProductBound as ProductBound
    from exact.routes.product.product_route import ProductSize as ProductSize
    from exact.routes.results import ErrorBound as ErrorBound
    from exact.routes.results import Sandwich as Sandwich
    from exact.routes.results import SizeBound as SizeBound
    from exact.routes.simplex.optimum import Achievable as Achievable
    from exact.routes.simplex.optimum import Bound as Bound
    from exact.routes.simplex.optimum import Size as Size
    from exact.routes.simplex.paper.beta import beta as beta
    from exact.routes.simplex.paper.beta import beta_variational as beta_variational
    from exact.routes.simplex.paper.descent import Step as Step
    from exact.routes.simplex.paper.farkas import Direction as Direction
    from exact.routes.simplex.paper.farkas import Multipliers as Multipliers
    from exact.routes.simplex.paper.farkas import farkas as farkas
    from exact.routes.simplex.paper.lp import Infeasible as Infeasible
    from exact.routes.simplex.paper.lp import Optimal as Optimal
    from exact.routes.simplex.paper.lp import Unbounded as Unbounded
    from exact.routes.simplex.paper.lp import solve_lp as solve_lp
    from exact.tables.table import Table as Table
    from exact.tables.table import table as table
else:
    _NAMES_BY_MODULE = {
        "answer": ["describe", "record"],
        "answers.achievable": ["achievable"],
        "answers.approximate": ["Approximation", "approximate"],
        "answers.audit": ["AuditRow", "audit"],
        "answers.bound": ["bound"],
        "answers.check": ["check"],
        "answers.claims.claim": ["Claim", "claim"],
        "answers.curve": ["Curve", "curve"],
        "answers.functionals": ["error_flavour", "eta", "gamma", "optimal_z", "size_flavour"],
        "answers.inspection.anatomy": ["Anatomy"],
        "answers.inspection.inspection": ["Inspection", "inspect"],
        "answers.size": ["size"],
        "answers.threshold.threshold": ["Threshold", "threshold"],
        "certificate": ["Certificate"],
        "channels.biawgn": ["GaussianChannel"],
        "channels.channel": ["Channel"],
        "context": ["progress", "unlimited"],
        "coq.project": ["CoqProject", "prove"],
        "errors": [
            "ExactError",
            "InputError",
            "InternalError",
            "LimitError",
            "Notice",
            "RejectedError",
        ],
        "readers.load": ["channel"],
        "report.export": ["export"],
        "report.figures": ["plot"],
        "routes.product.product_route": ["ProductAchievable", "ProductBound", "ProductSize"],
        "routes.results": ["ErrorBound", "Sandwich", "SizeBound"],
        "routes.simplex.optimum": ["Achievable", "Bound", "Size"],
        "routes.simplex.paper.beta": ["beta", "beta_variational"],
        "routes.simplex.paper.descent": ["Step"],
        "routes.simplex.paper.farkas": ["Direction", "Multipliers", "farkas"],
        "routes.simplex.paper.lp": ["Infeasible", "Optimal", "Unbounded", "solve_lp"],
        "tables.table": ["Table", "table"],
    }
    _HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'exact' has no attribute {name!r}")
        return getattr(import_module(f"exact.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
