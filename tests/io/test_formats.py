"""The formats other than delimited text, .xlsx and .ts. Those of R come from files/make.R."""

import bz2
import gzip
import io
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from scipy.io import savemat

from fdepth.io import read_curves, read_points
from fdepth.io._read import read_any
from tests.io.helpers import assert_curves, strict, zipped

pytestmark = strict

FILES = Path(__file__).parent / "files"
GRID, VALUES = [850, 852.5, 900], np.array([[1.5, 0.5, 2.5], [3.5, 4.5, 0.25]])
CSV = b"id,label,850,852.5,900\na,x,1.5,0.5,2.5\nb,y,3.5,4.5,0.25\n"
EXPECTED = GRID, VALUES, ["x", "y"], ["a", "b"]
CHANNELS = np.arange(24.0).reshape(3, 4, 2)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV),
        bz2.compress(CSV),
        lzma.compress(CSV),
        zipped({"data/a.csv": CSV, "__MACOSX/data/._a.csv": b"x", ".DS_Store": b"x"}),
        zipped({"a.csv.gz": gzip.compress(CSV.decode().encode("utf-16"))}),
    ],
    ids=["gzip", "bzip2", "xz", "zip", "both"],
)
def test_packed_text(save, content):
    assert_curves(read_curves(save(content, "data")), *EXPECTED)


def test_the_name_inside_the_packing_counts(save):
    path = save(gzip.compress(b"1\t0.5\t1.5\n2\t2.5\t3\n"), "A_TRAIN.tsv.gz")
    assert_curves(read_curves(path), [1, 2], [[0.5, 1.5], [2.5, 3]], [1, 2])


@pytest.mark.parametrize("name", ["frame.rds", "matrix.rda", "matrix_column.rda"])
def test_tables_and_matrices_of_r(name):
    assert_curves(read_curves(FILES / name), GRID, VALUES, ["NA", "Käse"], ["a", "b"])


def test_fdata_with_labels_from_a_table_beside_it():
    assert_curves(read_curves(FILES / "fdata.rda", variable="meat$absorption"), GRID, VALUES)
    assert_curves(
        read_curves(FILES / "fdata.rda", variable="absorption", label="Fat"), GRID, VALUES, [7, 22]
    )


def test_the_curves_of_ddalpha():
    curves, labels = read_curves(FILES / "dataf.rda", variable="study")
    assert (curves.points[:, 0].tolist(), labels.tolist()) == ([*GRID, 1, 2], ["boy", "girl"])
    assert curves.values[:, 0].tolist() == [1.5, 0.5, 2.5, 3.5, 4.5]
    assert_array_equal(read_points(FILES / "dataf.rda", variable="values")[0], VALUES)


def test_dates_and_time_series_of_r():
    assert_curves(read_curves(FILES / "tibble.rds"), [0, 3], [[1, np.nan], [3, 4]], ids=["7", "9"])
    assert_curves(
        read_curves(FILES / "series.rds"), [2000, 2000.25, 2000.5], VALUES, ids=["a", "b"]
    )


def test_a_bare_array_is_a_table_without_a_header(tmp_path):
    np.save(path := tmp_path / "a.npy", np.c_[[1, 2], VALUES])
    assert_curves(read_curves(path, layout="ucr"), [1, 2, 3], VALUES, [1, 2])
    assert_array_equal(read_points(path, label=1)[0], VALUES)
    np.save(path, np.c_[GRID, VALUES.T])
    assert_curves(read_curves(path, layout="columns"), GRID, VALUES)


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1)])
def test_the_longer_axis_is_the_argument(tmp_path, order):
    np.savez(path := tmp_path / "a.npz", X=CHANNELS.transpose(order), y=["p", "q", "p"])
    curves, labels = read_curves(path)
    assert_array_equal(curves.data_matrix, CHANNELS)
    assert labels.tolist() == ["p", "q", "p"]


