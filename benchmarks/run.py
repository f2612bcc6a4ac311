"""Print the tables of docs/performance.md, and draw its figure.

python benchmarks/run.py [peers] [reach] [start] [growth]

Needs Linux, the extras `files` and `plot`, and QSopt_ex (`esolver`) for `peers` and `growth`.
"""

import argparse
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from random import Random

from matplotlib.figure import Figure

import measure

ROOT = Path(__file__).parent.parent
Z, BAC, TERNARY = "z:0.3", "bac:0.05,0.2", "7/10 1/5 1/10; 1/10 3/5 3/10; 1/5 1/10 7/10"
PEERS = {"qsopt": "QSopt_ex", "sympy": "SymPy", "highs": "HiGHS"}
LIMITS = {"qsopt": 120, "sympy": 30, "highs": 60}

Rows = Iterator[list[str]]


def peers() -> Rows:
    """Solve plus check, beside three general solvers."""
    yield [
        "Case",
        "Solve + check",
        "Whole command",
        "QSopt_ex",
        "Ratio",
        "SymPy",
        "HiGHS",
        "Its relative error",
    ]
    cases = [
        (Z, 10, "8"),
        (Z, 100, "2^35"),
        (Z, 100, "2^15"),
        (BAC, 60, "2^18"),
        (TERNARY, 10, "4"),
    ]
    for channel, n, size in cases:
        own = measure.ours("bound", channel, "-n", str(n), "-M", size, repeats=5)
        truth, seconds = Fraction(own.result["epsilon"]), own.solver + own.checker
        qsopt, sympy, highs = (
            measure.peer(name, (channel, n, size), LIMITS[name]) for name in PEERS
        )
        if {qsopt.value, sympy.value} - {truth, None}:
            raise SystemExit(f"an exact solver disagrees on {channel}, n = {n}")
        factor = qsopt.seconds / seconds
        ratio = f"{'' if qsopt.value else 'over '}{factor:.{0 if factor >= 10 else 1}f}"
        error = "" if highs.value is None else f"{float(abs(highs.value / truth - 1)):.0e}"
        times = [_seconds(seconds), _seconds(own.command), _peer(qsopt), ratio, _peer(sympy)]
        yield [f"{_name(channel)}, n = {n}, M = {size}", *times, _peer(highs), error]


def reach() -> Rows:
    """The large cases."""
    yield ["Command", "Channel", "Solver", "Checker", "Whole command", "Peak memory"]
    with tempfile.TemporaryDirectory() as folder:
        for line, channel, repeats in [
            ("bound -n 200 --bits 70", Z, 3),
            ("bound -n 100 --bits 30", BAC, 3),
            ("bound -n 15 -M 8", TERNARY, 3),
            ("bound -n 500 --bits 193", "bsc:0.11", 3),
            ("bound -n 3000 --bits 1340", "bsc:0.11", 3),
            ("bound -n 200 --bits 200", "qsc:4,0.15", 3),
            ("bound -n 500 --bits 216", "bec:1/2", 3),
            ("size -n 2000 --eps 1e-3", "bsc:0.11", 3),
            ("size -n 200 --eps 1e-3", Z, 3),
            ("bound -M 8", _dense(Path(folder), 200), 1),
            ("bound -n 500 --bits 200", Z, 1),
            ("bound -n 500 --bits 200 --digits 9", Z, 1),
            ("bound -n 200 --bits 66", BAC, 1),
            ("bound -n 20 -M 32", TERNARY, 1),
            ("bound -n 1000 --bits 440 --digits 9", Z, 1),
            ("bound -n 300 --bits 105 --digits 9", BAC, 1),
            ("bound -n 20 --bits 7 --method paper", Z, 3),
            ("bound -n 20 --bits 6 --method paper", BAC, 3),
            ("bound -n 200 --bits 197", Z, 1),
            ("curve -n 20", BAC, 1),
        ]:
            own = measure.ours(*line.split(), channel, repeats=repeats)
            yield [f"`{line}`", _name(channel), *map(_seconds, own[:3]), f"{own.megabytes:.0f} MB"]


def start() -> Rows:
    """Commands that must feel instant."""
    yield ["Command", "Whole command"]
    yield ["`--help`", _seconds(measure.command("--help"))]
    for name in "size", "saddle":
        path = Path("certificates", "examples", f"{name}.json")
        yield [f"`check {path}`", _seconds(measure.command("check", str(ROOT / path)))]


def growth() -> Rows:
    """Time against n for the Z-channel at the rate 0.35; a peer stops at its first failure."""
    figure = Figure((6, 3.6), layout="constrained")
    axes, lengths = figure.subplots(), [10, 20, 40, 60, 100, 140, 200, 300, 400, 500]
    cases = [(Z, n, f"2^{n * 35 // 100}") for n in lengths]
    runs = [measure.ours("bound", Z, "-n", str(n), "-M", size) for _, n, size in cases]
    axes.loglog(lengths, [run.solver + run.checker for run in runs], "-o", label="solve + check")
    axes.loglog(lengths, [run.checker for run in runs], ":.", color="C0", label="the checker alone")
    yield ["Solver", "Last n solved", "Relative error there"]
    for name, title in PEERS.items():
        seconds, error = [], Fraction(0)
        for case, run in zip(cases, runs, strict=True):
            if (done := measure.peer(name, case, LIMITS[name])).value is None:
                break
            seconds.append(done.seconds)
            error = abs(done.value / Fraction(run.result["epsilon"]) - 1)
        axes.loglog(lengths[: len(seconds)], seconds, "--s", markersize=4, label=title)
        yield [title, str(lengths[len(seconds) - 1]), f"{float(error):.0e}" if error else "0"]
    axes.set(xlabel="block length n", ylabel="seconds", title="z:0.3 at the rate 0.35")
    axes.set_xticks([10, 20, 50, 100, 200, 500], ["10", "20", "50", "100", "200", "500"])
    axes.set_ylim(top=1000)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", fontsize=8)
    figure.savefig(ROOT / "docs" / "growth.png", dpi=110)


def _dense(folder: Path, letters: int) -> str:
    """Write a matrix whose rows are uniformly random, in millionths."""
    random, rows = Random(0), []
    for _ in range(letters):
        cuts = sorted(random.randrange(10**6) for _ in range(letters - 1))
        rows.append(" ".join(f"{b - a}e-6" for a, b in pairwise([0, *cuts, 10**6])))
    (path := folder / f"dense {letters} x {letters}").write_text("\n".join(rows))
    return str(path)


def _name(channel: str) -> str:
    return (
        "ternary"
        if channel == TERNARY
        else f"`{channel}`"
        if ":" in channel
        else Path(channel).name
    )


def _seconds(seconds: float) -> str:
    return (
        f"{seconds:.{0 if seconds >= 10 else 1 if seconds >= 1 else 2 if seconds >= 0.1 else 3}f} s"
    )


def _peer(run: measure.Peer) -> str:
    if run.value is not None:
        return _seconds(run.seconds)
    return f"over {_seconds(run.seconds)}" if run.seconds in LIMITS.values() else "no answer"


def main() -> None:
    """Run the parts that are named, or all."""
    parts = {part.__name__: part for part in (peers, reach, start, growth)}
    parser = argparse.ArgumentParser(description="Measure time and memory.")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; default: all")
    for name in parser.parse_args().parts or parts:
        if name not in parts:
            parser.error(f"there is no part {name!r}")
        for number, row in enumerate(parts[name]()):
            print(
                f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"),
                flush=True,
            )
        print()


if __name__ == "__main__":
    main()
