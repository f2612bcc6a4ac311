"""The certificates that are checked in."""

import re
import subprocess
import sys
from fractions import Fraction

import pytest

import exact
from conftest import ROOT

FOLDER = ROOT / "certificates"


def contents(folder):
    return {path.name: path.read_text("utf-8") for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["examples", "degenerate", "published"])
def test_each_verifies_and_is_what_the_script_writes(name, tmp_path):
    subprocess.run([sys.executable, FOLDER / "regenerate.py", "--into", tmp_path, name], check=True)
    fresh, kept = contents(tmp_path / name), contents(FOLDER / name)
    assert exact.check(FOLDER / name).count("messages are equally likely") == len(kept) - 1
    assert (fresh.keys(), fresh["README.md"]) == (kept.keys(), kept["README.md"])
    assert fresh == kept or name != "degenerate"


def test_the_gallery_shows_what_its_index_says():
    index = (FOLDER / "degenerate" / "README.md").read_text("utf-8")
    rows = re.findall(r"\| \[(.*?)\]\S+ \| `(.*?)` \| (\d+) \| (\S+) \|", index)
    found = {name: exact.inspect(*setting) for name, *setting in rows}
    assert not any(found["one-message"].anatomy.lo)
    assert exact.inspect("typewriter:5", M="5/2", z=[0] * 5).saddle
    assert found["useless"].anatomy.uniform_value == 1 - Fraction(1, 5)
    assert found["dominated-input"].bound.Q_X[1] == 0
    unreachable = found["unreachable-output"].bound
    assert unreachable.threshold_of([0, 1, 0]) == 0 < unreachable.threshold_of([0, 0, 0])
    assert all(found[name].anatomy.other_Q_X for name in ("repeated-input", "two-priors"))
    assert found["two-thresholds"].anatomy.other_z
    channel = found["farkas-on-the-support"].bound.setting.channel
    _, hi = exact.optimal_z(channel, "1/2 1/2 0", M=2)
    assert len({sum(map(min, row, hi)) for row in channel.matrix[:2]}) == 1  # so lambda = 0 will do
