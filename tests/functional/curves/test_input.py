"""Every form of curves is read alike, and what cannot be meant is reported."""

import datetime
import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import fdepth as fd
from fdepth._labels.rows import count_rows, sample_names, take_rows
from fdepth.functional.curves._input import as_curves, looks_like_curves

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GRID = np.array([0.0, 1, 2, 4, 5, 7, 8, 10])
NAMES = [f"c{i}" for i in range(12, 0, -1)]
Y = np.arange(12) % 2


@pytest.fixture
def values(rng):
    return rng.normal(size=(12, len(GRID), 2)) + 3 * Y[:, None, None]


def labelled(values):
    return xr.DataArray(values, {"curve": NAMES, "time": GRID, "channel": ["hip", "knee"]})


def panel(values):
    index = pd.MultiIndex.from_product([NAMES, GRID], names=["curve", "time"])
    return pd.DataFrame(values.reshape(-1, 2), index, ["hip", "knee"])


def features(X):
    return fd.LSTransform(3, 2).fit_transform(X)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))), ids=str)
@pytest.mark.parametrize("dims", [("curve", "time", "channel"), ("station", "date", "variable")])
def test_axes_are_found_by_name(values, order, dims):
    X = labelled(values).rename(dict(zip(("curve", "time", "channel"), dims, strict=True)))
    X, expected = X.transpose(*np.take(dims, order).tolist()), features(FDataGrid(values, GRID))
    ls = fd.LSTransform(3, 2).fit(X)
    assert_array_equal(ls.transform(X), expected)
    lazy = ls.transform(X.isel({dims[2]: [1, 0]}).chunk(dict.fromkeys(dims, 5)))
    assert_array_equal(lazy, expected)
    assert list(lazy[dims[0]]) == list(sample_names(X)) == NAMES
    assert count_rows(X) == 12
    assert_array_equal(ls.transform(take_rows(X, np.array([3, 1]))), expected[[3, 1]])


def test_axes_are_found_by_their_coordinates_or_by_the_fit(values):
    expected = features(FDataGrid(values, GRID))
    X = labelled(values).rename(curve="a", time="b", channel="c")
    assert_array_equal(features(X.transpose("a", "c", "b")), expected)
    assert_array_equal(fd.LSTransform(3, 2).fit(X).transform(X.T), expected)
    unindexed = xr.DataArray(values, {"time": ("j", GRID)}, ("i", "j", "k"))
    assert_array_equal(features(unindexed), expected)


def test_time_first_means_curves_only_to_an_estimator_of_curves(values):
    X = labelled(values).isel(channel=0, drop=True).rename(curve="station").T
    assert_array_equal(features(X), features(X.T))
    assert fd.SpatialDepth(None).fit_transform(X).shape == (len(GRID),)
    assert (count_rows(X, fd.LSDepth()), count_rows(X, fd.L2Depth())) == (12, len(GRID))


def test_channels_are_matched_by_name(values):
    ls, expected = fd.LSTransform(3, 2).fit(labelled(values)), features(labelled(values))
    frames = [pd.DataFrame(curve[:, ::-1], GRID, ["knee", "hip"]) for curve in values]
    frames[3] = frames[3][["hip", "knee"]]
    for X in (
        panel(values)[["knee", "hip"]],
        FDataGrid(values[..., ::-1], GRID, coordinate_names=["knee", "hip"]),
        frames,
    ):
        assert_array_equal(ls.transform(X), expected)
    with pytest.raises(ValueError, match="Missing: 'knee'"):
        ls.transform(labelled(values).assign_coords(channel=["hip", "ankle"]))


