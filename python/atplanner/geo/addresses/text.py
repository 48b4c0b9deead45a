"""The words of a Catalan, Spanish, English, French or German address, in one spelling."""

from __future__ import annotations

import re

from atplanner.workbook.names import fold

_TYPES = {
    "street": "carrer calle c cl cr street st rue",
    "avenue": "avinguda avenida av avda avd avgda avenue ave",
    "promenade": "passeig paseo pg pso",
    "square": "placa plaza pl pza plz pca square sq place",
    "passage": "passatge pasaje ptge pge pje psje",
    "road": "carretera ctra road rd",
    "rambla": "rambla rbla",
    "ronda": "ronda rda",
    "crossing": "travessera travessia travesia trav",
    "way": "cami camino lane ln chemin",
    "drive": "drive",
    "boulevard": "boulevard blvd bd bulevar",
}
TYPE_OF = {word: kind for kind, spellings in _TYPES.items() for word in spellings.split()}
PARTICLES = frozenset(
    {
        "de",
        "del",
        "dels",
        "la",
        "les",
        "las",
        "los",
        "el",
        "els",
        "l",
        "d",
        "en",
        "i",
        "y",
        "the",
        "du",
        "des",
        "le",
    }
)
_SHORT = {
    "st": "sant",
    "san": "sant",
    "saint": "sant",
    "sankt": "sant",
    "sta": "santa",
    "doctor": "dr",
    "doktor": "dr",
    "mn": "mossen",
}
_INSIDE = re.compile(
    r"\b(?:apt|apto|apartment|flat|unit|suite|floor|pis|piso|planta|porta|puerta|pta|esc|escala|"
    r"escalera|local|top|whg|wohnung)\b\.? ?(?:\d+ ?[a-z]?|[a-z])\b"
    r"|\b\d+(?:st|nd|rd|th|\.)? ?(?:floor|stock|og|etage)\b"
    r"|(?<=[\d,] )\d{1,2}(?:r|er|n|t|rt|e|o|a|°)\b(?: ?-? ?(?:\d(?:a|ra|na)?|[a-f])\b)?(?= "
    r"*(?:,|$| \w))"
    r"|\b(?:baixos|bajos?|bxs|entresol|entresuelo|entlo|atic|atico|pral|izq|izda|dcha|ground "
    r"floor)\b(?: ?\d[ao]?\b)?"
)
_NUMBER_SIGN = re.compile(r"\b(?:n[o°]|num|nr|numero)\b\.? ?(?=\d)|\bs/n\b|#")


def words_of(text: str) -> list[str]:
    """Split a text into words and commas. A house number such as `12a` or `3-7` is one word."""
    plain = re.sub(r"(?<=l)[·.](?=l)", "", fold(text.replace("ß", "ss")))
    plain = re.sub(r"str\b\.?", "strasse ", re.sub(r"(?<=[a-z]{3})(?=\d)", " ", plain))
    return re.findall(r"\d+(?: ?- ?\d+|[a-z]\b)?|[^\W\d_]+|,", plain)


def without_floor(address: str) -> str:
    """Drop what only matters inside the building."""
    plain = _NUMBER_SIGN.sub(" ", fold(address.replace("\n", ",").replace("ß", "ss")))
    plain = re.sub(r",(?=\S)", ", ", plain)
    stripped = _INSIDE.sub(" ", plain)
    # In “Carrer Major, 3a” the only number is the house's.
    return (
        stripped
        if re.search(r"\b\d{1,3}(?!\d)", stripped) or not re.search(r"\d", plain)
        else plain
    )


def street_key(words: list[str]) -> tuple[str, str]:
    """Return a street's name without its type and its particles, and that type."""
    kind = ""
    for end in (0, -1):
        is_saint = end == 0 and words[:1] == ["st"]
        if not kind and len(words) > 1 and words[end] in TYPE_OF and not is_saint:
            kind, words = TYPE_OF[words[end]], words[1:] if end == 0 else words[:-1]
    return name_key([word for word in words if word not in PARTICLES] or words), kind


def name_key(words: list[str]) -> str:
    """`ue` stands for `ü` on keyboards that lack it."""
    return re.sub(
        r"(?<=[aou])e", "", "".join(_SHORT.get(word, word) for word in words if word != ",")
    )


def house_numbers(text: str) -> set[str]:
    """Return all that a house's number stands for: `3-7` is also 3, 5 and 7."""
    numbers = set()
    for part in re.split("[;,/]", fold(text).replace(" ", "")):
        numbers.add(part)
        if span := re.fullmatch(r"(\d{1,5})-(\d{1,5})", part):
            first, last = int(span[1]), int(span[2])
            numbers.update(
                map(str, [first, *range(first, min(last, first + 40) + 1, 2 - (last - first) % 2)])
            )
    return numbers
