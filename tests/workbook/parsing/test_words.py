"""Values in words, in the three languages."""

import datetime as dt

import pytest

from atplanner.workbook.parsing.clocks import read_hours
from atplanner.workbook.parsing.coordinates import read_angle, read_pair
from atplanner.workbook.parsing.dates import read_date, year_comes_first
from atplanner.workbook.parsing.days import read_days
from atplanner.workbook.parsing.numerals import Unreadable, read_number
from atplanner.workbook.parsing.spellings import choice_in
from atplanner.workbook.schema import sheets


def listed(spellings):
    return spellings.split("|")


def cases(spellings):
    return [(text, meant) for meant, texts in spellings.items() for text in texts.split("|")]


@pytest.mark.parametrize(
    ("typed", "days"),
    cases(
        {
            "123456": "not Mon|Not on Mondays|any day but Monday|except Mon.|no Mondays|lunes no"
            "|cualquier día menos el lunes|excepto lunes|salvo los lunes|no los lunes|Monday no"
            "|tots els dies excepte dilluns|menys dilluns|tret de dilluns|after Monday"
            "|not before Tue"
            "|any day except for Monday|any but not Mon|every day apart from Monday"
            "|can't do Monday",
            "0134": "Mon-Fri except Wed|weekdays (not Wed)|de lunes a viernes menos el miércoles"
            "|feiners llevat de dimecres|Mon-Fri, but not Wednesday",
            "2356": "not Mon, Tue or Fri|ni lunes ni martes ni viernes|not Mon or Tue, not Fri",
            "01234": "not weekends|any weekday|fines de semana no|by Friday|hasta el viernes"
            "|before Sat|fins divendres|Monday until Friday|between Mon and Fri|from Mon to Fri",
            "3": "Thu only|only Thursdays|on Thursday please|solo jueves|Sólo los jueves|Thursday's"
            "|només dijous|every Thurs|el jueves|preferably Thu|Thu (only)|THURSDAY!|this Thursday",
            "0": "todos los lunes|tots els dilluns|any Monday|Mon all day|Monday anytime",
            "13": "either Tue or Thu|Tue/Thu only|martes o jueves solamente|Tue, Thu",
            "23456": "from Wed|Wed onwards|a partir del miércoles|des de dimecres"
            "|desde el miércoles",
        }
    ),
)
def test_days_are_read_with_exceptions_fillers_and_open_ends(typed, days):
    assert read_days(typed) == set(map(int, days))


def test_an_open_end_follows_the_weeks_first_day():
    assert read_days("from Sat", first=2) == {5, 6, 0, 1}


@pytest.mark.parametrize(
    "typed",
    [
        *["next Thu", "no", "not any day", "not Mon, Tue only", "only", "mañana", "Mon not Mon"],
        *["Mon ok, Tue no", "lunes sí, martes no", "Mon no, Tue yes", "at home"],
    ],
)
def test_days_that_could_be_meant_two_ways_are_refused(typed):
    with pytest.raises(Unreadable):
        read_days(typed)


@pytest.mark.parametrize(
    ("typed", "hours"),
    cases(
        {
            (
                14,
                None,
            ): "after 2pm|from 14:00|2 pm onwards|not before 14h|>14:00|14:00+|After 2 p.m."
            "|a partir de las 14|después de las 2 de la tarde|desde las 14.00|des de les 14 h"
            "|després de les 2 de la tarda|a partir de les 14:00|any time after 2pm|after lunch",
            (None, 12): "before noon|by 12|until 12:00|no later than midday|antes de las 12|morning"
            "|hasta las 12h|abans del migdia|fins a les 12|por la mañana|al matí|AM|mornings only"
            "|12 o'clock at the latest|antes del mediodía|before 12 noon",
            (12, None): "afternoon|pm|in the afternoon",
            (15, None): "tardes|por la tarde|a la tarda",
            (14, 16): "14:00-16:00|14 - 16|2-4pm|2pm to 4pm|between 2 and 4 pm|de 14 a 16 h|14h-16h"
            "|entre las 14 y las 16|de 2 a 4 de la tarde|entre les 14 i les 16|14.00\u201316.00"
            "|from 2pm until 4pm|after 2pm and before 4pm|1400-1600|2pm-4|14:00/16:00"
            "|de las 14 a las 16|des de les 14 fins a les 16",
            (10, 14): "10-2|10am-2pm|10 to 2|de 10 a 2",
            (9.5, 12): "9:30-12|half past 9 to noon|de 9 y media a 12",
        }
    ),
)
def test_a_phrase_gives_its_first_and_last_time(typed, hours):
    first, last, at = read_hours(typed)
    assert (first and first.minutes / 60, last and last.minutes / 60, at) == (*hours, None)


@pytest.mark.parametrize("typed", ["at 10", "a las 10", "10 o'clock", "10ish", "10 del matí"])
def test_a_bare_time_is_left_to_its_column(typed):
    assert read_hours(typed).at.minutes == 600


@pytest.mark.parametrize("typed", ["9-11 or 15-17", "16:00-14:00", "after", "not 10", "10-11-12"])
def test_hours_that_are_not_one_span_are_refused(typed):
    with pytest.raises(Unreadable):
        read_hours(typed)


@pytest.mark.parametrize(
    "hour",
    listed(
        "2pm|2 PM|2 p. m.|14h|14h30|14.30|at 2pm|a las 14:30|a les 14 h|- 2:30pm|@ 9am|noon|(9am)"
        "|10.30am|1430|morning|por la tarde"
    ),
)
@pytest.mark.parametrize("date", ["13/03/2026", "13 mar 2026", "2026-03-13", "Fri 13.3.26,"])
def test_the_hour_after_a_date_is_dropped(date, hour):
    assert read_date(f"{date} {hour}") == dt.date(2026, 3, 13)


