import pytest

from predict.bom.read import read_bom
from predict.errors import InputError


def counted(bom):
    return [(" ".join(line.refs), line.quantity, line.fitted) for line in bom.lines.itertuples()]


def warned(bom, words):
    return any(words in warning for warning in bom.warnings)


def test_rows_keep_their_numbers_below_titles_and_blank_rows(bom_of):
    bom = bom_of("Power board\nRevision:,B\n\nRef,Value\n\nR1,10k\n,\nRef,Value\nC1,1u\n")
    assert (bom.header_row, list(bom.lines.row), bom.warnings) == (4, [6, 9], ())


@pytest.mark.parametrize(
    ("text", "quantities"),
    [
        ("Part Type,Quantity\nresistor.rm,12\n", [12]),
        ("Part Type\nresistor.rm\nMLCC\n", [1, 1]),
        ("Description,Qty\nFan,2\nRelay,1\nTotal,3\n", [2, 1]),
        ("Ref,Quantity,Value\nR1,100,10k\nR2,100,1k\nC1,100,1u\n", [100, 100, 100]),
        ("Ref,Quantity,Description,MTBF\nR1,1,Resistor,\n,,Supply,500000\n", [1, 1]),
        ("Ref,Qty,Part Type\nR1,1,RM\n,40,CDR\n", [1, 40]),
        ("Ref,Qty,Description\nR1,1,Resistor\n,4,M3 screw\n", [1, 4]),
        ("Ref,Qty,Description\nMain fan,1,Fan\nPSU,2,Supply\nFan 2,1,Fan\n", [1, 2, 1]),
        ("Name,Failure Rate\nSupply,2 FPMH\nFan,9 FPMH\n", [1, 1]),
        ("Ref\nR1\nR2-R4\n", [1, 3]),
        ("Ref,Value\nR1,10k\nR2,\nR3,1k\n", [1, 1, 1]),
    ],
)
def test_small_tables(bom_of, text, quantities):
    assert list(bom_of(text).lines.quantity) == quantities


def test_headings_go_to_notes_and_totals_and_notes_are_left(bom_of):
    bom = bom_of("""
        Ref,Qty,Value
        Tantalum capacitors,,
        C1,1,10u

        Resistors,,
        R1,1,10k
        Total,2,
        R1 is selected on test by the factory,,
        """)
    assert list(bom.lines.notes) == ["Tantalum capacitors", "Resistors"]


def test_a_text_that_may_be_a_part_is_not_dropped_silently(bom_of):
    bom = bom_of("Ref,Qty,Description\nR1,1,Resistor\n,,Fan\nC1,1,Capacitor\n")
    assert len(bom.lines) == 2
    assert warned(bom, 'row 3 ("Fan")')


def test_wrapped_lines_are_joined(bom_of):
    bom = bom_of("""
        Qty,Ref,Description
        4,"C1,C2","Capacitor, aluminium"
        ,"C3,C4",electrolytic
        ,,low ESR
        1,R1,Resistor
        """)
    assert counted(bom) == [("C1 C2 C3 C4", 4, True), ("R1", 1, True)]
    assert bom.lines.description[0] == "Capacitor, aluminium electrolytic low ESR"


def test_other_sources_are_not_counted_again(bom_of):
    bom = bom_of("""
        Ref,Qty,Description,MPN
        "D1,D2",0,Green LED,OLD-1
        ,2,Green LED clear,NEW-2
        Q1,1,NMOS 30 V,AO3400
        ,,NMOS 20 V,SI2302
        U1,1,Regulator,LM1117
        U1,1,Regulator,AMS1117
        """)
    assert counted(bom) == [("D1 D2", 2, True), ("Q1", 1, True), ("U1", 1, True), ("U1", 1, False)]
    assert bom.lines.part_number[0] == "NEW-2"
    assert warned(bom, "row 5")
    assert warned(bom, "row 7 (U1)")


def test_a_holder_shares_its_designator_and_is_counted(bom_of):
    bom = bom_of("Ref,Description\nF1,Fuse 2 A\nF1,Fuse holder\n")
    assert bom.lines.fitted.all()
    assert warned(bom, "F1 (rows 2 and 3)")


def test_the_same_designator_in_two_assemblies_is_no_duplicate(bom_of):
    bom = bom_of("Assembly,Ref,Value\nPSU,R1,1k\nCPU,R1,1k\n")
    assert (list(bom.lines.assembly), bom.warnings) == (["PSU", "CPU"], ())


def test_a_disagreeing_quantity_is_reported_and_the_larger_counted(bom_of):
    bom = bom_of("Ref,Qty,Value\nR1-R3,2,1k\nC1 C2,5,1u\nD1,1,LED\n")
    assert list(bom.lines.quantity) == [3, 5, 1]
    assert warned(bom, "row 2 (R1: quantity 2, 3 listed, 3 counted), row 3 (C1: quantity 5")


