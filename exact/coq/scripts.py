"""The text of the files that differ from one project to the next."""

import re
from collections.abc import Iterable
from pathlib import Path

from exact.coq.goals import Goal
from exact.coq.literals import comment, matrix, quotient
from exact.coq.sections import Section

SOURCES = Path(__file__).parent / "sources"
MAKEFILE_MARK = "# Written by exact-converse prove."

_THEOREMS_HEAD = """\
(* The theorems. To see what they mean, read {definitions}.
   The proofs and the lemmas need no reading: Coq checks them. *)
From Coq Require Import List QArith.
Require Import {imported}.
(* These are not imported, so they cannot change what a name or a symbol means here. *)
Require {required}.
Import ListNotations."""

_HINTS_HEAD = """\
(* Numbers from the certificates. They need no trust: with bad hints, a proof just fails. *)
Require Import List QArith.
Require {modules}.
Import ListNotations.
Local Open Scope N_scope."""

_MAKEFILE = """\
{mark}
# `make` checks Theorems.v and prints its theorems. README.md says more.
MAKEFLAGS += --jobs=2 --silent
LOAD = -R . Converse
# Long numbers need a deep stack.
COQC = ulimit -s "$$(ulimit -Hs)"; coqc -q -noglob -w -abstract-large-number $(LOAD)
.PHONY: theorems coq recheck clean
.DELETE_ON_ERROR:

theorems: {needs} Examples.vo
	$(COQC) Theorems.v
	echo "Coq accepts every theorem in Theorems.v. README.md explains what they assume."

%.vo: %.v | coq
	$(COQC) $<

coq:
	command -v coqc >/dev/null || {{ echo "Coq is missing; README.md says how to get it"; exit 1; }}

# Coq's separate checker, on all but the long computations of Theorems.v.
recheck: {library}
	coqchk -silent $(LOAD) {modules}
	echo "coqchk accepts the library."

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache library/*.vo library/*.vok library/*.vos library/.*.aux

{rules}
"""


def statement(section: Section, goal: Goal, channel: str) -> str:
    """The Coq statement of one theorem."""
    return f"{_every_code(section, channel)} (fun M error => {goal.claim})"


def channel_names(sections: list[Section]) -> list[str]:
    """Name the channel of each section: W if they all have one, or else W1, W2 and so on."""
    numbers: dict[object, int] = {}
    for section in sections:
        numbers.setdefault(_rows(section), len(numbers) + 1)
    if len(numbers) == 1:
        return ["W"] * len(sections)
    return [f"W{numbers[_rows(section)]}" for section in sections]


def theorems_file(sections: list[Section], axioms: bool) -> str:
    """Write Theorems.v."""
    goals = [goal for section in sections for goal in section.goals]
    imported = ["Statement"]
    required = ["Hints", "Lines", *_line_modules(sections), "Fast" if axioms else "Arithmetic"]
    if any(section.line.feedback for section in sections):
        imported.append("Feedback")
    if any(goal.has_logarithm for goal in goals):
        imported.append("Logarithms")
        required.append("Rates")
    head = _THEOREMS_HEAD.format(
        definitions=" and ".join(f"{module}.v" for module in imported),
        imported=" ".join(imported),
        required=" ".join(required),
    )
    names = channel_names(sections)
    channels = dict(zip(names, sections, strict=True))
    parts = [head]
    for name, section in channels.items():
        parts.append(f"Definition {name} : channel :=\n  {matrix(section.fields['channel'])}.")
    for name, section in zip(names, sections, strict=True):
        parts.append(_lemma(section, name, "Fast.fast" if axioms else "Arithmetic.plain"))
        parts += [_theorem(section, goal, name) for goal in section.goals]
    return "\n\n".join([*parts, _printout(channels, goals)]) + "\n"


def hints_file(sections: list[Section]) -> str:
    """Write Hints.v."""
    parts = [_HINTS_HEAD.format(modules=" ".join(_line_modules(sections)))]
    for section in sections:
        name, line = section.name, section.line
        parts.append(
            f"Definition {name}_a : Q := {quotient(line.a)}.\n"
            f"Definition {name}_b : Q := {quotient(line.b)}.\n{line.hints}"
        )
    return "\n\n".join(parts) + "\n"


def with_library(written: dict[str, str]) -> dict[str, str]:
    """Add the examples, each file of the library that is needed, and the Makefile."""
    paths = {path.stem: path.relative_to(SOURCES).as_posix() for path in SOURCES.rglob("*.v")}
    paths |= {name.removesuffix(".v"): name for name in written}
    files = dict(written)
    needs = {}
    waiting = [*written, "Examples.v"]
    for name in waiting:
        if name not in files:
            files[name] = (SOURCES / name).read_text("utf-8")
        required = " ".join(re.findall(r"^Require (?:Import )?([\w ]+)\.", files[name], re.M))
        needs[name] = [paths[module] for module in required.split() if module in paths]
        waiting += [other for other in needs[name] if other not in waiting]
    library = sorted(name for name in files if name not in written)
    rules = [f"{name}o: {_compiled(needs[name])}" for name in ["Hints.v", *library] if needs[name]]
    makefile = _MAKEFILE.format(
        mark=MAKEFILE_MARK,
        needs=_compiled(needs["Theorems.v"]),
        library=_compiled(library),
        modules=" ".join(f"-norec Converse.{name[:-2].replace('/', '.')}" for name in library),
        rules="\n".join(rules),
    )
    return {"Makefile": makefile, "_CoqProject": "-R . Converse\n"} | files


def _rows(section: Section) -> object:
    return tuple(map(tuple, section.fields["channel"]))


def _line_modules(sections: list[Section]) -> list[str]:
    return sorted({section.line.module for section in sections})


def _compiled(names: Iterable[str]) -> str:
    return " ".join(f"{name}o" for name in names)


def _every_code(section: Section, channel: str) -> str:
    codes = "every_feedback_code" if section.line.feedback else "every_code"
    return f"{codes} {channel} {section.fields['n']}"


def _lemma(section: Section, channel: str, arithmetic: str) -> str:
    hints = f"Hints.{section.name}"
    return (
        f"{comment(section.title)}\n"
        f"Lemma {section.name}_line : {_every_code(section, channel)} "
        f"(Lines.above {hints}_a {hints}_b).\n"
        f"Proof. apply ({section.line.module}.sound {arithmetic} _ _ {hints}). "
        "Lines.let_the_kernel_compute. Qed."
    )


def _theorem(section: Section, goal: Goal, channel: str) -> str:
    weaken = "WithFeedback.weaken" if section.line.feedback else "Lines.weaken"
    steps = " ".join(f"apply {lemma}; Lines.test." for lemma in goal.lemmas)
    return (
        f"Theorem {goal.name} :\n  {statement(section, goal, channel)}.\n"
        f"Proof. apply ({weaken} {section.name}_line). {steps} Qed."
    )


def _printout(channels: Iterable[str], goals: list[Goal]) -> str:
    lines = ["(* What `make` prints. *)", "Set Printing Width 120.", "Set Printing Depth 1000000."]
    if len(goals) == 1:
        lines.append(f"Print Assumptions {goals[0].name}.")
    else:  # Coq takes over a second to list the assumptions, so it does that just once
        lines.append("Definition all_theorems :=")
        lines += [f"  let _ := {goal.name} in" for goal in goals]
        lines += ["  tt.", "Print Assumptions all_theorems."]
    lines += [f"Print {name}." for name in channels]
    lines += [f"Check {goal.name}." for goal in goals]
    return "\n".join(lines)
