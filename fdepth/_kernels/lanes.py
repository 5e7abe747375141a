"""Vectors of eight floats, for the few loops that LLVM does not vectorise well by itself.

They are LLVM's portable vectors: one register with AVX-512, two with AVX2, four with SSE or NEON.
Each lane is rounded like the same scalar code, so no result depends on the processor. Arithmetic,
``abs``, ``min``, ``max`` and comparisons work lane by lane; a number stands for eight copies.

The same register holds sixteen 32-bit integers. These have only what a sort needs.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fdepth._kernels._arrays import Floats
from fdepth._kernels._jit import kernel
from fdepth._kernels.rounding import Index

LANES, INTEGER_LANES = 8, 16
Lanes: TypeAlias = Any  # such values exist only in compiled code

_INT = ir.IntType(32)
_FLOATS, _FLAGS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(1), LANES)
_INTEGERS = ir.VectorType(_INT, INTEGER_LANES)


class _VectorType(types.Type):  # type: ignore[misc]
    """Numba's name for eight floats, the eight flags of a comparison, or sixteen integers."""


_floats, _flags, _integers = (_VectorType(f"{name} lanes") for name in ("float", "flag", "integer"))
_LLVM_TYPES = {_floats: _FLOATS, _flags: _FLAGS, _integers: _INTEGERS}
_VECTOR_OF = {types.float64: _floats, types.int32: _integers}


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LLVM_TYPES[kind])


def _spread(builder: Any, value: Any) -> Any:
    """A number in all lanes; a vector stays as it is."""
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.VectorType(value.type, LANES)(ir.Undefined)
    first = builder.insert_element(empty, value, _INT(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INT, LANES)(None))


