"""One function for each command: it calls the library, prints, and returns the exit code.

Only what a command needs is imported, so that `check` and `--help` start at once.
"""

import json
import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import exact
from exact import checker
from exact.cli.reading import reading_arguments
from exact.cli.terminal import Terminal
from exact.context import limited
from exact.errors import InputError
from exact.text.escape import printable, quoted
from exact.text.files import require_writable, write_atomically

_SIZES = {"M", "bits", "rate", "nats"}
_CLAIMS = "eps_at_least", "size_at_most", "bits_at_most", "log2_size_at_most", "rate_at_most"


def _bound(options: Namespace, terminal: Terminal) -> int:
    from exact.report.words import trace

    if options.trace and options.method == "auto":
        options.method = "paper"
    if options.trace and options.method != "paper":
        raise InputError("--trace shows the steps of the paper's algorithm; use --method paper")
    result = exact.bound(**_question(options, "start"))
    if options.trace and not options.json and isinstance(result, exact.Bound):
        terminal.result(trace(result) + "\n")
    return _finish(result, options, terminal)


def _size(options: Namespace, terminal: Terminal) -> int:
    return _finish(exact.size(**_question(options)), options, terminal)


def _check(options: Namespace, terminal: Terminal) -> int:
    terminal.step("checking")
    files = []
    codes = [0]
    for path, outcome in checker.verify_paths(list(map(Path, options.files)), limited()):
        entry: dict[str, Any] = {"path": str(path), "verified": isinstance(outcome, list)}
        if isinstance(outcome, list):
            files.append(entry | {"statement": "\n".join(outcome)})
        else:
            files.append(entry | {"reason": str(outcome)})
            codes.append(outcome.exit_code)
        if not options.json:
            terminal.result(checker.render(path, outcome))
    if options.json:
        terminal.result(json.dumps({"verified": not any(codes), "files": files}))
    return max(codes)


def _claim(options: Namespace, terminal: Terminal) -> int:
    result = exact.claim(**_question(options, *_CLAIMS))
    return _finish(result, options, terminal, result.proved)


def _audit(options: Namespace, terminal: Terminal) -> int:
    from exact.answers.audit import audit_rows

    records = []
    codes = []
    for row in audit_rows(options.file, options.out, options.method, options.feedback):
        if row.error:
            codes.append(row.error.exit_code)
        else:
            codes.append(0 if row.claim and row.claim.proved else 1)
        if options.json:
            records.append(exact.record(row))
        else:
            terminal.result(exact.describe(row))
    if options.json:
        terminal.result(json.dumps({"rows": records}))
    bad = sum(code > 1 for code in codes)
    terminal.note(f"{codes.count(0)} proved, {codes.count(1)} not proved, {bad} not judged")
    return max(codes)


def _inspect(options: Namespace, terminal: Terminal) -> int:
    result = exact.inspect(**_question(options, "prior", "z", "polish"))
    return _finish(result, options, terminal, result.saddle)


def _curve(options: Namespace, terminal: Terminal) -> int:
    return _finish(exact.curve(**_question(options, "min_size", "max_size")), options, terminal)


def _achievable(options: Namespace, terminal: Terminal) -> int:
    if second := options.converse_output:
        _require_free(second, [options.channel, options.output])
    result = exact.achievable(**_question(options, "prior", "rcu"))
    if second:
        result.converse.certificate.save(second)
    return _finish(result, options, terminal)


def _threshold(options: Namespace, terminal: Terminal) -> int:
    if options.output is not None:
        _require_free(options.output, [])
    if second := options.code_output:
        _require_free(second, [options.output])
    names = "n", *_SIZES, "eps", "digits", "method", "feedback"
    arguments = {name: getattr(options, name) for name in names}
    with_code = options.achievable or bool(second)
    result = exact.threshold(options.family, achievable=with_code, **arguments)
    if second and result.code_certificate:
        result.code_certificate.save(second)
    return _finish(result, options, terminal)


def _approximate(options: Namespace, terminal: Terminal) -> int:
    sizes = {name: getattr(options, name) for name in _SIZES}
    channel = _channel(options.channel, options)
    result = exact.approximate(channel, options.n, eps=options.eps, **sizes)
    _show(result, options, terminal)
    return 0


def _table(options: Namespace, terminal: Terminal) -> int:
    result = _tabulate(options, "format", "figures", "exact", "achievable", "rcu")
    _show(result, options, terminal)
    return _sum_up(result, options, terminal)


def _plot(options: Namespace, terminal: Terminal) -> int:
    from exact.report.figures import require_drawable
    from exact.report.figures.overlays import read_overlays

    require_drawable(options.output, options.width)
    _require_free(options.output, [*options.channel, *(options.overlay or [])])
    read_overlays(options.overlay)  # a bad file is named before a long run, and not after it
    result = _one_point(options) if options.kind == "saddle" else _many_points(options)
    extras = {name: getattr(options, name) for name in ("width", "normal", "overlay", "against")}
    exact.plot(result, options.output, **extras)
    if options.json:
        terminal.result(json.dumps(exact.record(result)))
    terminal.note(f"wrote {options.output}")
    return 0 if options.kind == "saddle" else _sum_up(result, options, terminal)


