"""A network's minimal sets, and the bounds on its unreliability that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from predict.system.network import Network, Paths
from predict.system.state import Floats, State


@dataclass(frozen=True)
class NetworkSets:
    """Each member is None where the sets that it needs are too many to list.

    Both pairs bound the unreliability, low then high. `product_bounds` are Esary and Proschan's
    (1963), from the paths and from the cuts; `inclusion_exclusion_bounds` are the first two partial
    sums over the cuts.
    """

    name: str
    minimal_paths: Paths | None
    minimal_cuts: Paths | None
    product_bounds: tuple[float | None, float | None]
    inclusion_exclusion_bounds: tuple[float, float] | None


def network_sets(name: str, network: Network, states: Mapping[str, State]) -> NetworkSets:
    paths, cuts = network.minimal_sets(cuts=False), network.minimal_sets(cuts=True)
    column = {unit: index for index, unit in enumerate(network.units)}

    def membership(sets: Paths) -> Floats:
        matrix = np.zeros((len(sets), len(column)))
        for row, names in enumerate(sets):
            matrix[row, [column[unit] for unit in names]] = 1
        return matrix

    never = 1e4  # exp(-never) is 0, and 0 times it is still a number
    log_up = -np.minimum([states[unit].cumulative_hazard[0] for unit in column], never)
    log_down = -np.minimum([states[unit].mirrored.cumulative_hazard[0] for unit in column], never)
    low = None if paths is None else float(np.prod(-np.expm1(membership(paths) @ log_up)))
    if cuts is None:
        return NetworkSets(name, paths, cuts, (low, None), None)
    in_cut = membership(cuts)
    log_cut = in_cut @ log_down
    with np.errstate(divide="ignore"):
        high = float(-np.expm1(np.log1p(-np.exp(log_cut)).sum()))
    log_both = log_cut[:, None] + log_cut - (in_cut * log_down) @ in_cut.T
    singly, in_pairs = float(np.exp(log_cut).sum()), float(np.triu(np.exp(log_both), 1).sum())
    sums = max(0.0, singly - in_pairs), min(1.0, singly)
    return NetworkSets(name, paths, cuts, (low, high), sums)
