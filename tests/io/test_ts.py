import numpy as np
import pytest

from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict

pytestmark = strict

HEAD = "# A comment\n@problemName Two\n@timeStamps false\n@classLabel true 1 2\n"


def test_equal_lengths(save):
    path = save(HEAD + "@data\n1.5,?,3:1\n\n4,5,6: 2\n", "a.ts")
    values = [[1.5, np.nan, 3], [4, 5, 6]]
    assert_curves(read_curves(path), [1, 2, 3], values, [1, 2])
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
        (HEAD + "@data\n?,?:1\n", "row 6 holds no measurement"),
        (HEAD + "@data\n1,2:1\n1,2:\n", "row 7.*missing label"),
        (HEAD + "@equalLength true\n@seriesLength 3\n@data\n1,2:1\n", "row 8 has 2 values"),
        ("@data\n1,2:1\n", "@classLabel"),
        ("@timeStamps true\n@data\n(0,1):1\n", "time stamps"),
    ],
)
def test_faulty_files(save, text, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(text, "a.ts"))
