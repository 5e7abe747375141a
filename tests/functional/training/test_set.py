"""What the searches and the ensemble share, since they learn from one training set."""

import numpy as np
import pandas as pd
import pytest
import sklearn
import xarray as xr
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

import fdepth as fd
from fdepth.functional.ensemble import _fitting
from fdepth.functional.search import _base
from fdepth.functional.training import _streaming

MODELS = [
    fd.LSClassifier(max_intervals=3, cv=3, random_state=0, trim=True),
    fd.LSEnsembleClassifier(0, spaces="ls"),
]
each_model = pytest.mark.parametrize("model", MODELS, ids=["search", "ensemble"])


def make_curves(rng, n):
    y, grid = np.repeat([0, 1], n // 2), np.linspace(0, 3, 20)
    return 0.2 * rng.normal(size=(n, 20)) + np.outer(1 + 3 * y, np.sin(grid)), y


@each_model
@pytest.mark.parametrize("spoiled", [np.arange(7, 1200, 50), np.r_[100:130, 700:730]])
def test_trimming_beyond_the_sample_does_not_depend_on_the_order(model, spoiled, rng, monkeypatch):
    monkeypatch.setattr(_base, "_SEARCH_CURVES", 300)
    monkeypatch.setattr(_fitting, "_MOST_SAMPLED", 300)
    monkeypatch.setattr(_fitting, "_LEAST_SAMPLED", 300)
    monkeypatch.setattr(_streaming, "_BLOCK_VALUES", 800)  # a run of faults fills most of a block
    values, y = make_curves(rng, 1200)
    values[spoiled, 5:12] = -999
    X = xr.DataArray(values, {"sample": np.arange(1200)}, ("sample", "time"))
    for order in (np.arange(1200), rng.permutation(1200)):
        for form in (X[order], X[order].chunk(sample=500)):
            fitted = clone(model).fit(form, y[order])
            np.testing.assert_array_equal(np.sort(fitted.trimmed_), spoiled)


@each_model
def test_groups_reach_the_fit_through_a_pipeline(model, rng):
    X, y = make_curves(rng, 60)
    groups = np.arange(60) // 5
    X += 2 * rng.normal(size=(12, 20))[groups]
    expected = clone(model).fit(X, y, groups).predict_proba(X)
    assert not np.allclose(clone(model).fit(X, y).predict_proba(X), expected)
    with sklearn.config_context(enable_metadata_routing=True):
        routed = make_pipeline(clone(model)).fit(X, y, groups=groups)
    np.testing.assert_array_equal(routed.predict_proba(X), expected)


@each_model
def test_labels_and_groups_of_a_panel_are_matched_by_name(model, rng):
    values, y = make_curves(rng, 40)
    ids, groups = pd.Index([f"S{i}" for i in range(40)], name="id"), np.arange(40) // 4
    panel = pd.DataFrame(values, ids).rename_axis(columns="time").stack()
    named_y, named_groups = (pd.Series(column, ids).sort_index() for column in (y, groups))
    fitted = clone(model).fit(panel, named_y, named_groups)
    expected = clone(model).fit(panel, y, groups)
    np.testing.assert_array_equal(fitted.predict_proba(panel), expected.predict_proba(panel))
    assert fitted.score(panel, named_y) == 1
