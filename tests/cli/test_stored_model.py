"""The model files of each format still open, and predict as they did.

``python -m tests.cli.test_stored_model`` stores a classifier and a screen in the present format.
"""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from fdepth.cli import main
from fdepth.cli._model_file import FORMAT_VERSION
from fdepth.datasets import load_growth

FOLDER = Path(__file__).parents[1] / "reference" / "stored"
COMMANDS = {"": ["classify", "--folds", "2"], "-screen": ["outliers"]}
STORED = [
    "format-1",
    *(f"format-{v}{end}" for v in range(2, FORMAT_VERSION + 1) for end in COMMANDS),
]


def write_heights(path, rows, *, labelled, giant=False):
    """With a column that only the model's memory of the training file tells from a label."""
    curves, sex = load_growth(return_X_y=True)
    table = pd.DataFrame(curves.data_matrix[..., 0], columns=curves.grid_points[0])
    table.iloc[1] += 100 * giant
    table = table.assign(mass=2.5)
    (table.assign(sex=sex) if labelled else table)[rows].to_csv(path)


def output(*arguments):
    with contextlib.redirect_stdout(out := io.StringIO()):
        assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(out.getvalue())


def predict(model, scratch):
    """The reasons may be reworded, so only their presence counts."""
    new, has_check = scratch / "new.csv", model.stem != "format-1"
    write_heights(new, slice(1, None, 10), labelled=False, giant=has_check)
    rows = output("predict", model, new)["predictions"]
    return [row | {"reason": bool(row["reason"])} if has_check else row for row in rows]


def store(folder, scratch):
    write_heights(train := scratch / "train.csv", slice(0, None, 2), labelled=True)
    for suffix, command in COMMANDS.items():
        model = folder / f"format-{FORMAT_VERSION}{suffix}.model"
        output(*command, train, "--ignore", "mass", "--save", model)
        model.with_suffix(".json").write_text(json.dumps(predict(model, scratch)) + "\n")


def check(model, scratch):
    expected = json.loads(model.with_suffix(".json").read_text())
    for row, before in zip(predict(model, scratch), expected, strict=True):
        numbers = before.keys() & {"probabilities", "p_value"}
        assert row == before | {key: pytest.approx(before[key], abs=1e-9) for key in numbers}
    return expected


@pytest.mark.parametrize("name", STORED)
def test_a_stored_model_predicts_as_it_did(tmp_path, name):
    check(FOLDER / f"{name}.model", tmp_path)


def test_the_models_to_store_cover_the_check_and_the_screen(tmp_path):
    store(tmp_path, tmp_path)
    for suffix, mark in zip(COMMANDS, ("unknown", "outlier"), strict=True):
        giant, *others = check(tmp_path / f"format-{FORMAT_VERSION}{suffix}.model", tmp_path)
        assert (giant[mark], giant["reason"]) == (True, True)
        assert not all(row[mark] for row in others)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store(FOLDER, Path(scratch))
