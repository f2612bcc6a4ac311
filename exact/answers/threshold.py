"""The worst channel of a family on which a code of a given size and error can exist.

In each family a noisier channel is a degraded form of a quieter one. So a converse for one channel
holds for all that are worse, and a code for one channel serves all that are better.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exact.answers.achievable import achievable as achievable_error
from exact.answers.approximate import approximate_error, rough_bits
from exact.answers.bound import Bound, bound_on
from exact.answers.support import request
from exact.answers.support.certificate import Certificate
from exact.answers.support.edge_search import Scale, Trial, find_edge
from exact.answers.support.product_answers import ProductBound, union_error
from exact.answers.support.route import ProductSetting, Wishes, wishes
from exact.asymptotics.normal import ln
from exact.asymptotics.tails import crossing
from exact.calls import public
from exact.channels import biawgn
from exact.channels.channel import Channel
from exact.channels.families import family as named_channel
from exact.context import progress, report
from exact.errors import InputError, notify
from exact.product_route.gaussian import LEAST_SIGMA, MOST_DIGITS, MOST_SIGMA
from exact.text.decimals import fixed, plain
from exact.text.escape import quoted
from exact.text.numbers import Number, exact_text, whole_number

# The p at which each family becomes useless.
_USELESS = {"bsc": Fraction(1, 2), "bec": Fraction(1), "z": Fraction(1)}
FAMILIES = biawgn.NAME, *_USELESS

_LEAST_P = Fraction(1, 10**100)
_DECIBEL_PLACES, _EXACT_DIGITS, _PRODUCT_DIGITS, _MOST_DIGITS = 3, 6, 4, 12
_SPARE_DIGITS = 2  # an enclosure of the error is this much narrower than a step of p


@dataclass(frozen=True, repr=False)
class Threshold:
    """No code with `size` messages and error at most `epsilon` exists at `value`, or worse.

    `value` is Eb/N0 in decibels for the family "biawgn", and p for the others. `converse` is the
    bound there. If that was asked for, such a code does exist at `code_value`, or better, by
    `code_certificate`. Both are None if no code was found.
    """

    family: str
    size: request.CodeSize
    epsilon: Fraction
    value: Fraction
    converse: Bound | ProductBound
    code_value: Fraction | None = None
    code_certificate: Certificate | None = None

    @property
    def certificate(self) -> Certificate:
        """The certificate of the converse at `value`."""
        return self.converse.certificate

    @property
    def quantity(self) -> str:
        """What `value` is: "ebn0_db" or "p"."""
        return "ebn0_db" if self.family == biawgn.NAME else "p"

    def __repr__(self) -> str:
        edge = decimal(self.value)
        excluded = f"Eb/N0 <= {edge} dB" if self.family == biawgn.NAME else f"p >= {edge}"
        setting = f"{self.family}, n = {self.converse.setting.n}, M = {self.size}"
        return f"<Threshold for {setting}, error <= {plain(self.epsilon)}: no code at {excluded}>"


def decimal(value: Fraction) -> str:
    """Write a threshold, which is a terminating decimal, exactly."""
    places = (k for k in range(_MOST_DIGITS + 1) if (value * 10**k).denominator == 1)
    return next((fixed(value, k) for k in places), plain(value))


@public
def threshold(
    family: str,
    n: Number = 1,
    M: Number | None = None,
    *,
    bits: Number | None = None,
    rate: Number | None = None,
    nats: bool = False,
    eps: Number,
    achievable: bool = False,
    digits: Number | None = None,
    method: str = "auto",
    feedback: bool = False,
) -> Threshold:
    """Find the channel of "biawgn", "bsc", "bec" or "z" at which the converse passes `eps`.

    `achievable` also finds a channel on which such a code is certain to exist. `digits` counts the
    decimal places of Eb/N0, or the significant digits of p. `method` and `feedback` are as in
    `bound`.

    >>> threshold("bsc", n=3, M=2, eps="0.01")  # where 3 p^2 - 2 p^3 = 0.01
    <Threshold for bsc, n = 3, M = 2, error <= 0.01: no code at p >= 0.0589032>
    """
    from exact.product_route.gaussian.proposals import require_reachable  # loading NumPy takes time

    name, length = _family_name(family), whole_number(n, "the block length n")
    require_reachable(length)
    size, epsilon = request.code_size(length, M, bits, rate, nats), request.error_probability(eps)
    _require_an_edge(size, epsilon)
    wanted_digits = None if digits is None else whole_number(digits, "--digits")
    if wanted_digits is not None and wanted_digits > _MOST_DIGITS:
        raise InputError(f"a threshold has at most {_MOST_DIGITS} --digits; ask for fewer")
    search = _GaussianSearch if name == biawgn.NAME else _FiniteSearch
    wanted = wishes(method, feedback, None, symmetry=True)
    return search(name, length, size, epsilon, wanted, wanted_digits).result(achievable)


def _family_name(family: Any) -> str:
    name = str(family).strip().lower()
    if name not in FAMILIES:
        raise InputError(
            f"threshold searches a family, so name one of {', '.join(FAMILIES)} with no "
            f"parameter, and not {quoted(str(family))}"
        )
    return name


def _require_an_edge(size: request.CodeSize, epsilon: Fraction) -> None:
    if (1 - epsilon) * size.enclose(30)[0] <= 1:
        raise InputError(
            "a blind guess already has the error 1 - 1/M, so no channel is too noisy; "
            "give a smaller --eps or a larger size"
        )
    if not epsilon:
        raise InputError("any noise at all rules out an error of 0 here; give an --eps above 0")


@dataclass
class _Search:
    """The search along one family. Its `scale` runs from quiet channels to noisy ones."""

    name: str
    n: int
    size: request.CodeSize
    epsilon: Fraction
    wanted: Wishes
    digits: int | None

    def prepare(self) -> tuple[Scale, float]:
        """Give the scale, and a place on it near the edge of the converse."""
        raise NotImplementedError

    def code_start(self, scale: Scale, edge: Fraction) -> float:
        """Give a place near the edge of the union bound."""
        return scale.place(max(edge, scale.least))

    def parameter(self, value: Fraction) -> Fraction:
        """Turn a value of the scale into the parameter of the family."""
        return value

    def channel(self, value: Fraction) -> Channel:
        """The channel at a value of the scale."""
        return named_channel(f"{self.name}:{plain(value)}")

    @property
    def is_too_large(self) -> bool:
        """Whether even a noiseless channel, with its 2^n words, has too high an error."""
        low = self.size.enclose(30)[0] * (1 - self.epsilon)
        return low.numerator.bit_length() > self.n and low > 1 << self.n

    def result(self, with_code: bool) -> Threshold:
        """Find the edge of the converse, and perhaps that of a code."""
        scale, start = self.prepare()
        over: Trial[Bound | ProductBound] | None
        if self.is_too_large:
            over = self._converse_at(Fraction(0))
        else:
            _, over = find_edge(self._converse_at, scale, self.epsilon, start)
        if over is None or over.error <= self.epsilon:
            raise InputError(
                "the converse does not pass this --eps on any channel that was tried; "
                "give a smaller one"
            )
        value = self.parameter(over.value)
        found = Threshold(self.name, self.size, self.epsilon, value, over.answer)
        if not with_code:
            return found
        start = self.code_start(scale, over.value)
        within, _ = find_edge(self._code_at, scale, self.epsilon, start)
        if within is None:
            notify("random coding does not reach this error on any channel of the family")
            return found
        value = self.parameter(within.value)
        return replace(found, code_value=value, code_certificate=within.answer)

    def _converse_at(self, value: Fraction) -> Trial[Bound | ProductBound]:
        channel = self.channel(value)
        report(f"trying the converse on {channel}")
        with progress(None):
            answer = bound_on(self.wanted.route(channel, self.n), self.size, self.wanted.digits)
        return Trial(value, answer.lower, answer)

    def _code_at(self, value: Fraction) -> Trial[Certificate]:
        channel = self.channel(value)
        report(f"trying random coding on {channel}")
        route = self.wanted.route(channel, self.n)
        with progress(None):
            if isinstance(route, ProductSetting):
                union = union_error(route, self.size)
                return Trial(value, union.epsilon, union.certificate)
            whole = exact_text(self.size.ceiling())
            code = achievable_error(channel, self.n, whole, digits=self.wanted.digits)
        return Trial(value, code.epsilon, code.certificate)


class _FiniteSearch(_Search):
    """The scale is p."""

    def prepare(self) -> tuple[Scale, float]:
        """Start from the normal approximation. The route that is taken there holds throughout."""
        digits = self.digits or _EXACT_DIGITS
        scale, bits = Scale(_LEAST_P, _USELESS[self.name], digits, False), rough_bits(self.size)

        def excess(place: float) -> float:
            estimate = approximate_error(self.channel(scale.at(place)), self.n, bits)
            return estimate.log10_epsilon - ln(self.epsilon) / math.log(10)

        start = crossing(excess, -20, ln(scale.most), steps=14)
        route = self.wanted.route(self.channel(scale.at(start)), self.n)
        if remark := self.wanted.remark(route, for_size=False):
            notify(f"{remark}; a threshold takes about six such bounds")
        if isinstance(route, ProductSetting):
            self.wanted = replace(self.wanted, method="product")
            return replace(scale, digits=self.digits or _PRODUCT_DIGITS), start
        self.wanted = replace(self.wanted, digits=digits + _SPARE_DIGITS)
        return scale, start


class _GaussianSearch(_Search):
    """The scale is minus Eb/N0, in decibels."""

    def prepare(self) -> tuple[Scale, float]:
        """Start from the estimate that also chooses the exponent of the bound."""
        if self.is_too_large:
            raise InputError(
                "even without noise, 2^n words cannot carry so many messages at this error, so no "
                "Eb/N0 is enough; give a smaller size or a larger n"
            )
        places = self.digits or _DECIBEL_PLACES
        if places > _DECIBEL_PLACES:
            self.wanted = replace(self.wanted, digits=min(places - 1, MOST_DIGITS))
        least, most = math.ceil(self._place(LEAST_SIGMA)), math.floor(self._place(MOST_SIGMA))
        scale = Scale(Fraction(max(least, -100)), Fraction(most), places, linear=True)
        return scale, self._estimated_edge(scale, for_code=False)

    def code_start(self, scale: Scale, edge: Fraction) -> float:
        """Give the estimate of the edge of the union bound."""
        return self._estimated_edge(scale, for_code=True)

    def parameter(self, value: Fraction) -> Fraction:
        """Give Eb/N0."""
        return -value

    def channel(self, value: Fraction) -> Channel:
        """The channel at a value of the scale."""
        return named_channel(biawgn.spelling("ebn0", -value))

    def _place(self, sigma: Fraction) -> float:
        return 10 * math.log10(2 * sigma**2 * rough_bits(self.size) / self.n)

    def _estimated_edge(self, scale: Scale, for_code: bool) -> float:
        from exact.product_route.gaussian import tilt  # loading NumPy takes time

        estimator = tilt.union_estimate if for_code else tilt.converse_estimate
        bits, wanted = rough_bits(self.size), ln(self.epsilon) - ln(1 - self.epsilon)

        def excess(place: float) -> float:
            sigma = math.sqrt(10 ** (place / 10) * self.n / (2 * bits))
            return estimator(sigma, self.n, bits * math.log(2)).log_odds - wanted

        return crossing(excess, float(scale.least), float(scale.most), steps=17)
