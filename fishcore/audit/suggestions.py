"""The values of a study that agree with a printed number, as leads for its ledger."""

import math
import re
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fishcore.audit import cells, expressions, numerals
from fishcore.audit.ledger import PrintedTable
from fishcore.audit.vocabulary import Vocabulary, agrees
from fishcore.formatting import number

_DEEPEST, _MOST_VALUES, _MOST_ITEMS, _MOST_SHOWN = 4, 1000, 12, 3


@dataclass(frozen=True)
class Suggestion:
    expression: str
    value: float

    @property
    def reason(self) -> str:
        if self.expression.startswith("published."):
            return "it is this input. If so, make the entry a [[parameter]]."
        return f"it gives {number(self.value, 6)}."


@dataclass(frozen=True)
class Suggestions:
    names: Vocabulary
    _tables: dict[str, object] = field(default_factory=dict)

    def agreeing(self, printed: str) -> list[Suggestion]:
        """Inputs that are exactly the number, and then results that could be printed so."""
        try:
            numeral = numerals.read(printed)
        except ValueError:
            return []
        inputs = [it for it in self._values["published"] if math.isclose(it.value, numeral.value)]
        results = [it for it in self._values["results"] if numeral.admits(it.value)]
        if len(printed) == 1 or not numeral.value:  # Too many values round to a lone digit.
            results = [it for it in results if math.isclose(it.value, numeral.value, rel_tol=0.01)]
        distinct = {it.value: it for it in reversed([*inputs, *results])}  # The plainest of equals.
        return sorted(distinct.values(), key=lambda it: abs(it.value - numeral.value))[:_MOST_SHOWN]

    def for_table(self, entry: PrintedTable) -> str | None:
        """The array or data frame that agrees with the most of its numbers, if with most."""
        scores: dict[str, int] = {}
        for expression, value in self._tables.items() if self._values else ():
            try:
                found = list(cells.cells(entry.model_copy(update={"value": expression}), value))
            except ValueError:  # It has another shape.
                continue
            hits = sum(agrees(it.value, it.claim.figure) for it in found)
            scores |= {expression: hits} if 2 * hits > len(found) else {}
        return max(scores, key=scores.__getitem__, default=None)

    @cached_property
    def _values(self) -> dict[str, list[Suggestion]]:
        """Every number within a few steps of the study's names, the nearest first."""
        found: dict[str, list[Suggestion]] = {"published": [], "results": []}
        waiting = deque((name, value, 1) for name, value in _parts("", self.names.own))
        seen: dict[int, object] = {}
        while waiting and len(found["results"]) < _MOST_VALUES:
            expression, value, depth = waiting.popleft()
            if isinstance(value, Real) and not isinstance(value, bool):
                kind = "published" if expression.startswith("published.") else "results"
                if math.isfinite(value) and not expression.endswith(".format"):
                    found[kind].append(Suggestion(expression, float(value)))
            elif depth < _DEEPEST and id(value) not in seen:
                seen[id(value)] = value  # Kept, so that its id is not used again.
                if isinstance(value, np.ndarray | pd.DataFrame | pd.Series | list | tuple):
                    self._tables[expression] = value
                waiting += ((name, part, depth + 1) for name, part in _parts(expression, value))
        return found


def _parts(expression: str, whole: object) -> Iterator[tuple[str, object]]:
    """What an expression can reach in one more step, and how."""
    if isinstance(whole, Mapping):
        plain: Iterator[Any] = (key for key in whole if isinstance(key, str) and key.isidentifier())
        yield from ((f"{expression}['{key}']", whole[key]) for key in plain)
    elif isinstance(whole, pd.DataFrame | pd.Series):
        labels = (
            it.item() if isinstance(it, np.generic) else it for it in whole.keys()[:_MOST_ITEMS]
        )
        plain = (
            it
            for it in labels
            if isinstance(it, int | float) or re.fullmatch(r"[\w .%-]+", str(it))
        )
        yield from ((f"{expression}[{it!r}]", whole[it]) for it in plain)
    elif isinstance(whole, list | tuple) or (isinstance(whole, np.ndarray) and whole.ndim):
        yield from ((f"{expression}[{i}]", it) for i, it in enumerate(whole[:_MOST_ITEMS]))
    else:
        for name in sorted(expressions.public_names(whole)):
            try:
                part = getattr(whole, name)
            except Exception:  # A value that this study cannot give is no lead.
                continue
            yield f"{expression}.{name}".lstrip("."), part
