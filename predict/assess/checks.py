"""The range of each argument. Problems name the flag, and are gathered into one error."""

from collections.abc import Mapping

from predict import limits
from predict.errors import Place, Problem, raise_if_any

# Far outside anything real, yet narrow enough that products and quotients stay finite.
SMALLEST = 1e-9
LARGEST = 1e15
COLDEST_C, HOTTEST_C = -270.0, 1000.0


class Checks:
    """Use as `with Checks() as check:`; leaving the block raises what was found.

    A value of None was not given, and passes every range.
    """

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def __enter__(self) -> "Checks":
        return self

    def __exit__(self, raised: type[BaseException] | None, *_: object) -> None:
        if raised is None:
            raise_if_any(self._problems)

    def that(self, holds: bool, flag: str, cause: str, mend: str) -> None:
        if not holds:
            self._problems.append(Problem(Place(subject=flag), cause, mend))

    def within(self, flag: str, value: float | None, low: float, high: float) -> None:
        holds = value is None or low <= value <= high
        mend = f"Give a value from {low:g} to {high:g}."
        self.that(holds, flag, f"{value} is out of range.", mend)

    def positive(self, flag: str, value: float | None) -> None:
        self.within(flag, value, SMALLEST, LARGEST)

    def celsius(self, flag: str, value: float | None) -> None:
        self.within(flag, value, COLDEST_C, HOTTEST_C)

    def count(self, flag: str, value: float | None, least: int = 0) -> None:
        holds = value is None or (least <= value <= limits.QUANTITY and value == int(value))
        mend = f"Give a whole number from {least} to {limits.QUANTITY:,}."
        self.that(holds, flag, f"{str(value)[:40]} is out of range.", mend)

    def chance(self, flag: str, value: float | None, below: float = 1.0) -> None:
        holds = value is None or SMALLEST <= value <= below - SMALLEST
        mend = f"Give a share above 0 and below {below:g}."
        self.that(holds, flag, f"{value} is out of range.", mend)

    def together(self, flags: Mapping[str, object]) -> None:
        """All of these flags, or none."""
        given = [flag for flag, value in flags.items() if value is not None]
        missing = " and ".join(flag for flag in flags if flag not in given)
        if given and missing:
            self.that(False, given[0], f"this needs {missing} too.", f"Add {missing}.")

    def unused(self, flags: Mapping[str, object], beside: str) -> None:
        """A flag that would have no effect is an error, so that nobody thinks it was applied."""
        for flag, value in flags.items():
            self.that(value is None, flag, f"this has no meaning {beside}.", "Leave it out.")
