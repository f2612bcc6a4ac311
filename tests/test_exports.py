"""Second opinions, and figures."""

import math
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import exact
import oracle
import vipr

CASES = [oracle.case(seed, words=27)[1:] for seed in range(40)] + [("z:0.3", 30, 1000)]


@pytest.mark.skipif(not shutil.which("esolver"), reason="needs QSopt_ex")
@pytest.mark.parametrize("case", CASES)
def test_qsopt_ex_finds_the_bound_in_the_exported_lp(case, tmp_path):
    (tmp_path / "p.lp").write_text(exact.export(*case))
    subprocess.run(
        ["esolver", "-L", "-O", "p.sol", "p.lp"], cwd=tmp_path, check=True, capture_output=True
    )
    value = re.search(r"Value = (\S+)", (tmp_path / "p.sol").read_text())[1]
    assert Fraction(value) == exact.bound(*case).epsilon


@pytest.mark.parametrize("case", CASES)
def test_the_vipr_proof_pins_the_bound(case):
    assert vipr.verify(exact.export(*case, format="vipr")) == (exact.bound(*case).epsilon,) * 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("range 3/20", "range 1/5"),
        (" 3/20\nSOL", " 1/7\nSOL"),
        ("G 3/20", "G 1/5"),
        ("5 1 6", "5 2 6"),
    ],
)
def test_the_vipr_reader_can_fail(old, new, run):
    run("export z:0.3 -M 2 -o p.vipr")
    with pytest.raises(AssertionError):
        vipr.verify(Path("p.vipr").read_text().replace(old, new))


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("rate bsc:0.11 z:0.3 -n 10:30:10 --eps 1e-3 --label '$a_' --label _b", "f.pdf", b"%PDF"),
        ("error z:0.3 -n 10,20 --rate 0:0.5:0.25 --achievable", "f.svg", b"<?xml"),
        ("saddle z:0.3 -n 20 --bits 7", "f.png", b"\x89PNG"),
        ("saddle '1 0; 0 1' -M 1", "f.PNG", b"\x89PNG"),
        ("saddle qec:3,0.5 -n 9 --eps 0.1", "f.pdf", b"%PDF"),
    ],
)
def test_each_figure_is_written(line, name, start, run):
    assert run(f"plot {line} -o {name} --jobs 1").code == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_figure_draws_the_certified_values_even_below_the_range_of_doubles():
    table = exact.table("bec:1/10", 500, bits="1,400")
    figure = exact.plot(table)
    (left, right), (low, _) = figure.axes[0].lines[0].get_data()
    assert (left, right, figure.get_figwidth()) == (0.002, 0.8, 3.5)
    assert low == pytest.approx(-500 - math.log10(2))
    rates = exact.plot(exact.table("bsc:0.11", 500, eps="1e-3", achievable=True)).axes[0].lines
    assert rates[1].get_ydata()[0] < rates[0].get_ydata()[0] == pytest.approx(0.386557, abs=1e-6)
    assert max(exact.plot(exact.curve("z:0.3", 4)).axes[0].lines[0].get_xdata()) > 1
