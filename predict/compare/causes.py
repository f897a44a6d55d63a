"""The causes of a change, and which inputs and settings belong to each."""

from partlib.library import SUPPLIER_RATE
from partlib.model import Input

# Every result has these.
CAUSES = (
    "added",
    "removed",
    "substituted",
    "quantity",
    "stress",
    "temperature",
    "quality",
    "environment",
    "method",
    "library",
)
# A result has these only where they are not zero.
FURTHER_CAUSES = ("profile", "supplier", "unrated", "unseparated")
ALL_CAUSES = CAUSES + FURTHER_CAUSES

# The cause of each field of a Basis that moves a rate.
OF_SETTING = {
    "temperature": "temperature",
    "quality": "quality",
    "environment": "environment",
    "method": "method",
    "library_sha256": "library",
    "phases": "profile",
}

_INPUTS = {
    "environment": "environment equipment_type",
    "quality": "quality screening_points qualified_process",
    "quantity": "holes hand_soldered_holes",
    "temperature": "temperature junction_temperature case_temperature hot_spot_temperature "
    "frame_temperature temperature_rise temperature_swing thermal_cycling_rate",
    "stress": "stress voltage ac_voltage current power input_power circuit_resistance "
    "supply_resistance load_type cycling_rate mating_cycles programming_cycles cycling_hours "
    "pulse_duty pulse_rate pulse_width pulse_energy optical_power_ratio data_rate_ratio "
    "reads_per_write radiating_share lit_share breaker_use",
}
# These come with the part: where the part is another, so are they.
_INPUTS_OF_THE_PART = {
    "temperature": "theta_jc theta_ja",
    "stress": "application",
    "supplier": f"{SUPPLIER_RATE} reference_temperature reference_environment activation_energy",
}
_OF_INPUT, _OF_INPUT_OF_THE_PART = (
    {name: cause for cause, names in table.items() for name in names.split()}
    for table in (_INPUTS, _INPUTS_OF_THE_PART)
)


def cause_of_input(name: str, declared: Input | None, same_part: bool) -> str:
    """An input that is listed nowhere here, such as a rating or a pin count, says what the part is.

    A user's library names its own inputs, so those go by their unit and their limits.
    """
    if name in _OF_INPUT_OF_THE_PART:
        return _OF_INPUT_OF_THE_PART[name] if same_part else "substituted"
    if name in _OF_INPUT:
        return _OF_INPUT[name]
    if declared and not name.startswith("rated_"):
        if declared.entry.unit == "°C":
            return "temperature"
        if declared.entry.at_most or declared.entry.unit == "ratio":
            return "stress"
    return "substituted"
