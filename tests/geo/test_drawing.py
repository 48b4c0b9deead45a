import io

import numpy as np
import pytest
from PIL import Image, ImageColor

from atplanner.geo import backdrop
from atplanner.geo.drawing import LAND, SIZE_MM, WATER, MapDrawing


def is_wet(coast, point):
    wet = False
    for shape in backdrop.seas([np.array(piece, float) for piece in coast], np.zeros(2)):
        if backdrop.encloses(shape.points, np.array([point]))[0]:
            wet = shape.layer == backdrop.Layer.SEA
    return wet


NORTHWARDS = [[(0, 0.1), (1, 0.1)], [(-1, 0.1), (0, 0.1)]]
ISLE = [(0, 0.4), (0, 0.6), (0.2, 0.6), (0.2, 0.4), (0, 0.4)]
STRAIT = [[(-1, -0.1), (1, -0.1)], [(1, 0.1), (-1, 0.1)]]


@pytest.mark.parametrize(
    ("coast", "wet", "dry"),
    [
        (NORTHWARDS, (0.1, 0.5), (0.1, -0.5)),
        ([*NORTHWARDS, ISLE], (-0.1, 0.5), (0.1, 0.5)),
        ([ISLE], (0.1, 0.2), (0.1, 0.5)),
        (STRAIT, (0.1, 0), (0.1, 0.5)),
    ],
)
def test_the_water_lies_to_the_right_of_a_coastline(coast, wet, dry):
    assert (is_wet(coast, wet), is_wet(coast, dry)) == (True, False)


def test_the_example_s_city_has_its_sea_and_its_credit():
    beach, hill = (41.378, 2.21), (41.425, 2.115)
    drawing = MapDrawing(np.array([beach, hill]), SIZE_MM)
    drawing.add_backdrop(backdrop.bundled())
    picture = Image.open(io.BytesIO(drawing.png())).convert("RGB")
    pixels = drawing.project([beach, hill]) * picture.width / SIZE_MM[0]
    for at, colour in zip(pixels, (WATER, LAND), strict=True):
        assert picture.getpixel(tuple(at.astype(int))) == pytest.approx(
            ImageColor.getrgb(colour), abs=8
        )
    assert "CC BY" in backdrop.bundled().credit


@pytest.mark.parametrize("seed", range(5))
def test_no_marker_hides_another_or_leaves_the_map(seed):
    points = np.random.default_rng(seed).normal((41.4, 2.17), 0.01, (20, 2)).repeat(3, axis=0)
    drawing = MapDrawing(points, SIZE_MM, 50)
    at = drawing.spread(drawing.project(points), 5)
    apart = np.hypot(*(at[:, None] - at).T) + 99 * np.eye(len(at))
    assert apart.min() > 4.5
    assert ((at > 2) & (at < drawing.frame - 2)).all()
