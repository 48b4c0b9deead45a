"""A workbook as a volunteer handles it. Calc stands behind it, or else `paper_calc` does.

Rows and columns count from 0. A subclass gives `names`, `rows`, `put`, `insert_column`,
`delete_row`, `sort`, `rename`, `add_sheet`, `comment`, `comments`, `run` and `today`.
"""

import datetime as dt

STOP_SHEETS = ("Deliveries", "Pickups")


def values(**entries):
    """Return the answer to a dialog that changes these entries and presses its first button."""
    return {"values": {name.replace("_", " "): value for name, value in entries.items()}}


def serial(date):
    return float((date - dt.date(1899, 12, 30)).days)


def clock(days):
    return "{:02}:{:02}".format(*divmod(round(days * 1440), 60))


def said(reply):
    """Return all that a command has put before the user."""
    parts = [reply.get("message", ""), *(p["text"] for p in reply.get("problems", ()))]
    for form in reply.get("forms", ()):
        parts += [form["intro"], form["error"]]
        parts += [e["value"] if e["kind"] == "summary" else e["label"] for e in form["entries"]]
    return " ".join(" ".join(parts).split())


class Desk:
    def lines(self, sheet):
        """Return the rows that hold anything, by their number and their headers."""
        header, *body = self.rows(sheet) if sheet in self.names() else [[]]
        filled = ((n, row) for n, row in enumerate(body, 1) if any(cell != "" for cell in row))
        return {n: dict(zip(header, row)) for n, row in filled}

    def table(self, sheet):
        return list(self.lines(sheet).values())

    def by_id(self, sheet):
        return {row["ID"]: row for row in self.table(sheet)}

    def listed(self, sheet):
        """Return the rows of a result that is one list, by ID."""
        header, *body = self.rows(sheet)[2:] if sheet in self.names() else [[]]
        titles = [title for title in header if title and isinstance(title, str)]
        return {
            row[0]: {k: v for k, v in zip(header, row) if k in titles} for row in body if row[0]
        }

    def text(self, sheet):
        return "\n".join(c for row in self.rows(sheet) for c in row if isinstance(c, str) and c)

    def line_of(self, sheet, id_):
        return next(n for n, row in self.lines(sheet).items() if row["ID"] == id_)

    def column(self, sheet, title):
        """Return where a column is, adding it on the right if it is missing."""
        header = self.rows(sheet)[0]
        if title not in header:
            self.put(sheet, 0, len(header), title)
        return self.rows(sheet)[0].index(title)

    def write(self, sheet, line, **cells):
        for title, value in cells.items():
            self.put(sheet, line, self.column(sheet, title.replace("_", " ")), value)

    def change(self, sheet, id_, **cells):
        self.write(sheet, self.line_of(sheet, id_), **cells)

    def append(self, sheet, **cells):
        line = max(self.lines(sheet), default=0) + 1
        self.write(sheet, line, **cells)
        return line

    def do(self, command, *answers):
        """Run a command that must succeed."""
        reply = self.run(command, *answers)
        assert not reply.get("failed") and not reply.get("cancelled"), said(reply)
        return reply

    def days(self):
        return {id_: row["Day"] for id_, row in self.by_id("Schedule").items()}

    def set_up(self, stops=(), days="Mon Tue Wed Thu Fri"):
        """Give a new workbook a van of 10 at 50 + 1 a km, and deliveries to the north."""
        self.write("Warehouses", 1, Latitude=41.38, Longitude=2.15)
        self.write("Vehicles", 1, Fixed_cost=50, Cost_per_km=1)
        self.do("routes.settings", values(Working_days=days))
        for number, (name, amount) in enumerate(stops, 1):
            place = {"Latitude": 41.38 + number / 100, "Longitude": 2.15}
            self.append("Deliveries", Name=name, Amount=amount, **place)
        return self

    def stock_up(self, **families):
        """Each family is (product, current stock, van space)."""
        self.do("stock.families")
        self.do("stock.movements")
        for family, (product, stock, space) in families.items():
            times = {"Lead time (days)": 4, "Time between reviews (days)": 7}
            typed = {"Current stock": stock, "Van space": space, **times}
            self.append("Stock", Family=family, Product=product, **typed)
        return self

    def stock(self):
        return {row["Family"]: row["Current stock"] for row in self.table("Stock")}
