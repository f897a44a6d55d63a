"""Infer a part's model inputs from its cells, once it is known what the part is.

A wrong rating gives a wrong rate or a false overstress, while a missing one only gives a tagged
default. So a cell that offers two amounts of one measure offers none.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from predict.recognize.categories import Category, rule_file
from predict.recognize.clues import field_title
from predict.recognize.reading import Reading

_TWO_ENDED = ("resistor", "capacitor", "diode", "fuse")
_WORD_WIDTHS = (4, 8, 16, 32, 64)
_TEMPERATURE_GRADES = (85, 105, 125, 130, 135, 150)
_LIVES_HOURS = (1000, 200_000)
# Below this, a voltage in a semiconductor's description is its forward or gate voltage.
_LEAST_BLOCKING_VOLTS = 15.0
_LEAST_SHUNT_WATTS = 0.25
_LAST_RESORTS = ("part_number", "notes")
_UNITS = {"capacitance": "µF", "rated_voltage": "V", "rated_power": "W"}


class Inferred(NamedTuple):
    name: str
    value: float | str
    told_by: str


Readings = Sequence[Reading]
_Reader = Callable[[Category, Readings], Iterator[Inferred]]


def _stated(
    name: str, readings: Readings, measure: str, fits: Callable[[float], bool] = bool
) -> Iterator[Inferred]:
    """What the line says, then what its part number says, then what its notes say."""
    last = []
    for reading in readings:
        if measure not in reading.quantities:
            continue
        amounts = list(filter(fits, reading.quantities[measure]))
        if len(amounts) == 1:
            inferred = Inferred(name, amounts[0], field_title(reading.field))
            if reading.field in _LAST_RESORTS:
                last.append(inferred)
            else:
                yield inferred
    yield from _decoded(name, readings)
    yield from last


def _decoded(name: str, readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        if reading.decoded and name in reading.decoded.facts:
            yield Inferred(name, reading.decoded.facts[name], "the part number")


def _worded(name: str, readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        if value := reading.facts.get(name):
            yield Inferred(name, value, field_title(reading.field))
        if reading.decoded:
            yield from _decoded(name, [reading])


def _capacitance(category: Category, readings: Readings) -> Iterator[Inferred]:
    written = [r for r in readings if r.field == "value" and "farads" not in r.quantities]
    for reading in written:
        if amounts := reading.quantities.get("submultiple"):
            yield Inferred("capacitance", amounts[0], "the value")
    yield from _stated("capacitance", readings, "farads")
    yield from _stated("capacitance", [r for r in readings if not r.decoded], "submultiple")
    for reading in written if "value_code" in category.reads else ():
        if microfarads := reading.facts.get("coded_capacitance"):
            yield Inferred("capacitance", microfarads, "the value")


def _rated_voltage(category: Category, readings: Readings) -> Iterator[Inferred]:
    least = 0.0 if category.family == "capacitor" else _LEAST_BLOCKING_VOLTS
    supplies = rule_file("ratings")["supply_volts"]
    for inferred in _stated("rated_voltage", readings, "volts", lambda volts: volts >= least):
        if inferred.value not in supplies:
            yield inferred


def _frequency(_: Category, readings: Readings) -> Iterator[Inferred]:
    yield from _stated("frequency", readings, "megahertz")
    values = [reading for reading in readings if reading.field == "value"]
    yield from _stated("frequency", values, "mega")
    yield from _worded("frequency", values)


def _power_package(_: Category, readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        if reading.package and reading.package.power:
            yield Inferred("power_package", "yes", f"the package in {field_title(reading.field)}")


def _outline(readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        if reading.package and reading.package.name.startswith(("TO-", "DO-")):
            yield Inferred("case_outline", reading.package.name, field_title(reading.field))


def _power_by_size(_: Category, readings: Readings) -> Iterator[Inferred]:
    """The customary rating. Milliohm parts are built for more, so their size tells nothing."""
    multiple = 1.0
    sizes: list[tuple[str, str]] = []
    for reading in readings:
        if "milliohms" in reading.facts:
            return
        if reading.decoded and "size" in reading.decoded.facts:
            multiple = float(reading.decoded.facts.get("power_multiple", 1))
            sizes.insert(0, (str(reading.decoded.facts["size"]), "the part number"))
        elif "size" in reading.facts:
            sizes.append((str(reading.facts["size"]), field_title(reading.field)))
    for size, where in sizes[:1]:
        watts = rule_file("packages")["chip_watts"].get(size, 0)
        # "10m" may be megohms or milliohms, and the large sizes are where shunts are found.
        may_be_shunt = watts >= _LEAST_SHUNT_WATTS and any("mega" in r.quantities for r in readings)
        if watts and not may_be_shunt:
            yield Inferred("rated_power", watts * multiple, f"the size in {where}")


def _package(_: Category, readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        if reading.package and reading.package.handbook_class:
            yield Inferred("package", reading.package.handbook_class, field_title(reading.field))


def _pins(category: Category, readings: Readings) -> Iterator[Inferred]:
    for reading in readings:
        where = field_title(reading.field)
        if "contacts" in category.reads:
            if contacts := reading.facts.get("contacts"):
                yield Inferred("pins", contacts, where)
            if category.family == "connector":
                continue  # its SMA is no diode package
        if reading.package and reading.package.pins and category.family != "switch":
            yield Inferred("pins", float(reading.package.pins), where)
        elif (
            "size" in reading.facts and category.family in _TWO_ENDED and category.kind != "network"
        ):
            yield Inferred("pins", 2.0, where)
    yield from _decoded("pins", readings)


def _quality(category: Category, readings: Readings) -> Iterator[Inferred]:
    """A military number states its level."""
    yield from _decoded("quality", readings)
    if category.family in ("diode", "transistor", "thyristor", "optoelectronic"):
        for reading in readings:
            if grade := reading.facts.get("jan_grade"):
                yield Inferred("quality", grade, "the part number")


def _measure(name: str, measure: str, fits: Callable[[float], bool] = bool) -> _Reader:
    return lambda _, readings: _stated(name, readings, measure, fits)


# What each word in a category's `reads` looks for.
_READERS: dict[str, _Reader] = {
    "capacitance": _capacitance,
    "rated_voltage": _rated_voltage,
    "rated_power": _measure("rated_power", "watts"),
    "power_by_size": _power_by_size,
    "rated_current": _measure("rated_current", "amperes"),
    "rated_temperature": _measure("rated_temperature", "celsius", _TEMPERATURE_GRADES.__contains__),
    "rated_life": _measure(
        "rated_life", "hours", lambda h: _LIVES_HOURS[0] <= h <= _LIVES_HOURS[1]
    ),
    "frequency": _frequency,
    "power_package": _power_package,
    "technology": lambda _, readings: _decoded("technology", readings),
    "gates": lambda _, readings: _decoded("gates", readings),
    "word_bits": lambda _, readings: (
        told for told in _stated("bits", readings, "word_bits") if told.value in _WORD_WIDTHS
    ),
    "memory_bits": _measure("bits", "memory_bits"),
    "package": _package,
    "dielectric": lambda _, readings: _worded("dielectric", readings),
    "contact_form": lambda _, readings: _worded("contact_form", readings),
}


def _with_own_number(category: Category, readings: Readings) -> Readings:
    """Keeps one decoded number, the part's own: other cells may name an alternative."""
    numbered = [r for r in readings if r.decoded]
    fitting = [r for r in numbered if r.decoded and r.decoded.category.family == category.family]
    if len(numbered) == len(fitting) <= 1:
        return readings
    own = min(fitting, key=lambda reading: reading.field != "part_number", default=None)
    return [reading if reading is own else replace(reading, decoded=None) for reading in readings]


