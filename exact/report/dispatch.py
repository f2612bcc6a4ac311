"""Picks the function that reports an answer, by the name of the answer's class.

`functools.singledispatch` needs the classes themselves. Loading every kind of answer for that would
double the time of a small command.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from exact.errors import not_an_answer

_Report = TypeVar("_Report")
_Function = TypeVar("_Function", bound=Callable[[Any], Any])


class ByClassName(Generic[_Report]):
    """One function for each class of answers."""

    def __init__(self) -> None:
        self._functions: dict[str, Callable[[Any], _Report]] = {}

    def register(self, function: _Function) -> _Function:
        """Use a function for the classes that the annotation of its argument names.

        Its module must keep annotations as text, by `from __future__ import annotations`.
        """
        annotation, *_ = function.__annotations__.values()
        for name in annotation.split(" | "):
            self._functions[name] = function
        return function

    def __call__(self, result: object) -> _Report:
        """Report an answer. A class that is not ours is no answer, whatever its name."""
        for kind in type(result).__mro__:
            if kind.__module__.startswith("exact.") and kind.__name__ in self._functions:
                return self._functions[kind.__name__](result)
        raise not_an_answer(result)
