"""What a volunteer does at the loan desk. `loan_witness` says what must hold meanwhile."""

import datetime as dt

from support.desks.desk import said, serial, values
from support.desks.loan_witness import (
    DETAILS,
    INSPECTION_DAYS,
    TAGGED,
    LoanWitness,
    holds,
    is_open,
    moves,
    quantity,
)

REGISTER = ("Loans", "Items", "Borrowers")
# Crutches run out. Wheelchairs do not, and the week's own stops and the counts move them too.
LENT = (TAGGED, TAGGED, "CRT", "WHC")
LOAN_WEIGHTS = {"lend": 12, "take_back": 8, "act_on_loan": 10, "act_on_item": 4, "donate": 2}
LOAN_WEIGHTS.update(correct_borrower=4, sort_register=2, type_loan=3)
CONDITIONS = {"It is ready": "ready", "It needs repair": "repair", "Retire it": "retired"}


def _one_by_one(**entries):
    """Each entry of Find fills in the next, so they are typed in turn."""
    *first, last = (values(**{name: value}) for name, value in entries.items())
    return [*({**answer, "button": "changed"} for answer in first), last]


class LoanWork:
    """The part of `Volunteer` that minds the loan desk."""

    def _open_register(self, is_counted):
        desk = self.desk
        desk.stock_up(**{TAGGED: ("Hoist", 50, 2), "CRT": ("Crutches", 4, 0.5)}).do("loans.items")
        desk.write("Stock", 3, **{"Inspect every (days)": INSPECTION_DAYS})
        desk.do("stock.settings", values(Count_the_loan_register="yes" if is_counted else "no"))
        self.witness = LoanWitness(desk, is_counted)
        for number, age in enumerate((10, 100, INSPECTION_DAYS - 2), 1):
            tag = f"H-{number}"
            desk.append("Items", Tag=tag, Family=TAGGED, Inspected=serial(desk.today) - age)
            self.witness.tags.add(tag)
            self.witness.people[f"B{number}"] = cells = self._person()
            desk.append("Borrowers", ID=f"B{number}", **cells)
        for _ in range(2):  # or a short sequence would seldom get as far as a return
            self.type_stop()
            self.type_loan()

    def _person(self):
        name = "".join(self.rng.choices("bdfgjkmqvxz", k=8)).title()
        cells = {"Name": name, "Phone": self._new("600 "), "Address": self._new("Verdi ")}
        latitude = round(41.36 + self.rng.random() / 20, 4)
        return {**cells, "Latitude": latitude, "Longitude": 2.15}

    def _day(self, *offsets):
        return self.desk.today + dt.timedelta(self.rng.choice(offsets))

    def _loan(self, fits):
        loans = [loan for loan in self.desk.table("Loans") if loan["ID"] and fits(loan)]
        return self.rng.choice(loans) if loans else None

    def _try(self, command, *answers, may_refuse=False):
        """A stop that is done may have changed what the sheets show as possible."""
        may_refuse = may_refuse or self.witness.awaits_following()
        reply = self.desk.run(command, *answers)
        assert not reply.get("failed") and (may_refuse or not reply.get("cancelled")), said(reply)
        self.witness.note_command(not reply.get("cancelled"))
        self.witness.may_not_fit = True  # a stop's load or days may follow its loan
        return not reply.get("cancelled")

    def _find(self, search, action, may_lack=False, **more):
        answers = _one_by_one(Search=search, Action=action, **more)
        if may_lack or self.witness.awaits_following():
            entries = self.desk.run("finding.find", answers[0])["forms"][-1]["entries"]
            if not any(action in entry["choices"] for entry in entries):
                return False
        return self._try("finding.find", *answers)

    def _shows(self, id_, **cells):
        """`True` stands for anything but an empty cell."""
        loan = self.desk.by_id("Loans")[id_]
        loan["Transport"] = loan["Transport"] or "counter"
        for name, cell in cells.items():
            found = loan[name.replace("_", " ")]
            assert (bool(found) if cell is True else found) == cell, (name, loan)

    def lend(self):
        rng, witness = self.rng, self.witness
        who, family, tag = rng.choice(sorted(witness.people)), rng.choice(LENT), ""
        count = rng.choice([1, 1, 2, 3])
        if family == TAGGED and rng.random() < 0.4:
            tag, count = rng.choice(sorted(witness.tags)), 1
        typed = {"Borrower": who, "Item": tag or family, "Quantity": str(count)}
        new = self._person() if rng.random() < 0.2 else None
        if new:
            typed.update(Borrower=new["Name"], Phone=new["Phone"], Address=new["Address"])
        answer = values(Van=rng.random() < 0.6, Urgent=rng.random() < 0.2, **typed)
        before, may_differ = self.desk.table("Loans"), witness.awaits_following()
        is_barred = bool(tag) and tag not in witness.ready_tags()
        if not self._try("lending.lend", answer, may_refuse=is_barred):
            return
        if new:  # the dialog takes no coordinates, and there is no map to find them on
            line, row = max(self.desk.lines("Borrowers").items())
            place = {name: new[name] for name in ("Latitude", "Longitude")}
            self.desk.write("Borrowers", line, **place)
            for line, stop in self.desk.lines("Deliveries").items():
                if stop["Name"] == new["Name"]:
                    self.desk.write("Deliveries", line, **place)
            who, witness.people[row["ID"]] = row["ID"], new
        mine = [x for x in before if (x["Borrower"], x["Family"]) == (who, family)]
        asked = [x for x in mine if is_open(x) and not x["Lent"]]
        assert not is_barred or tag in (x["Tag"] for x in asked), "it was not ready"
        # An open request is met or enlarged, and not made again.
        after = self.desk.table("Loans")
        added = sum(map(quantity, after)) - sum(map(quantity, before))
        if any(x["Reserved"] for x in asked):
            assert added == 0 or may_differ
        else:
            assert added == max(0, count - (quantity(asked[0]) if asked else 0)) or len(asked) > 1
        witness.asked[who, family] += added

    def take_back(self):
        loan = self._loan(lambda loan: is_open(loan) and loan["Lent"])
        if loan is None:
            return self.lend()
        rng, id_ = self.rng, loan["ID"]
        is_part, by_van = quantity(loan) > 1 and rng.random() < 0.5, rng.random() < 0.55
        condition, day = rng.choice(["cleaning", "ready", "repair", "retired"]), self._day(0, 0, 2)
        if self.witness.awaits_following():
            self.desk.do("loans.today")  # the van may have fetched it
            if not is_open(self.desk.by_id("Loans")[id_]):
                return None
        typed = {"Condition": condition, "Quantity": "1" * is_part, "Collect_from": str(day)}
        answer = values(Search=loan["Tag"] or id_, **typed)
        answer["button"] = "van" if by_van else "ok"
        assert self._try("taking_back.take_back", answer)
        if is_part:
            self._shows(id_, Quantity=quantity(loan) - 1, Returned="")
            id_ = self.desk.table("Loans")[-1]["ID"]
        if by_van:
            return self._shows(id_, Collect_from=serial(day), Returned="")
        return self._shows(id_, Returned=True)

    def act_on_loan(self):
        loan = self._loan(is_open)
        if loan is None:
            return self.lend()
        day, may_refuse = self._day(0, 1, 9), False
        handed, cancel = ("Hand it over now", {"Lent": True}), "Cancel the request"
        if loan["Lent"]:
            choices = [
                ("Extend it until the date", {"Due": serial(day), "Collect_from": ""}),
                ("Collect it by van, from the date", {"Collect_from": serial(day)}),
                ("Take it back now", {"Returned": True}),
            ]
            choices += [("Do not collect it", {"Collect_from": ""})] * bool(loan["Collect from"])
        elif loan["Reserved"]:
            choices = [
                *(handed, (cancel, {"Cancelled": True})),
                ("Put it back in the queue", {"Reserved": "", "Tag": ""}),
                ("Deliver it by van", {"Transport": "van"}),
            ]
            choices += [("They will fetch it", {"Transport": "counter"})] * (
                loan["Transport"] == "van"
            )
        else:
            choices = [
                *(handed, (cancel, {"Cancelled": True})),
                ("Reserve it, to be fetched", {"Reserved": True, "Transport": "counter"}),
                *[("Reserve it, and deliver it by van", {"Reserved": True, "Transport": "van"})]
                * 2,
            ]
        action, cells = self.rng.choice(choices)
        if loan["Family"] != "WHC" and not loan["Lent"]:  # nothing may be ready, or safe
            may_refuse = action == handed[0] or action.startswith("Reserve")
        if self._find(loan["ID"], action, may_refuse, Date=str(day)):
            self._shows(loan["ID"], **cells)
        return None

    def act_on_item(self):
        item = self._pick("Items")[2]
        is_held = any(holds(x) and x["Tag"] == item["Tag"] for x in self.desk.table("Loans"))
        now = item["Condition"] or "ready"
        choices = [
            a for a, to in CONDITIONS.items() if to != now and (to == "ready" or not is_held)
        ]
        choices += ["It is ready"] * 3 * (now != "ready")
        action = self.rng.choice(choices + ["It was inspected today"] * (now != "retired"))
        if self._find(item["Tag"], action):
            after = next(row for row in self.desk.table("Items") if row["Tag"] == item["Tag"])
            if action in CONDITIONS:
                assert after["Condition"] == CONDITIONS[action]
            else:
                assert after["Inspected"] == serial(self.desk.today)

    def donate(self):
        family, count = (
            self.rng.choice([f"{TAGGED}  Hoist", "CRT  Crutches"]),
            self.rng.randint(1, 2),
        )
        condition = self.rng.choice(["ready", "cleaning"])
        answer = values(Family=family, Quantity=str(count), Condition=condition)
        assert self._try("taking_back.donation", answer)
        new = {row["Tag"] for row in self.desk.table("Items")} - self.witness.tags
        assert len(new) == count * family.startswith(TAGGED)
        assert sum(r["Quantity"] for r in self._newly_logged("donation")) == count
        self.witness.tags |= new

    def _newly_logged(self, kind):
        log = self.desk.table("Movements")[self.witness.logged :]
        return [row for row in log if row["Movement"] == kind]

    def correct_borrower(self):
        _sheet, line, row = self._pick("Borrowers")
        new = dict(self._person(), Name=row["Name"] + "a")
        names = self.rng.choice([["Address", "Latitude"], ["Phone"], ["Name"], DETAILS])
        cells = {name: new[name] for name in names}
        self.desk.write("Borrowers", line, **cells)
        self.witness.people[row["ID"]].update(cells)
        self.witness.may_not_fit = True

    def sort_register(self):
        sheet = self.rng.choice(REGISTER)
        last = max(self.desk.lines(sheet))
        self.desk.sort(sheet, self.rng.sample(range(1, last + 1), last))

    def type_loan(self):
        rng, witness, today = self.rng, self.witness, serial(self.desk.today)
        cells = {"Borrower": rng.choice(sorted(witness.people)), "Requested": today - 20}
        state, tags = rng.choice(["waiting", "reserved", "out", "to collect"]), witness.ready_tags()
        if state == "waiting":
            cells.update(Family=rng.choice(LENT), Quantity=rng.randint(1, 2))
        elif tags and rng.random() < 0.5:
            cells.update(Family=TAGGED, Tag=rng.choice(tags), Quantity=1)
        else:
            cells.update(Family="WHC", Quantity=rng.randint(1, 3))
        if state == "reserved":
            cells.update(Reserved=today, Transport="van")
        elif state != "waiting":
            cells.update(Lent=today - 15, Collect_from=today if state == "to collect" else "")
            witness.history += moves([dict(cells, Returned="")])
        self.desk.append("Loans", **cells)
        witness.asked[cells["Borrower"], cells["Family"]] += cells["Quantity"]
