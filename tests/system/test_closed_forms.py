"""Each expected value is a published example or a closed form."""

import itertools
import math
import subprocess
import sys

import pytest
from scipy import stats

from predict.errors import InputError

UNIT = {"rate": "100 FPMH"}


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def like(unit, copies, kind, **keys):
    return {"u": unit, "top": {"kind": kind, "of": "u", "copies": copies, **keys}}


def life(distribution, **parameters):
    return {"life": {"distribution": distribution, **parameters}}


def test_an_mtbf_of_half_a_million_hours(system):
    result = system({"u": {"rate": "0.2 %/1000h", "mttr": 3}}, mission="3 y", fleet=700)
    assert result.reliability == near(0.948797, 1e-6)
    assert result.curve([87_600]).reliability[0] == near(0.839289, 1e-6)
    assert result.service_calls_per_year == near(12.264)
    assert result.availability == near(0.999994000)
    assert result.downtime_minutes_per_year == near(3.15358, 1e-6)
    assert result.deferred_repair_downtime_minutes_per_year is None
    assert result.blocks.spares[0] == stats.poisson.ppf(0.95, 12.264)


@pytest.mark.parametrize(("mttr", "availability"), [(4, 0.998702), (50, 0.984010)])
def test_a_rate_of_325000_fit(system, mttr, availability):
    result = system({"u": {"rate": "325000 FIT", "mttr": mttr}}, mission=4380)
    half_year, year = result.curve([4380, 8760]).reliability
    assert result.mttf_hours == near(3076.92, 2e-6)
    assert result.unreliability == near(0.759131, 1e-6)
    assert half_year - year == near(0.182851, 3e-6)
    assert 1 - year / half_year == near(0.759131, 1e-6)
    assert 100 * year == near(5.8018, 1e-5)
    assert result.availability == near(availability, 1e-6)


@pytest.mark.parametrize(
    ("unit", "years"),
    [(life("exponential", mean="19.4957 y"), 19.4957), (life("uniform", high="20 y"), 10)],
)
def test_five_per_cent_failed_in_a_year(system, unit, years):
    result = system({"u": unit}, mission="1 y")
    assert result.unreliability == near(0.05, 1e-5)
    assert result.mttf_hours == near(years * 8760)


def unlike_pair(**keys):
    return {
        "a": UNIT,
        "b": {"rate": "200 FPMH"},
        "s": {"kind": "standby", "of": ["a", "b"], **keys},
    }


@pytest.mark.parametrize(
    ("blocks", "reliability", "mttf"),
    [
        (like(UNIT, 2, "parallel"), 0.8451818783, 15_000),
        (like(UNIT, 2, "parallel", beta=0.1), 0.8263202960, 14_736.842),
        (like(UNIT, 3, "k-of-n", k=2), 0.6573780032, 8_333.333),
        (like(UNIT, 4, "standby"), 0.9982483774, 40_000),
        (like(UNIT, 4, "standby", k=2), 0.9196986029, 15_000),
        (like(UNIT, 2, "standby", switch=0.9), 0.8794694566, 19_000),
        (unlike_pair(), 0.8451818783, 15_000),
        (unlike_pair(switch=0.9), 0.8213167564, 14_500),
        (like(UNIT, 2, "standby", dormant=0.1), 0.9023391530, 19_090.909),
        (like(UNIT, 2, "load-share", load_factors=[1, 1.5]), 0.7858278874, 11_666.667),
        (like(UNIT, 2, "load-share", load_factors=[1, 2]), 0.7357588823, 10_000),
    ],
)
def test_redundancy(system, blocks, reliability, mttf):
    result = system(blocks)
    assert result.reliability == near(reliability)
    assert result.mttf_hours == near(mttf, 1e-7)
    before, now, after = result.curve([4999, 5000, 5001]).itertuples()
    slope = math.log(before.reliability / after.reliability) / 2
    assert now.hazard_fpmh == near(1e6 * slope, 1e-6)
    assert result.curve([result.b10_hours]).reliability[0] == near(0.9)


def fixed(names, group, values=None):
    values = values or [0.9] * len(names)
    return {n: {"reliability": r} for n, r in zip(names, values, strict=True)} | {"top": group}


