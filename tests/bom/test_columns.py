import pytest

from predict.bom.read import read_bom, read_keyed_table
from predict.bom.values import numbers
from predict.errors import InputError


def values(bom, name, unit):
    found, errors = numbers(bom.given[name], unit)
    assert not errors
    return found.tolist()


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Tj", "junction_temperature", ""),
        ("Ambient (°C)", "temperature", "°C"),
        ("Temp °F", "temperature", "°F"),
        ("Operating Voltage [V]", "voltage", "V"),
        ("Voltage", "voltage", ""),
        ("Working Voltage", "rated_voltage", ""),
        ("Voltage (rated)", "rated_voltage", ""),
        ("Voltage - Rated", "rated_voltage", ""),
        ("rated_power_mW", "rated_power", "mW"),
        ("Pdiss, mW", "power", "mW"),
        ("θJC (°C/W)", "theta_jc", "°C/W"),
        ("Stress %", "stress", "%"),
        ("Failure Rate (FIT)", "failure_rate", "FIT"),
        ("Failure Rate", "failure_rate", ""),
        ("FIT", "failure_rate", "FIT"),
        ("MTBF hours", "mtbf", "hours"),
        ("Cycling Rate (1/h)", "cycling_rate", "1/h"),
        ("predict: Rated Voltage (V)", "predict:rated_voltage", "V"),
    ],
)
def test_input_headers(bom_of, header, name, unit):
    given = bom_of(f"Ref\tValue\t{header}\nC1\t1u\t25\n").given
    assert list(given) == [name]
    assert (given[name].cells[0], given[name].source(0).unit) == (25, unit)
    assert given[name].place(0).cell == "C2"


@pytest.mark.parametrize(
    "headers",
    ["Applied Voltage,Voltage", "Working Voltage,Rated Voltage", "Voltage,Working Voltage"],
)
def test_an_unclear_voltage_takes_the_meaning_that_is_left(bom_of, headers):
    bom = bom_of(f"Ref,{headers}\nC1,12,50\n")
    assert (values(bom, "voltage", "V"), values(bom, "rated_voltage", "V")) == ([12], [50])


@pytest.mark.parametrize(
    ("header", "cell", "name"),
    [
        ("Temperature", "-55~125°C", "temperature"),
        ("Operating Temperature", "-40°C to +85°C", "temperature"),
        ("TC", "X7R", "case_temperature"),
        ("Part Type", "SMD", "part_type"),
        ("Type", "Resistor", "part_type"),
        ("Package", "Cut Tape", "package"),
        ("Environment", "RoHS", "environment"),
        ("Voltage", "", "voltage"),
        ("Voltage", "n/a", "voltage"),
    ],
)
def test_a_column_that_belies_its_header_is_no_input(bom_of, header, cell, name):
    assert name not in bom_of(f"Ref,Value,{header}\nC1,1u,{cell}\n").given


def test_a_mistyped_input_is_handed_over_to_be_refused(bom_of):
    bom = bom_of("Ref,Temperature\nC1,hot\n")
    assert list(numbers(bom.given["temperature"], "°C")[1]) == [0]


def test_package_is_the_footprint_only_where_there_is_none(bom_of):
    alone = bom_of("Ref,Package\nR1,603\n")
    both = bom_of("Ref,Footprint,Package\nU1,SO8_wide,hermetic DIP\n")
    assert (alone.lines.footprint[0], alone.given["package"].cells[0]) == ("0603", "0603")
    assert (both.lines.footprint[0], both.given["package"].cells[0]) == ("SO8_wide", "hermetic DIP")


def test_review_columns_are_never_taken_for_the_users(bom_of):
    bom = bom_of("Qty,Value,predict: Refs,predict: Notes\n1,1k,R1,DNP\n1,1u,C1,\n,,x,x\n")
    assert list(bom.lines.refs) == [(), ()]
    assert (list(bom.lines.notes), list(bom.lines.fitted)) == (["", ""], [True, True])


def test_decimal_commas_are_decided_by_the_column(bom_of):
    bom = bom_of("Ref;Power;Voltage\nR1;0,25;1.200 V\nR2;1,125;3,3\n")
    assert values(bom, "power", "W") == [0.25, 1.125]
    assert values(bom, "voltage", "V") == [1200, 3.3]


def test_a_doubtful_number_stays_doubtful(bom_of):
    assert list(numbers(bom_of("Ref;Voltage\nC1;1.200\n").given["voltage"], "V")[1]) == [0]


def test_a_percentage_cell_under_a_percent_header_is_not_divided_again(xlsx):
    bom = read_bom(xlsx([["Ref", "Stress (%)"], ["R1", 0.4]]))
    assert values(bom, "stress", "ratio") == [0.4]
    assert bom.warnings


