"""Later files are read in the training file's terms, or refused."""

import json
import shutil
import zipfile
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from fdepth.cli._inputs import read_input
from fdepth.cli._recipe import Recipe, make_recipe, read_alike
from tests.cli.test_predict import changed, predictions
from tests.io.helpers import assert_curves

GAIT = "id,time,{},label\na,0,1,2,A\na,1,3,4,A\nb,0,5,6,B\nb,1,7,8,B\n"
POINTS = "{},label\n0.5,1.5,A\n2.5,3.5,B\n"


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def alike(request, save):
    """Read a later text with a recipe from a training text, as a model file has stored it."""

    def alike(training, flags, later, **later_flags):
        recipe = make_recipe(read_input(str(save(training, "a.csv")), flags), flags)
        stored = json.loads(json.dumps(asdict(recipe)))
        if request.param == 1:
            stored = dict(list(stored.items())[:8])
            stored["coordinates"] *= recipe.kind == "points"
        return read_alike(str(save(later, "b.csv")), Recipe(**stored), later_flags)

    alike.format = request.param
    return alike


@pytest.mark.parametrize("flags", [{}, {"value": ["Knee", "Hip"]}])
@pytest.mark.parametrize("more", ["", "b,2,9,9,B\n"], ids=["even", "irregular"])
def test_channels_match_whatever_their_case(alike, flags, more):
    training = GAIT.format("hip,knee"), {"value": ["hip", "knee"]}
    later = alike(*training, GAIT.format("Knee,Hip") + more, **flags)
    first = later.data.values[:2] if more else later.data.data_matrix[0]
    assert (first.tolist(), later.data.coordinate_names) == ([[2, 1], [4, 3]], ("hip", "knee"))
    assert later.notes == ()


def test_other_names_go_by_position_only_with_a_note(alike):
    training = GAIT.format("hip,knee"), {"value": ["hip", "knee"]}
    (note,) = alike(*training, GAIT.format("u,v"), value=["u", "v"]).notes
    assert "took the channels 'u', 'v' for 'hip', 'knee'" in note
    with pytest.raises(ValueError, match="'Knee' in another place"):
        alike(*training, GAIT.format("Knee,v"), value=["Knee", "v"])
    (note,) = alike(POINTS.format("u,v"), {}, "0.5,1.75\n3.5,0.5\n").notes
    assert "took its unnamed coordinates for 'u', 'v'" in note


def test_coordinates_and_labels_match_whatever_their_case(alike):
    later = alike(POINTS.format("u,v"), {}, POINTS.format("V,U").replace("A", "a"))
    assert later.data.to_dict("list") == {"u": [1.5, 3.5], "v": [0.5, 2.5]}
    assert (later.labels.tolist(), len(later.notes)) == (["A", "B"], 1)


@pytest.mark.parametrize("headers", ["850,875,900", "900,875,850"])
def test_curves_without_their_header_get_the_training_grid_or_an_error(alike, headers):
    training = f"id,label,{headers}\na,p,.5,.9,.7\nb,q,.3,.1,.2\n", {}
    with pytest.raises(ValueError, match="4 values for each curve but no arguments"):
        alike(*training, "c,.5,.9,.7,.8\nd,.3,.1,.2,.4\n")
    if alike.format == 1:
        with pytest.raises(ValueError, match="had 3 from 850 to 900"):
            alike(*training, "c,.5,.9,.7\nd,.3,.1,.2\n")
        return
    later = alike(*training, "c,.5,.9,.7\nd,.3,.1,.2\n")
    values = np.array([[0.5, 0.9, 0.7], [0.3, 0.1, 0.2]])[:, :: 1 if headers < "9" else -1]
    assert_curves(later[:2], [850, 875, 900], values, ids=["c", "d"])
    assert "those of the training file were used" in later.notes[0]


def test_a_remembered_header_does_not_swallow_a_curve(alike):
    training = "1,1.5,3\n76,80,83.5\n74,78,82.5\n", {"header": 1}
    with pytest.raises(ValueError, match="row 1 may be a header"):
        alike(*training, "75,79,84.5\n73,77,81.5\n")
    assert len(alike(*training, training[0]).data) == 2


def test_two_columns_of_ids_are_remembered(alike):
    text = "meter,day,hour,kwh\nm,1,0,.5\nm,1,1,.6\nm,2,0,.7\nm,2,1,.8\n"
    assert alike(text, {"id": ["meter", "day"]}, text).data.sample_names == ("m/1", "m/2")


