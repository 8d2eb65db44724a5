"""Bessel's J_ν as a family: its symmetries, its pole and its equation (DLMF chapter 10)."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.arguments.exact import shown


class Bessel(NamedTuple):
    nu: Any

    def normal_form(self, x: Any) -> tuple[Any, Any]:
        """As `Jacobi.normal_form`, with u = J·√x."""
        return x, x * x + (fmpq(1, 4) - self.nu * self.nu)

    def sign_at_pole(self) -> Any:
        """The sign next to x = 0 for a negative ν that is not whole: that of Γ(ν + 1)."""
        return 2 * (self.nu // 1 % 2) - 1

    def negative_argument(self, x: Any) -> ValueError:
        return ValueError(
            f"x must not be negative unless nu is whole, got x = {shown(x)} and nu = {shown(self.nu)}; "
            "pass a complex x for the complex value"
        )