def test_two_row_and_merged_headers(xlsx):
    rows = [
        ["Ref", "Value", "Voltage", None, "Power"],
        [None, None, "Applied", "Rated", "mW"],
        ["C1", "1u", 5, 16, 20],
    ]
    bom = read_bom(xlsx(rows))
    assert list(bom.lines.row) == [3]
    assert [
        values(bom, *pair) for pair in [("voltage", "V"), ("rated_voltage", "V"), ("power", "W")]
    ] == [[5], [16], [0.02]]


def test_a_row_of_units(xlsx):
    bom = read_bom(xlsx([["Ref", "Value", "Temperature"], [None, None, "°F"], ["C1", "1u", 212]]))
    assert values(bom, "temperature", "°C") == [100]


def test_a_cell_merged_down_holds_for_each_row(xlsx):
    rows = [["Assembly", "Ref", "Value"], [None, "R1", "1k"], [None, "R2", "2k"]]
    path = xlsx(rows, lambda sheet: sheet.merge_range("A2:A3", "PSU"))
    assert list(read_bom(path).lines.assembly) == ["PSU", "PSU"]


def test_overrides_by_header_and_by_letter(bom_of):
    text = "Thing,Qty,Per set,Heat,DNP\nRelay,100,4,50,x\n"
    columns = {"per set": "Quantity", "A": "description", "Heat": "power (mW)", "DNP": "ignore"}
    bom = bom_of(text, columns=columns)
    assert (bom.lines.quantity[0], bom.lines.description[0], bom.lines.fitted[0]) == (
        4,
        "Relay",
        True,
    )
    assert values(bom, "power", "W") == [0.05]
    assert {use.by for use in bom.columns} == {"setting"}


def test_all_bad_overrides_are_refused_together(bom_of):
    with pytest.raises(InputError) as caught:
        bom_of("Ref,Usage\nR1,1\n", columns={"Usge": "Quantity", "Usage": "Quantty"})
    assert "Did you mean Usage?" in str(caught.value)
    assert "Did you mean Quantity" in str(caught.value)


def test_one_sheet_is_taken_and_the_others_named(xlsx):
    build = [["Ref", "Qty", "Value"], ["R1", 1, "1k"], ["C1", 1, "1u"]]
    sheets = {
        "Cover": [["Amplifier"], ["Name", "A. Smith"]],
        "History": [["Ref", "Description"], ["R1", "Changed to 1k"]],
        "DNF": build,
        "Build A": build,
        "Build B": [*build, ["D1", 1, "LED"]],
        "Settings": [["Setting", "Value"], ["method", "stress"]],
    }
    path = xlsx(sheets)
    bom = read_bom(path)
    assert (bom.sheet, len(bom.lines)) == ("Build A", 2)
    assert bom.sheets_left == ("Cover", "History", "DNF", "Build B")
    assert "Build B" in bom.warnings[0]
    assert len(read_bom(path, sheet="build b").lines) == 3
    with pytest.raises(InputError, match="Did you mean Build"):
        read_bom(path, sheet="Build C")


def test_a_stress_table_by_designator(write):
    table = read_keyed_table(
        write("heat.csv", "Thermal run 4\nComponent,Tj (°C)\nQ1-Q2,95\nU1,70\n,50\n"), "ref"
    )
    assert (table.keys, table.rows) == ((("Q1", "Q2"), ("U1",)), (3, 4))
    assert table.given["junction_temperature"].cells.tolist() == [95, 70]
    assert "row 5" in table.warnings[0]


@pytest.mark.parametrize("header", ["MPN", "Part Number", "Pattern"])
def test_a_parts_list_by_number_or_pattern(write, header):
    table = read_keyed_table(
        write("parts.csv", f"{header},Part Type\nGRM*,MLCC\nC0603,CDR\n"), "part_number"
    )
    assert table.keys == (("GRM*",), ("C0603",))
    assert table.given["part_type"].source(0).origin == "parts"


def test_a_table_without_its_key_is_refused(write):
    with pytest.raises(InputError, match='"Ref" column'):
        read_keyed_table(write("heat.csv", "Tj,Power\n95,1\n"), "ref")


def test_a_row_that_repeats_the_headers_unit(bom_of):
    assert values(bom_of("Ref,Qty,Power (mW)\n,-,mW\nR1,1,50\n"), "power", "W") == [0.05]


def test_each_set_column_keeps_its_own_unit(bom_of):
    columns = {"E": "Power (mW)", "Usage": "Quantity", "Hot": "Temperature (°F)"}
    bom = bom_of("Ref,Usage,Value,Hot,Burn\nR1,1,1k,212,50\n", columns=columns)
    assert (values(bom, "power", "W"), values(bom, "temperature", "°C")) == ([0.05], [100])
