"""Each `$ mpclassical` line in the console blocks of the README and the manual runs as it is shown.

A page's commands share one empty folder, and `$ cat FILE` there makes the file that it shows.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROGRAM = re.compile(r"(?:^|(?<=\| )|(?<=&& ))(?:python3? -m |\.venv/bin/)?mpclassical(?= |$)")
STATUS_BY_OUTPUT = {"FAILED": 1, "UNDECIDED": 1, "mpclassical:": 2}
# Output that is proven, and so the same on every machine.
EXACT_OUTPUT = re.compile(r"mpclassical (?:eval|check)(?!.*(?:--explain|--backend|--enclose))")


def session(page):
    """Pairs of a command and the output that is shown under it."""
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    entries = [entry for block in blocks for entry in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]]
    return [entry.split("\n", 1) for entry in entries]


PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if any(PROGRAM.search(command) for command, _ in session(page))
]


def test_the_pages_are_found():
    assert {"oracle.md", "command-line.md"} <= {page.name for page in PAGES}


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_commands_of_a_page(page, tmp_path):
    for command, shown in session(page):
        if file := re.fullmatch(r"cat (\S+)", command):
            if not (tmp_path / file[1]).exists():
                (tmp_path / file[1]).write_text(shown, encoding="utf-8")
        elif PROGRAM.search(command):
            done = subprocess.run(
                PROGRAM.sub(f"{shlex.quote(sys.executable)} -m mpclassical", command),
                shell=True,
                cwd=tmp_path,
                env={**os.environ, "PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                timeout=240,
            )
            status = next((code for start, code in STATUS_BY_OUTPUT.items() if shown.startswith(start)), 0)
            assert done.returncode == status and "Traceback" not in done.stderr, (command, done.stderr)
            if shown and EXACT_OUTPUT.search(command):
                same = doctest.OutputChecker().check_output
                outputs = (done.stdout, done.stdout + done.stderr)
                assert any(same(shown, text, doctest.ELLIPSIS) for text in outputs), (command, done.stdout)
