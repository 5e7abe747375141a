"""What the searches validate on: folds, groups, class weights and trimming."""

from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GroupKFold, KFold, PredefinedSplit, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

import fdepth as fd
from fdepth.functional.search._vc_bound import vc_penalty

SEARCHES = [
    fd.LSClassifier(max_intervals=3, cv=4, random_state=0),
    fd.ComponentwiseClassifier(max_points=3, cv=4, random_state=0),
]
each_search = pytest.mark.parametrize("model", SEARCHES, ids=["ls", "componentwise"])


def table(model):
    return model.candidates_ if hasattr(model, "candidates_") else model.history_


@pytest.fixture
def data(rng):
    y = rng.permutation(np.arange(80) % 5 // 3)
    return rng.normal(size=(80, 10)) + 0.6 * y[:, None], y


class Spy(ClassifierMixin, BaseEstimator):
    """Records the rows that it is trained on; the curves must be constants 0, 1, 2, ..."""

    seen: ClassVar[list] = []

    def fit(self, X, y):
        self.seen.append(np.rint(X[:, 0]).astype(int))
        return self

    def predict(self, X):
        return np.zeros(len(X), int)


def held_out_rows(y, seed, groups=None):
    Spy.seen.clear()
    curves = np.outer(np.arange(len(y)), np.ones(4))
    fd.LSClassifier(Spy(), [(1, 0)], cv=4, random_state=seed).fit(curves, y, groups)
    return [np.setdiff1d(np.arange(len(y)), rows) for rows in Spy.seen[:-1]]


def test_folds_are_stratified_and_shuffled():
    y = np.arange(80) % 5 // 4
    folds = held_out_rows(y, 0)
    assert sorted(np.concatenate(folds)) == list(range(80))
    assert [np.bincount(y[rows]).tolist() for rows in folds] == [[16, 4]] * 4
    assert not any(np.array_equal(folds[0], rows) for rows in held_out_rows(y, 1))


def test_a_number_of_folds_keeps_groups_together_and_stratifies_them():
    groups = np.arange(96) % 24
    for rows in held_out_rows((groups % 3 == 0) * 1, 0, [f"subject {g}" for g in groups]):
        assert set(np.bincount(groups[rows])) == {0, 4}
        assert np.bincount(groups[rows] % 3 == 0).tolist() == [16, 8]


@each_search
@pytest.mark.parametrize("cv", [3, GroupKFold(3)], ids=str)
def test_replicates_do_not_vouch_for_each_other(model, cv, rng):
    groups = np.repeat(np.arange(30), 6)
    X, y = rng.normal(size=(30, 10))[groups] + 0.01 * rng.normal(size=(180, 10)), groups % 2
    model = clone(model).set_params(classifier="affine_knn")
    assert table(model.fit(X, y))["error"].min() < 0.05
    assert table(model.set_params(cv=cv).fit(X, y, groups))["error"].min() > 0.15


def test_groups_that_leave_nothing_to_validate_give_a_warning_and_the_least_bound(data):
    with pytest.warns(UserWarning, match="No group can be held out"):
        model = clone(SEARCHES[0]).fit(*data, groups=data[1])
    assert model.candidates_["bound"].idxmin() == (model.n_location_, model.n_slope_)


@each_search
def test_groups_are_routed(model, data):
    model, groups = clone(model).set_params(cv=GroupKFold(3)), np.arange(80) // 4
    with sklearn.config_context(enable_metadata_routing=True):
        found = cross_validate(
            make_pipeline(model), *data, cv=GroupKFold(2), params={"groups": groups}
        )
    assert found["test_score"].min() > 0.5
    with pytest.raises(ValueError, match="groups"):
        model.fit(*data)


@each_search
def test_a_generator_serves_every_fit_and_masks_are_rows(model, data):
    splits = list(KFold(4).split(data[0]))
    expected = table(clone(model).set_params(cv=splits).fit(*data))
    masks = [[np.isin(np.arange(80), side) for side in split] for split in splits]
    for cv in (KFold(4).split(data[0]), masks):
        refitted = clone(model).set_params(cv=cv).fit(*data).fit(*data)
        pd.testing.assert_frame_equal(table(refitted), expected)


@each_search
@pytest.mark.parametrize("depth", ["zonoid", fd.HalfspaceDepth("random", 40)], ids=str)
def test_ignored_outsiders_are_errors_under_any_names(model, depth, data):
    X, y = data
    model = clone(model).set_params(classifier=fd.DDAlphaClassifier(depth, outsiders="ignore"))
    expected = table(model.fit(X, y))
    pd.testing.assert_frame_equal(table(model.fit(X, np.array(["b", "a"])[y])), expected)
    treated = table(model.set_params(classifier__outsiders="lda").fit(X, y))
    assert treated["error"].min() < expected["error"].min()


def test_an_ignored_outsider_is_not_given_a_class_through_a_pipeline(data):
    pipeline = make_pipeline(fd.DDAlphaClassifier("zonoid", outsiders="ignore"))
    model = clone(SEARCHES[0]).set_params(classifier=pipeline).fit(*data)
    assert model.predict(100 * data[0][:2]).tolist() == [-1, -1]


def test_a_foreign_classifier_gives_the_same_table_each_time(data, many_threads):
    model = clone(SEARCHES[0]).set_params(classifier=LinearSVC(dual=True, tol=0.5), prune=False)
    pd.testing.assert_frame_equal(table(model.fit(*data)), table(clone(model).fit(*data)))


def test_three_grid_points_let_the_middle_one_be_chosen(rng):
    X, y = rng.normal(size=(100, 3)), np.arange(100) % 2
    X[:, 1] += 6 * y
    model = fd.ComponentwiseClassifier(random_state=0).fit(X, y)
    assert 0.5 in model.points_
    assert model.score(X, y) > 0.97


def test_weights_reach_the_bound_and_the_errors():
    """With one useless feature, every rule calls all curves the heavier class."""
    X, y = np.ones((40, 4)), np.arange(40) % 4 == 0
    for weight, error, size in [(1, 10 / 40, 40), (2, 20 / 50, 36), (6, 30 / 90, 21)]:
        model = fd.LSClassifier(None, [(1, 0)], cv=5, class_weight={True: weight}).fit(X, y)
        bound = error + vc_penalty(size, np.array([1]))[0]
        assert model.candidates_.iloc[0].tolist() == pytest.approx([bound, error])
        assert model.predict(X[:1]) == (weight > 3)


@each_search
@pytest.mark.parametrize("classifier", [None, "lda", LinearSVC()], ids=str)
def test_balanced_weights_find_a_rare_class(model, classifier, rng):
    y = np.arange(3000) % 15 == 0
    X = rng.normal(size=(3000, 6)) + 0.8 * y[:, None]
    model = clone(model).set_params(classifier=classifier)
    plain, balanced = (
        balanced_accuracy_score(y[600:], fitted.fit(X[:600], y[:600]).predict(X[600:]))
        for fitted in (model, clone(model).set_params(class_weight="balanced"))
    )
    assert balanced > max(0.65, plain + 0.05)


@each_search
def test_trimming_is_a_fit_without_the_spoiled_curves(model, data):
    (X, y), spoiled = data, [3, 40, 41]
    X[spoiled] *= 50
    model, folds = clone(model), np.arange(80) % 4
    assert len(model.fit(X, y).trimmed_) == 0
    model.set_params(cv=PredefinedSplit(np.delete(folds, spoiled)))
    expected = table(model.fit(np.delete(X, spoiled, 0), np.delete(y, spoiled)))
    scores = model.decision_function(X)
    model.set_params(trim=True, cv=PredefinedSplit(folds)).fit(X, y)
    assert model.trimmed_.tolist() == spoiled
    pd.testing.assert_frame_equal(table(model), expected)
    np.testing.assert_array_equal(model.decision_function(X), scores)
    named = pd.DataFrame(X, [f"curve {i}" for i in range(80)])
    assert model.fit(named, y).trimmed_.tolist() == [f"curve {i}" for i in spoiled]


def test_the_folds_pass_their_groups_to_the_classifier(rng):
    seen = []

    class Spy(fd.DiscriminantClassifier):
        def fit(self, X, y, groups=None):
            seen.append(np.bincount(groups))
            return super().fit(X, y, groups)

    y = np.arange(36) // 3 % 2
    model = fd.LSClassifier(Spy(), candidates=[(2, 0)], cv=3, random_state=0)
    model.fit(rng.normal(size=(36, 8)) + y[:, None], y, np.arange(36) // 3)
    assert [sizes.tolist() for sizes in seen] == [[3] * 8] * 3 + [[3] * 12]
