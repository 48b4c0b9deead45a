"""A driver's day as one HTML file that loads nothing.

It has no scripts, because phones preview an attachment without them.
"""

from __future__ import annotations

import base64
import hashlib
import re
from html import escape

from atplanner.core import formatting
from atplanner.core.i18n import _, language
from atplanner.records.model import DONE
from atplanner.routes.export.driver_day import (
    Call,
    DriverDay,
    DriverStop,
    DriverTrip,
    Pause,
    loading_title,
)
from atplanner.workbook.parsing.phones import numbers_in

_STYLE = """
:root { color-scheme: light dark;
  --ink: #000; --paper: #fff; --shade: #e6e6e6; --action: #003d99; --alert: #ffe680 }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #fff; --paper: #000; --shade: #2b2b2b; --action: #9cc7ff; --alert: #4d3b00 } }
* { box-sizing: border-box }
body { max-width: 36rem; margin: 0 auto; padding: .75rem; overflow-wrap: anywhere;
  word-wrap: break-word; -webkit-text-size-adjust: 100%;
  font: 1.125rem/1.35 system-ui, sans-serif; color: var(--ink); background: var(--paper) }
h1, h2, p { margin: .3rem 0 }
h1 { font-size: 1.5rem }
h2, .name { font-size: 1.25rem; font-weight: bold }
bdi { white-space: pre-line }
section { margin: 1rem 0; padding: .5rem .75rem; border: 2px solid; border-radius: .5rem }
.pause { background: var(--shade); border-color: var(--shade) }
.done { border-style: dashed }
.number { display: inline-block; min-width: 2rem; margin-right: .3rem; padding: .1rem .4rem;
  border-radius: 1rem; text-align: center; color: var(--paper); background: var(--ink) }
.alert { padding: .4rem .5rem; font-weight: bold; background: var(--alert) }
.stop { margin-top: .6rem; border-top: 1px solid }
a { display: block; min-height: 3rem; margin: .5rem 0; padding: .65rem .5rem; font-weight: bold;
  border: 2px solid var(--action); border-radius: .5rem; text-align: center;
  text-decoration: none; color: var(--paper); background: var(--action) }
a.plain { color: var(--action); background: none }
a bdi { display: inline-block }
label { display: flex; align-items: center; min-height: 3rem }
label > * { min-width: 0 }
input { flex: none; width: 2rem; height: 2rem; margin: 0 .75rem 0 0; accent-color: var(--action) }
img { display: block; width: 100% }
"""
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
_POLICY = (
    f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)
