"""TOML from a stranger: refuses what would stall tomllib or overflow the code that reads it."""

import re
import tomllib
from typing import Any

MOST_NESTING = 32

# tomllib's time grows with the square of a dotted key's length, so a long one is caught first.
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.){0,999}+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{MOST_NESTING}}}")
_TOO_DEEP = f"its tables nest deeper than the limit of {MOST_NESTING}.", "Flatten them."
_TOO_LARGE = (
    "a whole number is past TOML's limit of 64 bits.",
    "Write it with an exponent, as 1e20.",
)


class TomlError(ValueError):
    def __init__(self, cause: str, mend: str) -> None:
        super().__init__(cause, mend)
        self.cause, self.mend = cause, mend


def parse_toml(text: str, syntax_mend: str = "Correct it.") -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise TomlError(*_TOO_DEEP)
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise TomlError(*_TOO_DEEP) from None
    except tomllib.TOMLDecodeError as error:
        raise TomlError(f"this is not valid TOML: {str(error)[:200]}.", syntax_mend) from None
    except ValueError:  # Python's own limit on the digits of a number
        raise TomlError(*_TOO_LARGE) from None
    level: list[Any] = [content]
    for _ in range(MOST_NESTING):
        if any(isinstance(value, int) and abs(value) >= 2**63 for value in level):
            raise TomlError(*_TOO_LARGE)
        holders = (each for each in level if isinstance(each, dict | list))
        level = [v for each in holders for v in (each.values() if isinstance(each, dict) else each)]
    if level:
        raise TomlError(*_TOO_DEEP)
    return content
