"""These tests run on LibreOffice's Python, against the built extension in a private profile."""

import random

import pytest

from buildtools.driver import on_a_screen


@pytest.fixture(scope="session")
def under_gtk():
    with on_a_screen() as both:
        yield both


@pytest.fixture(scope="session")
def plain():
    """LibreOffice's own widgets, as on Windows. They open a workbook eight times as fast."""
    with on_a_screen(SAL_USE_VCLPLUGIN="gen") as both:
        yield both


@pytest.fixture
def started(request):
    return request.getfixturevalue("under_gtk" if "screen" in request.fixturenames else "plain")


@pytest.fixture
def office(started):
    yield started[0]
    started[0].close_documents()


@pytest.fixture
def screen(started, office):
    yield started[1]
    if "LibreOffice Calc" not in started[1].title():
        started[1].press("Escape")  # a dialog left by a failure would block the tests after it


@pytest.fixture
def example(office):
    return office.create_workbook("calc.example")


@pytest.fixture
def blank(office):
    return office.create_workbook("calc.new")


@pytest.fixture
def small(office):
    """Two deliveries to the north: 4 × 1.11195 × 1.3 km there and back, at 50 + 1 a km."""
    document = office.create_workbook("calc.new")
    sheets = document.Sheets
    sheets["Warehouses"]["D2:E2"].setDataArray(((41.38, 2.15),))
    sheets["Vehicles"]["C2:D2"].setDataArray(((50, 1),))
    sheets["Deliveries"]["B2:E3"].setDataArray((("Ana", "", 41.39, 2.15), ("Pau", "", 41.4, 2.15)))
    return document


@pytest.fixture
def large(small):
    rng = random.Random(1)
    stops = [(41.35 + rng.random() / 10, 2.1 + rng.random() / 10) for _ in range(400)]
    small.Sheets["Deliveries"]["D2:E401"].setDataArray(tuple(stops))
    small.Sheets["Vehicles"]["B2:D17"].setDataArray(((10, 50, 1),) * 16)
    small.Sheets["Route settings"]["B9"].Value = 600
    return small
