import pytest

from predict.bom.table import read_table
from predict.errors import InputError

REQUIRED = {"Time": ["Hours"]}
OPTIONAL = {"Failed": [], "Mode": []}


@pytest.fixture
def table_of(write):
    return lambda text: read_table(write("life.csv", text), REQUIRED, OPTIONAL)


def test_the_header_is_found_below_titles_and_repeats_are_skipped(table_of):
    table = table_of(
        "Run\nTime,12:00\n\nUnit,TIME (d),Failed\na,5,yes\n,,\nUnit,TIME (d),Failed\nb,7,Nein\n"
    )
    assert table.headers == ("Unit", "TIME (d)", "Failed")
    assert (table.row_numbers, table.unit("Time"), table.index("Mode")) == ((5, 8), "d", None)
    assert [(table.number(i, "Time"), table.yes_no(i, "Failed")) for i in (0, 1)] == [
        (5, True),
        (7, False),
    ]
    assert str(table.place(1, "Time", "b")) == "life.csv, cell B8 (b)"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,250", "0,5"], [1.25, 0.5]),
        (["1.250", "0,5"], [1250, 0.5]),
        (["1,250", "0.5"], [1250, 0.5]),
        (["1,250", "1,000,000"], [1250, 1e6]),
        (["1.250", "7"], [1.25, 7]),
        (["1\u202f250", "1'250.5"], [1250, 1250.5]),
        (["'12", "1,5E3"], [12, 1500]),
    ],
)
def test_numbers_are_read_in_the_columns_style(table_of, cells, expected):
    table = table_of("Hours\tFailed\n" + "".join(f"{cell}\tyes\n" for cell in cells))
    assert [table.number(i, "Time") for i in (0, 1)] == expected


@pytest.mark.parametrize(
    "text",
    ["Time\tMode\n1,250\ta\n", "Time;Mode\n1.250;a\n", "Time,Mode\nnan,a\n", "Time,Mode\n#N/A,a\n"],
)
def test_a_doubtful_number_is_refused_by_cell(table_of, text):
    with pytest.raises(InputError, match="cell A2"):
        table_of(text).number(0, "Time")


def test_a_single_column_keeps_its_decimal_commas(table_of):
    table = table_of("Time\n1,5\n2,25\n")
    assert [table.number(i, "Time") for i in (0, 1)] == [1.5, 2.25]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Tine,Failed\n1,no\n", "Did you mean Tine"),
        ("Time,Time\n1,2\n", "more than one"),
        ("Failed,Time\nno,1,5\n", "more cells"),
    ],
)
def test_a_missing_or_doubled_column_is_refused(table_of, text, cause):
    with pytest.raises(InputError, match=cause):
        table_of(text)


def test_maybe_is_not_an_answer(table_of):
    with pytest.raises(InputError, match="not yes or no"):
        table_of("Time,Failed\n1,maybe\n").yes_no(0, "Failed")


def test_the_sheet_with_the_columns_is_taken(xlsx):
    path = xlsx({"Read me": [["Notes"]], "Data": [[], [None, "Time", "Failed"], [None, 5, True]]})
    table = read_table(path, REQUIRED, OPTIONAL)
    assert (table.sheet, table.place(0, "Time").cell, table.yes_no(0, "Failed")) == (
        "Data",
        "B3",
        True,
    )


@pytest.mark.parametrize("text", ["Time,Failed\nh,-\n5,no\n", "Time (h),Failed\nh,\n5 h,no\n"])
def test_a_row_of_units(table_of, text):
    table = table_of(text)
    assert (table.unit("Time"), table.number(0, "Time"), table.row_numbers) == ("h", 5, (3,))
