import pytest
from hypothesis import settings

from mpclassical.evaluate import quick
from mpclassical.selection import short_arrays

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def planned(monkeypatch):
    """Real points take the planned way, however little work they are."""
    dear = short_arrays.Costs(*[1e9] * 5)
    monkeypatch.setattr(short_arrays, "_COMPILED", dear)
    monkeypatch.setattr(short_arrays, "_ON_NUMPY", dear)
    monkeypatch.setattr(short_arrays, "_EXPANDED", 0)
    monkeypatch.setattr(quick, "is_compiled", lambda: False)
    quick.way_for.cache_clear()
    yield
    quick.way_for.cache_clear()


@pytest.fixture(params=["by cost", "planned"])
def either_way(request):
    if request.param == "planned":
        request.getfixturevalue("planned")