BRIDGE = [["in", "a"], ["in", "b"], ["d", "out"], ["e", "out"]]
BRIDGE += [list(link) for link in ("ad", "be", "ac", "bc", "cd", "ce")]
TWO_WAY = BRIDGE[:6] + [list(link) for link in ("ac", "ca", "bc", "cb")]
PATHS = {"kind": "network", "paths": [list(path) for path in ("AD", "BD", "BE", "CE")]}


@pytest.mark.parametrize(
    ("blocks", "reliability"),
    [
        *(
            (like({"reliability": 0.8}, 4, "k-of-n", k=k), value)
            for k, value in enumerate([0.9984, 0.9728, 0.8192, 0.4096], 1)
        ),
        (fixed("abc", {"kind": "k-of-n", "k": 2, "of": list("abc")}, [0.9, 0.8, 0.7]), 0.902),
        (like({"reliability": 0.99}, 20, "k-of-n", k=18), 0.9989964238),
        (fixed("abcde", {"kind": "network", "links": BRIDGE}), 0.97848),
        (fixed("ABCDE", PATHS), 0.98739),
    ],
)
def test_fixed_reliabilities_give_no_mttf(system, blocks, reliability):
    result = system(blocks)
    assert result.reliability == near(reliability)
    assert result.mttf_hours is None
    assert "fixed reliability" in result.warnings[0]


def test_a_loop_of_links_adds_no_path(system):
    result = system(fixed("abcde", {"kind": "network", "links": TWO_WAY}))
    assert result.reliability == near(1 - (1 - 0.81) ** 2)


def test_cut_sets_and_bounds(system):
    (sets,) = system(fixed("ABCDE", PATHS)).networks
    assert ["".join(cut) for cut in sets.minimal_cuts] == ["DE", "ABC", "ABE", "BCD"]
    assert ["".join(path) for path in sets.minimal_paths] == ["AD", "BD", "BE", "CE"]
    assert [1 - bound for bound in sets.product_bounds] == near([0.998697, 0.987033], 1e-6)
    assert sets.inclusion_exclusion_bounds == near((0.01258, 0.013))


def test_two_plus_one_with_repair(system):
    result = system(like({"mtbf": 500_000, "mttr": 3}, 3, "k-of-n", k=2), mission="1 y")
    assert result.reliability == near(0.9991055954)
    assert result.unavailability == near(1.079983e-10, 1e-6)
    assert 60 * result.downtime_minutes_per_year == near(0.0034, 0.01)
    assert result.hours_between_system_failures == near(1.388914e10, 1e-6)
    assert 1e6 / result.series_fpmh == near(166_667, 1e-5)
    assert round(60 * result.deferred_repair_downtime_minutes_per_year) == 10
    assert result.single_points_of_failure == ()


def test_deferred_repair_charges_each_failure_to_its_own_repair_time(system):
    blocks = like({"mtbf": 500_000, "mttr": 3}, 3, "k-of-n", k=2)
    blocks |= {"c": {"mtbf": 1e6, "mttr": 48}, "s": {"kind": "series", "of": ["top", "c"]}}
    minutes = 60 * (48 * 8760 / 1e6 - 3 * math.log(0.9991055954))
    assert system(blocks).deferred_repair_downtime_minutes_per_year == near(minutes, 1e-3)


@pytest.mark.parametrize(
    ("keys", "unreliability"),
    [
        ({"kind": "parallel"}, 9.999999985e-28),
        ({"kind": "standby"}, stats.gamma.cdf(1e-9, 3)),
        ({"kind": "load-share", "load_factors": [1, 1.5, 3]}, stats.gamma.cdf(3e-9, 3)),
        ({"kind": "parallel", "beta": 1e-18}, 2e-27),
    ],
)
def test_tiny_unreliabilities_keep_their_digits(system, keys, unreliability):
    result = system(like({"mtbf": 1e9}, 3, **keys), mission=1)
    assert result.unreliability == near(unreliability)


def test_a_tiny_unreliability_through_a_network(system):
    blocks = {name: {"mtbf": 1e15} for name in "abcde"}
    result = system(blocks | {"n": {"kind": "network", "links": BRIDGE}}, mission=1)
    assert result.unreliability == near(2e-30)
    assert result.blocks.set_index("name").birnbaum["a"] == near(1e-15)


