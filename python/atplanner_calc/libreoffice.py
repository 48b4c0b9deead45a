"""Short ways to say what UNO says at length."""

from __future__ import annotations

import contextlib
import threading
from typing import Any, Callable

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue


def create(service: str, *arguments: Any) -> Any:
    context = uno.getComponentContext()
    name = f"com.sun.star.{service}"
    if arguments:
        return context.ServiceManager.createInstanceWithArgumentsAndContext(
            name, arguments, context
        )
    return context.ServiceManager.createInstanceWithContext(name, context)


def struct(name: str, *values: Any, **fields: Any) -> Any:
    made = uno.createUnoStruct(f"com.sun.star.{name}", *values)
    for field, value in fields.items():
        setattr(made, field, value)
    return made


def enum(kind: str, value: str) -> Any:
    return uno.Enum(f"com.sun.star.{kind}", value)


def properties(**values: Any) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def assign(target: Any, **values: Any) -> Any:
    for name, value in values.items():
        target.setPropertyValue(name, value)
    return target


def configuration(path: str) -> Any:
    provider = create("configuration.ConfigurationProvider")
    service = "com.sun.star.configuration.ConfigurationAccess"
    return provider.createInstanceWithArguments(service, properties(nodepath=path))


def area(sheet: Any, box: Any) -> Any:
    top, left, bottom, right = box
    return sheet.getCellRangeByPosition(left, top, right, bottom)


def colour(text: str) -> int:
    return int(text[1:], 16)


_main_thread: set[int] = set()


def is_on_main_thread() -> bool:
    """Known from the first call of `later` on, which opening a workbook makes."""
    return threading.get_ident() in _main_thread


class _Callback(unohelper.Base, XCallback):
    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def notify(self, _data: Any) -> None:
        _main_thread.add(threading.get_ident())
        self.action()


def later(action: Callable[[], None]) -> None:
    """Run on LibreOffice's main thread: documents and dialogs are safe to touch only there."""
    create("awt.AsyncCallback").addCallback(_Callback(action), None)


def typed_proxies() -> dict[str, str]:
    """Return the proxies of Tools > Options > Internet by scheme, if they are set by hand."""
    with contextlib.suppress(Exception):
        settings = configuration("/org.openoffice.Inet/Settings")
        if settings.ooInetProxyType == 2:
            found = {
                kind.lower(): f"{name}:{settings.getByName(f'ooInet{kind}ProxyPort') or 80}"
                for kind in ("HTTP", "HTTPS")
                if (name := settings.getByName(f"ooInet{kind}ProxyName"))
            }
            direct = ["localhost", "127.0.0.1", *(settings.ooInetNoProxy or "").split(";")]
            return found and {
                **found,
                "no": ",".join(h.strip(" *") for h in direct if h.strip(" *")),
            }
    return {}
