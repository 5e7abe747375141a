"""What the commands say about single samples: doubtful, damaged and unknown ones."""

import json

import pandas as pd


def result(run, command):
    status, out, err = run(f"{command} --json")
    assert (status, err) == (0, [])
    return json.loads(out)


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
    assert f"{tallest}  labelled girl" in " ".join(run(command)[1].replace("   ", "  ").split("\n"))