@pytest.mark.parametrize("values", [VALUES, VALUES.T], ids=["rows", "columns"])
@pytest.mark.parametrize("suffix", [".npz", ".mat"])
def test_vectors_beside_an_array(tmp_path, values, suffix):
    path = tmp_path / f"a{suffix}"
    arrays = {"X": values, "y": ["x", "y"], "wavelength": GRID, "id": ["a", "b"], "site": [4, 4]}
    np.savez(path, **arrays) if suffix == ".npz" else savemat(
        path, {"s": arrays}, do_compression=True
    )
    assert_curves(read_curves(path), *EXPECTED)
    assert read_curves(path, groups="site")[2].tolist() == ["4", "4"]
    points, labels = read_points(path)
    assert (points.loc["b"].tolist(), labels.tolist()) == (VALUES[1].tolist(), ["x", "y"])


def test_a_cell_array_of_curves(tmp_path):
    cells = np.array([[1.0, 2], [3.0, 4, 5]], dtype=object)
    savemat(path := tmp_path / "a.mat", {"walks": cells, "labels": [4, 6]})
    curves, labels = read_curves(path)
    assert (curves.values[:, 0].tolist(), labels.tolist()) == ([1, 2, 3, 4, 5], [4, 6])


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("write", [np.save, np.savez, lambda f, a: pickle.dump(a, f)])
def test_nothing_is_unpickled(save, tmp_path, write):
    write(stream := io.BytesIO(), np.array([Trap(tmp_path / "ran")]))
    with pytest.raises(ValueError, match="could run any code"):
        read_curves(save(stream.getvalue()))
    assert not (tmp_path / "ran").exists()


def test_parquet(tmp_path):
    pytest.importorskip("pyarrow")
    table = pd.read_csv(io.BytesIO(CSV), index_col="id")
    table.to_parquet(path := tmp_path / "a.parquet")
    assert_curves(read_curves(path), *EXPECTED)
    pd.DataFrame({"beat": list(VALUES), "class": pd.Categorical(["NA", "EU"])}).to_parquet(path)
    assert_curves(read_curves(path), [1, 2, 3], VALUES, ["NA", "EU"])
    days = pd.to_datetime(["1970-01-01", "1970-01-02 12:00"], format="mixed")
    pd.DataFrame({"id": 2**62 + 1, "when": days, "value": pd.array([1, None])}).to_parquet(path)
    assert_curves(read_curves(path), [0, 1.5], [[1, np.nan]], ids=[str(2**62 + 1)])


@pytest.mark.parametrize("engine", ["scipy", "netcdf4"])
@pytest.mark.parametrize("dims", [("plot", "time", "band"), ("time", "plot", "band")])
def test_netcdf(tmp_path, engine, dims):
    pytest.importorskip("netCDF4")
    days = pd.date_range("1970-01-02", periods=4)
    coords = {
        "plot": list("abc"),
        "time": days,
        "band": ["red", "nir"],
        "label": ("plot", [1, 2, 1]),
    }
    array = xr.DataArray(CHANNELS, coords, ("plot", "time", "band"), name="light").transpose(*dims)
    array.to_netcdf(path := tmp_path / "a.nc", engine=engine)
    curves, labels = read_curves(path)
    assert_array_equal(curves.data_matrix, CHANNELS)
    assert (curves.coordinate_names, labels.tolist()) == (("red", "nir"), [1, 2, 1])
    array.sel(band="nir").to_netcdf(path, engine=engine)
    assert_curves(read_curves(path), [1, 2, 3, 4], CHANNELS[..., 1], [1, 2, 1], list("abc"))


@pytest.mark.parametrize(
    ("start", "module", "extra"),
    [(b"PAR1\x15", "pyarrow.parquet", "parquet"), (b"\x89HDF\r\n", "netCDF4", "netcdf")],
)
def test_a_missing_extra_is_named(save, monkeypatch, start, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=rf"fdepth\[{extra}\]"):
        read_curves(save(start))


def test_flat_arff(save):
    head = "% Note\n@RELATION r\n" + "".join(f"@attribute att{j} numeric\n" for j in (1, 2))
    path = save(head + "@attribute target {Käse,NA}\n@data\n1.5,?,NA\n3,4,Käse\n", "a.arff")
    assert_curves(read_curves(path), [1, 2], [[1.5, np.nan], [3, 4]], ["NA", "Käse"])


