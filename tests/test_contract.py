"""scikit-learn's contract and that of stored models, for every public estimator."""

import io
import pickle
import subprocess
import sys

import joblib
import numpy as np
import pytest
from skfda.exploratory.depth import Depth
from sklearn.base import clone, is_classifier
from sklearn.utils.estimator_checks import check_estimator

import fdepth as fd
from fdepth.functional.curves._input import as_curves
from tests.estimators import PUBLIC_CLASSES, describe, fit_small, instance, output

ESTIMATORS = [instance(estimator_class) for estimator_class in PUBLIC_CLASSES]
each_estimator = pytest.mark.parametrize("estimator", ESTIMATORS, ids=describe)


class CurvesAsTable:
    """scikit-learn's checks cannot compare the curves that some transformers return."""

    def transform(self, X):
        return as_curves(super().transform(X)).values[..., 0]


class TableImputer(CurvesAsTable, fd.CurveImputer):
    pass


class TableAligner(CurvesAsTable, fd.StartAligner):
    pass


class TableNormalizer(CurvesAsTable, fd.TimeNormalizer):
    pass


@each_estimator
@pytest.mark.filterwarnings("ignore")
def test_estimator_checks(estimator):
    tables = {
        fd.CurveImputer: TableImputer(),
        fd.StartAligner: TableAligner(),
        fd.TimeNormalizer: TableNormalizer(),
    }
    estimator = tables.get(type(estimator), estimator)
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    failed = {
        r["check_name"]: repr(r["exception"])[:300] for r in results if r["status"] == "failed"
    }
    assert results
    assert not failed


class RecordingUnpickler(pickle.Unpickler):
    def __init__(self, data):
        super().__init__(io.BytesIO(data))
        self.ours = []

    def find_class(self, module, name):
        found = super().find_class(module, name)
        if module.startswith("fdepth"):
            self.ours.append(found)
        return found


@each_estimator
def test_pickles_hold_only_public_classes_and_give_the_same_results(estimator, tmp_path):
    fitted, X = fit_small(estimator)
    unpickler = RecordingUnpickler(pickle.dumps(fitted))
    joblib.dump(fitted, tmp_path / "model")
    for restored in (unpickler.load(), joblib.load(tmp_path / "model", mmap_mode="r")):
        np.testing.assert_array_equal(output(restored, X), output(fitted, X))
        if is_classifier(fitted):
            np.testing.assert_array_equal(restored.predict(X), fitted.predict(X))
    assert set(unpickler.ours) <= set(PUBLIC_CLASSES)


@pytest.mark.parametrize("estimator", list(filter(is_classifier, ESTIMATORS)), ids=describe)
@pytest.mark.parametrize(
    "classes",
    [["b", "a"], [True, False], [7.0, -2.0], np.array([(1, 2), (3,)], dtype=object)],
    ids=["str", "bool", "float", "tuple"],
)
def test_labels_come_back_as_given(estimator, classes, rng):
    y = np.asarray(classes)[np.arange(20) % 2]
    predicted = clone(estimator).fit(X := rng.normal(size=(20, 2)), y).predict(X)
    assert predicted.dtype == y.dtype
    assert set(predicted) <= set(y)


def test_every_depth_is_a_scikit_fda_depth():
    depths = [c for c in PUBLIC_CLASSES if c.__name__.endswith(("Depth", "Potential"))]
    assert len(depths) == 23
    assert all(issubclass(depth, Depth) for depth in depths)


def test_import_and_help_load_nothing_heavy():
    code = (
        "import sys, fdepth.cli; fdepth.cli.build_parser().format_help();"
        "print(*{'numpy', 'numba', 'sklearn', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_the_subpackages_are_attributes():
    assert {"datasets", "evaluation", "io", "plot"} <= set(dir(fd))
