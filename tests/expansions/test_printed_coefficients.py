"""Every coefficient that the paper prints, with the corrections of docs/expansions.md.

The formulas here are the paper's own, on mpmath. One more term changes a public sum by f·a + g·b, where
f and g are known. Two degrees that share the coefficients a and b therefore give both.
"""

import mpmath
import pytest
from mpmath import airyai, besseli, besselj, cos, gamma, mpf, pi, sin, sqrt

from mpclassical import expansions

DIGITS = 120


@pytest.fixture(autouse=True)
def high_precision():
    with mpmath.workdps(DIGITS):
        yield


def close(value, expected, tolerance=1e-40):
    return abs(value - expected) <= tolerance * (1 + abs(expected))


def term(expansion, point, k):
    return expansion(*point, terms=k + 1, dps=DIGITS) - (k and expansion(*point, terms=k, dps=DIGITS))


def coefficients(expansion, k, form, degrees=(10, 31)):
    """`form(n, k)` gives the point, and the factors of the two coefficients of term k."""
    points, *factors = zip(*(form(n, k) for n in degrees))
    return list(mpmath.lu_solve(mpmath.matrix(factors).T, [term(expansion, point, k) for point in points]))


@pytest.mark.parametrize("x", [0.25, 0.875, 1.125, 3])
@pytest.mark.parametrize("alpha", [-0.75, 2.5])
def test_laguerre_airy(alpha, x):
    alpha, x = mpf(alpha), mpf(x)
    s = 1 if x > 1 else -1  # the paper's two cases differ in these signs only
    phase = sqrt(x * x - x) - mpmath.acosh(sqrt(x)) if x > 1 else mpmath.acos(sqrt(x)) - sqrt(x - x * x)
    zeta = s * mpmath.cbrt(3 * phase / 4) ** 2

    def form(n, k):
        nu = 4 * n + 2 * alpha + 2
        root = mpmath.cbrt(nu)
        chi = sqrt(2) * x ** (-0.25 - alpha / 2) * (zeta / (x - 1)) ** 0.25
        factor = (-1) ** n * mpmath.exp(nu * x / 2) * chi / (2**alpha * root * nu ** (2 * k))
        argument = root**2 * zeta
        return (n, alpha, nu * x), factor * airyai(argument), factor * airyai(argument, 1) / root**4

    u, v, m = sqrt(abs(1 - 1 / x)), 2 * sqrt(abs(zeta)), (alpha - 1) / 2
    beta_1 = ((48 * m**2 + 48 * m + 9) * u**4 - 6 * s * u**2 + 5) * v**3 - 20 * u**3
    alpha_2 = (
        v**6 * u**8 * (2304 * m**4 + 4608 * m**3 + 2016 * m**2 - 288 * m - 135)
        - s * v**6 * u**6 * (3072 * m**3 + 2880 * m**2 - 192 * m - 180)
        + v**6 * (u**4 * (558 - 672 * m**2 - 672 * m) - 924 * s * u**2 + 385)
        + v**3 * (u**7 * (2688 * m**2 + 2688 * m + 504) - 336 * s * u**5 + 280 * u**3)
        - 7280 * u**6
    )
    (a_0, b_1), (a_2, _) = (coefficients(expansions.laguerre_airy, k, form) for k in (0, 1))
    assert close(a_0, 1) and close(b_1, beta_1 / (12 * u**3 * v**4))
    assert close(a_2, s * alpha_2 / (1152 * u**6 * v**6))


