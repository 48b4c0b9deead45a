import io
import zipfile
from xml.etree import ElementTree

from atplanner.commands.menu import menu
from buildtools.oxt import package
from buildtools.oxt.archive import zipped


def test_the_build_is_small_reproducible_and_holds_all_that_it_names():
    files = package.contents()
    assert zipped(files) == zipped(package.contents())
    assert len(zipped(files)) < 3_000_000
    assert not [name for name in files if "__pycache__" in name]
    named = [
        value
        for name in ("description.xml", "META-INF/manifest.xml")
        for element in ElementTree.fromstring(files[name]).iter()
        for key, value in element.attrib.items()
        if key.endswith(("href", "full-path"))
    ]
    named += [
        "manual/guide.html",
        *(f"icons/{item.icon}.svg" for item in menu().walk() if item.icon),
    ]
    assert [name for name in named if name not in files] == []
    assert b"ATPlannerFormat" in zipfile.ZipFile(io.BytesIO(files["examples/en.ots"])).read(
        "meta.xml"
    )
