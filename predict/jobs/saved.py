"""Read a result that `predict run` saved as JSON."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from predict import limits
from predict.bom.documents import read_text
from predict.compare.saved import FORMAT, Saved, SavedEvidence, SavedResult
from predict.errors import Place, refusal
from predict.files import InputFile

_MEND = "Save one with `predict run BOM -o result.json`."


Form = TypeVar("Form", bound=Saved)


def read_json(path: Path) -> tuple[dict[str, object], InputFile]:
    """Any of our JSON documents. A shell may have saved it as UTF-16."""
    text, file = read_text(path, limits.RESULT_BYTES, "JSON", _MEND)
    place = Place(file.name)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise refusal(f"this is not JSON, or is cut short: {error}.", _MEND, place) from None
    except (ValueError, RecursionError):
        cause = "this is not a saved result: it nests too deep, or has too long a number."
        raise refusal(cause, _MEND, place) from None
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise refusal("this is not a saved result.", _MEND, place)
    if document["format"] > FORMAT:
        cause = (
            f"the result has format {document['format']}, and this version reads format {FORMAT}."
        )
        raise refusal(cause, "Upgrade mtbf-predict.", place)
    return document, file


def as_form(form: type[Form], document: dict[str, object], name: str) -> Form:
    try:
        return form.model_validate(document)
    except ValidationError as error:
        finding = error.errors()[0]
        place = Place(name, subject=".".join(map(str, finding["loc"])))
        what, mend = "prediction", _MEND
        if form is SavedEvidence:
            what, mend = "assessment", "Save one with `predict assess rate ... --json`."
        raise refusal(f"this is not a saved {what}: {finding['msg']}.", mend, place) from None


def load_result(path: str | Path) -> SavedResult:
    return as_form(SavedResult, read_json(Path(path))[0], Path(path).name)
