"""The commands and their flags. Numbers stay text here: the library reads them exactly."""

from argparse import BooleanOptionalAction

from exact import __version__
from exact.cli.reading import add_reading_flags
from exact.cli.usage import Parser

_ABOUT = """\
How good can a code be? A code sends one of M messages in n uses of a noisy channel.
This program proves bounds on its size M and on its error. A converse says that no code does
better; achievability says that some code does this well. Each bound comes with a certificate."""
_EXAMPLE = """\
example:
  exact-converse bound z:0.3 -n 100 --bits 35 -o z100.json
  exact-converse check z100.json

exit codes:
  0  done
  1  a certificate is rejected, a claim is not proved, or a point is not a saddle point
  2  bad input
  3  over a limit
  4  internal error"""
_CHANNELS = """\
CHANNEL is one of these:
  a matrix with a row for each input, such as "1 0; 0.1 0.9"
  a file that holds such a matrix, or - for standard input
  a family: bsc:p  bec:p  z:p  bac:p,q  qsc:q,p  qec:q,p  typewriter:q
  the binary-input Gaussian channel: biawgn:sigma=0.8 or biawgn:ebn0=2.5dB (also esn0, snr)
A number is 0.11, 11/100, 1e-3 or 2^35, and means exactly what it says."""
_LISTS = """
Numbers may be lists and ranges: 10,20 or 100:1000:100 (first:last:step). The parameter of a
family may be a range: bsc:0.01:0.11:0.05 or biawgn:ebn0=0:4:0.5dB."""
_CLAIMS = {
    "--eps-at-least": "the claim: every code of that size has an error of at least V",
    "--size-at-most": "the claim: every code with that error has at most V messages",
    "--bits-at-most": "the claim: every code with that error carries at most V whole bits",
    "--log2-size-at-most": "the claim: every code with that error has log2 M <= V",
    "--rate-at-most": "the claim: every code with that error has a rate of at most V",
}


def build_parser() -> Parser:
    """Build the parser of the whole command line."""
    parser = Parser(prog="exact-converse", description=_ABOUT, epilog=_EXAMPLE)
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, add in _COMMANDS.items():
        command = commands.add_parser(name, help=add.__doc__, description=add.__doc__)
        parser.commands[name] = command
        add(command)
        command.flag("--json", "print the result as JSON, with exact fractions")
        command.flag("--no-limit", "lift the limits on work and on the size of numbers")
    return parser


def _bound(parser: Parser) -> None:
    """prove that every code of a given size has at least some error"""
    _question(parser, size=True, digits=True)
    _route(parser, "paper")
    parser.flag("--trace", "show each step of the paper's algorithm")
    parser.add_argument("--start", metavar="PRIOR", help="a guess at Q_X, to start the search from")
    _certificate(parser)


def _size(parser: Parser) -> None:
    """prove that every code with a given error has at most some size"""
    _question(parser, digits=True)
    _error(parser, required=True)
    _route(parser)
    _certificate(parser)


def _check(parser: Parser) -> None:
    """verify certificates, and print what each proves"""
    parser.add_argument("files", nargs="+", metavar="FILE", help="a certificate or a folder")


def _claim(parser: Parser) -> None:
    """tell whether the converse proves a value that a paper prints"""
    _question(parser, size=True, error=True)
    for flag, text in _CLAIMS.items():
        parser.add_argument(flag, metavar="V", help=text)
    _route(parser)
    _certificate(parser)


def _audit(parser: Parser) -> None:
    """do what claim does, for each row of a table"""
    parser.add_argument("file", metavar="FILE", help="columns: channel, n, M, eps, claim, value")
    parser.add_argument("--out", "-o", metavar="DIR", help="keep the certificates in this folder")
    _route(parser)


def _inspect(parser: Parser) -> None:
    """explain the optimum (the saddle point), or test your own"""
    _question(parser, size=True)
    parser.add_argument("--prior", help='the prior Q_X to test: numbers, a file, or "uniform"')
    parser.add_argument("--z", help="the thresholds z to test: numbers, or a file")
    parser.flag("--polish", "start from --prior or --z, and find the exact optimum")
    _certificate(parser)


def _curve(parser: Parser) -> None:
    """find the exact bound on the error for a whole range of sizes"""
    _question(parser)
    parser.add_argument("--min-size", default="1", metavar="M", help="the least size (default: 1)")
    parser.add_argument("--max-size", metavar="M", help="the largest size (default: no end)")
    _certificate(parser)


def _achievable(parser: Parser) -> None:
    """prove that a good code exists, and show the converse beside it"""
    _question(parser, size=True, error=True, digits=True)
    parser.add_argument("--prior", help="draw the words from this (default: search for the best)")
    parser.flag("--rcu", "give the random-coding union bound, which papers quote; it is weaker")
    _route(parser)
    _certificate(parser)
    parser.add_argument(
        "--converse-output",
        metavar="FILE",
        help="also save the certificate of the converse to FILE",
    )


def _threshold(parser: Parser) -> None:
    """find the worst channel of a family on which a code can exist"""
    parser.add_argument("family", metavar="FAMILY", help="biawgn, bsc, bec or z")
    _block_length(parser)
    _sizes(parser)
    _error(parser, required=True)
    parser.add_argument("--digits", metavar="D", help="places of Eb/N0, or significant digits of p")
    parser.flag("--achievable", "also find a channel on which such a code is certain to exist")
    _route(parser)
    _certificate(parser)
    parser.add_argument(
        "--code-output", metavar="FILE", help="also save the certificate of that code to FILE"
    )


