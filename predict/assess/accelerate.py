"""Acceleration factors: the hours of use that one hour on test stands for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from predict.assess.checks import LARGEST, SMALLEST, Checks
from predict.errors import Place, refusal
from predict.units import ABSOLUTE_ZERO_C

BOLTZMANN_EV_PER_K = 8.617333e-5
_HIGHEST_ENERGY_EV = 10
_HIGHEST_STRESS = 5  # of the rating; a test may overstress, but "60" is a slip for 60%
_CLOSEST_TEMPERATURES_C = 1.0


@dataclass(frozen=True)
class Factor:
    """One stress. `use` and `test` are in °C, volts or shares of the rating, and `constant` in eV,
    1/V or 1 per percentage point."""

    stress: Literal["temperature", "voltage", "electrical"]
    use: float
    test: float
    constant: float
    factor: float


@dataclass(frozen=True)
class ArrheniusFit:
    """ln(life) = log_intercept + energy / kT. Bounds are two-sided, and need three lives."""

    lives: tuple[tuple[float, float], ...]  # (°C, hours)
    confidence: float
    activation_energy_ev: float
    energy_bounds_ev: tuple[float, float] | None
    log_intercept: float
    use_temperature_c: float | None
    use_life_hours: float | None
    use_life_bounds_hours: tuple[float, float] | None


@dataclass(frozen=True)
class Acceleration:
    """`factor` is the product of `factors`, and None if only an activation energy was fitted."""

    factor: float | None
    factors: tuple[Factor, ...]
    arrhenius: ArrheniusFit | None
    warnings: tuple[str, ...]


def per_ev(celsius: float) -> float:
    """1 / kT."""
    return 1 / (BOLTZMANN_EV_PER_K * (celsius - ABSOLUTE_ZERO_C))


def _exp(exponent: float, flag: str) -> float:
    if not math.log(SMALLEST) <= exponent <= math.log(LARGEST):
        cause = f"the result, e to the power {exponent:.4g}, is beyond belief."
        raise refusal(cause, "Check the values and their units.", Place(subject=flag))
    return math.exp(exponent)


def fit_arrhenius(
    lives: Sequence[tuple[float, float]], use_c: float | None, confidence: float
) -> ArrheniusFit:
    """Least squares of ln(life) on 1 / kT, with Student's t bounds."""
    temperatures, hours = np.array(lives, float).T
    place = Place(subject="--life")
    if np.ptp(temperatures) < _CLOSEST_TEMPERATURES_C:
        cause = "lives at one temperature are too thin to give an activation energy."
        raise refusal(cause, "Give lives at two or more temperatures.", place)
    coldness, logs = np.array([per_ev(celsius) for celsius in temperatures]), np.log(hours)
    centred = coldness - coldness.mean()
    energy = float(centred @ (logs - logs.mean()) / (centred @ centred))
    if energy < SMALLEST:
        cause = "these lives do not shorten with heat, so they give no activation energy."
        raise refusal(cause, "Write each as --life CELSIUS TIME, for one failure mechanism.", place)
    intercept = float(logs.mean() - energy * coldness.mean())
    energy_bounds = life = life_bounds = None
    if use_c is not None:
        life = _exp(intercept + energy * per_ev(use_c), "--use-temperature")
    if freedom := len(lives) - 2:
        residuals = logs - intercept - energy * coldness
        margin = stdtrit(freedom, (1 + confidence) / 2) * math.sqrt(residuals @ residuals / freedom)
        energy_margin = float(margin / math.sqrt(centred @ centred))
        energy_bounds = energy - energy_margin, energy + energy_margin
        if use_c is not None and life is not None:
            leverage = 1 / len(lives) + (per_ev(use_c) - coldness.mean()) ** 2 / (centred @ centred)
            with np.errstate(over="ignore"):
                ratio = float(np.exp(margin * math.sqrt(leverage)))
            life_bounds = life / ratio, life * ratio
    return ArrheniusFit(
        tuple(lives), confidence, energy, energy_bounds, intercept, use_c, life, life_bounds
    )


