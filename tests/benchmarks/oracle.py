"""The oracle's large jobs."""

import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from flint import fmpq

import mpclassical as mc
from mpclassical.certify.references import reference
from mpclassical.oracle.judge.judging import Judge
from tests.benchmarks.harness import Row, best_time, in_turns

SETS = [(10, 0.5, 0.25), (100, 2.5, 0.0), (1000, 1 / 3, 0.25), (10_000, 1 / 3, 0.25)]
SHORT, LONG = 10**5, 10**6

# A child's own counter starts from its parent's size, so a small process in between does the measuring.
PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "mpclassical", "check", "jacobi", sys.argv[1]], check=True,
               stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def write_results(path, count):
    """A file of our own doubles at random points, which are returned."""
    generator = random.Random(0)
    xs = [generator.uniform(-1, 1) for _ in range(count // len(SETS))]
    with path.open("w") as stream:
        stream.write("n,alpha,beta,x,value\n")
        for leading in SETS:
            start, values = ",".join(map(repr, leading)), mc.jacobi(*leading, xs).tolist()
            stream.writelines(f"{start},{x},{value}\n" for x, value in zip(xs, values))
    return xs


def peak_megabytes(path):
    return float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))


def rows():
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"{count}.csv") for count in (SHORT, LONG // 2, LONG)}
        xs, *_ = [write_results(path, count) for count, path in paths.items()]
        points, reports = [fmpq(*x.as_integer_ratio()) for x in xs], []

        def enclose_all():
            for function in (reference("jacobi", leading) for leading in SETS):
                for x in points:
                    function.enclose(x, Judge().bits)

        def check_time(count, **options):
            return best_time(lambda: reports.append(mc.oracle.check("jacobi", paths[count], **options)), 1)

        arb, ours = in_turns(lambda: best_time(enclose_all, 1), lambda: check_time(LONG), rounds=3)
        work = "a row of 10^6 in `check`, against its enclosure alone in arb"
        yield Row(work, ours / LONG, arb / SHORT, faster=7, accuracy=f"{reports[0].worst:.2g} eps·E")
        reports.clear()
        times = in_turns(*(partial(check_time, SHORT, dps=30, jobs=jobs) for jobs in (2, 1)), rounds=2)
        same = "same report" if len({report.to_json() for report in reports}) == 1 else "REPORTS DIFFER"
        yield Row("`check --dps 30 --jobs 2`, against one process", *times, faster=1.6, accuracy=same)
        if sys.platform != "win32":
            peaks = peak_megabytes(paths[LONG]), peak_megabytes(paths[LONG // 2])
            yield Row(
                "peak memory of `check`, 10^6 rows against half as many", *peaks, within=1.05, unit="MB"
            )
