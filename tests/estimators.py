"""One instance of every public estimator, for the tests that hold for all of them."""

import numpy as np
from skfda.representation import FDataIrregular
from sklearn.base import clone
from sklearn.svm import SVC, LinearSVC

import fdepth as fd
from fdepth.depth._names import DEPTH_NAMES, depth_class

PUBLIC_CLASSES = [getattr(fd, name) for name in fd.__all__ if name[0].isupper()]

_ARGUMENTS = {
    "ComponentwiseTransform": ([0.25, 0.75],),
    "OpenSetClassifier": (None, None),  # the common checks expect every row to get a class
    "VotingSeparator": (fd.DiscriminantClassifier(),),
}


def instance(estimator_class):
    estimator = estimator_class(*_ARGUMENTS.get(estimator_class.__name__, ()))
    if "random_state" in estimator.get_params(deep=False):
        estimator.set_params(random_state=0)
    return estimator


def point_depths():
    """Every multivariate depth, and each of their approximate methods."""
    small = {"n_directions": 100, "random_state": 0}
    return [
        *(instance(depth_class(name)) for name in DEPTH_NAMES),
        fd.HalfspaceDepth("random", **small),
        fd.HalfspaceDepth("refined", **small),
        fd.ProjectionDepth("refined", **small),
        fd.SimplicialDepth("random", 300, random_state=0),
        fd.SimplicialVolumeDepth("random", 300, random_state=0),
    ]


def unusual_estimators():
    """Settings away from the defaults, where most faults have been."""
    halfspace = fd.HalfspaceDepth("random", 50)
    local = fd.LocalSpatialDepth(covariance=None)
    mcd = fd.MahalanobisDepth("mcd")
    estimators = [
        fd.DDAlphaClassifier(halfspace, "polynomial", "qda", "ovr"),
        fd.DDAlphaClassifier("zonoid", "knn", "affine_knn", outsider_rule="hull"),
        fd.DDAlphaClassifier(fd.SpatialDepth("pooled"), SVC(), multiclass="native"),
        fd.DDAlphaClassifier(fd.LSDepth(halfspace), outsiders="mahalanobis"),
        fd.DDAlphaClassifier(fd.Potential(), "max_depth", outsiders=None),
        fd.DepthKNNClassifier(local, n_neighbors=3),
        fd.DepthSpace(mcd),
        fd.DiscriminantClassifier(quadratic=True),
        fd.LSClassifier(fd.DDAlphaClassifier(halfspace), prune=False, cv=3),
        fd.LSClassifier(fd.DDAlphaClassifier(mcd), candidates=[(2, 0)], cv=2),
        fd.LSClassifier(LinearSVC(dual=True, max_iter=10**5), cv=3, mode="value"),
        fd.ComponentwiseClassifier("qda", cv=3),
        fd.DepthOutlierDetector(halfspace, 0.2),
        fd.IntegratedDepth("projection"),
    ]
    return [e.set_params(random_state=0) if hasattr(e, "random_state") else e for e in estimators]


def small_problem(n=45):
    """Three classes, of different sizes so that no tie need be broken by a class's name."""
    y = np.random.default_rng(1).permutation(np.searchsorted([0.4, 0.73], np.arange(n) / n))
    return np.random.default_rng(0).normal(size=(n, 3)) + np.eye(3)[y], y


def describe(estimator):
    return "".join(repr(estimator).split()).replace("random_state=0", "")


def fit_small(estimator, n=45):
    X, y = small_problem(n)
    return clone(estimator).fit(X, y), X


def output(estimator, X):
    for method in ("decision_function", "predict_proba", "transform"):
        if hasattr(estimator, method):
            return as_array(getattr(estimator, method)(X))


def outputs(estimator, X):
    """What each method of a fitted estimator says about `X`."""
    methods = ("predict", "decision_function", "predict_proba", "transform", "depth_space")
    methods += ("p_values",) * hasattr(estimator, "is_unknown")
    return {m: as_array(getattr(estimator, m)(X)) for m in methods if hasattr(estimator, m)}


def as_array(result):
    if isinstance(result, FDataIrregular):
        result = result.to_grid()
    return np.asarray(getattr(result, "data_matrix", result))
