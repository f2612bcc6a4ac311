"""Verify certificates of exact-converse:  python -I -S checker.py [--no-limit] FILE_OR_FOLDER...

This file needs Python 3.11 or later and nothing else. It follows docs/certificate-format.md, which
proves that the numbered checks imply the statements printed. Its parts: failures, reading, the
problem, the checks, the statements, tables, and input and output.
Exit codes: 0 verified, 1 rejected, 2 malformed, 3 over the limit on work, 4 internal error.
"""

import decimal
import hashlib
import json
import re
import sys
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import combinations, groupby, pairwise
from math import comb, floor, lcm
from operator import itemgetter, mul
from pathlib import Path
from typing import Any

FORMAT, VERSION = "exact-converse-certificate", 1
WORK_LIMIT, ASTRONOMICAL = 250_000_000, 10**99
REJECTED, MALFORMED, OVER_THE_LIMIT, INTERNAL_ERROR = 1, 2, 3, 4
VERDICTS = {REJECTED: "REJECTED", MALFORMED: "MALFORMED", OVER_THE_LIMIT: "OVER THE LIMIT"}

Vector = list[Fraction]
Fields = dict[str, Any]
Term = tuple[int, int, int]  # an output type, a level, and how many outputs have both


class CheckError(Exception):
    """The certificate is not verified; the exit code says in which way."""

    def __init__(self, exit_code: int, reason: str) -> None:
        super().__init__(reason)
        self.exit_code = exit_code


def require(holds: object, check: int, reason: str) -> None:
    if not holds:
        raise CheckError(REJECTED, f"check {check}: {reason}")


def expect(holds: object, reason: str) -> None:
    if not holds:
        raise CheckError(MALFORMED, reason)


def quote(text: object) -> str:
    """Show foreign text on one short line, with no control codes."""
    return ascii(text[:60]) if isinstance(text, str) else f"a JSON {type(text).__name__}"


# Reading. A shape is a type, `[shape]` for a list of one or more, or a dict of named shapes.

HEADER = {"format": str, "version": int, "kind": str}
PROBLEM = {"channel": [[Fraction]], "n": int, "partition": {"inputs": [[int]], "outputs": [[int]]}}
WITNESS = {"Q_X": [Fraction], "z": [Fraction]}
SIZES = {"M_low": Fraction, "M_high": Fraction}
SADDLE = {"M": Fraction, "epsilon": Fraction, **WITNESS, "lambda": [Fraction], "tau": Fraction}
CURVE = {"r": [Fraction], "epsilon": [Fraction], "Q_X": [[Fraction]], "z": [[Fraction]]}
ROW = {"label": str, "converse": str, "achievability": str}
FILES = [{"name": str, "sha256": str}]
SHAPES: dict[str, Fields] = {
    "saddle": PROBLEM | SADDLE,
    "size": PROBLEM | SADDLE,
    "enclosure": PROBLEM | SIZES | {"lower": Fraction, "upper": Fraction} | WITNESS,
    "size-enclosure": PROBLEM | SIZES | {"epsilon": Fraction} | WITNESS,
    "curve": PROBLEM | CURVE,
    "achievability": PROBLEM | {"M": Fraction, "epsilon": Fraction, "Q_X": [Fraction]},
    "table": {"table": str, "columns": [str], "rows": [ROW], "files": FILES},
}


def integer(digits: str) -> int:
    """Read any number of digits, though `int` may be set to refuse more than 640."""
    if digits.startswith("-"):
        return -integer(digits[1:])
    if len(digits) <= 640:
        return int(digits)
    half = len(digits) // 2
    return integer(digits[:-half]) * int(10**half) + integer(digits[-half:])


