"""The check for samples of no known class, in a saved classifier."""

import numpy as np
import pandas as pd
import pytest

from fdepth.cli._model_file import open_model
from fdepth.outliers._open_set import OpenSetClassifier
from tests.cli.helpers import result

CHECKED = ["p_value", "unknown", "reason"]


def with_a_giant():
    table = pd.read_csv("test.csv", index_col="id")
    table.loc["child7", "1.0":] += 100
    table.to_csv("a.csv")


@pytest.mark.parametrize("method", ["ls", "componentwise", "ensemble"])
def test_an_unknown_curve_is_marked_and_keeps_its_other_columns(run, method):
    with_a_giant()
    out = run(f"classify train.csv a.csv --method {method} --save model --predictions today.csv")[1]
    assert "It marks curves of no known class, at a false-alarm rate of 0.05." in out
    status, out, err = run("predict model a.csv --predictions p.csv")
    today, written = (pd.read_csv(name, index_col="sample") for name in ("today.csv", "p.csv"))
    assert (status, err, list(written)[4:]) == (0, [], CHECKED)
    assert written[list(today)].equals(today)
    giant = written.loc["child7"]
    assert giant["unknown"]
    assert giant["reason"].startswith("higher throughout (compared with ")
    assert written["unknown"].equals(written["p_value"] <= 0.05)
    assert written["unknown"].equals(written["reason"].notna())
    assert written["unknown"].sum() <= 7
    assert f"Unknown: {written['unknown'].sum()} of 46 curves" in out
    found = result(run, "predict model a.csv")
    assert (found["false_alarm"], found["unknown"][0]["sample"]) == (0.05, "child7")
    assert [row["unknown"] for row in found["predictions"]] == written["unknown"].tolist()
    saved = open_model("model")
    assert saved.check.classifier_ is saved.model  # so it is stored once


def write_points(name, rng, n, **columns):
    table = pd.DataFrame(rng.normal(size=(n, 2)) + np.arange(n)[:, None] % 2 * [9, 0])
    table = table.set_axis(["u", "v"], axis=1).assign(label=np.arange(n) % 2, **columns)
    table.to_csv(name, index=False)


@pytest.mark.parametrize("method", ["ddalpha", "depth_knn"])
def test_an_unknown_point(run, rng, save, method):
    write_points("a.csv", rng, 60)
    run(f"classify a.csv --method {method} --folds 2 --save model")
    save("v,u\n0.1,0.2\n-20.5,9.1\n0.1,8.9\n")
    (found,) = result(run, "predict model data.csv")["unknown"]
    assert (found["sample"], found["reason"].partition(" (")[0]) == (2, "low in v")
    save("v,u\n0.1,0.2\n")
    assert "Unknown: 0 of 1 point" in run("predict model data.csv")[1]


@pytest.mark.parametrize(
    ("n", "n_groups", "said", "rate"),
    [
        (18, None, "which takes 19 training points", None),
        (19, None, "at a false-alarm rate of 0.05.", 0.05),
        (40, 8, "which takes 9 groups", None),
        (40, 9, "rate of 0.1, the least that so few groups support", 0.1),
    ],
)
def test_a_small_sample_is_saved_without_the_check(run, rng, n, n_groups, said, rate):
    write_points("a.csv", rng, n, **{"batch": np.arange(n) // 2 % n_groups} if n_groups else {})
    flags = "--groups batch" * bool(n_groups)
    status, out, err = run(f"classify a.csv --folds 2 --save model {flags}")
    assert (status, err, said in out) == (0, [], True)
    found = result(run, "predict model a.csv")
    assert found.get("false_alarm") == rate
    assert ("p_value" in found["predictions"][0]) == bool(rate)


def test_a_check_that_fails_does_not_cost_the_model(run, monkeypatch):
    def fail(*_):
        raise ValueError("It broke.")

    monkeypatch.setattr(OpenSetClassifier, "_fit_around", fail)
    assert "no known class: It broke." in run("classify train.csv new.csv --save model")[1]
    assert "unknown" not in result(run, "predict model new.csv")
