"""Which column is what: by the user's word, then by its header, then by its content."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Literal

from predict.bom.headers import header_key, snake_case, split_unit
from predict.bom.layout import Layout
from predict.bom.model import ColumnUse
from predict.bom.vocabulary import column_names, is_review_column, marks, meaning_of
from predict.errors import Place, Problem, column_letters, did_you_mean, raise_if_any

IGNORE = "ignore"
# The columns that say what a part is.
IDENTITY = ("part_type", "Description", "Value", "Part Number", "Library Name", "Footprint")

_ONLY_ONE = ("Ref", "Quantity", "Level", "Assembly")
# The look that a column without a known header needs to be taken for a name, and in what share.
_BY_LOOK = (
    ("Description", "prose", 0.6),
    ("Part Number", "part number", 0.8),
    ("Footprint", "footprint", 0.5),
    ("Value", "value", 0.3),
)


class _Choice:
    """The columns taken so far, and the steps that take more."""

    def __init__(self, layout: Layout) -> None:
        self.headers, self.samples = layout.headers, layout.samples
        self.meanings = [meaning_of(header) for header in layout.headers]
        self.uses: dict[int, ColumnUse] = {}
        self.warnings: list[str] = []

    def take(
        self, index: int, name: str, by: Literal["header", "content", "setting"], set_unit: str = ""
    ) -> None:
        self.uses[index] = ColumnUse(index, self.headers[index], name, by, set_unit)

    def column(self, name: str) -> int | None:
        return next((use.index for use in self.uses.values() if use.name == name), None)

    def free(self) -> list[int]:
        """The columns not yet taken, the best headers first."""
        order = {"clear": 0, "piece": 1, "unclear": 2, "none": 3}
        return sorted(
            (
                index
                for index, header in enumerate(self.headers)
                if index not in self.uses and not is_review_column(header)
            ),
            key=lambda index: (order[self.meanings[index].match], self.meanings[index].rank),
        )

    def named(self, name: str) -> list[int]:
        return [index for index in self.free() if name in self.meanings[index].names]

    def label(self, index: int) -> str:
        header = self.headers[index]
        return f"column {column_letters(index)}" + (f' ("{header}")' if header else "")

    def take_ref(self) -> None:
        headed = [i for i in self.named("Ref") if self.meanings[i].match != "unclear"]
        best = max(headed, key=lambda i: self.samples[i].designator_share, default=None)
        if best is not None and self.samples[best].designator_share >= 0.3:
            return self.take(best, "Ref", "header")
        likely = [i for i in self.free() if self._holds_designators(i)]
        if likely:
            found = max(likely, key=lambda i: self.samples[i].designator_share)
            self.take(found, "Ref", "content")
        # In French and Spanish a "reference" is as often the maker's part number.
        for index in headed:
            if self.samples[index].share("part number") >= 0.6 and self._is_reference(index):
                self.take(index, "Part Number", "content")
            elif self.column("Ref") is None and self.samples[index].texts:
                self.take(index, "Ref", "header")
        if self.column("Ref") is None and best is not None and best not in self.uses:
            self.take(best, "Ref", "header")
        return None

    def take_other_side(self) -> None:
        """Assemblers' templates list the top's and the bottom's designators in two columns."""
        ref = self.column("Ref")
        if ref is not None and self._names_a_side(ref):
            for index in filter(self._names_a_side, self.named("Ref")):
                self.take(index, "Ref", "header")

    def _names_a_side(self, index: int) -> bool:
        return any(side in header_key(self.headers[index]) for side in marks("sides"))

    def _is_reference(self, index: int) -> bool:
        return header_key(self.headers[index]) in ("reference", "referencia")

    def _holds_designators(self, index: int) -> bool:
        sample, meaning = self.samples[index], self.meanings[index]
        if "Ref" in meaning.names:
            # Eagle's users name parts freely (PWR, ACCEL), and its Parts are always designators.
            least = 0.1 if header_key(self.headers[index]) == "parts" else 0.3
            return sample.designator_share >= least and not sample.may_be_type_numbers
        if meaning.names in (("Supplier",), ("Assembly",)) or "Fitted" in "".join(meaning.names):
            return False
        # LCSC's order codes all look like capacitors.
        varied = sample.designator_letters > (2 if meaning.names else 1) or not any(self.headers)
        filled = 2 * len(sample.texts) >= max(len(other.texts) for other in self.samples)
        return sample.designator_share >= 0.6 and varied and filled

    def take_quantity(self) -> None:
        ref = self.column("Ref")
        refs = self.samples[ref] if ref is not None and self.samples[ref].texts else None
        headed = [
            index
            for index in self.named("Quantity")
            if self.meanings[index].match == "clear" or self._holds_counts(index)
        ]
        agreement = {i: self.samples[i].agreement(refs) if refs else 0.0 for i in self.free()}
        best = max(headed, key=lambda i: (agreement[i], bool(self.samples[i].texts)), default=None)
        if refs and max(refs.designator_counts) > 1 and (best is None or agreement[best] < 0.5):
            found = max(agreement, key=agreement.__getitem__, default=None)
            if (
                found is not None
                and agreement[found] >= 0.8
                and set(self.samples[found].counts) - {1, None}
            ):
                return self.take(found, "Quantity", "content")
        if best is not None:
            rivals = [i for i in headed if self.samples[i].counts != self.samples[best].counts]
            if close := [
                i for i in rivals if self.samples[i].texts and agreement[i] >= agreement[best] - 0.2
            ]:
                self.warnings.append(
                    f"Quantities were taken from {self.label(best)}, not {self.label(close[0])}. "
                    f'To change that: --column "{column_letters(close[0])}=Quantity".'
                )
            return self.take(best, "Quantity", "header")
        ordered = [i for i in self.named("Order Quantity") if self._holds_counts(i)]
        if ordered and (refs is None or agreement[ordered[0]] >= 0.8):
            self.take(ordered[0], "Quantity", "header")
            if refs is None:
                self.warnings.append(
                    f"The only quantity is {self.label(ordered[0])}; check that it is for one unit."
                )
        return None

    def _holds_counts(self, index: int) -> bool:
        sample = self.samples[index]
        is_unclear = self.meanings[index].match == "unclear"
        return sample.count_share >= 0.8 and not (is_unclear and sample.is_numbering)

    def take_headed(self) -> None:
        for index in self.free():
            meaning = self.meanings[index]
            if meaning.match == "unclear":
                name = next((name for name in meaning.names if self._suits(index, name)), None)
            else:
                name = self._as_headed(index) if meaning.names else None
            if name and not (name in _ONLY_ONE and self.column(name) is not None):
                self.take(index, name, "header" if name in meaning.names else "content")

    def _as_headed(self, index: int) -> str | None:
        sample, meaning = self.samples[index], self.meanings[index]
        name = meaning.names[0]
        if name in ("Ref", "Quantity") or name not in column_names():
            return None
        if name == "Fitted" and meaning.unit == "FIT" and sample.answer_share < 1:
            return "failure_rate" if sample.share("words") < 0.5 else name
        if name == "Assembly" and sample.answer_share >= 0.8 and sample.share("words"):
            return "Fitted"
        if name == "Part Number" and sample.share("distributor's number") > 0.6:
            return None
        return name if not self._contradicted(index, name) else None

    def _contradicted(self, index: int, name: str) -> bool:
        if not self.samples[index].contradicts(name):
            return False
        if name.islower() and name != "package":
            self.warnings.append(
                f"{self.label(index).replace('c', 'C', 1)} holds entries such as "
                f'"{self.samples[index].texts[0]}", so it was not taken as {name}.'
            )
        return True

    def _suits(self, index: int, name: str) -> bool:
        """Whether an unclear header may have this meaning."""
        sample = self.samples[index]
        if name == "Notes":
            return sample.share("words") > 0
        taken = self.column(name)
        if name in ("Ref", "Quantity") or (taken is not None and self.samples[taken].texts):
            return False
        if name.islower():
            return not sample.contradicts(name)
        if name == "Value":
            is_prose = sample.share("prose") > 0.5 and sample.share("value") < 0.3
            return bool(sample.texts) and not sample.is_numbering and not is_prose
        if name == "Description":
            return sample.share("words") > 0 and (
                sample.share("value") < 0.3 or self.column("Value") is not None
            )
        if name == "Footprint":
            return self.column("package") is None and sample.share("footprint") >= 0.3
        return sample.share("part number" if name == "Part Number" else "words") >= 0.5

    def take_by_look(self) -> None:
        if self.column("Footprint") is None and (package := self.column("package")) is not None:
            self.take(package, "Footprint", self.uses[package].by)
        unknown = [
            index
            for index in self.free()
            if self.meanings[index].names in ((), ("Ref",))
            and 2 * len(self.samples[index].texts) >= len(self.samples[index].cells)
        ]
        described = any(self.column(name) is not None for name in IDENTITY[:-1])
        unknown = [index for index in unknown if not (described and self.headers[index])]
        for name, look, least in _BY_LOOK:
            shares = {i: self.samples[i].share(look) for i in unknown if i not in self.uses}
            best = max(shares, key=shares.__getitem__, default=None)
            if self.column(name) is None and best is not None and shares[best] >= least:
                self.take(best, name, "content")
        if not any(self.column(name) is not None for name in IDENTITY[:-1]):
            worded = [i for i in unknown if i not in self.uses and self.samples[i].share("words")]
            for index, name in zip(worded, ["Description"], strict=False):
                self.take(index, name, "content")
            for index, name in zip(self.named("Supplier"), ["Part Number"], strict=False):
                self.take(index, name, "content")

    def take_order_codes(self) -> None:
        """A distributor's code often holds the maker's number, which tells what the part is."""
        if self.column("Part Number") is not None:
            return
        for index in self.named("Supplier"):
            sample = self.samples[index]
            if sample.share("order code") >= 0.5 > sample.share("distributor's number"):
                self.take(index, "Notes", "content")

    def take_outline(self) -> None:
        """Item numbers such as 1, 1.1, 1.2, 2 give the levels, as in mechanical CAD's exports."""
        for index in self.free():
            sample = self.samples[index]
            is_item = self.meanings[index].names == ("Ref",)
            if is_item and sample.share("outline") >= 0.2 and sample.share("level") >= 0.9:
                return self.take(index, "Level", "content")
        return None