def conform(value: Any, shape: Any, where: str) -> Any:
    if shape is Fraction:
        is_rational = type(value) is str and re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", value)
        expect(is_rational, f'{where} must be a string "p" or "p/q", q > 0, not {quote(value)}')
        return Fraction(*map(integer, value.split("/")))
    if isinstance(shape, list):
        expect(type(value) is list and value, f"{where} must be a list that is not empty")
        return [conform(item, shape[0], f"an entry of {where}") for item in value]
    if isinstance(shape, dict):
        expect(type(value) is dict, f"{where} must be an object")
        for key in [*shape, *value]:
            expect(key in value, f"{where} lacks the key {quote(key)}")
            expect(key in shape, f"{where} has the unknown key {quote(key)}")
        return {key: conform(value[key], shape[key], key) for key in shape}
    expect(type(value) is shape, f"{where} must be of type {shape.__name__}, not {quote(value)}")
    return value


def unique_keys(pairs: list[tuple[str, Any]]) -> Fields:
    for key, count in Counter(key for key, _ in pairs).items():
        expect(count == 1, f"the key {quote(key)} is repeated")
    return dict(pairs)


def read(data: bytes) -> Fields:
    try:
        document = json.loads(data, object_pairs_hook=unique_keys, parse_int=integer)
    except RecursionError:
        raise CheckError(MALFORMED, "the JSON is nested too deeply") from None
    except ValueError as error:
        raise CheckError(MALFORMED, f"this is not JSON: {error}") from None
    expect(type(document) is dict and document.get("format") == FORMAT, f"this is no {FORMAT}")
    expect(document.get("version") == VERSION, f"unknown version: this checker reads {VERSION}")
    kind = document.get("kind")
    expect(type(kind) is str and kind in SHAPES, f"unknown kind {quote(kind)}")
    fields: Fields = conform(document, HEADER | SHAPES[kind], "the certificate")
    return fields


# The problem, rebuilt from the single-letter matrix and n.


def types(n: int, groups: int) -> list[tuple[int, ...]]:
    """List the ways to share n positions among groups, in decreasing lexicographic order."""
    end = n + groups - 1
    walls = combinations(range(end), groups - 1)
    return [tuple(b - a - 1 for a, b in pairwise((-1, *wall, end))) for wall in walls][::-1]


