"""The server clients, on loopback. A leg there is 100 km a degree of latitude."""

import re
import threading
import time

import pytest

from atplanner.api import allowing
from atplanner.core.diagnostics import MapError
from atplanner.core.options import Options
from atplanner.geo import web
from atplanner.routes.planning import plan_routes
from support.books import WEEK, book, command, folder, settings
from support.server import serving

ISLAND, IN_THE_SEA = 41.45, 41.46


@pytest.fixture(autouse=True)
def _quick_and_forgetful(monkeypatch, tmp_path):
    monkeypatch.setattr(web, "PACE_SECONDS", 0.001)
    monkeypatch.setenv("ATPLANNER_HOME", str(tmp_path / "home"))


def km(a, b):
    return None if (a == ISLAND) != (b == ISLAND) else 100 * abs(a - b)


def osrm(path, _body, most=100):
    places, down, across = re.search(
        r"driving/(.*)\?sources=(.*)&destinations=(.*)&", path
    ).groups()
    points = [[float(n) for n in place.split(",")] for place in places.split(";")]
    if len(points) > most:
        return 400, {"code": "TooBig", "message": "Too many table coordinates"}
    down, across = ([points[int(n)] for n in side.split(";")] for side in (down, across))
    table = [[km(a[1], b[1]) for b in across] for a in down]
    return {
        "code": "Ok",
        "distances": [[leg and 1000 * leg for leg in row] for row in table],
        "durations": [[leg and 120 * leg for leg in row] for row in table],
        "destinations": [{"location": [lon, lat - (lat == IN_THE_SEA)]} for lon, lat in across],
    }


def valhalla(path, body):
    if path == "/locate":
        edges = (
            [{"correlated_lat": p["lat"], "correlated_lon": p["lon"]}] for p in body["locations"]
        )
        return [
            {"edges": None if near[0]["correlated_lat"] == IN_THE_SEA else near} for near in edges
        ]
    table = ([km(a["lat"], b["lat"]) for b in body["targets"]] for a in body["sources"])
    return {
        "sources_to_targets": [
            [{"distance": leg, "time": leg and 120 * leg} for leg in row] for row in table
        ]
    }


def by_road(server, kind="osrm", latitudes=(41.39, 41.4), agreed=True):
    chosen = settings(
        Distances_from="server",
        Distance_server=server.url,
        Distance_server_type=kind,
        Search_time=1,
    )
    stops = "Latitude,Longitude" + "".join(f"\n{latitude},2.15" for latitude in latitudes)
    options = Options(consent=allowing([server.url] if agreed else []))
    return plan_routes(book(WEEK, Deliveries=stops, Route_settings=chosen), options)


@pytest.mark.parametrize(("kind", "answer"), [("osrm", osrm), ("valhalla", valhalla)])
def test_units_nulls_and_far_snaps(kind, answer):
    with serving(answer) as server:
        outcome = by_road(server, kind, (41.39, 41.4, ISLAND, IN_THE_SEA))
        asked = len(server.requests)
        by_road(server, kind, (41.39, 41.4, ISLAND, IN_THE_SEA))
    assert (outcome.plan.cost, outcome.week.minutes[0, 1]) == pytest.approx((54, 2))
    island, sea = (reason for _row, reason in outcome.postponed)
    assert "No road leads" in island
    assert "far from any road" in sea
    assert len(server.requests) == asked
    assert server.requests[0][2].startswith("AT-Planner/")


def test_nothing_is_sent_without_consent_for_that_very_server(tmp_path):
    with serving(osrm) as server:
        case = folder(
            tmp_path / "in",
            WEEK,
            Route_settings=settings(Distances_from="server", Distance_server=server.url),
        )
        assert command("routes", case, "--allow-server", "http://127.0.0.1:1")[0] == 4
        assert server.requests == []
        assert command("routes", case, "--allow-server", server.url)[0] == 0


def test_blocks_shrink_to_the_server_s_limit_and_an_interrupted_run_keeps_what_it_got():
    latitudes, failing = [41.381 + n / 1000 for n in range(11)], True

    def answer(path, body):
        return (500, b"") if failing and len(server.requests) > 7 else osrm(path, body, most=12)

    with serving(answer) as server:
        with pytest.raises(MapError, match="HTTP 500"):
            by_road(server, latitudes=latitudes)
        answered, failing = {r[0] for r in server.requests[:7] if r[0].count(",") <= 13}, False
        server.requests.clear()
        assert by_road(server, latitudes=latitudes).week.km[0, 10] == pytest.approx(1)
    assert not answered & {path for path, *_rest in server.requests}


