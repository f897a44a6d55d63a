"""Render a template into one self-contained page."""

import os
import traceback
from datetime import UTC, date, datetime
from functools import cache
from pathlib import Path

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PackageLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateError,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.exceptions import SecurityError
from markupsafe import Markup

from predict import __version__, limits
from predict.errors import InputError, Place, did_you_mean, refusal
from predict.files import read_input
from predict.report import figures
from predict.report.sandbox import Sandbox

_SUFFIXES = (".html", ".css", ".js")


def report_date() -> date:
    """Today, or the day of SOURCE_DATE_EPOCH, so that a report can be rebuilt byte for byte."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return date.today()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError):
        place = Place(subject="SOURCE_DATE_EPOCH")
        raise refusal(f'"{epoch}" is no time.', "Give whole seconds since 1970.", place) from None


def render(template: str, overrides: Path | None = None, /, **context: object) -> str:
    """A template in `overrides` is used in place of ours, which stays at hand as `default/NAME`."""
    context = {"version": __version__, "date": report_date().isoformat(), **context}
    if overrides is None:
        return _built_in().get_template(template).render(context)
    ours = _our_loader()
    _check_folder(overrides, ours)
    theirs = FileSystemLoader(overrides.absolute(), encoding="utf-8-sig")
    loader = ChoiceLoader([theirs, ours, PrefixLoader({"default": ours})])
    try:
        return _environment(loader).get_template(template).render(context)
    except InputError:
        raise
    except Exception as error:  # an expression in a template can raise anything
        raise _fault(error, overrides) from None


def _our_loader() -> BaseLoader:
    return PackageLoader("predict.templates", ".")


@cache
def _built_in() -> Environment:
    """Kept, so that a program writing many reports compiles each template once."""
    return _environment(_our_loader())


def _environment(loader: BaseLoader) -> Environment:
    environment = Sandbox(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # a command runs each template once, so folding constants costs time
    )
    environment.filters.update(
        figure=figures.figure,
        signed=figures.signed,
        hours=figures.hours,
        percent=figures.percent,
        probability=figures.probability,
        counted=figures.counted,
        css_string=_css_string,
    )
    # Styles and scripts are not templates: "{#parts" in CSS would open a comment.
    environment.globals["verbatim"] = lambda name: Markup(
        loader.get_source(environment, name)[0].replace("\r\n", "\n")
    )
    return environment


def _css_string(text: str) -> Markup:
    letters = (each if each.isalnum() or each == " " else f"\\{ord(each):06x} " for each in text)
    return Markup(f'"{"".join(letters)}"')


def override_files(folder: Path) -> list[Path]:
    try:
        found = sorted(folder.iterdir())
    except (OSError, ValueError):
        mend = "Name the folder that holds your templates, not a file in it."
        cause = "there is no such folder, or it cannot be read."
        raise refusal(cause, mend, Place(str(folder))) from None
    return [path for path in found if path.suffix in _SUFFIXES and not path.name.startswith(".")]


def _check_folder(folder: Path, ours: BaseLoader) -> None:
    files = override_files(folder)
    known = [name for name in ours.list_templates() if name.endswith(_SUFFIXES)]
    used = [path for path in files if path.name in known]
    if not used:
        near = did_you_mean(files[0].name, known) if files else ""
        mend = f"{near}Name a file as the template that it replaces, such as company.css."
        raise refusal("no file in this folder replaces a template.", mend, Place(str(folder)))
    for path in used:
        try:
            read_input(path, limits.TOML_BYTES)[0].decode("utf-8")
        except UnicodeDecodeError:
            raise refusal(
                "this is not UTF-8 text.", "Save it as UTF-8.", Place(str(path))
            ) from None


def _fault(error: Exception, folder: Path) -> InputError:
    """Names the innermost line of the user's templates that the error passed through."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, TemplateSyntaxError):
        frames.append((error.filename or "", error.lineno))
    within = Path(os.path.normpath(folder.absolute()))
    places = [
        f"{folder / Path(name).relative_to(within)}, line {line}"
        for name, line in frames
        if Path(name).is_relative_to(within) and name.endswith(_SUFFIXES)
    ]
    mend = "Correct the template, or remove it to use the built-in one."
    if isinstance(error, TemplateNotFound):
        cause = f'there is no template "{error.name}"'
    elif isinstance(error, SecurityError):
        cause = f"a template may only read the result: {str(error)[:300].rstrip('.')}"
    elif isinstance(error, RecursionError):
        cause = "the template includes or extends itself"
        mend = 'Name the built-in template as "default/NAME".'
    else:
        told = error.message if isinstance(error, TemplateError) else str(error)
        cause = f"the template fails: {(told or type(error).__name__)[:300].rstrip('.')}"
    return refusal(f"{cause}.", mend, Place(places[-1] if places else str(folder)))
