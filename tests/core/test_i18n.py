import re
from collections import defaultdict

import polib
import pytest

from atplanner.commands.workbooks import example_workbook
from atplanner.core import formatting
from atplanner.core.i18n import LANGUAGES, _, ngettext, speaking, translations
from atplanner.core.options import Options
from atplanner.routes.planning import plan_routes
from atplanner.workbook.grid import Book
from atplanner.workbook.names import squash
from atplanner.workbook.parsing.days import read_days
from atplanner.workbook.schema import sheets
from buildtools import texts
from support.books import ROOT

CODES = list(LANGUAGES)[1:]


def placeholders(text):
    return sorted(re.findall(r"{\w*}", text))


@pytest.mark.parametrize("code", CODES)
def test_every_text_is_translated_with_its_placeholders(code):
    entries = polib.pofile(str(ROOT / "locale" / f"{code}.po"))
    assert {e.msgid: e.msgid_plural for e in entries} == texts.all_texts(), "run: build.py texts"
    assert [entry.msgid for entry in entries if not entry.translated()] == []
    for entry in entries:
        for text in entry.msgstr_plural.values() if entry.msgid_plural else [entry.msgstr]:
            assert placeholders(text) == placeholders(entry.msgid), entry.msgid


@pytest.mark.parametrize("code", CODES)
def test_a_catalogue_is_read_as_polib_reads_it(code):
    entries = polib.pofile(str(ROOT / "locale" / f"{code}.po")).translated_entries()
    expected = {entry.msgid: entry.msgstr or entry.msgstr_plural[0] for entry in entries}
    expected |= {e.msgid_plural: e.msgstr_plural[1] for e in entries if e.msgid_plural}
    with speaking(code):
        found = {e.msgid: _(e.msgid) for e in entries} | {"": _(""), "Unknown": _("Unknown")}
        found |= {
            e.msgid_plural: ngettext(e.msgid, e.msgid_plural, 2) for e in entries if e.msgid_plural
        }
    assert found == expected | {"": "", "Unknown": "Unknown"}


def test_no_name_means_two_things_in_any_mix_of_languages():
    groups = [list(sheets()), *([field.name for field in s.fields] for s in sheets().values())]
    groups += [field.choices for sheet in sheets().values() for field in sheet.fields]
    for names in groups:
        meanings = defaultdict(set)
        for name in names:
            for word in translations(name):
                meanings[squash(word)].add(name)
        assert [meant for meant in meanings.values() if len(meant) > 1] == []


@pytest.mark.parametrize("code", CODES)
def test_days_read_back_and_sheet_names_suit_xlsx(code):
    results = [
        "Site distances in use",
        "Supply distances in use",
        "Stock dashboard",
        "How many sites",
        "Should we move",
    ]
    with speaking(code):
        assert [read_days(formatting.days([day])) for day in range(7)] == [
            {day} for day in range(7)
        ]
        assert [
            n for n in map(_, [*sheets(), *results]) if not re.fullmatch(r"[\w ·]{1,31}", n)
        ] == []


@pytest.mark.parametrize(("made_in", "read_in"), [("ca", "en"), ("es", "ca")])
def test_a_workbook_made_in_one_language_works_in_another(made_in, read_in):
    with speaking(made_in):
        book = Book.of({page.name: page.rows for page in example_workbook()})
    with speaking(read_in):
        result = plan_routes(book, Options()).as_json()
    assert (result["status"], result["routes"][0]["day"], result["warnings"]) == (
        "optimal",
        "Mon",
        [],
    )


def test_the_sheet_reference_is_up_to_date():
    assert texts.REFERENCE.read_text("utf-8") == texts.reference(), "run: build.py texts"
