"""The records. They are matched by ID and by nothing else, and none is ever changed in place."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from atplanner.workbook.grid import Cell

DONE, CANCELLED, MISSED, REMOVED = "done", "cancelled", "nobody home", "removed"
READY, CLEANING, REPAIR, RETIRED = "ready", "cleaning", "repair", "retired"
Window = tuple[int, int]
"""The first and the last minute at which a client expects the van."""


@dataclass(frozen=True)
class Belongings:
    """What the user has added to a row: cells in their own columns, and comments, by title."""

    cells: Mapping[str, Cell] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.cells or self.notes)


@dataclass(frozen=True)
class StopRecord:
    """A row of Deliveries or Pickups."""

    id: str
    pickup: bool
    cells: Mapping[str, Cell]
    """The filled cells of our columns, as they were typed."""
    values: Mapping[str, Any] = field(compare=False)
    """What they mean. A cell that cannot be read means None."""
    own: Belongings = field(default_factory=Belongings)
    faults: Mapping[str | None, str] = field(default_factory=dict, compare=False)
    """What to say about the cells that cannot be read, by column."""

    @property
    def name(self) -> str:
        return str(self.values["Name"])


class Slot(NamedTuple):
    """A day, a time and a van. A schedule that was typed by hand has no times."""

    day: int
    minutes: float | None
    vehicle: str


@dataclass(frozen=True)
class Booking:
    """A row of Schedule: a stop's place in the plan, and what has become of it."""

    id: str
    name: str = ""
    day: int | None = None
    vehicle: str = ""
    warehouse: str = ""
    position: float | None = None
    arrival: float | None = None
    progress: str | None = None
    locked: bool = False
    recorded: bool = False
    promise: Slot | None = None
    missed: frozenset[int] = frozenset()
    """The days on which nobody was home."""
    reason: str = ""
    checksum: str = ""
    """Of the stop as it was planned. It is empty until a plan has considered the stop."""
    own: Belongings = field(default_factory=Belongings)
    trip: int | None = None
    window: Window | None = None
    promised_window: Window | None = None

    @property
    def slot(self) -> Slot | None:
        return None if self.day is None else Slot(self.day, self.arrival, self.vehicle)

    @property
    def is_finished(self) -> bool:
        return self.progress in (DONE, CANCELLED)

    @property
    def days_missed(self) -> frozenset[int]:
        is_marked = self.progress == MISSED and self.day is not None
        return self.missed | {self.day or 0} if is_marked else self.missed

    def off_the_plan(self, **changes: Any) -> Booking:
        nowhere = replace(self, day=None, vehicle="", warehouse="", position=None, arrival=None)
        return replace(nowhere, trip=None, window=None, **changes)


@dataclass(frozen=True)
class Archived:
    """A stop as it leaves the week. Only its booking is left if the user has deleted its row."""

    stop: StopRecord | None
    booking: Booking
    week: dt.date


@dataclass(frozen=True)
class Family:
    id: str
    product: str = ""
    stock: float | None = None
    loan_days: int | None = None
    turnaround_days: float = 0
    inspection_days: int | None = None
    on_order: float = 0
    price: float | None = None

    @property
    def name(self) -> str:
        return self.product or self.id


@dataclass(frozen=True, slots=True)
class Movement:
    date: dt.date
    family: str
    kind: str
    quantity: float
    stop: str = ""
    counted: bool | None = None
    """Whether the current stock allows for it. A row that the user typed does not say."""
    key: str = ""
    """Set if it was imported."""
    loan: str = ""


@dataclass(frozen=True, slots=True)
class Item:
    id: str
    """Its tag."""
    family: str
    model: str = ""
    serial: str = ""
    warehouse: str = ""
    condition: str | None = READY
    value: float | None = None
    inspected: dt.date | None = None


