"""Numbers and settings as a reader wants them."""

import math
from collections.abc import Mapping
from typing import Any

from .estimates import Estimate, Quantity
from .result import Result


def decimals(estimate: Estimate) -> int:
    """Enough to show the interval's half-width as 3 to 29 units, and at most five digits."""
    half_width = (estimate.high - estimate.low) / 2
    size = abs(estimate.value)
    if not half_width > 1e-9 * size:
        if not size > 0 or size == round(size):
            return 0
        return max(0, 3 - math.floor(math.log10(size)))
    most = 4 - math.floor(math.log10(max(size, half_width)))
    return max(0, min(-math.floor(math.log10(half_width / 3)), most))


def number(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:,.{places}f}".replace("-", "−")


def with_units(text: str, quantity: Quantity | None) -> str:
    if quantity is None or quantity.units == "1":
        return text
    singular = text == "1" and quantity.units in ("cells", "steps", "ticks")
    return f"{text} {quantity.units[:-1] if singular else quantity.spoken_units}"


def value_text(estimate: Estimate, quantity: Quantity | None = None, at_least: str = "≥ ") -> str:
    if not estimate.known:
        return "n/a"
    text = with_units(number(estimate.value, decimals(estimate)), quantity)
    return at_least + text if estimate.bound else text


def interval_text(estimate: Estimate) -> str:
    """Empty if the runs limit neither end, or are all the same."""
    if estimate.low == estimate.high:
        return ""
    low, high = (None if math.isnan(end) else number(end, decimals(estimate))
                 for end in (estimate.low, estimate.high))
    if low and high:
        return f"{low} to {high}"
    return f"{low} or more" if low else f"{high} or less" if high else ""


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def percentile(share: float) -> str:
    if share == 0.5:
        return "median"
    rank = f"{100 * share:.6g}"
    suffixes = {} if rank[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}
    return f"{rank}{suffixes.get(rank[-1], 'th')} percentile"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def mean_of(metric: Quantity) -> str:
    return "mean " + metric.long_name.removeprefix("mean ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def setting_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.6g}" if value % 1 else f"{value:.0f}"


def settings_text(result: Result, settings: Mapping[str, Any]) -> str:
    """Such as "door width 2 m and friction 0.3", of the settings that vary."""
    parts = []
    for key, value in settings.items():
        if len(result.sweep.get(key, "..")) > 1:
            quantity = result.quantity(key)
            text = setting_text(value)
            parts.append(f"{quantity.long_name} "
                         + (text if isinstance(value, str) else with_units(text, quantity)))
    return listed(parts)
