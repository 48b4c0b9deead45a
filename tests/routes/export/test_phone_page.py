"""The driver's page, in a real browser at a phone's size."""

import datetime as dt
import re

import pytest

from atplanner.core import units
from atplanner.core.i18n import speaking
from atplanner.routes.export.driver_day import driver_days
from atplanner.routes.export.phone_page import phone_page
from support.awkward_day import ARABIC, LONG, MARKUP, awkward_day
from support.browser import browsing, needs_browser
from support.server import serving

pytestmark = needs_browser
MAPS = "https://www.google.com/maps/dir/?api=1&destination="


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with browsing(tmp_path_factory.mktemp("browser")) as started:
        yield started


def written(folder, **changes):
    (day,) = driver_days(awkward_day(**changes), dt.date(2027, 1, 2))
    (folder / "page.html").write_bytes(phone_page(day))
    return folder / "page.html"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with units.using(units.of_locale("en-US", "$")):
        return written(tmp_path_factory.mktemp("page"))


def test_no_request_leaves_the_page(browser, tmp_path):
    with serving(lambda *_: b"") as server:
        page = written(tmp_path, note=f'</bdi><img src="{server.url}/typed">')
        browser.open(page)
    asked = [sent["request"]["url"] for sent in browser.heard("Network.requestWillBeSent")]
    assert [url for url in asked if not url.startswith("data:")] == [page.as_uri()]
    assert server.requests == browser.heard("Log.entryAdded") == []
    assert browser.each("img", "e.naturalWidth > 0") == [True]


def test_the_policy_alone_would_stop_markup_that_got_through(browser, page, tmp_path):
    with serving(lambda *_: b"") as server:
        markup = f'<img src="{server.url}/a"><script>document.title = "ran"</script></body>'
        spoilt = page.read_text("utf-8").replace("</body>", markup)
        bare = re.sub('<meta http-equiv="Content-Security.*', "", spoilt)
        for name, text, gets_through in (("spoilt", spoilt, False), ("bare", bare, True)):
            (tmp_path / f"{name}.html").write_text(text, "utf-8")
            browser.open(tmp_path / f"{name}.html")
            assert bool(server.requests) == gets_through
            assert (browser.value("document.title") == "ran") == gets_through


def test_markup_is_shown_as_text(browser, page):
    browser.open(page)
    assert browser.each(".name", "e.innerText") == ["Ana Puig", MARKUP, ARABIC, "Pau Vila"]
    assert browser.each("script, i, u", "e.tagName") == []
    text = browser.value("document.body.innerText")
    assert all(typed in text for typed in ('"><i>Mar 3', "<u>Hoist", LONG, "*21*600333444#"))


@pytest.mark.parametrize("width", [320, 360])
def test_nothing_overflows_and_all_can_be_hit_with_a_thumb(browser, page, width):
    browser.open(page, width)
    assert browser.value("[innerWidth, document.documentElement.scrollWidth]") == [width, width]
    assert max(browser.each("body *", "e.getBoundingClientRect().right")) <= width
    assert min(browser.each("a, label", "Math.min(e.offsetWidth, e.offsetHeight)")) >= 48
    assert min(browser.each("body *:not(input)", "parseFloat(getComputedStyle(e).fontSize)")) >= 18


def test_the_links_call_and_navigate(browser, page):
    browser.open(page)
    assert browser.each(".call", "[...e.querySelectorAll('a')].map(a => a.href)") == [
        [f"{MAPS}41.400000,2.150000", "tel:600111222", "tel:931234567"],
        [f"{MAPS}%22%3E%3Ci%3EMar%203"],
        [f"{MAPS}41.390000,2.180000", "tel:+34600555666"],
        [f"{MAPS}41.390000,2.180000"],
    ]
    assert browser.each(".pause a", "e.href") == [f"{MAPS}41.380000,2.150000"] * 2
    assert all(browser.each("a[href^=http]", "e.relList.contains('noreferrer')"))


def test_each_stop_has_a_box_and_those_done_are_ticked(browser, page):
    browser.open(page)
    assert browser.each(".stop input", "e.checked") == [True, False, False, False, True]
    browser.tap(".call:not(.done) label")
    assert browser.each(".stop input", "e.checked") == [True, False, False, True, True]


def test_a_right_to_left_text_keeps_to_itself(browser, page):
    browser.open(page)
    ways = dict(browser.each("bdi", "[e.innerText, getComputedStyle(e).direction]"))
    assert [ways[text] for text in (ARABIC, "كرسي", "D3")] == ["rtl", "rtl", "ltr"]


def luminance(colour):
    """As WCAG 2 defines it."""
    parts = (int(part) / 255 for part in re.findall(r"\d+", colour)[:3])
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return sum(c * weight for c, weight in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))


@pytest.mark.parametrize(("scheme", "paper"), [("light", 1), ("dark", 0)])
def test_all_text_has_the_highest_grade_of_contrast(browser, page, scheme, paper):
    browser.open(page, scheme=scheme)
    behind = """(function behind(x) {
        const colour = getComputedStyle(x).backgroundColor;
        return colour.startsWith('rgba') ? behind(x.parentElement) : colour })(e)"""
    pairs = browser.each("body, body *:not(input)", f"[getComputedStyle(e).color, {behind}]")
    assert luminance(pairs[0][1]) == pytest.approx(paper)
    for dark, light in (sorted(map(luminance, pair)) for pair in pairs):
        assert (light + 0.05) / (dark + 0.05) >= 7


def test_the_page_names_its_language(browser, tmp_path):
    with speaking("ca"):
        browser.open(written(tmp_path))
    assert browser.value("document.documentElement.lang") == "ca"
    assert "Dilluns" in browser.value("document.title")
