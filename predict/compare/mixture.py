"""Rate parts in a state between two stages, such as the new stress at the old temperature."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from partlib.evaluate import Column, evaluate
from partlib.library import SUPPLIER_RATE, Library, Method
from partlib.model import COMMERCIAL, ENVIRONMENT, QUALITY, TEMPERATURE, Model
from partlib.plan import Plan, make_plan
from predict.compare.stage import Basis
from predict.compare.stock import BLOCK, OF_HYBRID
from predict.settings import Phase

_WHOLE_MISSION = (Phase.model_construct(name="mission", share=1.0),)

Inputs = Mapping[str, Column | str]  # a number has a value for each part, and a word is shared


@dataclass(frozen=True)
class Mixture:
    part_type: str
    hybrid_type: str
    family: str
    inputs: Inputs
    basis: Basis


class MixtureRater:
    """Follows `predict.rating`, but gives NaN for a state that a run would refuse."""

    def __init__(self) -> None:
        self._plans: dict[object, Plan] = {}
        self._dormant: dict[Library, Model | None] = {}

    def fpmh(self, mixture: Mixture) -> Column:
        basis, library = mixture.basis, mixture.basis.library
        if mixture.part_type == BLOCK:
            return mixture.inputs[SUPPLIER_RATE]
        if library is None:
            return np.nan
        total = 0.0
        for phase in basis.phases or _WHOLE_MISSION:
            settings: dict[str, Column] = {ENVIRONMENT: phase.environment or basis.environment}
            temperature = basis.temperature if phase.temperature is None else phase.temperature
            if temperature is not None:
                settings[TEMPERATURE] = temperature
            total = total + phase.share * self._in_phase(mixture, library, settings, phase.on)
        return total

    def _in_phase(self, mixture: Mixture, library: Library, settings: Inputs, on: bool) -> Column:
        basis, inputs = mixture.basis, mixture.inputs
        own = {**settings, **inputs}
        hybrid = _model(library, mixture.hybrid_type, basis.method) if mixture.hybrid_type else None
        if SUPPLIER_RATE in own:
            model = library.model(mixture.part_type or None, "supplier")
        else:
            model = _model(library, mixture.part_type, "die" if hybrid else basis.method, hybrid)
        fpmh = self._rate(model, own, basis.quality)
        if mixture.hybrid_type:
            if hybrid is None or hybrid.contents is None:
                return np.nan
            named = (name for name in inputs if name.startswith(OF_HYBRID))
            own = {**settings, **{name.removeprefix(OF_HYBRID): inputs[name] for name in named}}
            fpmh = self._rate(hybrid, own | {hybrid.contents.input: fpmh}, basis.quality)
        return fpmh if on else fpmh * self._dormancy(library, mixture.family, own)

    def _dormancy(self, library: Library, family: str, inputs: Inputs) -> Column:
        if library not in self._dormant:
            self._dormant[library] = library.named_model("dormant")
        model = self._dormant[library]
        declared = model.inputs.get("family") if model else None
        listed = family if declared and declared.choice_for(family) else "other"
        return self._rate(model, {**inputs, "family": listed}, COMMERCIAL)

    def _rate(self, model: Model | None, inputs: Inputs, quality: str) -> Column:
        if model is None:
            return np.nan
        numbers, choices = {}, {}
        levels = None if quality == COMMERCIAL else model.inputs.get(QUALITY)
        if levels and (level := levels.choice_for(quality)):
            choices[QUALITY] = level
        for name, value in inputs.items():
            if (declared := model.inputs.get(name)) is None:
                continue
            if not isinstance(value, str):
                if not declared.is_choice:
                    numbers[name] = value
            elif choice := declared.choice_for(value):
                choices[name] = choice
            elif name in (QUALITY, ENVIRONMENT):
                return np.nan
        key = model, frozenset(numbers), frozenset(choices.items())
        if key not in self._plans:
            self._plans[key] = make_plan(model, numbers, choices)
        return evaluate(self._plans[key], numbers).rate


def _model(
    library: Library, part_type: str, method: str, within: Model | None = None
) -> Model | None:
    methods: tuple[Method, ...] = (method, "stress", "count")  # type: ignore[assignment]
    return next(filter(None, (library.model(part_type, each, within) for each in methods)), None)
