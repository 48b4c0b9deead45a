"""What a search for an address gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from atplanner.geo.sphere import Box


@dataclass(frozen=True)
class Match:
    latitude: float
    longitude: float
    label: str
    precision: str
    """`house`, `street` or `area`."""


@dataclass(frozen=True)
class Answer:
    """The best match comes first. It is used only if `chosen`, and then `doubt` may be empty."""

    matches: list[Match]
    chosen: bool
    doubt: str = ""


class Finder(Protocol):
    def find(self, address: str, near: Box | None = None) -> Answer:
        """A source that knows the whole world looks only inside `near`."""
