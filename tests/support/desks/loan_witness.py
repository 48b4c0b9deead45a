"""What must hold of the loan register, judged from the cells alone and with no product code."""

from collections import Counter

from support.desks.desk import STOP_SHEETS, serial
from support.desks.witness import FINISHED, Witness

TAGGED, INSPECTION_DAYS = "HST", 365
PAST = ("Borrower", "Family", "Requested", "Lent", "Returned", "Cancelled")
DETAILS = ("Name", "Phone", "Address", "Latitude", "Longitude")


def is_open(loan):
    return not (loan["Returned"] or loan["Cancelled"])


def holds(loan):
    return is_open(loan) and bool(loan["Reserved"] or loan["Lent"])


def quantity(loan):
    return loan["Quantity"] or 1


def moves(loans):
    """Return how many were lent and returned, by day, family and movement."""
    found = Counter()
    for loan in loans:
        for kind, date in (("loan", loan["Lent"]), ("return", loan["Returned"])):
            if date:
                found[date, loan["Family"], kind] += quantity(loan)
    return found


class LoanWitness(Witness):
    def __init__(self, desk, is_counted):
        super().__init__(desk)
        self.is_counted, self.followed_on = is_counted, None
        self.people, self.tags, self.asked, self.loans = {}, set(), Counter(), {}
        self.history, self.known_moves, self.events, self.logged = Counter(), Counter(), [], 0

    def look(self):
        loans = self.desk.table("Loans")
        self._the_register_is_whole(loans)
        self._no_item_is_in_two_places(loans)
        self._each_move_counts_once(loans)
        if self.followed_on:
            self._done_stops_have_moved_their_items()
        super().look()
        self.followed_on = None

    def note_command(self, has_ended):
        """Only a command that ends lets the loans, the stops and the stock follow each other."""
        self.followed_on = self.desk.today if has_ended else None

    def ready_tags(self, day=None):
        held = {loan["Tag"] for loan in self.desk.table("Loans") if holds(loan)}
        since = serial(day or self.desk.today) - INSPECTION_DAYS
        return [
            item["Tag"]
            for item in self.desk.table("Items")
            if item["Condition"] in ("", "ready") and item["Tag"] not in held
            if (item["Inspected"] or 0) > since
        ]

    def _the_register_is_whole(self, loans):
        people = [(r["ID"], {n: r[n] for n in DETAILS}) for r in self.desk.table("Borrowers")]
        assert len(people) == len(self.people) and dict(people) == self.people
        assert sorted(item["Tag"] for item in self.desk.table("Items")) == sorted(self.tags)
        asked = Counter()
        for loan in loans:
            asked[loan["Borrower"], loan["Family"]] += quantity(loan)
        assert asked == self.asked, "a request is lost, or made twice"
        named = {loan["ID"]: loan for loan in loans if loan["ID"]}
        assert len(named) == sum(bool(loan["ID"]) for loan in loans), "two loans have one ID"
        for id_, was in self.loans.items():
            assert all(was[name] in ("", named[id_][name]) for name in PAST), f"{id_} has changed"
        self.loans = named

    def _no_item_is_in_two_places(self, loans):
        held = [loan for loan in loans if holds(loan) and loan["Family"] == TAGGED]
        assert all(loan["Tag"] in self.tags and quantity(loan) == 1 for loan in held)
        assert len({loan["Tag"] for loan in held}) == len(held), "an item is in two places"

    def _each_move_counts_once(self, loans):
        """A loan that was typed as lent is `history`, which the stock allows for already."""
        log, now, logged = self.desk.table("Movements"), moves(loans) - self.history, Counter()
        for row in (row for row in log if row.get("Loan")):
            logged[row["Date"], row["Family"], row["Movement"]] += row["Quantity"]
        assert logged == (Counter() if self.is_counted else now), "not counted once"
        assert not any(self.ids.get(r["Stop"]) == r["Stop"] and not r.get("Loan") for r in log)
        self.events += log[self.logged :]
        for (date, family, kind), count in (now - self.known_moves).items():
            event = {"Date": date, "Family": family, "Movement": kind, "Quantity": count}
            self.events += [event] * self.is_counted
        self.logged, self.known_moves = len(log), now

    def _expected_stock(self, log):
        stock = super()._expected_stock(self.events)
        if self.is_counted:
            shown = self.desk.stock()[TAGGED]  # it cannot know yet what was typed by hand
            stock[TAGGED] = len(self.ready_tags(self.followed_on)) if self.followed_on else shown
        return stock

    def _loan_stops(self):
        """Yield each stop of a loan, whether it is a pick-up, and its progress."""
        schedule = self.desk.by_id("Schedule")
        for sheet in STOP_SHEETS:
            for row in (row for row in self.desk.table(sheet) if row.get("Loan")):
                yield row, sheet == "Pickups", schedule.get(row["ID"], {}).get("Progress", "")

    def awaits_following(self):
        """Tell whether a stop is done, and its loan does not say so yet."""
        loans, archive = self.desk.by_id("Loans"), self.desk.table("Archive")
        stops = [(row, row["ID"][0] == "P", row["Progress"]) for row in archive if row.get("Loan")]
        return any(
            progress == "done" and not loans[row["Loan"]]["Returned" if is_pickup else "Lent"]
            for row, is_pickup, progress in (*stops, *self._loan_stops())
        )

    def _done_stops_have_moved_their_items(self):
        assert not self.awaits_following(), "a done stop has not moved its item"

    def _last_day(self):
        first = next(r[1] for r in self.desk.rows("Route settings") if r[0] == "Week starting")
        return max(serial(self.desk.today), (first or 0) + 6)

    def _each_need_has_one_stop(self):
        loans, last, needs = self.desk.by_id("Loans"), self._last_day(), set()
        for id_, loan in ((id_, loan) for id_, loan in loans.items() if holds(loan)):
            if not loan["Lent"] and loan["Transport"] == "van":
                needs.add((id_, False))
            elif loan["Lent"] and loan["Collect from"] and loan["Collect from"] <= last:
                needs.add((id_, True))
        served, resting = Counter(), set()
        for row, is_pickup, progress in self._loan_stops():
            loan = loans[row["Loan"]]
            if progress == "cancelled" and row["ID"] in self.marked_by_hand:
                resting.add((loan["ID"], is_pickup))
            elif progress not in FINISHED:
                served[loan["ID"], is_pickup] += 1
                wanted = dict(self.people[loan["Borrower"]], Family=loan["Family"])
                if row["ID"] in self.changed_by_hand:
                    del wanted["Latitude"], wanted["Longitude"]
                assert {name: row[name] for name in wanted} == wanted
                assert quantity(row) == quantity(loan) and loan["Tag"] in row["Item"]
        assert set(served.values()) <= {1}, f"two stops for one need: {served}"
        assert needs - resting <= set(served) <= needs, f"{needs} need the van, {served} have it"

    def _run(self, command, *answers):
        reply = super()._run(command, *answers)
        self.note_command(bool(reply))
        if reply and command != "next_week.start":
            self._each_need_has_one_stop()
        return reply