def _check_temperatures(
    check: Checks,
    use_c: float | None,
    test_c: float | None,
    energy_ev: float | None,
    lives: Sequence[tuple[float, float]],
) -> None:
    check.celsius("--use-temperature", use_c)
    check.celsius("--test-temperature", test_c)
    check.within("--energy", energy_ev, SMALLEST, _HIGHEST_ENERGY_EV)
    for celsius, hours in lives:
        check.celsius("--life", celsius)
        check.positive("--life", hours)
    both = {"--use-temperature": use_c, "--test-temperature": test_c}
    if not lives:
        check.together(both | {"--energy": energy_ev})
        return
    check.unused({"--energy": energy_ev}, "beside --life, from which the energy is fitted")
    if test_c is not None:
        check.together(both)


def _check_pair(check: Checks, name: str, values: tuple[float | None, ...], most: float) -> None:
    """The use level, the test level and the constant of one stress."""
    flags = dict(
        zip((f"--use-{name}", f"--test-{name}", f"--{name}-constant"), values, strict=True)
    )
    check.together(flags)
    for flag, value in flags.items():
        check.within(flag, value, 0, most)


def assess_acceleration(
    *,
    use_c: float | None = None,
    test_c: float | None = None,
    energy_ev: float | None = None,
    lives: Sequence[tuple[float, float]] = (),
    use_volts: float | None = None,
    test_volts: float | None = None,
    voltage_constant: float | None = None,
    oxide_angstroms: float | None = None,
    use_stress: float | None = None,
    test_stress: float | None = None,
    stress_constant: float | None = None,
    confidence: float = 0.9,
) -> Acceleration:
    """The product of the factors whose values are given.

    - Temperature: exp(Ea / k · (1/T_use − 1/T_test)); `lives`, as (°C, hours), give a fitted Ea.
    - Voltage: exp(C · ΔV) with C in 1/V, or exp(C / t_ox · ΔV) with C in Å/V given the oxide.
    - Electrical stress: exp(m · Δp), with Δp in percentage points of the rating.
    """
    with Checks() as check:
        _check_temperatures(check, use_c, test_c, energy_ev, lives)
        _check_pair(check, "voltage", (use_volts, test_volts, voltage_constant), LARGEST)
        _check_pair(check, "stress", (use_stress, test_stress, stress_constant), _HIGHEST_STRESS)
        check.positive("--oxide", oxide_angstroms)
        check.chance("--confidence", confidence)
        if voltage_constant is None:
            check.unused({"--oxide": oxide_angstroms}, "without --voltage-constant")
    fitted = fit_arrhenius(lives, use_c, confidence) if lives else None
    energy_ev = fitted.activation_energy_ev if fitted else energy_ev
    factors = []
    if use_c is not None and test_c is not None and energy_ev is not None:
        factor = _exp(energy_ev * (per_ev(use_c) - per_ev(test_c)), "--energy")
        factors.append(Factor("temperature", use_c, test_c, energy_ev, factor))
    if use_volts is not None and test_volts is not None and voltage_constant is not None:
        per_volt = voltage_constant / (oxide_angstroms or 1.0)
        factor = _exp(per_volt * (test_volts - use_volts), "--voltage-constant")
        factors.append(Factor("voltage", use_volts, test_volts, per_volt, factor))
    if use_stress is not None and test_stress is not None and stress_constant is not None:
        factor = _exp(stress_constant * 100 * (test_stress - use_stress), "--stress-constant")
        factors.append(Factor("electrical", use_stress, test_stress, stress_constant, factor))
    if not factors and not fitted:
        mend = "Give, for one, --use-temperature 55 --test-temperature 125 --energy 0.7."
        raise refusal("no stress is given.", mend)
    return Acceleration(
        factor=math.prod(one.factor for one in factors) if factors else None,
        factors=tuple(factors),
        arrhenius=fitted,
        warnings=tuple(
            f"The test's {one.stress} stress is milder than in use, so it slows ageing."
            for one in factors
            if one.factor < 1
        ),
    )
