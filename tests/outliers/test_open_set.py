"""The classifier that can answer "unknown"."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.base import clone
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

import fdepth as fd
from fdepth.outliers._open_set_scales import fit_scales, standardized

GRID = np.linspace(0, 1, 50)
NAMES = np.array(["oak", "ash", "elm", "yew"])


def curves(codes, seed, noise=0.1):
    """A band whose place is the class, on a line of random height and slope."""
    rng, n = np.random.default_rng(seed), len(codes)
    band = 2 * np.exp(-(((GRID - 0.15 - 0.15 * np.asarray(codes)[:, None]) / 0.06) ** 2))
    line = 0.3 * rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 1)) * GRID
    return band + line + noise * rng.normal(size=(n, len(GRID)))


def points(codes, seed):
    return 6 * np.eye(4)[codes] + np.random.default_rng(seed).normal(size=(len(codes), 4))


def quick(**settings):
    return fd.LSEnsembleClassifier(spaces=("ls", "quantile"), **settings)


CODES, LATER = np.arange(120) % 3, np.arange(300) % 3
X, GENUINE = curves(CODES, 0), curves(LATER, 1)
CLASSIFIERS = {
    "default": None,
    "LS": fd.LSClassifier(candidates=[(8, 0)], repair=True),
    "DDα": fd.DDAlphaClassifier(fd.LSDepth()),
    "pipeline": make_pipeline(fd.LSTransform(10, 0), fd.DDAlphaClassifier()),
}
pytestmark = pytest.mark.filterwarnings("ignore:.*(repaired|unfinished|not observed)")


@pytest.fixture(scope="module", params=CLASSIFIERS)
def model(request):
    return fd.OpenSetClassifier(CLASSIFIERS[request.param], random_state=0).fit(X, NAMES[CODES])


def test_genuine_curves_get_their_class_and_a_new_class_gets_none(model):
    predicted = model.predict(GENUINE)
    assert 0 < (predicted == "ignored").mean() < 0.1
    assert (predicted == NAMES[LATER]).mean() > 0.88
    assert (model.predict(curves([3] * 40, 2)) == "ignored").all()


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda X: X + 10, "higher throughout"),
        (lambda X: 0 * X, "flat"),
        (lambda X: X + 15 * (GRID[45] == GRID), "a spike at 0.9"),
        (lambda X: np.where(GRID[45] == GRID, -999, X), "at 0.9"),
    ],
    ids=["offset", "flat", "spike", "sentinel"],
)
def test_a_damaged_curve_is_unknown_although_the_classifier_repairs_it(model, fault, reason):
    why = model.explain(fault(GENUINE[:12]))
    assert why.is_unknown.all()
    assert all(reason in words for words in why.reason.data)


@pytest.mark.parametrize("size", [1e8, 1e30, 1e150])
def test_no_reading_is_too_large_to_be_noticed(size):
    model = fd.OpenSetClassifier(quick(), random_state=0).fit(X[:30], CODES[:30])
    assert model.is_unknown(
        np.vstack([X[0] + size, X[0] * size, X[0] + size * (GRID > 0.99)])
    ).all()
    model = fd.OpenSetClassifier(random_state=0).fit(points(CODES, 0), CODES)
    assert model.is_unknown(size * np.eye(4)).all()


def test_a_spiked_curve_is_compared_with_the_class_that_it_has_without_the_spike(model):
    why = model.explain(GENUINE[:12] + 15 * (GRID[45] == GRID))
    np.testing.assert_array_equal(why.nearest_class, NAMES[LATER[:12]])


def test_the_methods_agree(model):
    new = pd.DataFrame(np.vstack([GENUINE[:40], curves([3] * 5, 2)]), columns=GRID).rename(
        "S{}".format
    )
    p_values, why = model.p_values(new), model.explain(new)
    is_unknown = p_values <= 0.05
    np.testing.assert_array_equal(model.is_unknown(new), is_unknown)
    np.testing.assert_array_equal(why.p_value, p_values)
    np.testing.assert_array_equal(why.reason != "ordinary", is_unknown)
    np.testing.assert_array_equal(why.nearest_class, model.classifier_.predict(new))
    np.testing.assert_array_equal(why["sample"], new.index)
    np.testing.assert_array_equal(
        model.predict(new), np.where(is_unknown, model.unknown_, why.nearest_class)
    )
    np.testing.assert_array_equal(model.predict_proba(new), model.classifier_.predict_proba(new))


@pytest.mark.parametrize("form", ["padded", "shorter", "jittered"])
def test_an_unfinished_curve_is_judged_by_what_was_read(form):
    rng = np.random.default_rng(0)

    def given(values, stop=None):
        if form == "padded":
            return np.where(np.arange(50) < (stop or 50), values, np.nan)
        shifts = (form == "jittered") * rng.uniform(-0.008, 0.008, values.shape)
        return [pd.Series(*pair).iloc[:stop] for pair in zip(values, GRID + shifts, strict=True)]

    model = fd.OpenSetClassifier(quick(), random_state=0).fit(given(X), CODES)
    why = model.explain(given(GENUINE[:90], 35))
    assert why.is_unknown.mean() < 0.1
    assert (why.reason.data[~why.is_unknown] == "ordinary").all()
    assert model.is_unknown(given(curves([3] * 20, 2), 35)).mean() > 0.9


def test_readings_lost_in_training_do_not_make_unfinished_curves_unknown(rng):
    gappy = np.where(rng.random(X.shape) < 0.1, np.nan, X)
    model = fd.OpenSetClassifier(quick(), random_state=0).fit(gappy, CODES)
    with pytest.warns(UserWarning, match="are unfinished"):
        assert model.is_unknown(np.where(np.arange(50) < 30, GENUINE[:90], np.nan)).mean() < 0.1


def test_a_sound_curve_on_a_coarser_grid_is_not_taken_for_spiked():
    model = fd.OpenSetClassifier(quick(), random_state=0)
    model.fit(pd.DataFrame(curves(CODES, 0, noise=0.01), columns=GRID), CODES)
    coarse = pd.DataFrame(curves(LATER[:60], 1, noise=0.01), columns=GRID).iloc[:, np.r_[:49:3, 49]]
    assert model.is_unknown(coarse).mean() < 0.1
    assert model.is_unknown(coarse + 9 * (np.arange(18) == 14)).all()


@pytest.mark.parametrize("are_curves", [True, False])
def test_a_tight_class_borrows_no_tolerance_from_a_wide_one(are_curves):
    def sample(codes, spreads, seed):
        if are_curves:
            centers = np.where(codes[:, None] == 0, np.sin(6 * GRID), np.cos(6 * GRID))
        else:
            centers = 4.0 * np.eye(2)[codes]
        return centers + spreads * np.random.default_rng(seed).normal(size=centers.shape)

    codes = np.arange(200) % 2
    spreads = np.array([0.02, 1.0])[codes, None]
    model = fd.OpenSetClassifier(quick() if are_curves else None, random_state=0)
    model.fit(sample(codes, spreads, 0), codes)
    is_unknown = model.is_unknown(sample(codes, spreads, 1))
    assert is_unknown[codes == 0].mean() < 0.13
    assert is_unknown[codes == 1].mean() < 0.13
    probes = sample(0 * codes, 0.15, 2)
    probes = probes[np.abs(probes - sample(0 * codes, 0, 2)).max(axis=1) > 0.1]
    assert not (model.predict(probes) == 0).any()


def test_p_values_of_genuine_points_are_uniform():
    codes = np.arange(900) % 3  # more than a model keeps
    model = fd.OpenSetClassifier(random_state=0).fit(points(codes, 0), codes)
    p_values = model.p_values(points(np.tile(codes, 3), 1))
    for level in (0.01, 0.05, 0.2, 0.5):
        assert (p_values <= level).mean() == pytest.approx(level, abs=0.1 * np.sqrt(level))
    assert isinstance(model.classifier_, fd.DDAlphaClassifier)
    why = model.explain([[6, 0, 0, -9]])
    assert (why.nearest_class.item(), why.reason.item()) == (0, "low in feature 3")


@pytest.mark.parametrize("make", [curves, points])
def test_with_groups_the_rate_holds_for_new_groups(make):
    groups, noise = np.repeat(np.arange(45), 4), 0.01 * make([0] * 180, 5)
    codes, classifier = groups % 3, quick() if make is curves else None
    replicates = make(np.arange(45) % 3, 0)[groups] + noise
    model = fd.OpenSetClassifier(classifier, random_state=0)
    assert clone(model).fit(replicates, codes).is_unknown(make(LATER, 1)).mean() > 0.4
    assert model.fit(replicates, codes, groups).is_unknown(make(LATER, 1)).mean() < 0.12
    assert model.is_unknown(make([3] * 30, 2)).mean() > 0.9


@pytest.mark.parametrize("classifier", [quick(), quick(trim=False, repair=False)])
def test_damaged_training_curves_do_not_pass_for_usual(classifier):
    spoiled = X.copy()
    spoiled[:6, 45] += 15
    spoiled[6:12] += 10
    model = fd.OpenSetClassifier(classifier, random_state=0).fit(spoiled, CODES)
    assert model.is_unknown(GENUINE[:20] + 15 * (GRID[45] == GRID)).all()
    assert model.is_unknown(GENUINE[:20] + 10).all()


def test_gross_training_points_do_not_pass_for_usual():
    spoiled = points(CODES, 0)
    spoiled[:3, 3] = [300, -500, 900]
    model = fd.OpenSetClassifier(false_alarm=0.01, random_state=0).fit(spoiled, CODES)
    assert model.is_unknown(points([0, 1, 2], 1) + 20 * np.eye(4)[3]).all()


def test_a_small_sample_says_what_rate_it_supports():
    with pytest.warns(UserWarning, match="only 12 usable training rows.*needs 19"):
        model = fd.OpenSetClassifier(quick(), random_state=0).fit(X[:12], CODES[:12])
    assert model.false_alarm_ == 1 / 13
    assert model.is_unknown(GENUINE[:5] + 10).all()
    with pytest.warns(UserWarning, match="only 6 groups"):
        assert model.fit(X, CODES, np.arange(120) // 20).false_alarm_ == 1 / 7
    assert model.fit(X[:19], CODES[:19]).false_alarm_ == 0.05
    with pytest.raises(ValueError, match="at least 5 training rows in classes of two or more"):
        model.fit(X[:8], np.arange(8))


def test_a_class_of_one_curve_is_still_a_class():
    rare = curves([3], 0)
    model = fd.OpenSetClassifier(quick(), random_state=0).fit(np.vstack([X, rare]), [*CODES, 3])
    why = model.explain(np.vstack([rare + 0.01, rare + 10]))
    assert why.nearest_class[0] == 3
    assert why.is_unknown.data.tolist() == [False, True]


@pytest.mark.parametrize(
    ("classes", "unknown", "expected"),
    [
        ([4, 5, 6], None, -1),
        (np.array([4, 5, 6], np.uint8), None, -1),
        ([-1, 0, 1], None, -2),
        (["a", "b", "c"], None, "ignored"),
        (["a", "b", "c"], "none of these", "none of these"),
        ([4, 5, 6], "?", "?"),
    ],
)
def test_the_label_of_the_unknown(classes, unknown, expected):
    labels = np.asarray(classes)[CODES]
    model = fd.OpenSetClassifier(unknown=unknown).fit(points(CODES, 0), labels)
    assert model.unknown_ == expected
    assert model.predict([[6, 0, 0, 0], [0, 0, 0, 30]]).tolist() == [classes[0], expected]
    assert model.classes_.tolist() == list(classes)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"unknown": 1}, "one of the classes"),
        ({"false_alarm": 0}, "false_alarm must be"),
        ({"false_alarm": "0.05"}, "false_alarm must be"),
        ({"classifier": "ensemble"}, "instance of a classifier"),
        ({"classifier": fd.DDAlphaClassifier}, "instance of a classifier"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        fd.OpenSetClassifier(**settings).fit(points(CODES, 0), CODES)


def test_without_a_rate_every_row_gets_a_class():
    model = fd.OpenSetClassifier(false_alarm=None).fit(points(CODES, 0), CODES)
    why = model.explain(far := [[6, 0, 0, 30]])
    assert model.predict(far).item() == why.nearest_class
    assert (why.p_value, why.is_unknown, why.reason) == (1 / 121, False, "high in feature 3")


def test_an_outsider_that_the_classifier_ignores_is_unknown():
    classifier = fd.DDAlphaClassifier("zonoid", outsiders="ignore")
    model = fd.OpenSetClassifier(classifier, unknown=9).fit(points(CODES, 0), CODES)
    new = points(LATER[:60], 1)
    is_outside, why = model.classifier_.is_outsider(new), model.explain(new)
    assert is_outside.any()
    assert (model.predict(new)[is_outside] == 9).all()
    np.testing.assert_array_equal(why.nearest_class, LATER[:60])


def test_another_librarys_classifier_offers_only_what_it_has():
    model = fd.OpenSetClassifier(make_pipeline(StandardScaler(), LinearSVC()))
    assert not hasattr(model, "predict_proba")
    model.fit(points(CODES, 0), CODES, groups=np.arange(120) // 2)
    assert model.predict([[0, 6, 0, 0], [0, 0, 0, 30]]).tolist() == [1, -1]


def test_a_table_is_curves_if_it_runs_smoothly_even_with_gaps():
    gappy = X.copy()
    gappy[0, 7] = np.nan
    model = fd.OpenSetClassifier(random_state=0).fit(gappy, CODES)
    assert isinstance(model.classifier_, fd.LSEnsembleClassifier)
    model.fit(np.random.default_rng(0).normal(size=(120, 12)), CODES)
    assert isinstance(model.classifier_, fd.DDAlphaClassifier)


def test_a_rough_table_with_gaps_is_refused_with_advice_that_works(rng):
    table = rng.normal(size=(30, 12))
    table[0, 3] = np.nan
    with pytest.raises(ValueError, match=r"pass classifier=LSEnsembleClassifier\(\)"):
        fd.OpenSetClassifier().fit(table, CODES[:30])
    assert (
        fd.OpenSetClassifier(fd.LSEnsembleClassifier())
        .fit(table, CODES[:30])
        .is_unknown(table + 9)
        .all()
    )


@pytest.mark.parametrize("mover", [fd.StartAligner(), fd.TimeNormalizer()])
def test_the_check_sees_the_curves_as_a_pipeline_aligns_them(mover):
    def dated(values, first):
        return [pd.Series(curve, np.arange(50) + first + 7 * i) for i, curve in enumerate(values)]

    model = fd.OpenSetClassifier(make_pipeline(mover, quick()), random_state=0)
    model.fit(dated(X, 0), CODES)
    assert model.is_unknown(dated(GENUINE[:60], 1000)).mean() < 0.12
    assert model.is_unknown(dated(curves([3] * 9, 2), 1000)).all()


def test_a_classifiers_own_mistakes_are_no_false_alarms():
    crude = fd.LSClassifier(candidates=[(1, 0)])  # it sees only the mean level
    model = fd.OpenSetClassifier(crude, random_state=0).fit(X, CODES)
    assert model.classifier_.score(GENUINE, LATER) < 0.6
    assert model.is_unknown(GENUINE).mean() < 0.1


@pytest.mark.parametrize("classifier", [quick(), fd.DDAlphaClassifier()])
def test_a_class_of_copies_accepts_one_more(classifier):
    copies = np.outer(CODES, 1 + GRID[:12])
    model = fd.OpenSetClassifier(classifier, random_state=0).fit(copies, CODES)
    assert model.predict(np.vstack([copies[:3], copies[0] + 0.3])).tolist() == [0, 1, 2, -1]


def test_the_check_can_be_added_to_a_fitted_classifier():
    fitted = quick(random_state=0).fit(X, CODES)
    around = fd.OpenSetClassifier(random_state=0)._fit_around(fitted, X, CODES)
    whole = fd.OpenSetClassifier(quick(), random_state=0).fit(X, CODES)
    assert around.classifier_ is fitted
    restored = pickle.loads(pickle.dumps(around))
    np.testing.assert_array_equal(restored.p_values(GENUINE), whole.p_values(GENUINE))


def test_curves_of_different_lengths_with_named_channels():
    def ragged(codes, seed):
        lengths = np.random.default_rng(seed).integers(38, 51, len(codes))
        values = np.dstack([curves(codes, seed), curves(codes, seed + 9)])
        return [
            pd.DataFrame(curve[:length], GRID[:length], ["hip", "knee"])
            for curve, length in zip(values, lengths, strict=True)
        ]

    model = fd.OpenSetClassifier(quick(), random_state=0).fit(ragged(CODES[:60], 0), CODES[:60])
    new = ragged(LATER[:60], 1)
    assert model.is_unknown(new).mean() < 0.15
    why = model.explain([new[0].assign(knee=0.0), new[1].add([10, 0]), new[2]])
    assert why.is_unknown.data[:2].all()
    assert why.worst_channel.data[:2].tolist() == ["knee", "hip"]
    assert why.deviation.dims == ("sample", "argument", "channel")


def test_one_dead_channel_of_many_is_noticed_where_lengths_differ():
    def ragged(codes, seed):
        values = np.dstack([curves(codes, seed + channel) for channel in range(12)])
        lengths = np.random.default_rng(seed).integers(20, 51, (len(codes), 1, 1))
        return np.where(np.arange(50)[:, None] < lengths, values, np.nan)

    model = fd.OpenSetClassifier(fd.LSEnsembleClassifier(spaces="ls"), random_state=0)
    model.fit(ragged(CODES[:60], 0), CODES[:60])
    new = ragged(LATER[:30], 50)
    assert model.is_unknown(new).mean() < 0.2
    new[..., 7] = 0 * new[..., 7] + 0.3
    assert model.is_unknown(new).all()


def test_dask_gives_the_same_p_values_lazily():
    def lazy(values):
        coords = {"curve": [f"c{i}" for i in range(len(values))], "time": GRID}
        return xr.DataArray(values, coords).T.chunk(curve=50)

    expected = fd.OpenSetClassifier(random_state=0).fit(X, CODES).p_values(GENUINE[:60])
    model = fd.OpenSetClassifier(random_state=0).fit(lazy(X), CODES)
    assert model.is_unknown(lazy(GENUINE[:60])).chunks is not None
    np.testing.assert_array_equal(model.p_values(lazy(GENUINE[:60])), expected)
    np.testing.assert_array_equal(model.explain(lazy(GENUINE[:60])).p_value, expected)


def test_it_is_cross_validated_like_any_classifier():
    model, groups = fd.OpenSetClassifier(random_state=0), np.arange(120) // 2
    settings = {"groups": groups, "cv": GroupKFold(3), "params": {"groups": groups}}
    assert 0.85 < cross_val_score(model, points(CODES, 0), CODES, **settings).mean() < 1


def test_a_row_is_standardized_as_if_it_were_new(rng):
    codes = np.arange(600) % 3
    logs = (rng.normal(size=600) * np.array([0.5, 1, 2])[codes] + 5 * codes)[:, None]
    (means, spreads), own = fit_scales(logs, codes, 4)
    np.testing.assert_allclose(means[:, 0], [0, 5, 10, 5], atol=0.3)
    np.testing.assert_allclose(spreads[:3, 0], [0.55, 1, 2], rtol=0.15)
    row = np.abs(own).argmax()
    without = fit_scales(np.delete(logs, row, 0), np.delete(codes, row), 4)[0]
    assert own[row] == pytest.approx(standardized(without, logs, codes)[row], rel=0.01)
