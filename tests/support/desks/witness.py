"""What must hold after every step, judged from the cells alone and with no code of the product."""

import re
from collections import Counter
from pathlib import Path

from support.desks.desk import STOP_SHEETS, clock, said, values

FINISHED = ("done", "cancelled")
SIGNS = {"loan": -1, "return": 1, "donation": 1, "discard": -1}
_NOTHING_TO_DO = "There are no deliveries", "No planned stop is left", "north"


def _slot(day, time, van):
    return f"{day[:3]} {clock(time)}, {van}" if day and time != "" else ""


def _token(row):
    """A client is known by a token in Notes, which no command looks at. A loan's stop has none."""
    return row["ID"] if row.get("Loan") else row.get("Notes")


class Witness:
    def __init__(self, desk):
        self.desk, self.first_stock = desk, desk.stock()
        self.clients, self.owners, self.ids, self.told = {}, {}, {}, {}
        self.may_not_fit, self.marked_by_hand, self.changed_by_hand = False, set(), set()

    def typed(self, cells):
        self.clients[cells["Notes"]] = cells["Name"], cells["Phone"]

    def owns(self, sheet, row, text):
        self.owners[text] = self.ids[row["ID"]] if sheet == "Schedule" else _token(row)

    def deleted(self, sheet, line, row):
        notes = [text for (at, _column), text in self.desk.comments(sheet).items() if at == line]
        for text in (*row.values(), *notes):
            self.owners.pop(text, None)
        if sheet == "Schedule":
            self.told.pop(row["ID"], None)
        elif not row.get("Loan"):
            del self.clients[row["Notes"]]

    def _stops(self):
        return [row for sheet in STOP_SHEETS for row in self.desk.table(sheet)]

    def look(self):
        self._nobody_is_lost()
        self._cells_are_with_their_owners()
        self._the_stock_adds_up()

    def _nobody_is_lost(self):
        rows = [*self._stops(), *self.desk.table("Archive")]
        for row in (row for row in rows if row.get("Loan")):
            assert self.ids.setdefault(row["ID"], _token(row)) == _token(row), "ID reused"
        rows = [row for row in rows if row["Notes"]]
        assert sorted(row["Notes"] for row in rows) == sorted(self.clients)
        for row in rows:
            assert (row["Name"], row["Phone"]) == self.clients[row["Notes"]]
            if row["ID"]:
                assert self.ids.setdefault(row["ID"], row["Notes"]) == row["Notes"], "ID reused"
        assert len(set(self.ids.values())) == len(self.ids), "an ID has changed"
        booked = [row["ID"] for row in self.desk.table("Schedule")]
        assert len(booked) == len(set(booked))
        assert set(booked) <= set(self.ids)

    def _cells_are_with_their_owners(self):
        found = []
        for sheet in (s for s in (*STOP_SHEETS, "Schedule", "Archive") if s in self.desk.names()):
            lines = self.desk.lines(sheet)
            texts = [(n, cell) for n, row in enumerate(self.desk.rows(sheet)) for cell in row]
            texts += [(n, text) for (n, _column), text in self.desk.comments(sheet).items()]
            for line, text in (pair for pair in texts if re.fullmatch(r"own\d+", str(pair[1]))):
                found.append((text, _token(lines[line]) or self.ids[lines[line]["ID"]]))
        assert sorted(found) == sorted(self.owners.items())

    def _expected_stock(self, log):
        stock = dict(self.first_stock)
        for row in sorted(log, key=lambda row: row["Date"]):
            if row["Movement"] == "count":
                stock[row["Family"]] = row["Quantity"]
            else:
                stock[row["Family"]] += SIGNS[row["Movement"]] * row["Quantity"]
        return stock

    def _the_stock_adds_up(self):
        log = self.desk.table("Movements")
        stock, expected = self.desk.stock(), self._expected_stock(log)
        assert stock == expected, (stock, expected)
        assert max(Counter(row["Stop"] for row in log if row["Stop"]).values(), default=1) == 1

    def _run(self, command, *answers):
        reply = self.desk.run(command, *answers)
        if reply.get("failed"):
            assert any(text in said(reply) for text in _NOTHING_TO_DO), said(reply)
        assert not reply.get("cancelled"), said(reply)
        return None if reply.get("failed") else reply

    def _open(self, schedule):
        """Return the IDs of the stops that still need a van."""
        marks = {id_: row["Progress"] for id_, row in schedule.items()}
        return [row["ID"] for row in self._stops() if marks.get(row["ID"]) not in FINISHED]

    def plan(self, command, *answers, may_move=False, past=()):
        before, had_changes = self.desk.by_id("Schedule"), "Changes" in self.desk.names()
        if not self._run(command, *answers):
            return
        after, plan = self.desk.by_id("Schedule"), self.desk.text("Plan")
        assert {row["ID"] for row in self._stops()} <= set(after)
        assert all(re.search(rf"^{id_}$", plan, re.M) for id_ in self._open(after))
        assert command != "week.check_plan" or had_changes <= ("Changes" in self.desk.names())
        self._finished_stops_stay(before, after)
        self._moves_are_announced(after)
        if self.told and not may_move:
            self._days_are_kept(before, after, past)

    def _finished_stops_stay(self, before, after):
        for id_, row in before.items():
            if row["Progress"] in FINISHED:
                assert (after[id_]["Progress"], after[id_]["Day"]) == (row["Progress"], row["Day"])

    def _moves_are_announced(self, schedule):
        changes = self.desk.listed("Changes")
        for id_ in set(self._open(schedule)) & set(self.told):
            row = schedule[id_]
            now = _slot(row["Day"], row["Arrival"], row["Vehicle"])
            if now != self.told[id_]:
                assert changes[id_]["Before"].startswith(self.told[id_])
                assert changes[id_]["Now"] == now or not now or row["Progress"]
                assert changes[id_]["Call them"] == "yes" or now[:3] == self.told[id_][:3]

    def _days_are_kept(self, before, after, past):
        plan = self.desk.text("Plan")
        for id_ in set(self._open(after)) & set(before):
            day = before[id_]["Day"]
            if day and day not in past and not before[id_]["Progress"] and after[id_]["Day"] != day:
                assert self.may_not_fit, f"{id_} has lost its day for no reason"
                is_unreadable = "north" in after[id_]["Why it waits"]
                assert is_unreadable or re.search(rf"{id_} [\w ]+ was given \w+, and that", plan)

    def print(self, button):
        before = self.desk.by_id("Schedule")
        new = [row["Name"] for row in self._stops() if row["ID"] not in before]
        reply = self._run("week.drivers", {"button": button})
        if not reply:
            return
        if "forms" in reply:
            assert all(name in said({"forms": reply["forms"]}) for name in new)
        after, calls = self.desk.by_id("Schedule"), self.desk.listed("Call list")
        driven = Path(reply["open"]).with_name("routes.gpx").read_text("utf-8")
        assert sorted(calls) == sorted(self._open(after))
        for id_, call in calls.items():
            is_driven = bool(re.search(rf"\b{id_}\b", driven))
            assert is_driven == (call["Day"] != "postponed")
            assert is_driven or f"{id_} {call['Name']}" in reply["message"]
            assert is_driven or "forms" in reply or after[id_]["Why it waits"]
        self._finished_stops_stay(before, after)
        self._moves_are_announced(after)
        self.told = {
            id_: _slot(call["Day"], call["Arrival"], call["Vehicle"])
            for id_, call in calls.items()
            if call["Day"] != "postponed"
        }

    def next_week(self, planned, record):
        schedule, stops = self.desk.by_id("Schedule"), self._stops()
        marks = {
            id_: row["Progress"] or ("done" if planned and row["Day"] else "")
            for id_, row in schedule.items()
        }
        if not self._run("next_week.start", values(Planned=planned, Record=record)):
            return
        staying = [row["Notes"] for row in stops if marks.get(row["ID"]) not in FINISHED]
        assert [row["Notes"] for row in self._stops() if row["Notes"]] == [*filter(None, staying)]
        for lines in map(self.desk.lines, (*STOP_SHEETS, "Schedule")):
            assert list(lines) == list(range(1, len(lines) + 1)), "a hole"
        assert not any(row["Day"] or row["Progress"] for row in self.desk.table("Schedule"))
        logged = {row["Stop"] for row in self.desk.table("Movements")}
        for row in (row for row in stops if record and marks.get(row["ID"]) == "done"):
            assert row.get("Loan") or (row["ID"] in logged) == bool(row["Family"] or row["Item"])
        self.told, self.may_not_fit = {}, False
