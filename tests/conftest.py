import pytest
from hypothesis import settings

from atplanner.core.process import use_one_blas_thread

use_one_blas_thread()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("ATPLANNER_HOME", str(tmp_path_factory.getbasetemp() / "home"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
