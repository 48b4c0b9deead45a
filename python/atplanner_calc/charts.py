"""Native charts, which follow their cells."""

from __future__ import annotations

import uuid
from typing import Any

from atplanner_calc.libreoffice import area, assign, colour, enum, struct

_INK, _WHITE, _GRID = 0x1D2B2A, 0xFFFFFF, 0xD3DAD7
_ROUND, _SECOND_AXIS = 8, 4


def add_charts(document: Any, page: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(page["name"])
    for described in page["charts"]:
        name, (top, bottom) = f"chart{uuid.uuid4().hex[:12]}", described["rows"]
        columns = [described["categories"], *(series["column"] for series in described["series"])]
        ranges = tuple(area(sheet, (top, at, bottom, at)).RangeAddress for at in columns)
        y = sheet.getCellByPosition(0, described["row"]).Position.Y
        frame = struct("awt.Rectangle", 100, y, *(round(100 * mm) for mm in described["size"]))
        sheet.Charts.addNewByName(name, frame, ranges, True, True)
        chart = sheet.Charts.getByName(name).EmbeddedObject
        chart.lockControllers()
        try:
            _describe(chart, described)
        finally:
            chart.unlockControllers()


def _describe(chart: Any, described: dict[str, Any]) -> None:
    """Bars come first among the series, and are stacked."""
    lines = sum(series["kind"] != "bar" for series in described["series"])
    has_bars = lines < len(described["series"])
    if not has_bars:
        chart.Diagram = chart.createInstance("com.sun.star.chart.LineDiagram")
    diagram = assign(chart.Diagram, IncludeHiddenCells=True)
    if has_bars:
        assign(diagram, Stacked=True, NumberOfLines=lines)
    assign(chart, HasMainTitle=True, HasLegend=described.get("legend", True))
    assign(chart.Title, String=described["title"], CharColor=_INK, CharHeight=11.0)
    assign(chart.Area, FillStyle=enum("drawing.FillStyle", "SOLID"), FillColor=_WHITE)
    assign(diagram.Wall, FillStyle=enum("drawing.FillStyle", "NONE"))
    if chart.HasLegend:
        assign(chart.Legend, Alignment=enum("chart.ChartLegendPosition", "BOTTOM"), CharColor=_INK)
    for number, series in enumerate(described["series"]):
        _dress(diagram.getDataRowProperties(number), series)
    _round_symbols(chart)
    for axis, title in zip(("X", "Y", "SecondaryY"), described["axes"]):
        assign(diagram, **{f"Has{axis}Axis": True, f"Has{axis}AxisTitle": bool(title)})
        assign(getattr(diagram, f"{axis}Axis"), CharColor=_INK)
        if title:
            shape = getattr(diagram, f"{axis.replace('Secondary', 'Second')}AxisTitle")
            assign(shape, String=title, CharColor=_INK)
    assign(diagram.YMainGrid, LineColor=_GRID)
    if described.get("logarithmic_from"):
        floor = described["logarithmic_from"]
        assign(diagram.YAxis, Logarithmic=True, Min=floor, Origin=floor, GapWidth=160)
        assign(
            diagram.YAxis,
            LinkNumberFormatToSource=False,
            NumberFormat=_axis_format(chart, described),
        )
        assign(diagram.XAxis, CrossoverPosition=enum("chart.ChartAxisPosition", "START"))


def _axis_format(chart: Any, described: dict[str, Any]) -> int:
    english = struct("lang.Locale", "en", "US", "")
    return int(
        chart.NumberFormats.addNewConverted(described["format"], english, struct("lang.Locale"))
    )


def _dress(row: Any, series: dict[str, Any]) -> None:
    if series["colour"]:
        assign(row, Color=colour(series["colour"]))
    else:
        assign(row, FillStyle=enum("drawing.FillStyle", "NONE"))
    if series["kind"] != "bar":
        assign(row, SymbolType=0, LineWidth=60)
    if series["kind"] == "dots":
        assign(row, LineStyle=enum("drawing.LineStyle", "NONE"))
    if series.get("second"):
        assign(row, Axis=_SECOND_AXIS)


def _round_symbols(chart: Any) -> None:
    """The older chart interface has no round symbol."""
    for kind in chart.FirstDiagram.CoordinateSystems[0].ChartTypes:
        for series in kind.DataSeries if kind.ChartType.endswith("LineChartType") else ():
            symbol = series.Symbol
            symbol.StandardSymbol, symbol.Size = _ROUND, struct("awt.Size", 260, 260)
            series.Symbol = symbol
