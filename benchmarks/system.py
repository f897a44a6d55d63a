"""Large systems, solved by us and by RePyability in the same run. A ratio under 1 means faster.

Each timing starts from the description of the system, and includes building the model.

    python benchmarks/system.py
"""

import math
import multiprocessing
import time

import numpy as np
from repyability import NonRepairableRBD
from surpyval import Exponential

from predict.system import network
from predict.system.lifetime import mttf_hours
from predict.system.model import laws_of, leaf_rates
from predict.system.solve import solve
from predict.system.spec import SystemSpec

REPEATS = 3
PATIENCE_SECONDS = 60


def ladder(rungs=150):
    """Two rails, with a strap between them at each rung, in alternate directions."""
    links = [("in", "a0"), ("in", "b0"), (f"a{rungs - 1}", "out"), (f"b{rungs - 1}", "out")]
    for rung in range(rungs - 1):
        strap = ("a", "b") if rung % 2 else ("b", "a")
        for source, sink in ("a", "a"), ("b", "b"), strap:
            links.append((f"{source}{rung}", f"{sink}{rung + 1}"))
    names = [f"{rail}{rung}" for rung in range(rungs) for rail in "ab"]
    return names, {"kind": "network", "links": links}, links, {}, 1_000.0


def half_of(count=1000):
    names = [f"u{number}" for number in range(count)]
    links = [link for name in names for link in (("in", name), (name, "out"))]
    group = {"kind": "k-of-n", "k": count // 2, "of": names}
    return names, group, links, {"out": count // 2}, 35_000.0


def spec_of(fpmh, group, hours):
    network._network.cache_clear()
    blocks = {name: {"rate": f"{rate} FPMH"} for name, rate in fpmh.items()} | {"top": group}
    return SystemSpec.model_validate({"settings": {"mission": hours}, "blocks": blocks})


def ours(fpmh, group, hours, with_mttf):
    spec = spec_of(fpmh, group, hours)
    law = laws_of(spec, leaf_rates(spec, {}, hours))["top"]
    return [law.at(np.array([hours])).up[0], *([mttf_hours(law)] if with_mttf else [])]


def everything(fpmh, group, hours):
    spec = spec_of(fpmh, group, hours)
    return solve(spec, {}, spec.settings).reliability


def theirs(fpmh, links, k, hours, with_mttf):
    models = {name: Exponential.from_params([rate / 1e6]) for name, rate in fpmh.items()}
    diagram = NonRepairableRBD(links, models, k)
    return [float(np.ravel(diagram.sf(hours))[0]), *([diagram.mean()] if with_mttf else [])]


def best_of(work, *arguments):
    runs = []
    while len(runs) < REPEATS and sum(runs) < PATIENCE_SECONDS / 6:
        start = time.perf_counter()
        answer = work(*arguments)
        runs.append(time.perf_counter() - start)
    return min(runs), answer


def compare(title, names, group, links, k, hours):
    fpmh = dict(zip(names, np.random.default_rng(1).uniform(10, 30, len(names)), strict=True))
    for figures, with_mttf in ("R", False), ("R and MTTF", True):
        seconds, answer = best_of(ours, fpmh, group, hours, with_mttf)
        line = f"{title}, {figures}: {seconds:.3f} s"
        with multiprocessing.Pool(1) as pool:
            task = pool.apply_async(best_of, (theirs, fpmh, links, k, hours, with_mttf))
            try:
                baseline, expected = task.get(PATIENCE_SECONDS)
            except multiprocessing.TimeoutError:
                print(f"{line}; RePyability did not finish in {PATIENCE_SECONDS} s")
                continue
        assert all(math.isclose(*pair, rel_tol=1e-7) for pair in zip(answer, expected, strict=True))
        print(f"{line}; RePyability {baseline:.3f} s; ratio {seconds / baseline:.2f} (goal 1)")
    seconds, _ = best_of(everything, fpmh, group, hours)
    print(f"{title}, with B10, importance and single points too: {seconds:.3f} s")


if __name__ == "__main__":
    compare("300-block cross-strapped ladder", *ladder())
    compare("500 of 1,000 unlike units", *half_of())
