"""Cell styles, number formats and the page style, made in a document on first use."""

from __future__ import annotations

from typing import Any, Sequence

from atplanner_calc.libreoffice import assign, colour, enum, struct

PAGE_STYLE = "AT Planner"


def number_format(document: Any, code: str) -> int:
    """Codes are written in English, and converted to the user's locale."""
    if code in ("", "General"):
        return 0
    english = struct("lang.Locale", "en", "US", "")
    return int(document.NumberFormats.addNewConverted(code, english, struct("lang.Locale")))


def _new_style(document: Any, family: str, name: str) -> Any:
    """Return None if it exists: the user may have changed it, and that stays."""
    styles = document.StyleFamilies.getByName(f"{family}s")
    if styles.hasByName(name):
        return None
    styles.insertByName(name, document.createInstance(f"com.sun.star.style.{family}"))
    return styles.getByName(name)


def cell_style(document: Any, look: dict[str, Any]) -> str:
    style = _new_style(document, "CellStyle", look["name"])
    if style:
        assign(
            style,
            CellBackColor=colour(look["back"]),
            CharColor=colour(look["colour"]),
            CharHeight=float(look["size"]),
            CharWeight=150.0 if look["bold"] else 100.0,
            IsTextWrapped=look["wrap"],
            VertJustify=2,
            ParaLeftMargin=110,
            ParaRightMargin=110,
        )
    # What a style leaves unset stays as it is where the style is a condition's.
    if style and look["align"]:
        assign(style, HoriJustify=enum("table.CellHoriJustify", look["align"].upper()))
    if style and look["format"]:
        assign(style, NumberFormat=number_format(document, look["format"]))
    if style and look["border"]:
        line = struct("table.BorderLine2", Color=colour(look["border"]), LineWidth=18)
        assign(style, TopBorder=line, BottomBorder=line, LeftBorder=line, RightBorder=line)
    return str(look["name"])


def page_style(document: Any, size: Sequence[float], one_page: bool) -> str:
    width, height = (round(100 * mm) for mm in size)
    paper = "" if 21000 in (width, height) else " Letter"
    name = PAGE_STYLE + paper + " upright" * (width < height) + " one page" * one_page
    style = _new_style(document, "PageStyle", name)
    if style:
        assign(style, IsLandscape=width > height, Width=width, Height=height, HeaderIsOn=False)
        assign(style, TopMargin=1000, BottomMargin=800, LeftMargin=1000, RightMargin=1000)
        assign(style, FooterIsOn=False, ScaleToPagesX=1, ScaleToPagesY=int(one_page))
    return name
