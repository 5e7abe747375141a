"""Our reader and writer of archives, with skops as their twin."""

import io
import json
import pickle
import sys
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
import skops.io

import fdepth as fd
from fdepth.cli._archive import ForeignObjectError, read_objects, write_objects
from tests.io.helpers import zipped

VALUES = [
    [None, True, 3, -2.5, float("inf"), "Käse", (), {4}, slice(1, None, 2)],
    {"a": (1, [2]), 3: {}, 0.5: None, np.int64(7): np.float32(2), np.str_("b"): np.bool_(True)},
    [np.float64(0.1), np.int32(4), np.str_("text"), np.zeros(()), float, np.float32],
    [np.arange(6.0).reshape(2, 3).T, np.array(["p", "qq"]), np.array([[1, "a"], [2, "b"]], object)],
    np.fromiter([(1, 2), (3, 4)], object),
]


def written(value):
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        write_objects(value, archive)
    return buffer.getvalue()


def read(content):
    return read_objects(ZipFile(io.BytesIO(content)))


def read_by_skops(content):
    return skops.io.loads(content, trusted=skops.io.get_untrusted_types(data=content))


@pytest.mark.parametrize("value", VALUES)
@pytest.mark.parametrize(
    ("write", "load"), [(written, read), (skops.io.dumps, read), (written, read_by_skops)]
)
def test_values_come_back_with_their_types(value, write, load):
    assert repr(load(write(value))) == repr(value)


def test_skops_opens_our_models(rng):
    X, y = rng.normal(size=(30, 12)), np.arange(30) % 2
    model = fd.LSClassifier(random_state=0).fit(X, y)
    assert np.array_equal(read_by_skops(written(model)).predict_proba(X), model.predict_proba(X))


def test_one_object_stays_one():
    shared = np.arange(3)
    first, second = read(written([shared, shared]))
    assert first is second
    assert first.flags.writeable


@pytest.mark.parametrize("value", [print, np.random.default_rng(0), np.ma.array([1]), Path()])
def test_only_data_and_estimators_are_written(value):
    with pytest.raises(ForeignObjectError, match="cannot hold"):
        written([value])


@pytest.mark.parametrize(
    ("loader", "name"),
    [
        *(
            (f"{kind}Node", "this.s")
            for kind in ("Object", "Type", "List", "Tuple", "Dict", "NdArray", "Function", "Json")
        ),
        ("ObjectNode", "fdepth.__main__.main"),
        ("ObjectNode", "fdepth.cli._archive.ZipFile"),
        ("ObjectNode", "sklearn.svm._classes.SVC"),
        ("ConstructorFromReduceNode", "fdepth.depth._l2.L2Depth"),
    ],
)
def test_a_foreign_name_is_refused_before_anything_is_imported_or_built(loader, name, monkeypatch):
    schema = json.loads(ZipFile(io.BytesIO(written([fd.L2Depth(), []]))).read("schema.json"))
    module, _, kind = name.rpartition(".")
    schema["content"][1] |= {"__loader__": loader, "__module__": module, "__class__": kind}
    monkeypatch.setattr(fd.L2Depth, "_upgrade", lambda self: pytest.fail("It was built."))
    with pytest.raises(ForeignObjectError, match=name):
        read(zipped({"schema.json": json.dumps(schema)}))
    assert "this" not in sys.modules


@pytest.mark.parametrize("save", [np.save, lambda file, array: pickle.dump(array, file)])
def test_a_pickle_in_the_place_of_an_array_is_not_run(save):
    schema = ZipFile(io.BytesIO(written(np.arange(2)))).read("schema.json")
    save(buffer := io.BytesIO(), np.array([Path()], object))
    with pytest.raises(ValueError, match=r"allow_pickle|magic string"):
        read(zipped({"schema.json": schema, json.loads(schema)["file"]: buffer.getvalue()}))
