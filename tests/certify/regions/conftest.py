import pytest

from mpclassical.backends.balls import precision


@pytest.fixture
def wide():
    """A precision at which the closed forms of the terms keep their digits next to an edge."""
    with precision(700):
        yield
