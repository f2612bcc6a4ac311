"""Keeps a user's text as text in a terminal, LaTeX, CSV and Markdown."""

import re
import unicodedata

_LONGEST_QUOTE = 60
_LATEX = {character: rf"\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    # After the \\ that ends a row, LaTeX would take these for the start of an argument.
    "[": "{[}",
    "*": "{*}",
}
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathnormal{o} pi "
    "rho varsigma sigma tau upsilon varphi chi psi omega"
)
_LATEX |= {chr(0x3B1 + k): rf"$\{name}$" for k, name in enumerate(_GREEK.split())}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def printable(text: str) -> str:
    """Spell out control codes and line breaks."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """Quote text in a message, shortened if need be."""
    if len(text) > _LONGEST_QUOTE:  # the end of a path says most
        text = f"{text[: _LONGEST_QUOTE // 3]}...{text[-_LONGEST_QUOTE * 2 // 3 :]}"
    return f"'{printable(text)}'"


def latex(text: str) -> str:
    """Escape text so that pdfLaTeX sets it with no package; what it cannot set becomes a code."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", printable(text))))


def csv_cell(text: str) -> str:
    """Quote a cell, and keep a spreadsheet from running it as a formula."""
    text = printable(text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    if re.search('[,;"]', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def markdown(text: str) -> str:
    """Escape what Markdown would take for markup."""
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", printable(text))


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"
