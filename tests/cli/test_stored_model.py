"""A model file of each format still opens, and predicts as it did.

``python -m tests.cli.test_stored_model`` stores one in the present format.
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
STORED = (FOLDER / f"format-{FORMAT_VERSION}.model").exists()


def write_heights(path, rows, *, labelled):
    """With a column that only the model's memory of the training file tells from a label."""
    curves, sex = load_growth(return_X_y=True)
    table = pd.DataFrame(curves.data_matrix[..., 0], columns=curves.grid_points[0]).assign(mass=2.5)
    (table.assign(sex=sex) if labelled else table)[rows].to_csv(path)


def predict(model, folder):
    write_heights(new := Path(folder, "new.csv"), slice(1, None, 10), labelled=False)
    with contextlib.redirect_stdout(out := io.StringIO()):
        assert main(["predict", str(model), str(new), "--json"]) == 0
    return json.loads(out.getvalue())["predictions"]


# The present format gets its stored model when it is released, and may change until then.
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + STORED))
def test_a_stored_model_predicts_as_it_did(tmp_path, version):
    expected = json.loads((FOLDER / f"format-{version}.json").read_text())
    for row, before in zip(
        predict(FOLDER / f"format-{version}.model", tmp_path), expected, strict=True
    ):
        assert row == before | {"probabilities": pytest.approx(before["probabilities"], abs=1e-9)}


if __name__ == "__main__":
    model = FOLDER / f"format-{FORMAT_VERSION}.model"
    with tempfile.TemporaryDirectory() as folder:
        write_heights(train := Path(folder, "train.csv"), slice(0, None, 2), labelled=True)
        main(["classify", str(train), "--ignore", "mass", "--folds", "2", "--save", str(model)])
        model.with_suffix(".json").write_text(json.dumps(predict(model, folder)) + "\n")
