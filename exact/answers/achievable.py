"""The other side of the sandwich: a code that random coding shows to exist."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from exact.answers.bound import Bound, converse
from exact.answers.size import Size, converse_size
from exact.answers.support import request, vectors
from exact.answers.support.answer import Setting, setting_of
from exact.answers.support.certificate import Certificate, certify
from exact.answers.support.product_answers import (
    ProductBound,
    ProductSize,
    UnionCode,
    product_bound,
    product_size,
    union_error,
    union_size,
)
from exact.answers.support.route import ProductSetting, take_route, wishes
from exact.calls import public
from exact.channels.biawgn import GaussianChannel
from exact.context import report
from exact.errors import InputError
from exact.exact_route.reduction import gamma
from exact.exact_route.reduction.problem import Problem, Vector
from exact.exact_route.solver.enclosure import short_prior
from exact.exact_route.solver.random_coding import RandomCoding
from exact.text.decimals import brief, tex
from exact.text.numbers import Number

# A default prior with a longer common denominator is rounded: any prior gives a valid bound.
_PRIOR_BITS, _PRIOR_DIGITS = 256, 12
_LETTER_BITS, _LETTER_DIGITS = 24, 6


@dataclass(frozen=True, repr=False)
class RandomCode:
    """Some code with `M` messages has average error at most `epsilon`.

    It is drawn from `Q_X`, the mass of each input class, which `prior_name` describes.
    """

    setting: Setting
    certificate: Certificate
    M: int
    epsilon: Fraction
    Q_X: Vector
    prior_name: str

    method: ClassVar[str] = "simplex"


class Sandwich:
    """A code and a `converse` for the same question: the best code lies between them."""

    if TYPE_CHECKING:  # the answers that use this class hold these
        setting: Any
        M: int
        epsilon: Fraction
        converse: Bound | Size | ProductBound | ProductSize

    def __repr__(self) -> str:
        low, name, high = self._sandwich()
        return f"<{type(self).__name__} for {self.setting}: {low} <= best {name} <= {high}>"

    def _repr_latex_(self) -> str:
        low, name, high = self._sandwich()
        symbol = "M" if name == "size" else r"\varepsilon"
        return rf"${tex(low)} \le {symbol}^* \le {tex(high)}$"

    def _sandwich(self) -> tuple[str, str, str]:
        if isinstance(self.converse, Size | ProductSize):
            return brief(self.M), "size", brief(self.converse.max_size, "up")
        return brief(self.converse.lower), "error", brief(self.epsilon, "up")


@dataclass(frozen=True, repr=False)
class Achievable(RandomCode, Sandwich):
    """A random code, and the minimax `converse` for the same question."""

    converse: Bound | Size


@dataclass(frozen=True, repr=False)
class ProductAchievable(UnionCode, Sandwich):
    """A code from the union bound, and the product `converse` for the same question."""

    converse: ProductBound | ProductSize


@public
def achievable(
    channel: Any,
    n: Number = 1,
    M: Number | None = None,
    *,
    bits: Number | None = None,
    rate: Number | None = None,
    nats: bool = False,
    eps: Number | None = None,
    prior: Any = None,
    digits: Number | None = None,
    method: str = "auto",
    feedback: bool = False,
    symmetry: bool = True,
) -> Achievable | ProductAchievable:
    """Compute the random-coding union bound: an error for a size, or a size for the error `eps`.

    Without a `prior`, take the best of Q_X*, its i.i.d. marginal and the uniform prior. A size that
    is not whole is rounded up. `digits` applies to the converse. `method` and `feedback` are as in
    `bound`. On the product route the letters are drawn independently, so a `prior` is on letters.

    >>> achievable("bsc:1/10", n=3, M=2)
    <Achievable for bsc:1/10, n = 3: 7/250 <= best error <= 949/4000>
    """
    wanted = wishes(method, feedback, digits, symmetry)
    if (eps is None) == all(size is None for size in (M, bits, rate)):
        raise InputError("give either a size (-M, --bits or --rate) or an error (--eps)")
    problem, width = take_route(channel, n, wanted, for_size=eps is not None), wanted.digits
    if isinstance(problem, ProductSetting):
        letters = None if prior is None else _letter_prior(problem, prior)
        if eps is not None:
            return _product_sizes(problem, request.error_probability(eps), letters)
        return _product_errors(problem, request.code_size(problem.n, M, bits, rate, nats), letters)
    coded, given = problem, None
    if prior is not None:
        coded, given, _ = vectors.place(problem, plain=False, prior=vectors.read_prior(prior))
    other: Bound | Size
    target: int | Fraction
    if eps is None:
        size = request.code_size(problem.n, M, bits, rate, nats)
        other, target = converse(problem, size, width), size.ceiling()
    else:
        target = request.error_probability(eps)
        other = converse_size(problem, target, width)
    priors = {"the given prior": given} if given else default_priors(problem, other.Q_X)
    return Achievable(**vars(best_code(coded, priors, target)), converse=other)


def _product_sizes(
    setting: ProductSetting, epsilon: Fraction, prior: Vector | None
) -> ProductAchievable:
    other = product_size(setting, epsilon)
    return ProductAchievable(**vars(union_size(setting, epsilon, prior)), converse=other)


def _product_errors(
    setting: ProductSetting, size: request.CodeSize, prior: Vector | None
) -> ProductAchievable:
    other = product_bound(setting, size)
    return ProductAchievable(**vars(union_error(setting, size, prior)), converse=other)


def _letter_prior(setting: ProductSetting, source: Any) -> Vector:
    if isinstance(setting.channel, GaussianChannel):
        raise InputError("the Gaussian channel takes the uniform prior; leave out --prior")
    letters = len(setting.channel.matrix)
    prior = vectors.read_prior(source) or (Fraction(1, letters),) * letters
    if len(prior) != letters:
        raise InputError(
            f"the prior has {len(prior)} entries; a product bound draws each letter by itself, "
            f"so give one for each of the {letters} input letters"
        )
    return prior


def default_priors(problem: Problem, optimal: Vector) -> dict[str, Vector]:
    """Name the priors that are tried when the user gives none."""
    inputs = problem.inputs
    marginal = tuple(
        gamma.dot(optimal, counts) / inputs.n for counts in zip(*inputs.types, strict=True)
    )
    marginal_note, marginal = _bounded(marginal, _LETTER_BITS, _LETTER_DIGITS)
    letters = [mass / len(group) for mass, group in zip(marginal, inputs.groups, strict=True)]
    optimal_note, optimal = _bounded(optimal, _PRIOR_BITS, _PRIOR_DIGITS)
    names: dict[Vector, str] = {inputs.uniform(): "the uniform prior"}
    names.setdefault(optimal, f"Q_X*{optimal_note}")
    names.setdefault(inputs.iid(letters), f"the i.i.d. marginal of Q_X*{marginal_note}")
    return {name: prior for prior, name in names.items()}


def best_code(problem: Problem, priors: dict[str, Vector], target: int | Fraction) -> RandomCode:
    """Certify the best of some priors. An `int` target is a size, and a `Fraction` is an error."""
    outcomes = []
    for name, prior in priors.items():
        report(f"random coding with {name}")
        coding = RandomCoding(problem, prior)
        if isinstance(target, int):
            outcomes.append((target, coding.error(target), prior, name))
        else:
            outcomes.append((coding.largest_size(target), target, prior, name))
    size, epsilon, prior, name = min(outcomes, key=lambda outcome: (-outcome[0], outcome[1]))
    fields = {"M": Fraction(size), "epsilon": epsilon, "Q_X": prior}
    certificate = certify(problem, "achievability", fields)
    return RandomCode(setting_of(problem), certificate, size, epsilon, prior, name)


def _bounded(prior: Vector, bits: int, digits: int) -> tuple[str, Vector]:
    if gamma.integers(prior)[1].bit_length() <= bits:
        return "", prior
    return f", rounded to {digits} digits", short_prior(prior, digits)