def infer_inputs(
    category: Category, readings: Readings
) -> tuple[dict[str, Inferred], dict[str, str]]:
    """The inputs that the cells tell, and where the part number contradicts them.

    `readings` come most trusted first, and the first to tell an input is believed.
    """
    found = {
        name: Inferred(name, value, "the part's series") for name, value in category.inputs.items()
    }
    readings = _with_own_number(category, readings)
    sources = [_READERS[word](category, readings) for word in category.reads if word in _READERS]
    sources += _pins(category, readings), _worded("mounting", readings)
    sources += _quality(category, readings), _outline(readings)
    for source in sources:
        if inferred := next(source, None):
            found.setdefault(inferred.name, inferred)
    return found, dict(_conflicts(found, readings))


def _conflicts(found: dict[str, Inferred], readings: Readings) -> Iterator[tuple[str, str]]:
    decoded = next((r.decoded for r in readings if r.field == "part_number"), None)
    for name, unit in _UNITS.items() if decoded else ():
        taken, coded = found.get(name), decoded and decoded.facts.get(name)
        if taken and coded and not math.isclose(float(taken.value), float(coded), rel_tol=0.05):
            yield (
                name,
                (
                    f"{taken.told_by} says {taken.value:g} {unit} but the part number says "
                    f"{coded:g} {unit}; {taken.value:g} {unit} is used."
                ),
            )
