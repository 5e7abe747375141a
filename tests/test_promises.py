"""The package's own promises, for every public estimator and for unusual settings."""

import logging
import random
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
import threadpoolctl
import xarray as xr
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.svm import LinearSVC

import fdepth as fd
from fdepth._core.base import Estimator
from fdepth._core.parallel import limit_threads
from tests.estimators import (
    PUBLIC_CLASSES,
    describe,
    fit_small,
    instance,
    output,
    outputs,
    small_problem,
    unusual_estimators,
)

ESTIMATORS = [*map(instance, PUBLIC_CLASSES), *unusual_estimators()]
each_estimator = pytest.mark.parametrize("estimator", ESTIMATORS, ids=describe)
NAMES = ["height", "weight", "age"]
TABLES = {
    "pandas": lambda X, names: pd.DataFrame(X, columns=names),
    "polars": lambda X, names: pl.DataFrame(X, schema=names, orient="row"),
    "xarray": lambda X, names: xr.DataArray(X, {"feature": names}, ("sample", "feature")),
}


def assert_same(first, second):
    assert first.keys() == second.keys()
    for method in first:
        np.testing.assert_array_equal(first[method], second[method], err_msg=method)


@pytest.mark.parametrize("kind", PUBLIC_CLASSES)
def test_every_estimator_has_the_base_and_its_guard(kind):
    assert issubclass(kind, Estimator)
    assert kind.fit._is_guarded


@each_estimator
def test_a_failed_fit_leaves_the_estimator_as_it_was(estimator, rng):
    fitted, X = fit_small(estimator)
    unfitted, before = clone(estimator), outputs(fitted, X)
    # With one class, a classifier fails only after it has read the wider table.
    wider = rng.normal(size=(20, 5)) if is_classifier(estimator) else np.full((20, 5), np.inf)
    for model in (fitted, unfitted):
        with pytest.raises(ValueError, match=r"class|infinity"):
            model.fit(wider, np.zeros(20, int))
    assert_same(outputs(fitted, X), before)
    with pytest.raises(NotFittedError):
        output(unfitted, X)


@each_estimator
def test_a_refit_is_a_fresh_fit(estimator, rng):
    fresh, X = fit_small(estimator)
    other = pd.DataFrame(rng.normal(size=(24, 4)), columns=list("abcd"))
    refitted = clone(estimator).fit(other, np.arange(24) % 4).fit(*small_problem())
    assert vars(refitted).keys() == vars(fresh).keys()
    assert_same(outputs(refitted, X), outputs(fresh, X))


@each_estimator
def test_a_lazy_result_keeps_the_fit_that_made_it(estimator):
    fitted, X = fit_small(estimator)
    method = fitted.predict if hasattr(fitted, "predict") else fitted.transform
    expected, lazy = method(X), method(xr.DataArray(X).chunk(dim_0=20))
    fitted.fit(3 - 2 * X, np.arange(len(X)) % 3)
    expected, lazy = (np.squeeze(getattr(r, "data_matrix", r)) for r in (expected, lazy))
    np.testing.assert_array_equal(lazy, expected)


@pytest.mark.parametrize(
    "estimator",
    [e for e in ESTIMATORS if is_classifier(e) and not type(e).__name__.endswith("Separator")],
    ids=describe,
)
def test_a_prediction_does_not_depend_on_the_names_of_the_classes(estimator, rng):
    (X, y), Z = small_problem(90), 1.2 * rng.normal(size=(100, 3))
    names = np.array(["c", "a", "b"])
    predicted = clone(estimator).fit(X, y).predict(Z)
    np.testing.assert_array_equal(clone(estimator).fit(X, names[y]).predict(Z), names[predicted])


@each_estimator
@pytest.mark.parametrize("library", TABLES)
def test_tables_are_read_like_arrays_and_matched_by_label(estimator, library):
    (X, y), table = small_problem(), TABLES[library]
    labels = {"pandas": pd.Series, "polars": pl.Series, "xarray": xr.DataArray}[library](y)
    expected = outputs(clone(estimator).fit(X, y), X)
    fitted = clone(estimator).fit(table(X, NAMES), labels)
    assert_same(outputs(fitted, table(X, NAMES)), expected)
    with pytest.raises(ValueError, match=r"(?i)names|label|column"):
        output(fitted, table(X, ["height", "weight", "income"]))
    try:
        reordered = outputs(fitted, table(X[:, ::-1], NAMES[::-1]))
    except ValueError as error:  # as scikit-learn's own estimators answer
        assert "order" in str(error)  # noqa: PT017
    else:
        assert_same(reordered, expected)


