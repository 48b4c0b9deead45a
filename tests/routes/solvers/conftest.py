import pytest

from atplanner.routes.solvers import compiled, components


@pytest.fixture
def unlisted(monkeypatch):
    """Take the path of a large week, and start from the poor plan that insertion gives."""
    monkeypatch.setattr(components, "enumerate_routes", lambda net, budget: None)
    monkeypatch.setattr(components.Search, "warm_up", lambda search, budget: None)


@pytest.fixture(scope="module")
def numba():
    pytest.importorskip("numba", reason="Numba has no build for this computer")
    assert compiled.load()
