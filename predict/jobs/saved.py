"""Read a result that `predict run` saved as JSON."""

import json
from pathlib import Path

from pydantic import ValidationError

from predict import limits
from predict.bom.encoding import decode
from predict.compare.saved import FORMAT, SavedResult
from predict.errors import Place, refusal
from predict.files import read_input

_MEND = "Save one with `predict run BOM -o result.json`."


def load_json(path: Path) -> dict[str, object]:
    """Any of our JSON documents. A shell may have saved it as UTF-16."""
    content, file = read_input(path, limits.RESULT_BYTES)
    place = Place(file.name)
    text = decode(content, place)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal(f"this is not JSON: {str(error)[:100]}.", _MEND, place) from None
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise refusal("this is not a saved result.", _MEND, place)
    if document["format"] > FORMAT:
        cause = (
            f"the result has format {document['format']}, and this version reads format {FORMAT}."
        )
        raise refusal(cause, "Upgrade mtbf-predict.", place)
    return document


def as_result(document: dict[str, object], name: str) -> SavedResult:
    try:
        return SavedResult.model_validate(document)
    except ValidationError as error:
        finding = error.errors()[0]
        place = Place(name, subject=".".join(map(str, finding["loc"])))
        raise refusal(f"this is not a saved prediction: {finding['msg']}.", _MEND, place) from None


def load_result(path: str | Path) -> SavedResult:
    return as_result(load_json(Path(path)), Path(path).name)
