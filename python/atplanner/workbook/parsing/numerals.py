"""Numbers as people type them. What could mean two things is refused."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from atplanner.core.i18n import _
from atplanner.core.units import KM_PER_MILE
from atplanner.workbook.names import fold


class Unreadable(ValueError):
    """Its text goes on from “Column holds …”, and says what to do."""


LONGEST = 120
"""No number, time, day or choice has more letters."""
PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"([^\d.,+-]*?) ?([-+]?[\d.,][\d.,' ]*(?:e[-+]?\d+)?) ?(\D*)")
_FILLER = r"\b(?:de|of|each|every|cada|once|per|por|una vez|un cop|al?|an|la|x)\b"
_COUNTS = (
    *("zero cero", "one un uno una", "two dos dues", "three tres", "four cuatro quatre"),
    *("five cinco cinc", "six seis sis", "seven siete set", "eight ocho vuit", "nine nueve nou"),
    *("ten diez deu", "eleven onze", "twelve doce dotze"),
)
_COUNT = {word: str(n) for n, words in enumerate(_COUNTS) for word in words.split()} | {
    **dict.fromkeys(("fifteen", "quince", "quinze"), "15"),
    **dict.fromkeys(("twenty", "veinte", "vint"), "20"),
    **dict.fromkeys(("thirty", "treinta", "trenta"), "30"),
    **dict.fromkeys(("half", "medio", "media", "mig", "mitja"), "0.5"),
    "other": "2",
}


def _sizes(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: size for size, words in groups for word in words.split()}


_MONEY = "€ $ £ eur euro euros usd gbp chf"
_SECONDS = "s sec secs seg second seconds segundos segons"
_MINUTES = "min mins minute minutes minuto minutos minut minuts m '"
_HOURS = "h hr hrs hour hours hora horas hores"
_MILES = "mi mile miles milla millas milles"
UNITS: dict[str, dict[str, float]] = {
    "money": _sizes(
        (1, _MONEY),
        (1, " ".join(f"{sign}/km" for sign in _MONEY.split())),
        (0.01, "cents pence centimos centims"),
    ),
    "minutes": _sizes((1, _MINUTES), (60, _HOURS), (1 / 60, _SECONDS)),
    "seconds": _sizes((1, _SECONDS), (60, _MINUTES)),
    "days": _sizes(
        (1, "d day days dia dias dies calendardays diasnaturales diesnaturals"),
        (1.4, "workingday workingdays businessdays workdays diaslaborables diashabiles"),
        (1.4, "diesfeiners dieshabils dieslaborables"),
        (7, "w wk wks week weeks sem semana semanas setm setmana setmanes"),
        (14, "fortnight fortnights"),
        (15, "quincena quincenas quinzena quinzenes"),
        (30, "mo mth mths month months mes meses mesos"),
        (90, "quarter quarters trimestre trimestres"),
        (365, "yr yrs year years ano anos any anys"),
        (1 / 24, _HOURS),
    ),
    "km": _sizes(
        (1, "km kms kilometres kilometers kilometros quilometres"),
        (0.001, "m metre metres meter meters metros"),
        (KM_PER_MILE, _MILES),
    ),
    "per km": _sizes((1 / KM_PER_MILE, _MILES)),
    "speed": _sizes((1, "km/h kmh kph kmph"), (KM_PER_MILE, "mph")),
    "percent": {"%": 1},
    "share": {"%": 0.01},
    "items": _sizes(
        (1, "u ud uds un uni unid unit units unidad unidades unitat unitats ut uts x × no nos"),
        (1, "pc pcs pce piece pieces pz pza pzas pieza piezas peca peces ea each off qty"),
        (1, "item items articulo articulos article articles"),
    ),
    "things": {},
}
"""What each word is in the column's own unit. `things` lets any plain noun follow, as in 2 beds."""
_MEASURES = "k kg kgs kilo kilos g lb lbs l litres cm dozen docena docenas dotzena mil or o max"
_PERIODS = _sizes(
    (0, "sameday mismodia mateixdia immediate immediately inmediato immediat"),
    (1, "daily diario diaria diariamente diari diariament nextday overnight diasiguiente"),
    (3.5, "twiceweekly twiceweek dosvecessemana doscopssetmana"),
    (7, "weekly semanal semanalmente setmanal setmanalment"),
    (14, "fortnightly"),
    (15, "quincenal quincenalmente quinzenal quinzenalment twicemonth twicemonthly"),
    (30, "monthly mensual mensualmente mensualment"),
    (60, "bimestral"),
    (90, "quarterly trimestral trimestralmente trimestralment"),
    (182, "halfyearly semestral twiceyear"),
    (365, "yearly annual annually anual anualmente anualment"),
)


