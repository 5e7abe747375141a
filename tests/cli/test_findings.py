"""What the commands say about single samples: doubtful, damaged and unknown ones."""

import numpy as np
import pandas as pd
import pytest

from tests.cli.helpers import result


def classes(result):
    return [row["predicted"] for row in result["predictions"]]


def test_the_ensemble_lists_a_flipped_label_first(run):
    table = pd.read_csv("test.csv", index_col="id")
    table["sex"] = (table["sex"] == "=1+1").map({True: "boy", False: "girl"})
    table.loc[tallest := table["18.0"].idxmax(), "sex"] = "girl"
    table.to_csv("a.csv")
    command = "classify a.csv new.csv --method ensemble --no-trim"
    doubtful = result(run, command)["doubtful_labels"]
    assert (doubtful[0]["sample"], doubtful[0]["suggested"]) == (tallest, "boy")
    assert doubtful[0]["probability"] < 0.2
    assert len(doubtful) <= 4
    assert [tallest, "labelled", "girl"] in [
        line.split()[:3] for line in run(command)[1].split("\n")
    ]


def test_a_repaired_reading_is_named_and_the_advice_keeps_it(run):
    clean = result(run, "classify train.csv new.csv --repair --save model")
    assert clean["repaired"] == clean["repaired_in_training"] == clean["unfinished"] == []
    table = pd.read_csv("test.csv", index_col="id")
    true, table.loc["child7", "15.0"] = table.loc["child7", "15.0"], -999
    table.to_csv("a.csv")
    mended = result(run, "predict model a.csv")
    (found,) = mended["repaired"]
    assert (found["sample"], found["reason"][:17]) == ("child7", "-999 at 15 became")
    assert found["readings"][0]["replacement"] == pytest.approx(true, abs=1)
    assert classes(mended) == classes(clean)
    status, out, err = run("classify a.csv new.csv --repair")
    assert (status, err, "child7  -999 at 15" in out, "--no-repair" in out) == (0, [], True, True)
    kept = result(run, "classify a.csv new.csv --method ensemble --no-repair")
    assert kept["repaired_in_training"] == []


def test_unfinished_curves_are_named_and_the_advice_completes_them(run):
    table = pd.read_csv("test.csv", index_col="id")
    table.iloc[1:, -9:] = np.nan
    table.to_csv("a.csv")
    status, out, err = run("classify train.csv a.csv")
    assert (status, err, "Train with --repair" in out) == (0, [], True)
    plain, mended = (result(run, f"classify train.csv a.csv {flag}") for flag in ("", "--repair"))
    assert plain["unfinished"] == mended["unfinished"]
    assert mended["unfinished"] == [
        {"sample": s, "reason": "stops at 13.5"} for s in table.index[1:]
    ]
    assert mended["error"] < plain["error"]


def by_the_hour(name, rng, starts, hours):
    """Curves that rise or fall, in a row per observation."""
    parts = [
        pd.DataFrame({"id": f"run{k}", "label": "ud"[k % 2], "hour": range(count)}).assign(
            time=pd.date_range(start, periods=count, freq="h"),
            level=lambda part, k=k: part["hour"] * (-1) ** k + rng.normal(size=len(part)),
        )
        for k, (start, count) in enumerate(zip(starts, hours, strict=True))
    ]
    pd.concat(parts).drop(columns="hour").to_csv(name, index=False)


@pytest.mark.parametrize("fit", ["classify a.csv --folds 2", "outliers a.csv"])
def test_readings_beyond_the_interval_are_told_in_the_files_units(run, rng, fit):
    by_the_hour("a.csv", rng, ["2024-03-01"] * 16, [24] * 16)
    by_the_hour("b.csv", rng, ["2024-03-01"] * 3, [24, 31, 24])
    run(f"{fit} --save model")
    status, out, err = run("predict model b.csv")
    assert (status, err) == (0, [])
    assert "The training curves run from 2024-03-01 to 2024-03-01 23:00. Readings beyond" in out
    assert [row["sample"] for row in result(run, "predict model b.csv")["beyond_interval"]] == [
        "run1"
    ]
    assert "run1  runs from 2024-03-01 to 2024-03-02 06:00" in out


@pytest.mark.parametrize("command", ["classify a.csv --folds 2", "outliers a.csv", "depth a.csv"])
def test_curves_that_barely_overlap_get_advice_that_works(run, rng, command):
    by_the_hour("a.csv", rng, pd.date_range("2024-03-01", periods=16), [12] * 16)
    assert any("--align start" in line for line in run(command)[2])
    assert run(f"{command} --align start")[::2] == (0, [])


def test_other_units_are_pointed_out_without_a_word_of_python(run):
    run("classify train.csv new.csv --save model")
    table = pd.read_csv("new.csv", index_col="id")
    table.rename(columns=lambda years: 365 * float(years)).to_csv("a.csv")
    err = " ".join(run("predict model a.csv")[2])
    assert "run from 365 to 6570, and the training curves from 1 to 18" in err
    assert "Classifier" not in err
