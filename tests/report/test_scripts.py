"""Names in any script, on paper and on maps. Pango is the judge of how they should look."""

import io
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image, ImageFilter
from reportlab.platypus import Table

from atplanner.report import paper
from atplanner.report.canvas import Canvas
from atplanner.report.lettering import plain
from atplanner.report.lettering.lines import line_of, wrap
from atplanner.report.lettering.shaping import shape
from support.printing import ink, needs_poppler, only_fonts_in, picture_of, system_font, text_of

needs_pango = pytest.mark.skipif(not shutil.which("pango-view"), reason="needs pango1.0-tools")
DEJAVU = "DejaVuSans.ttf", "DejaVu Sans"
HAN = "wqy-microhei.ttc", "WenQuanYi Micro Hei"
NAMES = {
    "Chinese, from a collection": ("王小明北京市", *HAN),
    "Korean": ("김민준", *HAN),
    "Punjabi": ("ਗੁਰਪ੍ਰੀਤਸਿੰਘ", "Lohit-Gurmukhi.ttf", "Lohit Gurmukhi"),
    "Hindi": ("क्षितिजद्विवेदीशर्मा", "Lohit-Devanagari.ttf", "Lohit Devanagari"),
    "Thai, from CFF outlines": ("สมศักดิ์น้ำผึ้ง", "Loma.otf", "Loma"),
    "Arabic": ("عبد السلام, 12 Mill St", *DEJAVU),
    "Hebrew": ("שרה (קומה 3) Mill St 5", *DEJAVU),
    "Vietnamese, decomposed": ("Nguye\u0302\u0303n Thi\u0323", *DEJAVU),
}


@pytest.fixture
def fonts(tmp_path):
    """Return the computer's only folder of fonts, which is empty."""
    (folder := tmp_path / "fonts é").mkdir()
    with only_fonts_in(folder):
        yield folder


def printed(words, size=36, **look):
    return paper.pdf([paper.text(words, size, **look)], "", 20)


def by_pango(words, family, folder):
    options = ["-q", "--hinting=none", "--subpixel-positions", "--dpi=144", f"--font={family} 36"]
    (folder / "words.txt").write_text(words, "utf-8")
    subprocess.run(["pango-view", *options, "-o", "pango.png", "words.txt"], cwd=folder, check=True)
    return ink(Image.open(folder / "pango.png"))


def stray_ink(ours, theirs):
    """Return the share of either's ink that lies more than two dots from the other's."""
    assert ours.shape[1] / ours.shape[0] == pytest.approx(np.divide(*theirs.shape[::-1]), rel=0.06)
    pair = [Image.fromarray(a).convert("L").resize(theirs.shape[::-1]) for a in (ours, theirs)]
    dark = [np.asarray(one) > 127 for one in pair]
    near = [np.asarray(one.filter(ImageFilter.MaxFilter(5))) > 127 for one in pair]
    return max((dark[n] & ~near[1 - n]).sum() / dark[n].sum() for n in (0, 1))


def make_font(path, letters, side=600, weight=400):
    """Each letter is a square."""
    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0))
    for corner in (0, side), (side, side), (side, 0):
        pen.lineTo(corner)
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, letters), "square"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    builder.setupHorizontalHeader()
    builder.setupOS2(usWeightClass=weight)
    builder.save(path)


def seen(words):
    return "".join(cluster.text for cluster in line_of(shape(words, False)).clusters)


@needs_poppler
@needs_pango
@pytest.mark.parametrize("script", NAMES)
def test_a_name_looks_as_pango_draws_it_on_paper_and_on_a_map(script, request, tmp_path):
    words, file, family = NAMES[script]
    shutil.copy(system_font(file), request.getfixturevalue("fonts"))
    expected, canvas = by_pango(words, family, tmp_path), Canvas((200, 40))
    canvas.text((100, 20), words, 34, "#000000")
    assert stray_ink(ink(picture_of(printed(words))), expected) < 0.01
    assert stray_ink(ink(Image.open(io.BytesIO(canvas.png()))), expected) < 0.01
    assert paper.missing_letters(words) == ""


@needs_poppler
@needs_pango
def test_that_comparison_notices_letters_that_are_not_joined(tmp_path):
    unshaped = ink(picture_of(printed("\u200c".join("محمد"))))
    with pytest.raises(AssertionError):
        assert stray_ink(unshaped, by_pango("محمد", DEJAVU[1], tmp_path)) < 0.01


@pytest.mark.parametrize(
    ("typed", "from_the_left"),
    [
        ("אבג 12", "12 גבא"),
        ("Mill St 5, אבג", "Mill St 5, גבא"),
        ("אבג Mill St 5", "Mill St 5 גבא"),
        ("محمد 020 7946 0958", "020 7946 0958 دمحم"),
        ("Tel محمد +44 (0)20 7946-0958", "Tel دمحم +44 (0)20 7946-0958"),
        ("אבג levels: Level(7) 😀", "😀 levels: Level(7) גבא"),
    ],
)
def test_numbers_and_latin_words_keep_their_order_beside_a_right_to_left_name(typed, from_the_left):
    assert seen(typed) == from_the_left


