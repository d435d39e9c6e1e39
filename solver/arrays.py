"""Names for the array types used throughout the solver."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
