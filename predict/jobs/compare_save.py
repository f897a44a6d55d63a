"""Write a comparison to a file."""

from pathlib import Path

from predict.compare.comparison import Comparison
from predict.files import whole_file, write_text
from predict.report.compare_json import comparison_text


def save_comparison(comparison: Comparison, path: Path) -> None:
    """As a page, a workbook or else JSON, by the suffix."""
    if path.suffix.lower() == ".html":
        from predict.report.compare_html import comparison_page

        write_text(path, comparison_page(comparison))
    elif path.suffix.lower() == ".xlsx":
        from predict.report.compare_xlsx import comparison_workbook

        with whole_file(path) as scratch:
            scratch.write_bytes(comparison_workbook(comparison))
    else:
        write_text(path, "".join(comparison_text(comparison)))
