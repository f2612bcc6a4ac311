"""Parses a command line, and explains a flag that its command does not have."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import takewhile
from typing import Any, NoReturn

from exact.errors import InputError
from exact.text.escape import quoted

# `bound` and `size` ask opposite questions, so their flags are easy to mix up.
_OPPOSITES = {"bound": "size", "size": "bound"}


class Parser(ArgumentParser):
    """A parser whose complaints are an `InputError`. The parser of the program has `commands`."""

    def __init__(self, **options: Any) -> None:
        self.commands: dict[str, Parser] = {}
        super().__init__(allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")

    def flag(self, name: str, text: str) -> None:
        """Add a flag that takes no value."""
        self.add_argument(name, action="store_true", help=text)

    def has_flag(self, flag: str) -> bool:
        """Tell whether this parser knows a flag."""
        return flag in self._option_string_actions

    def read(self, words: Sequence[str]) -> Namespace:
        """Parse the words after the name of the program."""
        if words and words[0] in self.commands:
            self._refuse_flags_of_others(words[0], words[1:])
        options, unknown = self.parse_known_args(words)
        if unknown:
            self.commands[options.command].refuse(unknown[0])
        return options

    def refuse(self, word: str) -> NoReturn:
        """Complain of a word that this command cannot place."""
        if not word.startswith("-"):
            self.error(f"{quoted(word)} is one argument too many; put a matrix in quotes")
        similar = get_close_matches(word.partition("=")[0], self._option_string_actions, 1, 0.75)
        guess = f" (did you mean {similar[0]}?)" if similar else ""
        self.error(f"there is no flag {quoted(word)}{guess}")

    def _refuse_flags_of_others(self, name: str, words: Sequence[str]) -> None:
        if "-h" in words or "--help" in words:
            return
        for word in takewhile(lambda word: word != "--", words):
            flag = word.partition("=")[0] if word.startswith("--") else word[:2]
            owners = [other for other, parser in self.commands.items() if parser.has_flag(flag)]
            if not owners or name in owners:
                continue
            if _OPPOSITES.get(name) in owners:
                other = _OPPOSITES[name]
                parser = self.commands[other]
                parser.error(f"{name} has no {flag}; use {other} to {parser.description}")
            self.commands[name].error(f"{name} has no {flag}; it belongs to {', '.join(owners)}")
