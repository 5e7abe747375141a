"""``fdepth outliers``, and ``fdepth predict`` with the screen that it saves."""

import json
import os
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest

from tests.cli.helpers import result, write_runs

RANGE = "--value hip:ankle"


def walks(rng, n):
    return pd.DataFrame(rng.normal(size=(n, 40)).cumsum(axis=1), columns=2.5 * np.arange(40))


def trials(rng, subjects, n_each):
    """Replicates, whose only id is their subject's."""
    table = walks(rng, len(subjects))
    table = table.loc[table.index.repeat(n_each)].reset_index(drop=True)
    return (table + rng.normal(0, 0.1, table.shape)).assign(subject=np.repeat(subjects, n_each))


def verdict(out):
    return out.split("\n\n")[1].splitlines()


def test_a_clean_sample_has_no_clear_outliers_but_some_most_unusual(run, rng):
    walks(rng, 100).to_csv("a.csv", index=False)
    out = run("outliers a.csv")[1]
    assert verdict(out) == ["There are no clear outliers among the 100 curves."]
    assert "2 of the 100 are merely the most unusual" in out
    found = result(run, "outliers a.csv")
    assert (found["n_clear"], [row["clear"] for row in found["outliers"]]) == (0, [False] * 2)


def test_a_cluster_comes_first_under_the_columns_and_keys_of_old(run, rng):
    table = walks(rng, 100)
    table.iloc[:12] = 500 + rng.normal(0, 0.1, (12, 40))
    table.assign(label="p").to_csv("a.csv", index=False)
    lines = verdict(run("outliers a.csv --output o.csv")[1])
    assert (lines[0], len(lines)) == ("There are 12 clear outliers among the 100 curves.", 14)
    written, found = pd.read_csv("o.csv"), result(run, "outliers a.csv")
    assert list(written) == ["sample", "p_value", "outlyingness", "reason", "label", "clear"]
    assert list(found["outliers"][0]) == list(written)
    assert found.keys() >= {"kind", "n_samples", "false_alarm", "outliers", "read"}
    assert (
        set(written["sample"][:12]) == set(written["sample"][written["clear"]]) == {*range(1, 13)}
    )


def test_a_cluster_of_points_is_found(run, rng):
    points = rng.normal(size=(100, 10))
    points[:20] = 0.3 * points[:20] + 10
    pd.DataFrame(points).to_csv("a.csv", index=False, header=False)
    found = result(run, "outliers a.csv --kind points")["outliers"]
    assert {row["sample"] for row in found if row["clear"]} == {*range(1, 21)}
    assert re.fullmatch(r"high in coordinate ([1-9]|10)", found[0]["reason"])


def test_outlying_curves_are_listed_with_the_place(run):
    table = pd.read_csv("new.csv", index_col="id")
    table.loc["child7", "10.0"] += 25
    table.to_csv("new.csv")
    first = result(run, "outliers new.csv --output o.csv --figure o.png")["outliers"][0]
    assert (first["sample"], first["p_value"] < 0.03) == ("child7", True)
    place = [float(number) for number in re.findall(r"[\d.]+", first["reason"])]
    assert 9 <= min(place) <= 10 <= max(place) <= 11
    assert pd.read_csv("o.csv")["reason"][0] == first["reason"]
    assert os.path.getsize("o.png") > 10_000


def test_outlying_points_are_listed_with_the_coordinate(run, rng):
    table = pd.DataFrame(rng.normal(size=(300, 2)), columns=["u", "v"])
    table.loc[9, "v"] = -12
    table.to_csv("a.csv", index=False)
    found = result(run, "outliers a.csv --figure o.svg")
    first = found["outliers"][0]
    assert (found["false_alarm"], first["sample"], first["reason"]) == (0.01, 10, "low in v")


@pytest.mark.parametrize(
    ("times", "flags", "place"),
    [
        (pd.Index(np.arange(24) / 25, name="time (s)"), "", "0.4 s to 0.52 s"),
        (pd.Index(850 + np.arange(24) / 0.3, name="wavelength (nm)"), "", "883.33 nm to 893.33 nm"),
        ([f"{hour}:00" for hour in range(24)], "", "10:00 to 13:00"),
        (pd.date_range("2024-03-01", periods=24), "", "2024-03-11 to 2024-03-14"),
        (pd.date_range("2024-03-01", periods=24, freq="s"), "--align start", "10 s to 13 s"),
        ([f"0:00:{step / 25:05.2f}" for step in range(24)], "", "0:00:00.4 to 0:00:00.52"),
    ],
)
def test_reasons_have_the_files_names_and_units(run, rng, times, flags, place):
    write_runs("a.csv", rng, 30, times, spoiled=True)
    first = result(run, f"outliers a.csv {RANGE} {flags}")["outliers"][0]
    assert (first["sample"], first["reason"]) == ("run2", f"knee: higher from {place}")


