"""A prediction's lines as CSV."""

from pathlib import Path

import numpy as np

from predict.prediction import Prediction
from predict.report.csvtext import write_csv

_COLUMNS = (
    "file sheet row refs quantity assembly block copies description value part_number status "
    "family kind part_type method fpmh_each fpmh share reason"
).split()


def write_lines(path: Path, prediction: Prediction) -> None:
    """Each row repeats the basis, so that rows cut out of the file still say what they rest on."""
    lines, library = prediction.lines, prediction.library
    defaulted = np.full(len(lines), "", dtype=object)
    for name, on_lines in prediction.defaults.items():
        defaulted[on_lines] += f" {name}"
    factors: dict[str, np.ndarray] = {}
    for batch in prediction.rating.batches:
        for name in batch.factors:
            if name not in factors:
                factors[name] = np.full(len(lines), np.nan)
            factors[name][batch.lines] = batch.evaluation.values[name]
    table = lines[_COLUMNS].assign(
        refs=[", ".join(refs) for refs in lines["refs"]],
        copies=[int(copies) for copies in lines["copies"]],
        defaulted=[names.strip() for names in defaulted],
        prediction="complete" if prediction.complete else "incomplete",
        library=f"{library.id}@{library.version}",
        library_sha256=library.sha256[:12],
    )
    if prediction.derating:
        table["derating"] = prediction.derating.verdicts
    names = sorted(factors)
    columns = [table[name].tolist() for name in table] + [factors[name].tolist() for name in names]
    write_csv(path, [*table.columns, *names], zip(*columns, strict=True))
