"""The manual as web pages, which the Help menu opens without a network."""

from __future__ import annotations

import re

from markdown_it import MarkdownIt

from buildtools.environment import ROOT

_PAGE = """<!doctype html>
<html lang="{language}"><meta charset="utf-8"><title>AT Planner</title>
<style>
body {{ font: 17px/1.5 sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }}
body {{ color: #1d2b2a; background: white; }} h1, h2 {{ color: #14635a; }}
img {{ max-width: 100%; border: 1px solid #d3dad7; }} table {{ border-collapse: collapse; }}
td, th {{ border: 1px solid #d3dad7; padding: 0.3em 0.6em; text-align: left; }}
@page {{ margin: 12mm; }}
@media print {{ body {{ font-size: 11pt; line-height: 1.35; margin: 0; max-width: none; }} }}
</style>
{body}</html>
"""


def pages() -> dict[str, bytes]:
    """A folder such as `es` holds the pages for volunteers in that language."""
    docs, markdown = ROOT / "docs", MarkdownIt().enable("table")
    files = {path.relative_to(docs).as_posix(): path.read_bytes() for path in docs.rglob("*.png")}
    for path in docs.rglob("*.md"):
        body = re.sub(r'(href="[\w./-]+)\.md', r"\1.html", markdown.render(path.read_text("utf-8")))
        language = "en" if path.parent == docs else path.parent.name
        name = path.relative_to(docs).with_suffix(".html").as_posix()
        files[name] = _PAGE.format(body=body, language=language).encode()
    return files
