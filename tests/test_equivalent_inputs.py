"""The same data give every estimator the same answer, in whatever form or order they come."""

import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
import xarray as xr
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.utils.validation import has_fit_parameter

import fdepth as fd
from fdepth._labels.rows import reads_curves
from tests.estimators import PUBLIC_CLASSES, instance, outputs

N, GRID = 36, np.array([0.1, 0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 0.8, 0.9, 1.2])
NAMES = pd.Index([f"S{i}" for i in range(N)], name="sample")  # S10 is sorted before S2
Y = pd.Series(np.repeat(["b", "c", "a"], [14, 12, 10]), NAMES)
GROUPS = pd.Series(np.arange(N) // 2, NAMES)
QUICK = {"LSClassifier": {"max_intervals": 3, "cv": 3}, "ComponentwiseClassifier": {"cv": 3}}
TAKE_EITHER = [name for name in ("DepthOutlierDetector", "OpenSetClassifier") if name in fd.__all__]
CASES = [
    (kind.__name__, "curves" if reads_curves(instance(kind)) else "points")
    for kind in PUBLIC_CLASSES
] + [(name, "curves") for name in TAKE_EITHER]


def sample(shape, seed):
    """Three classes that lie well apart. As points they can stand for a depth space, too."""
    rng, codes = np.random.default_rng(seed), np.unique(Y, return_inverse=True)[1]
    if shape == "points":
        values = 0.1 * rng.random((N, 3)) + 0.8 * np.eye(3)[codes]
        return xr.DataArray(values, {"sample": NAMES, "feature": ["u", "v", "w"]})
    values = 0.1 * rng.normal(size=(N, len(GRID), shape))
    values += (1 + codes)[:, None, None] * np.outer(GRID, [4, -1][:shape])
    return xr.DataArray(values, {"sample": NAMES, "time": GRID, "channel": ["hip", "knee"][:shape]})


def as_grid(X):
    names = {"sample_names": X["sample"].data, "coordinate_names": X["channel"].data.tolist()}
    return FDataGrid(X.data, X["time"].data, domain_range=(GRID[0], GRID[-1]), **names)


def as_irregular(X):
    n, size, p = X.shape
    names = {"sample_names": X["sample"].data, "coordinate_names": X["channel"].data.tolist()}
    starts, times = np.arange(n) * size, np.tile(X["time"], n)
    return FDataIrregular(starts, times, X.data.reshape(-1, p), **names)


def as_panel(X):
    rows = pd.MultiIndex.from_product([X["sample"].data, X["time"].data], names=["curve", "time"])
    return pd.DataFrame(X.data.reshape(len(rows), -1), rows, X["channel"].data)


ARRAYS = {
    "DataArray": lambda X: X,
    "turned": lambda X: X.T,
    "rolled": lambda X: X.transpose(*np.roll(X.dims, 1)),
    "chunked": lambda X: X.chunk(sample=(7, 0, N - 7)),
}
POINTS = ARRAYS | {
    "DataFrame": lambda X: X.to_pandas(),
    "polars": lambda X: pl.DataFrame(X.data, X["feature"].data.tolist(), orient="row"),
}
CURVES = ARRAYS | {
    "FDataGrid": as_grid,
    "FDataIrregular": as_irregular,
    "panel": as_panel,
    "list": lambda X: [curve.to_pandas() for curve in X],
}
NAMELESS = ("polars", "list")


@dataclass
class Form:
    container: str
    is_falling: bool  # the arguments
    is_swapped: bool  # the channels or features

    def of(self, X):
        return self.containers(X)[self.container](self.in_order(X))

    def in_order(self, X):
        can_fall = X.ndim == 3 and self.container != "FDataIrregular"  # which sorts itself
        X = X[:, ::-1] if self.is_falling and can_fall else X
        return X[..., ::-1] if self.is_swapped else X

    @staticmethod
    def containers(X):
        wide = {"table": lambda X: X[..., 0].to_pandas()} if X.shape[-1] == 1 else {}
        return POINTS if X.ndim == 2 else CURVES | wide


def forms(X):
    return st.builds(Form, st.sampled_from(list(Form.containers(X))), st.booleans(), st.booleans())


def make(name):
    return instance(getattr(fd, name)).set_params(**QUICK.get(name, {}))


def fit(estimator, X, y, groups, way):
    if way == "direct":
        return clone(estimator).fit(X, y, **({} if groups is None else {"groups": groups}))
    pipeline = make_pipeline(clone(estimator))
    key = "groups" if way == "routed" else f"{pipeline.steps[0][0]}__groups"
    with sklearn.config_context(enable_metadata_routing=way == "routed"):
        return pipeline.fit(X, y, **({} if groups is None else {key: groups}))[-1]


@functools.cache
def plain_answers(name, shape, is_swapped, has_groups):
    X, later = (Form("DataArray", False, is_swapped).of(sample(shape, seed)) for seed in (0, 1))
    groups = GROUPS.to_numpy() if has_groups else None
    return outputs(fit(make(name), X, Y.to_numpy(), groups, "direct"), later)


@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
@pytest.mark.parametrize(("name", "takes"), CASES)
@settings(
    max_examples=12,
    derandomize=True,
    database=None,
    phases=[Phase.generate],
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(data=st.data())
def test_equivalent_inputs_give_the_same_answer(name, takes, data):
    estimator = make(name)
    shapes = [2] if name in TAKE_EITHER else [1, 2]  # a table could be points
    shape = "points" if takes == "points" else data.draw(st.sampled_from(shapes), "channels")
    X, later = sample(shape, 0), sample(shape, 1)
    form, later_form = data.draw(forms(X), "form"), data.draw(st.none() | forms(X), "later form")
    has_groups = has_fit_parameter(estimator, "groups") and data.draw(st.booleans(), "groups")
    way = data.draw(st.sampled_from(["direct", "routed", "pipeline"]), "way")
    # Swapped, the points are no depth space, and a separator's guesses would follow its seed.
    may_shuffle = not (takes == "points" and form.is_swapped)
    is_shuffled = may_shuffle and data.draw(st.sampled_from([False, False, True]), "shuffled rows")
    rows = np.random.default_rng(2).permutation(N) if is_shuffled else np.arange(N)
    y, groups = Y.iloc[rows], GROUPS.iloc[rows]
    if form.container not in NAMELESS and data.draw(st.booleans(), "labels sorted by name"):
        y, groups = y.sort_index(), groups.sort_index(ascending=False)
    fitted = fit(estimator, form.of(X[rows]), y, groups if has_groups else None, way)

    # A bare array has no labels, so it stands in the order of the training input.
    later = form.in_order(later).data if later_form is None else later_form.of(later)
    is_refused = (
        takes == "points"
        and later_form is not None
        and {form.container, later_form.container} <= {"DataFrame", "polars"}
        and later_form.container == "DataFrame"
        and form.is_swapped != later_form.is_swapped
    )
    if is_refused:
        with pytest.raises(ValueError, match="same order as they were in fit"):
            outputs(fitted, later)
        return
    found, expected = (
        outputs(fitted, later),
        plain_answers(name, shape, form.is_swapped, has_groups),
    )
    assert found.keys() == expected.keys() != set()
    if is_shuffled:  # a seed draws folds, directions and shapelets by row number
        is_seeded = "random_state" in estimator.get_params() or hasattr(fitted, "predict_proba")
        has_classes = hasattr(fitted, "classes_") and name != "RandomClassifier"
        found = {
            k: v for k, v in found.items() if not is_seeded or (k == "predict" and has_classes)
        }
    for method, answer in found.items():
        if answer.dtype.kind == "f":
            np.testing.assert_allclose(answer, expected[method], 1e-7, 1e-9, err_msg=method)
        else:
            np.testing.assert_array_equal(answer, expected[method], method)