def test_arff_with_relational_channels(save):
    inner = "".join(f"  @attribute t{j} numeric\n" for j in range(3))
    head = f"@relation r\n@attribute walk relational\n{inner}@end walk\n@attribute gait {{1,2}}\n"
    path = save(head + "@data\n'1,2,3\\n4,5,?',2\n'7,8,9\\n10,11,12',1\n", "a.arff")
    curves, labels = read_curves(path)
    assert_array_equal(curves.data_matrix[0], [[1, 4], [2, 5], [3, np.nan]])
    assert labels.tolist() == [2, 1]


def test_a_truncated_file_of_any_format_gets_a_clear_error(save, tmp_path):
    np.save(tmp_path / "a.npy", VALUES)
    np.savez(tmp_path / "a.npz", X=VALUES)
    savemat(tmp_path / "a.mat", {"X": VALUES})
    xr.DataArray(VALUES).to_netcdf(tmp_path / "a.nc", engine="scipy")
    for path in [*tmp_path.glob("a.*"), FILES / "frame.rds", FILES / "tibble.rds"]:
        with pytest.raises(ValueError, match="not a readable"):
            read_curves(save(path.read_bytes()[:-20]))


def test_the_curves_of_roahd_and_chemospec():
    assert_curves(read_any(FILES / "roahd.rds"), [850, 875, 900], VALUES)
    curves, _ = read_any(FILES / "roahd_channels.rds")
    assert curves.grid_points[0].tolist() == [850, 875, 900]
    assert_array_equal(curves.data_matrix, np.stack([VALUES, -VALUES], axis=2))
    assert_curves(read_any(FILES / "chemospec.rds"), GRID, VALUES, ["NA", "Käse"], ["a", "b"])


def test_padded_column_names(save):
    assert_curves(read_any(FILES / "padded.rds"), [-3, 0, 10], VALUES)
    assert_curves(read_any(FILES / "padded_column.rds"), [-3, 0, 10], VALUES, ["NA", "Käse"])
    path = save('"id","lag.-10","lag.  0","lag.100"\na,1.5,0.5,2.5\nb,3.5,4.5,0.25\n')
    assert_curves(read_any(path), [-10, 0, 100], VALUES, ids=["a", "b"])


@pytest.mark.parametrize(
    ("vectors", "labels"),
    [
        ({"time": [0, 0, 6, 6, 24, 24]}, None),
        ({"time": [0, 1, 6, 7, 24, 25], "y": [1, 2] * 3}, [1, 2] * 3),
    ],
)
def test_the_time_of_each_sample_is_no_argument(tmp_path, rng, vectors, labels):
    savemat(path := tmp_path / "a.mat", {"X": (values := rng.normal(size=(6, 4)))} | vectors)
    assert_curves(read_curves(path), [1, 2, 3, 4], values, labels)


@pytest.mark.parametrize(("saved", "read"), [((1, 30, 3), (1, 30, 3)), ((5, 1, 30), (5, 30, 1))])
def test_axes_of_length_one_in_a_mat_file(tmp_path, rng, saved, read):
    savemat(path := tmp_path / "a.mat", {"study": {"X": (values := rng.normal(size=saved))}})
    assert_array_equal(read_curves(path)[0].data_matrix, values.reshape(read))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize(("dtype", "scale"), [("f4", None), ("f8", None), ("i2", 0.25)])
def test_masked_cells_without_a_fill_value(tmp_path, form, dtype, scale):
    with pytest.importorskip("netCDF4").Dataset(
        path := tmp_path / "a.nc", "w", format=form
    ) as file:
        for dim, size in ("sample", 2), ("time", 3):
            file.createDimension(dim, size)
        light = file.createVariable("light", dtype, ("sample", "time"))
        light.setncatts({"scale_factor": scale} if scale else {})
        light[:] = np.ma.masked_equal(VALUES, 4.5)
    assert_curves(read_curves(path), [1, 2, 3], np.where(VALUES == 4.5, np.nan, VALUES))
