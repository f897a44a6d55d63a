"""Whole BOMs: statuses, the user's own cells, the parts list and the stresses table."""

import pytest

import partlib
from predict.errors import InputError

MIXED = """Ref,Quantity,Value,Footprint,Fitted
R1,1,10k,0603,yes
R2,1,10k,0603,no
FB1,1,600R,0603,yes
H1,1,MountingHole,,yes
BT1,1,CR2032,,yes
U1,1,XQZ991,,yes
U2,1,LM358,SOIC-8,yes
"""


def test_statuses(recognised):
    found = recognised(MIXED)
    assert found.lines["status"].tolist() == (
        ["part", "not_fitted", "part", "mechanical", "unknown", "unknown", "part"]
    )
    assert (found["R2"].family, found["R2"].kind, found["R2"].part_type) == ("resistor", "chip", "")
    assert (found["R1"].part_type, found["R1"].type_origin) == ("resistor.rm", "inferred")
    assert "ferrite bead" in found["FB1"].stand_in
    assert "battery" in found["BT1"].reason
    assert "Failure Rate" in found["BT1"].reason
    assert (found["U1"].family, found["U1"].kind) == ("ic", "linear")
    assert "too little" in found["U1"].reason


def test_an_inferred_value_says_where_it_came_from(recognised):
    found = recognised(MIXED)
    assert found.input("U2", "pins") == (8.0, "inferred")
    assert found.design.given["pins"].source(6).note == "the footprint"


def test_a_part_type_cell_wins_or_narrows(recognised):
    found = recognised(
        "Ref,Value,Part Type\nC1,10uF 16V,CWR\nD1,BZX84C5V1,diode\nX1,10uF X7R,capacitor\n"
        "R1,10k,mechanical\nL1,x,ferrite bead\nR2,10k,resistor.rmm\n"
    )
    assert (found["C1"].part_type, found["C1"].type_origin) == ("capacitor.cwr", "bom")
    assert found["C1"].kind == "tantalum"
    assert found.input("C1", "capacitance") == (10.0, "inferred")
    assert (found["D1"].part_type, found["D1"].type_origin) == ("diode.zener", "inferred")
    assert found["X1"].part_type == "capacitor.cdr"
    assert found["R1"].status == "mechanical"
    assert found["L1"].kind == "ferrite"
    assert found["R2"].status == "unknown"
    assert "Did you mean resistor.rm" in found["R2"].reason
    assert not found.warnings


def test_an_exporters_part_type_column_is_evidence(recognised):
    found = recognised("Ref,Qty,Part Type\nC1,1,CAP0603\nU1,1,74HC00D\nD1,1,1N5819\nU2,1,ic.sram\n")
    expected = ["capacitor.cdr", "ic.digital", "diode.schottky", "ic.sram"]
    assert found.lines["part_type"].tolist() == expected
    assert len(found.warnings) == 1


def test_a_line_with_its_own_rate_is_not_mechanical(recognised):
    found = recognised("Ref,Description,Failure Rate\nHS1,Heat sink,5 FIT\nHS2,Heat sink,\n")
    assert found.lines["status"].tolist() == ["unknown", "mechanical"]


def test_package_cells_become_classes(recognised):
    found = recognised(
        "Ref,Value,Package\nU1,LM358,SOIC-8\nU2,LM358,hermetic\nU3,LM358,CERDIP-8\nR1,1k,0603\n"
        "U4,LM358,hermetik\n"
    )
    assert found.input("U1", "package") == ("nonhermetic", "bom")
    assert found.input("U1", "pins")[0] == 8
    assert found.input("U2", "package") == ("hermetic", "bom")
    assert found.input("U3", "package") == ("glass_dip", "bom")
    assert found.input("R1", "package") is None
    assert found.input("U4", "package") is None
    assert ["hermetik" in warning for warning in found.warnings] == [True]


def test_a_number_that_contradicts_its_line_is_reported(recognised):
    row = "C1,CAP CER 1UF 25V X5R,CGA3E3X5R1H105K080AB"
    found = recognised(f"Ref,Description,Part Number\n{row}\n")
    assert found.input("C1", "rated_voltage") == (25.0, "inferred")
    (warning,) = found.warnings
    assert "row 2 (C1)" in warning
    assert "50 V" in warning
    assert not recognised(f"Ref,Description,Part Number,Rated Voltage\n{row},50\n").warnings


