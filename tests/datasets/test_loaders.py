from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from skfda import FDataGrid
from skfda.representation import FDataIrregular

from fdepth import datasets

ROOT = Path(__file__).parents[2]


def test_the_index_describes_every_set():
    index = datasets.list_datasets()
    assert index["kind"].value_counts().to_dict() == {"points": 50, "curves": 5}
    for name, row in index.iterrows():
        bunch = datasets.load(name)
        assert len(bunch.data) == len(bunch.target) == row["samples"]
        assert len(bunch.target_names) == row["classes"]
        assert "Taken from" in bunch.DESCR


def test_multivariate_shapes_are_those_that_r_reads():
    reference = pd.read_csv(ROOT / "benchmarks/reference/multivariate_errors.csv", index_col=0)
    sizes = datasets.list_datasets()["size"]
    for name, row in reference.iterrows():
        bunch = datasets.load_multivariate(name)
        assert bunch.data.shape == (row["n"], row["d"])
        assert len(bunch.feature_names) == sizes[name] == row["d"]
        assert np.isfinite(bunch.data).all()


@pytest.mark.parametrize(
    ("name", "point", "label"),
    [
        ("pima", [5, 86, 68, 28, 30.2, 0.364, 24], "No"),
        ("cloud", [3, 1.69, 3.73, 1.65, 1.8, 3.33], "S"),  # its source has row names
        ("hemophilia", [-0.0056, -0.1657], "normal"),  # its source repeats a header
    ],
)
def test_first_rows(name, point, label):
    X, y = datasets.load_multivariate(name, return_X_y=True)
    assert (X[0].tolist(), y[0]) == (point, label)


@pytest.mark.parametrize(
    ("name", "size", "interval", "classes"),
    [
        ("growth", 31, (1, 18), {"boy": 39, "girl": 54}),
        ("tecator", 100, (850, 1050), {"large": 77, "small": 138}),
        ("medflies", 30, (5, 34), {"long-lived": 278, "short-lived": 256}),
        ("ecg_five_days", 136, (1, 136), {1: 442, 2: 442}),
    ],
)
def test_curves_on_a_grid(name, size, interval, classes):
    curves, y = getattr(datasets, f"load_{name}")(return_X_y=True)
    assert isinstance(curves, FDataGrid)
    assert curves.data_matrix.shape == (len(y), size, 1)
    assert curves.domain_range == (interval,)
    assert None not in curves.argument_names + curves.coordinate_names
    assert pd.Series(y).value_counts().to_dict() == classes


def test_geneexp_keeps_each_curves_own_time_points():
    curves = datasets.load_geneexp().data
    assert isinstance(curves, FDataIrregular)
    lengths = np.diff(curves.start_indices, append=len(curves.points))
    assert pd.Series(lengths).value_counts().to_dict() == {54: 3, 56: 4, 57: 5, 58: 65}
    assert np.isfinite(curves.values).all()


def test_the_ecg_split():
    train, test, both = (datasets.load_ecg_five_days(split=s) for s in ("train", "test", None))
    assert (len(train.data), len(test.data)) == (23, 861)
    assert train.data.data_matrix[0, :2, 0].tolist() == [0.0099133945, 0.033428888]
    assert train.data.concatenate(test.data).equals(both.data)
    with pytest.raises(ValueError, match="split must be one of"):
        datasets.load_ecg_five_days(split="valid")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Pima", "Did you mean 'pima'"),
        ("wine", "'wine_1vs2', 'wine_1vs3', 'wine_2vs3'"),
        ("ECGFiveDays", "'ecg_five_days'"),
        ("../index", "list_datasets"),
        ("tecator", r"load_tecator\(\)"),
    ],
)
def test_wrong_names_point_to_the_right_ones(name, message):
    with pytest.raises(ValueError, match=message):
        datasets.load_multivariate(name)