@pytest.mark.parametrize("typed", ["13/03 2pm", "13/03 10:00", "13/03/2026 or so", "13 mar 10h"])
def test_an_hour_does_not_pass_for_the_year(typed):
    with pytest.raises(Unreadable):
        read_date(typed)


def test_the_year_comes_first_only_where_the_other_order_scatters_the_column():
    assert year_comes_first(["25.11.03", "25.12.19", "26.01.28"])
    assert not year_comes_first(["03.11.25", "19.12.25", "28.01.26"])
    assert not year_comes_first(["25/11/24", "25/11/25", "26/11/26"])


@pytest.mark.parametrize(
    ("typed", "days"),
    cases(
        {
            1: "daily|every day|diario|cada dia|24 h",
            7: "Weekly|once a week|every week|a week|1 wk|semanal|cada semana|setmanal|una setmana"
            "|una vez por semana|un cop per setmana|5 working days|per week|una vez a la semana",
            14: "fortnightly|every 2 weeks|two weeks|every other week|cada dos semanas|a fortnight"
            "|dues setmanes|2 wks|2w",
            15: "quincenal|cada 15 días|quinze dies",
            30: "monthly|1 month|mensual|cada mes|un mes|once a month|una vez al mes",
            90: "quarterly|3 meses|trimestral",
        }
    ),
)
def test_a_period_is_read_in_days(typed, days):
    assert read_number(typed, units=["days"]) == pytest.approx(days)


@pytest.mark.parametrize("typed", ["biweekly", "weeks", "2-3 weeks", "often", "a few days"])
def test_a_vague_period_is_refused(typed):
    with pytest.raises(Unreadable):
        read_number(typed, units=["days"])


@pytest.mark.parametrize(
    "typed",
    listed("2 pcs|2pcs.|x2|2x|×2|two|Dos|dues|2 beds|2 x beds|2 camas|2 unitats|two boxes"),
)
def test_a_quantity_may_name_what_it_counts(typed):
    assert read_number(typed, units=sheets()["Deliveries"]["Quantity"].units) == 2


@pytest.mark.parametrize("typed", ["2 kg", "2 dozen", "2k", "2 or 3", "2 min", "some", "2 €"])
def test_a_measure_is_no_quantity(typed):
    with pytest.raises(Unreadable):
        read_number(typed, units=sheets()["Deliveries"]["Quantity"].units)


def test_beds_are_no_van_space():
    with pytest.raises(Unreadable):
        read_number("2 beds", units=sheets()["Deliveries"]["Amount"].units)


@pytest.mark.parametrize(
    ("typed", "meant"),
    cases(
        {
            "urgent": "HIGH|High priority|very high|Alta|prioridad alta|molt urgent|ASAP|!!"
            "|yes|Sí|x|✓"
            "|1 - High|URGENT (leaves hospital)|urgent!|Crítica",
            "normal": "low|Medium|baja|Media|baixa|mitjana|not urgent|non-urgent"
            "|no urgente|no|-|routine",
        }
    ),
)
def test_a_priority_is_read_from_its_usual_words(typed, meant):
    assert choice_in(typed, ("normal", "urgent")) == meant


@pytest.mark.parametrize("typed", ["1", "3", "high, or low", "not high", "?", "maybe (urgent)"])
def test_a_rank_or_a_doubt_is_no_priority(typed):
    assert choice_in(typed, ("normal", "urgent")) is None


@pytest.mark.parametrize(
    ("typed", "meant"),
    cases(
        {
            "loan": "Lent|loaned|OUT|Checked out|loans|Prestado|salida|Préstecs|sortida|issued",
            "return": "Returned|in|Check-in|returns|Devuelta|devoluciones|retornat",
            "discard": "written off|Scrapped|dado de baja|rebutjat",
            "donation": "Donated|gift|donativo|donat",
            "purchase": "bought|purchases|Comprado|comprat",
            "count": "stock take|Inventario",
        }
    ),
)
def test_a_movement_is_read_from_its_usual_words(typed, meant):
    assert choice_in(typed, sheets()["Movements"]["Movement"].choices) == meant


@pytest.mark.parametrize(
    "link",
    [
        "https://maps.google.com/?q=41.5,-2.25",
        "https://www.google.es/maps/@41.5,-2.25,17z",
        "https://www.google.com/maps/place/X/@41.9,-2.9,17z/data=!3m1!4b1!8m2!3d41.5!4d-2.25",
        "https://www.google.com/maps/search/?api=1&query=41.5%2C-2.25",
        "https://www.google.com/maps/search/41.5,+-2.25?entry=tts",
        "https://www.openstreetmap.org/#map=18/41.5/-2.25",
        "https://www.openstreetmap.org/?mlat=41.5&mlon=-2.25#map=12/41.9/-2.9",
        "https://maps.apple.com/?ll=41.5,-2.25&q=Home",
        "https://waze.com/ul?ll=41.5%2C-2.25&navigate=yes",
        "https://www.bing.com/maps?cp=41.5~-2.25&lvl=16",
        *["geo:41.5,-2.25?z=17", "POINT (-2.25 41.5)", "Lat: 41.5, Lng: -2.25"],
    ],
)
def test_a_link_to_a_map_gives_its_marker(link):
    assert read_pair(link) == (41.5, -2.25)


def test_a_short_link_is_not_followed():
    with pytest.raises(Unreadable, match="link holds no coordinates"):
        read_angle("https://maps.app.goo.gl/AbC123", "latitude")
