"""The orthonormal and weighted forms, and the envelope, against their definitions in mpmath."""

import math

import mpmath
import numpy as np
import pytest

import mpclassical as mc
from mpclassical.certify.references import reference
from tests.truth import error_in_eps, exact_polynomial, rational

MP = mpmath.mp.clone()
MP.dps = 60
G = MP.gamma


def weight_and_norm(name, n, *p):
    """DLMF table 18.3.1."""
    if name == "jacobi":
        a, b = map(MP.mpf, p)
        last = G(a + b + 2) if n == 0 else (2 * n + a + b + 1) * G(n + a + b + 1)
        return lambda x: (1 - x) ** a * (1 + x) ** b, 2 ** (a + b + 1) * G(n + a + 1) * G(n + b + 1) / (
            G(n + 1) * last
        )
    if name == "gegenbauer":
        a = MP.mpf(p[0])
        return lambda x: (1 - x * x) ** (a - 0.5), 2 ** (1 - 2 * a) * MP.pi * G(n + 2 * a) / (
            (n + a) * G(a) ** 2 * G(n + 1)
        )
    return {
        "laguerre": lambda: (lambda x: x ** p[0] * MP.exp(-x), G(n + MP.mpf(p[0]) + 1) / G(n + 1)),
        "hermite": lambda: (lambda x: MP.exp(-x * x), MP.sqrt(MP.pi) * 2**n * G(n + 1)),
        "hermite_e": lambda: (lambda x: MP.exp(-x * x / 2), MP.sqrt(2 * MP.pi) * G(n + 1)),
        "legendre": lambda: (lambda x: 1, MP.mpf(2) / (2 * n + 1)),
        "chebyshev_t": lambda: (lambda x: 1 / MP.sqrt(1 - x * x), MP.pi / (2 if n else 1)),
        "chebyshev_u": lambda: (lambda x: MP.sqrt(1 - x * x), MP.pi / 2),
    }[name]()


def in_mpmath(polynomial, x):
    value = polynomial(rational(x))
    return MP.mpf(int(value.p)) / int(value.q)


CASES = [(name, ()) for name in ("legendre", "chebyshev_t", "chebyshev_u", "hermite", "hermite_e")]
CASES += [
    ("jacobi", (0.25, -0.75)),
    ("jacobi", (-0.25, -0.75)),
    ("jacobi", (30.5, 30.5)),
    ("laguerre", (-0.5,)),
]
CASES += [("laguerre", (60.0,)), ("gegenbauer", (-0.25,)), ("gegenbauer", (2.5,))]


@pytest.mark.parametrize("name, parameters", CASES, ids=str)
def test_norms_and_their_derivatives(name, parameters):
    function, degrees, x = getattr(mc, name), [0, 1, 4, 81], 0.4375
    for norm, order in [("orthonormal", 0), ("orthonormal", 1), ("weighted", 0), ("weighted", 1)]:
        options = {"norm": norm, "derivative": order}
        together = function(degrees, *parameters, x, **options)
        for n, in_batch in zip(degrees, together):
            weight, h = weight_and_norm(name, n, *parameters)
            polynomial = exact_polynomial(name, n, *parameters)
            root = (
                (lambda t, w=weight: MP.sqrt(w(MP.mpf(t)))) if norm == "weighted" else (lambda t: MP.mpf(1))
            )
            true = in_mpmath(polynomial, x) * root(x)
            if order:
                true = in_mpmath(polynomial.derivative(), x) * root(x) + in_mpmath(polynomial, x) * MP.diff(
                    root, x
                )
            true /= MP.sqrt(h)
            assert abs(true - function(n, *parameters, x, dps=40, **options)) <= abs(true) * 1e-40
            lone, in_array = (
                function(n, *parameters, x, **options),
                function(n, *parameters, np.full(64, x), **options)[0],
            )
            for value in (lone, in_array, in_batch):
                assert error_in_eps(name, (n, *parameters), x, value, **options) <= 16


