"""Where a file can be read in two ways: no part is lost, and no guess is silent."""

import pytest

from predict.bom.read import read_keyed_table


@pytest.mark.parametrize(
    ("text", "encoding", "is_doubted"),
    [
        ("Złącze śrubowe", "cp1250", False),
        ("Kondenzátor keramický, řada", "cp1250", False),
        ("Widerstand für Lüfter", "cp1252", False),
        ("Résistance à couche", "cp1252", False),
        ("Diodo pequeño rápido", "cp1252", False),
        ("4,7к", "cp1251", False),
        ("贴片电阻", "gbk", False),
        ("칩 저항", "cp949", True),  # it is Chinese as well
        ("Modèle", "cp1252", True),  # or the Czech "Modčle"
    ],
)
def test_a_short_file_in_a_code_page(bom_of, text, encoding, is_doubted):
    bom = bom_of(f'Ref,Description\nR1,"{text}"\n', encoding)
    assert bom.lines["description"].tolist() == [text]
    assert ["code page" in warning for warning in bom.warnings] == [True] * is_doubted


def test_a_code_page_that_is_not_listed_is_warned_of(bom_of):
    (warning,) = bom_of("Ref,Description\nR1,Direnç değeri ışık\n", "cp1254").warnings
    assert "save the file as UTF-8" in warning


def test_padding_with_nul_is_dropped(bom_of):
    assert bom_of("Ref,Value\nR1,10k\0\nR2,1k\n").lines["value"].tolist() == ["10k", "1k"]


@pytest.mark.parametrize(
    ("second", "counted"),
    [
        ("10k,AB-100", 2),
        ("22k,AB-220", 2),
        ("22k,", 2),
        ("10k,XY-7", 1),
        ("12k alternative,", 1),
    ],
)
def test_a_repeated_designator_is_an_alternative_only_for_the_same_part(bom_of, second, counted):
    bom = bom_of(f"Ref,Value,Part Number\nR1,10k,AB-100\nR1,{second}\n")
    assert bom.lines["fitted"].sum() == counted
    assert "used twice" in bom.warnings[0]


def test_assemblies_may_reuse_designators(bom_of):
    bom = bom_of("Assembly,Ref,Value,Part Number\nPSU,R1,10k,AB-1\nCPU,R1,10k,AB-2\n")
    assert bom.lines["fitted"].all()
    assert not bom.warnings


def test_quantities_that_are_no_order_are_not_divided(bom_of):
    bom = bom_of("Ref,Qty,Value\nR1,10,1k\nR2,10,2k\nC1 C2,20,1u\nU1,10,LM358\nD1,3,SS14\n")
    assert bom.lines["quantity"].tolist() == [10, 10, 20, 10, 3]
    assert "disagrees" in bom.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "Ref,Quantity,Description,Temperature\nR1,1,Resistor,40\n,,Relay,50\n",
        "Quantity,Description\n1,Relay\n,Resistor 10k\n",
    ],
)
def test_a_part_without_a_quantity_is_no_heading(bom_of, text):
    assert bom_of(text).lines["quantity"].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("row", "fitted"),
    [
        ("C1,NA(10pF/50V),", False),
        ("R1,NA/R0402,", False),
        ("R1,NC(10k),", False),
        ("R1,NA,", False),
        ("C1,OPEN,", False),
        ("R1,NA,AB-100", True),
        ("J1,NA,", True),
        ("JP1,open,", True),
        ("J1,Jumper_NC,", True),
        ("J1,leave pin 2 unpopulated,", True),
        ("R1,1k don't place,", False),
        ("C1,NP(10uF),", True),
        ("R1,10k do not fit above 5 V,", True),
    ],
)
def test_words_in_place_of_a_value(bom_of, row, fitted):
    assert bom_of(f"Ref,Value,Part Number\n{row}\n").lines["fitted"].tolist() == [fitted]


def test_a_bare_sum_and_a_sentence_below_the_table_are_passed_over(bom_of):
    bom = bom_of(
        """
        Ref;Description;Quantity
        R1 R2;Resistor;2
        C1;Capacitor;1
        ;;3
        ;Any of these may be changed for an equal one of another make;
        """
    )
    assert bom.lines["quantity"].tolist() == [2, 1]
    assert not bom.warnings


def test_a_table_in_sections_is_not_warned_of(bom_of):
    bom = bom_of("Ref;Description;Qty\n;Resistors;\nR1;10k;1\n;Diodes;\nD1;SS14;1\n")
    assert bom.lines["notes"].tolist() == ["Resistors", "Diodes"]
    assert not bom.warnings


def test_a_distributors_code_is_evidence_where_there_is_no_part_number(bom_of):
    bom = bom_of("Ref,Value,Mouser\nC1,10u,80-T491A106K016\n")
    assert bom.lines["notes"].tolist() == ["80-T491A106K016"]


def test_long_columns_are_read_like_short_ones(bom_of):
    refs = [f"R{n}" for n in range(1, 3001)]
    refs[1500] = '"C1\nC2"'
    lines = bom_of("Ref,Value\n" + "".join(f"{ref},1k\n" for ref in refs)).lines
    assert lines["refs"][1499:1502].tolist() == [("R1500",), ("C1", "C2"), ("R1502",)]
    assert lines["quantity"].sum() == 3001


def test_a_parts_list_without_rows_is_warned_of(write):
    table = read_keyed_table(write("parts.csv", "Part Number,Part Type\n"), "part_number")
    assert "no rows" in table.warnings[0]


def test_eagles_parts_column_holds_designators_whatever_they_are_called(bom_of):
    bom = bom_of("Qty,Value,Parts\n2,1u,C1 C2\n1,LIS3DH,ACCEL\n1,slide,PWR\n1,8MHz,XTAL\n")
    assert bom.lines["refs"].tolist() == [("C1", "C2"), ("ACCEL",), ("PWR",), ("XTAL",)]


def test_a_block_for_signatures_is_no_part(bom_of):
    bom = bom_of(
        "Footprint,Value,Ref,Qty\n0603,1k,R1,1\nApproved,Notes,,\n,Use lead-free solder,,\n"
    )
    assert len(bom.lines) == 1
    assert not bom.warnings


def test_the_sections_of_one_part_count_once(bom_of):
    bom = bom_of("Ref,Qty,Value\nU1A U1B U2A,2,LM358\nC1A C1B,2,1u\n")
    assert bom.lines["refs"].tolist() == [("U1", "U2"), ("C1A", "C1B")]
    assert not bom.warnings


def test_each_side_of_the_board_may_have_a_column(bom_of):
    bom = bom_of("Value,Top Designator,Bottom Designator,Qty\n1u,C1 C2,C3,3\n1k,,R1,1\nX,U1,,1\n")
    assert bom.lines["refs"].tolist() == [("C1", "C2", "C3"), ("R1",), ("U1",)]
    assert not bom.warnings
