import gc
import shutil
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from predict.assess import goodness
from predict.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the collector the imported libraries and the collected tests, as the command does."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture
def cli():
    """Run `predict ARGS...` in this process. A traceback fails the test."""

    def run(*arguments):
        return CliRunner().invoke(main, [str(word) for word in arguments], catch_exceptions=False)

    return run


@pytest.fixture
def write(tmp_path):
    """Write a small input file and return its path."""

    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def few_resamples(monkeypatch):
    """A short bootstrap, for tests that do not look at its p-value."""
    short = partial(goodness.kolmogorov_smirnov, resamples=4)
    monkeypatch.setattr(goodness, "kolmogorov_smirnov", short)


@pytest.fixture(scope="session")
def browser():
    programs = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, programs)), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Open an HTML file. The test fails if the page logs an error or asks for anything."""
    faults = []
    context = browser.new_context()

    def open_file(path):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        own = (path.as_uri(), "data:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request))
        page.goto(path.as_uri())
        return page

    yield open_file
    context.close()
    assert not faults


@pytest.fixture(scope="session")
def boms():
    """The folder of example inputs."""
    return Path(__file__).parent.parent / "boms"
