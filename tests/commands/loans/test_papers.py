"""The loans' papers on US Letter, and with letters that no font has."""

import re
from pathlib import Path

import numpy as np
import pytest

from atplanner.core.units import Units, using
from atplanner.loans.export import papers
from atplanner.records.lending.rules import Register
from atplanner.records.model import Item, Records
from support.desks.desk import said, values
from support.desks.loan_desk import TODAY, act, lend, with_register
from support.printing import needs_poppler, only_fonts_in, picture_of, text_of


@pytest.fixture
def desk(tmp_path):
    with only_fonts_in():
        yield with_register(tmp_path)


def test_the_slip_says_whose_name_cannot_be_printed(desk):
    desk.change("Borrowers", "B1", Name="Ana 王")
    reply = desk.do("lending.lend", values(Borrower="ana", Item="BED") | {"button": "slip"})
    for told in said(reply), said(act(desk, "L1", "Print the slip")):
        assert "Borrowers (B1): This computer has no font for 王" in told
    assert Path(reply["open"]).exists()


def test_labels_and_messages_say_so_too(desk):
    assert "no font" not in said(desk.do("papers.labels", {}))
    desk.append("Items", Tag="ਸ-2", Family="BED")
    told = said(desk.do("papers.labels", {}))
    assert "Items (ਸ-2): This computer has no font for ਸ (GURMUKHI LETTER SA)" in told
    desk.change("Borrowers", "B2", Name="Bert 王")
    lend(desk, "bert", "CRT", Van=True)
    desk.do("week.drivers")
    told = said(desk.do("messaging.messages", values(Kind="Arrival windows")))
    assert "Bert 王: This computer has no font for 王" in told


@needs_poppler
def test_on_letter_a_sheet_has_thirty_labels_and_the_slip_keeps_two_pages(desk):
    def pages(reply):
        pdf = Path(reply["open"]).read_bytes()
        assert set(re.findall(rb"/MediaBox \[ 0 0 (\S+ \S+)", pdf)) == {b"612 792"}
        return text_of(pdf).count("\f")

    desk.locale = "en-US"
    assert pages(desk.do("papers.labels", values(Labels_already_used="29"))) == 1
    assert "29" in said(desk.run("papers.labels", values(Labels_already_used="30")))
    desk.append("Items", Tag="BED-2", Family="BED")
    assert pages(desk.do("papers.labels", values(Labels_already_used="29"))) == 2
    lend(desk, "ana", "BED")
    assert pages(act(desk, "L1", "Print the slip")) == 2


@needs_poppler
def test_the_ink_stays_inside_the_labels_of_avery_5160():
    """They are 2⅝ × 1 inches and 2¾ apart, from 3/16 at the left and 1/2 at the top."""
    items = [Item(f"WHEELCHAIR-{n:04}", "A folding wheelchair with a long name") for n in range(60)]
    with using(Units(letter=True)):
        pdf = papers.labels(Register(Records(), TODAY), items, "The Friends of " * 4, 0)
    for page in 1, 2:
        dark = np.asarray(picture_of(pdf, 160, page)) < 128
        for top in range(80, 1680, 160):
            for left in 30, 470, 910:
                inside = dark[top + 8 : top + 152, left + 8 : left + 412]
                assert inside.any()
                inside[:] = False
        assert not dark.any()