@pytest.mark.parametrize(
    ("row", "count"),
    [
        ("D0-D7;1;PINHD-1X8", 1),
        ("A0-5, D8..D13, JP1;3;Pin header 1x6", 3),
        ("D0-D7;1;LED red", 8),
        ("J1-J4;1;Pin header 1x6", 4),
        ("D0-D7;8;Pin header 1x1", 8),
    ],
)
def test_a_connector_may_be_named_for_its_signals(bom_of, row, count):
    bom = bom_of(f"Parts;Qty;Description\nR1;1;Resistor\n{row}\n")
    assert list(bom.lines.quantity) == [1, count]
    assert bool(warned(bom, "names of connectors")) == (count <= 3)


def test_an_order_for_ten_boards_counts_one(bom_of):
    bom = bom_of("Ref,Qty,Value\nR1-R3,30,1k\nC1 C2,20,1u\nD1,10,LED\n,40,Screw\n")
    assert list(bom.lines.quantity) == [3, 2, 1, 4]
    assert warned(bom, "10 boards")


def test_a_slipped_row_finds_its_designator(bom_of):
    bom = bom_of("Qty,Package,Parts,Description\n1,,R1,\n1,,FUSE_CHIP_1206_FAST,F7\n2,,C1 C2,Cap\n")
    assert bom.lines.refs[1] == ("F7",)
    assert warned(bom, "D3")


def test_a_second_table_with_its_columns_in_another_order(bom_of):
    bom = bom_of("Ref,Qty,Value\nR1,1,10k\nR2,1,1k\n\nValue,Designator,Quantity\n1u,C1 C2,2\n")
    assert counted(bom)[2] == ("C1 C2", 2, True)
    assert bom.lines.value[2] == "1u"


@pytest.mark.parametrize(
    ("cell", "quantity"),
    [("3 pcs", 3), ("3x", 3), ("3,0", 3), ("3.00", 3), ("1 200", 1200), ("3 шт.", 3)],
)
def test_quantities_as_text(bom_of, cell, quantity):
    assert bom_of(f"Part Type\tQty\nRM\t{cell}\n").lines.quantity[0] == quantity


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-2", "negative"),
        ("1.5", "not a whole number"),
        ("NaN", "not a number"),
        ("inf", "not a number"),
        ("some", "not a number"),
        ("1e12", "limit"),
        ("1,200", "may mean 1200 or 1.2"),
        ("#REF!", "#REF!"),
    ],
)
@pytest.mark.parametrize("ref", ["R1", ""])
def test_a_bad_quantity_flags_its_line(bom_of, ref, cell, cause):
    lines = bom_of(f"Ref\tQty\tValue\n{ref}\t{cell}\t10k\nC1\t1\t1u\n").lines
    assert cause in lines.problem[0]
    assert list(lines.fitted) == [True, True]


@pytest.mark.parametrize(
    ("header", "cell", "fitted"),
    [
        ("Fitted", "no", False),
        ("Fitted", "0", False),
        ("Fitted", "yes", True),
        ("Fitted", "", True),
        ("Fitted", "Not Fitted", False),
        ("Fit", "N", False),
        ("Bestückt", "nein", False),
        ("DNP", "x", False),
        ("DNP", "DNP", False),
        ("DNP", "FALSE", True),
        ("Do Not Populate", "yes", False),
        ("Exclude from board", "Excluded from board", False),
        ("Config", "DNF", False),
        ("Assembly", "DNP", False),
        ("Value", "DNP", False),
        ("Value", "10k DNP", False),
        ("Value", "10k_DNI", False),
        ("Value", "N.C.", False),
        ("Value", "10K/NC", False),
        ("Value", "NC/0R", False),
        ("Value", "0R (NF)", False),
        ("Value", "100 NF", True),
        ("Value", "10u (NP)", True),
        ("Value", "Jumper_NC_Small", True),
        ("Value", "10k 不贴", False),
        ("Notes", "Do not fit", False),
        ("Notes", "не устанавливать", False),
        ("Notes", "DNP if the fan is absent", True),
        ("Notes", "R9 is DNP", True),
        ("Description", "Ethernet module with DNS client", True),
        ("Description", "Surface mount, no lead", True),
        ("Description", "DNP3 gateway", True),
        ("MPN", "TPS1234-DNP", True),
        ("Qty", "0", False),
        ("Qty", "1 (DNF)", False),
        ("Qty", "DNP", False),
    ],
)
def test_do_not_fit_marks(bom_of, header, cell, fitted):
    bom = bom_of(f"Ref\tFootprint\t{header}\nR1\t0603\t{cell}\n")
    assert counted(bom) == [("R1", 1, fitted)]


def test_a_normally_closed_switch_is_fitted(bom_of):
    assert bom_of("Ref,Value\nSW1,NC\n").lines.fitted[0]


