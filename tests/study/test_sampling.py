import pytest
from flint import fmpq

from mpclassical.study.sampling import read_range


def test_even_samples_are_exact_and_keep_both_ends():
    assert read_range("-1:1:5", "x").values == [fmpq(k, 2) for k in range(-2, 3)]
    values = read_range("1/3:1e-0", "x").values
    assert (len(values), values[0], values[-1]) == (50, fmpq(1, 3), 1)


def test_a_wide_range_of_degrees_is_geometric():
    assert read_range("10:1e30:30", "n").values == [10**k for k in range(1, 31)]


def test_degrees_are_whole_and_distinct():
    assert read_range("0:4", "n").values == [0, 1, 2, 3, 4]


def test_a_narrow_range_keeps_its_samples_apart():
    assert len(read_range("1:1.000000000000000000000001", "x").values) == 50


@pytest.mark.parametrize(
    "text", ["1:", "1:2:3:4", "2:1", "1:1", "1:2:1", "1:2:1001", "1:2:2.5", "a:2", "0:1j", "0:inf"]
)
def test_bad_ranges_name_the_argument(text):
    with pytest.raises(ValueError, match=r"\bx\b"):
        read_range(text, "x")
