import json
import shlex

import pytest


@pytest.fixture
def assess(cli):
    """The JSON document of `predict assess WORDS PATHS...`."""

    def run(words, *paths):
        result = cli("assess", *shlex.split(words), *paths, "--json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run


@pytest.fixture
def said(cli):
    """What a command prints, on one line, having checked its exit status."""

    def run(words, *paths, status=0):
        result = cli("assess", *shlex.split(words), *paths)
        assert result.exit_code == status, result.output
        return " ".join((result.stderr if status == 2 else result.output).split())

    return run
