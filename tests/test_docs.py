"""Every command and Python block in the docs runs, and every link leads somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import click
import pytest

from predict.cli.main import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "boms/README.md"]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def page_id(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=page_id
)
@pytest.mark.usefixtures("few_resamples")
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "boms", tmp_path / "boms")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(text, names)
            continue
        for line in filter(str.strip, text.replace("\\\n", " ").splitlines()):
            program, *arguments = shlex.split(line, comments=True)
            saved_to = arguments.pop() if arguments[-2:-1] == [">"] else None
            done = cli(*arguments[: -1 if saved_to else None])
            assert (program, done.exit_code) == ("predict", line.endswith("# exits 1")), line
            if saved_to:
                Path(saved_to).write_text(done.stdout, "utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_the_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def commands(command=main, path=()):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), (*path, name))


def test_each_help_has_an_example(cli):
    for path, _ in commands():
        shown = cli(*path, "--help").stdout
        assert re.search(rf"Examples?:\n\s+{' '.join(('predict', *path))}", shown), path


def test_the_shell_completes_commands_and_flags(cli, monkeypatch):
    monkeypatch.setenv("_PREDICT_COMPLETE", "bash_complete")
    for typed, offered in (("predict sw", "sweep"), ("predict run --der", "--derating")):
        monkeypatch.setenv("COMP_WORDS", typed)
        monkeypatch.setenv("COMP_CWORD", str(typed.count(" ")))
        assert cli().stdout.strip() == f"plain,{offered}"
