"""Seeded random systems against state enumeration, RePyability and simulation."""

import itertools
import math
import random

import numpy as np
import pytest

HOURS = 5000


def random_links(rng, names, loops=True):
    spine = ["in", *names, "out"]
    links = {(rng.choice(spine[:at]), spine[at]) for at in range(1, len(spine) - 1)}
    links |= {(spine[at], rng.choice(spine[at + 1 :])) for at in range(1, len(spine) - 1)}
    for _ in names:
        pair = rng.sample(range(len(names)), 2)
        links.add(tuple(names[at] for at in (pair if loops else sorted(pair))))
    return sorted(links)


def random_system(rng):
    """Two groups, one inside the other, that draw on the same four designs."""
    blocks = {name: {"rate": f"{rng.randint(20, 200)} FPMH", "mttr": 900} for name in "abcd"}
    for name in "g", "top":
        kind = rng.choice(["series", "parallel", "k-of-n", "links", "paths"])
        own = ["g"] if name == "top" else []
        units = own + rng.sample("abcd", 4 - len(own))
        if kind == "links":
            blocks[name] = {"kind": "network", "links": random_links(rng, units)}
        elif kind == "paths":
            paths = [units[:2], units[2:], rng.sample(units, 2)]
            blocks[name] = {"kind": "network", "paths": paths}
        else:
            blocks[name] = {"kind": kind, "of": own + rng.choices("abcd", k=rng.randint(2, 4))}
            if kind == "k-of-n":
                blocks[name]["k"] = rng.randint(1, len(blocks[name]["of"]))
    return blocks


def units_of(block):
    named = itertools.chain(*block.get("links", block.get("paths", [])))
    return block.get("of") or sorted(set(named) - {"in", "out"})


def leaves_of(blocks, name):
    units = units_of(blocks[name])
    return [leaf for unit in units for leaf in leaves_of(blocks, unit)] if units else [name]


def works(blocks, name, ups):
    block, units = blocks[name], units_of(blocks[name])
    if not units:
        return next(ups)
    up = [works(blocks, unit, ups) for unit in units]
    if "of" in block:
        return sum(up) >= {"series": len(up), "parallel": 1}.get(block["kind"], block.get("k"))
    alive = {"out", *itertools.compress(units, up)}
    if "paths" in block:
        return any(alive.issuperset(path) for path in block["paths"])
    fed = {"in"}
    for _ in alive:
        fed |= {sink for source, sink in block["links"] if source in fed and sink in alive}
    return "out" in fed


@pytest.mark.parametrize("seed", range(25))
def test_against_enumeration(system, seed):
    blocks = random_system(random.Random(seed))
    result = system(blocks, top="top")
    leaves = np.array(leaves_of(blocks, "top"))
    rates = np.array([float(blocks[leaf]["rate"].split()[0]) / 1e6 for leaf in leaves])
    states = np.array(list(itertools.product([True, False], repeat=len(leaves))))
    good = np.array([works(blocks, "top", iter(state)) for state in states])

    def chance(up):
        return np.where(states, up, 1 - up).prod(axis=1)[good].sum()

    def birnbaum(up):
        return np.array(
            [chance(up + one * (1 - up)) - chance(up - one * up) for one in np.eye(len(up))]
        )

    up, available = np.exp(-rates * HOURS), 1 / (1 + 900 * rates)
    assert result.reliability == pytest.approx(chance(up), rel=1e-11)
    assert result.availability == pytest.approx(chance(available), rel=1e-11)
    frequency = birnbaum(available) @ (available * rates)
    assert result.hours_between_system_failures == pytest.approx(1 / frequency, rel=1e-9)
    assert result.series_fpmh == pytest.approx(1e6 * rates.sum())
    importance, table = birnbaum(up), result.blocks.set_index("name")
    assert table.hazard_fpmh["top"] == pytest.approx(1e6 * importance @ (up * rates) / chance(up))
    for leaf in set(leaves):
        most = importance[leaves == leaf].max()
        assert table.birnbaum[leaf] == pytest.approx(most, abs=1e-12)
        critical = most * (1 - up[leaves == leaf][0]) / (1 - chance(up))
        assert table.criticality[leaf] == pytest.approx(critical, abs=1e-12)
    alone = birnbaum(np.ones(len(leaves))) > 0
    assert set(result.single_points_of_failure) == set(leaves[alone])


