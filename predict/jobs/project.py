"""Load everything that a prediction needs: the input, its BOMs, the library and the rules."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from partlib.library import Library
from predict.bom.cells import Sheet, Workbook, read_workbook
from predict.bom.read import read_keyed_table
from predict.bom.reviewed import read_corrected
from predict.bom.sheets import candidate_sheets, choose_sheet
from predict.errors import InputError, Place, Problem, did_you_mean, raise_if_any, refusal
from predict.files import InputFile
from predict.jobs.derating import open_rules
from predict.jobs.leaves import (
    assemblies_in_series,
    assembly_problems,
    held_lines,
    inventory_of,
    overlap_warnings,
)
from predict.jobs.library import open_library
from predict.prediction import Project
from predict.rating.board import with_boards
from predict.rating.inventory import Inventory
from predict.recognize.design import recognize
from predict.recognize.model import Design
from predict.settings import Settings
from predict.system.load import load_system_file, load_system_sheets
from predict.system.spec import BlockSpec, SystemSpec
from predict.system.structure import structure_problems

_EXPORTED_COLUMNS = {"fpmh_each", "fpmh"}
_EXPORTED_SHEETS = ("Summary", "Parts", "Blocks", "Basis", "Tables")


def load_project(path: Path, flags: Mapping[str, Any]) -> tuple[Project, Settings]:
    """`flags` are named as the fields of Settings, and beat the file's own where not None."""
    book = None
    if path.suffix.lower() == ".json":
        mend = "Give a BOM or a system .toml. Only `predict compare` reads a saved result."
        raise refusal("a JSON file cannot be predicted.", mend, Place(path.name))
    if path.suffix.lower() == ".toml":
        spec, file = load_system_file(path)
    else:
        book = _read_source(path)
        spec, file = load_system_sheets(book) or SystemSpec(), book.file
    as_text = {
        name: str(flags[name]) for name in ("library", "derating") if flags.get(name) is not None
    }
    settings = spec.settings.overridden_by({**flags, **as_text})
    library = open_library(settings.library)
    settings = checked_settings(settings, spec, flags, library)
    spec = spec.model_copy(update={"settings": settings})

    rules, rule_files = (
        open_rules(settings.derating) if settings.derating is not None else (None, ())
    )
    if rules and rule_files:
        rules.check_parts(library.part_types)
    reader = _Reader(library, settings, book)
    has_blocks = bool(spec.blocks)
    warnings: list[str] = []
    if has_blocks:
        inventory = _inventory_of_blocks(spec, reader, warnings)
    else:
        spec, inventory = assemblies_in_series(_with_parts(reader.design(None, None)))
    if settings.board:
        inventory, of_boards = with_boards(inventory, library, settings.board)
        warnings += of_boards

    designs = list(reader.designs.values())
    read = (text for design in designs for text in (*design.bom.warnings, *design.warnings))
    files = (file, *(design.bom.file for design in designs), *reader.side_files, *rule_files)
    project = Project(
        name=file.name,
        files=tuple({each.path.resolve(): each for each in files}.values()),
        boms=tuple(design.bom for design in designs),
        spec=spec,
        has_blocks=has_blocks,
        inventory=inventory,
        library=library,
        rules=rules,
        warnings=(*read, *warnings),
    )
    return project, settings


def _read_source(path: Path) -> Workbook:
    """Refuses our own exports, whose rate for a whole line would be taken for each part's."""
    book = read_workbook(path)
    if book.sheets and book.sheets[0].name is None:
        grid = book.sheets[0].grid
        is_export = grid.height > 0 and _EXPORTED_COLUMNS.issubset(grid.row(0))
    else:
        is_export = all(map(book.find, _EXPORTED_SHEETS))
    if is_export:
        mend = "Give the BOM itself. To correct it and run again, use `predict review`."
        raise refusal("this is a result of `predict run`, not a BOM.", mend, Place(book.file.name))
    return book


