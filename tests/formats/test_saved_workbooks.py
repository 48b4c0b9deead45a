"""Each format's workbook is the solved example as LibreOffice saved it. Never make one anew."""

from pathlib import Path

import pytest

import atplanner
from atplanner.workbook.schema import FORMAT_VERSION


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_saved_workbook_gives_the_results_that_it_shows(version):
    path = Path(__file__).with_name(f"format-{version}.ods")
    week, sites = atplanner.plan_routes(path), atplanner.locate_sites(path)
    assert (week["cost"], sites["cost"]) == pytest.approx((282.23, 42562.04), abs=0.005)
    families = atplanner.review_stock(path)["families"]
    assert [f["family"] for f in families if f["status"] == "REPLACE"] == ["CRN", "EWC", "BTH"]
    assert week["warnings"] == sites["warnings"] == []


def test_a_saved_register_gives_the_loans_that_it_shows():
    result = atplanner.review_loans(Path(__file__).with_name("format-2.ods"))
    assert (result["deliveries"], result["pickups"]) == (["L107", "L108", "L109"], ["L78", "L89"])
    assert result["warnings"] == []


def test_a_saved_budget_gives_the_purchase_that_it_shows():
    purchase = atplanner.review_stock(Path(__file__).with_name("format-2.ods"))["purchase"]
    assert (purchase["budget"], purchase["cost"]) == (2000, 1720)