def test_a_right_to_left_note_begins_on_its_first_line_and_keeps_a_phone_number_whole():
    lines = wrap(shape("אבג דהו 020 7946 0958 זחט", False), 8000)
    texts = ["".join(cluster.text for cluster in line.clusters) for line in lines]
    assert texts == ["והד גבא", "020 7946 0958", "טחז"]


def test_chinese_wraps_without_spaces_but_never_before_a_full_stop(fonts):
    make_font(fonts / "han.ttf", "一二三四五。")
    lines = wrap(shape("一二三。四五", False), 3000)
    assert ["".join(c.text for c in line.clusters) for line in lines] == ["一二", "三。四", "五"]


@needs_poppler
def test_a_long_note_runs_over_pages_and_loses_nothing(fonts):
    letters = "".join(map(chr, range(0x4E00, 0x4E00 + 700)))
    make_font(fonts / "han.ttf", letters)
    pdf = paper.pdf([Table([[[paper.text(letters, 20)]]], [150], splitInRow=1)], "", 20)
    assert text_of(pdf).count("\f") > 2
    assert "".join(text_of(pdf).split()) == letters


@needs_poppler
def test_markup_stays_text_and_a_link_stays_a_link(fonts):
    make_font(fonts / "han.ttf", "王")
    pdf = printed("王 <b>Li</b> &amp; (Co) \\", 12, link="https://example.org/?a=1&b=2")
    assert text_of(pdf).strip() == "王 <b>Li</b> &amp; (Co) \\"
    assert b"/URI (https://example.org/?a=1&b=2)" in pdf


@needs_poppler
def test_bold_is_the_family_s_own_or_else_thickened(fonts):
    make_font(fonts / "alone.ttf", "王")
    make_font(fonts / "msyh.ttf", "李")
    make_font(fonts / "msyhbd.ttf", "李", side=900, weight=700)

    def dots(words, bold):
        return len(ink(picture_of(printed(words, 100, bold=bold))))

    assert [dots("李", False), dots("李", True)] == pytest.approx([120, 180], abs=2)
    assert dots("王", True) > dots("王", False) + 2


def test_missing_letters_are_named_once_and_still_print(fonts):
    make_font(fonts / "han.ttf", "王")
    make_font(fonts / "LastResort.ttf", "明ਸ")
    words = "Zoë 王明明 ਸ\u200d\ufe0f\n דן ☐"
    assert paper.missing_letters(words) == "明ਸ"
    assert printed(words).startswith(b"%PDF")


def test_odd_text_prints(fonts):
    for words in "\u200f", "\u0301", "א\x00\x1c\ud800", "\u202eab\u2069", "א" * 9999:
        assert printed(words).startswith(b"%PDF")
    assert printed("a" + "\u0301" * 1000).startswith(b"%PDF")


@needs_poppler
def test_a_name_with_kana_gets_a_japanese_font(fonts):
    make_font(fonts / "msyh.ttf", "直さ", side=500)
    make_font(fonts / "YuGothR.ttf", "直さ", side=900)
    heights = [len(ink(picture_of(printed(words, 100)))) for words in ("直", "直さ")]
    assert heights == pytest.approx([100, 180], abs=2)


def test_damaged_fonts_are_passed_over(fonts):
    make_font(fonts / "whole.ttf", "王明")
    whole = (fonts / "whole.ttf").read_bytes()
    make_font(fonts / "whole.ttf", "王")
    expected = printed("王明")
    (fonts / "arial.ttf").write_bytes(b"")
    (fonts / "msyh.ttc").write_bytes(b"ttcf\0\1\0\0\xff\xff\xff\xff" + whole)
    (fonts / "segoeui.ttf").write_bytes(whole[:100])
    (fonts / "simsun.ttf").write_bytes(whole.replace(b"glyf", b"gone"))
    (fonts / "tahoma.ttf").mkdir()
    with only_fonts_in(fonts, fonts / "absent"):
        assert paper.missing_letters("王明") == "明"
        assert printed("王明") == expected


def test_no_other_font_is_sought_while_dejavu_has_the_letters():
    with only_fonts_in() as asked:
        printed("Zoë Łukasz Ελένη Иван محمد שרה")
        assert not asked.called


def test_latin_text_is_not_shaped():
    script = (
        "import sys; sys.path[:] = sys.argv[1:]; from atplanner.report import paper;"
        "paper.pdf([paper.text('Nguy\\u1ec5n \\u2610 \\u2026', bold=True)], '', 9);"
        "assert 'atplanner.report.lettering.shaping' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, *sys.path], check=True)


def test_without_harfbuzz_it_prints_and_names_what_is_wrong(monkeypatch):
    monkeypatch.setitem(sys.modules, "uharfbuzz", None)
    plain.can_shape.cache_clear()
    try:
        assert paper.missing_letters("Zoë דן 王") == "דן王"
        assert not re.search(rb"/Type3", printed("Zoë דן 王"))
    finally:
        plain.can_shape.cache_clear()