@pytest.mark.parametrize(("short", "long"), [(1e-3, 1e12), (1, 1e6), (1e15, 1e15)])
def test_mttf_across_scales(system, short, long):
    blocks = {"a": {"mtbf": short}, "b": {"mtbf": long}}
    parallel = system(blocks | {"p": {"kind": "parallel", "of": ["a", "b"]}})
    assert parallel.mttf_hours == near(short + long - 1 / (1 / short + 1 / long))
    standby = system(blocks | {"p": {"kind": "standby", "of": ["a", "b", "a"]}})
    assert standby.mttf_hours == near(2 * short + long)


@pytest.mark.parametrize(
    ("unit", "oracle"),
    [
        (life("weibull", shape=0.2, scale=6e4), stats.weibull_min(0.2, scale=6e4)),
        (life("weibull", shape=200, scale=6e4), stats.weibull_min(200, scale=6e4)),
        (life("normal", mean=1e6, sd=3), stats.norm(1e6, 3)),
        (life("normal", mean=4e3, sd=4e3), stats.truncnorm(-1, math.inf, 4e3, 4e3)),
        (life("lognormal", median=1e4, sigma=3), stats.lognorm(3, scale=1e4)),
        (life("uniform", low=1e3, high=9e3), stats.uniform(1e3, 8e3)),
    ],
)
def test_life_distributions(system, unit, oracle):
    result = system(like(unit, 1, "series"))
    assert result.reliability == near(oracle.sf(5000))
    assert result.mttf_hours == near(oracle.mean(), 1e-8)
    assert result.b10_hours == near(oracle.ppf(0.1), 1e-8)
    assert result.series_fpmh == near(1e6 / oracle.mean())
    hazard = result.curve([oracle.median()]).hazard_fpmh[0]
    assert hazard == near(2e6 * oracle.pdf(oracle.median()), 1e-8)


def test_ten_thousand_copies(system):
    result = system(like(UNIT, 10_000, "k-of-n", k=6000))
    assert result.reliability == near(stats.binom.sf(5999, 10_000, math.exp(-0.5)))
    assert result.mttf_hours == near(sum(1e4 / left for left in range(6000, 10_001)))


def test_the_deepest_nesting(system):
    blocks = {"g0": UNIT} | {f"g{n + 1}": {"kind": "series", "of": f"g{n}"} for n in range(70)}
    blocks |= {f"g{n + 1}": {"kind": "parallel", "of": [f"g{n}", "g0"]} for n in range(70, 100)}
    result = system(blocks)
    assert result.unreliability == near((1 - math.exp(-0.5)) ** 31)
    assert result.mttf_hours == near(sum(1e4 / left for left in range(1, 32)))


@pytest.mark.filterwarnings("error")
def test_long_strings_side_by_side_and_the_limit_on_tangle(system, monkeypatch):
    strings = [["in", *(f"u{row}_{at}" for at in range(4)), "out"] for row in range(20)]
    links = [link for string in strings for link in itertools.pairwise(string)]
    blocks = {name: UNIT for string in strings for name in string[1:-1]}
    monkeypatch.setattr("predict.system.network.MOST_STEPS", 20_000)
    result = system(blocks | {"n": {"kind": "network", "links": links}})
    assert result.unreliability == near((1 - math.exp(-2)) ** 20)
    assert (len(result.networks[0].minimal_paths), result.networks[0].minimal_cuts) == (20, None)
    monkeypatch.setattr("predict.system.network.MOST_STEPS", 100)
    with pytest.raises(InputError, match="too tangled"):
        system(blocks | {"n": {"kind": "network", "links": links[::-1]}})


def test_a_unit_that_never_fails(system):
    blocks = {"a": UNIT | {"mttr": 5}, "z": {"rate": "0 FIT"}}
    parallel = system(blocks | {"s": {"kind": "parallel", "of": ["a", "z"]}})
    assert (parallel.reliability, parallel.mttf_hours, parallel.b10_hours) == (
        1,
        math.inf,
        math.inf,
    )
    standby = system(blocks | {"s": {"kind": "standby", "of": ["a", "z"], "switch": 0.5}})
    assert standby.mttf_hours == math.inf
    assert standby.b10_hours == near(-1e4 * math.log(0.8))
    assert standby.availability == 1


def test_common_cause_of_unlike_units_keeps_each_rate(system):
    pair = {"kind": "parallel", "of": ["a", "b"], "beta": 0.1}
    result = system({"a": UNIT, "b": {"rate": "300 FPMH"}, "p": pair})
    assert result.reliability == near(math.exp(-0.5) + math.exp(-1.5) - math.exp(-1.95))
    assert result.common_cause_single_points == ("p",)
    assert "most reliable" in result.warnings[0]


