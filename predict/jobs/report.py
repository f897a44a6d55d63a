"""Write the HTML report, with its logo and the allocation of its target."""

from base64 import b64encode
from pathlib import Path

from predict import limits
from predict.errors import InputError, Place, refusal
from predict.files import read_input, write_text
from predict.jobs.allocate import allocation_of
from predict.prediction import Prediction
from predict.report.report_page import report_page
from predict.system.allocation import Allocation


def write_report(path: Path, prediction: Prediction) -> None:
    settings = prediction.settings
    logo = _logo_uri(settings.logo) if settings.logo else ""
    write_text(path, report_page(prediction, logo, _allocation(prediction)))


def _allocation(prediction: Prediction) -> Allocation | str | None:
    """None without a target, or with only one block to give it to; a text says why it failed."""
    leaves = sum(block.is_leaf for block in prediction.spec.blocks.values())
    if prediction.target is None or leaves < 2:
        return None
    try:
        return allocation_of(prediction)
    except InputError as error:  # the prediction stands, though its target cannot be shared out
        return error.problems[0].cause


def _logo_uri(path: Path) -> str:
    """Shown by an <img>, in which a browser lets an SVG neither run scripts nor fetch anything."""
    content = read_input(path, limits.LOGO_BYTES)[0]
    if content.startswith(b"\x89PNG\r\n\x1a\n") and b"IEND" in content:
        kind = "png"
    elif content.startswith(b"\xff\xd8\xff") and b"\xff\xd9" in content:
        kind = "jpeg"
    elif _is_svg(content):
        kind = "svg+xml"
    else:
        cause = "the logo is not a whole PNG, JPEG or SVG image."
        raise refusal(cause, "Export it again in one of those formats.", Place(str(path)))
    return f"data:image/{kind};base64,{b64encode(content).decode()}"


def _is_svg(content: bytes) -> bool:
    from xml.etree.ElementTree import ParseError, fromstring

    try:
        return fromstring(content).tag == "{http://www.w3.org/2000/svg}svg"
    except (ParseError, ValueError, LookupError):
        return False
