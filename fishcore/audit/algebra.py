"""Symbols, and the test of whether two closed forms are the same."""

import random
from typing import Any

import sympy

Form = Any
"""A SymPy expression."""

POINTS = 6
DIGITS = 40


def symbol(name: str) -> Form:
    """A positive unknown. Stocks, rates and times all are."""
    return sympy.Symbol(name, positive=True)


def is_form(value: object) -> bool:
    return isinstance(value, sympy.Basic)


def exact(value: Form | float) -> Form:
    """`value` with fractions for its decimals, and our own symbols for any of the same name."""
    form = sympy.sympify(value, strict=True)  # Strict, or SymPy would run a string as code.
    fractions = {x: sympy.nsimplify(x, rational=True) for x in form.atoms(sympy.Float)}
    return form.xreplace(fractions | {x: symbol(x.name) for x in form.free_symbols})


def same(left: Form, right: Form) -> bool:
    """Whether two forms, or two lists of them in any order, are one function of their symbols.

    They must agree to `DIGITS` digits at `POINTS` scattered values of the symbols. Unlike
    simplification, which gives up on nested roots, this always answers, and quickly.
    """
    if isinstance(left, list | tuple) or isinstance(right, list | tuple):
        lefts, rights = (x if isinstance(x, list | tuple) else [x] for x in (left, right))
        matches = [[same(a, b) for b in rights] for a in lefts]
        return all(map(any, matches)) and all(map(any, zip(*matches, strict=True)))
    left, right = exact(left), exact(right)
    unknowns = sorted(left.free_symbols | right.free_symbols, key=str)
    draw = random.Random(0)
    points = (
        {x: sympy.Float(draw.uniform(0.2, 3), 2 * DIGITS) for x in unknowns} for _ in range(POINTS)
    )
    return left == right or all(_agree(left, right, point) for point in points)


def _agree(left: Form, right: Form, point: dict[Form, Form]) -> bool:
    a, b = (form.xreplace(point).evalf(2 * DIGITS) for form in (left, right))
    if not (a.is_finite and b.is_finite):
        return False
    return bool(abs(a - b) <= (1 + abs(a)) / 10**DIGITS)