def test_the_figure_shows_the_channel_that_the_reason_names(run, rng):
    write_runs("a.csv", rng, 30, spoiled=True)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        run(f"outliers a.csv {RANGE} --figure o.svg")
    panel = ElementTree.parse("o.svg").find(".//{*}g[@id='axes_1']")
    assert {"knee", "run2", "60"} <= {text.text for text in panel.iterfind(".//{*}text")}


def test_the_figure_tells_seconds_as_seconds(run, rng):
    write_runs("a.csv", rng, 30, pd.date_range("2024-03-01", periods=24, freq="s"))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        run(f"outliers a.csv {RANGE} --align start --figure o.svg")
    assert "10 s" in {text.text for text in ElementTree.parse("o.svg").iterfind(".//{*}text")}


def test_a_saved_screen_judges_new_curves_and_not_by_its_outliers(run, rng):
    write_runs("good.csv", rng, 60, spoiled=True)
    write_runs("later.csv", rng, 4, spoiled=True)
    assert "without its clear outliers" in run(f"outliers good.csv {RANGE} --save screen")[1]
    status, out, err = run("predict screen later.csv --predictions p.csv")
    assert (status, err, "Outliers: 1 of 4 curves" in out) == (0, [], True)
    written = pd.read_csv("p.csv", index_col="sample")
    assert list(written) == ["p_value", "outlier", "reason"]
    assert written["outlier"].tolist() == [False, False, True, False]
    assert written["reason"]["run2"] == "knee: higher from 10:00 to 13:00"


def test_groups_keep_new_subjects_from_being_flagged(run, rng):
    trials(rng, list("abcdefghij"), 10).to_csv("a.csv", index=False)
    trials(rng, [f"new{k}" for k in range(100)], 1).to_csv("b.csv", index=False)
    run("outliers a.csv --id subject --false-alarm 0.01 --save mixed")
    status, out, err = run("outliers a.csv --groups subject --false-alarm 0.01 --save apart")
    assert (status, err) == (0, [])
    assert "10 groups support no false-alarm rate below 0.0909, so that rate is used" in out
    assert "0.01 would need 99 groups" in out
    mixed, apart = (result(run, f"predict {model} b.csv") for model in ("mixed", "apart"))
    assert apart["false_alarm"] == pytest.approx(1 / 11)
    assert len(apart["outliers"]) < 20 < 50 < len(mixed["outliers"])


def test_one_bad_trial_does_not_make_outliers_of_those_that_share_its_id(run, rng):
    table = trials(rng, [f"s{k}" for k in range(15)], 4)
    table.iloc[5, 10:20] += 200
    table.to_csv("a.csv", index=False)
    found = result(run, "outliers a.csv --groups subject")["outliers"]
    assert [(row["sample"], row["number"]) for row in found if row["clear"]] == [("s1", 6)]


def test_two_groups_are_ignored_with_a_warning(run, rng):
    trials(rng, ["a", "b"], 10).to_csv("a.csv", index=False)
    status, out, err = run("outliers a.csv --groups subject --json")
    assert (status, json.loads(out)["false_alarm"], len(err)) == (0, 0.1, 1)
    assert "does not hold for a new group" in err[0]


def test_the_advice_on_too_low_a_rate_works(run):
    (error,) = run("outliers new.csv --false-alarm 0.001")[2]
    assert "needs at least 999 curves, but new.csv has 46" in error
    assert run("outliers new.csv " + re.search("Give (.*) or more", error)[1])[::2] == (0, [])


def test_a_rate_that_the_clear_outliers_put_out_of_reach_is_raised(run, rng):
    table = walks(rng, 20)
    table.iloc[:2] += np.array([[300], [400]])
    table.to_csv("a.csv", index=False)
    status, out, err = run("outliers a.csv --false-alarm 0.05")
    assert (status, err) == (0, [])
    assert "The 18 other curves support no false-alarm rate below 0.0526" in out


def test_too_few_curves_for_outliers_are_not_blamed_on_a_flag(run):
    pd.read_csv("new.csv")[:3].to_csv("few.csv", index=False)
    status, _, err = run("outliers few.csv")
    assert status == 1
    assert err[-1].endswith("needs at least 5 curves, but few.csv has 3.")


def test_unfinished_days_are_judged_by_what_was_observed(run, rng):
    days = walks(rng, 140)
    days.iloc[100:, -7:] = np.nan
    days[:100].to_csv("a.csv", index=False)
    days[100:].to_csv("b.csv", index=False)
    run("outliers a.csv --save screen")
    found = result(run, "predict screen b.csv")
    assert (len(found["unfinished"]), len(found["outliers"]) <= 3) == (40, True)
