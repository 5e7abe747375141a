from functools import partial

import numpy as np
import pandas as pd
import pytest
import sklearn
import xarray as xr
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import balanced_accuracy_score, recall_score
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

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


class Recorder(ClassifierMixin, BaseEstimator):
    """Predicts the number of groups that reached its fit."""

    def fit(self, X, y, groups=None):
        self.classes_, self.seen_ = np.unique(y), 0 if groups is None else len(set(groups))
        return self

    def predict(self, X):
        return np.full(len(X), self.seen_)


def folds_of(result):
    return result.in_split.values[np.argsort(result.row.values)]


@pytest.mark.parametrize("sizes", [(50, 10), (56, 3, 1)], ids=str)
def test_folds_are_shuffled_stratified_and_the_same_for_any_estimator(sizes):
    X, y = np.arange(60.0)[:, None], np.repeat(np.arange(len(sizes)), sizes)
    results = [cross_validation_error(Recorder(), X, y, 5, random_state=s) for s in range(8)]
    for result in results:
        assert sorted(result.row.values) == list(range(60))
        table = pd.crosstab(y, folds_of(result))
        assert (table.max(axis=1) - table.min(axis=1) <= 1).all()
    assert len({tuple(folds_of(result)) for result in results}) == 8
    other = cross_validation_error(fd.DiscriminantClassifier(), X, 9 - y, 5, random_state=0)
    np.testing.assert_array_equal(folds_of(other), folds_of(results[0]))


def test_generators_and_masks_as_splits(points):
    X, y = points
    model, splits = fd.DiscriminantClassifier(), list(KFold(3).split(X))
    expected = cross_validation_error(model, X, y, splits).prediction
    masks = [[np.isin(np.arange(60), rows) for rows in split] for split in splits]
    generator = KFold(3).split(X)
    for cv in (masks, generator, generator):
        xr.testing.assert_identical(cross_validation_error(model, X, y, cv).prediction, expected)


def test_recall_and_balanced_error(points):
    X, y = points[0][::-1][:45], points[1][::-1][:45]
    result = cross_validation_error(fd.DiscriminantClassifier(), X, y, KFold(5))
    np.testing.assert_allclose(result.recall, recall_score(y, result.prediction, average=None))
    assert 1 - result.balanced_error == pytest.approx(balanced_accuracy_score(y, result.prediction))
    absent = holdout_error(fd.DiscriminantClassifier(), [[0], [9]], [0, 1], [[0], [9]], [0, 0])
    assert absent.balanced_error == 0.5


@pytest.fixture
def subjects(rng):
    groups = np.repeat(np.arange(12), 4)
    X = rng.normal(size=(12, 2))[groups] + rng.normal(0, 1e-3, (48, 2))
    return X, (groups % 3 == 0).astype(int), np.char.add("s", groups.astype(str))


@pytest.mark.parametrize("cv", [4, "loo", GroupKFold(3), None], ids=str)
def test_no_group_is_on_both_sides(cv, subjects):
    X, y, groups = subjects
    estimate = random_split_error if cv is None else partial(cross_validation_error, cv=cv)
    result = estimate(Recorder(), X, y, groups=groups, random_state=0)
    for _, cases in result.prediction.groupby("in_split"):
        tested = set(groups[cases.row])
        assert len(cases) == 4 * len(tested)
        assert (cases == 12 - len(tested)).all()
        assert cv != 4 or y[cases.row].sum() == 4


@pytest.mark.parametrize("routing", [False, True])
def test_groups_reach_pipelines_and_searches(routing, subjects):
    X, y, groups = subjects
    with sklearn.config_context(enable_metadata_routing=routing):
        last = Recorder().set_fit_request(groups=True) if routing else Recorder()
        pipeline = make_pipeline(StandardScaler(), "passthrough", last)
        assert (holdout_error(pipeline, X, y, X, y, groups=groups).prediction == 12).all()
        search = GridSearchCV(KNeighborsClassifier(), {"n_neighbors": [1]}, cv=GroupKFold(2))
        assert cross_validation_error(search, X, y, 3, groups=groups).mean_error > 0.1
        assert cross_validation_error(search.estimator, X, y, 3, groups=groups).mean_error > 0.1


def test_groups_that_cannot_be_honoured_are_refused(subjects):
    X, y, groups = subjects
    for cv, by, message in [
        (list(KFold(5).split(X)), groups, "both sides"),
        (5, y, "each class needs at least two"),
        (5, groups[1:], "one group for each"),
    ]:
        with pytest.raises(ValueError, match=message):
            cross_validation_error(Recorder(), X, y, cv, groups=by)


@pytest.mark.parametrize("inner", [None, fd.LSClassifier(candidates=[(2, 0)])])
def test_an_open_set_classifier_has_a_panel_split_by_curves(inner, rng):
    y = np.arange(44) % 2
    table = pd.DataFrame(rng.normal(size=(44, 12)) + 9 * y[:, None])
    panel = table.rename_axis(index="curve", columns="time").stack()
    model = fd.OpenSetClassifier(inner, false_alarm=None, random_state=0)
    assert cross_validation_error(model, panel, y, cv=2, random_state=0).mean_error == 0
