import numpy as np
import pytest

from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict

pytestmark = strict

HEAD = "# A comment\n@problemName Two\n@timeStamps false\n@classLabel true 1 2\n"
STAMPED = "@timeStamps true\n@classLabel true 1 2\n@data\n"


def test_equal_lengths(save):
    path = save(HEAD + "@data\n1.5,?,3:1\n\n4,5,6: 2\n", "a.ts")
    values = [[1.5, np.nan, 3], [4, 5, 6]]
    assert_curves(read_curves(path), [1, 2, 3], values, [1, 2])
    assert_curves(read_curves(path, label="sex", value="cm"), [1, 2, 3], values, [1, 2])
    assert_curves(read_curves(path, label=False), [1, 2, 3], values)


def test_channels_of_unequal_lengths_without_labels(save):
    curves, labels = read_curves(save("@classLabel false\n@DATA\n1,2,3:4,5,6\n7,8:9\n", "a.ts"))
    assert (curves.start_indices.tolist(), labels) == ([0, 3], None)
    assert curves.points[:, 0].tolist() == [1, 2, 3, 1, 2]
    np.testing.assert_array_equal(curves.values, [[1, 4], [2, 5], [3, 6], [7, 9], [8, np.nan]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "1,2:1\n", "needs a line @data"),
        (HEAD + "@data\n", "no curves"),
        (HEAD + "@data\n1,2:1\n3,4\n", "row 7 should have 1 channel"),
        (HEAD + "@data\n1,x:1\n", "'x' in row 6, column 2"),
        (HEAD + "@data\n?,?:1\n", "curve 6 has no value"),
        (HEAD + "@data\n1,2:1\n1,2:\n", "row 7.*missing label"),
        (HEAD + "@equalLength true\n@seriesLength 3\n@data\n1,2:1\n", "row 8 has 2 values"),
        ("@data\n1,2:1\n", "@classLabel"),
        (STAMPED + "1,2:1\n", "'1,2' in row 4 is not a pair"),
        (STAMPED + "(0,1),(0,2):1\n", "row 4 repeats a time stamp"),
        (HEAD + "@dimension 2\n@data\n1,2:1\n", "row 7 should have 2 channel"),
    ],
)
def test_faulty_files(save, text, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(text, "a.ts"))


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        (["NA", "EU"], ["NA", "EU"]),
        (["1.1", "1.10"], ["1.1", "1.10"]),
        (["1", "01"], ["1", "01"]),
        (["1.0", "2.0"], [1, 2]),
    ],
)
def test_declared_classes_are_kept_apart(save, classes, expected):
    text = f"@classLabel true {' '.join(classes)}\n@data\n1,2:{classes[0]}\n3,4:{classes[1]}\n"
    assert read_curves(save(text, "a.ts"))[1].tolist() == expected


def test_time_stamps_that_differ_between_channels(save):
    curves, labels = read_curves(save(STAMPED + "(5,1),(0.5,2):(5,3):1\n(1,4):(2,?),(1,6):2\n"))
    assert (curves.points[:, 0].tolist(), labels.tolist()) == ([0.5, 5, 1], [1, 2])
    np.testing.assert_array_equal(curves.values, [[2, np.nan], [1, 3], [4, 6]])


def test_dates_as_time_stamps(save):
    path = save(STAMPED + "(1970-01-01 06:00:00,1.5),(1970-01-03 12:00:00,2.5):2\n", "a.ts")
    assert_curves(read_curves(path), [0.25, 2.5], [[1.5, 2.5]], [2])
