"""Types that many modules share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

#: A weight below this is solver noise.
DUST = 1e-6

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

#: Told the share of the work that is done, and what is being worked on. It may raise to stop it.
Progress = Callable[[float, str], object]


def unreported(share: float, what: str) -> None:
    """The `Progress` of work that nobody watches."""
