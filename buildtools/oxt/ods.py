"""Write input pages as an OpenDocument template, so that the build needs no LibreOffice."""

from __future__ import annotations

import re
from typing import Any, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from atplanner.report.page import LAST_ROW, Box, Page
from atplanner.workbook.grid import letters
from atplanner.workbook.memory import Memory
from atplanner.workbook.schema import FORMAT_PROPERTY, FORMAT_VERSION
from buildtools.oxt.archive import zipped

MEDIA_TYPE = "application/vnd.oasis.opendocument.spreadsheet-template"
_OASIS = "urn:oasis:names:tc:opendocument:xmlns:"
_NAMESPACES = {
    **{n: f"{_OASIS}{n}:1.0" for n in ("office", "style", "text", "table", "meta", "config")},
    "fo": f"{_OASIS}xsl-fo-compatible:1.0",
    "number": f"{_OASIS}datastyle:1.0",
    "of": f"{_OASIS}of:1.2",
    "manifest": f"{_OASIS}manifest:1.0",
    "dc": "http://purl.org/dc/elements/1.1/",
    "ooo": "http://openoffice.org/2004/office",
}
_CLOCK_PARTS = {"YYYY": "year", "MM": "month", "DD": "day", "HH": "hours"}


def _add(parent: Element, tag: str, text: str | None = None, **attributes: Any) -> Element:
    """An attribute `fo__font_size` is `fo:font-size`. Without a prefix it takes the tag's."""
    element = SubElement(parent, tag)
    element.text = text
    for key, value in attributes.items():
        prefix, _separator, name = key.rpartition("__")
        if value is not None:
            element.set(f"{prefix or tag.partition(':')[0]}:{name.replace('_', '-')}", str(value))
    return element


def _document(tag: str) -> Element:
    declared = {f"xmlns:{prefix}": uri for prefix, uri in _NAMESPACES.items()}
    return Element(tag, {**declared, f"{tag.partition(':')[0]}:version": "1.3"})


def template(pages: Sequence[Page], title: str) -> bytes:
    described = [page.as_json() for page in pages]
    meta = _document("office:document-meta")
    about = _add(meta, "office:meta")
    _add(about, "dc:title", title)
    _add(about, "meta:user-defined", str(FORMAT_VERSION), name=FORMAT_PROPERTY, value_type="float")
    for name, value in Memory(tidy=True).as_properties().items():
        _add(about, "meta:user-defined", value, name=name)
    parts = {
        "content.xml": _content(described),
        "styles.xml": _styles(described),
        "settings.xml": _settings(described),
        "meta.xml": meta,
    }
    manifest = _document("manifest:manifest")
    for path, kind in {"/": MEDIA_TYPE, **dict.fromkeys(parts, "text/xml")}.items():
        _add(manifest, "manifest:file-entry", full_path=path, media_type=kind)
    parts["META-INF/manifest.xml"] = manifest
    files = {name: tostring(part, "utf-8", xml_declaration=True) for name, part in parts.items()}
    return zipped({"mimetype": MEDIA_TYPE.encode(), **files})


