"""A printed formula, read from its TeX, so that nobody has to copy it out for SymPy.

sum     = product {("+" | "-") product}
product = power {["*" | "/"] power}
power   = atom ["^" atom]
"""

import re

import sympy

from fishcore.audit.algebra import Form, symbol

_IGNORED = re.compile(r"\\left|\\right|\\[,;!]")
_TOKEN = re.compile(
    r"\\text\{[A-Za-z]+\}|\\[A-Za-z]+|[A-Za-z](?:_(?:[A-Za-z0-9*]|\{[A-Za-z0-9]+\}))?"
    r"|\d*\.?\d+|\S"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_TIMES = ("*", r"\cdot", r"\times")
_GREEK = (r"\alpha", r"\beta", r"\gamma", r"\delta", r"\lambda", r"\mu", r"\sigma", r"\tau")
_LONGEST = 400
_LARGEST_POWER = 100


def read(printed: str) -> Form | tuple[Form, Form]:
    """The formula in `printed`, or both formulas if it has a ±."""
    if len(printed) > _LONGEST:
        raise ValueError(f"is longer than the {_LONGEST} characters that a formula may have")
    if r"\pm" in printed:
        return read(printed.replace(r"\pm", "+")), read(printed.replace(r"\pm", "-"))
    tokens = _TOKEN.findall(_IGNORED.sub(" ", printed))[::-1]
    try:
        form = _sum(tokens)
    except RecursionError:
        raise ValueError("is nested too deeply for a formula") from None
    if tokens:
        raise _unreadable(tokens[-1])
    return form


def _sum(tokens: list[str]) -> Form:
    total = 0 if _next(tokens) in ("+", "-") else _product(tokens)
    while _next(tokens) in ("+", "-"):
        total += (1 if tokens.pop() == "+" else -1) * _product(tokens)
    return total


def _product(tokens: list[str]) -> Form:
    product = _power(tokens)
    while _next(tokens) not in ("", "+", "-", *_CLOSING.values()):
        operator = tokens.pop() if _next(tokens) in ("/", *_TIMES) else "*"
        product *= _power(tokens) ** (-1 if operator == "/" else 1)
    return product


def _power(tokens: list[str]) -> Form:
    base = _atom(tokens)
    if _next(tokens) != "^":
        return base
    tokens.pop()
    exponent = _atom(tokens)
    if exponent.is_number and not (exponent.is_finite and abs(exponent) <= _LARGEST_POWER):
        raise ValueError(f"has a power above {_LARGEST_POWER}")
    return base**exponent


def _atom(tokens: list[str]) -> Form:
    token = tokens.pop() if tokens else ""
    if token in _CLOSING:
        inner = _sum(tokens)
        if _next(tokens) != _CLOSING[token]:
            raise ValueError(f"has a {token} that is not closed")
        tokens.pop()
        return inner
    if token == r"\frac":
        return _atom(tokens) / _atom(tokens)
    if token == r"\sqrt":
        return sympy.sqrt(_atom(tokens))
    if re.fullmatch(r"\d*\.?\d+", token):
        return sympy.Rational(token)
    if token == "e":
        return sympy.E
    if token[:1].isalpha() or token.startswith(r"\text{") or token in _GREEK:
        return symbol(re.sub(r"\\text|[\\{}]", "", token).replace("*", "star"))
    raise _unreadable(token)


def _next(tokens: list[str]) -> str:
    return tokens[-1] if tokens else ""


def _unreadable(token: str) -> ValueError:
    place = f'at "{token}"' if token else "at its end"
    return ValueError(f"cannot be read as a formula {place}; give one side of an equation, in TeX")
