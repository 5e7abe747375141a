import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fdepth as fd
from fdepth.cli._parser import METHODS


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


@pytest.mark.parametrize(
    "depth",
    [
        "",
        "--depth spatial",
        "--depth h_modal --norm sup",
        "--depth multiview",
        "--depth adjusted_band",
    ],
)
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
        ("classify pima --trim", "takes no --trim"),
        ("classify growth --groups family", "needs a file"),
        ("classify train.csv new.csv --method all", "needs labels"),
        ("classify train.csv --save train.csv", "it is an input file"),
        ("predict train.csv new.csv", "no model at all"),
        ("outliers growth --false-alarm 0.001", "--false-alarm 0.001 needs"),
        ("outliers growth --false-alarm 5", "such as 0.05 for 5%"),
        ("depth growth --order 2", "goes with --depth integrated"),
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


def test_help_imports_nothing_heavy():
    code = "import sys; from fdepth.cli import build_parser as p; p(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "sklearn", "numba"} & set(modules)


@pytest.mark.parametrize("command", ["classify", "depth", "outliers"])
def test_every_command_first_says_what_it_read(run, command):
    pd.read_csv("test.csv").assign(notes="seen").to_csv("test.csv", index=False)
    status, out, err = run(f"{command} test.csv" + " --folds 2" * (command == "classify"))
    assert out.splitlines()[:6] == [
        "test.csv: 46 curves in 2 classes, a row per curve",
        "  argument: 31 values from 1 to 18",
        "  values:   1 channel(s), in columns '1.0', '1.25', '1.5', '1.75', ..., '18.0'",
        "  id:       column 1 ('id'): 'child1', 'child3', 'child5', ...",
        r"  label:    column 2 ('sex'): $\girl$ (27), =1+1 (19)",
        "  left out: column 34 ('notes')",
    ]
    assert (status, len(err)) == (0, 1)
    assert err[0].endswith("Confirm with --ignore 'notes'.")
    read = json.loads(run("depth test.csv --json")[1])["read"][0]
    assert (read["layout"], read["range"]) == ("wide", [1, 18])
    assert read["left_out"] == [{"column": 34, "header": "notes"}]


def test_a_terminal_hears_what_was_read_even_if_the_fit_fails(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    status, out, _ = run("classify new.csv")
    assert (status, out.splitlines()[0]) == (1, "new.csv: 46 curves, a row per curve")


def test_a_missing_coordinate_is_located_and_can_be_dropped(run, save):
    save("x,y\n0.5,1.5\n2.5,?\n3.5,1\n1,4.5\n2,2.5\n")
    assert "'?' in row 3, column 2 ('y')" in run("depth data.csv")[2][0]
    ranking = json.loads(run("depth data.csv --missing drop --json --depth mahalanobis")[1])[
        "ranking"
    ]
    assert sorted(row["sample"] for row in ranking) == [1, 3, 4, 5]


def test_the_default_method_points_to_the_ensemble(run):
    assert "--method ensemble" in run("classify train.csv test.csv")[1]
    assert "--method ensemble" not in run("classify train.csv test.csv --method ls")[1]


@pytest.mark.parametrize("inputs", ["train.csv test.csv", "hemophilia --folds 3"])
def test_all_methods_are_compared_on_the_same_samples(run, inputs):
    result = json.loads(run(f"classify {inputs} --method all --json")[1])
    errors = {row["method"]: row["error"] for row in result["comparison"]}
    assert tuple(errors) == METHODS[result["kind"]]
    assert result["error"] == errors[result["method"]] == min(errors.values())
    for method, error in errors.items():
        assert json.loads(run(f"classify {inputs} --method {method} --json")[1])["error"] == error


def test_replicates_do_not_vouch_for_each_other(run, rng):
    """The classes are random, so only a subject's other rows can tell its class."""
    table = pd.DataFrame(rng.normal(size=(40, 3)).repeat(4, axis=0), columns=list("uvw"))
    table += 0.001 * rng.normal(size=table.shape)
    table.assign(animal=np.arange(160) // 4, label=np.arange(160) // 4 % 2).to_csv(
        "a.csv", index=False
    )
    command = "classify a.csv --separator knn --depth local_spatial --folds 4 --json"
    mixed, apart = (
        json.loads(run(f"{command} --{flag} animal")[1]) for flag in ("ignore", "groups")
    )
    assert mixed["error"] < 0.15 < 0.3 < apart["error"]
    assert apart["read"][0]["n_groups"] == 40


def test_balanced_finds_a_rare_class(run, rng):
    rare = np.arange(400) < 24
    table = pd.DataFrame(rng.normal(size=(400, 2)) + 1.2 * rare[:, None], columns=["u", "v"])
    table.assign(label=rare).to_csv("a.csv", index=False)
    plain, balanced = (
        json.loads(run(f"classify a.csv a.csv --json {flag}")[1]) for flag in ("", "--balanced")
    )
    assert balanced["confusion"]["recall"][1] > plain["confusion"]["recall"][1] + 0.3
    assert balanced["balanced_error"] < plain["balanced_error"]


@pytest.mark.parametrize(
    ("flags", "trimmed"), [("", []), ("--trim", ["child7"]), ("--trim --id none", [4])]
)
def test_trimming(run, flags, trimmed):
    table = pd.read_csv("test.csv", index_col=["id", "sex"])
    table.iloc[3] *= 20
    table.to_csv("a.csv")
    assert json.loads(run(f"classify a.csv test.csv --json {flags}")[1])["trimmed"] == trimmed


def test_trimming_names_one_of_the_curves_that_share_an_id(run):
    table = pd.read_csv("test.csv").assign(id=[f"s{row // 2}" for row in range(46)])
    table.iloc[3, 2:] *= 20
    table.to_csv("a.csv", index=False)
    assert "without 1 outlying: s1 (no. 4)\n" in run("classify a.csv new.csv --trim --groups id")[1]


def test_the_folds_do_not_repeat_a_warning(run):
    table = pd.read_csv("test.csv")
    table.iloc[::3, 12:] = np.nan
    table.to_csv("a.csv", index=False)
    status, _, err = run("classify a.csv --folds 3")
    assert (status, len(err), "of the 46 curves" in err[0]) == (0, 1, True)


def test_a_folder_without_labels_gets_advice_that_works(run):
    table = pd.read_csv("test.csv", index_col=["id", "sex"])[::3]
    os.mkdir("samples")
    for (name, _), heights in table.iterrows():
        heights.rename_axis("age").rename("height").to_csv(f"samples/{name}.csv")
    assert "--labels TABLE" in run("classify samples")[2][0]
    table.index.to_frame().set_axis(["file", "label"], axis=1).to_csv("labels.csv", index=False)
    assert run("classify samples --labels labels.csv --folds 2")[::2] == (0, [])
