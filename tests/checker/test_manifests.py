"""The files, text and labels of a supplement: an edit is caught, whatever the hashes say."""

import json
import os
import shutil

import pytest

from exact import checker
from forgery import (
    FIXTURES,
    UNANSWERED,
    UNSAFE,
    frozen,
    judge_table,
    one_row,
    rehash,
    replace_in,
    written,
)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "table", tmp_path / "table")


def test_the_frozen_table_verifies_also_with_other_line_ends(folder):
    for path in folder.rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert judge_table(folder) == (
        0,
        "Each number in table.tex follows from its certificate.\n"
        "The label 'z:0.3' stands for [1 0; 3/10 7/10].",
    )


@pytest.mark.parametrize(("version", "other"), [(1, 2), (2, 1)])
def test_each_version_has_its_own_headings_for_sizes(tmp_path, version, other):
    folder = shutil.copytree(FIXTURES / "size-tables" / f"version-{version}", tmp_path / "table")
    assert judge_table(folder)[0] == 0
    rehash(folder, version=other)
    assert judge_table(folder)[1].startswith("check 19: line 3 should be")


def test_files_must_be_present_unchanged_and_hold_one_table(folder):
    (folder / "table.md").write_text("")
    assert judge_table(folder) == (1, "check 18: not just one table")
    (folder / "table.md").unlink()
    cell = next(folder.glob("cells/*"))
    cell.unlink()
    assert judge_table(folder) == (1, f"check 18: cells/{cell.name} is missing")
    replace_in(folder / "table.tex", "4.5", "4.4")
    assert judge_table(folder) == (1, "check 18: table.tex was changed")
    rehash(folder, files=[{"name": "manifest.json"}])
    assert judge_table(folder) == (1, "check 18: not just one table")


def test_a_table_without_its_manifest_does_not_pass(folder):
    assert checker.main([str(folder.parent)]) == 0
    (folder / "manifest.json").unlink()
    assert checker.main([str(folder.parent)]) == 2


@pytest.mark.parametrize("name", ["../table.tex", "/etc", "cells/../x", ".hidden", "\u00e9", "a\n"])
def test_a_manifest_cannot_reach_outside_its_folder(folder, name):
    rehash(folder, files=[{"name": "table.tex"}, {"name": name, "sha256": ""}])
    assert judge_table(folder) == (2, f"bad name {name!a}")


@pytest.mark.parametrize("place", ["cells/manifest.json", "other.json"])
def test_a_manifest_cannot_be_a_cell(folder, place):
    shutil.copy(folder / "manifest.json", folder / place)
    [(_, outcome)] = checker.verify_paths([folder / place], True)
    assert (outcome.exit_code, str(outcome)) == (2, "a misplaced table")


