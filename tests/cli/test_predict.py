"""Saved models: what they predict, how they read new files, and which files they refuse to be."""

import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.preprocessing import FunctionTransformer

import fdepth as fd
from fdepth.cli._model_file import FORMAT_VERSION, SavedModel, open_model, save_model
from fdepth.cli._models import make_model
from fdepth.cli._parser import SEPARATORS, build_parser
from fdepth.cli._recipe import Recipe
from fdepth.depth._names import DEPTH_NAMES
from tests.io.helpers import zipped

RECIPE = Recipe("points", "points", {}, {}, [], 2, [], [])
FLAGS = [
    *(
        f"--method {method} --depth {depth}"
        for method in ("ddalpha", "depth_knn")
        for depth in DEPTH_NAMES
    ),
    *(f"--method ddalpha --balanced --separator {separator}" for separator in SEPARATORS),
    "--method ls --trim --depth spatial",
    "--method componentwise --separator knn",
    "--method ensemble --balanced",
]


def predictions(run, command):
    status, out, err = run(f"{command} --json")
    assert status == 0, err
    return pd.DataFrame(json.loads(out)["predictions"])


@pytest.mark.parametrize("flags", FLAGS)
def test_every_model_survives_saving(tmp_path, rng, flags):
    arguments = build_parser().parse_args(["classify", "train", *flags.split()])
    y = np.array(["p", "q", "r"] * 8)
    X = (
        rng.normal(size=(24, 2 if arguments.method.startswith("d") else 12))
        + np.arange(24)[:, None] % 3
    )
    model = make_model(arguments.method, arguments, progress=False).fit(X, y)
    save_model(SavedModel(model, arguments.method, RECIPE), tmp_path / "model")
    opened = open_model(tmp_path / "model").model
    assert_array_equal(opened.predict_proba(1.5 * X), model.predict_proba(1.5 * X))
    assert_array_equal(opened.predict(1.5 * X), model.predict(1.5 * X))


def test_train_today_and_predict_tomorrow(run):
    today = predictions(run, "classify train.csv test.csv --label sex --save model")
    tomorrow = predictions(run, "predict model test.csv --predictions p.csv")
    assert tomorrow[list(today)].equals(today)
    written = pd.read_csv("p.csv")
    assert list(written)[3:5] == [r"probability_$\girl$", "probability_=1+1"]
    assert_allclose(written.iloc[:, 3:5].sum(axis=1), 1)
    assert [max(p, key=p.get) for p in tomorrow["probabilities"]] == today["predicted"].tolist()
    status, out, err = run("predict model new.csv")
    assert (status, err, out.splitlines()[0]) == (0, [], "new.csv: 46 curves, a row per curve")


def growth(name):
    table = pd.read_csv(name, sep=";", decimal=",") if name == "train.csv" else pd.read_csv(name)
    return table.assign(sex=1 + (table["sex"] == "=1+1"))


def with_units(table):
    header, rows = table.to_csv(index=False).split("\n", 1)
    return f"{header}\n{','.join(['cm'] * table.shape[1])}\n{rows}"


def long(table):
    return table.melt(table.columns[:-31], var_name="Alter", value_name="cm").to_csv(index=False)


def transposed(table):
    return table.set_index("id").T.rename_axis("age").to_csv()


def bare(table):
    return table.drop(columns="id").to_csv(index=False, header=False)


def made_up(table):
    table = table.drop(columns="id")
    return table.set_axis([f"V{j + 1}" for j in range(table.shape[1])], axis=1).to_csv(index=False)


