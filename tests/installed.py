"""The main job on an installed copy. tox runs this outside the checkout, with no extra installed."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from flint import arb, ctx

import mpclassical as mc


def main():
    package = Path(mc.__file__).parent
    assert "site-packages" in package.parts, package
    assert (package / "py.typed").exists()
    assert mc.explain("legendre", 10, 0.3).compiled == (os.environ.get("CC") != "false")

    command = Path(sys.executable).with_name("mpclassical")
    arguments = ["eval", "jacobi", "1000000", "0", "0", "0.3", "--dps", "50", "--enclose"]
    printed = subprocess.run([command, *arguments], check=True, capture_output=True, text=True).stdout
    with ctx.workprec(300):
        ball, true = arb(printed.splitlines()[0]), arb("0.3").legendre_p(10**6)
        assert ball.contains(true) and ball.rel_accuracy_bits() >= 160, printed

    x = np.linspace(-0.99, 0.99, 10**6)
    values = mc.jacobi(10**6, 0, 0, x)
    assert all(abs(values[i] - arb(x[i]).legendre_p(10**6)) < 1e-17 for i in range(0, len(x), 50_000))
    assert abs(mc.gauss_legendre(1000)[1].sum() - 2) < 1e-14
    print(printed, end="")


if __name__ == "__main__":
    main()