@each_estimator
@pytest.mark.parametrize("container", ["pandas", "polars"])
def test_scikit_learns_output_setting_changes_no_value(estimator, container):
    expected = outputs(*fit_small(estimator))
    with sklearn.config_context(transform_output=container):
        found = outputs(*fit_small(estimator))
    for method, values in expected.items():
        np.testing.assert_array_equal(np.squeeze(found[method]), np.squeeze(values), err_msg=method)


def state_of_the_process():
    return (
        list(warnings.filters),
        warnings.showwarning,
        random.getstate(),
        repr(np.random.get_state()[1].tolist()),  # noqa: NPY002
        np.random.get_state()[2],  # noqa: NPY002
        np.geterr(),
        sklearn.get_config(),
        logging.getLogger().handlers[:],
        [pool["num_threads"] for pool in threadpoolctl.threadpool_info()],
    )


@each_estimator
def test_no_state_of_the_process_changes(estimator, many_threads):
    outputs(*fit_small(estimator))  # libraries add filters when they are first imported
    before = state_of_the_process()
    outputs(*fit_small(estimator))
    assert state_of_the_process() == before


@pytest.fixture
def svc_without_blas(monkeypatch):
    """BLAS rounds a row of LinearSVC's product by its place, which would hide our own rounding."""

    def decision_function(self, X):
        scores = (X[:, None] * self.coef_).sum(axis=2) + self.intercept_
        return scores[:, 0] if len(self.coef_) == 1 else scores

    monkeypatch.setattr(LinearSVC, "decision_function", decision_function)


@each_estimator
@pytest.mark.usefixtures("svc_without_blas")
def test_a_result_depends_on_neither_the_threads_nor_the_batch(estimator, many_threads, rng):
    Z = 1.5 * rng.normal(size=(300, 3))
    with limit_threads(1):
        expected = outputs(fit_small(estimator, 120)[0], Z)
    fitted, _ = fit_small(estimator, 120)
    assert_same(outputs(fitted, Z), expected)
    parts = [outputs(fitted, part) for part in np.split(Z, [1, 2, 3, 10, 150])]
    assert_same({m: np.concatenate([part[m] for part in parts]) for m in expected}, expected)


@pytest.mark.parametrize("estimator", list(filter(is_classifier, ESTIMATORS)), ids=describe)
@pytest.mark.parametrize("n_classes", [2, 3])
def test_probabilities_and_scores_agree_with_the_prediction(estimator, n_classes, rng):
    (X, y), Z = small_problem(60), 2 * rng.normal(size=(200, 3))
    fitted = clone(estimator).fit(X, np.minimum(y, n_classes - 1))
    found = outputs(fitted, Z)
    if "LinearSVC" not in repr(estimator):  # a search has probabilities if its classifier has
        assert found["predict_proba"].min() >= 0
        np.testing.assert_allclose(found["predict_proba"].sum(axis=1), 1)
        np.testing.assert_array_equal(found["predict_proba"].argmax(axis=1), found["predict"])
    if (scores := found.get("decision_function")) is not None:
        chosen = scores > 0 if n_classes == 2 else scores.argmax(axis=1)
        np.testing.assert_array_equal(chosen, found["predict"])


def test_a_subclass_that_changes_nothing_changes_no_result():
    class Spatial(fd.SpatialDepth):
        def fit(self, X, y=None):
            return super().fit(X, y)

        def transform(self, X):
            return super().transform(X)

    class DDAlpha(fd.DDAlphaClassifier):
        def fit(self, X, y):
            return super().fit(X, y)

    def search(classifier, depth):
        return fd.LSClassifier(classifier(depth("pooled")), cv=3, random_state=0)

    ours, X = fit_small(search(fd.DDAlphaClassifier, fd.SpatialDepth))
    theirs, _ = fit_small(search(DDAlpha, Spatial))
    pd.testing.assert_frame_equal(theirs.candidates_, ours.candidates_)
    assert_same(outputs(theirs, X), outputs(ours, X))
