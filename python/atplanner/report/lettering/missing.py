"""The letters that cannot be printed on this computer, and what to tell the user."""

from __future__ import annotations

import unicodedata

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.lettering.plain import can_shape, is_plain, is_visible


def missing_letters(text: str) -> str:
    """Return the distinct characters that no font here has, in the order of the text."""
    letters = dict.fromkeys(unicodedata.normalize("NFC", text))
    unusual = [letter for letter in letters if not is_plain(letter) and is_visible(letter)]
    if unusual and can_shape():
        from atplanner.report.lettering import fonts

        return "".join(letter for letter in unusual if not fonts.find(letter))
    return "".join(unusual)


def advice(letters: str) -> str:
    """The screen may show boxes too, so Unicode's name for a letter tells which script it is."""
    text = _(
        "This computer has no font for {letters} ({name}), so boxes are printed instead. Type it "
        "in Latin letters too, or install a font for that language (such as a free Noto font) "
        "and print again."
    )
    name = unicodedata.name(letters[0], f"U+{ord(letters[0]):04X}")
    return text.format(letters=formatting.shorten(" ".join(letters), 20), name=name)
