"""Imports the optional libraries, and says how to install one that is missing."""

from importlib import import_module
from types import ModuleType

from exact.errors import InputError


def optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module of an extra."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}; in your clone of exact-converse, "
            f'run: pip install ".[{extra}]"'
        ) from None
