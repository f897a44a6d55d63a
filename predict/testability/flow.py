"""A dependency matrix from a signal-flow graph: a fault shows at every test point downstream."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, connected_components

from predict.testability.matrix import Floats

Links = Sequence[tuple[int, int]]  # from one component to the one it feeds


def _upstream_graph(components: int, links: Links) -> csr_matrix:
    sources, fed = np.array(links, np.int32).reshape(-1, 2).T
    return csr_matrix((np.ones(len(links)), (fed, sources)), shape=(components, components))


def dependencies(components: int, links: Links, test_points: Sequence[int]) -> Floats:
    """Components by tests. `test_points` holds the component at whose output each test looks."""
    upstream = _upstream_graph(components, links)
    fails = np.zeros((components, len(test_points)))
    for test, component in enumerate(test_points):
        fails[breadth_first_order(upstream, component, return_predecessors=False), test] = 1
    return fails


def feedback_loops(components: int, links: Links) -> list[list[int]]:
    """Groups of components that all feed each other, so that no test point can part them."""
    labels = connected_components(_upstream_graph(components, links), connection="strong")[1]
    groups: dict[int, list[int]] = {}
    for component, label in enumerate(labels):
        groups.setdefault(label, []).append(component)
    return [group for group in groups.values() if len(group) > 1]
