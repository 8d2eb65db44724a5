"""Small work against scipy, with fresh arguments in each call."""

import time

import numpy as np
from scipy import special

import mpclassical as mc
from tests.benchmarks.harness import Row, in_turns

RANDOM = np.random.default_rng(0)
POLYNOMIALS = {  # the peer, the number of parameters, and where x lies
    "jacobi": (special.eval_jacobi, 2, (-1, 1)),
    "laguerre": (special.eval_genlaguerre, 1, (0, 30)),
    "hermite": (special.eval_hermite, 0, (-4, 4)),
    "hermite_e": (special.eval_hermitenorm, 0, (-4, 4)),
    "gegenbauer": (special.eval_gegenbauer, 1, (-1, 1)),
    "legendre": (special.eval_legendre, 0, (-1, 1)),
    "chebyshev_t": (special.eval_chebyt, 0, (-1, 1)),
    "chebyshev_u": (special.eval_chebyu, 0, (-1, 1)),
}
RULES = {
    "jacobi": (special.roots_jacobi, 2),
    "laguerre": (special.roots_genlaguerre, 1),
    "gegenbauer": (special.roots_gegenbauer, 1),
    "legendre": (special.roots_legendre, 0),
    "hermite": (special.roots_hermite, 0),
}


def rows():
    yield from lone_values()
    yield from arrays()
    yield from rules()


def compared(work, ours, peer, arguments, within, calls, **keywords):
    """`arguments()` makes those of one call."""

    def measure(function, **keywords):
        batch = [arguments() for _ in range(calls)]
        start = time.thread_time()
        for given in batch:
            function(*given, **keywords)
        return (time.thread_time() - start) / calls

    return Row(work, *in_turns(lambda: measure(ours, **keywords), lambda: measure(peer)), within=within)


def parameters(count):
    return RANDOM.uniform(0.1, 3, count).tolist()


def lone_values():
    for name, (peer, count, span) in POLYNOMIALS.items():
        for n, within in ((10, 2), (100, 2.5), (1000, 4)):

            def arguments(n=n, count=count, span=span):
                return n, *parameters(count), RANDOM.uniform(*span)

            yield compared(f"one {name} value, n = {n}", getattr(mc, name), peer, arguments, within, 500)

    def jacobi(label, whole=int, real=float, within=None, **keywords):
        def arguments():
            return whole(10), *map(real, parameters(2)), real(RANDOM.uniform(-1, 1))

        work = f"one jacobi value, n = 10, {label}"
        return compared(work, mc.jacobi, special.eval_jacobi, arguments, within, 500, **keywords)

    yield jacobi("numpy's scalars", np.int64, np.float64, 2)
    yield jacobi("weighted", norm="weighted")
    yield jacobi("a derivative", derivative=1)
    yield jacobi("weighted, a derivative", norm="weighted", derivative=1)
    yield jacobi("as a logarithm", log=True)


def arrays():
    def jacobi(work, arguments, within, calls):
        return compared(work, mc.jacobi, special.eval_jacobi, arguments, within, calls)

    for n in (10, 100):
        for size in (10, 100, 1000):

            def arguments(n=n, size=size):
                return n, *parameters(2), RANDOM.uniform(-1, 1, size)

            yield jacobi(f"jacobi on {size} points, n = {n}", arguments, 2, 20)
    yield jacobi(
        "2000 different α, n = 100", lambda: (100, RANDOM.uniform(0, 5, 2000), *parameters(1), 0.3), 3, 3
    )
    yield jacobi("the degrees 0 … 9 at one point", lambda: (np.arange(10), *parameters(2), 0.3), None, 100)
    k, work = np.arange(100), "`laguerre(k[:, None], k, x)`, k = 0 … 99"
    yield compared(work, mc.laguerre, special.eval_genlaguerre, lambda: (k[:, None], k, *parameters(1)), 4, 3)


def rules():
    for name, (peer, count) in RULES.items():
        for n in (10, 40, 100):

            def arguments(n=n, count=count):
                return n, *parameters(count)

            yield compared(f"`gauss_{name}`, {n} nodes", getattr(mc, f"gauss_{name}"), peer, arguments, 2, 10)
