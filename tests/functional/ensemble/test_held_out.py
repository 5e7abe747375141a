"""What the ensemble says of its training curves when they are left out."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import roc_auc_score

from fdepth import LSEnsembleClassifier
from fdepth.functional.ensemble import _training
from tests.functional.ensemble.test_options import tilted


def test_every_row_has_its_name_and_unscored_ones_are_nan(rng):
    y = np.r_[np.arange(39) % 2, 2]
    X = pd.DataFrame(tilted(rng, y), [f"curve {i}" for i in range(40)])
    X.iloc[3] *= 30
    found = LSEnsembleClassifier(0).fit(X, np.array(["a", "b", "c"])[y]).held_out_proba_
    assert found.dims == ("sample", "label")
    assert (list(found["sample"]), list(found.label)) == (list(X.index), ["a", "b", "c"])
    assert_array_equal(np.flatnonzero(found.isnull().all("label")), [3, 39])
    assert_allclose(found.dropna("sample").sum("label"), 1)


def test_flipped_labels_are_doubted(rng):
    y, flipped = np.arange(100) % 2, np.arange(100) % 13 == 0
    model = LSEnsembleClassifier(0).fit(tilted(rng, y, 1.5), y ^ flipped)
    own = model.held_out_proba_.to_numpy()[np.arange(100), y ^ flipped]
    assert roc_auc_score(flipped, -own) > 0.97


@pytest.mark.parametrize("kind", ["ls", "quantile", "filter", "kernel"])
def test_left_out_curves_lie_as_deep_as_new_ones(rng, kind):
    y = np.arange(750) % 3
    X = tilted(rng, y)
    model = LSEnsembleClassifier(0, spaces=kind).fit(X[:150], y[:150])
    left_out, new = model._held_out("depths"), model.depth_space(X[150:], pooled=True)
    assert_array_equal(left_out.argmax("label"), model.held_out_proba_.argmax("label"))
    assert np.median(left_out.max("label")) == pytest.approx(np.median(new.max("label")), rel=0.15)


def test_a_class_in_one_group_counts_in_the_tuning(rng):
    def curves(y):
        """Only the spectrum tells the third class from the others, and it sees nothing else."""
        phases = rng.uniform(0, 2 * np.pi, (len(y), 1))
        return tilted(rng, 2 * (y == 1) - 1) + 1.5 * (y == 2)[:, None] * np.sin(
            2 * np.arange(24) + phases
        )

    y = np.arange(180) % 3
    groups = np.where(y == 2, -1, np.arange(180) // 30)
    model = LSEnsembleClassifier(0, spaces=("ls", "spectrum"), max_members=2)
    model.fit(curves(y), y, groups)
    assert not model.held_out_proba_.isnull().any()
    assert model.score(curves(np.full(300, 2)), np.full(300, 2)) > 0.9


@pytest.mark.parametrize("landmarks", [1280, 40])
def test_shapelets_do_not_vouch_for_their_own_group(rng, monkeypatch, landmarks):
    """A shapelet matches the replicates of its source closely, and no other curve."""
    seen, fit = [], _training.fit_wide_member
    monkeypatch.setattr(_training, "_MOST_LANDMARKS", landmarks)
    monkeypatch.setattr(_training, "fit_wide_member", lambda *a: seen.append(a) or fit(*a))
    groups = np.repeat(np.arange(6), 10)
    X = rng.normal(size=(6, 80))[groups] + 0.01 * rng.normal(size=(60, 80))
    model = LSEnsembleClassifier(0, spaces="shapelet", trim=False, n_jobs=1)
    model.fit(X, groups % 2, groups)

    describer, (products, chosen, _) = model._describers_[0], seen[0]
    shapelets = describer["transformers"]["shapelet"]
    features = shapelets.transform(X)
    counted = groups[:, None] != np.tile(groups[chosen[shapelets.sources_]], 3)
    known = np.ma.array(features, mask=~counted)[chosen]
    scores = (features - known.mean(axis=0).data) / np.maximum(known.std(axis=0).data, 1e-9)
    points = scores / np.sqrt(scores**2 + 4) * counted * (known.std(axis=0).data > 1e-4)
    assert_allclose(products, points @ points[chosen].T, atol=1e-3 * products.max())


def test_a_few_curves_with_idle_labels_earn_no_confidence(rng):
    greatest = []
    for _ in range(12):
        X = rng.normal(size=(58, 24))
        model = LSEnsembleClassifier(0).fit(X[:18], np.arange(18) % 2)
        greatest.append(model.predict_proba(X[18:]).max(axis=1))
    assert np.mean(greatest) < 0.6


@pytest.mark.parametrize("counts", [(3, 3), (9, 9), (60, 3)])
def test_a_few_curves_that_differ_clearly_earn_it(rng, counts):
    y, y_new = np.repeat([0, 1], counts), np.arange(40) % 2
    model = LSEnsembleClassifier(0).fit(tilted(rng, y, 5), y)
    assert model.predict_proba(tilted(rng, y_new, 5))[np.arange(40), y_new].mean() > 0.9
