"""Times Coq on the folders that `prove` writes:  theorems.py [WORD...]

It prints the table of docs/performance.md. Words select the cases whose commands hold them.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

DNA = "0.97 0.01 0.015 0.005; 0.004 0.98 0.006 0.01; 0.02 0.005 0.97 0.005; 0.003 0.012 0.005 0.98"
NOISY = "0.7 0.1 0.15 0.05; 0.05 0.6 0.25 0.1; 0.1 0.2 0.5 0.2; 0.02 0.08 0.1 0.8"
MATRICES = {"DNA": DNA, "NOISY": NOISY}

# The command that writes a certificate, and the flags of `prove`.
CASES = [
    ("bound z:0.3 -n 100 --bits 35", ""),
    ("bound z:0.3 -n 100 --bits 35", "--no-axioms"),
    ("bound z:0.3 -n 500 --bits 200", ""),
    ("bound bac:0.05,0.2 -n 150 --bits 48", ""),
    ("size bsc:0.11 -n 2000 --eps 1e-3", ""),
    ("size DNA -n 100 --eps 1e-3 --method product", ""),
    ("size NOISY -n 100 --eps 1e-3 --method product", ""),
    ("size DNA -n 100 --eps 1e-3 --feedback", ""),
    ("size z:0.3 -n 2000 --eps 1e-3 --method product", ""),
]


class Cost(NamedTuple):
    """Seconds on the processors, and the peak memory of the largest process."""

    seconds: float
    megabytes: int


def cost(command: list[str], folder: str) -> Cost:
    """Run a command in a folder. It must succeed."""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {shlex.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024)


def measure(question: str, flags: str) -> str:
    """Give one row of the table. `make` starts in a new folder, so it builds the library too."""
    ours = [sys.executable, "-m", "exact"]
    words = [MATRICES.get(word, word) for word in question.split()]
    with tempfile.TemporaryDirectory() as folder:
        cost([*ours, *words, "-o", "certificate.json"], folder)
        prove = cost([*ours, "prove", "certificate.json", "--out", "coq", *flags.split()], folder)
        make = cost(["make"], str(Path(folder, "coq")))
    name = f"`{question}`, with `{flags}`" if flags else f"`{question}`"
    return f"| {name} | {prove.seconds:.1f} s | {make.seconds:.0f} s | {make.megabytes} MB |"


def main(words: list[str]) -> None:
    print("| Certificate | `prove` | `make` | Peak memory of `make` |")
    print("|---|---|---|---|")
    for question, flags in CASES:
        if not words or any(word in f"{question} {flags}" for word in words):
            print(measure(question, flags), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
