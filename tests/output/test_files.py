import errno
import os
import sys

import pytest

from mpclassical.output.files import replacing
from mpclassical.output.plotting import new_figure, picture_format, save_figure
from mpclassical.output.progress import progress


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    return path


def test_a_file_is_replaced_at_the_end(old):
    with replacing(old) as stream:
        stream.write("new")
        stream.flush()
        assert old.read_text() == "old"
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


def test_an_interruption_leaves_the_old_file_alone(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as stream:
        stream.write("half")
        raise KeyboardInterrupt
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_a_full_disk_names_the_file(old, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space.*old file is unchanged.*table.csv"), replacing(old) as stream:
        stream.write("new")
    assert old.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_and_its_target_s_mode_survive(old):
    link = old.with_name("link.csv")
    link.symlink_to(old)
    old.chmod(0o640)
    with replacing(link) as stream:
        stream.write("new")
    assert link.is_symlink() and old.read_text() == "new" and old.stat().st_mode & 0o777 == 0o640


def test_pictures(tmp_path, monkeypatch):
    save_figure(new_figure(), tmp_path / "map.svg")
    assert "<svg" in (tmp_path / "map.svg").read_text()
    with pytest.raises(ValueError, match="must end in"):
        picture_format("map.doc")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[plot\]"'):
        new_figure()


def test_progress_shows_on_a_terminal_only(capsys, monkeypatch):
    monkeypatch.setattr("mpclassical.output.progress._QUIET_SECONDS", 0)
    assert list(progress(range(3))) == [0, 1, 2]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    list(progress(range(3)))
    assert "0/3" in capsys.readouterr().err
