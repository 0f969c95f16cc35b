"""What transforms and layouts share about arrays."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.signedinteger]
Flags = NDArray[np.bool_]


def ratio(part: Floats, whole: Floats) -> Floats:
    """Zero where the whole is."""
    return part / np.where(whole > 0, whole, np.inf)


TEXT: Any = "string" if pd.__version__.startswith("2.") else "str"
"""The dtype of text that may be missing. In pandas 2, "str" would make that the word "nan"."""
