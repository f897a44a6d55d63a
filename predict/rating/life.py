"""Service life: when parts that wear out are used up. It is no MTBF, and changes no rate."""

import numpy as np
import pandas as pd

from partlib.library import Library
from predict.errors import raise_if_any
from predict.rating.batching import Batcher
from predict.rating.profile import Profile
from predict.rating.rate import Rating, by_part_type


def service_lives(profile: Profile, library: Library, mission_hours: float) -> pd.DataFrame:
    """A row for each life-limited line, the shortest life first.

    Columns: `line` (a position in the prediction's lines), `life_hours` (switched on), `short`
    (whether the mission runs it for longer), `model`, and `defaulted`, the inputs assumed.
    Across phases, each uses up its share of the life that it alone would give.
    """
    running = [rated for rated in profile.phases if rated.phase.on and rated.phase.share]
    on_share = sum(rated.phase.share for rated in running)
    count = len(profile.main.inventory)
    wear = np.zeros(count) if running else np.full(count, np.nan)
    models, defaulted = np.full(count, "", object), np.full(count, "", object)
    for rated in running:
        life = np.full(count, np.nan)
        for batch in _life_batches(rated.rating, library).batches:
            life[batch.lines] = batch.evaluation.rate
            models[batch.lines] = batch.plan.model.reference
            defaulted[batch.lines] = ", ".join(batch.defaulted)
        with np.errstate(divide="ignore"):
            wear += rated.phase.share / on_share / life
    lines = np.flatnonzero(wear > 0)
    lines = lines[np.argsort(-wear[lines], kind="stable")]
    life_hours = 1 / wear[lines]
    columns = {
        "line": lines,
        "life_hours": life_hours,
        "short": life_hours < mission_hours * on_share,
    }
    return pd.DataFrame(columns | {"model": models[lines], "defaulted": defaulted[lines]})


def _life_batches(rating: Rating, library: Library) -> Batcher:
    inventory = rating.inventory
    batcher = Batcher(inventory)
    has_life = inventory.has("rated_life")
    fitted = (rating.status == "rated") | (rating.status == "unrated")
    general = library.named_model("wear_out") if has_life.any() else None
    for part_type, lines in by_part_type(inventory, fitted):
        own = library.model(part_type, "life") if part_type else None
        if own:
            batcher.add(own, part_type, "life", lines)
        elif general and has_life[lines].any():
            batcher.add(general, part_type, "life", lines[has_life[lines]])
    raise_if_any(batcher.problems())
    return batcher
