"""Run the worked examples that a library holds."""

import math

from partlib.errors import LibraryError
from partlib.evaluate import evaluate_one, fill_in
from partlib.library import Library
from partlib.schema import Example
from partlib.soundness import hybrid_model


def example_faults(library: Library, example: Example) -> list[str]:
    """How the library's answer differs from the example's; empty where it agrees."""
    within = hybrid_model(library) if example.method == "die" else None
    model = library.model(example.part, example.method, within)
    if model is None:
        return [f"{example.part} has no {example.method} model."]
    try:
        _, evaluation = evaluate_one(model, example.inputs)
    except LibraryError as error:
        return [error.cause]
    faults = [
        fill_in(flag.text, evaluation.values)
        for flag in evaluation.flags
        if flag.level in ("error", "unrated")
    ]
    found = {**evaluation.values, "rate": evaluation.rate}
    for name, expected in {**example.factors, "rate": example.rate}.items():
        value = float(found.get(name, math.nan))
        if not math.isclose(value, expected, rel_tol=example.tolerance):
            faults.append(f"{name} is {value:.6g}, expected {expected:.6g}.")
    return faults