def test_panels_and_lists_of_unequal_arrays(values):
    long = panel(values).drop([("c10", 10.0), ("c4", 4.0)])
    values[2, 7] = values[8, 3] = np.nan
    expected = features(FDataGrid(values, GRID))
    by_time = long.swaplevel().sort_index(level="time", sort_remaining=False)
    for X in (long, long.rename_axis([None, None]), by_time):
        order = [NAMES.index(name) for name in as_curves(X).names]
        assert_allclose(features(X), expected[order])
    assert_allclose(features(long["hip"]), expected[:, ::2])
    ls = fd.LSTransform(3, 2).fit(long)
    part = take_rows(long, np.array([8, 2, 2]), ls)
    assert_allclose(ls.transform(part), expected[[8, 2, 2]])
    assert (count_rows(long, ls), list(sample_names(part))) == (12, ["c4", "c10", "c10"])
    ragged = [*values[:2], values[2, :7]]
    assert_allclose(ls.transform(ragged), expected[:3])
    with pytest.raises(ValueError, match=r"x\.T for x in X"):
        ls.fit([curve.T for curve in ragged])


@pytest.mark.parametrize(
    ("level", "columns"),
    [
        ("day", np.arange(12) / 2),
        ("day", [f"h{i}" for i in range(12)]),
        ("time", range(12)),
        ("replicate", list("abc")),
    ],
)
def test_a_row_per_curve_stays_so_under_a_multiindex(rng, level, columns):
    index = pd.MultiIndex.from_product([list("ab"), range(5)], names=["subject", level])
    X = pd.DataFrame(rng.normal(size=(10, len(columns))), index, columns)
    assert len(as_curves(X)) == count_rows(X, fd.LSDepth()) == 10


def test_a_panel_is_points_to_an_estimator_of_points(values):
    space = fd.depth_space(panel(values), np.repeat(Y, len(GRID)))
    assert space.shape == (12 * len(GRID), 2)


DATES = ["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-11"]


@pytest.mark.parametrize(
    "headers",
    [
        DATES,
        ["28.01.2024", "29.01.2024", "30.01.2024", "07.02.2024"],
        ["1/28/2024", "1/29/2024", "1/30/2024", "2/7/2024"],
        ["1 Jan 2024", "2 Jan 2024", "3 Jan 2024", "11 Jan 2024"],
        ["0:00", "1:00", "2:00", "10:00"],
        ["22:00", "23:00", "00:00", "08:00"],
        ["0 days", "1 days", "2 days", "10 days"],
        ["850", "851", "852", "860"],
        [datetime.time(hour) for hour in (0, 1, 2, 10)],
        [datetime.timedelta(hours=hour) for hour in (0, 1, 2, 10)],
        pd.to_datetime(DATES).tz_localize("Asia/Tokyo"),
        pd.PeriodIndex(DATES, freq="D"),
    ],
    ids=lambda headers: str(headers[-1]),
)
def test_times_are_arguments(headers):
    row = [0.0, 1, 2, 10]
    series = pd.Series(row, headers)
    forms = [
        pd.DataFrame([row], columns=headers),
        pl.DataFrame([row], schema=list(map(str, headers)), orient="row"),
        xr.DataArray([row], {"time": headers}, ("curve", "time")),
        [series],
        pd.concat({"only": series}),
    ]
    for X in forms:
        assert_allclose(fd.LSTransform(1, 0).fit_transform(X), [[5]])


def test_dates_that_can_be_read_in_two_ways_are_reported():
    X = pd.DataFrame([[0, 1, 2]], columns=["01/01/2024", "01/02/2024", "01/04/2024"])
    with pytest.warns(UserWarning, match="day or with the month"):
        fd.LSTransform().fit(X)


def test_lists_of_unequal_length_do_not_depend_on_the_batch(rng):
    X = [rng.normal(size=size) for size in (18, 18, 17, 19, 20)]
    ls = fd.LSTransform(3, 2).fit(X)
    assert_array_equal([ls.transform([row])[0] for row in X], ls.transform(X))
    with pytest.warns(UserWarning, match="2 of the 2 curves go beyond"):
        longer = ls.fit(X[:3]).transform(X[3:])
    assert_array_equal(longer, ls.transform([row[:18] for row in X[3:]]))


def test_column_numbers_mean_the_same_in_any_index(rng):
    table = rng.normal(size=(3, 20))
    counted = [pd.RangeIndex(20), pd.Index(np.arange(20)), pd.Index(np.arange(20).astype(str))]
    forms = [table, *(pd.DataFrame(table, columns=columns) for columns in counted)]
    for training, end in zip(forms, (1, 1, 19, 19), strict=True):
        ls = fd.LSTransform(2, 2).fit(training)
        assert ls.interval_ == (0, end)
        for X in forms:
            assert_array_equal(ls.transform(X), ls.transform(training))


