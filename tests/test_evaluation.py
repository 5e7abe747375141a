import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier

import fdepth as fd
from fdepth.evaluation import cross_validation_error, holdout_error, random_split_error


@pytest.fixture
def points():
    return fd.datasets.make_student_t(60, random_state=0)


def test_folds_agree_with_scikit_learn(points, tmp_path):
    X, y = points
    predicted = cross_val_predict(fd.DDAlphaClassifier(), X, y, cv=KFold(7))
    result = cross_validation_error(fd.DDAlphaClassifier(), pd.DataFrame(X), list(y), KFold(7))
    np.testing.assert_array_equal(result.prediction, predicted)
    np.testing.assert_array_equal(result.confusion, pd.crosstab(y, predicted))
    assert result.mean_error == pytest.approx(np.mean(predicted != y))
    assert result.std_error == pytest.approx(np.std(result.error.values, ddof=1))
    assert (result.fit_time > 0).all()
    result.to_netcdf(tmp_path / "result.nc", engine="scipy")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "result.nc"), result)


def test_ignored_outsiders_are_neither_right_nor_wrong():
    X, y = [[0], [1], [2], [5], [6], [7]], list("aaabbb")
    model = fd.DDAlphaClassifier("halfspace", outsiders="ignore")
    result = holdout_error(model, X, y, [[1], [6], [6], [3.5]], list("abaa"))
    assert [result[name].item() for name in ("n_correct", "n_wrong", "n_ignored")] == [2, 1, 1]
    assert (result.mean_error, result.outsider_share) == (1 / 3, 0.25)
    assert not hasattr(model, "classes_")


def test_leave_one_out_of_any_classifier(points):
    result = cross_validation_error(KNeighborsClassifier(1), *points, cv="loo")
    assert result.sizes["split"] == 60
    assert result.outsider_share.isnull().all()


@pytest.mark.parametrize("name", ["growth", "geneexp"])
def test_random_splits_of_curves_are_reproducible(name):
    X, y = fd.datasets.load(name, return_X_y=True)
    model = fd.LSClassifier(candidates=[(2, 2)], cv=2)
    first, second = (random_split_error(model, X, y, 20, 3, random_state=1) for _ in range(2))
    xr.testing.assert_identical(first.prediction, second.prediction)
    assert (first.n_correct + first.n_wrong == 20).all()
    assert first.mean_error < 0.25


def test_labels_of_another_type_are_refused(points):
    X, y = points
    with pytest.raises(ValueError, match="different types"):
        holdout_error(fd.DDAlphaClassifier(), X, y, X, y.astype(str))
