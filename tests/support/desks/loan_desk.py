"""A small register on paper: one bed with a tag, five crutches in bulk, and two borrowers."""

import datetime as dt

from support.desks.desk import values
from support.desks.paper_calc import PaperCalc

TODAY = dt.date(2027, 3, 1)


def with_register(folder):
    desk = PaperCalc(file=folder / "week.ods")
    desk.today = TODAY
    desk.set_up().stock_up(BED=("Bed", 1, 4), CRT=("Crutches", 5, 0.1)).do("loans.items")
    desk.append("Items", Tag="BED-1", Family="BED", Model="Alba 2", Serial="A100", Value=800)
    for n, name in enumerate(("Ana Puig", "Bert Roca"), 1):
        place = {"Address": f"Verdi {n}", "Latitude": 41.38 + n / 100, "Longitude": 2.15}
        desk.append("Borrowers", ID=f"B{n}", Name=name, Phone=f"600 {n}00 000", **place)
    return desk


def lend(desk, who, what, **more):
    return desk.do("lending.lend", values(Borrower=who, Item=what, **more))


def act(desk, search, action, **more):
    return desk.do("finding.find", values(Search=search, Action=action, **more))
