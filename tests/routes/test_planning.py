"""From sheets to outcome. D1 and D2 lie 0.01° and 0.02° north of W1, and 0.01° is 1.11195 km."""

import csv
import io

import pytest

from atplanner.core.diagnostics import InputError
from atplanner.core.options import Options
from atplanner.routes.export.files import route_files
from atplanner.routes.export.pages import plan_page
from atplanner.routes.planning import plan_routes
from support.books import WEEK, book, settings

STEP_KM = 1.11195 * 1.3


def outcome(options=None, **sheets):
    return plan_routes(book(WEEK, **sheets), options or Options())


def plan(**sheets):
    return outcome(**sheets).as_json()


def errors(options=None, **sheets):
    with pytest.raises(InputError) as caught:
        outcome(options, **sheets)
    return [(error["sheet"], error["row"], error["column"]) for error in caught.value.errors]


@pytest.mark.parametrize(("route_type", "steps"), [("mixed", 4), ("backhaul", 4), ("separate", 2)])
def test_an_open_route_lacks_its_way_back(route_type, steps):
    result = plan(Route_settings=settings(Route_type=route_type))
    assert result["cost"] == pytest.approx(50 + steps * STEP_KM, abs=1e-3)


def test_typed_distances_win_and_need_no_coordinates():
    typed = "ID,W1,D1\nW1,,3\nD1,5,"
    assert plan(Deliveries="ID\nD1", Warehouses="ID\nW1", Distances=typed)["cost"] == 58


def test_a_blank_in_a_matrix_is_computed():
    result = plan(Deliveries="ID,Latitude,Longitude\nD1,41.39,2.15", Distances="ID,D1\nW1,3")
    assert result["cost"] == pytest.approx(53 + STEP_KM, abs=1e-3)


def test_the_route_table_is_the_one_worked_by_hand():
    result = outcome(
        Warehouses="ID\nW1",
        Deliveries="ID,Amount,Earliest\nD1,4,9:30",
        Pickups="ID,Amount,Service time (min)\nP1,3,5",
        Distances="ID,W1,D1,P1\nW1,0,5,9\nD1,9,0,2.5\nP1,5,9,0",
    )
    rows = list(csv.reader(io.StringIO(route_files(result)["routes.csv"].decode("utf-8-sig"))))
    assert [[row[5], *row[9:]] for row in rows[1:]] == [
        ["W1", "0", "0", "", "09:18", "", "", "0", "4", "4"],
        ["D1", "5", "12", "09:30", "09:45", "", "4", "0", "0", "0"],
        ["P1", "7.5", "18", "09:51", "09:56", "3", "", "3", "0", "3"],
        ["W1", "12.5", "30", "10:08", "", "", "", "3", "0", "3"],
    ]


@pytest.mark.parametrize(
    ("column", "value", "reason"),
    [
        ("Amount", "14", "the amount is 14, but the largest van it may use holds 10"),
        ("Service time (min)", "200", "takes 207 min, but the time limit is 150 min"),
        ("Days", "Sat", "it accepts Sat, but its warehouse and a large enough van"),
        ("Latest", "9:01", "at 09:04 at the earliest, but the latest time is 09:01"),
        ("Amount", "heavy", "cell D3 (D2): Amount holds “heavy”"),
        ("Warehouse", "W2", "Did you mean “W1”?"),
    ],
)
def test_a_postponed_stop_gets_its_reason_and_the_rest_is_planned(column, value, reason):
    result = plan(
        Deliveries=f"ID,Latitude,Longitude,{column}\nD1,41.4,2.15,\nD2,41.39,2.15,{value}"
    )
    assert [route["stops"] for route in result["routes"]] == [["D1"]]
    assert [entry["id"] for entry in result["postponed"]] == ["D2"]
    assert reason in result["postponed"][0]["reason"]


def test_a_full_fleet_serves_the_urgent_stop():
    stops = "ID,Latitude,Longitude,Amount,Priority\nD1,41.39,2.15,6,\nD2,41.4,2.15,6,urgent"
    (waiting,) = plan(Deliveries=stops, Route_settings=settings(Working_days=1))["postponed"]
    assert waiting["id"] == "D1"
    assert "The fleet is full" in waiting["reason"]


