"""The manual as the extension holds it, in each language."""

import base64
import itertools
import posixpath
import re

import pytest

from atplanner.commands.menu import menu
from atplanner.core.i18n import LANGUAGES, _, speaking
from buildtools.oxt import manual
from support.browser import browsing, needs_browser


def folder(language):
    return "" if language == "en" else f"{language}/"


def test_every_link_and_picture_is_in_the_extension_and_every_picture_is_used():
    pages = manual.pages()
    targets = {
        posixpath.normpath(posixpath.join(posixpath.dirname(name), target))
        for name, content in pages.items()
        if name.endswith(".html")
        for target in re.findall(r'(?:href|src)="([^":#]+)(?:#[^"]*)?"', content.decode())
    }
    assert targets - set(pages) == set()
    assert {name for name in pages if name.endswith(".png")} <= targets


@pytest.mark.parametrize("page", ["guide", "pin-up"])
@pytest.mark.parametrize("language", list(LANGUAGES)[1:])
def test_a_translation_has_the_same_parts_and_names_the_same_commands(language, page):
    english, other = (
        " ".join(manual.pages()[f"{folder(code)}{page}.html"].decode().split())
        for code in ("en", language)
    )
    parts = r"<(h\d|li|tr|img)\b"
    assert re.findall(parts, other) == re.findall(parts, english)
    for item in (item for item in menu().walk() if item.command):
        if re.search(f"(?:<strong>|&gt; ){re.escape(item.title())}</strong>", english):
            with speaking(language):
                assert item.title() in other, _(item.label)


@needs_browser
def test_the_sheet_to_pin_up_prints_on_one_page(tmp_path):
    pages, file = manual.pages(), tmp_path / "pin-up.html"
    with browsing(tmp_path / "browser") as browser:
        for language, (width, height) in itertools.product(LANGUAGES, [(8.27, 11.69), (8.5, 11)]):
            file.write_bytes(pages[f"{folder(language)}pin-up.html"])
            browser.open(file)
            printed = browser.send("Page.printToPDF", paperWidth=width, paperHeight=height)
            assert len(re.findall(rb"/Type /Page\b", base64.b64decode(printed["data"]))) == 1
