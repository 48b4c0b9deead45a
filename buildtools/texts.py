"""Collect every text for users. Renew the catalogues and the sheet reference from them."""

from __future__ import annotations

from typing import Iterator

import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir

from atplanner.commands.menu import menu
from atplanner.core.i18n import LANGUAGES
from atplanner.workbook.schema import Field, sheets
from buildtools.environment import ROOT

REFERENCE = ROOT / "docs" / "sheets.md"
_HEADER = "AT Planner in {language}. Model-written: corrections from native speakers are welcome."


def _texts() -> Iterator[str | tuple[str, ...]]:
    yield from (item.label for item in menu().walk())
    for sheet in sheets().values():
        yield from (sheet.name, sheet.help)
        for field in sheet.fields:
            yield from (field.name, field.help, *field.choices)
    for _file, _line, message, *_more in extract_from_dir(
        ROOT / "python", keywords=DEFAULT_KEYWORDS
    ):
        yield message


def all_texts() -> dict[str, str]:
    """Return each text with its plural, if it has one."""
    pairs = ((text, "") if isinstance(text, str) else text[:2] for text in _texts())
    return {one: many for one, many in sorted(pairs) if one}


def renew_catalogues() -> None:
    for code, language in list(LANGUAGES.items())[1:]:
        path, catalogue = ROOT / "locale" / f"{code}.po", polib.POFile(wrapwidth=100)
        known = {entry.msgid: entry for entry in (polib.pofile(str(path)) if path.exists() else ())}
        catalogue.header = _HEADER.format(language=language)
        catalogue.metadata = {
            "Language": code,
            "Content-Type": "text/plain; charset=UTF-8",
            "Plural-Forms": "nplurals=2; plural=(n != 1);",
        }
        for one, many in all_texts().items():
            blank = {"msgid_plural": many, "msgstr_plural": {0: "", 1: ""}} if many else {}
            catalogue.append(known.get(one) or polib.POEntry(msgid=one, **blank))
        catalogue.save(str(path))
        print(f"{path.name}: {len(catalogue.untranslated_entries())} texts to translate")


def _row(field: Field) -> str:
    name = f"**{field.name}**" if field.required else field.name
    name += ": *service*" if field.per_service else ""
    values = ", ".join(f"`{choice}`" for choice in field.choices) or field.type
    return (
        f"| {name} | {values} | {'' if field.default is None else field.default} | {field.help} |"
    )


def reference() -> str:
    introduction = REFERENCE.read_text("utf-8").partition("\n## The sheets\n")[0]
    lines = [
        introduction,
        "## The sheets",
        "",
        "`python3 build.py texts` writes this part from `templates/`.",
    ]
    shown: set[Field] = set()
    for sheet in sheets().values():
        lines += ["", f"### {sheet.name}", "", sheet.help]
        if sheet.kind != "matrix":
            same = ", ".join(field.name for field in sheet.fields if field in shown)
            lines += [f"As above: {same}."] if same else []
            lines += ["", "| Name | Holds | Default | Meaning |", "|---|---|---|---|"]
            lines += [_row(field) for field in sheet.fields if field not in shown]
            shown.update(sheet.fields)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    renew_catalogues()
    REFERENCE.write_text(reference(), "utf-8")
