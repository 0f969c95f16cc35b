"""What transforms and layouts share about arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.signedinteger]
Flags = NDArray[np.bool_]


def ratio(part: Floats, whole: Floats) -> Floats:
    """Zero where the whole is."""
    return part / np.where(whole > 0, whole, np.inf)
