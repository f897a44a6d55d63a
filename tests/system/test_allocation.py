import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predict.errors import InputError
from predict.system.allocation import apportion
from predict.system.spec import SystemSpec, series_spec


def allocated(blocks, by, hold=(), **chosen):
    spec = SystemSpec.model_validate({"settings": chosen, "blocks": blocks})
    return apportion(spec, {}, spec.settings, by, hold)


def column(allocation, name, blocks):
    return allocation.blocks.set_index("name")[name][list(blocks)].tolist()


def in_series(*fpmh, **more):
    leaves = {name: {"rate": f"{rate} FPMH"} for name, rate in zip("abcd", fpmh, strict=False)}
    leaves = {name: leaf | more.get(name, {}) for name, leaf in leaves.items()}
    return leaves | {"top": {"kind": "series", "of": list(leaves)}}


def test_equal_shares():
    result = allocated(in_series(1, 2, 3, 4), "equal", target_reliability=0.95)
    assert column(result, "allocated_reliability", "abcd") == pytest.approx(
        [0.9872585449] * 4, 1e-9
    )


def test_equal_shares_are_split_again_at_each_level():
    blocks = in_series(1, 2) | {"c": {"mtbf": 1e5}, "s": {"kind": "series", "of": ["top", "c"]}}
    result = allocated(blocks, "equal", target_rate="8 FPMH")
    assert column(result, "allocated_fpmh", "abc") == pytest.approx([2, 2, 4])
    assert column(result, "margin", "abc") == pytest.approx([0.5, 0, -1.5])
    assert column(result, "over_budget", "abc") == [False, False, True]


def test_arinc():
    result = allocated(in_series(5000, 3000, 1000), "arinc", mission=20, target_reliability=0.95)
    assert column(result, "allocated_fpmh", "abc") == pytest.approx(
        [1424.814, 854.888, 284.963], 2e-6
    )


def test_arinc_through_redundancy():
    blocks = in_series(100, 400) | {"pair": {"kind": "parallel", "of": ["b", "b"]}}
    blocks["top"]["of"] = ["a", "pair"]
    result = allocated(blocks, "arinc", mission=1000, target_reliability=0.95)
    assert result.predicted == pytest.approx(0.806492, 1e-6)
    assert not result.prediction_meets_target
    assert column(result, "allocated_fpmh", "ab") == pytest.approx([34.51994, 138.07976], 2e-7)


def test_agree_and_feasibility_weights():
    a = {"modules": 10, "scores": [1, 2, 3, 4]}
    b = {"modules": 10, "importance": 0.5, "duty": "50%", "scores": [2, 2, 6, 4]}
    for by in "agree", "feasibility":
        result = allocated(in_series(1, 1, a=a, b=b), by, target_mtbf=100_000)
        assert column(result, "allocated_fpmh", "ab") == pytest.approx([2, 8])


def test_a_held_block_keeps_its_rate():
    result = allocated(in_series(4, 2, 6, a={"hold": True}), "arinc", target_rate="8 FPMH")
    assert column(result, "allocated_fpmh", "abc") == pytest.approx([4, 1, 3])


def test_held_blocks_can_put_a_target_out_of_reach():
    result = allocated(in_series(4, 2), "equal", ["a"], target_mtbf=500_000)
    assert (result.outcome, result.achieved) == ("unreachable", pytest.approx(250_000))
    assert column(result, "allocated_fpmh", "ab") == pytest.approx([4, math.nan], nan_ok=True)


def test_a_held_block_in_parallel_can_meet_the_target_alone():
    blocks = in_series(1, 2) | {"top": {"kind": "parallel", "of": ["a", "b"]}}
    result = allocated(blocks, "equal", ["a"], target_mtbf=500_000)
    assert (result.outcome, result.achieved) == ("unconstrained", pytest.approx(1e6))


@pytest.mark.parametrize(
    ("by", "hold", "target", "message"),
    [
        ("equal", [], {}, "no target"),
        ("equal", ["tpo"], {"target_mtbf": 1}, 'no block named "tpo"'),
        ("agree", [], {"target_mtbf": 1}, "(?s)blocks.b.*complexity.*blocks.a|blocks.a.*blocks.b"),
        ("feasibility", [], {"target_mtbf": 1}, "needs its scores"),
        ("equal", [], {"target_availability": 0.9}, "no mttr"),
        ("equal", [], {"target_mtbf": 1e300}, "beyond any real"),
        ("fair", [], {"target_mtbf": 1}, "not a method"),
    ],
)
def test_refusals(by, hold, target, message):
    with pytest.raises(InputError, match=message):
        allocated(in_series(1, 2), by, hold, **target)


def test_the_parts_named_make_up_the_excess():
    rows = [("x", (f"U{fpmh}",), 1, "ic.linear", float(fpmh)) for fpmh in (1, 5, 3)]
    rows.append(("y", ("R1",), 1, "resistor.rm", 1.0))
    lines = pd.DataFrame(rows, columns=["block", "refs", "quantity", "part_type", "fpmh"])
    spec = series_spec("xy")
    chosen = spec.settings.overridden_by({"target_rate": "6 FPMH"})
    result = apportion(spec, {"x": 9, "y": 1}, chosen, "equal", lines=lines)
    assert result.parts.refs.tolist() == [("U5",), ("U3",)]


GROUPS = [
    {"kind": "series"},
    {"kind": "parallel", "beta": 0.05},
    {"kind": "k-of-n", "k": 2},
    {"kind": "standby", "dormant": 0.2, "switch": 0.95},
    {"kind": "load-share", "load_factors": [1, 1.5, 3]},
]
FIGURES = {
    "target_mtbf": lambda system: system.mttf_hours,
    "target_rate": lambda system: 1e6 / system.mttf_hours,
    "target_reliability": lambda system: system.unreliability,
    "target_availability": lambda system: system.unavailability,
}


@settings(max_examples=25)
@given(
    inner=st.sampled_from(GROUPS),
    outer=st.sampled_from(GROUPS[:3]),
    fpmh=st.lists(st.floats(0.01, 1000), min_size=3, max_size=3),
    by=st.sampled_from(["equal", "arinc", "agree", "feasibility"]),
    target=st.sampled_from(list(FIGURES)),
    shortfall=st.floats(1e-6, 0.5),
)
def test_the_allocation_rolls_up_to_the_target(system, inner, outer, fpmh, by, target, shortfall):
    def blocks_with(rates):
        leaves = {
            name: {"rate": f"{rate!r} FPMH", "mttr": 8, "modules": n, "scores": [n, 2, 3, 4]}
            for n, (name, rate) in enumerate(zip("abc", rates, strict=True), 1)
        }
        return leaves | {"g": inner | {"of": list("aab")}, "top": outer | {"of": list("gbc")}}

    written = {"target_mtbf": 1e3 / shortfall, "target_rate": f"{shortfall!r} FPMH"}
    result = allocated(
        blocks_with(fpmh), by, mission=5000, **{target: written.get(target, 1 - shortfall)}
    )
    rolled_up = system(blocks_with(column(result, "allocated_fpmh", "abc")))
    wanted = 1e3 / shortfall if target == "target_mtbf" else shortfall
    assert FIGURES[target](rolled_up) == pytest.approx(wanted, rel=1e-7)


def test_a_life_is_stretched_in_time():
    blocks = {"w": {"life": {"distribution": "weibull", "shape": 2, "scale": 1000}}}
    result = allocated(blocks, "arinc", mission=1000, target_reliability=math.exp(-0.25))
    assert result.blocks.allocated_fpmh[0] == pytest.approx(1e6 / (2000 * math.gamma(1.5)))
