import zipfile
from pathlib import Path

import openpyxl
import pytest

from predict import limits
from predict.bom.cells import read_workbook
from predict.bom.read import read_bom
from predict.errors import InputError

HERE = Path(__file__).parent
ROWS = [["Ref", "Qty", "Value", "Power"], ["R1", 1, "1k", 0.1]]


def refused(path, cause):
    with pytest.raises(InputError, match=cause):
        read_bom(path)


def ods(path, rows, manifest="<manifest/>"):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", manifest)
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    return path


def test_the_kind_is_told_by_content(xlsx, write):
    book = xlsx(ROWS)
    assert read_bom(book.rename(book.with_suffix(".csv"))).sheet == "Sheet1"
    assert read_bom(write("text.xls", "Ref\tValue\nR1\t1k\n")).sheet is None


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_formulas_and_error_cells_as_libreoffice_saves_them(suffix):
    """Its rows: R1 R2, =1+1, 1k, =1/0; C1, =NA(), 1u, =""; D1, 1, =NA(), 0.5."""
    bom = read_bom(HERE / f"errors.{suffix}")
    assert bom.lines.quantity[0] == 2
    assert "#N/A" in bom.lines.problem[1]
    assert bom.given["power"].cells.tolist() == ["#DIV/0!", None, 0.5]
    assert "C4 holds the error #N/A" in bom.warnings[0]


def test_a_formula_that_was_never_calculated(tmp_path):
    book = openpyxl.Workbook()
    for row in [ROWS[0], ["R1", "=1+1", "1k", "=0.1*2"]]:
        book.active.append(row)
    book.save(tmp_path / "fresh.xlsx")
    bom = read_bom(tmp_path / "fresh.xlsx")
    assert "no stored value" in bom.lines.problem[0]
    assert bom.given["power"].cells[0] == "#FORMULA!"


def test_a_chart_sheet_and_a_hidden_sheet_are_passed_over(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Current")):
        for row in ROWS:
            sheet.append(row)
    book.worksheets[0].sheet_state = "hidden"
    book.active = 1
    book.create_chartsheet("Chart")
    book.save(tmp_path / "book.xlsx")
    assert read_bom(tmp_path / "book.xlsx").sheet == "Current"


@pytest.mark.parametrize("cell", ["XFD1048576", "A1048576", "Z500001", "XFD3", "ZZ400000"])
def test_a_stray_cell_is_refused(xlsx, cell):
    refused(xlsx(ROWS, lambda sheet: sheet.write(cell, "x")), "past the limit")


def test_a_far_cell_with_only_a_format_is_harmless(tmp_path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(tmp_path / "book.xlsx")
    assert len(read_bom(tmp_path / "book.xlsx").lines) == 1


def test_an_ods_cell_repeated_without_end_is_refused(tmp_path):
    rows = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="1000" office:value-type="float"/></table:table-row>'
    )
    refused(ods(tmp_path / "huge.ods", rows), "past the limit")


def test_a_workbook_that_unpacks_hugely_is_refused(xlsx):
    path = xlsx(ROWS)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("pad", "w") as pad,
    ):
        for _ in range(51):
            pad.write(bytes(2**20))
    refused(path, "unpacks to 51 MiB")


def test_the_unpacked_size_has_a_limit(xlsx, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    refused(xlsx(ROWS), "unpacks to")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.9])
def test_a_truncated_workbook_is_refused(tmp_path, suffix, share):
    content = (HERE / f"errors.{suffix}").read_bytes()
    (tmp_path / "cut").write_bytes(content[: int(len(content) * share)])
    refused(tmp_path / "cut", "cut short")


def test_a_password_is_named(tmp_path):
    path = tmp_path / "locked.xlsx"
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(1020) + "EncryptedPackage".encode("utf-16-le"))
    refused(path, "password")
    refused(ods(tmp_path / "locked.ods", "", "<manifest:encryption-data/>"), "password")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)) * 4, "neither a workbook nor a text table"),
        (b"<?xml version='1.0'?><export/>", "no table"),
        (b"Dear Sir,\nplease find attached.\n", "no table of parts"),
        (b"Ref,Qty,Value\n", "no parts below the header"),
        (b'Ref,Value\nR1,"1k\nR2,2k\n', "row 2: a quotation mark"),
        (b"Ref,Value\nR1-R999999999,1k\n", "cell A2: the range"),
        (b"Ref,Value\nR1," + b"x" * 40_000, "longer than the limit"),
        (b"Ref,Value" + b"," * 3000, "2,000 columns"),
        (b"Ref,Value" + b"\n" * 600_000, "500,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files(tmp_path, content, cause):
    (tmp_path / "bom").write_bytes(content)
    refused(tmp_path / "bom", cause)


def test_another_archive_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "letter.docx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    refused(tmp_path / "letter.docx", "not an xlsx")


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (
            '"Ref","Value","Qty"\n"J1","Header 0.1" 2 rows","1"\n',
            ["J1", 'Header 0.1" 2 rows', "1"],
        ),
        ('Ref,Value,Qty\nJ1,0.1" header,1\n', ["J1", '0.1" header', "1"]),
        ("sep=:\nRef:Value\nR1:1,5\n", ["R1", "1,5"]),
        ("Ref;Value\rR1,R2,R3;1,5\r", ["R1,R2,R3", "1,5"]),
        ("Ref,Value\n\u200eR1\xa0,1k\n", ["R1", "1k"]),
    ],
)
def test_text_quirks(write, text, row):
    assert read_workbook(write("bom.txt", text)).sheets[0].rows[-1] == row


def test_one_stray_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "bom").write_bytes("Ref,Value\nC1,1µF ±5% für 85°C".encode() + b"\nC2,2\xb5F\n")
    assert list(read_bom(tmp_path / "bom").lines.value) == ["1µF ±5% für 85°C", "2µF"]
