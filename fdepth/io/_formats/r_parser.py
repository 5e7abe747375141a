"""rdata's parsers, held to the limits. R packs millions of equal items into a few bytes."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import rdata
from rdata.parser._ascii import ParserASCII
from rdata.parser._binary import ParserBinary
from rdata.parser._xdr import ParserXDR

from fdepth.io._limits import MAX_CELLS, MAX_R_ITEMS, MAX_R_LIST_ITEMS, MAX_ROWS, check_size

_STRING = 9  # the last byte of its flags


def parse_r(content: bytes) -> Any:
    """The tree of objects in an .rda or .rds file that is not compressed."""
    start: Any = re.match(rb"(?:RD[XAB][23]\r?\n)?([XAB])\r?\n", content)
    base: Any = {b"X": ParserXDR, b"A": ParserASCII, b"B": ParserBinary}[start[1]]
    totals = {"items": 0, "listed": 0, "values": 0}

    def count_items(length: int) -> None:
        """Each costs rdata a Python object and some microseconds."""
        totals["items"] += length
        check_size("strings or items in one vector", length, MAX_ROWS)
        check_size("strings and items of lists, or more", totals["items"], MAX_R_ITEMS)

    def count_values(length: int) -> None:
        totals["values"] += length
        check_size("values or more in sequences", totals["values"], MAX_CELLS)

    class Limited(base):
        def _parse_vector_value(self, *references: Any) -> list[Any]:
            count_items(length := self.parse_int())
            parse_next = partial(self.parse_R_object, *references)
            first = [parse_next()] if length > 0 else []
            if first and first[0].info.type.value != _STRING:  # a list, which costs more
                totals["listed"] += length
                check_size("items of lists, or more", totals["listed"], MAX_R_LIST_ITEMS)
            if base is ParserXDR:
                return first + _items(self.file, length - 1, parse_next)
            return first + [parse_next() for _ in range(length - 1)]

    def limited(name: bytes, count: Callable[[Any], None]) -> Callable[[Any], Any]:
        def construct(state: Any) -> Any:
            count(state.value[0])
            return rdata.parser.DEFAULT_ALTREP_MAP[name](state)

        return construct

    # R stores 1:n as three numbers, and as.character of it as little more.
    counts: dict[bytes, Callable[[Any], None]] = {
        b"compact_intseq": lambda length: count_values(int(length)),
        b"compact_realseq": lambda length: count_values(int(length)),
        b"deferred_string": lambda numbers: count_items(len(numbers.value)),
    }
    constructors = {name: limited(name, count) for name, count in counts.items()}
    parser = Limited(
        memoryview(content)[start.end() :],
        expand_altrep=True,
        altrep_constructor_dict={**rdata.parser.DEFAULT_ALTREP_MAP, **constructors},
    )
    parsed = parser.parse_all()
    parser.check_complete()
    return parsed


def _items(file: Any, length: int, parse_next: Callable[[], Any]) -> list[Any]:
    """Ids and labels repeat, so each distinct string is parsed only once."""
    items, known = [], {}
    for _ in range(length):
        position, key = file.tell(), file.read(8)
        if is_string := len(key) == 8 and key[3] == _STRING:
            key += file.read(max(int.from_bytes(key[4:], signed=True), 0))
        if not is_string or key not in known:
            file.seek(position)
            known[key] = parse_next()
        items.append(known[key])
    return items