# A browser that translates a page sends its text away. A phone that finds numbers and addresses
# by itself would offer to ring a door code.
_PAGE = """<!DOCTYPE html>
<html lang="{language}" translate="no">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="generator" content="AT Planner">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="format-detection" content="telephone=no, address=no, date=no, email=no">
<meta name="google" content="notranslate">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


def _typed(text: str) -> str:
    """Isolated, so that a right-to-left text cannot reorder what stands beside it."""
    return text and f"<bdi>{escape(text)}</bdi>"


def _timed(text: str) -> str:
    """A narrow screen must not part a figure from its “am” or “km”."""
    return escape(re.sub(r"(?<=\d) (?=(?:[ap]m|km|mi)\b)", "\u00a0", text))


def _line(markup: str, look: str = "") -> str:
    return markup and (f'<p class="{look}">{markup}</p>' if look else f"<p>{markup}</p>")


def _box(markup: str, is_ticked: bool = False) -> str:
    return f'<label><input type="checkbox"{" checked" * is_ticked}><span>{markup}</span></label>'


def _navigate(link: str, look: str = "") -> str:
    """It opens beside the page, which would otherwise lose its ticks."""
    where = f'href="{escape(link)}" target="_blank" rel="noopener noreferrer"'
    return link and f'<a class="{look}" {where}>{escape(_("Navigate"))}</a>'


def _loading_list(trip: DriverTrip) -> list[str]:
    boxes = [_box(f"{x.number}. {_typed(x.id)} {_typed(x.load)}") for x in trip.loading]
    return [_line(f"<b>{escape(loading_title())}</b>"), *boxes] if boxes else []


def _top(day: DriverDay) -> list[str]:
    loading = _loading_list(day.trips[0])
    return [
        f"<h1>{escape(day.day_name)}<br>{_typed(day.van_name)}</h1>",
        _line(escape(day.printed)),
        *(_line(_timed(trip.line)) for trip in day.trips),
        _line(_typed(day.needs), "alert"),
        _line(escape(day.remark)),
        '<section class="pause">',
        _line(f"<b>{escape(_('Warehouse'))}:</b> {', '.join(map(_typed, day.warehouse))}"),
        _navigate(day.warehouse_link, "plain"),
        *loading,
        "</section>",
    ]


def _pause(pause: Pause, day: DriverDay) -> list[str]:
    lines = [f"<h2>{formatting.clock(pause.start)}</h2>", _line(f"<b>{_typed(pause.text)}</b>")]
    if trip := pause.trip:
        lines += [_navigate(day.warehouse_link, "plain"), _line(_timed(trip.line))]
        lines += _loading_list(trip)
    return ['<section class="pause">', *lines, "</section>"]


def _stop(stop: DriverStop) -> list[str]:
    what = f"{escape(stop.kind)} {_typed(stop.id)}: {_typed(stop.load)}".removesuffix(": ")
    # In words too, because a stray tap takes the tick away.
    done = f" ({escape(_(DONE))})" if stop.is_done else ""
    return [
        '<div class="stop">',
        _box(f"<b>{what}</b>{done}", stop.is_done),
        _line(_typed(stop.notes)),
        *(_line(f"{_typed(title)}: <b>{_typed(text)}</b>") for title, text in stop.own_cells),
        "</div>",
    ]


def _phone(cell: str) -> list[str]:
    numbers, label = numbers_in(cell), escape(_("Call {number}"))
    links = [
        f'<a class="plain" href="tel:{dialled}">{label.format(number=_typed(typed))}</a>'
        for typed, dialled in numbers
    ]
    says_more = [number.typed for number in numbers] != [cell]
    return [_line(_typed(cell)) if says_more else "", *links]


def _call(call: Call) -> list[str]:
    done = f" ✓ {escape(_(DONE))}" if call.is_done else ""
    return [
        f'<section class="call{" done" * call.is_done}">',
        f'<h2><span class="number">{call.number}</span> {formatting.clock(call.start)}{done}</h2>',
        _line(_typed(call.name), "name"),
        _line(_typed(call.address)),
        _line(escape(call.doubt and f"⚠ {call.doubt}"), "alert"),
        *(_line(_timed(window)) for window in call.windows),
        _navigate(call.link),
        *_phone(call.phone),
        *(line for stop in call.stops for line in _stop(stop)),
        "</section>",
    ]


def _end(day: DriverDay) -> list[str]:
    picture = base64.b64encode(day.map_png or b"").decode()
    advice = _(
        "Ticks are not saved or sent, so tell the office what was done. This file holds clients' "
        "addresses: delete it after the day."
    )
    return [
        picture and f'<img alt="{escape(_("Map"))}" src="data:image/png;base64,{picture}">',
        _line(escape(advice)),
    ]


def phone_page(day: DriverDay) -> bytes:
    lines = _top(day)
    for entry in day.agenda:
        lines += _call(entry) if isinstance(entry, Call) else _pause(entry, day)
    return _PAGE.format(
        language=language(),
        policy=_POLICY,
        title=escape(f"{day.day_name} · {day.van_name}"),
        style=_STYLE,
        body="\n".join(filter(None, [*lines, *_end(day)])),
    ).encode("utf-8", "replace")
