"""These tests run on LibreOffice's Python, against the built extension in a private profile."""

import pytest

from buildtools.driver import Office, Profile
from buildtools.environment import EXTENSION
from buildtools.screen import Screen


@pytest.fixture(scope="session")
def screen():
    screen = Screen()
    yield screen
    screen.close()


@pytest.fixture(scope="session")
def office(screen, tmp_path_factory):
    profile = Profile(tmp_path_factory.mktemp("profile"))
    profile.install(EXTENSION)
    office = Office(profile, headless=False, **screen.variables)
    yield office
    office.close()


@pytest.fixture(autouse=True)
def _close_documents(request):
    yield
    if "office" in request.fixturenames:
        request.getfixturevalue("office").close_documents()


@pytest.fixture
def example(office):
    return office.create_workbook("calc.example")


@pytest.fixture
def blank(office):
    return office.create_workbook("calc.new")


@pytest.fixture
def small(office):
    """Two deliveries north of the warehouse: 4 × 1.11195 × 1.3 km there and back, at 50 + 1 a km."""
    document = office.create_workbook("calc.new")
    sheets = document.Sheets
    sheets["Warehouses"]["D2:E2"].setDataArray(((41.38, 2.15),))
    sheets["Vehicles"]["C2:D2"].setDataArray(((50, 1),))
    sheets["Deliveries"]["B2:E3"].setDataArray((("Ana", "", 41.39, 2.15), ("Pau", "", 41.4, 2.15)))
    return document
