"""The TOML file beside a stock's data: how to read it, how to assess it, and its priors."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from fishcore.inputs.priors import Priors
from fishcore.inputs.schema import Positive, Record, Whole
from fishcore.inputs.stock_folder import COMPANION_KEYS, settings_file
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.toml import checked, parse


class Truth(Record):
    """The true values of a simulated stock. A report that has them says that it is simulated."""

    r: Positive | None = None
    K: Positive | None = None
    MSY: Positive | None = None
    Bmsy: Positive | None = None
    Fmsy: Positive | None = None
    B_over_Bmsy: Positive | None = None
    F_over_Fmsy: Positive | None = None


class Settings(Choices, Priors):
    method: Literal["auto", "observation", "state-space", "catch-only"] = "auto"
    model: Literal["schaefer", "fox", "pella-tomlinson"] = "schaefer"
    start: Literal["unfished", "free"] | None = None
    seed: Whole = 0
    truth: Truth | None = None

    def priors_over(self, found: Priors | None) -> Priors | None:
        """These priors, with any that were `found` in the data filling their gaps."""
        own = {key: getattr(self, key) for key in Priors.model_fields if key != "format"}
        below = {key: getattr(found, key, None) for key in own}
        merged = _laid_over(below, own)
        return Priors(**merged) if merged else None


def settings_for(data: Path, options: Mapping[str, Any]) -> Settings:
    """The settings of a data file: `options`, then its TOML file, then the defaults.

    The option `settings` names a TOML file to use in place of the one beside the data.
    """
    flags = dict(options)
    named = flags.pop("settings", None)
    written: dict[str, Any] = {}
    if path := Path(named) if named else settings_file(data):
        written = parse(path)
        checked(path, written, Settings)
        written |= {key: path.parent / written[key] for key in COMPANION_KEYS if key in written}
    return checked(data, _laid_over(written, flags), Settings)


def _laid_over(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """What is said `above` wins. A resilience class is a range for r, and so replaces one."""
    said = {key: value for key, value in above.items() if value is not None}
    replaced = {"growth_rate"} if "resilience" in said else set()
    return {k: v for k, v in below.items() if v is not None and k not in replaced} | said
