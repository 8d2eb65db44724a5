"""What this package assumes of other libraries beyond their documented interface."""

import ast
import contextvars
import math
import os
import threading
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq
from mpmath import libmp

import mpclassical

GUARDED = {
    *("_mpf_", "_mpc_", "_mpi_", "_mpci_", "mpmath.libmp"),
    *("_is_owned", "_at_fork_reinit"),
}
PUBLIC = {"_asdict", "_fields", "_make", "_replace", "_exit"}  # of named tuples and of os, and documented


def test_each_private_name_in_use_is_guarded_here():
    used, ours = set(), set(PUBLIC)
    for path in Path(mpclassical.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                    ours.add(name)
                case ast.Name(id=name, ctx=ast.Store()) | ast.Attribute(attr=name, ctx=ast.Store()):
                    ours.add(name)
                case ast.Attribute(attr=name):
                    used.add(name)
                case ast.Call(
                    func=ast.Name(id="getattr" | "hasattr"), args=[_, ast.Constant(value=name), *_]
                ):
                    used.add(name)
                case ast.ImportFrom(module=module, names=names):
                    used |= {module, *(alias.name for alias in names)}
    private = {name for name in used - ours if name.startswith("_") and not name.endswith("__")}
    internal = {name for name in used if name.startswith(("mpmath.", "numpy.core")) or "._" in name}
    assert private | internal == GUARDED


def test_an_mpf_is_a_sign_a_mantissa_and_an_exponent():
    assert mpmath.mpf(-0.75)._mpf_ == (1, 3, -2, 2)
    assert mpmath.mpf(0)._mpf_[1:3] == (0, 0)
    for special in (mpmath.inf, -mpmath.inf, mpmath.nan):
        _, mantissa, exponent, _ = special._mpf_
        assert mantissa == 0 and exponent != 0


def test_mpmath_s_types_are_told_apart_by_their_attributes():
    def marks(number):
        return {name for name in ("_mpf_", "_mpc_", "_mpi_", "_mpci_") if hasattr(number, name)}

    assert marks(mpmath.mpf(1)) == marks(mpmath.MPContext().mpf(1)) == {"_mpf_"}
    assert marks(mpmath.mpc(1, 2)) == {"_mpc_"}
    assert "_mpci_" in marks(mpmath.iv.mpc(1, 2))
    assert [mpmath.mp.make_mpf(end) for end in mpmath.iv.mpf([-1, 2.5])._mpi_] == [-1, 2.5]
    assert hasattr(gmpy2.mpfr(1), "as_mantissa_exp") and not hasattr(mpmath.mpf(1), "as_mantissa_exp")
    assert type(gmpy2.mpc(1)).__name__ == type(mpmath.mpc(1)).__name__ == "mpc"


@pytest.mark.filterwarnings("error")
def test_libmp_rounds_as_it_is_told_and_make_mpf_not_at_all():
    def rounded(mode):
        return mpmath.mp.make_mpf(libmp.from_man_exp(-0b10011, 1, 3, mode))

    modes = libmp.round_nearest, libmp.round_floor, libmp.round_ceiling
    assert [rounded(mode) for mode in modes] == [-40, -40, -32]
    assert mpmath.mp.make_mpf(libmp.from_rational(2, 3, 4, libmp.round_nearest)) == 11 / 16
    assert mpmath.mp.make_mpf(libmp.fninf) == -math.inf
    long = libmp.from_man_exp(2**200 + 1, 0, 300, libmp.round_nearest)
    assert int(mpmath.mp.make_mpf(long)) == int(mpmath.mp.make_mpc((long, long)).imag) == 2**200 + 1


def test_balls_and_mpfs_exchange_every_bit_at_any_precision():
    with ctx.workprec(2), mpmath.workprec(2):
        negative, mantissa, exponent, _ = arb((-(2**200) - 1, -7), 1)._mpf_
        assert (negative, mantissa, exponent) == (1, 2**200 + 1, -7)
        back = arb(mpmath.mp.make_mpf(libmp.from_man_exp(2**200 + 1, -7)))
        assert back.is_exact() and back.mid().fmpq() == fmpq(2**200 + 1, 2**7)


def test_float_of_a_ball_is_its_midpoint_rounded_once():
    assert float(arb((2**80 + 2**27 + 1, -80))) == 1 + 2**-52
    assert float(arb((2**80 + 1, -80 - 1075))) == 5e-324
    assert float(arb((1, 1024))) == math.inf


def test_a_ball_s_decimal_form_holds_it_at_any_precision():
    ball = arb((3**100, -150), (1, -140))
    for bits in (2, 53, 1000):
        with ctx.workprec(bits):
            middle, radius, power = ball.mid_rad_10exp(20)
            scale = fmpq(10) ** power
            assert abs(middle * scale - fmpq(3**100, 2**150)) + ball.rad().fmpq() <= radius * scale
            assert radius * 10**19 < middle


def test_settings_changed_in_a_copied_context_stay_there():
    def change():
        gmpy2.set_context(gmpy2.context(precision=7))
        if not np.__version__.startswith("1."):
            np.seterr(all="print")

    before = gmpy2.get_context().precision, np.geterr()
    contextvars.copy_context().run(change)
    assert (gmpy2.get_context().precision, np.geterr()) == before


def test_a_lock_knows_its_owner_and_can_start_afresh():
    lock, seen = threading.RLock(), []
    assert not lock._is_owned()
    lock.acquire()
    other = threading.Thread(target=lambda: seen.append(lock._is_owned()))
    other.start()
    other.join()
    assert lock._is_owned() and seen == [False]
    if hasattr(os, "register_at_fork"):
        lock._at_fork_reinit()
        assert not lock._is_owned()
