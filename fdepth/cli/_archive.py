"""Estimators in a zip archive: their structure as JSON, and their arrays as .npy members.

The layout is that of skops, which can open what is written here. skops itself is not used, because
it imports all of scikit-learn to list the types that it trusts. We trust far fewer: plain data, and
our own estimators. Nothing else that an archive names is ever imported or called.
"""

import importlib
import io
import json
import re
from typing import Any, TypeAlias
from zipfile import ZipFile

import numpy as np

from fdepth._core.base import Estimator

Node: TypeAlias = dict[str, Any]

_SCHEMA = "schema.json"
_SKOPS = {"protocol": 2, "_skops_version": "0.13.0"}
_SEQUENCES = {"ListNode": list, "TupleNode": tuple, "SetNode": set}
_SCALARS = (bool, int, float, str, type(None))
_NUMPY_SCALARS = set(np.sctypeDict.values()) - {np.object_, np.void}
_KEY_TYPES: list[type] = [bool, int, float, str, *_NUMPY_SCALARS]
_TYPES = {f"{kind.__module__}.{kind.__name__}": kind for kind in _KEY_TYPES}
# For each kind of node but an estimator's, the types that it may name.
_PLAIN = {
    "JsonNode": {"builtins.str"},
    "DictNode": {"builtins.dict"},
    "SliceNode": {"builtins.slice"},
    "NdArrayNode": {"numpy.ndarray", *(name for name in _TYPES if name.startswith("numpy"))},
    "DTypeNode": {"numpy.dtype"},
    "TypeNode": set(_TYPES),
} | {loader: {f"builtins.{kind.__name__}"} for loader, kind in _SEQUENCES.items()}


class ForeignObjectError(ValueError):
    """Something is neither plain data nor one of our estimators."""


def write_objects(root: object, archive: ZipFile) -> None:
    schema = _Writer(archive).describe(root)
    archive.writestr(_SCHEMA, json.dumps(schema | _SKOPS, separators=(",", ":")))


def read_objects(archive: ZipFile) -> Any:
    """What `write_objects` stored. Every part is checked before the first is built."""
    schema = json.loads(archive.read(_SCHEMA))
    _check(schema)
    return _Builder(archive).build(schema)


class _Writer:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        # Each object is kept alive with its node, or Python would give its id to another.
        self.seen: dict[int, tuple[object, Node]] = {}

    def describe(self, value: object) -> Node:
        if id(value) not in self.seen:
            node = self._describe(value)
            self.seen[id(value)] = value, node | {"__id__": len(self.seen) + 1}
        return self.seen[id(value)][1]

    def _describe(self, value: Any) -> Node:
        kind = type(value)
        if kind in _SCALARS:
            return _node("JsonNode", str, content=json.dumps(value), is_json=True)
        if kind is np.ndarray or kind in _NUMPY_SCALARS:
            return _node("NdArrayNode", kind, **self._array(value))
        for loader, sequence in _SEQUENCES.items():
            if kind is sequence:
                return _node(loader, kind, content=list(map(self.describe, value)))
        if kind is dict:
            content = {
                key.item() if isinstance(key, np.generic) else key: self.describe(item)
                for key, item in value.items()
            }
            key_types = self.describe(list(map(type, value)))
            return _node("DictNode", dict, content=content, key_types=key_types)
        if kind is slice:
            parts = {name: getattr(value, name) for name in ("start", "stop", "step")}
            return _node("SliceNode", slice, content=parts)
        if isinstance(value, np.dtype):
            return _node("DTypeNode", np.dtype, content=self.describe(np.empty(0, value)))
        if isinstance(value, type) and value in _TYPES.values():
            return _node("TypeNode", value)
        if isinstance(value, Estimator):
            return _node("ObjectNode", kind, content=self.describe(value.__getstate__()))
        raise ForeignObjectError(f"A model file cannot hold a {kind.__name__}.")

    def _array(self, array: Any) -> Node:
        if array.dtype == object:
            content = list(map(self.describe, array.tolist()))
            return {"type": "json", "content": content, "shape": self.describe(array.shape)}
        np.save(buffer := io.BytesIO(), array, allow_pickle=False)
        self.archive.writestr(name := f"{len(self.seen) + 1}.npy", buffer.getbuffer())
        return {"type": "numpy", "file": name}


def _node(loader: str, kind: type, **parts: Any) -> Node:
    return {"__loader__": loader, "__module__": kind.__module__, "__class__": kind.__name__} | parts


def _name(node: Node) -> str:
    return f"{node['__module__']}.{node['__class__']}"


def _check(node: Node) -> None:
    loader = node["__loader__"]
    if loader == "ObjectNode":
        _estimator_class(node)
    elif _name(node) not in _PLAIN.get(loader, ()):
        raise ForeignObjectError(_name(node))
    for part in _parts(node):
        _check(part)


def _parts(node: Node) -> list[Node]:
    loader = node["__loader__"]
    if loader in _SEQUENCES:
        return node["content"]
    if loader == "DictNode":
        return [node["key_types"], *node["content"].values()]
    if loader == "NdArrayNode" and node["type"] == "json":
        return [node["shape"], *node["content"]]
    return [node["content"]] if loader in ("ObjectNode", "DTypeNode") else []


def _estimator_class(node: Node) -> type[Estimator]:
    kind = None
    if re.fullmatch(r"fdepth(\._?[a-z][a-z0-9_]*)+", node["__module__"]):
        try:
            kind = getattr(importlib.import_module(node["__module__"]), node["__class__"], None)
        except ImportError:
            kind = None
    if not (isinstance(kind, type) and issubclass(kind, Estimator)):
        raise ForeignObjectError(_name(node))
    return kind


class _Builder:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.built: dict[int, Any] = {}  # so that what was one object stays one

    def build(self, node: Node) -> Any:
        if node["__id__"] not in self.built:
            self.built[node["__id__"]] = self._build(node, list(map(self.build, _parts(node))))
        return self.built[node["__id__"]]

    def _build(self, node: Node, parts: list[Any]) -> Any:
        match loader := node["__loader__"]:
            case "JsonNode":
                return json.loads(node["content"])
            case "TypeNode":
                return _TYPES[_name(node)]
            case "DTypeNode":
                return parts[0].dtype
            case "SliceNode":
                return slice(*(node["content"][name] for name in ("start", "stop", "step")))
            case "DictNode":
                keys = (_key(*pair) for pair in zip(parts[0], node["content"], strict=True))
                return dict(zip(keys, parts[1:], strict=True))
            case "NdArrayNode":
                return self._array(node, parts)
            case "ObjectNode":
                estimator = object.__new__(_estimator_class(node))
                estimator.__setstate__(parts[0])
                return estimator
        return _SEQUENCES[loader](parts)

    def _array(self, node: Node, parts: list[Any]) -> Any:
        if node["type"] == "json":
            shape, *rows = parts
            return np.fromiter(rows, object) if len(shape) == 1 else np.array(rows, object)
        array = np.lib.format.read_array(
            io.BytesIO(self.archive.read(node["file"])), allow_pickle=False
        )
        return array if node["__class__"] == "ndarray" else array[()]


def _key(kind: Any, text: str) -> Any:
    """JSON has turned each key into text."""
    if kind not in _TYPES.values():
        raise TypeError("A key's type is no type.")
    return kind(text if issubclass(kind, str) else json.loads(text))
