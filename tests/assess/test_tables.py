"""Reading life data, and drift from its readings to its lives."""

import math

import numpy as np
import openpyxl
import pytest
from pytest import approx

from predict.errors import InputError
from predict.jobs.assess import assess_drift
from predict.jobs.assess_tables import read_lives

pytestmark = pytest.mark.usefixtures("few_resamples")


@pytest.mark.parametrize(
    "content",
    [
        b"Time,Failed\n36,yes\n48,no\n",
        b"Returns, 2025\n\nAge (days),Failed?\n1.5,Y\n\n2,N\n",
        b"Days;Failed\n1,5;ja\n2;nein\n",
        b"Time,Failed\n36 h,F\n2 d,S\n",
        b"Time,Failed\n36,T\n48,F\n",
        b"Hours,Failed,Qty\n36,failed,1\n48,running,1\n0,no,7\n99,yes,0\n",
        "Time\tFailed\n36\t1\n48\t0\n".encode("utf-16"),
    ],
)
def test_life_data_as_people_write_them(tmp_path, content):
    path = tmp_path / "lives.csv"
    path.write_bytes(content)
    lives = read_lives(path).lives
    assert [*zip(lives.times, lives.failed, lives.counts, strict=True)] == [
        (36, True, 1),
        (48, False, 1),
    ]


def test_a_named_sheet_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for name, hours in (("old", 10), ("new", 20)):
        sheet = book.create_sheet(name)
        sheet.append(["Time", "Failed"])
        sheet.append([hours, True])
    book.save(tmp_path / "lives.xlsx")
    assert list(read_lives(tmp_path / "lives.xlsx", "new").lives.times) == [20]


def test_every_bad_cell_is_named_in_one_run(write):
    rows = "-5,yes,1\nsoon,no,1\n7,maybe,1\n8,,1\n9,no,2.5\n,no,1\n10,F,1\n#REF!,no,1\n"
    with pytest.raises(InputError) as raised:
        read_lives(write("lives.csv", f"Time,Failed,Quantity\n{rows}"))
    cells = [problem.place.cell for problem in raised.value.problems]
    assert cells == ["A2", "A3", "B4", "B5", "C6", "A7", "B8", "A9"]


def test_a_column_that_may_hold_the_counts_is_not_dropped_in_silence(write):
    (warning,) = read_lives(write("lives.csv", "Time,Failed,Fleet\n5,no,300\n")).warnings
    assert '"Fleet"' in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Time,Failed\n", "no rows"),
        ("Time,Outcome\n5,yes\n", 'no "Failed" column'),
        ("Time (cycles),Failed\n5,yes\n", '"cycles" is no known unit'),
        ("Time,Failed\n0,yes\n", "failure at time 0"),
        ("Time,Failed\n0,no\n", "too thin"),
        ("Time,Failed,Qty\n50,no,4\n", "--unit-hours 200 --failures 0"),
        ("Time,Failed\n5,yes\n6,yes\n9,no\n", "--unit-hours 20 --failures 2"),
        ("Time,Failed,Qty\n5,yes,9\n9,no,1\n", "not all at one time"),
        ("Time,Failed,Mode\n" + "".join(f"{n},yes,m{n}\n" for n in range(1, 102)), "limit of 100"),
    ],
    ids=lambda text: text[:30],
)
def test_unusable_life_data(said, write, text, cause):
    message = said("fit", write("lives.csv", text), status=2)
    assert "lives.csv" in message
    assert cause in message


def readings(write, paths):
    rows = (f"{name},{t},{path(t)!r}\n" for name, path in paths.items() for t in (0, 4, 9, 16))
    return write("drift.csv", "Unit,Time,Value\n" + "".join(rows))


@pytest.mark.parametrize(
    ("model", "limit", "value"),
    [
        ("linear", 15, lambda share: 10 + 5 * share),
        ("linear", -2, lambda share: 10 - 12 * share),
        ("sqrt", 15, lambda share: 10 + 5 * math.sqrt(share)),
        ("exponential", 5, lambda share: 10 * 0.5**share),
    ],
)
def test_drift_recovers_each_units_time_and_their_distribution(write, model, limit, value):
    lives = [16, 34, 53, 75, 93, 120]
    paths = {f"u{life}": lambda t, life=life: value(t / life) for life in lives}
    found = assess_drift(readings(write, paths), limit, model)
    assert list(found.units["hours_to_limit"]) == approx(lives)
    assert found.life.weibull.parameters == approx({"shape": 1.9327, "scale": 73.526}, rel=4e-5)


def test_units_that_never_reach_the_limit_are_suspended(write):
    paths = {f"u{n}": lambda t, n=n: n * t / 1000 for n in (1, 2, 3)}
    paths |= {"flat": lambda t: 0.1, "away": lambda t: -t / 10}
    found = assess_drift(readings(write, paths), 1)
    assert list(np.isnan(found.units["hours_to_limit"])) == [False] * 3 + [True] * 2
    assert (found.life.units, found.life.failures) == (5, 3)
    assert "not heading for the limit (2)" in " ".join(found.warnings)
    assert "31 times the length of the test" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("more", "flags", "cause"),
    [
        ("", "--limit 50", "too thin for a life distribution"),
        ("c,0,1\nc,1,2\n", "--limit 50", "(c): the readings are too thin"),
        ("c,0,60\nc,1,61\nc,2,62\n", "--limit 50", "(c): this unit's fitted path starts at or"),
        ("c,0,\n", "--limit 50", "cell C8"),
        ("", "--limit 50 --model exponential", "above zero"),
        ("", "--limit nan", "--limit"),
    ],
)
def test_unusable_drift(said, write, more, flags, cause):
    rows = f"Unit,Time,Value\na,0,0\na,1,1\na,2,2\nb,0,0\nb,1,2\nb,2,4\n{more}"
    assert cause in said(f"drift {flags}", write("drift.csv", rows), status=2)
