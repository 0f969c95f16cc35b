"""The names of array types, for transforms and layouts."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.signedinteger]
Flags = NDArray[np.bool_]