def test_429_is_waited_out():
    times = []

    def answer(path, body):
        times.append(time.monotonic())
        return (429, b"", {"Retry-After": "1"}) if len(times) == 1 else osrm(path, body)

    with serving(answer) as server:
        assert by_road(server).plan.cost == pytest.approx(54)
    assert times[1] - times[0] >= 1


@pytest.mark.parametrize(
    "reply",
    [
        (429, b""),
        (400, {"code": "InvalidValue"}),
        b"<html>",
        {"code": "Ok"},
        {"destinations": []},
        "hang",
    ],
)
def test_a_failing_server_is_an_error_and_never_a_zero(reply, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.3)
    with (
        serving(lambda *_: threading.Event().wait(1) if reply == "hang" else reply) as server,
        pytest.raises(MapError, match=r"127\.0\.0\.1"),
    ):
        by_road(server)


def test_a_redirect_to_another_server_is_not_followed():
    with (
        serving(osrm) as other,
        serving(lambda path, _: (302, b"", {"Location": other.url + path})) as server,
        pytest.raises(MapError),
    ):
        by_road(server)
    assert other.requests == []


def nominatim(*towns):
    address = {"house_number": "3", "road": "Carrer Major"}
    return [
        {
            "lat": str(41.39 + n / 10),
            "lon": "2.15",
            "display_name": "…",
            "address": {**address, "town": t},
        }
        for n, t in enumerate(towns)
    ]


def photon(*towns):
    address = {"housenumber": "3", "street": "Carrer Major"}
    return {
        "features": [
            {
                "geometry": {"coordinates": [2.15, 41.39 + n / 10]},
                "properties": {**address, "city": t},
            }
            for n, t in enumerate(towns)
        ]
    }


@pytest.mark.parametrize("shape", [nominatim, photon])
def test_only_the_address_is_sent_and_two_towns_are_never_guessed_between(shape):
    addresses = ("Carrer Major 3, 2n 1a, Vic", "Carrer Major 3", "Nowhere 1", "Carrer Menor 3, Vic")
    stops = [
        ["Name", "Phone", "Notes", "Address"],
        *(["Secret", "Secret", "Secret", a] for a in addresses),
    ]
    with serving(lambda path, _: shape() if "nowhere" in path else shape("Vic", "Olot")) as server:
        chosen = settings(
            Addresses_from="server", Address_server=server.url, Address_server_type=shape.__name__
        )
        for _again in range(2):
            result = plan_routes(
                book(WEEK, Deliveries=stops, Route_settings=chosen),
                Options(consent=allowing([server.url])),
            ).as_json()
    assert [(e["id"], e["latitude"], e["precision"]) for e in result["located"]] == [
        ("D1", 41.39, "house"),
        ("D4", 41.39, "house"),
    ]
    assert sorted(warning["row"] for warning in result["warnings"]) == [3, 4, 5]
    assert len(server.requests) == 4
    assert "q=carrer major 3, vic&" in server.requests[0][0]
    assert "secret" not in str(server.requests).lower()


@pytest.mark.parametrize("shape", [nominatim, photon])
def test_a_namesake_abroad_never_wins_and_the_server_learns_only_whole_degrees(shape):
    places = shape(*["Vic"] * 61)
    both = (
        [places[60], places[0]]
        if shape is nominatim
        else {"features": [places["features"][at] for at in (60, 0)]}
    )
    with serving(lambda *_: both) as server:
        chosen = settings(
            Addresses_from="server", Address_server=server.url, Address_server_type=shape.__name__
        )
        week = book(WEEK, Deliveries=[["Address"], ["Carrer Major 3, Vic"]], Route_settings=chosen)
        result = plan_routes(week, Options(consent=allowing([server.url]))).as_json()
    assert (result["located"][0]["latitude"], result["warnings"]) == (41.39, [])
    assert "box=1.0,40.0,3.0,43.0" in server.requests[0][0]


def test_valhalla_is_told_who_asks_and_how_wide_a_van_is():
    with serving(valhalla) as server:
        by_road(server, "valhalla")
    assert {headers["X-Client-Id"] for headers in server.headers} == {"AT-Planner"}
    assert '"width": 2.1' in server.requests[-1][1]


def test_the_road_time_factor_stretches_road_times_alone():
    typed = "ID,D1\nW1,7"
    with serving(osrm) as server:
        chosen = settings(Distances_from="server", Distance_server=server.url, Road_time_factor=1.5)
        given = book(WEEK, Route_settings=chosen, Travel_times=typed)
        week = plan_routes(given, Options(consent=allowing([server.url]))).week
    assert (week.km[0, 1], week.minutes[0, 1], week.minutes[2, 0]) == pytest.approx((1, 3, 7))


def test_a_system_without_certificates_still_has_roots_to_check_servers_by(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    context = web._trust.__wrapped__()
    assert context.check_hostname and context.cert_store_stats()["x509_ca"] > 100
