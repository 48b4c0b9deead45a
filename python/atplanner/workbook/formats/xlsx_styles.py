"""What an .xlsx cell's style says about its value: a date, a percentage, zeros in front."""

from __future__ import annotations

import re
from typing import NamedTuple

from atplanner.workbook.formats.xml_stream import StreamReader

_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)), "y"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47), "h"),
}
_LITERAL = r'"[^"]*"|\\.|[_*].'


class Style(NamedTuple):
    kind: str = ""
    """date, time, percent, or nothing."""
    picture: str = ""
    """The format of a whole number that is a code, such as `00000` or `"+34 "000 000 000`."""
    is_struck: bool = False


def is_on(attributes: dict[str, str], name: str = "val", default: str = "1") -> bool:
    return attributes.get(name, default) in ("1", "true", "on")


def _style(code: str, is_struck: bool) -> Style:
    code = code[:255].partition(";")[0]
    marks = re.sub(rf"{_LITERAL}|\[(?![hms]+\])[^\]]*\]|general|e[-+]", "", code.lower())
    if re.search("[yd]", marks) or ("m" in marks and not re.search("[hs]", marks)):
        return Style("time" if "[m" in marks else "date", "", is_struck)
    if re.search("[hs]", marks):
        return Style("time", "", is_struck)
    is_code = re.fullmatch(r"[0# ()+-]*[0#][0# ()+-]*", marks) and code not in ("0", "#")
    return Style("percent" if "%" in marks else "", code if is_code else "", is_struck)


def pictured(value: float, picture: str) -> str:
    """Write a whole number as this format shows it."""
    parts = re.findall(rf"{_LITERAL}|\[[^\]]*\]|.", picture)
    places = [at for at, part in enumerate(parts) if part in ("0", "#")]
    shown = [part.strip('"').removeprefix("\\") if part[0] not in "[_*" else "" for part in parts]
    digits = f"{value:.0f}"
    for at in reversed(places):
        taken = digits if at == places[0] else digits[-1:]
        shown[at], digits = taken or parts[at].strip("#"), digits[:-1]
    return "".join(shown).strip()


class StyleReader(StreamReader):
    """It looks at nothing but number formats and crossing out, so nothing else can be wrong."""

    def __init__(self) -> None:
        self.styles: list[Style] = []
        self.codes, self.fonts, self.section = dict(_BUILT_IN), list[bool](), ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, number = tag.rpartition(":")[2], attributes.get("numFmtId", "")
        if tag in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"):
            self.section = tag
        elif (self.section, tag) == ("numFmts", "numFmt") and number.isdecimal():
            self.codes[int(number)] = attributes.get("formatCode", "")
        elif (self.section, tag) == ("fonts", "font"):
            self.fonts.append(False)
        elif (self.section, tag) == ("fonts", "strike") and self.fonts:
            self.fonts[-1] = is_on(attributes)
        elif (self.section, tag) == ("cellXfs", "xf"):
            font = attributes.get("fontId", "")
            is_struck = font.isdecimal() and any(self.fonts[int(font) : int(font) + 1])
            code = self.codes.get(int(number), "") if number.isdecimal() else ""
            self.styles.append(_style(code, is_struck))
