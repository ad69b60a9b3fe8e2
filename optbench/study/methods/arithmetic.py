"""Arithmetic on an instance's features. It is parsed and worked out here, and never run as code."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from optbench.errors import unknown_name

LONGEST_FORMULA = 200
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "log": math.log,
    "ceil": math.ceil,
    "floor": math.floor,
}
_ALLOWED = f"use numbers, features, + - * / ^, brackets, and {', '.join(_FUNCTIONS)}"

Formula = Callable[[Mapping[str, Any]], float]


def checked(text: str) -> str:
    """The text, if it is arithmetic. Raises ValueError."""
    _parsed(text)
    return text.strip()


def value_of(text: str, features: Mapping[str, Any]) -> float:
    """Raises ValueError."""
    try:
        return float(_parsed(text)(features))
    except (ArithmeticError, TypeError) as error:
        raise ValueError(f"it cannot be worked out: {error}") from None


def _parsed(text: str) -> Formula:
    if len(text) > LONGEST_FORMULA:
        raise ValueError(f"a formula may have {LONGEST_FORMULA} characters")
    try:
        return _formula(ast.parse(text.strip().replace("^", "**"), mode="eval").body)
    except SyntaxError:
        raise ValueError(f"'{text}' is neither a number nor arithmetic; {_ALLOWED}") from None


def _formula(node: ast.expr) -> Formula:
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return lambda _: float(number)
        case ast.Name(id=name):
            return lambda features: _feature(name, features)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            function, arguments = _OPERATORS[type(sign)], [left, right]
        case ast.UnaryOp(op=prefix, operand=operand) if type(prefix) in _OPERATORS:
            function, arguments = _OPERATORS[type(prefix)], [operand]
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            function = _FUNCTIONS[name]
        case _:
            raise ValueError(f"'{ast.unparse(node)}' is no arithmetic; {_ALLOWED}")
    parts = [*map(_formula, arguments)]
    return lambda features: float(function(*(part(features) for part in parts)))


def _feature(name: str, features: Mapping[str, Any]) -> float:
    numbers = {key: value for key, value in features.items() if isinstance(value, int | float)}
    if name not in numbers:
        raise ValueError(unknown_name("feature", name, numbers))
    return float(numbers[name])