@pytest.mark.parametrize(("alpha", "x"), [(-0.75, 0.5), (2.5, 7), (0.25, -3)])
def test_laguerre_simple_bessel(alpha, x):
    alpha, x = mpf(alpha), mpf(x)
    c = alpha + 1

    def form(n, k):
        factor = (abs(x) / n) ** (-alpha / 2) * mpmath.exp(x / 2) / (-n) ** k
        lower, upper = ((besselj if x > 0 else besseli)(alpha + j, 2 * sqrt(n * abs(x))) for j in (0, 1))
        return (n, alpha, x), factor * lower, -factor * mpmath.sign(x) * sqrt(abs(x) / n) * upper

    def f(s):
        return mpmath.exp(x * (1 / s - 1 / mpmath.expm1(s) - 0.5)) * (-s / mpmath.expm1(-s)) ** c

    c1, c2 = (6 * c - x) / 12, (-12 * c + 36 * c**2 - 12 * x * c + x**2) / 288
    c3 = (-5 * x**3 + 90 * x**2 * c + (-540 * c**2 + 180 * c + 72) * x + 1080 * c**2 * (c - 1)) / 51840
    c4, c5 = (value.real for value in taylor_coefficients(f, 0, 6)[4:])
    printed = [
        (1, c1),
        ((1 - c) * c1 + x * c2, (2 - c) * c2 + x * c3),
        (
            (c**2 - 3 * c + 2) * c2 + (4 * x - 2 * x * c) * c3 + x**2 * c4,
            (c**2 - 5 * c + 6) * c3 + (6 * x - 2 * x * c) * c4 + x**2 * c5,
        ),
    ]
    for k, pair in enumerate(printed):
        assert all(map(close, coefficients(expansions.laguerre_simple_bessel, k, form), pair))


def taylor_coefficients(f, centre, count):
    """By Cauchy's integral, on a circle so small that 12 points give over 40 digits."""
    offsets = [root / 10**5 for root in mpmath.unitroots(12)]
    values = [f(centre + offset) for offset in offsets]
    return [sum(value / offset**k for value, offset in zip(values, offsets)) / 12 for k in range(count)]


@pytest.mark.parametrize(("alpha", "x"), [(-0.75, 0.25), (2.5, 0.625)])
def test_laguerre_bessel(alpha, x):
    a, x, i = mpf(alpha), mpf(x), mpmath.j
    b = (sqrt(x - x * x) + mpmath.asin(sqrt(x))) / 2
    chi = (1 - x) ** -0.25 * (b * b / x) ** (a / 2 + 0.25)

    def form(n, k):
        nu = 2 * n + a + 1
        factor = mpmath.exp(nu * x) * chi / ((2 * b) ** a * nu ** (2 * k))
        lower, upper = (besselj(a + j, 2 * nu * b) for j in (0, 1))
        return (n, a, 2 * nu * x), factor * lower, -factor * upper / (b * nu)

    def f(u):
        """s − x·coth s = u − b²/u, on the branch through the saddle point."""
        start = i * mpmath.asin(sqrt(x)) + (u - i * b) * sqrt(sqrt(x / (1 - x)) / b)
        s = mpmath.findroot(lambda s: s - x * mpmath.coth(s) - u + b * b / u, (start, start + 1e-12))
        return (u / mpmath.sinh(s)) ** (a + 1) * (1 + b * b / u**2) / (1 + x / mpmath.sinh(s) ** 2)

    d = [c * mpmath.factorial(k) / chi for k, c in enumerate(taylor_coefficients(f, i * b, 7))]
    B_1 = -b * ((2 * a - 1) * i * d[1] + b * d[2]) / 4
    A_2 = (
        3 * i * (4 * a * a - 1) * d[1]
        - (3 - 16 * a + 4 * a * a) * b * d[2]
        + 2 * i * (2 * a - 3) * b**2 * d[3]
        + b**3 * d[4]
    ) / (-32 * b)
    B_3 = (
        3 * (4 * a * a - 1) * (2 * a - 3) * (i * d[1] + b * d[2])
        + 2 * i * (a - 7) * (2 * a - 1) * (2 * a - 3) * b**2 * d[3]
        + 3 * (19 - 20 * a + 4 * a * a) * b**3 * d[4]
        - 3 * i * (2 * a - 5) * b**4 * d[5]
        - b**5 * d[6]
    ) / (-384 * b)
    xi = sqrt(x / (1 - x))
    explicit = (5 * xi**4 * b + 6 * xi**2 * b + 3 * xi + 12 * a * a * (b - xi) - 3 * b) / (48 * xi)
    found = [c for k in (0, 1) for c in coefficients(expansions.laguerre_bessel, k, form)]
    assert all(map(close, found, (d[0], B_1, A_2, B_3)))
    assert close(found[0], 1) and close(found[1], explicit)


