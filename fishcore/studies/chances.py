"""Monte Carlo results as they read in a sentence, each with its standard error."""

import math

from fishcore.dynamics.risk import Estimate
from fishcore.wording import fixed, number, percent


def chance(risk: Estimate) -> str:
    """A probability: 49.9% ± 1.1%. Where all runs agree, there is no error to give."""
    if risk.error == 0:
        return percent(risk.value)
    decimals = 1 if risk.error >= 0.001 else 2
    return f"{percent(risk.value, decimals)} ± {percent(risk.error, decimals)}"


def estimated(estimate: Estimate) -> str:
    """A quantity, to the first significant figure of its error or the units: 0.445 ± 0.005."""
    value, error = float(estimate.value), float(estimate.error)
    if error <= 1e-6 * abs(value):
        return number(value)
    if not 1e-4 <= abs(value) < 1e10:
        return f"{number(value)} ± {number(error, 1)}"
    decimals = max(0, -math.floor(math.log10(error)))
    return f"{fixed(value, decimals)} ± {fixed(error, decimals)}"


def share(fraction: float, digits: int = 3) -> str:
    """A share of one as a percentage that is never rounded to nothing: 5%, 2.5%, 0.04%."""
    return f"{number(100 * fraction, digits)}%"


def recorded(name: str, estimate: Estimate | None) -> dict[str, float | None]:
    """An estimate as two entries of a study's values."""
    return {
        name: float(estimate.value) if estimate else None,
        f"{name}_standard_error": float(estimate.error) if estimate else None,
    }
