"""A prediction as a workbook that calculates. docs/workbook.md describes it."""

from datetime import datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from partlib.excel import Tables
from predict.files import whole_file
from predict.prediction import Prediction
from predict.report.html import report_date
from predict.report.workbook_basis import write_basis, write_derating, write_tables
from predict.report.workbook_blocks import write_allocation, write_blocks
from predict.report.workbook_cells import Book, stored
from predict.report.workbook_parts import write_parts
from predict.report.workbook_settings import write_settings
from predict.report.workbook_summary import banner_words, write_summary

SHEETS = "Summary Settings Parts Blocks Allocation Derating Basis Members Tables".split()


def write_workbook(path: Path, prediction: Prediction) -> None:
    settings = prediction.settings
    properties = {
        "title": stored(settings.project or prediction.project.name),
        "author": stored(settings.author or ""),
        "created": datetime.combine(report_date(), time()),
    }
    # The rows wait in files of their own, which an interruption must not leave behind.
    with whole_file(path) as scratch, TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        workbook = Workbook(str(scratch), options)
        workbook.set_properties(properties)
        _fill(Book(workbook), prediction)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which whole_file puts into words


def _fill(book: Book, prediction: Prediction) -> None:
    wanted = (name for name in SHEETS if name != "Allocation" or prediction.target)
    sheets = {name: book.sheet(name) for name in wanted}
    tables, banner = Tables("Tables", first_row=2), banner_words(prediction)
    settings = write_settings(sheets["Settings"], prediction, tables)
    parts = write_parts(sheets["Parts"], prediction, settings, tables)
    write_blocks(sheets["Blocks"], sheets["Members"], prediction, parts.layout, settings, banner)
    write_summary(sheets["Summary"], prediction, parts)
    if prediction.target:
        write_allocation(sheets["Allocation"], prediction, banner)
    write_derating(sheets["Derating"], prediction)
    write_basis(sheets["Basis"], prediction)
    write_tables(sheets["Tables"], tables)