@pytest.mark.parametrize(
    ("write", "flags"),
    [
        (lambda table: table.to_csv(index=False), "--label 2"),
        (
            lambda table: table.assign(site="north", mass=2.5).to_csv(index=False),
            "--label sex --ignore site:mass",
        ),
        (with_units, "--label sex --skip 2"),
        (long, "--label sex --argument Alter"),
        (transposed, "--label-row 2"),
        (bare, "--layout ucr"),
        (bare, "--label 1 --kind curves --header none"),
        (made_up, "--label V1 --kind curves"),
    ],
)
def test_a_new_file_is_read_as_the_training_file_was(run, write, flags):
    test = growth("test.csv")
    for name, table in ("a", growth("train.csv")), ("b", test), ("c", test.drop(columns="sex")):
        Path(f"{name}.csv").write_text(write(table))
    today = predictions(run, f"classify a.csv b.csv {flags} --save model")
    assert today["actual"].tolist() == test["sex"].tolist()
    assert predictions(run, "predict model b.csv")[list(today)].equals(today)
    unlabelled = predictions(run, "predict model c.csv")
    assert list(unlabelled) == [
        "sample",
        "predicted",
        "p_value",
        "unknown",
        "reason",
        "probabilities",
    ]
    assert len(unlabelled) == len(test)
    if write is not made_up:  # whose arguments have moved by one
        assert unlabelled["predicted"].equals(today["predicted"])


def test_a_skipped_row_is_not_lost_from_a_file_that_lacks_it(run):
    Path("a.csv").write_text(with_units(growth("train.csv")))
    run("classify a.csv --label sex --skip 2 --skip 9 --folds 2 --save model")
    assert len(predictions(run, "predict model new.csv")) == 46


def test_coordinates_are_found_by_name(run, rng):
    table = pd.DataFrame(
        rng.normal(size=(40, 2)) + np.arange(40)[:, None] % 2 * [9, 0], columns=["u", "v"]
    )
    table.assign(sort=["p", "q"] * 20).to_csv("a.csv", index=False)
    run("classify a.csv --save model")
    table.assign(w=[1, 2] * 20, site="north")[["w", "v", "site", "u"]].to_csv("b.csv", index=False)
    new = predictions(run, "predict model b.csv")
    assert (new["predicted"].tolist(), "actual" in new) == (["p", "q"] * 20, False)
    table[["u"]].assign(w=0.5).to_csv("b.csv", index=False)
    assert "lacks the column 'v'" in run("predict model b.csv")[2][0]


def changed(content, **members):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return zipped({name: archive.read(name) for name in archive.namelist()} | members)


def test_truncated_damaged_and_newer_models_are_refused(run):
    run("classify hemophilia --folds 2 --save model")
    content = Path("model").read_bytes()
    header = json.loads(zipfile.ZipFile("model").read("fdepth.json"))
    for broken, message in [
        (content[:-30], "truncated"),
        (content[:200] + bytes(20) + content[220:], "damaged"),
        (
            changed(
                content, **{"fdepth.json": json.dumps(header | {"format": FORMAT_VERSION + 1})}
            ),
            "newer fdepth",
        ),
        (
            changed(content, **{"fdepth.json": json.dumps(header | {"fdepth": "9.0.0"})}),
            "newer fdepth",
        ),
    ]:
        Path("model").write_bytes(broken)
        status, _, err = run("predict model hemophilia")
        assert (status, len(err), message in err[0]) == (1, 1, True)


class Trap:
    def __init__(self):
        self.armed = True

    def __setstate__(self, state):
        Path("ran").touch()


@pytest.mark.parametrize("part", [Trap(), os.getcwd, FunctionTransformer(np.exp)])
def test_a_model_with_anything_but_data_and_estimators_is_not_opened(run, part):
    model = fd.DDAlphaClassifier().fit(*fd.datasets.load("hemophilia", return_X_y=True))
    save_model(SavedModel(model, "ddalpha", RECIPE), Path("model"))
    header = zipfile.ZipFile("model").read("fdepth.json")
    model.extra_ = part
    content = skops.io.dumps({"model": model, "reference": None, "check": None})
    Path("model").write_bytes(changed(content, **{"fdepth.json": header}))
    status, _, err = run("predict model hemophilia")
    assert (status, "no part of a model" in err[0], Path("ran").exists()) == (1, True, False)
