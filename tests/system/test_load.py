import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predict.bom.cells import read_workbook
from predict.errors import InputError
from predict.system.load import load_system_file, load_system_sheets
from predict.system.solve import solve
from predict.system.spec import BlockSpec, SystemSpec
from predict.system.structure import physical_copies, structure_problems

SYSTEM = """
[settings]
method = "stress"
temperature = 40
mission = "2 y"
[blocks]
"naïve" = { rate = "2000 FIT", mttr = "3 h" }
fan.life = { distribution = "weibull", shape = 2, scale = "60000 h" }
power = { kind = "k-of-n", k = 2, of = "naïve", copies = 3, beta = 0.05 }
air = { kind = "network", links = [["in", "fan"], ["fan", "out"]] }
all = { kind = "series", of = ["power", "air", "power"] }
"""
SETTINGS = [
    ["Setting", "Value"],
    ["Method", "Stress"],
    ["Temperature (°C)", 40],
    ["Mission (y)", 2],
]
BLOCKS = [
    {"Name": "naïve", "Rate (FIT)": 2000, "MTTR": "3 h", "Notes": "bought in"},
    {"Name": "fan", "Life": "Weibull", "Shape": 2, "Scale": 60000},
    {"Name": "power", "Kind": "k of n", "k": 2, "Of": "naïve", "Copies": 3, "Beta": "5%"},
    {"Name": "air", "Kind": "network", "Links": "in -> fan -> out"},
    {"Name": "all", "Kind": "series", "Of": "power, air, power"},
]


@pytest.fixture
def sheets(tmp_path):
    def loaded(settings=None, blocks=None):
        book = openpyxl.Workbook()
        headers = list(dict.fromkeys(key for block in blocks or () for key in block))
        table = blocks and [headers, *([block.get(key) for key in headers] for block in blocks)]
        for title, rows in ("Settings", settings), ("Blocks", table):
            if rows:
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
        book.save(tmp_path / "s.xlsx")
        return load_system_sheets(read_workbook(tmp_path / "s.xlsx"))

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "s.toml"
    path.write_text(SYSTEM, encoding, newline="\r\n")
    spec, _ = load_system_file(path)
    assert spec.settings.mission == 17_520
    assert physical_copies(spec) == {"all": 1, "power": 2, "naïve": 6, "air": 1, "fan": 1}


def test_sheets_say_what_a_file_says(write, sheets):
    spec, _ = load_system_file(write("s.toml", SYSTEM))
    assert sheets(SETTINGS, BLOCKS).model_dump() == spec.model_dump()
    assert sheets(SETTINGS).settings == spec.settings
    assert sheets(blocks=BLOCKS).blocks == spec.blocks
    assert sheets() is None


def test_paths_are_relative_to_the_file(write):
    rules = write("in/rules.toml", "")
    text = "settings = {derating = 'rules.toml', parts = 'p.csv'}\nblocks.a.bom = 'sub\\a.csv'"
    spec, _ = load_system_file(write("in/s.toml", text))
    assert spec.blocks["a"].bom == rules.parent / "sub" / "a.csv"
    assert (spec.settings.derating, spec.settings.parts) == (str(rules), rules.parent / "p.csv")
    assert spec.settings.library == "mil-hdbk-217f-n2"


TANGLED = """
[blocks]
a = { mtbf = 1, rate = "1 FIT" }
x = { kind = "series", of = ["y", "nett"] }
y = { kind = "k-of-n", k = 3, of = ["x", "a"] }
net = { kind = "network", links = [["in", "a"], ["out", "a"]] }
bare = {}
"""
FAULTS = [
    "x -> y -> x",
    '"nett"',
    "mean net?",
    "k = 3 is above n = 2",
    "no path",
    '"mtbf" does not',
]


def test_all_structural_faults_come_at_once(write):
    spec, _ = load_system_file(write("s.toml", TANGLED))
    found = "\n".join(map(str, structure_problems(spec)))
    assert [fault for fault in [*FAULTS, "no parent: net, bare"] if fault not in found] == []


def test_a_bad_value_hides_no_structural_fault(write):
    with pytest.raises(InputError) as raised:
        load_system_file(write("s.toml", TANGLED + "b = { rate = 5, mtr = 3 }"))
    expected = [*FAULTS, "s.toml (blocks.b.rate)", "has no unit", "mean mttr"]
    assert [fault for fault in expected if fault not in str(raised.value)] == []


def test_faults_in_sheets_name_their_cells(sheets):
    blocks = [
        {"Name": "a", "MTBF": "soon", "Kind": None, "Of": None, "Mtr": 3},
        {"Name": "s", "Kind": "series", "Of": "a, b"},
        {"Name": "s", "MTBF": 1},
    ]
    with pytest.raises(InputError) as raised:
        sheets([["Misson", 5], ["Temperature (F)", 104]], blocks)
    cells = {(problem.place.sheet, problem.place.cell) for problem in raised.value.problems}
    assert {cell for sheet, cell in cells if sheet == "Blocks"} == {"E1", "B2", "D3", "A4"}
    assert {cell for sheet, cell in cells if sheet == "Settings"} == {"A1", "B2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\nnovel = 1", "has format 2"),
        ("[settings]", "no blocks"),
        ("blocks.a.mtbf = 5 h", "not valid TOML"),
        ("a = " + "[" * 5000, "limit of 32"),
        ("blocks.a.mtbf = nan", "not a time"),
        ("blocks.a = {kind = 'parallel', of = 'b', copies = 10001}", "10000"),
        ("blocks.a.life = {distribution = 'weibull', mean = 3}", "shape and scale"),
    ],
    ids=lambda value: value[:20],
)
def test_unusable_files(write, text, message):
    with pytest.raises(InputError, match=message):
        load_system_file(write("s.toml", text))


@pytest.mark.parametrize(
    ("levels", "copies", "message"), [(3000, 1, "100 levels"), (3, 9999, "1,000,000,000")]
)
def test_limits(levels, copies, message):
    group = {"kind": "series", "copies": copies}
    blocks = {f"g{n}": group | {"of": f"g{n + 1}"} for n in range(levels)}
    spec = SystemSpec.model_validate({"blocks": blocks | {f"g{levels}": {"mtbf": 1}}})
    assert message in structure_problems(spec)[0].cause


NAMES = st.sampled_from(["a", "b", "in", "out", "top"])
VALUES = st.one_of(
    NAMES,
    st.floats(),
    st.integers(-1, 3),
    st.lists(NAMES, max_size=3),
    st.lists(st.lists(NAMES, max_size=2), max_size=4),
)


@given(
    kind=st.sampled_from(["series", "parallel", "k-of-n", "standby", "load-share", "network"]),
    keys=st.dictionaries(st.sampled_from(list(BlockSpec.model_fields)), VALUES, max_size=2),
    mtbf=st.floats(1e-9, 1e24),
)
def test_any_block_gives_a_probability_or_our_own_error(tmp_path_factory, kind, keys, mtbf):
    group = {"kind": kind, "of": ["a", "b"]} | keys
    lines = [f"top.{key} = {value!r}" for key, value in group.items()]
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_text("\n".join(["[blocks]", f"a.mtbf = {mtbf!r}", "b.mtbf = 1e4", *lines]))
    try:
        spec, _ = load_system_file(path)
        assert 0 <= solve(spec, {}, spec.settings).reliability <= 1
    except InputError as error:
        assert all(problem.place.file == path.name for problem in error.problems)