@dataclass(frozen=True, slots=True)
class Borrower:
    id: str
    name: str = ""
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    phone: str = ""
    notes: str = ""
    email: str = ""
    checksums: str = ""
    """Of the address and of the coordinates, as last seen."""


@dataclass(frozen=True, slots=True)
class Loan:
    """A borrower, family or tag that no sheet lists stays as it was typed."""

    id: str
    borrower: str
    family: str
    tag: str = ""
    quantity: float = 1
    priority: str = "normal"
    transport: str = "counter"
    requested: dt.date | None = None
    reserved: dt.date | None = None
    lent: dt.date | None = None
    due: dt.date | None = None
    collect_from: dt.date | None = None
    returned: dt.date | None = None
    cancelled: dt.date | None = None
    fault: str = ""
    """What to say about a cell that cannot be read."""

    @property
    def closed(self) -> dt.date | None:
        return self.cancelled or self.returned


@dataclass(frozen=True)
class Records:
    """Each mapping is by ID, and in the order of its sheet."""

    stops: Mapping[str, StopRecord] = field(default_factory=dict)
    schedule: Mapping[str, Booking] = field(default_factory=dict)
    week_starting: dt.date | None = None
    archived: tuple[Archived, ...] = ()
    """Only what operations have added to the archive since these records were read."""
    families: Mapping[str, Family] = field(default_factory=dict)
    movements: tuple[Movement, ...] = ()
    recorded: frozenset[str] = frozenset()
    """The stops of this week that a movement names."""
    items: Mapping[str, Item] = field(default_factory=dict)
    borrowers: Mapping[str, Borrower] = field(default_factory=dict)
    loans: Mapping[str, Loan] = field(default_factory=dict)
    loan_days: int = 180
    counts_register: bool = False
    """The loans are the stock's movements too, and are not written to its log."""
    unlogged: tuple[Movement, ...] = ()
    """Those movements, as they were read. Only a count of an earlier day needs them."""
    imported: frozenset[str] = frozenset()
    """The loans that an operation has brought in from elsewhere. The stock allows for them."""

    def booking(self, id_: str) -> Booking:
        return self.schedule.get(id_) or Booking(id_, self.stops[id_].name)

    def name(self, id_: str) -> str:
        return self.stops[id_].name if id_ in self.stops else self.schedule[id_].name

    def label(self, id_: str) -> str:
        """Return how a message names a stop."""
        return f"{id_} {self.name(id_)}".strip()

    def with_bookings(self, *bookings: Booking) -> Records:
        return replace(self, schedule={**self.schedule, **{one.id: one for one in bookings}})

    def with_loans(self, *loans: Loan) -> Records:
        return replace(self, loans={**self.loans, **{one.id: one for one in loans}})

    def with_items(self, *items: Item) -> Records:
        return replace(self, items={**self.items, **{one.id: one for one in items}})

    def with_borrowers(self, *people: Borrower) -> Records:
        return replace(self, borrowers={**self.borrowers, **{one.id: one for one in people}})

    def with_stock(self, family: str, stock: float | None) -> Records:
        changed = replace(self.families[family], stock=stock and max(0.0, stock))
        return replace(self, families={**self.families, family: changed})

    def days_lent(self, family: str) -> int:
        own = self.families[family].loan_days if family in self.families else None
        return own or self.loan_days

    def is_recorded(self, id_: str) -> bool:
        return id_ in self.recorded or self.booking(id_).recorded

    @property
    def has_promises(self) -> bool:
        return any(booking.promise for booking in self.schedule.values())

    @property
    def is_under_way(self) -> bool:
        """Tell whether people have been told a day, or a van has been out."""
        bookings = self.schedule.values()
        return self.has_promises or any(
            one.missed or (one.progress in (DONE, MISSED) and one.day is not None)
            for one in bookings
        )

    def date_of(self, day: int) -> dt.date | None:
        first = self.week_starting
        return first and first + dt.timedelta((day - first.weekday()) % 7)