def _as_integer(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _first_if(builder: Any, relation: str, a: Any, b: Any) -> Any:
    compare = builder.icmp_signed if a.type == _INTEGERS else builder.fcmp_ordered
    return builder.select(compare(relation, a, b), a, b)


def _define(function: Any, n_operands: int, result: Any, emit: Callable[..., Any]) -> None:
    """Let Python's `function` take vectors; ``emit(builder, *operands)`` gives its instructions."""

    def result_type(*operands: Any) -> Any:
        if function in (min, max) and operands == (_integers, _integers):
            return _integers
        known = all(kind in (_floats, types.float64) for kind in operands)
        return result if known and _floats in operands else None

    typers = {1: lambda a: result_type(a), 2: lambda a, b: result_type(a, b)}
    type_callable(function)(lambda context: typers[n_operands])

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return emit(builder, *(_spread(builder, operand) for operand in operands))

    mixed = [(_VectorType, types.float64), (types.float64, _VectorType)] * (n_operands - 1)
    for operands in [(_VectorType,) * n_operands, *mixed]:
        lower_builtin(function, *operands)(lower)


_define(operator.add, 2, _floats, lambda builder, a, b: builder.fadd(a, b))
_define(operator.sub, 2, _floats, lambda builder, a, b: builder.fsub(a, b))
_define(operator.mul, 2, _floats, lambda builder, a, b: builder.fmul(a, b))
_define(operator.truediv, 2, _floats, lambda builder, a, b: builder.fdiv(a, b))
_define(operator.lt, 2, _flags, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define(operator.gt, 2, _flags, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
_define(operator.ge, 2, _flags, lambda builder, a, b: builder.fcmp_ordered(">=", a, b))
_define(operator.eq, 2, _flags, lambda builder, a, b: builder.fcmp_ordered("==", a, b))
_define(min, 2, _floats, lambda builder, a, b: _first_if(builder, "<", a, b))
_define(max, 2, _floats, lambda builder, a, b: _first_if(builder, ">", a, b))
_define(abs, 1, _floats, lambda builder, a: _call(builder, "llvm.fabs.v8f64", _FLOATS, a))


def _instruction(definition: Callable[..., Any]) -> Any:
    """Make a function for kernels from one that returns its signature and its code generator."""
    function = intrinsic(definition)
    function.py_func = definition  # so that a change to this file retires its callers' caches
    return function


def _locate(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    """The address of ``array[index]``, as that of a `vector`."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = [
        context.cast(builder, value, kind, types.intp)
        for value, kind in zip(
            cgutils.unpack_tuple(builder, arguments[1]), signature.args[1], strict=True
        )
    ]
    address = cgutils.get_item_pointer(context, builder, signature.args[0], array, index)
    return builder.bitcast(address, vector.as_pointer())


def _has_vectors(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype in _VECTOR_OF)


@_instruction
def lanes_of(typing: Any, array: Any) -> Any:
    """How many of the array's values make a vector, as a constant."""
    n_lanes = _LLVM_TYPES[_VECTOR_OF[array.dtype]].count
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, n_lanes)


@_instruction
def load(typing: Any, array: Any, index: Any) -> Any:
    """The vector from ``array[index]`` on. The index is a tuple; all its values must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _LLVM_TYPES[signature.return_type]
        return builder.load(_locate(context, builder, signature, arguments, vector), align=4)

    return (_VECTOR_OF[array.dtype](array, index), emit) if _has_vectors(array) else None


@_instruction
def load_floats(typing: Any, array: Any, index: Any) -> Any:
    """The eight values from ``array[index]`` on, as floats even if they are integers."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        stored = ir.VectorType(context.get_value_type(array.dtype), LANES)
        values = builder.load(_locate(context, builder, signature, arguments, stored), align=4)
        return values if stored == _FLOATS else builder.sitofp(values, _FLOATS)

    return (_floats(array, index), emit) if _has_vectors(array) else None


@_instruction
def store(typing: Any, array: Any, index: Any, values: Any) -> Any:
    """Write `values` from ``array[index]`` on; all the places must exist.

    Floats may go into an array of integers, if they are whole and within its range.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        stored = arguments[2]
        if values != _VECTOR_OF[array.dtype]:
            stored = builder.fptosi(stored, ir.VectorType(_INT, LANES))
        builder.store(stored, _locate(context, builder, signature, arguments, stored.type), align=4)

    fits = _has_vectors(array) and values in (_floats, _VECTOR_OF[array.dtype])
    return (types.void(array, index, values), emit) if fits else None


@_instruction
def spread(typing: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _floats(types.float64), lambda _, builder, __, values: _spread(builder, values[0])


@_instruction
def lane(typing: Any, values: Any, k: Any) -> Any:
    """Lane `k` of `values`."""
    signature = types.float64(_floats, types.intp)
    return signature, lambda _, builder, __, arguments: builder.extract_element(*arguments)


@_instruction
def floor(typing: Any, values: Any) -> Any:
    """Each lane rounded down."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.floor.v8f64", _FLOATS, *arguments)

    return _floats(_floats), emit


@_instruction
def where(typing: Any, flags: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes whose flag is set, and `other` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*(_spread(builder, argument) for argument in arguments))

    operands = (kind if kind == _floats else types.float64 for kind in (chosen, other))
    return _floats(_flags, *operands), emit


@_instruction
def bits(typing: Any, flags: Any) -> Any:
    """The flags as an integer, in which lane k is worth 2**k."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_integer(builder, *arguments)

    return types.int64(_flags), emit


@_instruction
def count(typing: Any, flags: Any) -> Any:
    """How many of the flags are set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(_as_integer(builder, *arguments))

    return types.int64(_flags), emit


@kernel
def aligned_rows(n_rows: Index, size: Index) -> Floats:
    """Scratch with rows of at least `size` values, each a whole number of cache lines."""
    size = -(-size // LANES) * LANES
    buffer = np.empty(n_rows * size + LANES)
    first = -np.int64(buffer.ctypes.data) % 64 // 8
    return buffer[first : first + n_rows * size].reshape(n_rows, size)
