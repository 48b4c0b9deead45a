"""Find an address at a Nominatim or Photon server. Only the address is sent, without its floor."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import astuple
from typing import Any
from urllib.parse import urlsplit

from geopy.adapters import BaseSyncAdapter
from geopy.exc import GeopyError
from geopy.geocoders import Nominatim, Photon

from atplanner.core.i18n import _
from atplanner.geo import web
from atplanner.geo.addresses.matches import Answer, Match
from atplanner.geo.addresses.text import (
    house_numbers,
    name_key,
    street_name,
    without_floor,
    words_of,
)
from atplanner.geo.memory import Memory
from atplanner.geo.sphere import Box, apart_km, is_inside

_RANK = ("house", "street", "area")
SAME_PLACE_KM = 1.0


def query_for(address: str) -> str:
    return re.sub(r"\s*,[\s,]*", ", ", " ".join(without_floor(address).split())).strip(" ,")


class OnlineFinder:
    def __init__(self, kind: str, client: web.Client, permit: Callable[[], None]) -> None:
        """`permit` raises unless the user agrees to use this server."""

        class Adapter(BaseSyncAdapter):  # type: ignore[misc]
            def get_json(self, url: str, **_options: Any) -> Any:
                permit()
                return client.json(url)

            get_text = get_json

        parts, self.url = urlsplit(client.url), client.url
        server = {"domain": parts.netloc + parts.path, "scheme": parts.scheme}
        geocoder = Nominatim if kind == "nominatim" else Photon
        self.geocoder = geocoder(**server, user_agent="AT-Planner", adapter_factory=Adapter)
        self.options = {"addressdetails": True} if kind == "nominatim" else {}
        self.memory = Memory(f"{kind} {client.url}")

    def find(self, address: str, near: Box | None = None) -> Answer:
        query, options = query_for(address), dict[str, Any](self.options)
        if near:
            corners = [near[:2], near[2:]]
            is_photon = isinstance(self.geocoder, Photon)
            options |= {"bbox": corners} if is_photon else {"viewbox": corners, "bounded": True}
        question = f"{query} {near}" if near else query
        known = self.memory.get(question)
        if known is None:
            try:
                found = self.geocoder.geocode(query, exactly_one=False, limit=5, **options)
                known = [_summary(place) for place in found or ()]
            except (GeopyError, LookupError, TypeError, ValueError, AttributeError):
                raise web.garbled(self.url) from None
            self.memory.put({question: known})
        # Not every server heeds the bounds.
        return _judge(query, [one for one in known if not near or is_inside(near, *one[:2])])


def _summary(place: Any) -> list[Any]:
    details = place.raw.get("address") or place.raw.get("properties") or {}
    number = details.get("house_number") or details.get("housenumber") or ""
    street = details.get("road") or details.get("street") or ""
    street = street or (details.get("name", "") if details.get("osm_key") == "highway" else "")
    town = next((details[key] for key in ("city", "town", "village") if key in details), "")
    precision = "house" if number else "street" if street else "area"
    label = (
        ", ".join(filter(None, [f"{street} {number}".strip(), town])) if street else place.address
    )
    return [
        *astuple(Match(place.latitude, place.longitude, label, precision)),
        street,
        number,
        town,
    ]


def _judge(query: str, found: list[list[Any]]) -> Answer:
    """Servers return their best guess however poor it is, so it is compared with the question."""
    if not found:
        return Answer([], False, _("The server does not know that address."))
    words = words_of(query)
    typed = name_key(street_name(words).words)
    numbers = [one.low for word in words if word[0].isdigit() for one in house_numbers(word)]

    def misfit(entry: list[Any]) -> tuple[bool, bool, bool, int]:
        *_match, precision, street, number, town = entry
        other_street = bool(street) and street_name(words_of(street)).key not in typed
        other_number = bool(number) and not any(
            one.holds(n) for one in house_numbers(number) for n in numbers
        )
        return (
            other_street,
            name_key(words_of(town)) not in name_key(words),
            other_number,
            _RANK.index(precision),
        )

    found = sorted(found, key=misfit)
    matches, worst = [Match(*entry[:4]) for entry in found], misfit(found[0])
    if any(
        misfit(e)[:2] == worst[:2]
        and e[-1] != found[0][-1]
        and apart_km(e[:2], found[0][:2]) > SAME_PLACE_KM
        for e in found
    ):
        return Answer(matches, False, _("It could be in several towns."))
    doubts = [_("Not all of the address fits the map.")] if any(worst[:3]) else []
    if matches[0].precision == "street":
        doubts.append(_("The house number is not on the map, so a point on the street is used."))
    if matches[0].precision == "area":
        doubts.append(_("Only the area is known, so its centre is used."))
    return Answer(matches, True, " ".join(doubts))
