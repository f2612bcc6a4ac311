"""The two settings that hold for a whole run: the limits, and who hears of progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exact.errors import InputError

HOW_TO_LIFT = "--no-limit (in Python, `with exact.unlimited():`) lifts the limit"

_limited: ContextVar[bool] = ContextVar("limited", default=True)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def unlimited(lift: bool = True) -> Iterator[None]:
    """Lift the limits on work and on the size of numbers inside a `with` block."""
    token = _limited.set(not lift)
    try:
        yield
    finally:
        _limited.reset(token)


def limited() -> bool:
    """Tell whether the limits are in force."""
    return _limited.get()


@contextmanager
def progress(listener: Callable[[str], None] | None) -> Iterator[None]:
    """Call `listener` with a short description of each step taken inside a `with` block."""
    if listener is not None and not callable(listener):
        raise InputError("progress takes a function, such as print")
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(step: str) -> None:
    """Tell the listener, if there is one, what is being done now."""
    if listener := _listener.get():
        listener(step)
