"""A vector of eight numbers for kernels, which the processor treats in one instruction.

numba vectorises long loops only, and not the rows of a sparse product. Operators and functions
take numbers in place of vectors, and give the widest precision among their vectors.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
Lanes = Any
_Emit = Callable[..., ir.Value]


class _LanesType(types.Type):
    def __init__(self, element: types.Float) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, WIDTH))


_SINGLE, _DOUBLE = _LanesType(types.float32), _LanesType(types.float64)


def _converted(builder: ir.IRBuilder, vector: ir.Value, element: ir.Type) -> ir.Value:
    present, wanted = vector.type.element, ir.VectorType(element, WIDTH)
    if present == element:
        return vector
    if isinstance(present, ir.IntType):
        return builder.sitofp(vector, wanted)
    if isinstance(element, ir.IntType):
        return builder.fptosi(vector, wanted)
    return (builder.fpext if element == ir.DoubleType() else builder.fptrunc)(vector, wanted)


def _lowering(emit: _Emit) -> _Emit:
    """Gives ``emit`` its operands as vectors of the result's precision."""

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        element, vectors = signature.return_type.element, []
        whole = context.get_value_type(signature.return_type)
        for kind, value in zip(signature.args, values, strict=True):
            if isinstance(kind, _LanesType):
                vectors.append(_converted(builder, value, whole.element))
            else:
                number = context.cast(builder, value, kind, element)
                first = builder.insert_element(whole(ir.Undefined), number, ir.IntType(32)(0))
                everywhere = ir.VectorType(ir.IntType(32), WIDTH)(None)
                vectors.append(builder.shuffle_vector(first, first, everywhere))
        return emit(builder, *vectors)

    return lower


def _widest(*kinds: Any) -> Any:
    return _DOUBLE if _DOUBLE in kinds else _SINGLE if _SINGLE in kinds else None


def _define(function: Callable[[Any, Any], Any], instruction: str) -> None:
    def emit(builder: ir.IRBuilder, left: ir.Value, right: ir.Value) -> ir.Value:
        return getattr(builder, instruction)(left, right, flags=["contract"])

    type_callable(function)(lambda _: lambda left, right: _widest(left, right))
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(function, *kinds)(_lowering(emit))


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _if_less(builder: ir.IRBuilder, left: ir.Value, right: ir.Value, *choices: ir.Value) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), *choices)


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    kinds = left, right, then, otherwise
    return _widest(*kinds)(*kinds), _lowering(_if_less)


@intrinsic
def lesser(_: Any, left: Any, right: Any) -> Any:
    emit = _lowering(lambda builder, a, b: _if_less(builder, a, b, a, b))
    return _widest(left, right)(left, right), emit


@intrinsic
def greater(_: Any, left: Any, right: Any) -> Any:
    emit = _lowering(lambda builder, a, b: _if_less(builder, b, a, a, b))
    return _widest(left, right)(left, right), emit


@intrinsic
def single(_: Any, value: Any) -> Any:
    return _SINGLE(value), _lowering(lambda _, vector: vector)


@intrinsic
def double(_: Any, value: Any) -> Any:
    return _DOUBLE(value), _lowering(lambda _, vector: vector)


@intrinsic
def like(_: Any, vector: Any, value: Any) -> Any:
    return vector(vector, value), _lowering(lambda _, __, converted: converted)


def _address(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    line, first = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 2))
    length = builder.extract_value(table.shape, 1)
    if signature.args[0].ndim == 3:
        line, first = builder.mul(line, line.type(WIDTH)), builder.mul(first, length)
    else:
        line = builder.mul(line, length)
    vector = ir.VectorType(context.get_data_type(signature.args[0].dtype), WIDTH)
    place = builder.gep(builder.gep(table.data, [first]), [line])
    return builder.bitcast(place, vector.as_pointer())


@intrinsic
def load(_: Any, table: Any, line: Any, first: Any) -> Any:
    """Unchecked, from lane ``first`` on: a table goes by line and lane, or is a stack of such.

    The tables of a stack have ``WIDTH`` lanes each, which saves a multiplication.
    """
    result = _DOUBLE if table.dtype == types.float64 else _SINGLE

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        vector = builder.load(_address(context, builder, signature, values), align=1)
        return _converted(builder, vector, context.get_value_type(result.element))

    return (result(table, line, first), lower) if table.layout == "C" else None


@intrinsic
def store(_: Any, table: Any, line: Any, first: Any, vector: Any) -> Any:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        converted = _converted(builder, values[3], context.get_data_type(table.dtype))
        builder.store(converted, _address(context, builder, signature, values), align=1)

    return (types.void(table, line, first, vector), lower) if table.layout == "C" else None
