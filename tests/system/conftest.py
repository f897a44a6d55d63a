import pytest

from predict.system.solve import solve
from predict.system.spec import SystemSpec


@pytest.fixture(scope="session")
def system():
    """Solve the given blocks, for a mission of 5,000 h unless the settings say otherwise."""

    def solved(blocks, **settings):
        document = {"settings": {"mission": 5000} | settings, "blocks": blocks}
        spec = SystemSpec.model_validate(document)
        return solve(spec, {}, spec.settings)

    return solved
