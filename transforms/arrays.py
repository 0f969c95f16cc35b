"""Array types and helpers for transforms and layouts."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.signedinteger]
Flags = NDArray[np.bool_]


def ratio(part: Floats, whole: Floats) -> Floats:
    """Element-wise division that gives zero where the divisor is zero."""
    return part / np.where(whole > 0, whole, np.inf)


TEXT: Any = "string" if pd.__version__.startswith("2.") else "str"
"""The dtype of text that may be missing. In pandas 2, "str" would make that the word "nan"."""
