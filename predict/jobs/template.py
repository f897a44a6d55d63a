"""`predict template`."""

import os
from pathlib import Path

from predict.errors import Place, refusal
from predict.files import check_output
from predict.jobs.library import library_faults, open_library
from predict.jobs.review_settings import carried_settings
from predict.report.template_book import write_template
from predict.settings import Settings


def template(output: str | Path, *, library: str | Path | None = None) -> None:
    """Write a blank BOM (.xlsx) with drop-downs from the library, help, Settings and Blocks.

    An existing file is never replaced, since it may have been filled in.
    """
    target = Path(output)
    check_output(target, (".xlsx",))
    if os.path.exists(target):  # noqa: PTH110 - Path.exists raises on over-long names
        mend = "Delete it, or choose another name."
        raise refusal("the file exists, and may have been filled in.", mend, Place(str(target)))
    flags = {"library": str(library)} if library else {}
    carried = carried_settings(Settings().overridden_by(flags), flags, target.parent)
    with library_faults():
        write_template(target, open_library(library), carried)
