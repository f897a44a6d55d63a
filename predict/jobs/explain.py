"""`predict explain`."""

from pathlib import Path
from typing import Any

from predict.errors import Place, did_you_mean, refusal
from predict.jobs.run import run
from predict.prediction import Prediction
from predict.report.explanation import Explanation, explanation


def explain(path: str | Path, ref: str, **settings: Any) -> tuple[Explanation, ...]:
    """The whole calculation of each line that `ref` names; a system may hold it more than once.

    `ref` is a designator, a part number, or a row as `14` or `row 14`. Settings are as for `run`.
    """
    prediction = run(path, **settings)
    return tuple(explanation(prediction, line) for line in _lines_named(prediction, ref))


def _lines_named(prediction: Prediction, ref: str) -> list[int]:
    lines, wanted = prediction.lines, ref.strip().casefold()
    row = wanted.removeprefix("row").strip()
    searches = (
        (any(each.casefold() == wanted for each in refs) for refs in lines["refs"]),
        (str(each or "board") == row for each in lines["row"]),
        (bool(each) and each.casefold() == wanted for each in lines["part_number"]),
    )
    for matches in searches:
        if found := [line for line, is_match in enumerate(matches) if is_match]:
            return found
    near = did_you_mean(ref, (each for refs in lines["refs"][:5000] for each in refs[:20]))
    mend = f"{near}Give a designator, a part number or a row's number."
    raise refusal(f'no line is named "{ref[:60]}".', mend, Place(prediction.project.name))