def test_a_full_fleet_counts_the_trips_that_each_stop_may_use():
    stops = "ID,Latitude,Longitude,Amount,Priority,Vehicle" + "\n,41.39,2.15,6,urgent," * 4
    result = plan(
        Deliveries=stops + "\nany,41.39,2.15,6,,\nown,41.39,2.15,6,,V2",
        Vehicles="ID,Capacity\nV1,10\nV2,10\nV3,5",
        Route_settings=settings(Working_days=2),
    )
    reasons = {stop["id"]: stop["reason"] for stop in result["postponed"]}
    assert "in use (4 on Mon" in reasons["any"]
    assert "in use (2 on Mon" in reasons["own"]


def test_a_penalty_below_the_price_of_a_trip_postpones_normal_stops():
    result = plan(Route_settings=settings(Postponement_penalty=20))
    assert result["routes"] == []
    assert "the postponement penalty is 20.00" in result["postponed"][0]["reason"]


def test_the_summary_says_first_that_rows_were_left_out():
    result = outcome(Pickups="Name\nNo place")
    assert result.lines()[0].startswith("1 row was left out")
    assert plan_page(result).rows[2][0].startswith("1 row was left out")


def test_blank_and_repeated_ids_get_the_lowest_free_number():
    rows = "ID,Latitude,Longitude\n,41.39,2.15\nD1,41.39,2.15\nW1,41.39,2.15\nD3,41.39,2.15"
    result = outcome(Deliveries=rows)
    assert [stop.id for stop in result.week.stops] == ["D2", "D1", "D4", "D3"]
    assert [(w.row, w.column) for w in result.warnings] == [(4, "ID")]


def test_a_repeated_id_in_a_typed_matrix_is_an_error():
    assert errors(Pickups="ID,Latitude,Longitude\nD1,41.4,2.1", Distances="ID,D1\nW1,3") == [
        ("Pickups", 2, "ID")
    ]


def test_an_amount_comes_from_the_family_s_van_space():
    stops = "Latitude,Longitude,Family,Quantity\n41.39,2.15,BED,2"
    assert outcome(Deliveries=stops, Stock="Family,Van space\nBED,4").week.stops[0].amount == 8


def test_every_bad_cell_of_vehicles_and_warehouses_is_listed():
    found = errors(Vehicles="Capacity,Days\nlots,Mon\n5,Someday", Warehouses="ID\nW1")
    assert found == [
        ("Warehouses", 2, "Latitude"),
        ("Vehicles", 2, "Capacity"),
        ("Vehicles", 3, "Days"),
    ]


@pytest.mark.parametrize(
    ("sheets", "where"),
    [
        ({"Vehicles": None}, ("Vehicles", None, None)),
        ({"Vehicles": "ID,Fixed cost\nV1,5"}, ("Vehicles", 1, "Capacity")),
        ({"Deliveries": "Name\nNo place"}, ("Deliveries", 2, "Latitude")),
        ({"Route_settings": settings(Route_type="fast")}, ("Route settings", 2, "Value")),
    ],
)
def test_unusable_input_is_an_error(sheets, where):
    assert errors(**sheets) == [where]


def test_the_published_model_refuses_clock_times():
    warehouses = "ID,Latitude,Longitude,Opens\nW1,41.38,2.15,10:00"
    assert errors(Options(method="milp"), Warehouses=warehouses) == [("Warehouses", 2, "Opens")]


@pytest.mark.parametrize(("split", "status"), [("no", "optimal"), ("yes", "feasible")])
@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_method_and_solver_are_settings(split, status, solver):
    result = plan(
        Route_settings=settings(Method="milp", Solver=solver, Split_vehicles_by_warehouse=split)
    )
    assert result["status"] == status
    assert result["cost"] == pytest.approx(50 + 4 * STEP_KM, abs=1e-3)