class _Reader:
    """Reads and recognises each BOM once, however many blocks use it."""

    def __init__(self, library: Library, settings: Settings, own: Workbook | None) -> None:
        self._library, self._settings, self.own = library, settings, own
        self._parts = read_keyed_table(settings.parts, "part_number") if settings.parts else None
        self._stresses = read_keyed_table(settings.stresses, "ref") if settings.stresses else None
        self.side_files: list[InputFile] = [t.file for t in (self._parts, self._stresses) if t]
        # By the sheet that was read, and by the sheet as a block named it, or left it unnamed.
        self.designs: dict[tuple[Path, str | None], Design] = {}
        self._asked: dict[tuple[Path, str | None], Design] = {}

    def design(self, path: Path | None, sheet: str | None) -> Design:
        """Of the BOM at `path`, or else of the input workbook's own."""
        source = path or self.own
        assert source is not None
        resolved = (source.file.path if isinstance(source, Workbook) else source).resolve()
        key = resolved, sheet or self._settings.sheet
        if key not in self._asked:
            book = source if isinstance(source, Workbook) else _read_source(source)
            bom = read_corrected(book, key[1], self._settings.columns)
            if (resolved, bom.sheet) not in self.designs:
                self.designs[resolved, bom.sheet] = recognize(
                    bom, self._library, parts=self._parts, stresses=self._stresses
                )
            self._asked[key] = self.designs[resolved, bom.sheet]
        return self._asked[key]

    def own_design(self) -> Design | None:
        """The BOM beside the Blocks sheet, if the workbook has one."""
        return self.design(None, None) if any(map(self._lists_parts, self._own_sheets())) else None

    def unread_sheets(self) -> Iterator[str]:
        """A warning for each sheet of the input that seems to hold parts, yet no block uses."""
        if self.own is None:
            return
        path, file = self.own.file.path.resolve(), self.own.file.name
        read = {sheet for at, sheet in self.designs if at == path}
        for sheet in self._own_sheets():
            if sheet.name in read:
                continue
            where = f'{file}, sheet "{sheet.name}"'
            if self._lists_parts(sheet):
                yield f"{where}: no block uses this sheet, so its parts do not count."
            elif "bom" in (sheet.name or "").casefold() and sheet.grid.height > 1:
                yield f"{where}: no table of parts was found, so nothing on it counts."

    def _own_sheets(self) -> list[Sheet]:
        return candidate_sheets(self.own) if self.own else []

    def _lists_parts(self, sheet: Sheet) -> bool:
        """Notes do not, and nor does a template's header with nothing below it."""
        assert self.own is not None
        height = sheet.grid.height
        try:
            heading, _ = choose_sheet(self.own, sheet.name, self._settings.columns)
        except InputError:
            return False
        return height > heading.layout.first


def _with_parts(design: Design) -> Design:
    stated = [
        design.given[name].present for name in ("failure_rate", "mtbf") if name in design.given
    ]
    status = design.lines["status"]
    fitted = (status != "not_fitted").to_numpy()
    if not status.isin(("part", "unknown")).any() and not any((s & fitted).any() for s in stated):
        place = Place(design.bom.file.name, design.bom.sheet)
        mend = "Check the sheet, and the columns taken for Quantity and Fitted (--sheet, --column)."
        raise refusal("no line is a fitted electrical part.", mend, place)
    return design


def _inventory_of_blocks(spec: SystemSpec, reader: _Reader, warnings: list[str]) -> Inventory:
    problems = structure_problems(spec)
    readable: dict[str, BlockSpec] = {}
    for name, block in spec.blocks.items():
        if not (block.is_leaf and block.has_parts):
            continue
        if block.bom is None and reader.own is None:
            cause = "an assembly is named, but not the BOM that holds it."
            problems.append(Problem(spec.place_of(name, "assembly"), cause, 'Add bom = "FILE".'))
            continue
        try:
            _with_parts(reader.design(block.bom, block.sheet))
            readable[name] = block
        except InputError as error:
            problems += error.problems
    leaves = spec.model_copy(update={"blocks": readable})
    held = held_lines(leaves, lambda block: reader.design(block.bom, block.sheet))
    names_a_sheet = any(block.sheet for block in readable.values())
    own = None
    try:
        own = None if names_a_sheet else reader.own_design()
    except InputError as error:
        problems += error.problems
    raise_if_any([*problems, *assembly_problems(spec, held, own)])
    warnings += (*overlap_warnings(held), *reader.unread_sheets())
    return inventory_of(spec, held)


def checked_settings(
    settings: Settings, spec: SystemSpec, flags: Mapping[str, Any], library: Library
) -> Settings:
    """With environments spelt as the library's codes. Refuses names that it does not know."""
    problems = []

    def place(name: str) -> Place:
        return (
            spec.place_of_setting(name) if flags.get(name) is None else Place(subject=f"--{name}")
        )

    def code(written: str | None, where: Place) -> str | None:
        found = None if written is None else library.environment_code(written)
        if written is not None and found is None:
            known = library.environments
            mend = f"{did_you_mean(written, known)}The environments are {', '.join(known)}."
            problems.append(Problem(where, f'"{written[:60]}" is not an environment.', mend))
        return found

    environment = code(settings.environment, place("environment"))
    phases = tuple(
        phase.model_copy(update={"environment": code(phase.environment, place("phases"))})
        for phase in settings.phases
    )
    for name, block in spec.blocks.items():
        code(block.environment, spec.place_of(name, "environment"))
    if not _is_quality(settings.quality, library):
        mend = f"Give {', '.join(library.grades)}, or a level that `predict library show` lists."
        cause = f'"{settings.quality[:60]}" is not a quality level of any part type.'
        problems.append(Problem(place("quality"), cause, mend))
    raise_if_any(problems)
    return settings.model_copy(update={"environment": environment, "phases": phases})


def _is_quality(written: str, library: Library) -> bool:
    if written.casefold() in ("commercial", *library.grades):
        return True
    levels = (part.inputs.get("quality") for part in library.part_types.values())
    return any(level and level.choice_for(written) for level in levels)
