"""How Numba compiles. Importing this fails where it is missing, and takes about a second."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
compiled: Callable[[_Function], _Function] = numba.njit(
    cache=True, nogil=True, no_cfunc_wrapper=True, _nrt=False
)
"""For a function that Python calls. It may make no array, which keeps compiling short."""
inner: Callable[[_Function], _Function] = numba.njit(
    no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
)
"""For one that only compiled functions call."""
