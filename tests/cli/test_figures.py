import sys

import numpy as np
import pytest

from mpclassical.cli import main
from mpclassical.study.surveys import JACOBI_SURVEYS, laguerre_samples


def test_seven_pictures(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    folder = tmp_path / "new" / "figures"
    assert main(["figures", str(folder), "--points", "10"]) == 0
    assert sorted(path.name for path in folder.iterdir()) == [f"figure{k}.png" for k in range(1, 8)]
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in folder.iterdir())
    assert "change sign 5 and 500 times" in capsys.readouterr().out


def test_without_matplotlib_it_says_how_to_install_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert main(["figures", str(tmp_path / "figures")]) == 2
    assert "[plot]" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_bad_options(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    (tmp_path / "file").touch()
    assert main(["figures", str(tmp_path / "file")]) == main(["figures", str(tmp_path), "--points", "0"]) == 2
    err = capsys.readouterr().err
    assert "is a file" in err and "--points" in err


def test_the_points_follow_the_seed():
    first, again, other = (list(JACOBI_SURVEYS[3].samples("1/3", "1/5", 3, seed)) for seed in (0, 0, 1))
    assert first == again != other


def test_the_paper_s_tests_understate_the_error():
    """As docs/paper.md says of figures 2 and 5."""
    for samples, least in (
        (laguerre_samples("198.5", 15), 10),
        (JACOBI_SURVEYS[5].samples("1/3", "250", 15, 0), 100),
    ):
        assert np.median([sample.proven / sample.test for sample in samples]) > least