def test_after_a_fit_without_arguments_a_table_goes_by_position(rng):
    table, headers = rng.normal(size=(3, 4)), ["850", "851", "852", "860"]
    ls = fd.LSTransform(2, 2).fit(table)
    assert_array_equal(
        ls.transform(pl.DataFrame(table, headers, orient="row")), ls.transform(table)
    )


def test_a_model_of_the_first_release_reads_times_as_it_did():
    frame = pd.DataFrame([[0.0, 1, 2, 10]], columns=DATES)
    ls = fd.LSTransform(1, 0).fit(frame.to_numpy())
    ls.feature_names_in_ = np.array(DATES, dtype=object)
    del ls._channel_names_, ls._is_bare_, ls._is_ragged_
    times = [0, 0.1, 0.2, 1]
    unindexed = xr.DataArray(frame.to_numpy(), {"time": ("j", times)}, ("i", "j"))
    daily = xr.DataArray(frame.to_numpy(), {"date": [1], "what": DATES})
    for X in (frame, [frame.iloc[0].set_axis(times)], unindexed, daily):
        assert_allclose(ls.transform(X), [[8 / 3]])
    with pytest.raises(ValueError, match="same order"):
        ls.transform(frame.iloc[:, ::-1])


def test_channels_before_time_are_reported(rng):
    X = rng.normal(size=(5, 2, 30))
    with pytest.warns(UserWarning, match=r"X\.transpose\(0, 2, 1\)") as caught:
        fd.LSTransform().fit(X)
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"X\.transpose\(0, 2, 1\)"):
        fd.LSTransform().fit(X.transpose(0, 2, 1)).transform(X)
    fd.LSTransform().fit(FDataGrid(X, [3, 4]))


@pytest.mark.parametrize("end", [2, 135])
@pytest.mark.parametrize("estimator", [fd.LSTransform(), fd.IntegratedDepth()], ids=repr)
def test_a_forgotten_grid_is_reported(rng, estimator, end):
    table = rng.normal(size=(5, 136))
    estimator.fit(FDataGrid(table, np.linspace(0, end, 136)))
    with pytest.warns(UserWarning, match="same units"):
        estimator.transform(FDataGrid(table))


@pytest.mark.parametrize("gap", [slice(10, None), slice(10), slice(5, 15)], ids=str)
@pytest.mark.parametrize("estimator", [fd.LSDepth(), fd.LSClassifier(cv=2)], ids=repr)
def test_made_up_parts_are_reported_once(rng, estimator, gap):
    table = rng.normal(size=(12, 20))
    table[0, :2] = table[1, 7:10] = np.nan
    estimator.fit(table, Y)
    table[4, gap] = np.nan
    with pytest.warns(UserWarning, match="curve 4 .*CurveImputer") as caught:
        estimator.fit(table, Y)
    assert len(caught) == 1


def test_what_can_only_be_curves(values):
    table = values[..., 0]
    column = pd.Series(FDataGrid(table))
    curves = [values, column, column.to_frame(), panel(values), list(values), [[1, 2], [3]]]
    assert all(map(looks_like_curves, curves))
    visits = panel(values).rename_axis(["subject", "time"])
    assert not any(map(looks_like_curves, [table, table.tolist(), pd.DataFrame(table), visits]))


@pytest.mark.parametrize("container", ["pandas", "polars"])
def test_discretizers_under_set_output(values, container):
    hips = labelled(values).sel(channel="hip")
    forms = [FDataGrid(values, GRID), panel(values), panel(values)["hip"], hips.T, hips.to_pandas()]
    for X in forms:
        expected = features(X)
        with sklearn.config_context(transform_output=container):
            by_config = features(X)
        ls = fd.LSTransform(3, 2).set_output(transform=container)
        for frame in (by_config, ls.fit_transform(X)):
            assert list(frame.columns) == list(ls.get_feature_names_out())
            assert_array_equal(frame, expected)
    if container == "pandas":
        assert all(list(ls.fit_transform(X).index) == NAMES for X in forms[1:])
    assert ls.fit(hips).transform(hips.chunk(curve=5)).equals(ls.transform(hips))


