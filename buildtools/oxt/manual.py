"""The manual as web pages, which the Help menu opens without a network."""

from __future__ import annotations

import re

from markdown_it import MarkdownIt

from buildtools.environment import ROOT

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>AT Planner</title>
<style>
body {{ font: 17px/1.5 sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }}
body {{ color: #1d2b2a; background: white; }} h1, h2 {{ color: #14635a; }}
img {{ max-width: 100%; border: 1px solid #d3dad7; }} table {{ border-collapse: collapse; }}
td, th {{ border: 1px solid #d3dad7; padding: 0.3em 0.6em; text-align: left; }}
</style>
{body}</html>
"""


def pages() -> dict[str, bytes]:
    docs, markdown = ROOT / "docs", MarkdownIt().enable("table")
    files = {f"pictures/{path.name}": path.read_bytes() for path in docs.glob("pictures/*.png")}
    for path in docs.glob("*.md"):
        body = re.sub(r'(href="[\w-]+)\.md', r"\1.html", markdown.render(path.read_text("utf-8")))
        files[f"{path.stem}.html"] = _PAGE.format(body=body).encode()
    return files
