"""The test of whether classes of curves differ, and where."""

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.blas import single_threaded_blas
from fdepth._core.splits import encode_groups
from fdepth._core.typing import Array, CurvesLike, Floats, Ints, Labels, Seed
from fdepth._core.validation import check_integer, draw_seed, encode_labels
from fdepth._core.warning import warn_user
from fdepth.inference._permutations import Contrasts, Units
from fdepth.inference._sample import Sample, check_share

_UNEQUAL = 2  # times as many curves for a subject of one class as of another


def compare_classes(
    X: CurvesLike,
    y: Labels,
    *,
    groups: Labels | None = None,
    false_alarm: float = 0.05,
    n_permutations: int = 2000,
    random_state: Seed = None,
) -> xr.Dataset:
    """Test whether the mean curves of two or more classes differ, and find where.

    Each class's mean is compared with that of all other curves, by Welch's statistic. The labels
    are then shuffled many times. The global envelope bounds that statistic so that at most the
    share `false_alarm` of the shuffles leave it, at any argument and in any channel or class.
    The classes differ where an actual difference leaves it.

    Parameters
    ----------
    X : curves
        The curves. Each counts only between its first and its last reading.
    y : array-like of shape (n,)
        Their classes.
    groups : array-like of shape (n,), optional
        Each curve's subject or batch. A subject with one class counts once, by its mean curve,
        and swaps its label with other such subjects. The curves of a subject with several
        classes swap their labels among themselves.
    false_alarm : float, default=0.05
        The chance of marking any argument at all if the classes are alike.
    n_permutations : int, default=2000
        The number of shuffles. The least possible p-value is 1 / (n_permutations + 1).
    random_state : int, RandomState or Generator, optional
        Seeds the shuffles.

    Returns
    -------
    Dataset
        "p_value" is the one p-value of the whole test. "differs" is True where the classes
        differ, along "argument", and "channel" if there are several. It is True somewhere just
        if the p-value is at most `false_alarm`. "start" and "stop", along "stretch", are the first
        and the last argument of each run of True, and "stretch_channel" is its channel.
        "difference", which also runs along "label", is each class's mean less that of all other
        curves, and "lower" and "upper" are its envelope.

    See Also
    --------
    fdepth.plot.class_differences : Draw the result.
    central_band : The band that one class's central curves fill.

    References
    ----------
    Myllymäki, M., Mrkvička, T., Grabarnik, P., Seijo, H. and Hahn, U. (2017). Global envelope
    tests for spatial processes. Journal of the Royal Statistical Society B 79, 381–404.

    Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.

    Examples
    --------
    >>> from fdepth import compare_classes, datasets
    >>> X, y = datasets.load_growth(return_X_y=True)
    >>> result = compare_classes(X, y, random_state=0)
    >>> round(float(result["p_value"]), 4)
    0.0005
    >>> float(result["start"][-1]), float(result["stop"][-1])
    (14.0, 18.0)
    """
    false_alarm = check_share("false_alarm", false_alarm)
    least = int(np.ceil(1 / false_alarm)) - 1
    count = check_integer(
        f"With false_alarm={false_alarm:g}, n_permutations", n_permutations, least
    )
    sample = Sample.read(X, "compare_classes")
    n, *shape = sample.values.shape
    classes, codes = encode_labels(sample.reader, y, n, X=X)
    subjects = encode_groups(groups, n, X=X, estimator=sample.reader)
    units = Units.of(sample.values.reshape(n, -1), codes, subjects)
    if len(units.left_out):
        warn_user(
            f"{len(units.left_out)} subject(s) have only curves of the class "
            f"{str(classes[units.left_out[0]])!r} and are left out, as all other subjects have "
            "several classes and are compared with themselves. To compare subjects with each "
            "other, keep the curves of one class for each."
        )
    if subjects is not None:
        _warn_of_unequal_replicates(codes, subjects, classes)
    contrasts, members = Contrasts(units), 1.0 * (units.codes == np.arange(len(classes))[:, None])

    with single_threaded_blas():
        actual = contrasts.statistics(members).max(axis=0)
        shuffled = _shuffled_peaks(units, contrasts, len(classes), count, draw_seed(random_state))
    peaks = np.sort(np.append(shuffled, actual.max()))[::-1]
    critical = peaks[np.count_nonzero(np.arange(1, len(peaks) + 1) / len(peaks) <= false_alarm)]
    parts = np.stack([contrasts.differences(row, critical) for row in members], axis=1)
    difference, margin = parts.reshape(2, len(classes), *shape)
    if np.isnan(difference).all():
        raise ValueError(
            "At no argument were curves of two classes observed, so there is nothing to compare. "
            "If each curve has its own start, pass StartAligner().fit_transform(X)."
        )
    if critical == peaks[0]:
        warn_user(
            f"No difference could have given a p-value of {false_alarm:g} or less: there are too "
            f"few {'curves' if groups is None else 'subjects'}, or too many equal values. The "
            "result does not show that the classes are alike."
        )
    variables = {"differs": (actual > critical).reshape(shape), "difference": difference}
    variables |= {"lower": -margin, "upper": margin}
    result = sample.dataset(variables, false_alarm=false_alarm).assign_coords(label=classes)
    p_value = np.mean(peaks >= actual.max())
    return xr.Dataset({"p_value": p_value, **_stretches(result), **result}, attrs=result.attrs)


def _warn_of_unequal_replicates(codes: Ints, subjects: Ints, classes: Array) -> None:
    """The mean of few curves varies more than that of many, so neither can replace the other."""
    table = pd.DataFrame({"code": codes}).groupby(subjects)["code"].agg(["min", "max", "size"])
    single = table[table["min"] == table["max"]]
    usual = single.groupby("min")["size"].median()
    if usual.max() >= _UNEQUAL * usual.min():
        warn_user(
            f"A typical subject has {usual.min():g} curve(s) in the class "
            f"{str(classes[usual.idxmin()])!r} and {usual.max():g} in "
            f"{str(classes[usual.idxmax()])!r}. Their mean curves then vary unequally, and the "
            "p-value can be too small. Keep the same number of curves of each subject."
        )


def _shuffled_peaks(
    units: Units, contrasts: Contrasts, n_classes: int, count: int, seed: int
) -> Floats:
    """The greatest statistic of each shuffle."""
    codes = range(n_classes if n_classes > 2 else 1)  # of two classes, each mirrors the other
    peaks = [
        np.max([contrasts.statistics(1.0 * (block == code)).max(axis=1) for code in codes], axis=0)
        for block in units.shuffles(count, seed)
    ]
    return np.concatenate(peaks)


def _stretches(result: xr.Dataset) -> dict[str, xr.Variable]:
    """The ends of each run of arguments at which the classes differ, channel after channel."""
    differs, grid = np.atleast_2d(result["differs"].to_numpy().T), result["argument"].to_numpy()
    steps = np.diff(differs.astype(int), prepend=0, append=0)
    channels, starts = np.nonzero(steps > 0)
    columns = {"start": grid[starts], "stop": grid[np.nonzero(steps < 0)[1] - 1]}
    if "channel" in result.dims:
        columns["stretch_channel"] = result["channel"].to_numpy()[channels]
    return {name: xr.Variable("stretch", column) for name, column in columns.items()}
