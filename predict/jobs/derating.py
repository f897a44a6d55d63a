"""Find and read a derating rule set."""

import hashlib
import os
import re
from pathlib import Path

from predict import rating
from predict.bom.documents import read_toml
from predict.errors import Place, did_you_mean, refusal
from predict.files import InputFile
from predict.jobs.library import library_faults
from predict.rating.derating_rules import RuleSet, rule_set

SHIPPED = Path(rating.__file__).parent / "rules"

# A drive letter's colon is followed by a slash, so it never reads as a level.
_WITH_LEVEL = re.compile(r"(.+):([\w-]+)")


def open_rules(written: str) -> tuple[RuleSet, tuple[InputFile, ...]]:
    """`ID[@VERSION][:LEVEL]` or `FILE[:LEVEL]`. Also gives the file, if it is the user's."""
    match = _WITH_LEVEL.fullmatch(written)
    name, level = match.groups() if match else (written, "")
    shipped = _shipped(name)
    mend = "Give a rule set's .toml file, or the name of a shipped one."
    document, text, file = read_toml(shipped or Path(name), mend)
    place = Place(name if shipped else file.name)
    with library_faults():
        rules = rule_set(document, level, hashlib.sha256(text.encode()).hexdigest(), place.file)
    return rules, () if shipped else (file,)


def _shipped(name: str) -> Path | None:
    rules_id, _, version = name.lower().partition("@")
    known = sorted(folder.name for folder in SHIPPED.iterdir())
    flag = Place(subject="--derating")
    if rules_id not in known:
        if os.path.exists(name):  # noqa: PTH110 - Path.exists raises on over-long names
            return None
        mend = f"{did_you_mean(rules_id, known)}Give {', '.join(known)}, or a .toml file."
        raise refusal(f'there is no rule set or file "{name[:200]}".', mend, flag)
    versions = {file.stem: file for file in (SHIPPED / rules_id).glob("*.toml")}
    if version and version not in versions:
        mend = f"Its versions are {', '.join(sorted(versions))}."
        raise refusal(f"{rules_id} has no version {version}.", mend, flag)
    return versions[version or max(versions, key=lambda each: tuple(map(int, each.split("."))))]
