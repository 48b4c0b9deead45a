"""A volunteer who edits and runs commands at random. `witness` says what must hold meanwhile."""

import datetime as dt
import random

from support.desks.desk import STOP_SHEETS, serial, values
from support.desks.loan_volunteer import LOAN_WEIGHTS, LoanWork
from support.desks.witness import Witness

DAYS = ("Mon", "Tue", "Wed", "Thu")
DAY_NAMES = dict(zip(DAYS, ("Monday", "Tuesday", "Wednesday", "Thursday")))
FAMILIES = {"BED": ("Bed", 500, 4), "WHC": ("Wheelchair", 500, 1)}
WEIGHTS = {"type_stop": 5, "add_stop": 2, "paste_twice": 1, "correct": 3, "change": 2, "sort": 2}
WEIGHTS.update(delete_row=2, add_column=2, own_cell=4, comment=3, mark=3, move=1, sleep=2)
WEIGHTS.update(solve=6, print=5, mark_day=4, replan=3, check_plan=2, next_week=3)
WEIGHTS.update(use_stock=2, record=2, type_over=1)


class Volunteer(LoanWork):
    def __init__(self, desk, seed, has_calendar=True):
        """Without `has_calendar` it is today throughout, as it must be in LibreOffice."""
        self.desk, self.rng, self.has_calendar = desk, random.Random(seed), has_calendar
        self.count, self.titles = 0, {sheet: [] for sheet in (*STOP_SHEETS, "Schedule")}
        if has_calendar:
            desk.today = dt.date(2027, 3, 1) - dt.timedelta(self.rng.randrange(4))
        desk.set_up(days=" ".join(DAYS[self.rng.randrange(2) :])).stock_up(**FAMILIES)
        if self.rng.random() < 0.5:
            desk.append("Vehicles", Capacity=self.rng.choice([6, 10]), Fixed_cost=50, Cost_per_km=1)
        if has_calendar and self.rng.random() < 0.6:
            desk.do("routes.settings", values(Week_starting="2027-03-01"))
        if seed % 3 == 2:
            day = {"Trips a day": 2, "Time limit (min)": 300, "Cost per day": 40, "Break (min)": 20}
            desk.write("Vehicles", 1, Break_from="9:30", Break_by="10:30", **day)
        if seed % 2:
            self.weights = {**WEIGHTS, **LOAN_WEIGHTS}
            self._open_register(is_counted=seed % 4 == 1)
        else:
            self.weights, self.witness = WEIGHTS, Witness(desk)
            for _ in range(self.rng.randint(3, 7)):
                self.type_stop()

    def step(self):
        """Do one thing, check all that must hold, and return the thing's name."""
        name = self.rng.choices(list(self.weights), list(self.weights.values()))[0]
        getattr(self, name)()
        self.witness.look()
        return name

    def _new(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def _pick(self, *sheets):
        """Return a sheet, a line and its row, or None if there is no such row."""
        rows = [(s, n, row) for s in sheets for n, row in self.desk.lines(s).items()]
        return self.rng.choice(rows) if rows else None

    def _pick_client(self):
        """A loan's stop is corrected on its borrower's row."""
        found = self._pick(*STOP_SHEETS)
        return None if found and found[2].get("Loan") else found

    def _client(self):
        rng, token = self.rng, self._new("client")
        cells = {"Name": f"Person {token}", "Notes": token, "Phone": f"0{self.count}"}
        cells["Latitude"] = round(41.36 + rng.random() / 20, 4)
        cells["Longitude"] = round(2.13 + rng.random() / 20, 4)
        cells.update(rng.choice([{"Family": "BED"}, {"Item": "Wheelchair"}, {"Amount": 6}]))
        cells.update(rng.choice([{}, {}, {}, {"Days": rng.choice(DAYS)}, {"Priority": "urgent"}]))
        return rng.choice(["Deliveries", "Deliveries", "Pickups"]), cells

    def type_stop(self):
        sheet, cells = self._client()
        self.desk.append(sheet, **cells)
        self.witness.typed(cells)

    def add_stop(self):
        sheet, cells = self._client()
        kind = "Delivery" if sheet == "Deliveries" else "Pick-up"
        answer = values(Type=kind, **{name: str(value) for name, value in cells.items()})
        self.desk.do("routes.add_stop", answer)
        self.witness.typed(cells)

    def paste_twice(self):
        """Copy a row, ID and all, and type another client over the copy."""
        if found := self._pick(*STOP_SHEETS):
            cells = self._client()[1]
            self.desk.append(found[0], ID=found[2]["ID"], **cells)
            self.witness.typed(cells)
            self.desk.do("routes.deliveries")

    def type_over(self):
        """Empty a planned client's row but for its ID, and type a new client into it."""
        found = self._pick_client()
        if found and self.desk.by_id("Schedule").get(found[2]["ID"], {}).get("Planned for"):
            (sheet, line, row), cells = found, self._client()[1]
            if not any(at == line for at, _column in self.desk.comments(sheet)):
                self.witness.deleted(sheet, line, row)
                cells["Name"] = "".join(self.rng.choices("bdfghjkmquvwxyz", k=12))
                self.desk.write(
                    sheet, line, **{title: "" for title in row if title not in ("", "ID")}
                )
                self.desk.write(sheet, line, **cells)
                self.witness.typed(cells)
                self.desk.do("stock_links.offer", {"button": "new"}, {})

    def correct(self):
        if found := self._pick_client():
            sheet, line, row = found
            cells = {"Name": row["Name"] + "a", "Phone": self._new("0")}
            self.desk.write(sheet, line, **cells)
            self.witness.typed({**cells, "Notes": row["Notes"]})

    def change(self):
        if found := self._pick(*STOP_SHEETS):
            choices = {"Amount": 9}, {"Days": self.rng.choice(DAYS)}, {"Latitude": "north"}
            self.desk.write(*found[:2], **self.rng.choice([*choices, {"Latitude": 41.4}]))
            self.witness.changed_by_hand.add(found[2]["ID"])
            self.witness.may_not_fit = True

    def sort(self):
        if found := self._pick(*STOP_SHEETS, "Schedule"):
            last = max(self.desk.lines(found[0]))
            self.desk.sort(found[0], self.rng.sample(range(1, last + 1), last))

    def delete_row(self):
        if found := self._pick(*STOP_SHEETS, "Schedule"):
            self.witness.deleted(*found)
            self.desk.delete_row(*found[:2])

    def add_column(self):
        sheet = self.rng.choice([name for name in self.titles if name in self.desk.names()])
        title = self.rng.choice(["Door code", "Key safe", "Referred by", "Type", "Recorded by"])
        if title not in self.titles[sheet]:
            at = self.rng.randint(1, len(self.desk.rows(sheet)[0]))
            self.desk.insert_column(sheet, at)
            self.desk.put(sheet, 0, at, title)
            self.titles[sheet].append(title)

    def own_cell(self):
        if found := self._pick(*(sheet for sheet, titles in self.titles.items() if titles)):
            (sheet, line, row), text = found, self._new("own")
            title = self.rng.choice(self.titles[sheet])
            if not row[title]:
                self.desk.write(sheet, line, **{title: text})
                self.witness.owns(sheet, row, text)

    def comment(self):
        if found := self._pick(*STOP_SHEETS, "Schedule"):
            (sheet, line, row), text = found, self._new("own")
            at = self.rng.randrange(len(self.desk.rows(sheet)[0]))
            if (line, at) not in self.desk.comments(sheet):
                self.desk.comment(sheet, line, at, text)
                self.witness.owns(sheet, row, text)

    def mark(self):
        found = self._pick("Schedule")
        if found and not found[2]["Progress"]:
            mark = self.rng.choice(["done", "cancelled", "nobody home"])
            self.desk.write(*found[:2], Progress=mark)
            self.witness.marked_by_hand.add(found[2]["ID"])

    def move(self):
        found = self._pick("Schedule")
        if found and found[2]["Day"] and not found[2]["Progress"]:
            self.desk.write(*found[:2], Day=self.rng.choice(DAYS))
            self.witness.may_not_fit = True

    def solve(self):
        self.witness.plan("routes.solve")

    def replan(self):
        day, moves = self.rng.choice(DAYS[1:]), self.rng.random() < 0.3
        answer = values(Day=DAY_NAMES[day], Moves=moves)
        self.witness.plan("week.replan", answer, may_move=moves, past=DAYS[: DAYS.index(day)])

    def check_plan(self):
        self.witness.plan("week.check_plan")

    def print(self):
        self.witness.print(self.rng.choice(["fit", "print"]))

    def mark_day(self):
        rows = self.desk.table("Schedule")
        ids = {row["ID"] for sheet in STOP_SHEETS for row in self.desk.table(sheet)}
        due = [row for row in rows if row["Day"] and not row["Progress"] and row["ID"] in ids]
        if due:
            first = min(due, key=lambda row: DAYS.index(row["Day"]))
            away = first["ID"] if self.rng.random() < 0.4 else ""
            self.desk.do("week.mark_done", values(Day=DAY_NAMES[first["Day"]], Nobody_home=away))

    def next_week(self):
        self.witness.next_week(self.rng.random() < 0.6, self.rng.random() < 0.8)
        if self.has_calendar:
            self.desk.today += dt.timedelta(7 - self.desk.today.weekday())

    def use_stock(self):
        self.desk.do("stock_links.offer", {})

    def record(self):
        kind = self.rng.choice(["loan", "return", "count", "donation"])
        date = self.desk.today - dt.timedelta(self.rng.choice([0, 0, 1, 3]))
        quantity = self.rng.randint(400, 500) if kind == "count" else 1
        family = self.rng.choice([f"{id_}  {FAMILIES[id_][0]}" for id_ in FAMILIES])
        answer = values(Family=family, Movement=kind, Quantity=str(quantity), Date=str(date))
        self.desk.do("stock.record", answer)
        assert self.desk.table("Movements")[-1]["Date"] == serial(date)

    def sleep(self):
        self.desk.today += dt.timedelta(self.has_calendar)


def snapshot(desk):
    """Return all that the two Calcs must agree on."""
    sheets = (*STOP_SHEETS, "Schedule", "Archive", "Stock", "Movements")
    sheets += ("Loans", "Items", "Borrowers")

    def plain(rows):
        return [
            {k: round(v, 9) if isinstance(v, float) else v for k, v in r.items() if v != ""}
            for r in rows
        ]

    present = [name for name in sheets if name in desk.names()]
    return {
        "names": desk.names(),
        "tables": {name: [list(desk.lines(name)), plain(desk.table(name))] for name in present},
        "comments": {
            n: sorted([*at, text] for at, text in desk.comments(n).items()) for n in present
        },
        "lists": [plain(desk.listed(name).values()) for name in ("Changes", "Call list")],
    }