@pytest.mark.parametrize(("ratio", "x"), [(3, 0.375), (0.5, 0.125)])
def test_laguerre_large_alpha(ratio, x):
    """α = ratio·(n + 1/2) keeps τ fixed."""
    tau, x = mpf(ratio) / (2 + ratio), mpf(x)
    R, d = sqrt(4 * x - 4 * x * x - tau**2) / 2, sqrt(1 - tau**2)
    arcs = mpmath.asin((1 - 2 * x) / d) + tau * mpmath.asin((x - tau**2 / 2) / (x * d))
    W = mpmath.findroot(lambda W: 2 * (W - tau * mpmath.atan(W / tau) - R) + arcs - pi * (1 - tau) / 2, 1)
    b = sqrt(W * W + tau**2) / 2
    sigma = ((1 + tau) * mpmath.log(1 + tau) - (1 - tau) * mpmath.log(1 - tau)) / (2 * tau) - 1
    exponent = tau * (mpmath.log(b * b / x) + sigma) - 2 * x

    def form(n, k):
        alpha = ratio * (n + mpf(0.5))
        kappa = n + (alpha + 1) / 2
        factor = mpmath.exp(-kappa * exponent) * sqrt(W / (2 * R)) * (b / (2 * kappa * x)) ** alpha
        factor *= gamma(n + alpha + 1) / gamma(n + 1) / kappa**k
        value, slope = (besselj(alpha, 4 * kappa * b, derivative=j) for j in (0, 1))
        return (n, alpha, 4 * kappa * x), factor * value, -2 * b * factor * slope

    P = 4 * (2 * tau**2 + 12 * b * b) * (1 - tau**2)
    Q = 2 * tau**4 - 12 * x * x * tau**2 - tau**2 - 8 * x**3 + 24 * x * x - 6 * x
    A_1, B_1 = tau / (24 * (tau**2 - 1)), (P * R**3 + Q * W**3) / (192 * R**3 * W**4 * (tau**2 - 1))
    found = [c for k in (0, 1, 2) for c in coefficients(expansions.laguerre_large_alpha, k, form)]
    assert all(map(close, found[:4], (1, 0, A_1, B_1))) and close(found[5], A_1 * B_1)


def jacobi_factor(n, a, b, theta):
    """κ, and G_κ over the powers of the half angle's sine and cosine."""
    kappa = n + (a + b + 1) / 2
    return kappa, gamma(n + a + 1) / (gamma(n + 1) * kappa**a * sin(theta / 2) ** a * cos(theta / 2) ** b)


@pytest.mark.parametrize(("alpha", "beta", "theta"), [(0.25, -0.625, 1), (4.25, 3.75, 2.5)])
def test_jacobi_elementary(alpha, beta, theta):
    a, b, theta = mpf(alpha), mpf(beta), mpf(theta)
    x = cos(theta)

    def form(n, k):
        kappa, factor = jacobi_factor(n, a, b, theta)
        factor /= sqrt(pi * kappa * sin(theta) / 2) * kappa ** (2 * k)
        chi = kappa * theta - (a / 2 + 0.25) * pi
        return (n, a, b, x), factor * cos(chi), -factor * sin(chi) / kappa

    s, d, c = a * a + b * b, a * a - b * b, a * (a * a - 1 + 3 * b * b)
    printed = 12 * (5 - 2 * s) * d * x + 4 * (-3 * d * d + 12 * s - 6 + 4 * c)
    printed += (-12 * s * (s - 1) - 16 * c - 3) * x * x
    (u_0, v_1), (u_2, _) = (coefficients(expansions.jacobi_elementary, k, form) for k in (0, 1))
    assert close(u_0, 1) and close(v_1, (2 * d + (2 * s - 1) * x) / (8 * sin(theta)))
    assert close(u_2, printed / (384 * sin(theta) ** 2))


