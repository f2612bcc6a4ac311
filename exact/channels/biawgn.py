"""The binary-input Gaussian channel, and the four ways to say how noisy it is.

The input X is +1 or -1. The output is Y = X + sigma N, where N is a standard normal number.

    SNR = 1 / sigma^2        Es/N0 = SNR / 2        Eb/N0 = (Es/N0) n / log2 M

A ratio r is written in decibels, as 10 log10(r) dB.
"""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NoReturn

from exact.channels.channel import Channel, Family, Matrix
from exact.errors import InputError
from exact.text.decimals import brief, plain
from exact.text.escape import quoted
from exact.text.numbers import parse

NAME = "biawgn"
# Each measure of the noise, as the user types it and as a sentence writes it.
MEASURES = {"sigma": "sigma", "ebn0": "Eb/N0", "esn0": "Es/N0", "snr": "SNR"}
SPELLINGS = "biawgn:sigma=0.8, biawgn:ebn0=2.5dB, biawgn:esn0=-1dB or biawgn:snr=2dB"

_MOST_DECIBELS = 100
_MOST_SIGMA = 10**5
_UNIT = re.compile(r"\s*dB\s*(?=:|$)", re.IGNORECASE)


@dataclass(frozen=True, repr=False, kw_only=True)
class GaussianChannel(Channel):
    """The channel whose noise has the `value` in one of the `MEASURES`.

    The value is in decibels, unless the measure is "sigma". The outputs are real numbers, so this
    channel has no `matrix`: asking for one raises an `InputError`.
    """

    matrix: Matrix = field(init=False, compare=False)
    measure: str
    value: Fraction

    def __post_init__(self) -> None:
        if self.measure not in MEASURES or type(self.value) is not Fraction:
            raise InputError(f"use exact.channel(...) with {SPELLINGS}")
        if self.measure == "sigma":
            if not Fraction(1, _MOST_SIGMA) <= self.value <= _MOST_SIGMA:
                raise InputError(f"sigma must lie from 1e-5 to 1e5, and not at {brief(self.value)}")
        elif abs(self.value) > _MOST_DECIBELS:
            raise InputError(
                f"{MEASURES[self.measure]} must lie from -{_MOST_DECIBELS} to {_MOST_DECIBELS} dB, "
                f"and not at {brief(self.value)}"
            )

    def __str__(self) -> str:
        return spelling(self.measure, self.value)

    def rough_sigma(self, rate: float) -> float:
        """Give sigma in floating point. Only Eb/N0 depends on the `rate`, log2(M) / n."""
        if self.measure == "sigma":
            return float(self.value)
        factor = {"snr": 1, "esn0": 2, "ebn0": 2 * rate}[self.measure]
        return 1 / math.sqrt(factor * 10 ** (float(self.value) / 10))

    if not TYPE_CHECKING:  # or a type checker would let every misspelt attribute pass

        def __getattr__(self, name: str) -> NoReturn:
            if name != "matrix":
                raise AttributeError(name)
            raise InputError(
                f"{self} has real outputs and no matrix, which this request needs; it works in "
                "bound, size, achievable, claim, audit, threshold, approximate, table and plot, "
                "by the product method"
            )


def identity_of(channel: Channel) -> Matrix | str:
    """Give what tells a channel from any other: its matrix, or its name if it is Gaussian."""
    return str(channel) if isinstance(channel, GaussianChannel) else channel.matrix


def spelling(measure: str, value: Fraction) -> str:
    """Write the name of a Gaussian channel, as `gaussian_channel` reads it."""
    return f"{NAME}:{measure}={plain(value)}{'' if measure == 'sigma' else 'dB'}"


def names_gaussian(text: str) -> bool:
    """Tell whether text starts with the name of this family."""
    return text.partition(":")[0].strip().lower() == NAME


def measure_and_numbers(text: str) -> tuple[str, str]:
    """Split `biawgn:ebn0=0:4:0.5dB` into "ebn0" and "0:4:0.5", and check the unit."""
    written, equals, numbers = text.partition(":")[2].partition("=")
    measure = re.sub(r"[\s/_]", "", written.lower())
    if not equals or measure not in MEASURES:
        raise InputError(f"{quoted(text)} does not say how noise is measured; write {SPELLINGS}")
    bare, units = _UNIT.subn("", numbers)
    if measure == "sigma" and units:
        raise InputError(f"sigma is not measured in decibels; write {SPELLINGS}")
    if measure != "sigma" and not units:
        raise InputError(
            f"{quoted(text)} has no unit, so it could be a plain ratio or decibels; "
            f"write {SPELLINGS}"
        )
    return measure, bare


def gaussian_channel(text: str) -> GaussianChannel:
    """Build the channel that text such as `biawgn:ebn0=3dB` names."""
    measure, number = measure_and_numbers(text)
    if ":" in number:
        raise InputError(f"{quoted(text)} is a range, which only table and plot take; give a value")
    value = parse(number, MEASURES[measure])
    origin = Family(NAME, (measure,), (value,))
    return GaussianChannel(spelling(measure, value), family=origin, measure=measure, value=value)
