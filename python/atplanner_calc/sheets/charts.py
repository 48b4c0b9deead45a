"""Native charts, which follow their cells."""

from __future__ import annotations

import uuid
from typing import Any

import uno

from atplanner_calc.libreoffice import area, assign, colour, create, enum, struct

_INK, _WHITE, _GRID = 0x1D2B2A, 0xFFFFFF, 0xD3DAD7
_ROUND, _SECOND_AXIS = 8, 4


def add_charts(document: Any, page: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(page["name"])
    for described in page["charts"]:
        name = f"chart{uuid.uuid4().hex[:12]}"
        y = sheet.getCellByPosition(0, described["row"]).Position.Y
        x = 100 + round(100 * described.get("left", 0))
        frame = struct("awt.Rectangle", x, y, *(round(100 * mm) for mm in described["size"]))
        sheet.Charts.addNewByName(
            name, frame, (area(sheet, (0, 0, 0, 0)).RangeAddress,), False, False
        )
        chart = sheet.Charts.getByName(name).EmbeddedObject
        chart.lockControllers()
        try:
            assign(chart.Diagram, IncludeHiddenCells=True)
            _add_series(chart, sheet, described)
            _dress(chart, described)
            if "plot" in described:
                _pack(chart, described["plot"])
        finally:
            chart.unlockControllers()


def _add_series(chart: Any, sheet: Any, described: dict[str, Any]) -> None:
    """Name each series' cells: Calc would guess, and take a column without numbers for labels."""
    (top, bottom), provider = described["rows"], chart.getDataProvider()

    def data(column: int, role: str) -> Any:
        labelled = create("chart2.data.LabeledDataSequence")
        for box, put in (
            ((top + 1, column, bottom, column), labelled.setValues),
            ((top, column, top, column), labelled.setLabel),
        ):
            put(provider.createDataSequenceByRangeRepresentation(area(sheet, box).AbsoluteName))
        labelled.getValues().Role = role
        return labelled

    system = chart.FirstDiagram.CoordinateSystems[0]
    kinds: dict[str, Any] = {}
    for look in described["series"]:
        series, name = create("chart2.DataSeries"), "Column" if look["kind"] == "bar" else "Line"
        series.setData((data(look["column"], "values-y"),))
        _style(series, look)
        if name not in kinds:
            kinds[name] = create(f"chart2.{name}ChartType")
        kinds[name].addDataSeries(series)
    system.setChartTypes(tuple(kinds.values()))
    axis = system.getAxisByDimension(0, 0)
    scale = axis.ScaleData
    scale.Categories, scale.AutoDateAxis = data(described["categories"], "categories"), False
    axis.ScaleData = scale


def _style(series: Any, look: dict[str, Any]) -> None:
    """Bars are stacked, and one without a colour is invisible."""
    no_line = enum("drawing.LineStyle", "NONE")
    assign(
        series, Color=colour(look["colour"] or "#ffffff"), Transparency=0 if look["colour"] else 100
    )
    if look["kind"] == "bar":
        stacked = enum("chart2.StackingDirection", "Y_STACKING")
        assign(series, StackingDirection=stacked, BorderStyle=no_line)
        return
    if look["kind"] == "rule":
        assign(series, LineWidth=40)
        return
    symbol = struct("chart2.Symbol", Style=enum("chart2.SymbolStyle", "STANDARD"))
    side = round(100 * look.get("dot_mm", 2.8))
    symbol.StandardSymbol, symbol.Size = _ROUND, struct("awt.Size", side, side)
    assign(
        series,
        Symbol=symbol,
        **({"LineStyle": no_line} if look["kind"] == "dots" else {"LineWidth": 60}),
    )


def _letters(part: Any, points: float) -> None:
    """A chart keeps a Python float as a double, and can then not be saved as .xlsx."""
    uno.invoke(
        assign(part, CharColor=_INK), "setPropertyValue", ("CharHeight", uno.Any("float", points))
    )


def _pack(chart: Any, plot: list[float]) -> None:
    """Calc's own layout would give most of a low chart to margins and slanted labels."""
    diagram = chart.Diagram
    for part in (diagram.XAxis, diagram.YAxis, diagram.YAxisTitle):
        _letters(part, 8)
    top = struct("chart2.RelativePosition", 0.5, 0.01, enum("drawing.Alignment", "TOP"))
    assign(chart.getTitleObject(), RelativePosition=top)
    frame = struct("awt.Rectangle", *(round(100 * mm) for mm in plot))
    diagram.setDiagramPositionExcludingAxes(frame)


def _dress(chart: Any, described: dict[str, Any]) -> None:
    diagram = chart.Diagram
    assign(chart, HasMainTitle=True, HasLegend=described.get("legend", True))
    _letters(assign(chart.Title, String=described["title"]), 11)
    assign(chart.Area, FillStyle=enum("drawing.FillStyle", "SOLID"), FillColor=_WHITE)
    assign(diagram.Wall, FillStyle=enum("drawing.FillStyle", "NONE"))
    if chart.HasLegend:
        side = "RIGHT" if described.get("legend_beside") else "BOTTOM"
        assign(chart.Legend, Alignment=enum("chart.ChartLegendPosition", side), CharColor=_INK)
        assign(chart.Legend, FillColor=_WHITE, LineColor=_WHITE)
    for number, look in enumerate(described["series"]):
        if look.get("second"):
            assign(diagram.getDataRowProperties(number), Axis=_SECOND_AXIS)
    for axis, title in zip(("X", "Y", "SecondaryY"), described["axes"]):
        assign(diagram, **{f"Has{axis}Axis": True, f"Has{axis}AxisTitle": bool(title)})
        _letters(getattr(diagram, f"{axis}Axis"), 9)
        if title:
            shape = getattr(diagram, f"{axis.replace('Secondary', 'Second')}AxisTitle")
            assign(shape, String=title, CharColor=_INK)
    if described.get("upright"):
        assign(diagram.XAxis, TextBreak=False, TextRotation=9000)
    else:
        assign(diagram.XAxis, TextBreak=True)
    assign(diagram.YMainGrid, LineColor=_GRID)
    if floor := described.get("logarithmic_from"):
        english, local = struct("lang.Locale", "en", "US", ""), struct("lang.Locale")
        key = chart.NumberFormats.addNewConverted(described["format"], english, local)
        assign(diagram.YAxis, Logarithmic=True, Min=floor, Origin=floor, StepMain=1.0)
        assign(diagram.YAxis, LinkNumberFormatToSource=False, NumberFormat=key)
        assign(diagram.XAxis, CrossoverPosition=enum("chart.ChartAxisPosition", "START"))