def _name(style: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", lambda found: f"_{ord(found[0]):x}_", style)


def _number_format(parent: Element, name: str, code: str) -> None:
    if code == "@":
        _add(_add(parent, "number:text-style", style__name=name), "number:text-content")
    elif code[0] in "YH":
        style = _add(
            parent, f"number:{'date' if code[0] == 'Y' else 'time'}-style", style__name=name
        )
        for part in re.findall(r"\w+|\W", code):
            unit = "minutes" if part == "MM" and code[0] == "H" else _CLOCK_PARTS.get(part)
            _add(style, f"number:{unit}", style="long") if unit else _add(
                style, "number:text", part
            )
    else:
        decimals = code.partition(".")[2]
        _add(
            _add(parent, "number:number-style", style__name=name),
            "number:number",
            decimal_places=len(decimals),
            min_decimal_places=decimals.count("0"),
            min_integer_digits=1,
            grouping=str("," in code).lower(),
        )


def _styles(pages: list[dict[str, Any]]) -> Element:
    root = _document("office:document-styles")
    styles = _add(root, "office:styles")
    _add(styles, "style:style", name="Default", family="table-cell")
    looks = {name: look for page in pages for name, look in page["styles"].items()}
    for number, (name, look) in enumerate(looks.items()):
        data = f"N{number + 1}" if look["format"] not in ("", "General") else None
        if data:
            _number_format(styles, data, look["format"])
        style = _add(
            styles, "style:style", name=_name(name), display_name=name, family="table-cell"
        )
        style.attrib.update({"style:data-style-name": data} if data else {})
        _add(
            style,
            "style:table-cell-properties",
            fo__background_color=look["back"],
            fo__border=f"0.5pt solid {look['border']}" if look["border"] else None,
            fo__wrap_option="wrap" if look["wrap"] else "no-wrap",
            fo__padding_left="1.1mm",
            fo__padding_right="1.1mm",
            vertical_align="middle",
            text_align_source="fix" if look["align"] else "value-type",
        )
        align = {"left": "start", "right": "end", "center": "center"}.get(look["align"])
        _add(style, "style:paragraph-properties", fo__text_align=align)
        font = {"fo__font_size": f"{look['size']}pt", "fo__color": look["colour"]}
        _add(
            style,
            "style:text-properties",
            fo__font_weight="bold" if look["bold"] else "normal",
            **font,
        )
    layout = _add(_add(root, "office:automatic-styles"), "style:page-layout", name="A4")
    paper = {"fo__page_width": "297mm", "fo__page_height": "210mm", "fo__margin": "10mm"}
    _add(
        layout,
        "style:page-layout-properties",
        print_orientation="landscape",
        scale_to_X=1,
        scale_to_Y=0,
        **paper,
    )
    masters = _add(root, "office:master-styles")
    master = _add(
        masters,
        "style:master-page",
        name=_name("AT Planner"),
        display_name="AT Planner",
        page_layout_name="A4",
    )
    for margin in ("style:header", "style:footer"):
        _add(master, margin, display="false")
    return root


def _settings(pages: list[dict[str, Any]]) -> Element:
    root = _document("office:document-settings")
    views = _add(_add(root, "office:settings"), "config:config-item-set", name="ooo:view-settings")
    view = _add(
        _add(views, "config:config-item-map-indexed", name="Views"), "config:config-item-map-entry"
    )
    _add(view, "config:config-item", "view1", name="ViewId", type="string")
    tables = _add(view, "config:config-item-map-named", name="Tables")
    for page in pages:
        entry = _add(tables, "config:config-item-map-entry", name=page["name"])
        (rows, columns) = page["freeze"]
        for name, kind, value in (
            ("ShowGrid", "boolean", str(not page["paper"]).lower()),
            ("CursorPositionX", "int", int(rows > 0)),
            ("CursorPositionY", "int", rows),
            ("HorizontalSplitMode", "short", 2 * bool(columns)),
            ("VerticalSplitMode", "short", 2 * bool(rows)),
            ("HorizontalSplitPosition", "int", columns),
            ("VerticalSplitPosition", "int", rows),
            ("ActiveSplitRange", "short", 2),
            ("PositionRight", "int", columns),
            ("PositionBottom", "int", rows),
        ):
            _add(entry, "config:config-item", str(value), name=name, type=kind)
    _add(view, "config:config-item", pages[0]["name"], name="ActiveTable", type="string")
    return root


def _content(pages: list[dict[str, Any]]) -> Element:
    root = _document("office:document-content")
    automatic = _add(root, "office:automatic-styles")
    book = _add(_add(root, "office:body"), "office:spreadsheet")
    validations = _add(book, "table:content-validations")
    for page in pages:
        rules = [
            (_validation(validations, page, rule), rule["box"]) for rule in page["validations"]
        ]
        _Table(book, automatic, page, rules).write()
    return root


def _validation(parent: Element, page: dict[str, Any], rule: dict[str, Any]) -> str:
    name, (row, column, *_end) = f"rule{len(parent)}", rule["box"]
    listed = f"of:cell-content-is-in-list({rule['source']})" if "source" in rule else None
    base = f"'{page['name']}'.{letters(column)}{row + 1}"
    element = _add(
        parent, "table:content-validation", name=name, condition=listed, base_cell_address=base
    )
    element.attrib.update({"table:allow-empty-cell": "true", "table:display-list": "unsorted"})
    message = _add(element, "table:help-message", title=rule["title"], display="true")
    for line in rule["help"].splitlines():
        _add(message, "text:p", line)
    _add(element, "table:error-message", display="false")
    return name


def _covering(boxes: Sequence[tuple[str, Box]], row: int, column: int) -> str | None:
    inside = (n for n, (t, left, b, r) in reversed(boxes) if t <= row <= b and left <= column <= r)
    return next(inside, None)


class _Table:
    def __init__(self, book: Element, automatic: Element, page: dict[str, Any], rules: Any) -> None:
        self.automatic, self.page, self.rules = automatic, page, rules
        shown = str(not page["hidden"]).lower()
        look = self._style("table", tab_color=page["tab"] or None, display=shown)
        automatic[-1].set("style:master-page-name", _name("AT Planner"))
        self.table = _add(book, "table:table", name=page["name"], style_name=look)

    def _style(self, family: str, **values: Any) -> str:
        name = f"auto{len(self.automatic)}"
        style = _add(self.automatic, "style:style", name=name, family=family)
        prefix = "table__" if family == "table" else ""
        _add(style, f"style:{family}-properties", **{prefix + k: v for k, v in values.items()})
        return name

    def _look(self, row: int, column: int) -> str:
        return _name(_covering(self.page["areas"], row, column) or self.page["paper"] or "Default")

    def write(self) -> None:
        page, count = self.page, len(self.page["widths"])
        parent = self.table
        for column, width in enumerate(page["widths"]):
            first = next((a for a, b in page["folded"] if a <= column <= b), None)
            if first is None:
                parent = self.table
            elif first == column:
                parent = _add(self.table, "table:table-column-group", display="false")
            is_hidden = first is not None or column in page["hidden_columns"]
            _add(
                parent,
                "table:table-column",
                style_name=self._style("table-column", column_width=f"{width}mm"),
                default_cell_style_name=self._look(LAST_ROW, column),
                visibility="collapse" if is_hidden else None,
            )
        heights, last = dict(page["heights"]), max(len(page["rows"]), page["next_row"])
        for row in range(last + 1):
            height = heights.get(row, 5.3)
            size = self._style(
                "table-row", row_height=f"{height}mm", use_optimal_row_height="false"
            )
            repeat = LAST_ROW + 1 - last if row == last else None
            element = _add(
                self.table, "table:table-row", style_name=size, number_rows_repeated=repeat
            )
            values = page["rows"][row] if row < len(page["rows"]) else []
            for column in range(count):
                self._cell(element, row, column, values[column] if column < len(values) else "")

    def _cell(self, parent: Element, row: int, column: int, value: Any) -> None:
        merge = next(
            (m for m in self.page["merges"] if m[0] == row and m[1] <= column <= m[3]), None
        )
        cell = _add(
            parent,
            "table:covered-table-cell" if merge and column > merge[1] else "table:table-cell",
            style_name=self._look(row, column),
            content_validation_name=_covering(self.rules, row, column),
            number_columns_spanned=merge[3] - column + 1 if merge and column == merge[1] else None,
        )
        if not isinstance(value, str):
            cell.attrib.update({"office:value-type": "float", "office:value": repr(value)})
        elif value:
            cell.set("office:value-type", "string")
            _add(cell, "text:p", value)
