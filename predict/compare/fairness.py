"""Whether a change in the failure rate tells of the design, or of how it was predicted."""

from collections.abc import Iterator

from predict.compare.stage import Predicted, library_name
from predict.compare.step import Step

# Our convention. Suppliers' figures and the handbook's often differ tenfold.
SUPPLIER_SHARE_GAP = 0.10


def own_reasons(stage: Predicted) -> Iterator[str]:
    if count := stage.unrated_lines:
        lines = "1 unrated line" if count == 1 else f"{count:,} unrated lines"
        yield f"{stage.name} has {lines}, so its failure rate is too low."


def step_reasons(old: Predicted, new: Predicted, step: Step) -> Iterator[str]:
    """Quality is a choice of the design, so it is no reason."""
    before, after = _terms(old), _terms(new)
    differing = [name for name in before if before[name][0] != after[name][0]]
    if old.basis.temperature is None and new.basis.temperature is None:
        differing = [name for name in differing if name != "ambient temperature"]
    for name in differing:
        yield (
            f"The {name} differs: {before[name][1]} in {old.name}, {after[name][1]} in {new.name}."
        )
    if step.changes["environment"].any() and "environment" not in differing:
        yield f"Some lines or blocks have another environment in {new.name} than in {old.name}."
    was, now = old.stock.supplier_share, new.stock.supplier_share
    if abs(now - was) > SUPPLIER_SHARE_GAP:
        yield (
            f"The share of supplier figures differs: {100 * was:.0f} % of the failure rate in "
            f"{old.name}, {100 * now:.0f} % in {new.name}."
        )


def _terms(stage: Predicted) -> dict[str, tuple[object, str]]:
    """Each term of the basis, with its value and its words."""
    basis, design = stage.basis, stage.design
    ambient = design.ambient_c if basis.temperature is None else basis.temperature
    phases = [(p.share, p.environment, p.temperature, p.on) for p in basis.phases]
    return {
        "library": (basis.library_sha256, library_name(design.library)),
        "method": (basis.method, f"parts {basis.method}"),
        "environment": (basis.environment, basis.environment),
        "ambient temperature": (ambient, "the default" if ambient is None else f"{ambient:g} °C"),
        "mission profile": (sorted(phases, key=repr), _profile_words(stage)),
        "mission time": (basis.mission_hours, f"{basis.mission_hours:,.10g} h"),
        "board setting": (bool(basis.board), "board added" if basis.board else "no board added"),
    }


def _profile_words(stage: Predicted) -> str:
    words = []
    for phase in sorted(stage.basis.phases, key=lambda phase: (-phase.share, repr(phase))):
        temperature = "" if phase.temperature is None else f"{phase.temperature:g} °C"
        terms = (f"{100 * phase.share:g} %", phase.environment, temperature)
        words.append(" ".join(filter(None, (*terms, "on" if phase.on else "off"))))
    return " + ".join(words) or "none"
