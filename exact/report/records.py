"""Each answer as the plain data that `--json` prints. A rational is a string, "p/q" or "p"."""

from __future__ import annotations

from fractions import Fraction
from math import isfinite
from typing import TYPE_CHECKING, Any

from exact.answers.support.answer import Setting
from exact.answers.support.product_answers import ProductBound, ProductSize, UnionCode
from exact.answers.support.route import ProductSetting
from exact.channels.biawgn import identity_of
from exact.report.dispatch import ByClassName
from exact.text.numbers import exact_text

if TYPE_CHECKING:  # a command loads only the kinds of answer that it needs
    from exact.answers.achievable import Achievable, ProductAchievable
    from exact.answers.approximate import Approximation
    from exact.answers.audit import AuditRow
    from exact.answers.bound import Bound
    from exact.answers.claims import Claim
    from exact.answers.curve import Curve
    from exact.answers.inspection import Inspection
    from exact.answers.size import Size
    from exact.answers.threshold.question import Threshold
    from exact.coq.project import CoqProject
    from exact.tables.table import Table

Record = dict[str, Any]

_fields: ByClassName[Record] = ByClassName()


def record(result: object) -> Record:
    """Turn any answer into a dict that `json.dumps` takes.

    >>> import exact
    >>> record(exact.bound("bsc:1/10", n=3, M=2))["epsilon"]
    '7/250'
    """
    plain: Record = _plain(_fields(result))
    return plain


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return exact_text(value) if isinstance(value, Fraction) else value


def _heading(setting: Setting | ProductSetting) -> Record:
    return {"channel": identity_of(setting.channel), "n": setting.n}


@_fields.register
def _bound(result: Bound | ProductBound) -> Record:
    steps = () if isinstance(result, ProductBound) else result.trace
    return _heading(result.setting) | {
        "M": result.M_low if result.M_low == result.M_high else None,
        "M_low": result.M_low,
        "M_high": result.M_high,
        "lower": result.lower,
        "upper": result.upper,
        "epsilon": result.epsilon,
        "trace": [vars(step) for step in steps] or None,
        "method": result.method,
        "feedback": result.setting.feedback if isinstance(result, ProductBound) else None,
    }


@_fields.register
def _size(result: Size | ProductSize) -> Record:
    return _heading(result.setting) | {
        "epsilon": result.epsilon,
        "max_size": Fraction(result.max_size),
        "size": result.size,
        "lower": result.lower,
        "upper": result.upper,
        "log2_size": result.log2_size(),
        "rate": result.rate(),
        "method": result.method,
        "feedback": result.setting.feedback if isinstance(result, ProductSize) else None,
    }


@_fields.register
def _achievable(result: Achievable | ProductAchievable) -> Record:
    return _heading(result.setting) | _code(result) | {"converse": _fields(result.converse)}


def _code(code: Achievable | UnionCode) -> Record:
    return {
        "M": Fraction(code.M),
        "epsilon": code.epsilon,
        "prior": code.prior_name,
        "rcu": None if isinstance(code, UnionCode) else code.rcu,
        "method": code.method,
    }


@_fields.register
def _threshold(result: Threshold) -> Record:
    from exact.answers.threshold.question import decimal

    code = None if result.code_value is None else {result.quantity: decimal(result.code_value)}
    return {
        "family": result.family,
        "n": result.converse.setting.n,
        "epsilon": result.epsilon,
        result.quantity: decimal(result.value),
        "method": result.converse.method,
        "converse": _fields(result.converse),
        "achievable": code,
    }


@_fields.register
def _approximation(result: Approximation) -> Record:
    return {
        "channel": identity_of(result.channel),
        "n": result.n,
        "certified": False,
        "capacity": result.capacity,
        "dispersion": result.dispersion,
        "log2_size": result.log2_size,
        "rate": result.rate,
        "epsilon": result.epsilon,
        "log10_epsilon": result.log10_epsilon if isfinite(result.log10_epsilon) else None,
        "log_term": result.log_term,
    }


@_fields.register
def _curve(result: Curve) -> Record:
    points = zip(result.r, result.epsilon, strict=True)
    listed = [{"r": r, "M": 1 / r if r else None, "epsilon": epsilon} for r, epsilon in points]
    return _heading(result.setting) | {"points": listed}


@_fields.register
def _claim(result: Claim) -> Record:
    return {
        "verdict": result.verdict,
        "claim": result.kind,
        "value": result.printed,
        "right": result.right,
        "method": result.converse.method,
        "code": result.code and _code(result.code),
        "converse": _fields(result.converse),
    }


@_fields.register
def _audit_row(row: AuditRow) -> Record:
    return {"line": row.line} | (_fields(row.claim) if row.claim else {"error": str(row.error)})


@_fields.register
def _inspection(result: Inspection) -> Record:
    bound = result.bound
    fields = {"saddle": result.saddle} | _fields(bound)
    for name, classes in ("inputs", bound.setting.inputs), ("outputs", bound.setting.outputs):
        fields[name] = {"groups": classes.groups, "types": classes.types}
    fields |= {"Q_X": bound.Q_X, "z": bound.z, "Q_Y": bound.Q_Y}
    fields |= {"lambda": bound.lambda_, "tau": bound.tau, "failures": result.failures}
    if anatomy := result.anatomy:
        fields |= {"unique_Q_X": not anatomy.other_Q_X, "unique_z": not anatomy.other_z}
        fields |= vars(anatomy)
    return fields | (vars(result.direction) if result.direction else {})


@_fields.register
def _table(result: Table) -> Record:
    names = ["n", result.layout.given, *result.layout.results]
    rows = [
        {"channel": row.label, "error": row.error and str(row.error), "method": row.method}
        | dict(zip(names, result.layout.numbers(row), strict=True))
        for row in result.rows
    ]
    return {"rows": rows}


@_fields.register
def _coq_project(result: CoqProject) -> Record:
    theorems = [{"name": name, "statement": text} for name, text in result.theorems.items()]
    return {"folder": str(result.folder), "theorems": theorems, "axioms": result.axioms}
