"""Separators read labelled depth spaces in any order, and keep their groups."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

import fdepth as fd

X, CODES = load_iris(return_X_y=True)
Y = np.array(["s", "ve", "vi"])[CODES]
ORDER = ["vi", "s", "ve"]
FORMS = {
    "turned": lambda space: space.sel(label=ORDER).T,
    "table": lambda space: space.sel(label=ORDER).to_pandas(),
    "set_output": lambda space: space.sel(label=ORDER).to_pandas().add_prefix("depth_"),
}


@pytest.mark.filterwarnings("ignore:X .* feature names")
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    "model",
    [
        fd.AlphaSeparator(),
        fd.MaxDepthSeparator(),
        fd.DDAlphaClassifier("precomputed"),
    ],
    ids=str,
)
def test_the_columns_of_a_depth_space_are_matched_to_the_classes(model, form):
    space = fd.depth_space(X, Y)
    plain = clone(model).fit(space.data, Y)
    expected = plain.predict(space.data)
    assert np.mean(expected == Y) > 0.95
    assert_array_equal(plain.predict(form(space)), expected)
    fitted = clone(model).fit(form(space), Y)
    assert_array_equal(fitted.predict(form(space)), expected)
    assert_array_equal(fitted.predict(space.sel(label=ORDER).data), expected)


def grouped_search():
    return GridSearchCV(LinearSVC(), {"C": [100]}, cv=GroupKFold(3))


@pytest.mark.filterwarnings("error::UserWarning")
def test_groups_reach_the_refits_that_calibrate():
    space = fd.depth_space(X, Y)
    fitted = fd.VotingSeparator(grouped_search()).fit(space, Y, np.arange(150) % 10)
    assert fitted.predict_proba(space).max(axis=1).mean() > 0.85


def test_a_refit_that_fails_is_reported():
    space = fd.depth_space(X, Y)
    with pytest.warns(UserWarning, match="nearly equal for all classes.*n_splits=3") as caught:
        fd.VotingSeparator(grouped_search()).fit(space, Y, np.arange(150) % 3)
    assert len(caught) == 1


def test_a_pipeline_refuses_labels_in_another_order_and_takes_its_advice():
    table = pd.DataFrame(X, [f"S{i}" for i in range(150)])
    y = pd.Series(Y, table.index).sort_index()
    for first in (fd.DepthSpace(), fd.LSTransform(3, 0), fd.StartAligner()):
        with pytest.raises(ValueError, match=r"row 2 is 'S2' in X and 'S10' in y.*y.loc"):
            make_pipeline(first, LogisticRegression()).fit(table, y)
    model = make_pipeline(fd.DepthSpace(), LogisticRegression()).fit(table, y.loc[table.index])
    assert model.score(table, Y) > 0.9
    assert_array_equal(fd.depth_space(table, y).target, Y)
    assert fd.evaluation.cross_validation_error(model, table, y).mean_error < 0.1
