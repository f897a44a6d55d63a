"""Share a joint change among its causes, favouring no order."""

import numpy as np
from numpy.typing import NDArray

# The same formula may round differently in columns of different lengths.
ROUNDING = 1e-12


def difference(after: NDArray[np.float64], before: NDArray[np.float64]) -> NDArray[np.float64]:
    """Exactly 0 where two rates differ only by rounding."""
    change = after - before
    return np.where(np.abs(change) <= ROUNDING * np.abs(after), 0.0, change)


def shapley(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each cause's effect, averaged over every order in which the causes could be applied.

    `values[m]` is a column of rates with the causes in the bit mask `m` applied; the result has
    a row for each cause. An order that passes through a NaN is left out, and where that leaves no
    order the shares are NaN. With every order open this is the Shapley value (Shapley, 1953).
    """
    masks = len(values)
    bits = [1 << cause for cause in range(masks.bit_length() - 1)]
    is_open = np.isfinite(values)
    ways_to, ways_from = is_open.astype(float), is_open.astype(float)
    for mask in range(1, masks):
        ways_to[mask] *= sum(ways_to[mask ^ bit] for bit in bits if mask & bit)
    for mask in reversed(range(masks - 1)):
        ways_from[mask] *= sum(ways_from[mask | bit] for bit in bits if not mask & bit)
    known = np.where(is_open, values, 0.0)
    shares = np.zeros((len(bits), values.shape[1]))
    for cause, bit in enumerate(bits):
        without = np.array([mask for mask in range(masks) if not mask & bit])
        ways = ways_to[without] * ways_from[without | bit]
        shares[cause] = np.sum(ways * difference(known[without | bit], known[without]), axis=0)
    return shares / np.where(ways_to[-1] > 0, ways_to[-1], np.nan)
