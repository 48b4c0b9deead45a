"""What a whole column settles, and what it must leave in doubt."""

import datetime as dt

import pytest

from support.typed import stock, study, table


def demand(*cells):
    rows = [[f"A{n}", "41.4", "2.15", cell] for n, cell in enumerate(cells)]
    values, said = table([["ID", "Latitude", "Longitude", "Demand"], *rows], "Demand")
    return values["Demand"], said


@pytest.mark.parametrize("typed", ["2.340", "2,340"])
def test_among_hundreds_a_separator_marks_thousands_and_the_cell_is_named(typed):
    values, [said] = demand("950", typed, "310")
    assert values == [950, 2340, 310] and f"cell D3 (A1): Demand holds “{typed}”" in said


def test_among_small_numbers_it_marks_decimals():
    text = "Capacity,Cost per km,Fixed cost\n1,2,0.5\n1,1.125,1\n1,1.500,1"
    values, said = table(text.rpartition("\n")[0], "Vehicles")
    assert (values["Cost per km"], said) == ([2, 1.125], [])
    assert "read with decimals" in table(text.replace("1.125", "3"), "Vehicles")[1][0]


def test_other_decimals_in_the_column_leave_no_doubt():
    assert demand("950", "2.340", "310.5") == ([950, 2.34, 310.5], [])


def test_thousands_that_the_spreadsheet_has_made_decimals_of_are_doubted():
    values, [said] = demand(950.0, 2.34, 310.0)
    assert values[1] == 2.34 and "“2.34”. The other rows are far larger" in said
    assert demand(4.0, 1.5, 2.0)[1] == []


def offers(*cells):
    rows = "\n".join(f"S{n},41.4,2.15,{cell}" for n, cell in enumerate(cells))
    areas = "ID,Latitude,Longitude,Demand: loans\nA1,41.4,2.15,1"
    given, said = study(Sites=f"ID,Latitude,Longitude,Offers: loans\n{rows}", Demand=areas)
    return given.study.offers[:, 0].tolist(), said


@pytest.mark.parametrize("tick", ["X", "✓", "✔\ufe0f"])
def test_beside_ticks_a_blank_is_no(tick):
    values, [said] = offers(tick, "")
    assert values == [True, False] and "only ticks" in said


def test_beside_yes_a_blank_stays_yes_and_beside_no_nothing_is_said():
    values, [said] = offers("sí", "")
    assert values == [True, True] and "a blank counts as yes" in said
    assert offers("no", "", "yes") == ([False, True, True], [])
    assert offers("✓", "x") == ([True, False], [])


@pytest.mark.parametrize("title", ["Demanda: Total", "Demand: all", "Demand", "Total demand"])
def test_a_column_of_totals_is_no_service(title):
    given, said = study(
        Demand=f"ID,Latitude,Longitude,Demand: a,Demand: b,{title}\nA,41.4,2.15,1,2,3"
    )
    assert given.study.demand.tolist() == [[1, 2]]
    assert all("is a total" in text for text in said)


def quantities(*rows):
    given, said = stock(*((f"2026-03-{n + 1:02}", *row) for n, row in enumerate(rows)))
    return given.log.quantity.tolist(), said


def test_a_log_may_sign_what_leaves_or_what_returns():
    assert quantities(("loan", -2.0), ("discard", "\u22121"), ("return", 3.0)) == ([2, 1, 3], [])
    assert quantities(("loan", 2.0), ("return", "-1")) == ([2, 1], [])
    assert quantities(("loan", "(2)"), ("loan", "3,0-")) == ([2, 3], [])


def test_a_lone_minus_may_be_a_correction_and_is_named():
    values, [said] = quantities(("loan", 2.0), ("loan", -1.0), ("loan", 1.0))
    assert values == [2, 1] and "cell D3" in said


def test_what_was_recorded_since_does_not_outvote_the_signs():
    text = "Date,Family,Movement,Quantity,In current stock\n2026-03-01,BED,loan,-2,"
    values, said = table(text + "\n2026-03-02,BED,loan,1,yes" * 2, "Movements")
    assert (values["Quantity"], said) == ([2, 1, 1], [])


def dates(*cells, **more):
    given, said = stock(*((cell, "loan") for cell in cells), **more)
    return [dt.date.fromordinal(day).isoformat() for day in given.log.day], said


def test_short_years_that_come_first_are_read_so_and_said_to_be():
    days, [said] = dates("25/12/30", "26/1/9", "26/01/17")
    assert days == ["2025-12-30", "2026-01-09", "2026-01-17"] and "year first" in said


def test_a_column_that_a_spreadsheet_has_half_converted_is_doubted():
    assert "may be swapped" in dates(dt.datetime(2026, 4, 6), "6/15/2026", "6/20/2026")[1][0]
    assert "may be swapped" in dates("2026-04-06", "6/15/2026", "6/20/2026")[1][0]
    assert dates(dt.datetime(2026, 6, 14), dt.datetime(2026, 6, 4), "6/20/2026")[1] == []


@pytest.mark.parametrize("year", [2006, 2025, 2027, 2029])
def test_each_row_of_a_stray_year_is_named(year):
    march = [f"2026-03-{day:02}" for day in (2, 5, 9, 20, 27)]
    first, second = dates(*march, f"{year}-03-11", f"{year}-03-12")[1]
    assert f"A7: Date holds “{year}-03-11”" in first and "A8" in second


def test_a_quiet_summer_is_no_stray_year():
    assert dates("2026-05-01", "2026-05-20", "2026-10-01", "2026-10-02")[1] == []


def test_a_period_that_ends_in_the_future_is_doubted():
    log, today = ("2026-03-02", "2026-03-30"), dt.date(2026, 4, 30)
    [said] = dates(*log, today=today, Stock_settings="Setting,Value\nTo,2026-12-31")[1]
    assert "To holds “2026-12-31”. The days still to come" in said
    assert dates(*log, today=today, Stock_settings="Setting,Value\nTo,2026-04-30")[1] == []


def test_a_stretch_of_the_log_that_is_pasted_twice_is_named():
    week = ["2026-03-02", "2026-03-03", "2026-03-03", "2026-03-06"]
    assert dates(*week, *week)[1] == [
        "Movements, row 6: The rows from here repeat those from row 2. "
        "If pasted twice, delete them."
    ]
    assert dates(*sorted(week * 2, reverse=True))[1] == []
