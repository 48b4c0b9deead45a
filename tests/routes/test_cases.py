import pytest

from atplanner import plan_routes
from support.books import SHARED, check_plan, expected_cases, needs_shared


@needs_shared
@pytest.mark.parametrize("expected", expected_cases("week"))
def test_shared_case(expected, tmp_path):
    case, is_large = SHARED / "cases" / expected["case"], expected["basis"] == "best known"
    result = plan_routes(case, seconds=4 if is_large else 120)
    check_plan("routes", case, result, tmp_path)
    assert len(result["postponed"]) == int(expected["postponed"])
    if expected["basis"] == "optimal":
        assert result["status"] == "optimal"
        assert result["cost"] == pytest.approx(float(expected["cost"]), abs=1e-3)
    elif is_large:
        assert (result["bound"] or 0) <= float(expected["cost"])
