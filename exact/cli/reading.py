"""The flags that say how to read a channel. Each is an argument of `exact.channel`."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

_ARGUMENTS = "transpose", "normalize", "round", "labels", "skip_lines", "variable", "sheet"


def add_reading_flags(parser: ArgumentParser) -> None:
    """Add the flags to a command that takes a channel."""
    add = parser.add_argument_group("reading the channel").add_argument
    add("--transpose", action=BooleanOptionalAction, help="the columns are the inputs")
    add("--normalize", action="store_true", help="divide each row by its sum")
    add("--round", metavar="D", help="round to D decimal places, and keep the symmetry")
    add(
        "--labels",
        choices=["none", "top", "left", "both"],
        help="where numbers are labels: in the top row, the left column, both, or nowhere",
    )
    add("--skip-lines", metavar="K", help="leave out the first K lines, or lines such as 1-3,9")
    add("--variable", metavar="NAME", help="the array to read, in a file that holds several")
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")


def reading_arguments(options: Namespace) -> dict[str, Any]:
    """Collect what the flags say."""
    return {name: getattr(options, name) for name in _ARGUMENTS}
