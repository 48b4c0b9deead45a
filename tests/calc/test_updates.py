"""A release is served from loopback, and LibreOffice's own reader is given its feed."""

import contextlib
import hashlib
import re
import zipfile

from buildtools import release
from buildtools.driver import Office, Profile
from buildtools.environment import EXTENSION
from buildtools.oxt.archive import zipped
from support.server import serving


def as_version(version, path):
    with zipfile.ZipFile(EXTENSION) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    stamp = f'<version value="{version}"'.encode()
    files["description.xml"] = re.sub(b'<version value=".*?"', stamp, files["description.xml"])
    path.mkdir()
    (path / EXTENSION.name).write_bytes(zipped(files))
    return path / EXTENSION.name


def test_libreoffice_learns_of_a_newer_release_from_its_feed(tmp_path):
    served = tmp_path / "served"
    with serving(lambda path, _body: (served / path.strip("/")).read_bytes()) as server:
        # The newest LibreOffice heeds only https, which this server does not speak.
        address = server.url.replace("http", "https")
        release.make(as_version("99.0.0", tmp_path / "new"), address + "/", [], served)
        profile = Profile(tmp_path / "profile")
        profile.install(served / EXTENSION.name)
        with contextlib.closing(Office(profile, headless=True)) as office:
            name = "/singletons/com.sun.star.deployment.ExtensionManager"
            rows = office.context.getValueByName(name).getAllExtensions(None, None)
            ours = next(
                e for row in rows for e in row if e and e.Identifier.Value == "org.atplanner"
            )
            assert ours.getUpdateInformationURLs() == (f"{address}/{release.FEED}",)
            reader = office.create("deployment.UpdateInformationProvider")
            (news,) = reader.getUpdateInformation(
                (f"{server.url}/{release.FEED}",), "org.atplanner"
            )
            assert news.getElementsByTagName("version").item(0).getAttribute("value") == "99.0.0"
    assert f'"{address}/{EXTENSION.name}"' in (served / release.FEED).read_text()
    sums = dict(line.split()[::-1] for line in (served / "SHA256SUMS").read_text().splitlines())
    files = (served / name for name in (EXTENSION.name, release.FEED))
    assert sums == {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
