"""Input beyond a stated limit is refused within a cap on memory and time."""

import struct
import sys
import zipfile

import pytest

from support.books import WEEK, command, folder

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
STOCK = {"Stock": "Family,Current stock,Lead time,Time between reviews\nBED,3,2,1"}


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (1500 * 2**20, 1500 * 2**20))


def refusal(job, path):
    status, result = command(job, path, "--json", preexec_fn=cap_memory, timeout=60)
    assert status == 2
    return result["errors"][0]["message"]


def places(letter, count):
    rows = (f"{letter}{n},41.4,2.15,1" for n in range(count))
    return "\n".join(["ID,Latitude,Longitude,Demand", *rows])


def test_deliveries_and_pickups_count_together_towards_2000_stops(tmp_path):
    path = folder(tmp_path, WEEK, Deliveries=places("D", 1000), Pickups=places("P", 1001))
    assert "There are 2001 stops, and the limit is 2000." in refusal("routes", path)


@pytest.mark.parametrize(
    ("sites", "areas", "told"),
    [
        (2001, 1, "2001 rows, and the limit is 2000."),
        (1, 5001, "5001 rows, and the limit is 5000."),
    ],
)
def test_too_many_sites_or_areas_are_refused(tmp_path, sites, areas, told):
    path = folder(tmp_path, Sites=places("S", sites), Demand=places("A", areas))
    assert told in refusal("locate", path)


def test_more_than_a_million_movements_are_refused(tmp_path):
    log = "Date,Family,Movement\n" + "2027-01-31,BED,loan\n" * 1_000_001
    message = refusal("stock", folder(tmp_path, STOCK, Movements=log))
    assert "1000001 rows, and the limit is 1000000." in message


def test_a_csv_file_of_endless_short_rows_is_refused_unparsed(tmp_path):
    path = folder(tmp_path, STOCK, Movements="1\n" * 10_000_000)
    assert "The sheet “Movements” is too large" in refusal("stock", path)


@pytest.mark.parametrize("member", ["content.xml", "xl/worksheets/sheet1.xml"])
def test_a_workbook_that_unpacks_to_over_a_gigabyte_is_refused_unopened(tmp_path, member):
    path = tmp_path / "book"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, "<a/>")
    # The size in the archive's directory is all that is looked at, and zipfile never reads past it.
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 1_000_000_001)
    path.write_bytes(data)
    assert "is too large to read" in refusal("routes", path)
