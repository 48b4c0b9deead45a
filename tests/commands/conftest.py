import pytest

from support.desks.paper_calc import PaperCalc


@pytest.fixture
def open_desk(tmp_path, monkeypatch):
    """Return what opens a workbook: new, example or blank."""
    monkeypatch.setenv("ATPLANNER_DEBUG", "1")
    return lambda kind="new", name="week": PaperCalc(kind, tmp_path / f"{name}.ods")


@pytest.fixture
def desk(open_desk):
    return open_desk()