@pytest.mark.parametrize("container", ["default", "pandas"])
@pytest.mark.parametrize("selector", ["curve", ["curve"]], ids=str)
def test_covariates_join_through_a_column_transformer(values, selector, container):
    curves = FDataGrid(values, GRID)
    table = pd.DataFrame({"curve": pd.Series(curves), "age": 30.0 + Y}).set_axis(NAMES)
    steps = make_pipeline(fd.StartAligner(), fd.LSTransform(3, 2))
    joined = ColumnTransformer([("curve", steps, selector)], remainder="passthrough")
    joined.set_output(transform=container)
    assert_allclose(joined.fit_transform(table), np.column_stack([features(curves), table.age]))
    assert joined.get_feature_names_out()[0] == "curve__location_0[0]"


@pytest.mark.parametrize(
    "model",
    [
        fd.DDAlphaClassifier(fd.HModalDepth(), random_state=0),
        fd.LSClassifier(cv=2, random_state=0),
        fd.LSEnsembleClassifier(random_state=0),
    ],
    ids=lambda model: type(model).__name__,
)
def test_depth_spaces_and_error_estimates_go_by_curves(values, model):
    hips = labelled(values).sel(channel="hip", drop=True)
    expected = model.fit(hips, Y).depth_space(hips)
    for X in (panel(values)["hip"], hips.rename(curve="station").T):
        space = model.fit(X, Y).depth_space(X)
        assert list(space["sample"]) == NAMES
        assert_allclose(space, expected)
        assert fd.evaluation.cross_validation_error(model, X, Y, 2, random_state=0).mean_error < 0.4
        assert list(fd.depth_space(X, Y, fd.HModalDepth())["sample"]) == NAMES


@pytest.mark.parametrize("kind", [fd.LSClassifier, fd.LSEnsembleClassifier])
def test_a_bare_table_is_read_in_the_order_of_the_training_columns(kind):
    X, y = fd.datasets.load_tecator(return_X_y=True)
    table = pd.DataFrame(X.data_matrix[::3, ::-1, 0], columns=X.grid_points[0][::-1])
    model = kind(random_state=0).fit(table, y[::3])
    assert_array_equal(model.predict_proba(table.to_numpy()), model.predict_proba(table))
    if part := getattr(model, "transformer_", None):
        assert_array_equal(part.transform(table.to_numpy()), part.transform(table))


def test_a_bare_table_falls_as_all_training_curves_did(values):
    curves = [pd.Series(row[:, 0], GRID)[::-1] for row in values]
    fitted = fd.LSTransform(2, 2).fit([curves[0].drop(4.0), *curves[1:]])
    assert_array_equal(fitted.transform(values[:, ::-1, 0]), fitted.transform(curves))


def test_numbered_columns_are_matched_by_their_numbers(values):
    table = pd.DataFrame(values[..., 0])
    turned = table.iloc[:, ::-1]
    fitted = fd.LSTransform(2, 2).fit(table)
    assert_array_equal(fitted.transform(turned), fitted.transform(table))
    fitted.fit(turned)
    with pytest.warns(UserWarning, match="matched by these numbers"):
        assert_array_equal(fitted.transform(table), fitted.transform(turned.to_numpy()))
    fitted.fit(turned.to_numpy())  # it has seen no numbers, so positions are all that it knows
    assert_array_equal(fitted.transform(turned), fitted.transform(turned.to_numpy()))