@pytest.mark.parametrize("n", [0, 3, 100])
@pytest.mark.parametrize("power", [-0.5, 0.0, 1.0, 2.0, 3.0])
@pytest.mark.parametrize("order", [0, 1])
def test_weighted_functions_at_the_ends_are_their_limits(n, power, order):
    tiny = rational("1e-60")
    for name, parameters, end, near in [
        ("jacobi", (power, 0.75), 1, 1 - tiny),
        ("jacobi", (0.75, power), -1, tiny - 1),
        ("jacobi", (power, power), -1, tiny - 1),
        ("laguerre", (power,), 0, tiny),
    ]:
        function, options = getattr(mc, name), {"norm": "weighted", "derivative": order}
        limit = float(function(n, *parameters, near, dps=20, **options))
        if abs(limit) > 1e12:
            limit = math.copysign(math.inf, limit)
            with pytest.raises(ValueError, match="infinite"):
                function(n, *parameters, end, dps=20, **options)
        else:
            assert float(function(n, *parameters, end, dps=20, **options)) == pytest.approx(
                limit, rel=1e-15, abs=1e-20
            )
        for arguments in (
            (n, *parameters, end),
            (n, *parameters, np.full(64, end)),
            ([n, 7], *parameters, end),
        ):
            assert np.ravel(function(*arguments, **options))[0] == pytest.approx(limit, rel=4e-15, abs=1e-20)
            sign, log = (np.ravel(part)[0] for part in function(*arguments, log=True, **options))
            assert sign * math.exp(log) == pytest.approx(limit, rel=1e-14, abs=1e-20)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda **o: mc.jacobi(3, -1, 0, 0.3, norm="orthonormal", **o), "alpha > -1"),
        (lambda **o: mc.jacobi([3, 4], 0, [0, -2.5], 0.3, norm="weighted", **o), "beta > -1"),
        (lambda **o: mc.gegenbauer(3, -0.5, 0.3, norm="orthonormal", **o), "alpha > -1/2"),
        (lambda **o: mc.gegenbauer([0, 3], 0, 0.3, norm="orthonormal", **o), "chebyshev_t"),
        (lambda **o: mc.legendre(3, [0.0, 1.5], norm="weighted", **o), r"real x in \[-1, 1\]"),
        (lambda **o: mc.laguerre(3, 0, -1e-9, norm="weighted", **o), "real x in"),
        (lambda **o: mc.hermite(3, 1j, norm="weighted", **o), "real x in"),
        (lambda **o: mc.hermite(3, 1, norm="weighted", derivative=2, **o), "derivative must be 0 or 1"),
    ],
)
@pytest.mark.parametrize("backend", ["float64", "mpmath", "arb"])
def test_a_norm_that_does_not_exist_is_refused(call, message, backend):
    with pytest.raises(ValueError, match=message):
        call(backend=backend)


@pytest.mark.parametrize("x", [0.3, 0.9999, 1.0, 7.5, 0.5 + 0.25j])
def test_the_envelope_is_the_documented_formula(x):
    n, a, b = 9, MP.mpf(2.5), MP.mpf(-0.25)
    middle = 2 * n * (n + a + b + 1) + (a + 1) * (b + 1)
    forms = {
        ("jacobi", (n, 2.5, -0.25)): (
            lambda t: MP.jacobi(n, a, b, t),
            lambda t: (b + 1) / (2 * (1 + t)) - (a + 1) / (2 * (1 - t)),
            lambda t: (
                (1 - a * a) / (4 * (1 - t) ** 2)
                + (1 - b * b) / (4 * (1 + t) ** 2)
                + middle / (2 * (1 - t * t))
            ),
            abs(1 - MP.mpc(x)),
        ),
        ("laguerre", (n, 2.5)): (
            lambda t: MP.laguerre(n, a, t),
            lambda t: (a + 1) / (2 * t) - 0.5,
            lambda t: (2 * n + a + 1) / (2 * t) + (1 - a * a) / (4 * t * t) - 0.25,
            abs(MP.mpc(x)),
        ),
        ("hermite", (n,)): (lambda t: MP.hermite(n, t), lambda t: -t, lambda t: 2 * n + 1 - t * t, MP.inf),
    }
    t = MP.mpc(x)
    for (name, leading), (p, log_g_slope, Q, d) in forms.items():
        expected = abs(p(t))
        if d:
            frequency = max(
                abs(Q(t)) + abs(MP.diff(Q, t)) ** (MP.mpf(2) / 3) + abs(MP.diff(Q, t, 2)) ** 0.5,
                1 / (4 * d * d),
            )
            expected = MP.sqrt(expected**2 + abs(MP.diff(p, t) + p(t) * log_g_slope(t)) ** 2 / frequency)
        point = mc.arguments.exact.read_number(x, "x")
        assert float(reference(name, leading).envelope(point)) == pytest.approx(float(expected), rel=1e-6)
