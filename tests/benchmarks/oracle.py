"""The oracle's large jobs."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from flint import fmpq

import mpclassical as mc
from mpclassical.certify.references import reference
from mpclassical.oracle.judge.judging import Judge
from tests.benchmarks.harness import Row, best_time, in_turns

LEADING = (10_000, 1 / 3, 1 / 4)
ROWS = 10**5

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
    xs = [generator.uniform(-1, 1) for _ in range(count)]
    start = ",".join(map(repr, LEADING))
    with path.open("w") as stream:
        stream.write("n,alpha,beta,x,value\n")
        stream.writelines(f"{start},{x},{value}\n" for x, value in zip(xs, mc.jacobi(*LEADING, xs).tolist()))
    return xs


def peak_megabytes(path):
    return float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path, long_path = Path(folder, "results.csv"), Path(folder, "long.csv")
        points = [fmpq(*x.as_integer_ratio()) for x in write_results(path, ROWS)]
        function, bits, reports = reference("jacobi", LEADING), Judge().bits, []

        def enclose_all():
            for x in points:
                function.enclose(x, bits)

        def check_time(jobs):
            return best_time(lambda: reports.append(mc.oracle.check("jacobi", path, jobs=jobs)), 1)

        enclosures, alone, paired = in_turns(
            lambda: best_time(enclose_all, 1), lambda: check_time(1), lambda: check_time(2), rounds=5
        )
        worst = f"{reports[0].worst:.2g} eps·E"
        same = "same report" if len({report.to_json() for report in reports}) == 1 else "REPORTS DIFFER"
        yield Row(
            "`check` of 10^5 rows, against their enclosures alone",
            alone,
            enclosures,
            within=1.5,
            accuracy=worst,
        )
        yield Row("`check --jobs 2`, against one process", paired, alone, faster=1.6, accuracy=same)
        if sys.platform != "win32":
            write_results(long_path, 10 * ROWS)
            peaks = peak_megabytes(long_path), peak_megabytes(path)
            yield Row("peak memory of `check`, 10^6 rows against 10^5", *peaks, within=1.05, unit="MB")