def _export(options: Namespace, terminal: Terminal) -> int:
    is_named_vipr = (options.output or "").lower().endswith(".vipr")
    form = options.format or ("vipr" if is_named_vipr else "lp")
    text = exact.export(**_question(options), format=form)
    if options.output:
        write_atomically(options.output, text)
    if options.json:
        record = {"format": form} if options.output else {"format": form, "text": text}
        terminal.result(json.dumps(record))
    elif not options.output:
        terminal.result(text.rstrip("\n"))
    return 0


def _prove(options: Namespace, terminal: Terminal) -> int:
    result = exact.prove(options.file, options.out, axioms=not options.no_axioms)
    _show(result, options, terminal)
    return 0


COMMANDS: dict[str, Callable[[Namespace, Terminal], int]] = {
    "bound": _bound,
    "size": _size,
    "check": _check,
    "claim": _claim,
    "audit": _audit,
    "inspect": _inspect,
    "curve": _curve,
    "achievable": _achievable,
    "threshold": _threshold,
    "approximate": _approximate,
    "table": _table,
    "plot": _plot,
    "export": _export,
    "prove": _prove,
}


def _arguments(options: Namespace, *own: str) -> dict[str, Any]:
    names = "n", *_SIZES, "eps", "digits", "method", "feedback", *own
    given = {name: getattr(options, name, None) for name in names}
    used = {name: value for name, value in given.items() if value not in (None, False)}
    return used | {"symmetry": not options.no_symmetry}


def _channel(source: str, options: Namespace) -> Any:
    return exact.channel(source, **reading_arguments(options))


def _question(options: Namespace, *own: str) -> dict[str, Any]:
    if options.output is not None:
        _require_free(options.output, [options.channel])
    return _arguments(options, *own) | {"channel": _channel(options.channel, options)}


def _tabulate(options: Namespace, *own: str) -> Any:
    from exact.tables.lists import channel_sources
    from exact.tables.workers import all_cores

    sources = [source for text in options.channel for source in channel_sources(text)]
    channels: Any = [_channel(source, options) for source in sources]
    if labels := options.label:
        if len({*labels}) != len(labels) or len(labels) != len(channels):
            raise InputError(f"give a different --label for each of the {len(channels)} channels")
        channels = dict(zip(labels, channels, strict=True))
    arguments = _arguments(options, "out", "scheduler", *own)
    return exact.table(channels, jobs=options.jobs or all_cores(), **arguments)


def _one_point(options: Namespace) -> Any:
    from exact.answers.support.request import require_size_or_error

    if len(options.channel) > 1 or options.out or options.achievable or options.rcu:
        raise InputError("plot saddle takes one channel, and no --out, --achievable or --rcu")
    options.channel = options.channel[0]
    question = _question(options)
    require_size_or_error(options.M, options.bits, options.rate, options.nats, options.eps)
    if options.eps is None:
        return exact.bound(**question)
    return exact.size(**question)


def _many_points(options: Namespace) -> Any:
    if options.kind == "rate" and options.eps is None:
        raise InputError("plot rate needs --eps, the error at which to draw the rate")
    if options.kind == "error" and options.eps is not None:
        raise InputError("plot error needs sizes, such as --rate 0.1:0.5:0.05, and no --eps")
    if options.achievable is False and options.rcu:
        raise InputError("--rcu chooses the bound that --no-achievable leaves out; give only one")
    if options.achievable is None:
        options.achievable = options.kind == "rate"
    options.rough = True
    return _tabulate(options, "achievable", "rcu", "rough")


def _sum_up(table: Any, options: Namespace, terminal: Terminal) -> int:
    for row in table.failed:
        terminal.note(f"failed: {row.question}: {row.error}")
    if options.out:
        cells = sum(len(row.certificates) for row in table.rows)
        terminal.note(f"{options.out}: {cells} cells verified, {table.kept} kept from before")
    return max((row.error.exit_code for row in table.failed), default=0)


def _require_free(path: str, in_use: list[str | None]) -> None:
    require_writable(path)
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in in_use):
        raise InputError(f"{quoted(path)} is named twice, and would be overwritten; choose another")


def _show(result: Any, options: Namespace, terminal: Terminal) -> None:
    terminal.result(json.dumps(exact.record(result)) if options.json else exact.describe(result))


def _finish(result: Any, options: Namespace, terminal: Terminal, holds: bool = True) -> int:
    if options.output:
        result.certificate.save(options.output)
    if options.json:
        terminal.result(json.dumps(exact.record(result)))
    else:
        kept = f"saved as {printable(options.output)}" if options.output else "-o FILE saves it"
        terminal.result(f"{exact.describe(result)}\ncertificate verified; {kept}")
    return 0 if holds else 1