@pytest.mark.parametrize(("alpha", "beta"), [(0.25, -0.625), (4.25, 3.75)])
def test_jacobi_bessel(alpha, beta):
    a, b = mpf(alpha), mpf(beta)

    def S_and_T(k, theta):
        def form(n, k):
            kappa, factor = jacobi_factor(n, a, b, theta)
            factor *= sqrt(theta / sin(theta)) / kappa ** (2 * k)
            lower, upper = (besselj(a + j, kappa * theta) for j in (0, 1))
            return (n, a, b, cos(theta)), factor * lower, factor * upper / kappa

        return coefficients(expansions.jacobi_bessel, k, form)

    t = mpf(2)
    A_1 = ((4 * a * a - 1) * (sin(t) - t * cos(t)) + 2 * t * (a * a - b * b) * (cos(t) - 1)) / (
        8 * t * sin(t)
    )
    assert all(map(close, S_and_T(0, t), (1, A_1)))

    t = mpf(2) ** -40
    unit = t * t / sin(t)  # χθ; and A_1 = T_0, A_2 = −S_1
    A_01, A_11 = (a * a + 3 * b * b - 1) / 24, (-3 * a * a - 5 * b * b + 2) / 480
    A_02 = 5 * a**4 + 4 * a**3 - 14 * a * a - 16 * a + 21 + b * b * (45 * b * b + 30 * a * a + 60 * a - 90)
    assert close((S_and_T(0, t)[1] / unit - A_01) / t**2, A_11, 1e-20)
    assert close(-S_and_T(1, t)[0] / unit**2, A_02 / 5760, 1e-20)


@pytest.mark.parametrize(("n", "alpha", "z"), [(10, 0.25, 1), (3, 2.5, -4), (7, -0.5, 20)])
def test_jacobi_large_beta(n, alpha, z):
    a, z, b = mpf(alpha), mpf(z), mpf(256)
    shared = 3 * a**3 + 10 * a * a + 9 * a + 2 - 6 * a * n * z - 4 * n * z
    r_2 = shared + 6 * a * a * z + 3 * a * z * z - 9 * n * z * z + 8 * a * z - 12 * z * z
    s_2 = shared + 3 * a * a * z - 3 * a * z * z - 6 * n * z * z - 3 * z**3 + a * z - 11 * z * z - 2 * z
    printed = [
        (1, 0),
        (n * (2 * z + a + 1) / 2, -(n + a) * (a + z + 1) / 2),
        (-n * r_2 / 24, (n + a) * s_2 / 24),
    ]
    for k, (r, s) in enumerate(printed):
        expected = (1 - z / b) ** n * (mpmath.laguerre(n, a, z) * r + mpmath.laguerre(n - 1, a, z) * s) / b**k
        assert close(term(expansions.jacobi_large_beta, (n, a, b - n, 1 - 2 * z / b), k), expected)


@pytest.mark.parametrize(
    ("n", "alpha", "beta", "x"), [(20, 10, 25, 0.25), (20, 30, 0.5, -0.5), (9, -0.5, 3, 0.99)]
)
def test_jacobi_large_parameters(n, alpha, beta, x):
    """p_0 = 1 and q_0 = 0."""
    a, b, x = mpf(alpha), mpf(beta), mpf(x)
    kappa = n + (a + b + 1) / 2
    s, t = (a + b) / (2 * kappa), (a - b) / (2 * kappa)
    U = sqrt(1 - 2 * s * t * x - t * t - s * s - x * x)
    psi = sum(sign * y * mpmath.log(y) for sign, y in ((-1, 1 - t), (-1, 1 + t), (1, 1 + s), (1, 1 - s))) / 2
    chi = (t + 1) * mpmath.atan2(U, 1 - x + s + t) + (t - 1) * mpmath.atan2(U, 1 + x + s - t)
    chi += (1 - s) * mpmath.atan2(-U, t + x * s)
    weight = (1 - x) ** a * (1 + x) ** b
    factor = 2 ** ((a + b + 1) / 2) * mpmath.exp(-kappa * psi) / sqrt(pi * kappa * weight * U)
    assert close(
        term(expansions.jacobi_large_parameters, (n, a, b, x), 0), factor * cos(kappa * chi + pi / 4)
    )
