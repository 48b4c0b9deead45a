import numpy as np
import pytest

from atplanner.core.diagnostics import Diagnostics
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.matrix import read_matrix
from support.books import folder


def read(path, text):
    diagnostics, ids = Diagnostics(), ["W1", "007"]
    matrix = read_matrix(open_book(folder(path, Distances=text)), "Distances", diagnostics)
    km = np.nan_to_num(matrix.values(ids, ids, diagnostics), nan=-1).tolist()
    return km, [p.message for p in diagnostics.errors], [p.message for p in diagnostics.warnings]


@pytest.mark.parametrize(
    "text",
    [
        "ID,W1,007\nW1,0,1.5\n007,2,",
        "Our distances\n\nid;w1;7\nw1;0;1,5\n7;2;-",
        ",W1,007\nW1,0,1500 m\n007,2 km",
        "007,W1,ID\n,2,007\n1.5,0,W1",
        "Name,W1,ID,007\nSants,0,W1,1.5\nPau,2,007,",
    ],
    ids=["clean", "title and decimal commas", "empty corner and units", "reversed", "own column"],
)
def test_a_matrix_is_read_by_its_labels(tmp_path, text):
    assert read(tmp_path, text) == ([[0, 1.5], [2, -1]], [], [])


@pytest.mark.parametrize("typed", ["-1", "far", "#REF!", "nan", "inf"])
def test_a_bad_distance_is_named_by_its_cell_and_both_places(tmp_path, typed):
    [error] = read(tmp_path, f"ID,W1,007\nW1,0,{typed}")[1]
    assert error.startswith(f"Distances, cell C2: W1 → 007 holds “{typed}”.")


def test_an_unquoted_decimal_comma_does_not_shift_the_distances(tmp_path):
    [error] = read(tmp_path, "ID,W1,007\nW1,0,2\n007,1,5,0")[1]
    assert "row 3: This row has more values" in error


def test_an_unknown_id_is_a_warning_and_a_repeated_one_an_error(tmp_path):
    _km, [error], [warning] = read(tmp_path, "ID,W1,W9\nW1,0,1\nW1,0,2")
    assert "“W1” is listed twice" in error
    assert "not used: W9" in warning
