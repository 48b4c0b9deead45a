"""Names that solvers and readers share, without waiting for HiGHS to load."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

PROOF_GAP = 2e-7
"""Relative gap that counts as closed: well inside the promised one part in a million."""
