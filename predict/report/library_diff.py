"""`library diff`, for the terminal and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console

from partlib.diff import Change, LibraryDiff, Value
from predict.report.console import console, plain, table, warn
from predict.report.figures import counted, figure, hours, signed
from predict.report.library_show import library_json, named
from predict.units import MILLION_HOURS

if TYPE_CHECKING:
    from predict.prediction import Prediction

MOST_PART_TYPES_NAMED = 6
MOST_EFFECTS_SHOWN = 15


@dataclass(frozen=True)
class Total:
    fpmh: float
    unrated_lines: int

    @property
    def mtbf_hours(self) -> float | None:
        return MILLION_HOURS / self.fpmh if self.fpmh else None


@dataclass(frozen=True)
class DesignEffect:
    bom: str
    old: Total
    new: Total
    part_types: dict[str, tuple[float, float]]  # those whose rate moved, the furthest first


def design_effect(bom: Path, old: "Prediction", new: "Prediction") -> DesignEffect:
    was, now = (
        (lines["fpmh"] * lines["copies"]).groupby(lines["part_type"]).sum().to_dict()
        for lines in (old.lines, new.lines)
    )
    rates = {
        key or "no part type": (float(was.get(key, 0)), float(now.get(key, 0))) for key in was | now
    }
    moved = sorted(rates.items(), key=lambda item: -abs(item[1][1] - item[1][0]))
    before, after = (
        Total(each.fpmh, int((each.lines["status"] == "unrated").sum())) for each in (old, new)
    )
    return DesignEffect(str(bom), before, after, {k: v for k, v in moved if v[0] != v[1]})


def diff_json(differences: LibraryDiff, effect: DesignEffect | None) -> dict[str, Any]:
    return {
        "old": library_json(differences.old),
        "new": library_json(differences.new),
        "added_part_types": differences.added,
        "removed_part_types": differences.removed,
        "changes": [
            asdict(change) | {"constants": [{"old": a, "new": b} for a, b in change.constants]}
            for change in differences.changes
        ],
        "bom": effect and _effect_json(effect),
    }


def _effect_json(effect: DesignEffect) -> dict[str, Any]:
    totals = {
        side: asdict(total) | {"mtbf_hours": total.mtbf_hours}
        for side, total in (("old", effect.old), ("new", effect.new))
    }
    return totals | {
        "file": effect.bom,
        "delta_fpmh": effect.new.fpmh - effect.old.fpmh,
        "part_types": [
            {"id": key, "old_fpmh": old, "new_fpmh": new}
            for key, (old, new) in effect.part_types.items()
        ],
    }


def print_diff(differences: LibraryDiff, effect: DesignEffect | None) -> None:
    screen = console()
    for letter, library in (("A", differences.old), ("B", differences.new)):
        screen.print(plain(f"{letter}: {library.method_name}, {named(library)}", "bold"))
    for label, parts in (("Only in A", differences.removed), ("Only in B", differences.added)):
        if parts:
            screen.print(plain(f"\n{label}: {', '.join(parts)}"))
    by_owner = sorted(differences.changes, key=lambda change: change.part_types)
    for _, group in groupby(by_owner, lambda change: change.part_types):
        changes = list(group)
        screen.print(plain(f"\n{_owners(changes[0].part_types)}", "bold"))
        screen.print(table(("What", "Methods", "A", "B"), map(_row, changes)))
    if differences.changes or differences.added or differences.removed:
        screen.print(f"\n{counted(len(differences.changes), 'change')} in what both hold.")
    else:
        screen.print("\nNo constant, formula or default differs.")
    if effect:
        _print_effect(screen, effect)


def _owners(parts: Sequence[str]) -> str:
    more = len(parts) - MOST_PART_TYPES_NAMED
    shown = ", ".join(parts[:MOST_PART_TYPES_NAMED]) or "The whole library"
    return f"{shown} and {more} more" if more > 0 else shown


def _row(change: Change) -> tuple[str, ...]:
    what = ", ".join(filter(None, (change.name, change.case)))
    if isinstance(change.old, str) and change.constants:
        what += f" ({', '.join(f'{a:.10g} → {b:.10g}' for a, b in change.constants)})"
    return what, ", ".join(change.methods), _shown(change.old), _shown(change.new)


def _shown(value: Value) -> str:
    return f"{value:.10g}" if isinstance(value, float) else value or "-"


def _print_effect(screen: Console, effect: DesignEffect) -> None:
    old, new = effect.old, effect.new
    screen.print(plain(f"\nEffect on {effect.bom}", "bold"))
    moved = list(effect.part_types.items())
    rates = [*moved[:MOST_EFFECTS_SHOWN], ("All parts in series", (old.fpmh, new.fpmh))]
    if rest := [pair for _, pair in moved[MOST_EFFECTS_SHOWN:]]:
        rates.insert(-1, (f"{len(rest)} more", (sum(a for a, _ in rest), sum(b for _, b in rest))))
    rows = ((key, figure(a), figure(b), signed(b - a)) for key, (a, b) in rates)
    screen.print(table(("Part type", ">A, FPMH", ">B, FPMH", ">Change"), rows))
    screen.print(f"\nMTBF: {hours(old.mtbf_hours)} by A, {hours(new.mtbf_hours)} by B.")
    warn(
        f"Library {letter} leaves {counted(total.unrated_lines, 'line')} unrated, "
        "so its total is incomplete."
        for letter, total in (("A", old), ("B", new))
        if total.unrated_lines
    )
