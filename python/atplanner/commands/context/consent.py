"""Ask before anything is first sent to a server. Consent is kept per user, never in a workbook."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from atplanner.commands.context.channel import Cancelled
from atplanner.commands.context.forms import Form
from atplanner.core import user_dirs
from atplanner.core.i18n import _

_POLICIES = {
    "nominatim.openstreetmap.org": "https://operations.osmfoundation.org/policies/nominatim/",
    "router.project-osrm.org": "https://github.com/Project-OSRM/osrm-backend/wiki/Api-usage-policy",
    "routing.openstreetmap.de": "https://routing.openstreetmap.de/about.html",
    "valhalla1.openstreetmap.de": "https://www.fossgis.de/arbeitsgruppen/osm-server/nutzungsbedingungen/",
}  # fmt: skip


def _path() -> Path:
    return user_dirs.data() / "agreed-servers.json"


def forget() -> None:
    _path().unlink(missing_ok=True)


def ask(show: Callable[[Form], str], url: str, addresses: bool) -> bool:
    agreed, server = [], urlsplit(url)
    with contextlib.suppress(OSError, ValueError):
        agreed = list(json.loads(_path().read_text()))
    if [url, addresses] in agreed:
        return True
    if addresses:
        what = _(
            "Each address that has no coordinates will be sent to {url}, such as “Carrer de Verdi "
            "112, Barcelona”."
        )
    else:
        what = _("The coordinates of every place will be sent to {url}, such as “41.4069, 2.1546”.")
    parts = [
        what.format(url=url),
        _("So will the area to search, to the nearest 100 km.") if addresses else "",
        _(
            "Whoever runs that server can then tell where these people live. Names, phones and "
            "notes are never sent. A map file sends nothing."
        ),
        _("The connection is not encrypted.") if server.scheme == "http" else "",
        _("Read the server's rules first. Public servers often forbid personal data:"),
    ]
    link = _POLICIES.get(server.netloc, f"{server.scheme}://{server.netloc}/")
    form = Form(_("Send data to a server?"), "\n\n".join(filter(None, parts)), link=link)
    # Refusing comes first, so that a hasty Enter sends nothing.
    form.buttons = {"refuse": _("Do not send"), "send": _("Send, now and in future")}
    if show(form) != "send":
        raise Cancelled
    _path().write_text(json.dumps([*agreed, [url, addresses]]))
    return True
