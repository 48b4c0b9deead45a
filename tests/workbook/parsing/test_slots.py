import pytest

from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.slots import read_slots, slots_text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Mon 9:00-11:00; Wed Thu 16:00-18:00; Fri", "Mon 09:00-11:00; Wed Thu 16:00-18:00; Fri"),
        ("10:00-12:00; 15:00-17:00;", "10:00-12:00; 15:00-17:00"),
        ("Monday morning or Wednesday afternoon", "Mon 00:00-12:00; Wed 12:00-24:00"),
        ("Mon or Wed morning", "Mon Wed 00:00-12:00"),
        ("Mon 9-11, Wed 4-6pm", "Mon 09:00-11:00; Wed 16:00-18:00"),
        ("Mon 9-11 Wed 16-18", "Mon 09:00-11:00; Wed 16:00-18:00"),
        ("Mon 9 to 11 and 16 to 18", "Mon 09:00-11:00; Mon 16:00-18:00"),
        ("Tue after 2pm or Fri", "Tue 14:00-24:00; Fri"),
        ("Mon-Wed 10-12\nThu, Fri", "Mon Tue Wed 10:00-12:00; Thu Fri"),
        ("lunes por la mañana o miércoles de 16 a 18", "Mon 00:00-12:00; Wed 16:00-18:00"),
        ("dl 9:00-11:00; dc dj tarda", "Mon 09:00-11:00; Wed Thu 15:00-24:00"),
    ],
)
def test_slots_as_people_type_them(typed, meant):
    slots = read_slots(typed)
    assert slots_text(slots).replace("\u2013", "-") == meant
    assert read_slots(slots_text(slots)) == slots


@pytest.mark.parametrize(
    "typed",
    [
        "ring first",
        "Mon 18:00-16:00",
        "Mon 25:00-26:00",
        "2027-01-07 9-11",
        "Mon; soon",
        "Fri;" * 15,
    ],
)
def test_what_cannot_be_understood_is_refused(typed):
    with pytest.raises(Unreadable):
        read_slots(typed)