def _split(text: str) -> tuple[str, str] | None:
    if len(text) > LONGEST:
        return None
    plain = fold(text).replace("\u2212", "-").replace("\u2019", "'")
    parts = _WITH_UNIT.fullmatch(re.sub(r"^-([€$£])", r"\1-", plain))
    # Folding would turn 10² into 102.
    if not parts or (parts[1] and parts[3]) or any(c.isdigit() > c.isdecimal() for c in text):
        return None
    digits = parts[2].rstrip(" '")
    return digits, (parts[1] or parts[2][len(digits) :] + parts[3]).replace(" ", "").rstrip(".")


def digits_of(text: str) -> str:
    """Return a number's figures and marks, without its unit."""
    return (_split(text) or ("",))[0]


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that these numbers use beyond doubt."""
    marks = set()
    for text in texts:
        if ("." in text or "," in text) and (parts := _split(text)):
            digits = parts[0]
            if (found := re.findall("[.,]", digits)) and not EITHER.fullmatch(digits):
                grouped = found.count(found[-1]) > 1
                marks.add(",."[found[-1] == ","] if grouped else found[-1])
    return marks


def _in_words(text: str, units: Collection[str], known: dict[str, float]) -> float | None:
    """Read `two`, `a week`, `half an hour` or `weekly`."""
    words = re.sub(_FILLER, " ", fold(text)).replace("-", " ").rstrip(".").split()
    if "days" in units and "".join(words) in _PERIODS:
        return _PERIODS["".join(words)]
    count, unit = _COUNT.get(words[0]) if words else None, "".join(words[1:])
    if count and (unit in known or _is_thing(unit, units)) and (unit or count != "0.5"):
        return float(count) * known.get(unit, 1)
    is_period = len(unit := "".join(words)) > 2 and "items" not in units and len(text.split()) > 1
    return known.get(unit) if is_period else None


def _is_thing(word: str, units: Collection[str]) -> bool:
    is_measure = word in _MEASURES.split() or any(word in sizes for sizes in UNITS.values())
    return "things" in units and word.isalpha() and not is_measure


def read_number(text: str, mark: str = "", units: Collection[str] = (), unit: float = 1) -> float:
    """`mark` is the decimal mark that the sheet is known to use, which settles `1,234`.

    `unit` is what the column's title makes of a bare 1, as in “Lead time (weeks)”.
    """
    if PLAIN.fullmatch(text) and (mark == "." or not EITHER.fullmatch(text)):
        return float(text) * unit
    known = {"": unit} | {word: size for kind in units for word, size in UNITS[kind].items()}
    if not any(map(str.isdigit, text)) and (value := _in_words(text, units, known)) is not None:
        return value
    parts = _split(re.sub(r"(?i)^(?:every|cada) ", "", text) if "days" in units else text)
    if parts and _is_thing(parts[1], units) and re.match(r"\d+ ?x? [^\W\d]", text):
        parts = parts[0], ""
    if parts is None or parts[1] not in known:
        raise Unreadable(_("Type a number, such as 12."))
    digits = parts[0]
    if EITHER.fullmatch(digits) and known[parts[1]] == 0.001:  # nobody measures roads in mm
        mark = ",."["," in digits]
    if EITHER.fullmatch(digits) and not mark:
        advice = _("That could be {large} or {small}. Type it one of those two ways.")
        small = digits.rstrip("0").rstrip(".,") if digits.endswith("0") else digits + "0"
        raise Unreadable(advice.format(large=re.sub("[.,]", "", digits), small=small))
    if not EITHER.fullmatch(digits):
        mark = next(iter(decimal_marks([digits])), ".")
    whole, _mark, decimals = digits.partition(mark)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*", whole):
        whole = re.sub("[.,' ]", "", whole)
    plain = f"{whole}.{decimals}" if decimals else whole
    if not PLAIN.fullmatch(plain):
        raise Unreadable(_("Type a number, such as 12."))
    return float(plain) * known[parts[1]]