@pytest.mark.parametrize(
    ("unit", "copies", "oracle"),
    [
        (life("weibull", shape=1, scale=1e4), 4, stats.gamma(4, scale=1e4)),
        (life("weibull", shape=1, scale=1e12), 3, stats.gamma(3, scale=1e12)),
        (life("normal", mean=2510, sd=10), 2, stats.norm(5020, 200**0.5)),
        (life("uniform", low=2000, high=4000), 2, stats.triang(0.5, 4000, 4000)),
    ],
)
def test_cold_standby_of_any_life_is_the_sum_of_lives(system, unit, copies, oracle):
    result = system(like(unit, copies, "standby"))
    assert result.unreliability == near(oracle.cdf(5000), 1e-6)
    assert result.mttf_hours == near(oracle.mean())
    assert result.blocks.hazard_fpmh[0] == near(1e6 * oracle.pdf(5000) / oracle.sf(5000), 1e-4)


@pytest.mark.parametrize(
    ("unit", "keys", "cause"),
    [
        (life("weibull", shape=2, scale=1e4), {"kind": "standby", "dormant": 0.1}, "constant"),
        (life("uniform", high=1e4), {"kind": "load-share", "load_factors": [1] * 900}, "constant"),
        ({"reliability": 0.9}, {"kind": "standby"}, "fixed reliability"),
        (UNIT, {"kind": "standby"}, "600 states"),
    ],
)
def test_what_cannot_be_solved_is_refused(system, unit, keys, cause):
    with pytest.raises(InputError, match=f"blocks.top.*{cause}"):
        system(like(unit, 900, **keys))


@pytest.mark.parametrize(
    ("keys", "weights"),
    [
        ({"kind": "standby"}, [1, 0.1, 0.1**2 / 2]),
        ({"kind": "standby", "dormant": 0.5}, [1, 0.15, 0.15 * 0.1 / 2]),
        ({"kind": "standby", "dormant": 1}, [1, 0.2, 0.1**2]),
        ({"kind": "load-share", "load_factors": [1, 3]}, [1, 0.2, 0.2 * 0.3 / 2]),
    ],
)
def test_repaired_pairs_follow_their_birth_and_death_chain(system, keys, weights):
    result = system(like(UNIT | {"mttr": 1000}, 2, **keys))
    assert result.unavailability == near(weights[2] / sum(weights))
    assert result.hours_between_system_failures == near(500 / result.unavailability)


def test_common_cause_with_repair_stands_in_series(system):
    result = system(like(UNIT | {"mttr": 1000}, 2, "parallel", beta=0.1))
    assert result.availability == near((1 - (0.09 / 1.09) ** 2) / 1.01)


def test_a_missing_repair_time_is_named(system):
    result = system({"a": UNIT | {"mttr": 3}, "b": UNIT, "s": {"kind": "series", "of": ["a", "b"]}})
    assert result.availability is None
    assert "no mttr for b" in result.warnings[0]


def test_a_plain_series_loads_no_heavy_library():
    script = (
        "import sys; from predict.system.solve import series_spec, solve;"
        "spec = series_spec(['system', 'b']);"
        "result = solve(spec, {'system': 2, 'b': 0}, spec.settings);"
        "print(round(result.mttf_hours), {'scipy', 'dd'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "500000 set()\n"


def test_a_failed_changeover_lasts_until_the_repair_ends(system):
    result = system(like(UNIT | {"mttr": 1000}, 2, "standby", switch=0.9))
    switched, stuck, both_failed = 0.1 * 0.9, 0.1 * 0.1, 0.1 * 0.9 * 0.1 / 2
    assert result.unavailability == near(
        (stuck + both_failed) / (1 + switched + stuck + both_failed)
    )


def test_hot_standby_of_unlike_repaired_units_is_parallel(system):
    blocks = {"a": {"mtbf": 900, "mttr": 100}, "b": {"mtbf": 40, "mttr": 10}}
    result = system(blocks | {"s": {"kind": "standby", "of": ["a", "b", "a"], "dormant": 1}})
    assert result.unavailability == near(0.1 * 0.2 * 0.1)


def test_b10_where_the_reliability_rests_at_nine_tenths(system):
    result = system(like(life("uniform", low=1000, high=1100), 2, "standby", switch=0.9))
    assert 1099 < result.b10_hours < 2001
