import pytest

from support.index import serving_index


@pytest.fixture
def site(tmp_path, monkeypatch):
    with serving_index(tmp_path, monkeypatch) as site:
        yield site