@pytest.mark.parametrize(
    ("header", "values", "volts", "name"),
    [
        ("Voltage", ("1uF 16V", "1uF 50V"), (16, 50), "rated_voltage"),
        ("Voltage", ("1uF", "1uF"), (6.3, 50), "rated_voltage"),
        ("Voltage", ("1uF", "1uF"), (3.3, 50), "voltage"),
        ("Voltage", ("1uF 50V", "1uF 100V"), (16, 50), "voltage"),
        ("Applied Voltage", ("1uF", "1uF"), (6.3, 50), "voltage"),
    ],
)
def test_a_bare_voltage_column(recognised, header, values, volts, name):
    found = recognised(
        f"Ref,Value,{header}\nC1,{values[0]},{volts[0]}\nC2,{values[1]},{volts[1]}\n"
    )
    assert found.input("C2", name) == (50.0, "bom")
    assert ("voltage" in found.design.given) == (name == "voltage")
    assert len(found.warnings) == (name == "rated_voltage")


def test_the_parts_list_lies_between_the_bom_and_inference(recognised):
    found = recognised(
        "Ref,Value,Part Number,Rated Voltage\nC1,1uF 10V,ab-100,\nC2,1uF 10V,AB-101,\n"
        "C3,1uF 10V,AB-200,\nC4,1uF 10V,AB-100,35\nC5,1uF 10V,ZZ,\nU1,HOUSE[7],,\n",
        parts="Part Number,Part Type,Rated Voltage\nAB-*,CWR,16\nAB-10?,,25\nAB-100,,50\n"
        "house[7]*,ic.sram,\n",
    )
    volts = [found.input(f"C{n}", "rated_voltage") for n in range(1, 6)]
    assert volts == [(50, "parts"), (25, "parts"), (16, "parts"), (35, "bom"), (10, "inferred")]
    assert (found["C1"].part_type, found["C1"].type_origin) == ("capacitor.cwr", "parts")
    assert found["C5"].part_type == "capacitor.cdr"
    assert found["U1"].part_type == "ic.sram"
    assert found.place("C2", "rated_voltage").cell == "C3"


def test_a_part_listed_twice_is_reported(recognised):
    found = recognised("Ref,Part Number\nU1,A1\n", parts="Part Number,Pins\nA1,8\na1,14\n")
    assert found.input("U1", "pins") == (8, "parts")
    assert "twice" in found.warnings[0]