def _approximate(parser: Parser) -> None:
    """estimate the best code by the normal approximation; not certified"""
    _question(parser, size=True, error=True)


def _table(parser: Parser) -> None:
    """make a table for a paper, with a certificate for each cell"""
    _many_questions(parser)
    parser.add_argument("--format", choices=["latex", "csv", "markdown"], help="default: latex")
    parser.add_argument("--figures", metavar="K", help="digits to print (default: 6)")
    parser.flag("--exact", "print errors and sizes exactly")
    parser.flag("--achievable", "also print what some code is proved to achieve")
    parser.flag("--rcu", "as --achievable, but by the weaker random-coding union bound")


def _plot(parser: Parser) -> None:
    """draw the rate, the error, or the saddle point"""
    parser.add_argument("kind", choices=["rate", "error", "saddle"], help="what to draw")
    _many_questions(parser)
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help=".pdf, .svg or .png")
    parser.add_argument("--width", type=float, default=3.5, help="in inches (default: 3.5)")
    parser.add_argument(
        "--achievable",
        action=BooleanOptionalAction,
        help="also draw what some code is proved to achieve (default: only for rate)",
    )
    parser.flag("--rcu", "as --achievable, but by the weaker random-coding union bound")
    parser.flag("--normal", "add the normal approximation and the capacity; not certified")
    parser.add_argument(
        "--overlay", action="append", metavar="FILE", help="add your points, such as ebn0,bler"
    )
    parser.add_argument(
        "--against", choices=["n", "rate", "parameter"], help="the x axis (default: what varies)"
    )


def _export(parser: Parser) -> None:
    """write the linear program behind the bound, for another solver"""
    _question(parser, size=True)
    parser.add_argument(
        "--format",
        choices=["lp", "lp-fractions", "vipr"],
        help="lp (the default) is read by glpsol, HiGHS and QSopt_ex; "
        "lp-fractions is shorter, for QSopt_ex; vipr (the default for FILE.vipr) adds a proof",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def _prove(parser: Parser) -> None:
    """write a folder in which the proof assistant Coq proves a converse"""
    parser.add_argument("file", metavar="FILE", help="a certificate, or a supplement's folder")
    parser.add_argument(
        "--out",
        "-o",
        metavar="DIR",
        required=True,
        help="the folder to write; then run make -C DIR",
    )
    parser.flag("--no-axioms", "do without Coq's primitive integers and their axioms; slower")


_COMMANDS = {
    "bound": _bound,
    "size": _size,
    "achievable": _achievable,
    "threshold": _threshold,
    "approximate": _approximate,
    "claim": _claim,
    "audit": _audit,
    "check": _check,
    "prove": _prove,
    "table": _table,
    "plot": _plot,
    "inspect": _inspect,
    "curve": _curve,
    "export": _export,
}


def _question(
    parser: Parser,
    *,
    size: bool = False,
    error: bool = False,
    digits: bool = False,
    many: bool = False,
) -> None:
    if many:
        parser.epilog = _CHANNELS + _LISTS
        parser.add_argument("channel", metavar="CHANNEL", nargs="+", help="one or more; see below")
    else:
        parser.epilog = _CHANNELS
        parser.add_argument("channel", metavar="CHANNEL", help="see below")
    _block_length(parser)
    if size:
        _sizes(parser)
    if error:
        _error(parser, required=False)
    if digits:
        parser.add_argument(
            "--digits",
            metavar="D",
            help="settle for two bounds that agree in about D digits; faster",
        )
    add_reading_flags(parser)
    parser.flag("--no-symmetry", "do not merge letters that behave alike; slower")


def _block_length(parser: Parser) -> None:
    parser.add_argument("-n", default="1", help="how often the channel is used (default: 1)")


def _error(parser: Parser, required: bool) -> None:
    text = "the probability of error, averaged over the messages"
    parser.add_argument("--eps", metavar="E", required=required, help=text)


def _sizes(parser: Parser) -> None:
    parser.add_argument("-M", help="the size of the code: its number of messages")
    parser.add_argument("--bits", metavar="K", help="the size as M = 2^K")
    parser.add_argument("--rate", metavar="R", help="the size as M = 2^(nR)")
    parser.flag("--nats", "rates are in nats: M = e^(nR)")


def _many_questions(parser: Parser) -> None:
    _question(parser, size=True, error=True, digits=True, many=True)
    _route(parser)
    parser.add_argument("--label", action="append", help="a name for each channel, in order")
    parser.add_argument(
        "--out",
        metavar="DIR",
        help="save the table and its certificates in DIR; a second run reuses them",
    )
    parser.add_argument("--jobs", metavar="J", help="processes to use (default: one per core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the cells on a Dask cluster")


def _route(parser: Parser, *more: str) -> None:
    parser.add_argument(
        "--method",
        choices=["auto", "simplex", "product", *more],
        default="auto",
        help="simplex finds the exact optimum, and product a valid bound at any n; "
        "the default is simplex within the limit on work, and product past it",
    )
    parser.flag("--feedback", "make the converse hold also if the sender sees the earlier outputs")


def _certificate(parser: Parser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="save the certificate to FILE")
