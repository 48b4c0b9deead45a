"""What a person sees on a sheet, and a program would miss."""

import pytest

from atplanner.workbook.grid import Book, Grid
from support.books import book
from support.typed import table, week

AREAS = "ID,Name,Demand\nA1,Hill,12\nA2,Port,15\n"


@pytest.mark.parametrize(
    "note",
    [
        *["Fuente: padrón 2025", "\nFont:,Idescat", "* provisional", "Notes: see the minutes"],
        *["Figures are for people over 65", "\nDatos provisionales", ",(1) without the harbour"],
    ],
)
def test_a_footnote_is_no_row(note):
    values, said = table(AREAS + note, "Demand")
    assert values["ID"] == ["A1", "A2"]
    assert len(said) == (not note.strip().startswith(("Fuente", "Font")))


@pytest.mark.parametrize(
    "last", [",Mrs Font from the second floor,", ",,5 Mill Lane in Leeds", "D3,,"]
)
def test_a_client_with_one_cell_is_no_footnote(last):
    values, said = table(f"ID,Name,Address\nD1,Ana,1 High St\nD2,Bru,2 High St\n\n{last}")
    assert (len(values["ID"]), said) == (3, [])


def test_another_table_below_is_left_out_and_named():
    text = "ID,Name,Days\nW1,Sants,Mon\n\nOur vans\nID,Capacity,Fixed cost\nV1,10,50"
    values, [said] = table(text, "Warehouses")
    assert values["ID"] == ["W1"] and "Rows 4 to 6 look like another table" in said


@pytest.mark.parametrize("header", ["Pickups\nID,Latitude,Longitude", "Latitude,Longitude,ID"])
def test_another_table_of_clients_stops_the_command(header):
    given, [said] = week(Deliveries=f"ID,Latitude,Longitude\nD1,41.4,2.15\n\n{header}\n1,2,3")
    assert given is None and "look like another table" in said


@pytest.mark.parametrize(
    ("title", "typed"),
    [
        *[
            ("Estado", "ANULADO"),
            ("Estat", "cancel·lat"),
            ("Status", "Delivered 3/1"),
            ("Done?", "x"),
        ],
        *[
            ("State", "on hold"),
            ("Remarks", "Cancelled by the family"),
            ("Cancelled", "2027-01-02"),
        ],
        *[("Notes", "canceled - in hospital"), ("Order status", "client cancelled")],
    ],
)
def test_a_stop_that_the_users_own_column_calls_off_is_kept_and_named(title, typed):
    values, [said] = table([["ID", "Name", title], ["D1", "Ana", typed], ["D2", "Bru", ""]])
    assert values["ID"] == ["D1", "D2"] and f"cell C2 (D1 Ana): {title} holds “{typed}”" in said


@pytest.mark.parametrize(
    ("title", "typed"),
    [
        *[("Status", "booked"), ("Status", "not delivered"), ("Status", "to be delivered")],
        *[("Form", "done"), ("Cancelled?", "no"), ("Notes", "ring first, in case it is cancelled")],
    ],
)
def test_other_marks_raise_nothing(title, typed):
    assert table([["ID", "Name", title], ["D1", "Ana", typed]])[1] == []


def test_a_stop_that_schedule_has_settled_may_be_marked_in_any_way():
    stops = "ID,Latitude,Longitude,Status\nD1,41.39,2.15,cancelled\nD2,41.40,2.15,"
    schedule = "ID,Name,Day,Vehicle,Warehouse,Position,Progress\nD1,,,,,,cancelled"
    assert week(Deliveries=stops, Schedule=schedule)[1] == []


def looking(**looks):
    rows = [["ID", "Name", "Amount"], ["D1", "Ana", 6.0], ["D2", "Bru", None]]
    return table(None, source=Book(["Deliveries"], lambda name: Grid(name, rows, **looks)))


def test_a_crossed_out_row_is_kept_and_named():
    values, [said] = looking(struck={2: {1, 2}})
    assert (
        values["ID"] == ["D1", "D2"] and "B3 (D2 Bru): Name holds “Bru”. It is crossed out" in said
    )


def test_a_merged_number_is_named_and_a_merged_name_is_not():
    assert "C3 (D2 Bru): Amount holds “6”. It is merged" in looking(merges=[(1, 2, 2)])[1][0]
    assert looking(merges=[(1, 1, 2)])[1] == []


def test_a_row_pasted_twice_is_named_unless_the_user_has_told_them_apart():
    assert (
        "row 3 (ANA): This row is the same as row 2" in table("Name,Item\nAna,Bed\nANA ,bed")[1][0]
    )
    assert table("Name,Item\nAna,Bed\nAna,Hoist")[1] == []
    assert table("ID,Name,Item\nD1,Ana,Bed\nD2,Ana,Bed")[1] == []


def test_ids_that_we_gave_out_do_not_tell_twins_apart():
    source = book(Deliveries="ID,Name,Item\nD1,Ana,Bed\nD2,Ana,Bed")
    source.format_version = 2
    assert "the same as row 2" in table(None, source=source)[1][0]


def test_many_rows_with_one_doubt_make_few_warnings():
    said = table("ID,Status\n" + "\n".join(f"D{n},cancelled" for n in range(40)))[1]
    assert len(said) == 11 and said[-1].endswith(
        "Rows: 12, 13, 14, 15, 16, 17, 18, 19 and 22 more."
    )


def test_a_sheet_without_rows_is_not_said_to_have_nothing():
    text = "Latitude,Longitude,Warehouse\n41.4,2.15,W1"
    assert "lists none yet" in " ".join(week(Deliveries=text, Warehouses="ID,Name")[1])
