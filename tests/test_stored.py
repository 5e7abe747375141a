"""Estimators stored by any release still open, and give the results that they gave then."""

import gzip
import pickle
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone, is_classifier

import fdepth as fd
from fdepth.depth._names import DEPTH_NAMES
from tests.estimators import as_array, fit_small, output, outputs, point_depths
from tests.test_contract import ESTIMATORS

FOLDER = Path(__file__).parent / "reference" / "stored"
# Their features are float32, whose sums round differently from one processor to another.
SINGLE_PRECISION = (fd.LSEnsembleClassifier, fd.FilterTransform, fd.ShapeletTransform)


def test_this_release_has_stored_its_estimators():
    assert (FOLDER / f"{fd.__version__}.pickle.gz").exists()


@pytest.mark.filterwarnings("ignore:.*(repaired|unfinished)")
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.gz")), ids=lambda path: path.name)
def test_stored_estimators(path):
    stored = pickle.loads(gzip.decompress(path.read_bytes()))
    assert stored
    for fitted, X, expected in stored:
        assert repr(clone(fitted)) == repr(fitted)
        if isinstance(expected, dict):
            check_every_method(fitted, X, expected)
        else:
            check_scores(fitted, X, expected)


def check_scores(fitted, X, expected):
    """Release 0.1.0 stored one result of each estimator."""
    np.testing.assert_allclose(output(fitted, X), expected, atol=1e-9, err_msg=repr(fitted))
    if is_classifier(fitted):
        np.testing.assert_array_equal(fitted.predict(X), fitted.classes_[expected.argmax(axis=1)])


def check_every_method(fitted, X, expected):
    has_filters = "filters" in getattr(getattr(fitted, "depth_", fitted), "views_", ())
    is_single = has_filters or isinstance(getattr(fitted, "classifier_", fitted), SINGLE_PRECISION)
    tolerance = 1e-4 if is_single else 1e-9
    for method, values in expected.items():
        found = as_array(getattr(fitted, method)(X))
        np.testing.assert_allclose(found, values, atol=tolerance, err_msg=f"{fitted!r}.{method}")


def fits_to_curves():
    """Two channels and an idle one, of equal and unequal lengths; a spiked and a cut new curve."""
    rng, y = np.random.default_rng(0), np.arange(36) % 2
    X = rng.normal(size=(36, 20, 3))
    X[..., :2] = X[..., :2].cumsum(axis=1) + y[:, None, None] * np.linspace(0, 9, 20)[:, None]
    ragged = np.where(np.arange(20)[:, None] < rng.integers(14, 21, (36, 1, 1)), X, np.nan)
    damaged = X[30:].copy()
    damaged[0, 7, 0], damaged[1, 15:] = -999, np.nan
    ensemble = fd.LSEnsembleClassifier(0, spaces=("ls", "covariance", "word"))
    yield fd.OpenSetClassifier(ensemble, random_state=0).fit(X[:30], y[:30]), damaged
    yield clone(ensemble).fit(ragged[:30], y[:30]), ragged[30:]
    yield fd.DepthOutlierDetector(false_alarm=0.1, random_state=0).fit(X[:30]), damaged


def store():
    treatments = ["qda", "affine_knn", "mahalanobis", "random_equal", "ignore"]
    ddalpha = fd.DDAlphaClassifier("zonoid", "knn", treatments, outsider_rule="hull")
    weighted = fd.LSClassifier(random_state=0, trim=True, class_weight="balanced")
    detector = fd.DepthOutlierDetector(random_state=0, false_alarm=0.1)
    others = [*point_depths()[len(DEPTH_NAMES) :], ddalpha, weighted, detector]
    fits = [fit_small(estimator, 30) for estimator in [*ESTIMATORS, *others]]
    # Points in general position, on which the last bit of a machine's rounding decides nothing.
    stored = [(fitted, 0.9 * X[:8], outputs(fitted, 0.9 * X[:8])) for fitted, X in fits]
    stored += [(fitted, X, outputs(fitted, X)) for fitted, X in fits_to_curves()]
    with (FOLDER / f"{fd.__version__}.pickle.gz").open("xb") as file:
        file.write(gzip.compress(pickle.dumps(stored, protocol=4), mtime=0))


if __name__ == "__main__":
    store()
