"""What a process of its own does not import."""

import subprocess
import sys

import numpy as np
import xarray as xr

PREDICT = """
import sys
from fdepth.cli import main

sys.argv[1:] = ["predict", "model", "new.csv"]
assert main() == 0
print(*sys.modules)

from skfda import FDataGrid

line = FDataGrid([[0, 2, 4, 6, 8]], [0, 1, 2, 3, 4])
assert abs(line.derivative().data_matrix - 2).max() < 1e-9
assert type(line.plot()).__name__ == "Figure"
"""


def test_predict_imports_nothing_that_it_does_not_use_and_breaks_nothing(run, monkeypatch):
    run("classify train.csv new.csv --save model")
    monkeypatch.setenv("MPLBACKEND", "agg")
    modules = subprocess.check_output([sys.executable, "-c", PREDICT], text=True).split()
    assert "skfda.representation.grid" in modules
    assert "fdepth.outliers._open_set" in modules
    unused = {"sympy", "matplotlib", "skops", "jinja2", "sklearn.ensemble", "dask.array"}
    assert not unused & set(modules)


def test_netcdf_is_read_and_written_with_dask_hidden(run, rng):
    labels = {"label": ("sample", ["p", "q"] * 6), "time": np.arange(9) / 2}
    xr.DataArray(rng.normal(size=(12, 9)), labels, ("sample", "time")).to_netcdf("a.nc")
    command = ["-m", "fdepth", "classify", "a.nc", "a.nc", "--depth-space", "space.nc"]
    subprocess.run([sys.executable, *command], check=True, capture_output=True)
    assert xr.load_dataarray("space.nc").shape == (12, 2)
