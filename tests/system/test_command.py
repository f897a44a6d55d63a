"""`predict allocate`, and the system's part of `predict run`, as a user meets them."""

import json
import math
from pathlib import Path

import pytest

from predict.jobs.allocate import allocate
from predict.report.system_diagram import block_diagrams

BOMS = Path(__file__).parents[2] / "boms"
BOM = """Ref,Quantity,Assembly,Description,Failure Rate
U1,1,Power,Converter module,6 FPMH
U2,1,Power,Filter module,2 FPMH
U3,1,Logic,Processor module,2 FPMH
"""
HOSTILE = "<img src=x onerror=alert(1)>[red]$x$"
SYSTEM = f"""
[blocks]
psu = {{ bom = "bom.csv", assembly = "Power", mttr = 3 }}
"{HOSTILE}" = {{ bom = "bom.csv", assembly = "Logic", mttr = 3 }}
power = {{ kind = "k-of-n", k = 2, of = "psu", copies = 3 }}
system = {{ kind = "series", of = ["power", "{HOSTILE}"] }}
"""


@pytest.fixture
def bom(write):
    return write("bom.csv", BOM)


def test_a_plain_bom_is_allocated_by_assembly(cli, bom):
    done = cli("allocate", bom, "--by", "equal", "--target-mtbf", "125000", "--json")
    blocks = {block["name"]: block for block in json.loads(done.stdout)["blocks"]}
    assert done.exit_code == 0
    assert blocks["Power"]["predicted_fpmh"] == pytest.approx(8)
    assert blocks["Power"]["allocated_fpmh"] == pytest.approx(4)
    assert blocks["Power"]["allocated_reliability"] == pytest.approx(math.exp(-4 * 8760e-6))
    assert [part["refs"] for part in blocks["Power"]["parts"]] == [["U1"]]
    assert blocks["Logic"]["parts"] == []


def test_agree_counts_a_boms_parts(bom):
    blocks = allocate(bom, "agree", target_rate="3 FPMH").blocks.set_index("name")
    assert blocks.allocated_fpmh[["Power", "Logic"]].tolist() == pytest.approx([2, 1])


def test_an_unreachable_target_is_said_to_be_so(cli, bom):
    done = cli("allocate", bom, "--target-rate", "5 FPMH", "--hold", "Power")
    assert done.exit_code == 1
    assert "unreachable" in done.stdout
    assert "gives 8.00 FPMH" in " ".join(done.stdout.split())


def test_an_incomplete_prediction_is_marked(cli, write):
    path = write("bom.csv", BOM + ",1,Logic,qwzx,\n")
    document = json.loads(cli("allocate", path, "--target-mtbf", "1", "--json").stdout)
    assert (document["complete"], document["prediction_meets_target"]) == (False, False)
    assert "incomplete" in cli("allocate", path, "--target-mtbf", "1").stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "no target"),
        (["--target-reliability", "1"], "--target-reliability"),
        (["--target-mtbf", "nan"], "--target-mtbf"),
        (["--target-mtbf", "1", "--mission", "1e300"], "mission"),
        (["--target-mtbf", "1", "-o", "x.pdf"], "cannot write"),
    ],
)
def test_unusable_flags(cli, bom, flags, message):
    done = cli("allocate", bom, *flags)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_run_gives_the_series_and_the_mission_figure(cli, bom, write):
    path = write("s.toml", SYSTEM)
    document = json.loads(cli("run", path, "--json").stdout)
    unit = math.exp(-8 * 8760e-6)
    assert document["series"]["fpmh"] == pytest.approx(26)
    assert document["system"]["reliability"] == pytest.approx(unit**0.25 * unit**2 * (3 - 2 * unit))
    assert document["system"]["mttf_hours"] == pytest.approx(3e6 / 18 - 2e6 / 26)
    assert document["system"]["single_points_of_failure"] == [HOSTILE]
    assert f"Single points of failure: {HOSTILE}." in cli("run", path).stdout


def test_the_page_draws_the_system_and_keeps_names_as_text(cli, bom, write, open_page):
    path = write("s.toml", SYSTEM)
    cli("allocate", path, "--target-reliability", "0.99", "-o", path.with_suffix(".html"))
    page = open_page(path.with_suffix(".html"))
    assert page.locator("svg.rbd .unit title").all_text_contents() == ["psu"] * 3 + [HOSTILE]
    assert page.locator("svg.chart").count() == 3
    assert page.locator("img").count() == 0


def test_a_large_system_is_drawn_in_bounded_space(system):
    blocks = {f"u{number}": {"mtbf": 1e6} for number in range(300)}
    groups = {f"g{n}": {"kind": "parallel", "of": list(blocks)[n::20]} for n in range(20)}
    diagrams, undrawn = block_diagrams(
        system(blocks | groups | {"s": {"kind": "series", "of": list(groups)}})
    )
    assert len(diagrams) + undrawn == 21
    assert "6 more" in diagrams[1]


def test_the_example_is_two_of_three_converters(cli):
    done = cli("run", BOMS / "power-system.toml", "--json")
    blocks = {block["name"]: block for block in json.loads(done.stdout)["blocks"]}
    own = blocks["converter"]["reliability"] ** 0.98
    expected = blocks["converter"]["reliability"] ** 0.02 * own**2 * (3 - 2 * own)
    assert 0 < own < 1
    assert blocks["converters"]["reliability"] == pytest.approx(expected, rel=1e-12)
