"""Splits text into rows of cells, in each of the ways in which it may have been written."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from exact.errors import InputError

SEPARATORS = "\t;,|"

# A % right after a number is a percent sign, unless words follow it.
_COMMENT = re.compile(
    r"""(?:^\s*"?|\s)(?:\#(?![A-Z/0]+[!?]|N/A)|//).*
      | (?<![\w(.])(?<![0-9]\ )%(?![,;]).*
      | \ %+\ *[^\W\d].*""",
    re.VERBOSE,
)
_RULE = re.compile(r"[\s|+:=-]*")
_BRACKETS = re.compile(r"(?:^|=|<-|\()\s*([\[{][-+0-9eE./^*%,;\s\[\]{}()'\"]*[\]}])(\.?'|\.T\b)?")
_INNERMOST = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
# What is left when a slip ends a literal early: a closing bracket, or a row in brackets.
_LEFT_OVER = re.compile(r"[^=\[{]*(?:[\]}]|[\[{][^\]}]*[0-9][\s,\"'])")
_LATEX = re.compile(r"\\begin\{\w*matrix\}(.*)\\end\{\w*matrix\}", re.DOTALL)


class Line(NamedTuple):
    """The cells of one row, and the number of its line in the file."""

    number: int
    cells: list[str]


def split_on(text: str, separator: str, strict: bool = False) -> list[Line]:
    """Split as a spreadsheet would, leaving out blank rows and blank cells at the end of a row.

    If `strict`, a quote that is not closed rightly, and would swallow a row, gives no rows at all.
    """
    reader = csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True, strict=strict)
    lines, start = [], 1
    with suppress(csv.Error):
        for cells in reader:
            lines.append(Line(start, cells))
            start = reader.line_num + 1
        return trimmed(lines)
    return []


def trimmed(lines: list[Line]) -> list[Line]:
    """Strip the cells, and drop blank rows and the blank margins on both sides."""
    kept = []
    for number, raw in lines:
        cells = [cell.strip().removeprefix('="').strip("\"' ") for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Line(number, cells))
    margin = min((next(k for k, c in enumerate(line.cells) if c) for line in kept), default=0)
    return [Line(number, cells[margin:]) for number, cells in kept]


def without_comments(text: str) -> str:
    """Blank the comments of Python, MATLAB and C, and the rules of Markdown tables."""
    lines = (_COMMENT.sub("", line) for line in text.split("\n"))
    return "\n".join("" if _RULE.fullmatch(line) else line for line in lines)


def layouts(text: str) -> Iterator[list[Line]]:
    """Yield the ways to read text as a matrix, the likeliest first."""
    text = without_comments(text)
    if literal := _literal(text):
        yield literal
        return
    lines = enumerate(text.split("\n"), 1)
    rows = [(number, row) for number, line in lines for row in line.split(";")]
    spaced, with_commas = (
        trimmed([Line(number, _words(row, between)) for number, row in rows])
        for between in (r"\s+", r"[\s,]+")
    )
    if ";" in text and "\n" not in text.strip():  # on a single line, a semicolon ends a row
        yield from (spaced, with_commas) if re.search(r"\d\s+\d", text) else (with_commas, spaced)
    yield from (
        split_on(text, separator, strict=True) for separator in SEPARATORS if separator in text
    )
    yield from (spaced, with_commas)


def _words(row: str, between: str) -> list[str]:
    joined = re.sub(r"(?<=[0-9]) ?(/|%) ?", lambda sign: sign[1] + " " * (sign[1] == "%"), row)
    return [word for word in re.split(between, joined) if word]


def _literal(text: str) -> list[Line]:
    """Read the one matrix written as in MATLAB, Python, NumPy, Mathematica or LaTeX, if any."""
    if tex := _LATEX.search(text):
        body = re.sub(r"\\[dt]?frac\{(\w+)\}\{(\w+)\}", r"\1/\2", tex[1])
        return _numbered(" ".join(body.replace("&", " ").split()).split("\\\\"))
    text = re.sub(r"\.\.\..*\n", " ", text).strip()
    found = list(_BRACKETS.finditer(text))
    if len(found) != 1 or len(re.findall(r"[0-9.]+", found[0][1])) < 2:
        return []
    whole, transposed = found[0].groups()
    nested = _INNERMOST.search(whole[1:])
    stray = nested and re.search("[0-9]", _INNERMOST.sub("", whole))
    if stray or _LEFT_OVER.match(text[found[0].end() :]):
        raise InputError("some numbers stand outside the matrix; check its brackets")
    lines = _numbered(_INNERMOST.findall(whole) if nested else re.split(r"[;\n]", whole[1:-1]))
    if transposed and len({len(line.cells) for line in lines}) == 1:
        return _numbered(list(map(" ".join, zip(*(line.cells for line in lines), strict=True))))
    return lines


def _numbered(rows: list[str]) -> list[Line]:
    filled = filter(None, (_words(row, r"[\s,]+") for row in rows))
    return trimmed([Line(number, cells) for number, cells in enumerate(filled, 1)])