def test_each_cell_is_verified(folder):
    replace_in(next(folder.glob("cells/*n3*converse*")), '"tau": "', '"tau": "1')
    rehash(folder)
    assert judge_table(folder)[1].startswith("check 9: ")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (r"\ge", r"\le", "19: line 3 should be 'channel & $n$ & $M$ & "),
        (r"\end{tabular}", "\\end{tabular}\nmore", "19: the table has the wrong number of lines"),
        (r"\end{tabular}", "\\end{tabular}\n", "19: the table has the wrong number of lines"),
        ("\n\\bottomrule", "\r\\bottomrule", "19: the table has the wrong number of lines"),
        (r"\bottomrule", r"x & 1 & $1$ & $1$ & $1$ \\", "19: line 7 should be '\\\\bottomrule'"),
        ("z:0.3 & 3 &", "z:0.3 &", "19: a row has the wrong number of cells"),
        (r" \\" + "\nz:0.3 & 3", "\nz:0.3 & 3", "19: line 5 should be"),
        ("$4.5", "$ 4.5", "19: ' 4.50000e-2' is no number"),
        ("{-2}", "-2", "19: line 5 should be"),  # LaTeX would raise only the sign
        (r" \times 10^{-2}", "e-2", "19: line 5 should be"),
        ("$2$", "$2^1$", "19: line 5 should be"),
        ("$2$", "2", "19: line 5 should be"),
        ("$2$", "$02$", "19: '02' is no number"),
        ("$2$", "$2.$", "19: '2.' is no number"),
        ("$2$", "--", "19: '--' is no number"),
        ("$2$", "$1/0$", "19: '1/0' is no number"),
        ("& 3 &", "& 03 &", "19: '03' is no block length"),
        ("& 3 &", "& 4 &", f"20: row 2, eps_at_least: {UNANSWERED}"),
        ("$2$", "$3$", f"20: row 1, eps_at_least: {UNANSWERED}"),
        ("$2$", "$1.9$", f"20: row 1, eps_at_least: {UNANSWERED}"),
        ("z:0.3", "z:0.2", "20: row 1: the label is not that of the manifest"),
        ("4.50000", "4.50001", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("4.50000", "4.49999", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("{-2}", "{-3}", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("2.50579", "2.50578", f"21: row 2, eps_at_most: {UNSAFE}"),
        ("2.50579", "2.50580", f"21: row 2, eps_at_most: {UNSAFE}"),
        (r"$4.50000 \times 10^{-2}$", "--", "19: row 1, eps_at_least: the cell is empty, but"),
    ],
)
def test_an_edit_is_caught_though_the_hashes_are_renewed(folder, old, new, reason):
    replace_in(folder / "table.tex", old, new)
    rehash(folder)
    code, text = judge_table(folder)
    assert (code, text[: len(reason) + 6]) == (1, f"check {reason}")


def relabel(folder, name, old, label):
    (folder / name).write_bytes((folder / name).read_bytes().replace(old.encode(), label.encode()))
    rows = json.loads((folder / "manifest.json").read_text())["rows"]
    rehash(folder, rows=[row | {"label": label} for row in rows])
    return judge_table(folder)


@pytest.mark.parametrize(
    ("name", "label", "is_one_cell"),
    [
        ("table.tex", r"W & 9 & $2$ & $0.9$ & $0.9$ \\ W", False),
        ("table.tex", "W & 9", False),
        ("table.tex", r"W \\ V", False),
        ("table.tex", "W %", False),
        ("table.tex", "W ^^26 9", False),
        ("table.tex", r"W \cr V", False),
        ("table.tex", r"\def\times{+}", False),
        ("table.tex", "[9pt]", False),
        ("table.tex", "\u00e9", False),
        ("table.tex", "W" * 500 + r"\'{e}{[}U+4E2D]", True),
        ("table.csv", "W;9", False),
        ("table.csv", " =A1", False),
        ("table.csv", '"=A1,"', False),
        ("table.csv", "W\u202e", False),
        ("table.csv", "\U0003ffff", True),  # a later Python may know this character
        ("table.md", "W </td><td> 9", False),
        ("table.md", "&#124;", False),
        ("table.md", r"\W", False),
        ("table.tex", "W\\", False),
        ("table.tex", r"R\&D, 5\% \textbackslash{} $\alpha$", True),
        ("table.csv", "W,9,2,0.9", False),
        ("table.csv", '"W",9,"2"', False),
        ("table.csv", '"W', False),
        ("table.csv", '"W, the ""best"""', True),
        ("table.csv", "", True),
        ("table.md", "W | 9 | 2 | 0.9", False),
        ("table.md", r"W \\| 9", False),
        ("table.md", r"W \| 9 \\", True),
    ],
)
def test_a_label_cannot_bring_in_numbers_of_its_own(folder, name, label, is_one_cell):
    if name != "table.tex":
        (folder / "table.tex").unlink()
        one_row(folder, "M,eps_at_least", "3,3,0.081", name, converse=frozen("saddle"))
    code, text = relabel(folder, name, "z:0.3" if name == "table.tex" else "W", label)
    assert code == (not is_one_cell)
    assert (f"The label {label!a} stands for" if is_one_cell else "is not plain, escaped") in text
    assert is_one_cell or text.startswith(f"check 19: the label {label!a} ")


def test_the_bytes_of_a_label_must_be_text(tmp_path):
    one_row(tmp_path, "M,eps_at_least", "3,3,0.081", converse=frozen("saddle"))
    assert relabel(tmp_path, "table.csv", "W", "\u00e9")[0] == 0
    table = tmp_path / "table.csv"
    table.write_bytes(table.read_bytes().replace("\u00e9".encode(), b"\xff"))
    assert relabel(tmp_path, "table.csv", "W", "\ufffd")[1].endswith("is not plain, escaped text")


def test_one_label_stands_for_one_channel(folder):
    other = written("achievability", "1 0; 0 1", 3, M="2", epsilon="1", Q_X="1 0 0 0")
    next(folder.glob("cells/*n3*achiev*")).write_text(json.dumps(other))
    replace_in(folder / "table.tex", r"2.50579 \times 10^{-1}", "1")
    rehash(folder)
    assert judge_table(folder) == (1, "check 20: the label 'z:0.3' stands for several channels")


def test_a_label_is_held_to_the_channel_of_each_of_its_rows(folder):
    other = written("saddle", "1; 1", 3, M="2", epsilon="1/2", tau="1", Q_X="1 0 0 0", z="1")
    next(folder.glob("cells/*n3*converse*")).write_text(json.dumps(other | {"lambda": ["0"]}))
    replace_in(folder / "table.tex", r"$1.35000 \times 10^{-2}$", "$0.5$")
    replace_in(folder / "table.tex", r"$2.50579 \times 10^{-1}$", "--")
    first, second = json.loads((folder / "manifest.json").read_text())["rows"]
    rehash(folder, rows=[first, second | {"achievability": ""}])
    assert judge_table(folder) == (1, "check 20: the label 'z:0.3' stands for several channels")


def test_a_label_without_results_does_not_end_the_statement():
    cited = {"cell": checker.read(json.dumps(frozen("saddle")).encode())}
    assert checker.explain_labels({"V": [], "W": ["cell"]}, cited) == [
        "The label 'V' has no result, and nothing is proved of it.",
        "The label 'W' stands for [1 0; 3/10 7/10].",
    ]


@pytest.mark.parametrize(
    ("cell", "latex"),
    [("2^70", "$2^{70}$"), ("1e-3", "$10^{-3}$"), ("1.0e5", r"$1.0 \times 10^{5}$")],
)
def test_powers_in_latex(cell, latex):
    assert (checker.to_latex(cell), checker.from_latex(latex)) == (latex, cell)


def test_a_matrix_too_large_to_print_is_named_by_its_file(tmp_path):
    wide = written("achievability", "1" + " 0" * 100, M="1", epsilon="0", Q_X="1")
    _, text = one_row(tmp_path, "M,eps_at_most", "1,1,0", achievability=wide)
    assert text.endswith('stands for the 1 x 101 matrix "channel" of cells/achievability.')


@pytest.mark.parametrize(
    ("row", "ending"),
    [
        ("V,4,2,--", "The label 'V' has no result, and nothing is proved of it."),
        ("V,4,2,0.9", UNANSWERED),
        ("V,4,2;0.9,--", "'2;0.9' is no number"),
        ("V,error 0.9,2,--", "'error 0.9' is no block length"),
        ("U,4,2,--", "row 2: the label is not that of the manifest"),
    ],
)
def test_a_row_without_a_certificate_is_read_too(tmp_path, row, ending):
    one_row(tmp_path, "M,eps_at_least", f"3,3,0.081\n{row}", converse=frozen("saddle"))
    rows = json.loads((tmp_path / "manifest.json").read_text())["rows"]
    rehash(tmp_path, rows=[*rows, {"label": "V", "converse": "", "achievability": ""}])
    assert judge_table(tmp_path)[1].endswith(ending)


def test_an_ordinary_certificate_cannot_stand_in_for_the_manifest(folder):
    shutil.copy(FIXTURES / "saddle.json", folder / "manifest.json")
    assert judge_table(folder) == (1, "check 18: this is not the manifest of the table beside it")
    (folder / "table.tex").unlink()
    assert judge_table(folder)[0] == 0


def test_the_statement_names_the_files_that_it_does_not_cover(folder):
    for name in "table.csv.old", "booktabs.sty", "cells/table\n.pdf":
        (folder / name).write_text("")
    assert judge_table(folder)[1].endswith(
        "This says nothing of 'booktabs.sty', 'cells/table\\n.pdf', 'table.csv.old'."
    )


def test_a_file_is_listed_once(folder):
    rehash(folder, files=[{"name": "table.tex"}] * 2)
    assert judge_table(folder) == (2, "a file is listed twice")


def test_a_folder_may_not_hold_a_pipe_that_would_never_end(folder, capsys):
    os.mkfifo(folder / "pipe.json")
    assert checker.main([str(folder)]) == 2
    assert "pipe.json: this is no ordinary file" in capsys.readouterr().out


@pytest.mark.parametrize(
    "columns",
    [
        "size,eps_at_least",
        "eps_at_least,M_at_most",
        "M,eps",
        "M,eps_at_best",
        "M,M_at_most",
        "eps,eps_at_most",
        "M,eps_at_least,eps_at_least",
    ],
)
def test_the_columns_must_make_sense(folder, columns):
    rehash(folder, columns=columns.split(","))
    assert judge_table(folder) == (2, "columns must name what is given, and then results for it")


def test_a_certificate_is_checked_once_even_if_it_fails(folder, monkeypatch):
    replace_in(next(folder.glob("cells/*n3*converse*")), '"tau": "', '"tau": "1')
    rehash(folder)
    verify, calls = checker.verify, []
    monkeypatch.setattr(checker, "verify", lambda *both: calls.append(1) or verify(*both))
    assert (checker.main([str(folder)]), len(calls)) == (1, 4)
