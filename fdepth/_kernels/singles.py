"""Vectors of eight floats in single precision, beside those of `lanes` in double precision.

They have ``+``, ``-``, ``*``, ``min`` and ``max``, but do not mix with plain numbers.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model, type_callable

from fdepth._kernels.lanes import LANES, _call, _instruction, _locate, _spread, _VectorType

_SINGLES = ir.VectorType(ir.FloatType(), LANES)


class _SinglesType(_VectorType):
    """As a kind of vector, it shares the instructions of the others' arithmetic."""


_singles = _SinglesType("single lanes")


@register_model(_SinglesType)
class _SinglesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _SINGLES)


for _function in (operator.add, operator.sub, operator.mul, min, max):
    type_callable(_function)(lambda _: lambda a, b: _singles if a == b == _singles else None)


def _has_singles(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == types.float32)


@_instruction
def load(typing: Any, array: Any, index: Any) -> Any:
    """The vector from ``array[index]`` on. The index is a tuple; all its values must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_locate(context, builder, signature, arguments, _SINGLES), align=4)

    return (_singles(array, index), emit) if _has_singles(array) else None


@_instruction
def store(typing: Any, array: Any, index: Any, values: Any) -> Any:
    """Write `values` from ``array[index]`` on; all the places must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _locate(context, builder, signature, arguments, _SINGLES)
        builder.store(arguments[2], address, align=4)

    return (types.void(array, index, _singles), emit) if _has_singles(array) else None


@_instruction
def spread(typing: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _singles(types.float32), lambda _, builder, __, values: _spread(builder, values[0])


@_instruction
def if_less(typing: Any, a: Any, b: Any, value: Any) -> Any:
    """`value` in the lanes where ``a < b``, and 0 in the rest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.fcmp_ordered("<", *arguments[:2])
        return builder.select(flags, arguments[2], _SINGLES(None))

    return _singles(_singles, _singles, _singles), emit


@_instruction
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``, in one instruction where the processor has it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.fmuladd.v8f32", _SINGLES, *arguments)

    return _singles(_singles, _singles, _singles), emit