@pytest.mark.parametrize("jitter", [0, 1e-3])
def test_a_loop_is_refused_and_its_argument_can_be_a_channel(jitter, rng):
    y, turn = np.arange(40) % 2, np.linspace(0, 2 * np.pi, 41)
    X = [
        pd.Series(
            (2 * code - 1) * np.sin(turn) + 0.1 * rng.normal(size=41),
            pd.Index(-np.cos(turn).round(6) + jitter * rng.normal(size=41), name="field"),
        )
        for code in y
    ]
    model = fd.LSEnsembleClassifier(0, spaces="ls")
    with pytest.raises(ValueError, match=r"runs one way and back again.*s.reset_index\(\)"):
        model.fit(X, y)
    channels = [s.reset_index() for s in X]
    assert model.fit(channels[:20], y[:20]).score(channels[20:], y[20:]) == 1
    if jitter:
        fitted = fd.LSTransform(2, 0).fit([s.sort_index() for s in X])
        with pytest.warns(UserWarning, match="runs one way and back again"):
            fitted.transform(X)


def test_readings_in_random_order_or_in_two_parts_are_no_loop(rng):
    curves = [pd.Series(rng.normal(size=9), np.arange(1.0, 10)) for _ in range(200)]
    expected = as_curves(curves).values
    for disorder in (
        lambda s: s.sample(frac=1, random_state=rng),
        lambda s: s.iloc[np.r_[4:9, :4]],
    ):
        assert_array_equal(as_curves([disorder(s) for s in curves]).values, expected)


def test_dates_in_headers_are_read_as_in_a_file(values):
    table = pd.DataFrame(values[:, :3, 0], columns=["13/01/24", "14/01/24", "02/02/24"])
    assert_array_equal(np.diff(as_curves(table).arguments[0]), [1, 19])


def test_series_are_curves_if_their_index_is_an_argument():
    hours = pd.date_range("2024-01-01", periods=3, freq="h")
    indexes = [hours, [0.5, 1, 2], [850, 852, 854], pd.RangeIndex(3, name="time")]
    assert all(looks_like_curves([pd.Series([1, 2, 3], index)] * 2) for index in indexes)
    assert not any(looks_like_curves([pd.Series([1, 2, 3], i)] * 2) for i in (None, list("abc")))


@pytest.mark.parametrize("model", [fd.LSClassifier(cv=2), fd.LSEnsembleClassifier(spaces="ls")])
def test_readings_beyond_the_training_interval_do_not_vanish_in_silence(model, values):
    table = pd.DataFrame(values[..., 0], NAMES, GRID)
    longer = table.reindex(columns=[*GRID, 12.0])
    expected = model.fit(table, Y).predict(longer)  # nothing was observed there
    model.predict(table.set_axis(GRID + 0.1, axis=1))
    longer.iloc[3, -1] = 500
    with pytest.warns(UserWarning, match="1 of the 12 curves go beyond.* c9 runs from 0 to 12"):
        model.predict(longer)
    assert_array_equal(model.predict(longer.loc[:, :10]), expected)
    make_pipeline(fd.TimeNormalizer(), model).fit(table, Y).predict(longer)


@pytest.mark.parametrize("validate", [cross_val_score, fd.evaluation.cross_validation_error])
def test_one_call_warns_once_of_one_thing(validate, rng):
    ragged = [rng.normal(size=size) for size in rng.integers(20, 60, 24)]
    for _ in range(2):  # the next call warns again
        with pytest.warns(UserWarning, match="is made up|go beyond") as caught:
            validate(fd.LSClassifier(max_intervals=2, cv=2), ragged, np.arange(24) % 2, cv=4)
        assert sum("is made up" in str(warning.message) for warning in caught) == 1


def test_channels_are_matched_whatever_their_case_and_never_by_position_in_silence(values):
    fitted = fd.LSTransform().fit(labelled(values))
    expected = fitted.transform(values)
    swapped = labelled(values)[..., ::-1].assign_coords(channel=["Knee", "HIP"])
    assert_array_equal(fitted.transform(swapped), expected)
    grid = FDataGrid(values[..., ::-1], GRID, coordinate_names=("Knee", "Hip"))
    assert_array_equal(fitted.transform(grid), expected)
    with pytest.warns(UserWarning, match=r"\['a', 'b'\] are taken for \['hip', 'knee'\]"):
        fitted.transform(grid.copy(coordinate_names=("a", "b")))