def choose_columns(
    layout: Layout, overrides: Mapping[str, str], place: Place
) -> tuple[tuple[ColumnUse, ...], list[str]]:
    """The columns taken, the better first where several share a name, and what to warn of."""
    choice = _Choice(layout)
    _apply_overrides(choice, overrides, place)
    if choice.column("Ref") is None:
        choice.take_ref()
        choice.take_other_side()
    if choice.column("Quantity") is None:
        choice.take_quantity()
    choice.take_headed()
    choice.take_by_look()
    choice.take_order_codes()
    if choice.column("Level") is None:
        choice.take_outline()
    return tuple(choice.uses.values()), choice.warnings


def _apply_overrides(choice: _Choice, overrides: Mapping[str, str], place: Place) -> None:
    problems = []
    for header, wanted in overrides.items():
        index = _find(choice.headers, header)
        name = _canonical(wanted)
        flag = Place(place.file, place.sheet, subject=f'--column "{header}={wanted}"')
        if index is None:
            headers = [known for known in choice.headers if known]
            mend = f"{did_you_mean(header, headers)}Give a header or a column's letter."
            problems.append(Problem(flag, f'there is no column "{header}".', mend))
        elif index in choice.uses:
            problems.append(Problem(flag, f"{choice.label(index)} is named twice."))
        elif not name or (name in _ONLY_ONE and choice.column(name) is not None):
            cause = f"only one column can be {name}." if name else f'"{wanted}" is no known name.'
            mend = (
                f"{did_you_mean(wanted, column_names())}Give a column's name, an input or ignore."
            )
            problems.append(Problem(flag, cause, "" if name else mend))
        else:
            choice.take(index, name, "setting", meaning_of(wanted).unit)
    raise_if_any(problems)


def _find(headers: tuple[str, ...], wanted: str) -> int | None:
    """The column that the user names, by its header or its letter."""
    for forms in (
        headers,
        [header_key(h) for h in headers],
        [header_key(split_unit(h)[0]) for h in headers],
    ):
        for form in (wanted.strip(), header_key(wanted)):
            if form and form in forms:
                return forms.index(form)
    letters = [column_letters(index) for index in range(len(headers))]
    letter = wanted.strip().upper()
    return letters.index(letter) if letter in letters else None


def _canonical(wanted: str) -> str:
    """The name meant. An unknown one may be some model's input, unless it is a near miss."""
    name = split_unit(wanted)[0]
    by_key = {header_key(known): known for known in (*column_names(), IGNORE)}
    meaning = meaning_of(wanted)
    if meaning.match == "clear":
        return meaning.names[0]
    if header_key(name) in by_key:
        return by_key[header_key(name)]
    is_misspelt = get_close_matches(header_key(name), by_key, cutoff=0.85)
    return "" if is_misspelt else snake_case(name)
