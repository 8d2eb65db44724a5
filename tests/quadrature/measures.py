"""What the rules are held against: moments, and the proven rules."""

import math
import warnings

import numpy as np
from flint import arb, ctx, fmpq

import mpclassical as mc
from tests.truth import EPS, rational

NODE_EPS, WEIGHT_EPS = 4, 32
_TINY, _HUGE = np.finfo(float).tiny, np.finfo(float).max


def gauss(name, *arguments, **options):
    """The public rule, without its warning about overflow."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "some weights overflow")
        return getattr(mc, f"gauss_{name}")(*arguments, **options)


def _exponents(name, parameters):
    if name == "gegenbauer":
        return [rational(parameters[0]) - fmpq(1, 2)] * 2
    return (*map(rational, parameters), 0, 0)[:2]


def moments(name, parameters, count):
    """∫x^k·w / ∫w for k < count, exactly: integrate (σw·x^k)′ by parts."""
    a, b = _exponents(name, parameters)
    values = [fmpq(0), fmpq(1)]
    for k in range(count - 1):
        if name == "laguerre":
            values.append((a + k + 1) * values[-1])
        elif name == "hermite":
            values.append(k * values[-2] / 2)
        elif name == "hermite_e":
            values.append(k * values[-2])
        else:
            values.append(((b - a) * values[-1] + k * values[-2]) / (a + b + k + 2))
    return values[1:]


def mass(name, parameters):
    """∫w."""
    a, b = (arb(p + 1) for p in _exponents(name, parameters))
    if name.startswith("hermite"):
        return (arb.pi() * (1 if name == "hermite" else 2)).sqrt()
    return a.gamma() if name == "laguerre" else 2 ** (a + b - 1) * a.gamma() * b.gamma() / (a + b).gamma()


def spread(n, count=6):
    """Indices at both ends, in the middle, and at distances from the ends in geometric progression."""
    steps = {0, 1, n // 2, n // 3, *(int((n / 2) ** ((j + 1) / (count + 1))) for j in range(count))}
    return sorted({index for k in steps for index in (k, n - 1 - k) if 0 <= index < n})


def errors_in_eps(name, n, parameters, indices, nodes, weights, /, **options):
    """The largest errors of these doubles, as the promise measures them: of a node, and of a weight."""

    def proven(index):
        return gauss(name, n, *parameters, index=index, backend="arb", dps=20, **options)

    worst_node = worst_weight = 0.0
    for index, node, weight, true_node, true_weight in zip(indices, nodes, weights, *proven(indices)):
        with ctx.workprec(128):
            error, size = abs(true_node - node), abs(true_node)
            if not error <= EPS * size:
                others = proven([k for k in (index - 1, index + 1) if 0 <= k < n])[0]
                size = max(float(size), min((float(abs(true_node - other)) for other in others), default=0))
            worst_node = max(worst_node, 0.0 if error.is_zero() else _in_eps(error / size))
            worst_weight = max(worst_weight, _weight_error(float(weight), true_weight))
    return worst_node, worst_weight


def _weight_error(weight, true):
    if true > _HUGE:
        return 0.0 if weight == math.inf else math.inf
    return _in_eps(abs(true - weight) / true.max(arb(_TINY)))


def _in_eps(error):
    return float(error) / EPS if error.is_finite() else math.inf
