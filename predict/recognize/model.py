"""What recognising a BOM gives: each line's part type, and all that is known of its inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from predict.bom.model import Bom, Given


@dataclass(frozen=True)
class Design:
    """A BOM with its parts recognised.

    `lines` has the rows and columns of `Bom.lines`, and these ("" where there is none):

    - `status`: "part", "not_fitted", "mechanical" or "unknown"
    - `family`, `kind`: what the part is
    - `part_type`: the id of the library's part type that rates it, where the status is "part"
    - `type_origin`: "bom", "parts" or "inferred"
    - `confidence`: "high", "medium" or "low"
    - `evidence`: why it is taken for that, in words
    - `stand_in`: for a part that the handbook lacks, a sentence on what rates it instead
    - `reason`: where the status is "unknown", why it has no part type and what would mend that

    `given` is `Bom.given` over the parts list over what was inferred. Inferred numbers are bare
    floats in the library's units (W, V, A, µF, MHz, °C).
    """

    bom: Bom
    lines: pd.DataFrame
    given: Mapping[str, Given]
    warnings: tuple[str, ...]