def test_predictions_do_not_depend_on_the_header(run):
    run("classify train.csv --label sex --folds 2 --save model")
    pd.read_csv("new.csv").to_csv("bare.csv", header=False, index=False)
    assert predictions(run, "predict model bare.csv --header none").equals(
        predictions(run, "predict model new.csv")
    )


@pytest.mark.parametrize(
    "edit",
    [
        {"flags": {"colour": 1}},
        {"flags": {"sep": 5}},
        {"flags": {"encoding": 5}},
        {"flags": {"labels": "other.csv"}},
        {"flags": []},
        {"columns": {"label": []}},
        {"columns": {"label": [None]}},
        {"columns": {"label": "sex"}},
        {"span": ["a"]},
        {"size": "3"},
        {"kind": None},
        {"classes": 7},
        {"coordinates": ["u"]},
        {"axis": ["date"]},
        {"kind": "curves", "axis": ["date", "", ""], "span": [0.0, 1e9]},
    ],
    ids=str,
)
def test_an_edited_recipe_is_refused(edit):
    fields = asdict(Recipe("points", "points", {}, {}, [], 2, [], []))
    with pytest.raises((ValueError, TypeError, AttributeError, OverflowError)):
        Recipe(**fields | edit)


def test_an_edited_recipe_gives_one_line(run):
    content = (Path(__file__).parents[1] / "reference/stored/format-1.model").read_bytes()
    Path("model").write_bytes(content)
    header = json.loads(zipfile.ZipFile("model").read("fdepth.json"))
    header["recipe"]["flags"] = {"colour": "red"}
    Path("model").write_bytes(changed(content, **{"fdepth.json": json.dumps(header)}))
    status, _, err = run("predict model new.csv")
    assert (status, len(err), "damaged" in err[0]) == (1, 1, True)


def write_folder(name, *, by_class):
    table = pd.read_csv("test.csv", index_col="id")
    sexes = table.pop("sex").map({"=1+1": "boy"}).fillna("girl")
    for child, heights in table.iterrows():
        path = Path(name, sexes[child] if by_class else "", f"{child}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        heights.rename_axis("age").to_csv(path)
    return sexes


def test_a_file_per_sample_today_and_tomorrow(run):
    sexes = write_folder("children", by_class=True)
    write_folder("flat", by_class=False)
    status, out, err = run("classify children --folds 2 --save model")
    assert (status, err) == (0, [])
    assert out.startswith("children: 46 curves in 2 classes, a file per curve")
    assert "the subfolders: boy (19), girl (27)" in out
    expected = predictions(run, "predict model new.csv").set_index("sample")["probabilities"]
    shutil.make_archive("flat", "zip", ".", "flat")
    for source, count in {
        "flat": 46,
        "flat.zip": 46,
        "children": 46,
        "flat/child1.csv": 1,
        "flat/child1.csv flat/child3.csv": 2,
    }.items():
        found = predictions(run, f"predict model {source}").set_index("sample")
        assert found["probabilities"].tolist() == expected[found.index].tolist()
        assert (len(found), "actual" in found) == (count, source == "children")
    assert_array_equal(found.index, sexes.index[:2])
    assert "it is an input file" in run("predict model flat --predictions flat/child1.csv")[2][0]
    assert run("predict model flat --predictions flat/found.csv")[::2] == (0, [])
    assert "flat: found.csv: " in run("predict model flat")[2][0]


def test_a_table_of_labels_and_a_model_from_one_table(run):
    sexes = write_folder("flat", by_class=False)
    sexes.to_frame().assign(family=np.arange(46) // 2).to_csv("sheet.csv")
    flags = "--labels sheet.csv --label sex --groups family --folds 2 --json"
    read = json.loads(run(f"classify flat {flags} --save model")[1])["read"][0]
    assert (read["class_counts"], read["n_groups"]) == ({"boy": 19, "girl": 27}, 23)
    assert "actual" not in predictions(run, "predict model flat")
    assert predictions(run, "predict model flat --labels sheet.csv")["actual"].tolist() == list(
        sexes
    )
    run("classify train.csv --label sex --folds 2 --save model")
    assert predictions(run, "predict model flat").equals(predictions(run, "predict model new.csv"))
    assert predictions(run, "predict model flat/child1.csv")["sample"].tolist() == ["child1"]
