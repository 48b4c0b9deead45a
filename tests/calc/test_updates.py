"""A release is served from loopback, and LibreOffice's own update check is asked."""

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
        release.make(as_version("0.0.1", tmp_path / "old"), server.url, [], served)
        # The newest LibreOffice would ask for https, which this server does not speak.
        plain = {"/org.openoffice.Office.Security/Net": {"AllowInsecureProtocols": "true"}}
        profile = Profile(tmp_path / "profile", plain)
        profile.install(served / EXTENSION.name)
        with contextlib.closing(Office(profile, headless=True)) as office:
            name = "/singletons/com.sun.star.deployment.PackageInformationProvider"
            updates = office.context.getValueByName(name).isUpdateAvailable
            assert updates("org.atplanner") == ()
            release.make(as_version("99.0.0", tmp_path / "new"), server.url + "/", [], served)
            assert updates("org.atplanner") == (("org.atplanner", "99.0.0"),)
    assert f'"{server.url}/{EXTENSION.name}"' in (served / release.FEED).read_text()
    sums = dict(line.split()[::-1] for line in (served / "SHA256SUMS").read_text().splitlines())
    files = (served / name for name in (EXTENSION.name, release.FEED))
    assert sums == {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
