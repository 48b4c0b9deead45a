"""Choose the fonts that a test's computer has, and look at a PDF with Poppler."""

import contextlib
import io
import shutil
import subprocess
from unittest import mock

import numpy as np
import pytest
from PIL import Image

from atplanner.report.lettering import fonts, installed, raster

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")


def system_font(name):
    found = [path for path in installed.font_files() if path.name == name]
    return found[0] if found else pytest.skip(f"needs the font {name}")


def _forget_fonts():
    for cached in (fonts.find, fonts._installed, fonts._fonts, fonts._faces, raster._line):
        cached.cache_clear()


@contextlib.contextmanager
def only_fonts_in(*folders):
    _forget_fonts()
    with mock.patch.object(installed, "folders", return_value=folders) as asked:
        yield asked
    _forget_fonts()


def _poppler(*words, pdf):
    done = subprocess.run(words, input=pdf, capture_output=True, check=True)
    assert not done.stderr
    return done.stdout


def text_of(pdf, *options):
    return _poppler("pdftotext", *options, "-", "-", pdf=pdf).decode()


def picture_of(pdf, dpi=144, page=1):
    options = "-gray", "-r", str(dpi), "-f", str(page), "-singlefile"
    return Image.open(io.BytesIO(_poppler("pdftoppm", *options, "-", pdf=pdf)))


def ink(picture):
    """Return which dots are dark, without the blank margins."""
    dark = Image.fromarray(np.asarray(picture.convert("L")) < 128)
    return np.asarray(dark.crop(dark.getbbox()))