def count_types(n: int, groups: int) -> int:
    count = 1
    for more in range(1, groups):
        count = min(count * (n + more) // more, ASTRONOMICAL)
    return count


def count_words(counts: Sequence[int], groups: list[list[int]]) -> int:
    words, placed = 1, 0
    for count, group in zip(counts, groups, strict=True):
        placed += count
        words *= comb(placed, count) * len(group) ** count
    return words


def times(left: list[Term], right: list[Term]) -> list[Term]:
    return [(s + t, u * v, a * b) for s, u, a in left for t, v, b in right]


def power(terms: tuple[Term, ...], exponent: int, known: Callable[..., list[Term]]) -> list[Term]:
    """Expand (first half + second half)^exponent by the binomial theorem."""
    if len(terms) == 1 or exponent == 0:
        code, level, count = terms[0]
        return [(code * exponent, level**exponent, count**exponent)]
    first, second = terms[: len(terms) // 2], terms[len(terms) // 2 :]
    expansion, ways = [], 1
    for used in range(exponent + 1):
        chosen = times([(0, 1, ways)], known(first, used))
        expansion += times(chosen, known(second, exponent - used))
        ways = ways * (exponent - used) // (used + 1)
    return expansion


def over_one_denominator(values: Vector) -> tuple[list[int], int]:
    unit = lcm(*{value.denominator for value in values})
    return [value.numerator * (unit // value.denominator) for value in values], unit


class Problem:
    """The channel used n times, on classes of words. A level is W^n(y|x) times `scale`."""

    def __init__(self, fields: Fields, limited: bool) -> None:
        channel, n = fields["channel"], fields["n"]
        inputs, outputs = fields["partition"]["inputs"], fields["partition"]["outputs"]
        expect(len({len(row) for row in channel}) == 1, "the rows of channel differ in length")
        expect(n >= 1, "n must be at least 1")
        unit = lcm(*{entry.denominator for row in channel for entry in row})
        matrix = [[w.numerator * (unit // w.denominator) for w in row] for row in channel]
        check_channel(matrix, unit)
        check_partition(matrix, inputs, outputs)
        letters = [
            Counter((b, row[y]) for b, group in enumerate(outputs) for y in group if row[y])
            for row in (matrix[group[0]] for group in inputs)
        ]
        if limited:
            groups = len(inputs), len(outputs), sum(map(len, letters))
            bits = max(unit, len(matrix), len(matrix[0])).bit_length()
            check_work(n, *groups, bits, passes=len(fields.get("r", [1])))
        self.scale: int = unit**n
        self.inputs, self.outputs = types(n, len(inputs)), types(n, len(outputs))
        self.sizes = [count_words(counts, outputs) for counts in self.outputs]
        # An output type is written as one number in base n + 1, so that types add as numbers do.
        places = [(n + 1) ** b for b in range(len(outputs))]
        self.index = {sum(map(mul, counts, places)): s for s, counts in enumerate(self.outputs)}
        self.letters = [tuple((places[b], w, k) for (b, w), k in row.items()) for row in letters]
        self.known: Callable[..., list[Term]] = cache(lambda t, k: power(t, k, self.known))
        self.row = lru_cache(maxsize=1)(self.count_row)

    def count_row(self, t: int) -> list[Term]:
        """List (output class, level, number of outputs) for a word of class t, without level 0."""
        used = [pair for pair in zip(self.letters, self.inputs[t], strict=True) if pair[1]]
        *others, last = (power(terms, count, self.known) for terms, count in used)
        head, index = [(0, 1, 1)], self.index
        for factor in others:
            head = times(head, factor)
        return [(index[s + t], u * v, a * b) for s, u, a in head for t, v, b in last]

    def scores(self, z: Vector, classes: Sequence[int]) -> Iterator[Fraction]:
        """Compute b_x(z), the sum over y of min(W(y|x), z_y), for a word of each class."""
        caps, unit = over_one_denominator([value * self.scale for value in z])
        floors = [cap // unit for cap in caps]
        for t in classes:
            below, capped = 0, [0] * len(caps)
            for s, level, count in self.row(t):
                if level > floors[s]:
                    capped[s] += count
                else:
                    below += count * level
            yield Fraction(below * unit + sum(map(mul, capped, caps)), unit * self.scale)

    def total(self, z: Vector) -> Fraction:
        """Sum z over all output words."""
        numerators, unit = over_one_denominator(z)
        return Fraction(sum(map(mul, numerators, self.sizes)), unit)

    def columns(self, prior: Vector) -> Iterator[tuple[Iterator[tuple[int, int]], int]]:
        """For a word y of each class, give the falling levels with their weights, and a unit.

        The weights of a level, over the unit, add up to Q{x: W(y|x) is that level}.
        """
        masses, unit = over_one_denominator(prior)
        columns: list[list[Term]] = [[] for _ in self.outputs]
        for t in support(prior):
            for s, level, count in self.row(t):
                columns[s].append((level, masses[t], count))
        for column, size in zip(columns, self.sizes, strict=True):
            column.sort(key=itemgetter(0), reverse=True)
            yield ((level, mass * count) for level, mass, count in column), unit * size

    def intervals(self, prior: Vector, r: Fraction) -> tuple[Vector, Vector]:
        """Find lo and hi: the highest levels with a mass over r, and at least r, at or above."""
        lows, highs = [], []
        for column, unit in self.columns(prior):
            wanted, remainder = divmod(r.numerator * unit, r.denominator)
            low = high = above = 0
            for level, weight in column:
                above += weight
                if not high and above >= wanted + bool(remainder):
                    high = level
                if above > wanted:
                    low = level
                    break
            lows.append(Fraction(low, self.scale))
            highs.append(Fraction(high, self.scale))
        return lows, highs


def support(prior: Vector) -> list[int]:
    return [t for t, mass in enumerate(prior) if mass]


def check_work(n: int, inputs: int, outputs: int, terms: int, bits: int, passes: int) -> None:
    def work(length: int) -> int:
        pairs = count_types(length, inputs) * count_types(length, outputs)
        words = length * bits // 64
        return passes * (count_types(length, terms) + pairs) * (8 + words + words * words // 256)

    if work(n) > WORK_LIMIT:
        fits = bisect_right(range(1, WORK_LIMIT), WORK_LIMIT, key=work)
        excess = f"the estimated work is {min(work(n), ASTRONOMICAL):.2e}, over {WORK_LIMIT:.2e}"
        cure = f"the largest n that fits is {fits}; --no-limit lifts the limit"
        raise CheckError(OVER_THE_LIMIT, f"{excess}; {cure}")


# The checks, in the order of the specification.


def check_channel(matrix: list[list[int]], unit: int) -> None:
    for x, row in enumerate(matrix):
        require(min(row) >= 0 and sum(row) == unit, 1, f"row {x} of W is not a distribution")


def check_partition(matrix: list[list[int]], inputs: Any, outputs: Any) -> None:
    columns = [list(column) for column in zip(*matrix, strict=True)]
    sides = [("input", matrix, inputs), ("output", columns, outputs)]
    for side, lines, groups in sides:
        listed = sorted(letter for group in groups for letter in group)
        require(listed == list(range(len(lines))), 2, f"the {side} groups are not a partition")
    for (side, lines, groups), across in zip(sides, (outputs, inputs), strict=True):
        for first, *others in groups:
            for letter in others:
                for block in across:
                    one, other = (sorted(lines[a][b] for b in block) for a in (first, letter))
                    require(one == other, 3, f"not equitable: {side}s {first} and {letter} differ")


def check_prior(problem: Problem, prior: Vector) -> None:
    require(len(prior) == len(problem.inputs), 5, "Q_X does not have one entry per input class")
    for counts, mass in zip(problem.inputs, prior, strict=True):
        require(mass >= 0, 5, f"Q_X is negative on input class {counts}")
    require(sum(prior) == 1, 5, "Q_X does not sum to 1")


def check_thresholds(problem: Problem, z: Vector) -> None:
    require(len(z) == len(problem.outputs), 6, "z does not have one entry per output class")
    for counts, value in zip(problem.outputs, z, strict=True):
        require(value >= 0, 6, f"z is negative on output class {counts}")


def check_saddle(problem: Problem, fields: Fields) -> None:
    prior, z, shifts, tau = fields["Q_X"], fields["z"], fields["lambda"], fields["tau"]
    check_prior(problem, prior)
    check_thresholds(problem, z)
    lows, highs = problem.intervals(prior, 1 / fields["M"])
    for counts, low, value, high in zip(problem.outputs, lows, z, highs, strict=True):
        require(low <= value <= high, 7, f"the quantile condition fails on output class {counts}")
    require(len(shifts) == len(z), 8, "lambda does not have one entry per output class")
    for counts, value, high, shift in zip(problem.outputs, z, highs, shifts, strict=True):
        require(shift == high - value, 8, f"lambda is not hi - z on output class {counts}")
    check_farkas(problem, prior, highs, shifts, tau)
    check_scores(problem, z, tau, 10, "under tau")
    value = tau - problem.total(z) / fields["M"]
    require(fields["epsilon"] == value, 11, "epsilon is not tau - (sum of z) / M")


def check_farkas(problem: Problem, prior: Vector, hi: Vector, shift: Vector, tau: Fraction) -> None:
    levels = [int(high * problem.scale) for high in hi]
    shifts, unit = over_one_denominator(shift)
    for t, score in zip(support(prior), problem.scores(hi, support(prior)), strict=True):
        reached = [0] * len(levels)
        for s, level, count in problem.row(t):
            if level >= levels[s]:
                reached[s] += count
        holds = score == Fraction(sum(map(mul, reached, shifts)), unit) + tau
        require(holds, 9, f"the Farkas identity fails on input class {problem.inputs[t]}")


def check_scores(problem: Problem, z: Vector, least: Fraction, check: int, fault: str) -> None:
    scores = problem.scores(z, range(len(problem.inputs)))
    for counts, score in zip(problem.inputs, scores, strict=True):
        require(score >= least, check, f"the score of input class {counts} is {fault}")


def check_lower(problem: Problem, z: Vector, *points: tuple[Fraction, Fraction]) -> None:
    """Check that z proves each point (r, epsilon) a lower bound."""
    check_thresholds(problem, z)
    total = problem.total(z)
    least = max(epsilon + r * total for r, epsilon in points)
    check_scores(problem, z, least, 13, "too low for the stated lower bound")


def check_upper(problem: Problem, prior: Vector, r: Fraction, upper: Fraction) -> None:
    check_prior(problem, prior)
    _, highs = problem.intervals(prior, r)
    mean = sum(map(mul, filter(None, prior), problem.scores(highs, support(prior))))
    require(mean - r * problem.total(highs) <= upper, 14, "Q_X does not prove the upper bound")


def check_curve(problem: Problem, fields: Fields) -> None:
    r = fields["r"]
    counts = {len(r), len(fields["epsilon"]), len(fields["Q_X"]), len(fields["z"]) + 1}
    require(len(counts) == 1, 15, "a curve needs r, epsilon and Q_X per point, and z per segment")
    rising = r[0] >= 0 and all(a < b for a, b in pairwise(r)) and r[-1] <= 1
    require(rising, 15, "r does not rise strictly within [0, 1]")
    points = list(zip(r, fields["epsilon"], strict=True))
    for z, ends in zip(fields["z"], pairwise(points), strict=True):
        check_lower(problem, z, *ends)
    for prior, point in zip(fields["Q_X"], points, strict=True):
        check_upper(problem, prior, *point)


def check_random_coding(problem: Problem, prior: Vector, size: Fraction, upper: Fraction) -> None:
    check_prior(problem, prior)
    require(size.denominator == 1, 16, "M is not a whole number")
    rivals, error = size.numerator - 1, Fraction(0)
    for (column, unit), words in zip(problem.columns(prior), problem.sizes, strict=True):
        above = lost = 0
        for level, ties in groupby(column, itemgetter(0)):
            weight = sum(map(itemgetter(1), ties))
            above += weight
            lost += level * weight * min(unit, rivals * above)
        error += Fraction(lost * words, unit * unit)
    require(error <= upper * problem.scale, 17, "the random-coding union bound is over epsilon")


# The statements, each made by `prove` after the checks which prove it.

SETTING = "Channel {}, one row per input, used n = {} times; messages are equally likely."
MANY_ERRORS = "Every code with M >= {} messages has average error >= {}."
FEW_WORDS = "Every code with average error <= {} has M <= {} messages."
NO_MORE = "For M <= {} the minimax converse gives no more than {}."
CODE_EXISTS = "Some code with M = {} messages has average error <= {}."
CURVE_STATEMENT = "The minimax converse, which no code beats, is linear in 1/M between:"


def show(value: Fraction, rounding: str) -> str:
    """Write a number exactly if it is whole or short, or else rounded "up" or "down"."""
    top, bottom = decimal.Decimal(value.numerator), decimal.Decimal(value.denominator)
    if value > 2**64 and bottom == 1 == value.numerator.bit_count():
        return f"2^{value.numerator.bit_length() - 1}"
    if bottom == 1 or top.adjusted() + bottom.adjusted() < 30:
        return f"{top}/{bottom}".removesuffix("/1")
    mode = decimal.ROUND_CEILING if rounding == "up" else decimal.ROUND_FLOOR
    context = decimal.Context(12, mode, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return f"{context.divide(top, bottom):e} (rounded {rounding})"


def size_range(fields: Fields) -> tuple[Fraction, Fraction]:
    return (fields["M"], fields["M"]) if "M" in fields else (fields["M_low"], fields["M_high"])


def stated_error(fields: Fields) -> Any:
    return fields["lower" if fields["kind"] == "enclosure" else "epsilon"]


def prove(problem: Problem, fields: Fields) -> list[str]:
    kind, epsilon = fields["kind"], stated_error(fields)
    if kind == "curve":
        check_curve(problem, fields)
        points = zip(fields["r"], epsilon, strict=True)
        lines = [f"1/M = {show(r, 'down')}: {show(value, 'down')}" for r, value in points]
        return [CURVE_STATEMENT, *lines]
    low, high = size_range(fields)
    require(1 <= low <= high, 4, "M is under 1, or M_low is over M_high")
    if kind == "achievability":
        check_random_coding(problem, fields["Q_X"], high, epsilon)
        return [CODE_EXISTS.format(show(high, "down"), show(epsilon, "up"))]
    upper, is_size = fields["upper"] if kind == "enclosure" else epsilon, kind.startswith("size")
    lower_at, upper_at = (high, low) if is_size else (low, high)
    if kind.endswith("enclosure"):
        check_lower(problem, fields["z"], (1 / lower_at, epsilon))
        check_upper(problem, fields["Q_X"], 1 / upper_at, upper)
    else:
        check_saddle(problem, fields)
    no_more = NO_MORE.format(show(upper_at, "down"), show(upper, "up"))
    if is_size:
        require(any(fields["z"]), 12, "z is 0 everywhere, so it excludes no size")
        return [FEW_WORDS.format(show(epsilon, "down"), show(Fraction(floor(high)), "up")), no_more]
    return [MANY_ERRORS.format(show(low, "up"), show(epsilon, "down")), no_more]


def describe(channel: list[Vector]) -> str:
    if len(channel) * len(channel[0]) > 100:
        return f'the {len(channel)} x {len(channel[0])} matrix "channel"'
    return "[" + "; ".join(" ".join(show(w, "down") for w in row) for row in channel) + "]"


def verify(fields: Fields, limited: bool) -> list[str]:
    """Run the checks of any kind of certificate but a table, and say what it proves."""
    lines = prove(Problem(fields, limited), fields)
    return [SETTING.format(describe(fields["channel"]), show(Fraction(fields["n"]), "up")), *lines]


# Tables. A column is named for a quantity, with a relation if it holds a result.

SYMBOLS = {"eps": r"\varepsilon", "M": "M", "log2_M": r"\log_2 M", "rate": "R", "nats": r"R \ln 2"}
RELATIONS = {"": "", "_at_least": r"^* \ge", "_at_most": r"^* \le"}
HEADINGS = {q + r: f"${SYMBOLS[q]}{RELATIONS[r]}$" for q in SYMBOLS for r in RELATIONS}
LAYOUTS = {  # what starts, divides and ends a row, and the labels that cannot pass for more cells
    "table.csv": ("", ",", "", r'[^,"]*|"([^"]|"")*"'),
    "table.md": ("| ", " | ", " |", r"([^\\|]|\\.)*"),
    "table.tex": ("", " & ", r" \\", r"([^\\&%]|\\[^\\])*"),
}


def compare(value: Fraction, quantity: str, n: int, printed: Fraction) -> int:
    """Give the sign of (the quantity, for an error or a size) - printed, by rigorous logarithms."""
    if quantity in ("eps", "M"):
        return (value > printed) - (value < printed)
    printed *= 1 if quantity == "log2_M" else n
    if printed.denominator == 1 and (quantity != "nats" or printed == 0):
        exponent = min(printed.numerator, value.numerator.bit_length())
        return compare(value, "M", n, Fraction(2) ** exponent)
    digits = 30
    while True:  # the printed size is irrational here, so some precision separates the two
        ln = decimal.Context(digits).ln  # correctly rounded
        top, bottom, two = (Fraction(ln(k)) for k in (value.numerator, value.denominator, 2))
        gap = top - bottom - printed * (1 if quantity == "nats" else two)
        if abs(gap) * 10 ** (digits - 1) > top + bottom + printed:
            return 1 if gap > 0 else -1
        digits *= 2


def read_cell(cell: str) -> tuple[Fraction, Fraction]:
    """Read a printed number, and the unit of its last digit if it is a decimal."""
    text = re.sub(r"^\$(.*)\$$", r"\1", cell).replace(r" \times 10^", "e")
    text = re.sub(r"\{(-?[0-9]+)\}$", r"\1", re.sub(r"^10\^", "1e", text))
    if parts := re.fullmatch(r"([0-9]+)\.?([0-9]*)(?:e(-?[0-9]{1,6}))?", text):
        unit = Fraction(10) ** (int(parts[3] or 0) - len(parts[2]))
        return integer(parts[1] + parts[2]) * unit, unit
    if re.fullmatch(r"2\^[0-9]{1,6}", text):
        return Fraction(2 ** int(text[2:])), Fraction(0)
    require(re.fullmatch("[0-9]+/0*[1-9][0-9]*", text), 19, f"{quote(cell)} is no number")
    return conform(text, Fraction, "a cell"), Fraction(0)


def check_files(fields: Fields, folder: Path) -> None:
    names = [file["name"] for file in fields["files"]]
    present = [name for name in LAYOUTS if (folder / name).exists()]
    require(present == [fields["table"]] and fields["table"] in names, 18, "not just one table")
    for name, file in zip(names, fields["files"], strict=True):
        expect(re.fullmatch(r"(cells/)?\w[\w.-]*", name, re.ASCII), f"bad name {quote(name)}")
        require((folder / name).is_file(), 18, f"{name} is missing")
        data = (folder / name).read_bytes().replace(b"\r\n", b"\n")
        require(hashlib.sha256(data).hexdigest() == file["sha256"], 18, f"{name} was changed")


def read_table(path: Path, columns: list[str]) -> list[list[str]]:
    """Return the cells under the headings, provided that the file holds nothing else."""
    (start, between, end, label), numbers = LAYOUTS[path.name], len(columns) + 1
    titles = ["$n$", *map(HEADINGS.__getitem__, columns)] if end == r" \\" else ["n", *columns]
    head, foot = [start + between.join(["channel", *titles]) + end], []
    if path.name == "table.md":
        head.append("|:--" + "|--:" * numbers + "|")
    if path.name == "table.tex":
        head = [r"\begin{tabular}{l" + "r" * numbers + "}", r"\toprule", *head, r"\midrule"]
        foot = [r"\bottomrule", r"\end{tabular}"]
    lines = path.read_bytes().decode(errors="replace").splitlines()
    body = lines[len(head) : len(lines) - len(foot)]
    require(lines == head + body + foot, 19, "the headings or rules are not those of the columns")
    rows = [line.removeprefix(start).removesuffix(end).rsplit(between, numbers) for line in body]
    require(all(re.fullmatch(label, row[0]) for row in rows), 19, "a label is not just one cell")
    return rows


def answers(fields: Fields, role: str, n: str, given: str, asked: Fraction) -> bool:
    """Tell whether a certificate answers the question that a row asks."""
    converses = ["size", "size-enclosure"] if given == "eps" else ["saddle", "enclosure"]
    if fields["kind"] not in (converses if role == "converse" else [role]) or n != str(fields["n"]):
        return False
    if given == "eps":
        return bool(fields["epsilon"] == asked)
    low, high = (compare(size, given, fields["n"], asked) for size in size_range(fields))
    return high >= 0 and (low <= 0 or role == "achievability")


def follows(fields: Fields, column: str, printed: Fraction, unit: Fraction) -> bool:
    """Tell whether a cell is the number of its certificate, rounded in the safe direction."""
    quantity, side = column.partition("_at_")[0], 1 if column.endswith("least") else -1
    size = size_range(fields)[1]
    value = {"eps": stated_error(fields), "M": Fraction(floor(size))}.get(quantity, size)
    sign = partial(compare, value, quantity, fields["n"])
    return sign(printed) == 0 or sign(printed) == side == -sign(printed + side * unit)


def verify_table(fields: Fields, folder: Path, verified: Callable[[Path], Fields]) -> list[str]:
    given, *results = fields["columns"]
    known = given in SYMBOLS and all(c in HEADINGS and c not in SYMBOLS for c in results)
    fitting = all(column.startswith("eps") != (given == "eps") for column in results)
    expect(known and fitting, "columns must name what is given, and then results for it")
    check_files(fields, folder)
    names = [file["name"] for file in fields["files"] if file["name"].startswith("cells/")]
    cited = {name: verified(folder / name) for name in names}
    rows, channels = read_table(folder / fields["table"], fields["columns"]), Fields()
    complete = len(rows) == len(fields["rows"]) and {*map(len, rows)} == {len(results) + 3}
    require(complete, 19, "the table has the wrong number of rows or cells")
    for k, ((label, n, asked, *cells), row) in enumerate(zip(rows, fields["rows"], strict=True), 1):
        for column, cell in zip(results, cells, strict=True):
            role = "achievability" if column.endswith("least") == (given == "eps") else "converse"
            if cell != "--" or row[role]:
                where, proof = f"row {k}, {column}", cited.get(row[role])
                fits = proof and answers(proof, role, n, given, read_cell(asked)[0])
                require(fits, 20, f"{where}: no certificate answers this question")
                matrix = cited[row[role]]["channel"]
                same = label == row["label"] and channels.setdefault(label, matrix) == matrix
                require(same, 20, f"{where}: the label is not that of this channel")
                safe = follows(cited[row[role]], column, *read_cell(cell))
                require(safe, 21, f"{where}: this is not the certified value, safely rounded")
    require(channels, 20, "no cell has a certificate")
    lines = [f"The label {quote(label)} stands for {describe(w)}." for label, w in channels.items()]
    return [f"Each number in {fields['table']} follows from its certificate.", *lines]


# Input and output.

Outcome = list[str] | CheckError


def verify_paths(paths: Sequence[Path], limited: bool) -> Iterator[tuple[Path, Outcome]]:
    """Verify files, and the JSON files anywhere in folders, and yield the outcome for each."""

    @cache
    def verified(path: Path) -> tuple[Fields, list[str]]:
        fields = read(path.read_bytes())
        if fields["kind"] != "table":
            return fields, verify(fields, limited)
        expect(path.name == "manifest.json" and path.parent.name != "cells", "a misplaced table")
        return fields, verify_table(fields, path.parent, lambda cell: verified(cell)[0])

    for path in paths:
        manifests = [t.with_name("manifest.json") for name in LAYOUTS for t in path.rglob(name)]
        files = sorted({*path.rglob("*.json"), *manifests}) if path.is_dir() else [path]
        if not files:
            yield path, CheckError(MALFORMED, "the folder holds no certificate")
        for file in files:
            try:
                yield file, verified(file)[1]
            except CheckError as error:
                yield file, error
            except OSError as error:
                yield file, CheckError(MALFORMED, f"cannot read it: {error.strerror}")


def render(path: Path, outcome: Outcome) -> str:
    name = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(path))
    if isinstance(outcome, CheckError):
        return f"{VERDICTS[outcome.exit_code]} {name}: {outcome}"
    return "\n  ".join([f"VERIFIED {name}", *outcome])


def main(arguments: Sequence[str]) -> int:
    paths = [Path(argument) for argument in arguments if argument != "--no-limit"]
    if not paths or "--help" in arguments:
        print(__doc__, file=sys.stderr)
        return MALFORMED
    codes = [0]
    try:
        for path, outcome in verify_paths(paths, "--no-limit" not in arguments):
            print(render(path, outcome), flush=True)
            codes.append(outcome.exit_code if isinstance(outcome, CheckError) else 0)
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # a crash must not look like a rejection
        print(f"INTERNAL ERROR: {error!a}", file=sys.stderr)
        return INTERNAL_ERROR
    return max(codes)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
