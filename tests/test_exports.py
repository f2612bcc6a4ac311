"""Second opinions."""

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