def test_an_unclear_answer_is_counted_and_reported(bom_of):
    bom = bom_of("Ref,Value,Fitted\nR1,1k,variant B\n")
    assert bom.lines.fitted[0]
    assert warned(bom, "variant B")


@pytest.mark.parametrize(
    "row",
    [
        "R1, R2 (DNP), R3\t3\t\t",
        "R1, R2 DNP, R3\t\t\t",
        "R1-R3 (R2 DNP)\t2\t\t",
        "R1, R3, DNP: R2\t\t\t",
        "R1-R3\t3\tR2\t",
        "R1-R3\t2\t\tR2 not fitted",
    ],
)
def test_a_partly_fitted_row_gives_two_lines(bom_of, row):
    bom = bom_of(f"Value\tRef\tQty\tDNP\tNotes\n1k\t{row}\n")
    assert counted(bom) == [("R1 R3", 2, True), ("R2", 1, False)]
    assert (list(bom.lines.row), bom.warnings) == ([2, 2], ())


def test_a_mark_before_the_designators_holds_for_all(bom_of):
    assert counted(bom_of("Ref,Value\nDNS R1 R2,1k\n")) == [("R1 R2", 2, False)]


def test_a_not_fitted_section_lasts_to_the_next_heading(bom_of):
    bom = bom_of("Ref,Qty,Value\nR1,1,1k\n\nNot installed\nR2,1,1k\n\nConnectors\nJ1,1,USB\n")
    assert list(bom.lines.fitted) == [True, False, True]


@pytest.mark.parametrize(
    ("header", "levels"),
    [
        ("Level", ["1", "2", "2", "3", "1"]),
        ("Level", [".1", "..2", "..2", "...3", ".1"]),
        ("Item", ["1", "1.1", "1.2", "1.2.1", "2"]),
    ],
)
def test_levels_multiply(bom_of, header, levels):
    rows = [",2,Channel", "R1 R2,2,Resistor", ",3,Filter", "C1,1,Capacitor", "F1,1,Fuse"]
    body = "".join(f"{level},{row}\n" for level, row in zip(levels, rows, strict=True))
    lines = bom_of(f"{header},Ref,Qty,Description\n{body}").lines
    assert list(lines.quantity) == [2 * 2, 2 * 3, 1]
    assert list(lines.assembly) == ["Channel", "Channel/Filter", ""]


def test_indentation_gives_levels(xlsx):
    rows = [["Description", "Qty"], ["Channel", 2], ["  Resistor", 5], ["  Relay", 1], ["Fuse", 1]]
    assert list(read_bom(xlsx(rows)).lines.quantity) == [10, 2, 1]


def test_an_assembly_passes_on_its_mark_and_its_problem(bom_of):
    lines = bom_of("Level,Qty,Description\n1,0,Option\n2,4,Relay\n1,1.5,Card\n2,1,Fuse\n").lines
    assert list(lines.fitted) == [False, True]
    assert "row 4" in lines.problem[1]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("".join(f"{level},1,Box\n" for level in range(1, 120)), "nested deeper"),
        ("".join(f"{level},1000000,Box\n" for level in range(1, 5)), "multiply"),
    ],
    ids=["deep", "many"],
)
def test_levels_past_a_limit_are_refused(bom_of, rows, cause):
    with pytest.raises(InputError, match=cause):
        bom_of(f"Level,Qty,Description\n{rows}")


def test_a_comma_without_quotation_marks_is_reported(bom_of):
    assert warned(bom_of("Ref,Value,Power\nR1,1k,0.1\nR2,1k,0,25\n"), "shifted the values: row 3")


def test_a_part_may_begin_with_the_word_total(bom_of):
    bom = bom_of("Description,Qty\nTotal harmonic filter,1\nRelay,2\nTotal parts,3\n")
    assert list(bom.lines.description) == ["Total harmonic filter", "Relay"]


@pytest.mark.parametrize("levels", ["3131", "1313"])
def test_moisture_levels_make_no_part_an_assembly(bom_of, levels):
    rows = "".join(f"U{number},LM358,{level}\n" for number, level in enumerate(levels, 1))
    assert list(bom_of(f"Ref,Value,Level\n{rows}").lines.quantity) == [1, 1, 1, 1]


def test_one_variant_column_decides(bom_of):
    text = "Ref,Value,Basic,Full\nR1,1k,Fitted,Not Fitted\nR2,1k,Not Fitted,Fitted\n"
    assert list(bom_of(text).lines.fitted) == [True, False]
    assert warned(bom_of(text), "D=Fitted")
    assert list(bom_of(text, columns={"Full": "Fitted"}).lines.fitted) == [False, True]


def test_type_numbers_are_not_designators(bom_of):
    assert list(bom_of("Qty,Part\n2,L7805\n1,S8050\n").lines.value) == ["L7805", "S8050"]