def test_stresses_split_grouped_lines_and_beat_the_bom(recognised):
    found = recognised(
        'Ref,Quantity,Value,Applied Power\n"R1,R2,R3,R4",4,10k,0.01\nC1,1,1uF,\n',
        stresses='Ref,Power\nr2,0.05\n"R3,R4",0.02\nR9,0.03\n',
    )
    assert found.lines["refs"].tolist() == [("R1",), ("R2",), ("R3", "R4"), ("C1",)]
    assert found.lines["quantity"].tolist() == [1, 1, 2, 1]
    assert found.lines["row"].tolist() == [2, 2, 2, 3]
    assert [found.input(ref, "power")[0] for ref in ("R1", "R2", "R4")] == [0.01, 0.05, 0.02]
    place = found.place("R2", "power")
    assert place.file.endswith("stresses.csv")
    assert place.cell == "B2"
    assert ["R9" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize("quantity", [1, 2, 5, 6])
def test_splitting_keeps_the_quantity(recognised, quantity):
    found = recognised(
        f'Ref,Quantity,Value\n"R1,R2",{quantity},10k\nC1,1,1uF\n', stresses="Ref,Power\nR1,0.05\n"
    )
    assert found.lines["quantity"].sum() == found.design.bom.lines["quantity"].sum()


def test_a_stress_row_may_name_its_assembly(recognised):
    found = recognised(
        "Assembly,Ref,Value\nPSU,R1,10k\nCPU,R1,10k\n", stresses="Assembly,Ref,Power\ncpu,R1,0.05\n"
    )
    assert found.design.given["power"].cells.tolist() == [None, 0.05]


def test_two_stress_rows_for_one_designator_are_refused(recognised):
    with pytest.raises(InputError, match=r"row 3 \(R1\): row 2 has this designator too"):
        recognised("Ref,Value\nR1,10k\n", stresses="Ref,Power\nR1,0.05\nR1,0.01\n")


OWN_LIBRARY = """format = 1
id = "house"
version = "1.0.0"
title = "House rates"
[environment]
GB = { title = "office", ambient = 30 }
[model.flat]
title = "Flat"
reference = "1"
rate = "0.01"
[part."passive.r"]
title = "Any fixed resistor"
family = "resistor"
aliases = ["chip resistor"]
stress = "flat"
[part."passive.l"]
title = "Any coil"
aliases = ["inductor"]
stress = "flat"
"""


def test_another_library_is_searched_by_alias(recognised, write):
    library = partlib.load_library(str(write("house/library.toml", OWN_LIBRARY).parent))
    found = recognised(MIXED, library=library)
    assert found["R1"].part_type == "passive.r"
    assert found["FB1"].part_type == "passive.l"
    assert "no ferrite bead" in found["FB1"].stand_in
    assert (found["U2"].status, found["U2"].kind) == ("unknown", "linear")


@pytest.mark.parametrize("ref", ["ZZ1", "CAM1", "DOOR1", "THING1", "KIT1", "SENSOR1"])
def test_a_designator_that_only_starts_like_a_known_one_tells_nothing(recognised, ref):
    line = recognised(f"Ref,Quantity,Description\n{ref},1,zzz\n")[ref]
    assert (line.status, line.family) == ("unknown", "")


def test_a_guess_is_shown_but_not_rated(recognised):
    found = recognised("Ref,Value\nZ1,zzz\nU1,QQ77\nT1,zzz\nRLOAD1,0.47\nZ2,5.1V\nCRYSTAL1,x\n")
    assert found.lines["status"].tolist() == ["unknown"] * 3 + ["part"] * 3
    families = ["diode", "ic", "transformer", "resistor", "diode", "crystal"]
    assert found.lines["family"].tolist() == families
    assert "may be a diode" in found["Z1"].reason


@pytest.mark.parametrize(
    ("line", "part_type"),
    [
        ("J1,header 1x4,pin", "connector.rectangular"),
        ("U1,LM358,DIP", "ic.linear"),
        ("U1,,DIP", ""),
        ("U1,,pin", ""),
        ("U1,,power", ""),
        ("U1,,general", ""),
        ("Q1,2N3904,general", "transistor.bipolar"),
        ("D1,BZX84C5V1,general", "diode.zener"),
        ("D1,1N4007,pin", "diode.rectifier"),
        ("D1,,pin", "diode.pin"),
        ("L1,10uH,power", "inductor.fixed"),
        ("L1,10uH,variable", "inductor.variable"),
        ("R1,10k,variable", "resistor.rj"),
        ("C1,1uF,chip", "capacitor.cdr"),
        ("C1,1uF,film", "capacitor.cfr"),
        ("Y1,resonator 8MHz,ceramic", "crystal.resonator"),
        ("U1,LM358,digital", "ic.digital"),
        ("U1,STM32F103,IC", "ic.microprocessor"),
        ("U1,PC817,IC", "optoelectronic.optocoupler"),
        ("D1,red LED,diode", "optoelectronic.led"),
    ],
)
def test_a_part_type_word_of_many_uses(recognised, line, part_type):
    assert recognised(f"Ref,Description,Part Type\n{line}\n").lines["part_type"][0] == part_type


@pytest.mark.parametrize(
    "bom",
    [
        "Ref,Value,Voltage\nC1,1uF 50V,48",
        "Ref,Value,Voltage\nC1,1uF 50V,50",
        "Ref,Value,Voltage\nC1,1uF 50V,63",
        "Ref,Value,Voltage\nC1,1uF,25",
        "Ref,Value,Voltage\nC1,1uF 50V,50\nC2,1uF 16V,16\nC3,1uF 16V,25",
        "Ref,Part Type,Voltage\nC1,CDR,25\nC2,CDR,10",
        "Ref,Value,Voltage,Temperature\nC1,1uF,25,60\nC2,1uF,10,60",
        "Ref,Value,Power\nR1,1k 0603,0.1\nR2,1k 0603,0.25",
    ],
)
def test_a_stress_is_not_explained_away_as_a_rating(recognised, bom):
    found = recognised(bom)
    assert found.design.given.keys() & {"voltage", "power"}
    assert not found.warnings


def test_watts_written_as_fractions_are_ratings(recognised):
    found = recognised("Ref,Value,Power\nR1,1k 0603,1/8W\nR2,1k,1/4W\n")
    assert found.input("R1", "rated_power") == ("1/8W", "bom")


def test_designators_typed_in_cyrillic_letters(recognised):
    assert recognised("Ref,Value\nР1,x\nС1,x\n")["С1"].family == "capacitor"
