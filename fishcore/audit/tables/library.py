"""Tables of results, indexed so that a printed table is tried against only a few of them."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fishcore.audit.tables.quantities import FACTORS, Printed, Quantity, Result
from fishcore.audit.tables.table import Table, key
from fishcore.models.arrays import Array

_SHORTLIST, _PROBES = 5, 8
_COMMON = 0.03
"""A printed number that agrees with this share of all results is no guide to its table."""


class Library:
    def __init__(self, results: Sequence[Result]) -> None:
        self._results = [it for it in results if it.table.columns]
        sizes = [it.values.size for it in self._results]
        values = np.concatenate([[], *(it.values.ravel() for it in self._results)])
        order = np.argsort(values)
        self._values, self._owners = values[order], np.repeat(np.arange(len(sizes)), sizes)[order]
        self._discounts = np.log2(sizes) / 2  # A large table has many numbers by chance.
        self._having: dict[str, list[int]] = defaultdict(list)
        for number, result in enumerate(self._results):
            for name in _names(result.table):
                self._having[name].append(number)

    @property
    def size(self) -> int:
        """How many numbers it holds."""
        return int((~np.isnan(self._values)).sum())

    def shortlist(self, printed: Printed) -> list[Result]:
        """Those with the most of its numbers, of one column's, or of its names; the best first."""
        count = len(self._results)
        by_names = np.zeros(count)
        for word in _names(printed.table) & self._having.keys():
            by_names[self._having[word]] += math.log2(1 + count / len(self._having[word]))
        by_column = [self._votes(it) for it in printed.quantities]
        by_numbers = sum(by_column, np.zeros(count))
        by_both = (1 + by_names) * (1 + by_numbers) - 1
        chosen = {int(np.argmax(it + by_names / 1e3)) for it in by_column if it.any()}
        for scores in (by_names, by_numbers, by_both):
            chosen |= {int(it) for it in np.argsort(-scores)[:_SHORTLIST] if scores[it]}
        return [self._results[it] for it in sorted(chosen, key=lambda it: (-by_both[it], it))]

    def _votes(self, quantity: Quantity) -> Array:
        """For each table, the bits of a column's most telling numbers that it has, in one unit."""
        rows = np.argsort(-quantity.bits)[:_PROBES]
        rows = rows[quantity.bits[rows] > 0]
        votes = np.zeros((len(FACTORS), len(self._results)))
        first, last = quantity.ranges(self._values, rows)
        telling = (last > first) & (last - first < max(_COMMON * len(self._values), 300))
        for factor, n in np.argwhere(telling):
            owners = self._owners[first[factor, n] : last[factor, n]]
            bits = quantity.bits[rows[n]] - self._discounts[owners]
            votes[factor, owners] += np.maximum(bits, 0.5)
        return np.asarray(votes.max(axis=0))


def _names(table: Table) -> set[str]:
    labels = (it for column in table.labels.values() for it in column)
    return {*map(key, table.headings), *labels} - {""}
