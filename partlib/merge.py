"""Laying one entry over another: an overlay over its base, a part over its model."""

from collections.abc import Mapping
from typing import Any

Raw = Mapping[str, Any]

# A table that states its own form starts afresh. One that only lists `values` patches those cells.
_FORM_KEYS = ("by", "formula", "unrated")
_PATCH_KEYS = ("values", "up_to", "below", "otherwise", "note", "uncertain", "reference", "title")


def merged(base: Raw, overlay: Raw) -> dict[str, Any]:
    """Tables merge key by key. Numbers, texts and lists replace."""
    result = dict(base)
    for key, value in overlay.items():
        below = result.get(key)
        is_patch = isinstance(value, Mapping) and not any(form in value for form in _FORM_KEYS)
        if is_patch and isinstance(below, Mapping):
            result[key] = merged(below, value)
        elif is_patch and isinstance(below, int | float | str) and set(value) <= set(_PATCH_KEYS):
            result[key] = {"formula": below, **value}
        else:
            result[key] = value
    return result
