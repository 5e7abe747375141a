import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fdepth as fd
from fdepth.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    X, y = fd.datasets.load_growth(return_X_y=True)
    table = pd.DataFrame(X.data_matrix[..., 0], columns=X.grid_points[0])
    table.insert(0, "sex", np.where(y == "boy", "=1+1", r"$\girl$"))
    table.insert(0, "id", [f"child{i}" for i in range(len(y))])
    table[::2].to_csv("train.csv", index=False, sep=";", decimal=",")
    table[1::2].to_csv("test.csv", index=False)
    table[1::2].drop(columns="sex").to_csv("new.csv", index=False)

    def call(command):
        status = main(command.split())
        out, err = capsys.readouterr()
        return status, out, [line for line in err.splitlines() if "compiling" not in line]

    return call


def test_a_bundled_set_is_cross_validated(run):
    status, out, err = run("classify tecator --folds 3")
    model = fd.LSClassifier(random_state=0).fit(*fd.datasets.load_tecator(return_X_y=True))
    assert (status, err) == (0, [])
    assert f"chosen (L, S): ({model.n_location_}, {model.n_slope_})" in out
    assert "held-out error: 0.0" in out
    assert "confusion matrix" in out


@pytest.mark.parametrize("method", ["ls", "componentwise", "ensemble"])
@pytest.mark.parametrize("space", ["space.nc", "space.csv"])
def test_files_in_and_out(run, method, space):
    outputs = f"--predictions p.csv --depth-space {space} --figure dd.png"
    status, out, _ = run(
        f"classify train.csv test.csv --label sex --method {method} --json {outputs}"
    )
    result, written = json.loads(out), pd.read_csv("p.csv", index_col="sample")
    assert status == 0
    assert result["error"] == (written["predicted"] != written["actual"]).mean() < 0.2
    assert np.sum(result["confusion"]["counts"]) == 46
    assert set(written["actual"]) == {"'=1+1", r"$\girl$"}
    assert os.path.getsize("dd.png") > 10_000
    if space.endswith(".nc"):
        assert xr.load_dataarray(space).sel(sample="child1").target == r"$\girl$"
    else:
        assert pd.read_csv(space)["sample"][0] == "child1"


def test_new_curves_without_labels_get_predictions(run):
    status, out, _ = run("classify train.csv new.csv --label sex --depth spatial --separator knn")
    assert status == 0
    assert "child91" in out
    assert "error" not in out


@pytest.mark.parametrize("method", ["ddalpha", "depth_knn"])
def test_columns_of_points_are_matched_by_name(run, method, rng):
    table = pd.DataFrame(rng.normal(size=(40, 2)), columns=["u", "v"])
    table["class"] = np.where(np.arange(40) % 2, "p", "q")
    table["u"] += 9 * (np.arange(40) % 2)
    table.to_csv("a.csv", index=False)
    table[["class", "v", "u"]].to_csv("b.csv", index=False)
    assert json.loads(run(f"classify a.csv b.csv --json --method {method}")[1])["error"] == 0


@pytest.mark.parametrize("depth", ["", "--depth spatial", "--depth h_modal"])
def test_depth_ranks_an_outlier_last(run, depth):
    table = pd.read_csv("new.csv", index_col="id")
    table.loc["child7"] += np.linspace(0, 90, 31)
    table.to_csv("new.csv")
    ranking = json.loads(run(f"depth new.csv --json --output r.csv --figure c.svg {depth}")[1])[
        "ranking"
    ]
    assert ranking[-1]["sample"] == "child7"
    assert pd.read_csv("r.csv")["depth"].is_monotonic_decreasing


def test_datasets(run):
    assert len(json.loads(run("datasets --json")[1])) == 55
    assert "tecator" in run("datasets")[1]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("classify tecatr", "Did you mean 'tecator'"),
        ("classify missing.csv", "missing.csv: No such file"),
        ("classify new.csv", "--label"),
        ("classify pima --method ls", "does not classify points"),
        ("classify growth pima", "TEST holds points"),
        ("classify growth --method ensemble --depth zonoid", "takes no --depth"),
        ("classify growth --figure x.doc", ".png"),
        ("classify growth --jobs 0", "n_jobs"),
        ("classify train.csv --label sex --predictions ./train.csv", "it is an input file"),
        ("depth pima --depth infimal", "is for curves"),
        ("depth pima --output ranks.csv --figure contours.png", "in the plane"),
    ],
)
def test_errors_take_one_line_and_write_nothing(run, command, message):
    before = {name: os.path.getmtime(name) for name in os.listdir()}
    status, out, err = run(command)
    assert (status, out, len(err)) == (1, "", 1)
    assert message in err[0]
    assert {name: os.path.getmtime(name) for name in os.listdir()} == before


def test_only_the_first_run_compiles(tmp_path):
    command = [sys.executable, "-m", "fdepth", "depth", "pima", "--depth", "mahalanobis"]
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True, "check": True}
    first, second = (subprocess.run(command, capture_output=True, **options) for _ in range(2))
    assert "compiling" in first.stderr
    assert (second.stderr, second.stdout) == ("", first.stdout)
