"""What solving a system gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from predict.errors import refusal
from predict.system.bounds import NetworkSets, network_sets
from predict.system.laws import Law
from predict.system.lifetime import hours_to
from predict.system.network import network_of
from predict.system.spec import SystemSpec
from predict.units import MILLION_HOURS

CURVE_POINTS = 160


@dataclass(frozen=True, eq=False)
class SystemResult:
    """The system over its mission with no repair, and in the long run with repair.

    `series_fpmh` is the service-call figure: every physical copy of every leaf, as if all ran all
    the time. A life distribution enters it as 1 / mean life, and a fixed reliability as
    -ln(R) / mission. A time is None where a fixed reliability leaves it undefined, and infinite
    where the system may never fail. The repair figures are None without every leaf's `mttr`.

    `blocks` has one row for each block, the top first, with figures for one copy and NaN where
    there is none: `name`, `kind`, `level`, `copies`, `series_fpmh`, `constant_rate`, `reliability`,
    `unreliability`, `mttf_hours`, `b10_hours`, `hazard_fpmh` (at the mission's end), `birnbaum`,
    `criticality`, `availability`, `unavailability`; and for all the fleet's copies of a leaf,
    `failures_per_period` and `spares`.
    """

    spec: SystemSpec = field(repr=False)
    top: str
    mission_hours: float
    series_fpmh: float
    constant_rate: bool  # if so, the MTTF is 1 / rate and R(t) is exp(-rate t)
    reliability: float
    unreliability: float
    mttf_hours: float | None
    b10_hours: float | None

    availability: float | None
    unavailability: float | None
    downtime_minutes_per_year: float | None
    hours_between_system_failures: float | None
    # Failed units stay in place until a yearly visit, unless the system itself fails.
    deferred_repair_downtime_minutes_per_year: float | None

    fleet: int
    service_calls_per_year: float  # of the whole fleet
    spares_confidence: float
    spares_period_hours: float

    blocks: pd.DataFrame = field(repr=False)
    single_points_of_failure: tuple[str, ...]
    common_cause_single_points: tuple[str, ...]
    warnings: tuple[str, ...]
    _laws: Mapping[str, Law] = field(repr=False)

    @property
    def is_plain_series(self) -> bool:
        """Whether the series figure says all there is to say: no redundancy, lives or repair."""
        return self.constant_rate and self.mttf_hours is not None and self.availability is None

    @cached_property
    def networks(self) -> tuple[NetworkSets, ...]:
        """The minimal sets and bounds of each network block."""
        found = []
        for name in self.blocks["name"]:
            block = self.spec.blocks[name]
            if block.kind == "network":
                mission = np.array([self.mission_hours])
                states = {unit: self._laws[unit].at(mission) for unit in block.units}
                found.append(network_sets(name, network_of(block), states))
        return tuple(found)

    def _law(self, block: str | None) -> Law:
        law = self._laws.get(block or self.top)
        if law is None:
            raise refusal(f'there is no block named "{block}" in the system.')
        if not law.timed:
            cause = f"{block or self.top} holds a fixed reliability, so it has no curve over time."
            raise refusal(cause, "Give that leaf a rate, an MTBF or a life.")
        return law

    def hours_to(self, reliability: float, block: str | None = None) -> float:
        """The time at which the system's reliability, or a block's, falls to the given one."""
        if not 0 < reliability < 1:
            raise refusal(f"the reliability {reliability} is not between 0 and 1.")
        return hours_to(self._law(block), reliability)

    def curve(self, hours: Sequence[float] | None = None, block: str | None = None) -> pd.DataFrame:
        """`hours`, `reliability`, `unreliability` and `hazard_fpmh`, of the system or a block.

        The times run, unless given, past the mission and until nine in ten have failed.
        """
        law = self._law(block)
        if hours is None:
            end = hours_to(law, 0.1)
            end = max(end if math.isfinite(end) else 0, 1.1 * self.mission_hours)
            times = end * np.linspace(0.01, 1, CURVE_POINTS) ** 2
        else:
            times = np.atleast_1d(np.asarray(hours, float))
            if not np.all(np.isfinite(times) & (times >= 0)):
                raise refusal("a time is negative or not finite.")
        state = law.at(times, with_flow=True)
        hazard = law.rate_per_hour or np.where(state.up > 1e-300, state.hazard, np.nan)
        return pd.DataFrame(
            {
                "hours": times,
                "reliability": state.up,
                "unreliability": state.down,
                "hazard_fpmh": hazard * MILLION_HOURS,
            }
        )
