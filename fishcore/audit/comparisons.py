"""What an expression gives, set against what the source printed, for each kind of claim."""

import ast
import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import sympy

from fishcore.audit import algebra, expressions, numerals
from fishcore.audit.expressions import ExpressionError
from fishcore.audit.ledger import Claim
from fishcore.audit.vocabulary import Vocabulary
from fishcore.wording import number


@dataclass(frozen=True)
class Comparison:
    agrees: bool
    computed: float | bool | str | None
    """A number, the truth of a statement, or a closed form. None if no such quantity exists."""
    shown: str
    """The same, for a reader."""
    measured: float | None = None
    """The number behind it: the value itself, or the left side of a statement's comparison."""


def compare(claim: Claim, expression: str, names: Vocabulary) -> Comparison:
    """The claim's own kind of test, applied to `expression`."""
    if claim.formula:
        return _closed_form(names.compute(expression), names.formula(claim.printed))
    if claim.holds:
        return _statement(expression, names.lookup(claim.printed))
    return _number(names.compute(expression), claim.printed)


def attempt(claim: Claim, expression: str, names: Vocabulary) -> str:
    """What another reading of the source gives, of whichever kind, for a reader."""
    if claim.value or claim.formula:
        found = compare(claim, expression, names)
        return found.shown + (", which agrees" if found.agrees else "")
    result = names.compute(expression, claim.printed)
    if _is_truth(result):
        return _statement(expression, names.lookup(claim.printed)).shown
    value = as_number(result)
    return "none" if value is None else _spelt(value)


def as_number(result: Any) -> float | None:
    """A result that ought to be a number, or None for a quantity that does not exist."""
    if result is None:
        return None
    if not _is_number(result):
        raise ExpressionError(f"must give a number (it gives {result!r:.60})")
    if not math.isfinite(result):
        raise ArithmeticError(f"the result is {result}")
    return float(result)


def _number(result: Any, printed: str) -> Comparison:
    value, numeral = as_number(result), numerals.read(printed)
    if value is None:
        return Comparison(False, None, "none")
    return Comparison(numeral.admits(value), value, numeral.alike(value), value)


def _closed_form(result: Any, printed: Any) -> Comparison:
    forms = result if isinstance(result, tuple | list) else [result]
    if not all(algebra.is_form(form) or _is_number(form) for form in forms):
        raise ExpressionError(f"must give a closed form (it gives {result!r:.60})")
    text = " or ".join(str(algebra.exact(form)).replace("**", "^") for form in forms)
    agrees = algebra.same(printed, result)
    return Comparison(agrees, text, "the same" if agrees else text.replace("*", "·"))


def _statement(expression: str, lookup: expressions.Lookup) -> Comparison:
    tree, sides, quoted = expressions.parse(expression), [], False
    if isinstance(tree, ast.Compare) and len(tree.ops) == 1:
        quoted = ast.unparse(tree.comparators[0]) == "printed"
        sides = [expressions.evaluate(side, lookup) for side in (tree.left, *tree.comparators)]
        tree.left, tree.comparators[0] = map(ast.Constant, sides)
    truth = expressions.evaluate(tree, lookup)
    if not _is_truth(truth):
        raise ExpressionError(f"must give true or false (it gives {truth!r:.60})")
    shown = "holds" if truth else "does not hold"
    if not (sides and _is_number(sides[0])):
        return Comparison(bool(truth), bool(truth), shown)
    if quoted:
        shown += f" ({_spelt(sides[0])})"
    elif not truth:
        figures = dict.fromkeys(_spelt(side) for side in sides if _is_number(side))
        shown += f" ({' against '.join(figures)})"
    return Comparison(bool(truth), bool(truth), shown, as_number(sides[0]))


def _is_truth(result: object) -> bool:
    return isinstance(result, bool | np.bool_ | sympy.logic.boolalg.BooleanAtom)


def _is_number(result: Any) -> bool:
    if algebra.is_form(result):
        return bool(result.is_number and result.is_real)
    scalar = isinstance(result, Real) or (isinstance(result, np.ndarray) and result.ndim == 0)
    return scalar and not _is_truth(result)


def _spelt(value: float) -> str:
    return number(value, 6).replace(",", "") if abs(value) < 10_000 else number(value, 5)
