"""The paper's six figures. Each function returns a picture and one line on what it measured."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from mpclassical.functions import jacobi
from mpclassical.output.plotting import new_figure
from mpclassical.output.progress import progress
from mpclassical.study import surveys
from mpclassical.study.surveys import JacobiSurvey, Sample
from mpclassical.study.term_plots import BLUE, GREY, VERMILION

_WIDTH = 8.4
_CURVE_POINTS = 20_000  # 40 to each oscillation at degree 500
_THETA_TICKS = ([0, math.pi / 4, math.pi / 2, 3 * math.pi / 4, math.pi], ["0", "π/4", "π/2", "3π/4", "π"])


def oscillations() -> tuple[Any, str]:
    """Figure 1."""
    figure = new_figure(figsize=(_WIDTH, 3.2))
    x = np.cos(np.linspace(math.pi, 0, _CURVE_POINTS))
    zeros = []
    for axes, n, line, height in zip(figure.subplots(1, 2), (5, 500), (1.5, 0.3), (None, 0.2)):
        values = jacobi(n, 1 / 3, 1 / 4, x)
        zeros.append(np.count_nonzero(np.diff(np.sign(values))))
        axes.plot(x, values, color=BLUE, linewidth=line)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.set(xlabel="x", ylabel=f"$P_{{{n}}}^{{(1/3,\\,1/4)}}(x)$", xlim=(-1, 1), title=f"n = {n}")
        axes.set_xticks([-1, -0.5, 0, 0.5, 1])
        if height:  # the ends reach 9, which would hide the oscillation
            axes.set(ylim=(-height, height), title=f"n = {n}, cut off at ±{height}")
    figure.suptitle("Figure 1. Jacobi polynomials oscillate on −1 < x < 1")
    return figure, f"the polynomials of degree 5 and 500 change sign {zeros[0]} and {zeros[1]} times"


def large_alpha(count: int) -> tuple[Any, str]:
    """Figure 2."""
    figure = new_figure(figsize=(_WIDTH, 3.9))
    claim, findings = surveys.LAGUERRE_CLAIM, []
    for axes, alpha in zip(figure.subplots(1, 2, sharey=True), surveys.LAGUERRE_ALPHAS):
        x, _, test, proven = _columns(surveys.laguerre_samples(alpha, count), count)
        axes.semilogy(x, test, ".", color=BLUE, markersize=3, label="the paper's test ε")
        axes.semilogy(x, proven, ".", color=VERMILION, markersize=3, label="proven |error| / E")
        axes.hlines(claim, 0, 0.5, "black", "--", label="claimed for the first half")
        axes.set(xlabel="x = z / 4κ", title=f"α = {alpha}", xlim=(0, 0.9))
        shares = (f"{np.mean(errors[x < 0.5] > claim):.0%}" for errors in (test, proven))
        findings.append("alpha = {}: test {}, proven {}".format(alpha, *shares))
    figure.axes[0].set_ylabel("error")
    terms = f"n = {surveys.LAGUERRE_DEGREE}, {surveys.LAGUERRE_TERMS} terms"
    _finish(figure, f"Figure 2. laguerre_large_alpha, {terms}")
    return figure, f"share of x < 1/2 above {claim:g}; {'; '.join(findings)}"


def failures(number: int, survey: JacobiSurvey, count: int, seed: int) -> tuple[Any, str]:
    """Figures 3 to 6: a row for each pair of parameters, with the paper's test left of the proven error."""
    rows = len(survey.parameters)
    figure = new_figure(figsize=(_WIDTH, 1.2 + 2.6 * rows))
    findings = []
    for pair, (alpha, beta) in zip(
        figure.subplots(rows, 2, sharex=True, sharey=True, squeeze=False), survey.parameters
    ):
        abscissa, n, *measures = _columns(survey.samples(alpha, beta, count, seed), count)
        shares = []
        for axes, errors, name in zip(pair, measures, ("paper's test", "proven error")):
            shares.append(f"{np.mean(~(errors <= survey.threshold)):.1%}")
            _scatter(axes, abscissa, n, errors, survey)
            axes.set_title(f"α = {alpha}, β = {beta}: {name}, {shares[-1]} fail", fontsize="medium")
            axes.label_outer()
        findings.append("alpha = {}, beta = {}: test {}, proven {}".format(alpha, beta, *shares))
    reflected = ", reflected for θ > π/2" * survey.reflected
    _finish(figure, f"Figure {number}. {survey.expansion.name}, {survey.terms} terms{reflected}")
    return figure, f"share above {survey.threshold:g}; {'; '.join(findings)}"


def _scatter(
    axes: Any, abscissa: np.ndarray, n: np.ndarray, errors: np.ndarray, survey: JacobiSurvey
) -> None:
    threshold = survey.threshold
    for chosen, marker, colour, label in (
        (errors <= threshold, ".", GREY, f"error within {threshold:g}"),
        (errors > threshold, ".", VERMILION, f"error above {threshold:g}"),
        (np.isnan(errors), "x", "black", "outside the domain"),
    ):
        if chosen.any():
            axes.plot(abscissa[chosen], n[chosen], marker, color=colour, markersize=4, label=label)
    axes.set(xlabel="x" if survey.x_range else "θ, where x = cos θ", ylabel="degree n")
    if not survey.x_range:
        axes.set_xticks(*_THETA_TICKS)


def _columns(samples: Iterable[Sample], count: int) -> np.ndarray:
    return np.array(list(progress(samples, total=count, unit="points"))).T


def _finish(figure: Any, title: str) -> None:
    """The title, and one legend for all panels."""
    entries = {label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels())}
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=3, frameon=False, markerscale=2
    )
    figure.suptitle(title)
