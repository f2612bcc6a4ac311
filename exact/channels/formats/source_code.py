"""Matrices in brackets, as in Python, MATLAB, Julia, Mathematica, C or R. Nothing is run."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from exact.channels.formats.variables import Variable, pick
from exact.channels.grid import Grid, place, require_rectangle
from exact.channels.hints import Hints, skip_flag
from exact.channels.lines import Line, numbered, quote, skipped, words
from exact.channels.tokens import is_numeric, is_value, value_of
from exact.errors import InputError
from exact.text.escape import quoted

_NUMBER = r"[-+0-9.eE]+"
# Spellings of one number, and what we write for each.
_SPELLINGS = [
    (rf"(?:\w+\.)?(?:Fraction|Rational|fmpq)\(({_NUMBER}), *({_NUMBER})\)", r"\1/\2"),
    (r"(?:\w+\.)?(?:float[0-9]*|int[0-9]+|Fraction|Decimal)\(['\"]?([-+0-9.eE/]+)['\"]?\)", r"\1"),
    (r"(?<=[0-9])//(?=[0-9])", "/"),
    (r"(?<=[0-9.])\*\^", "e"),
    (r"(?<![\w.])([0-9]*\.[0-9]+)f\b", r"\1"),
]
# R's matrix(c(...), 2, 3), and what its dput writes: structure(c(...), dim = c(2L, 3L)).
_R_SIDES = re.compile(
    r"""matrix\( (?P<entries>\s*c\([^()]*\),\s*) (?P<rows>[0-9]+) (?:,\s*(?P<columns>[0-9]+))?
      | structure\( (?P<saved>c\([^()]*\),\s*)
        (?:dim|\.Dim)\ =\ c\((?P<height>[0-9]+)L,\ (?P<width>[0-9]+)L\)""",
    re.VERBOSE,
)
_START = re.compile(
    r"(?:^|[=(:]|<-|^ *- |\breturn )[ \t\n]*(?=[\[{(])|\b(?=(?:rbind|c)\()", re.MULTILINE
)
_INNERMOST = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
_WRAPPER = r"[\w.]*(?:array|[mM]atrix|mat|tensor|Frame|Channel|double|single|sym|sparse)\(\s*"
_BEFORE = re.compile(
    rf"(?:(\w+)(?:\[\w*\])*[\"']?\s*(?::=|=|<-|:)\s*)?((?:{_WRAPPER}(?:\w+=)?)*)\Z", re.ASCII
)
_AFTER = re.compile(
    r"""((?:\s*,\s*(?:dtype|nrow|ncol|byrow)\s*=\s*[\w.'"]+|\s*,\s*(?:np\.)?float\w*)*\s*,?\s*\))*
        (\.?'|\.T\b|\.transpose\(\))?
        (?:[ ]*\.?/[ ]*([0-9.]+))?
        [ \t]*(?:[;,]|\.?$)""",
    re.VERBOSE | re.MULTILINE,
)
_REACH = 200  # how far back a name and its wrappers are looked for


class _Literal(NamedTuple):
    """An array in the text. It spans `start` to `end`, with its name and its wrappers."""

    name: str
    rows: list[list[str]]
    start: int
    end: int
    after: re.Match[str] | None
    is_plain: bool


def read(text: str, hints: Hints) -> Grid | None:
    """Read the matrix of a piece of code, and name the rest of the code in a note."""
    if not re.search(r"[\[{(]", text):
        return None
    for spelling, ours in _SPELLINGS:
        text = re.sub(spelling, ours, text)
    text = _R_SIDES.sub(_named_sides, text)
    literals = _joined(list(_literals(text)), text)
    if not literals:
        return None
    rest = _outside(text, literals)
    if loose := [line for line in rest if _is_loose_row(line.cells[0])]:
        if all(len(literal.rows) == 1 for literal in literals) and len(loose) > 1:
            return None  # a table, with brackets in its title or its labels
        raise InputError(
            f"some numbers in line {loose[0].number} stand outside the matrix; check its brackets"
        )
    _refuse_damaged_rows(rest, literals)
    variables = [
        Variable(
            literal.name or f"the array in line {_line_at(text, literal.start)}",
            len(literal.rows) > 1 or "nrow" in _options(literal) or "ncol" in _options(literal),
            partial(_grid, literal, text, rest),
        )
        for literal in literals
    ]
    if len(variables) > 1 and not hints.vector and not any(v.is_matrix for v in variables):
        variables = [variable._replace(is_matrix=True) for variable in variables]
    return pick(variables, hints).noting(skipped(rest, "the code in "))


def _named_sides(call: re.Match[str]) -> str:
    entries = call["entries"] or call["saved"]
    height, width = call["rows"] or call["height"], call["columns"] or call["width"]
    return f"matrix({entries}nrow = {height}" + (f", ncol = {width}" if width else "")


def _literals(text: str) -> Iterator[_Literal]:
    position = 0
    while found := _START.search(text, position):
        start = found.end()
        end = _closing(text, start)
        inside = re.sub(r"\.\.\.[^\n,\]]*\n", " ", text[start:end])
        inside = re.sub(r"\b(?:rbind|c|(?:np\.)?array)\(", "(", inside)
        cells = re.findall(r"[^\s,;\[\]{}()'\"]+", inside)
        numbers = sum(map(is_numeric, cells))
        is_call = text[start] == "(" and "(" not in inside[1:]
        if numbers < 2 or 2 * numbers <= len(cells) or is_call or "=" in inside:
            position = max(start, found.start() + 1)
            continue
        if end is None:
            raise InputError(f"a bracket in line {_line_at(text, start)} is never closed; close it")
        before = _BEFORE.search(text, max(start - _REACH, 0), start)
        first = before.start() if before else start
        name = before[1] if before and before[1] else ""
        lead = text[text.rfind("\n", 0, first) + 1 : first]
        is_plain = bool(
            re.fullmatch(r"(.*;)?[\w\s.>-]*" if name else r"[\s>-]*(return )?|[\w\s\[\]]*: *", lead)
        )
        after = _AFTER.match(text, end)
        position = after.end() if after else end
        yield _Literal(name, _rows(inside), first, position, after, is_plain)


def _closing(text: str, start: int) -> int | None:
    """Find the end of the brackets that open at or after `start`."""
    depth = 0
    for bracket in re.compile(r"[\[\]{}()]").finditer(text, start):
        depth += 1 if bracket[0] in "[{(" else -1
        if depth == 0:
            return bracket.end()
    return None


def _rows(literal: str) -> list[list[str]]:
    """Split a literal into rows of cells."""
    inside = literal[1:-1]
    if not _INNERMOST.search(inside):
        return [cells for row in re.split(r"[;\n]", inside) if (cells := _cells(row))]
    if re.search("[0-9]", _INNERMOST.sub("", inside)):
        raise InputError("some numbers stand outside the matrix; check its brackets")
    if "..." in _INNERMOST.sub("", inside):
        raise InputError("the matrix was printed in part, with '...'; save all of it")
    if re.search(r"[\]}]\s*[\]}][\s,]*[\[{]", inside):
        raise InputError("the array has three dimensions; a matrix has two dimensions")
    return [_cells(row) for row in _INNERMOST.findall(inside)]


def _cells(row: str) -> list[str]:
    parts = row.strip().strip(",").split(",")
    if parts == [""]:
        return []
    return [word.strip("'\"") for part in parts for word in words(part) or [""]]


def _joined(literals: list[_Literal], text: str) -> list[_Literal]:
    """Join rows that were printed one under the other."""
    groups: list[list[_Literal]] = []
    for literal in literals:
        last = groups[-1][-1] if groups else None
        adjoins = last and not text[last.end : literal.start].strip(" \n-") and not literal.name
        if last and adjoins and _is_one_row(last, text) and _is_one_row(literal, text):
            groups[-1].append(literal)
        else:
            groups.append([literal])
    return [
        group[0]._replace(rows=[_flat(row.rows) for row in group], end=group[-1].end)
        if len(group) > 1
        else group[0]
        for group in groups
    ]


def _is_one_row(literal: _Literal, text: str) -> bool:
    if not literal.is_plain or literal.after is None or literal.after[2] or literal.after[3]:
        return False
    return not re.search(r"[\[{]\s*[\[{(]|;.*[0-9]", text[literal.start : literal.end])


def _flat(rows: list[list[str]]) -> list[str]:
    return [cell for row in rows for cell in row]


def _outside(text: str, literals: list[_Literal]) -> list[Line]:
    pieces, position = [], 0
    for literal in literals:
        pieces.append(text[position : literal.start])
        pieces.append("\n" * text.count("\n", literal.start, literal.end))
        position = literal.end
    rest = numbered("".join(pieces) + text[position:])
    return [line for line in rest if line.cells[0].strip("- ")]


def _is_loose_row(line: str) -> bool:
    cells = re.findall(r"[^\s,;|\[\]{}()'\"]+", line)
    numbers = sum(map(is_numeric, cells))
    if numbers == len(cells):
        return numbers > 0
    return numbers > 1 and numbers == len(cells) - 1 and "(" not in line


def _refuse_damaged_rows(rest: list[Line], literals: list[_Literal]) -> None:
    """Refuse a line such as [NaN, 1], which is too damaged to be found as an array."""
    if all(literal.name for literal in literals):
        return
    for line in rest:
        content = line.cells[0].strip("-, ")
        if re.fullmatch(r"\[.*\]|\{.*\}", content) and any(map(is_value, _cells(content[1:-1]))):
            raise InputError(
                f"line {line.number} ({quote(line)}) looks like a row, but is not all numbers; "
                f"correct it, or use {skip_flag(line.number, line.number)}"
            )


def _options(literal: _Literal) -> dict[str, str]:
    return dict(re.findall(r"(\w+)\s*=\s*(\w+)", literal.after[0])) if literal.after else {}


def _grid(literal: _Literal, text: str, rest: list[Line]) -> Grid:
    line = _line_at(text, literal.start)
    if literal.after is None or not literal.is_plain:
        raise InputError(
            f"the array in line {line} is part of an expression, and code is not run; "
            "save the matrix that it gives"
        )
    _refuse_later_changes(literal.name, [other for other in rest if other.number >= line])
    rows = _shaped(literal.rows, _options(literal))
    numbers = tuple(
        tuple(value_of(cell, f"entry {k} of {place(x)}") for k, cell in enumerate(row, 1))
        for x, row in enumerate(rows, 1)
    )
    require_rectangle(numbers)
    if literal.after[3]:
        factor = value_of(f"1/{literal.after[3]}", "the factor after the matrix")
        numbers = tuple(tuple(entry * factor for entry in row) for row in numbers)
    return Grid(numbers).transposed() if literal.after[2] else Grid(numbers)


def _shaped(rows: list[list[str]], options: dict[str, str]) -> list[list[str]]:
    """Lay out the entries of R's matrix(c(...), nrow = 2), which fills column by column."""
    side = options.get("nrow", options.get("ncol"))
    if side is None:
        return rows
    cells = _flat(rows)
    if not re.fullmatch("[1-9][0-9]{0,8}", side) or len(cells) % int(side):
        raise InputError(f"{len(cells)} entries do not fill a side of {quoted(side)}; correct it")
    height = int(side) if "nrow" in options else len(cells) // int(side)
    width = len(cells) // height
    if options.get("ncol", str(width)) != str(width):
        raise InputError(f"{len(cells)} entries do not fill nrow x ncol; correct it")
    if options.get("byrow") in ("T", "TRUE"):
        return [cells[x * width : (x + 1) * width] for x in range(height)]
    return [cells[x::height] for x in range(height)]


def _refuse_later_changes(name: str, lines: list[Line]) -> None:
    change = re.compile(rf"(^|[;:]\s*){name}\s*([\[(].*[\])])?\s*([-+*/.]?=(?!=)|<-)")
    for line in lines if name else []:
        if change.search(line.cells[0]):
            raise InputError(
                f"line {line.number} ({quote(line)}) changes {quoted(name)}, and code is not run; "
                f"save the result, or ignore the line with {skip_flag(line.number, line.number)}"
            )


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