@pytest.mark.parametrize("seed", range(6))
def test_against_repyability(system, seed):
    diagrams = pytest.importorskip("repyability")
    from surpyval import Weibull

    rng = random.Random(seed)
    names = [f"u{number}" for number in range(8)]
    lives = {name: (rng.uniform(5e3, 5e4), rng.uniform(0.6, 4)) for name in names}
    links, k = random_links(rng, names, loops=False), {}
    group = {"kind": "network", "links": links}
    if seed % 3 == 0:
        links, k = [link for n in names for link in (("in", n), (n, "out"))], {"out": 3 + seed}
        group = {"kind": "k-of-n", "k": 3 + seed, "of": names}
    blocks = {
        name: {"life": {"distribution": "weibull", "scale": scale, "shape": shape}}
        for name, (scale, shape) in lives.items()
    }
    result = system(blocks | {"top": group})
    models = {name: Weibull.from_params(list(life)) for name, life in lives.items()}
    oracle = diagrams.NonRepairableRBD(links, models, k)
    assert result.reliability == pytest.approx(oracle.sf(HOURS), rel=1e-10)
    assert result.mttf_hours == pytest.approx(oracle.mean(), rel=1e-8)
    for sets in result.networks:
        assert set(map(frozenset, sets.minimal_cuts)) == set(
            map(frozenset, oracle.get_min_cut_sets())
        )


def simulated_life(rng, rates, group):
    """One life of a standby or load-sharing block, from failure to failure."""
    k, sharing, now = group["k"], group["kind"] == "load-share", 0.0
    running, spares = (list(rates), []) if sharing else (rates[:k], rates[k:])
    while len(running) >= k:
        load = group["load_factors"][len(rates) - len(running)] if sharing else 1
        paces = [load * rate for rate in running] + [group["dormant"] * rate for rate in spares]
        waits = [rng.expovariate(pace) for pace in paces]
        now, failed = now + min(waits), waits.index(min(waits))
        if failed >= len(running):
            del spares[failed - len(running)]
        elif spares and rng.random() < group["switch"]:
            running[failed] = spares.pop(0)
        else:
            del running[failed]
    return now


def assert_agrees(result, lives):
    lives = np.asarray(lives)
    error = 4 / math.sqrt(len(lives))
    assert result.mttf_hours == pytest.approx(lives.mean(), abs=error * lives.std())
    assert result.reliability == pytest.approx(np.mean(lives > HOURS), abs=error / 2)


@pytest.mark.parametrize("seed", range(6))
def test_standby_and_load_sharing_against_simulation(system, seed):
    rng = random.Random(seed)
    fpmh = {name: rng.randint(50, 400) for name in "abcd"}
    group = {"kind": "standby", "dormant": rng.uniform(0.1, 0.6), "switch": rng.uniform(0.7, 1)}
    if seed % 2:
        group = {"kind": "load-share", "load_factors": [0.8, 1.3, 2, 4]}
    group |= {"of": list(fpmh), "k": 1 + seed // 2}
    result = system({name: {"rate": f"{rate} FPMH"} for name, rate in fpmh.items()} | {"s": group})
    rates = [rate / 1e6 for rate in fpmh.values()]
    assert_agrees(result, [simulated_life(rng, rates, group) for _ in range(10_000)])


def test_standby_of_redundant_and_ageing_units_against_simulation(system):
    blocks = {
        "u": {"mtbf": 2000},
        "pair": {"kind": "parallel", "of": ["u", "u"]},
        "w": {"life": {"distribution": "weibull", "shape": 0.5, "scale": 1500}},
        "s": {"kind": "standby", "of": ["pair", "w", "pair"], "switch": 0.8},
    }
    rng, count = np.random.default_rng(1), 400_000
    first, last = rng.exponential(2000, (2, 2, count)).max(axis=0)
    switched = rng.random((2, count)) < 0.8
    lives = first + switched[0] * (1500 * rng.weibull(0.5, count) + switched[1] * last)
    assert_agrees(system(blocks), lives)
