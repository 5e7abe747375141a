"""One file per sample."""

import gzip
import io
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fdepth.io import read_curves, read_points
from fdepth.io._samples import joining, sample
from tests.io.helpers import assert_curves, strict, zipped

pytestmark = strict

GRID = [400, 402.5, 405, 407.5, 410]
VALUES = np.array([0.5, 0.25, 2, 0.75, 0.125]) + np.arange(4)[:, None]
NAMES = ["fat/s2.csv", "fat/s10.csv", "lean/s1.csv", "lean/s3.csv"]
EXPECTED = GRID, VALUES, ["fat", "fat", "lean", "lean"], ["s2", "s10", "s1", "s3"]
TABLE = "file,class,animal\ns1.csv,p,cow\nS2,q,cow\ns3.csv,p,pig\nfat\\s10.csv,q,hen\n"


def text(values, grid=GRID, top="nm,absorbance\n", sep=","):
    rows = np.c_[grid, values].tolist()
    return top + "".join(sep.join(map(repr, row)) + "\n" for row in rows)


FILES = {name: text(values) for name, values in zip(NAMES, VALUES, strict=True)}


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        for name, content in files.items():
            (path := tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "study"

    return folder


def test_subfolders_name_the_classes(folder, save):
    root = folder(FILES)
    archive = save(zipped({f"study/{name}": v for name, v in FILES.items()}), "study.zip")
    lists = [root / "fat", root / "lean"], (root / name for name in NAMES)
    for paths in root, archive, str(root / "*" / "*.csv"), *lists:
        assert_curves(read_curves(paths), *EXPECTED)
    for result in read_curves(root / "fat"), read_curves(archive, member="fat"):
        assert_curves(result, GRID, VALUES[:2], ids=["s2", "s10"])
    assert_curves(read_curves([root / NAMES[3]]), GRID, VALUES[3:], ids=["s3"])


WAYS = {
    "no header": lambda v: text(v, top="", sep=" "),
    "titles": lambda v: text(v, top=f"Spectrum {v[0]}\nAnn\n2024-03-01\n", sep="\t"),
    "numbers in titles": lambda v: text(v, top="PE IR\n-1\na.sp\n400\n5\n#DATA\n", sep="\t"),
    "settings": lambda v: text(v, top="#Time (s)=\t10\n#Laser=\t532\n", sep="\t"),
    "spaced header": lambda v: text(v, top="#Wave\t\t#Intensity\n", sep="\t"),
    "falling": lambda v: text(v[::-1], GRID[::-1]),
    "german": lambda v: text(v, top="nm;A\n", sep=";").replace(".", ",").replace("\n", "\r\n"),
    "own header": lambda v: text(v, top=f"wl,probe {v[0]}\n"),
    "utf-16": lambda v: text(v).encode("utf-16"),
    "packed": lambda v: gzip.compress(text(v).encode()),
    "one row": lambda v: f"id,{','.join(map(str, GRID))}\nx,{','.join(map(str, v))}\n",
}


@pytest.mark.parametrize("way", [*WAYS, "mixed"])
def test_however_the_files_are_written(folder, way):
    ways = [WAYS[way]] * 4 if way in WAYS else [WAYS[w] for w in list(WAYS)[:4]]
    files = {name: write(v) for name, write, v in zip(NAMES, ways, VALUES, strict=True)}
    assert_curves(read_curves(folder(files)), *EXPECTED)


@pytest.mark.parametrize(
    "other",
    [
        text(VALUES[1], top=""),
        text(VALUES[1], top="Title\nnm,absorbance\n"),
        text(VALUES[1]).replace("\n", "\n\n"),
        text(VALUES[1][[1, 0, 2, 3, 4]], [402.5, 400, 405, 407.5, 410]),
    ],
)
@pytest.mark.parametrize("top", ["", "wl,y\n", "nm,absorbance\n"])
def test_the_first_file_does_not_decide_how_another_is_read(folder, top, other):
    root = folder({"a.csv": text(VALUES[0], top=top), "b.csv": other})
    assert_curves(read_curves(root), GRID, VALUES[:2], ids=["a", "b"])


def test_files_that_are_alike_take_the_quick_way(folder, monkeypatch):
    loaded, load = [], sample.load
    monkeypatch.setattr(sample, "load", lambda s, o: loaded.append(s.name) or load(s, o))
    assert_curves(read_curves(folder(FILES)), *EXPECTED)
    assert loaded == ["s2.csv"]


def test_grids_may_differ(folder):
    curves, _ = read_curves(
        folder({"a.txt": text([1, 3], [0, 2]), "b.txt": text([5, 4, 6], [1, 2, 4])})
    )
    assert curves.start_indices.tolist() == [0, 2]
    assert np.c_[curves.points, curves.values].tolist() == [[0, 1], [2, 3], [1, 5], [2, 4], [4, 6]]


def test_columns_are_channels_and_match_by_name(folder):
    first, second = "t,hip,knee\n0,1,2\n1,3,4\n", "t,Knee,Hip\n0,6,5\n1,8,7\n"
    curves, _ = read_curves(root := folder({"a.csv": first, "b.csv": second}))
    assert curves.data_matrix.tolist() == [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]
    assert curves.coordinate_names == ("hip", "knee")
    assert_curves(read_curves(root, value="knee"), [0, 1], [[2, 4], [6, 8]], ids=["a", "b"])


@pytest.mark.parametrize("top", ["x,y,z\n", ""])
def test_recordings_without_arguments(folder, top):
    rows = ".5,.1,.9\n.2,.4,.3\n.7,.8,.6\n"
    curves, _ = read_curves(folder({"run.001": top + rows, "run.002": top + rows}))
    assert (curves.data_matrix.shape, curves.sample_names) == ((2, 3, 3), ("run.001", "run.002"))


def test_a_table_gives_labels_and_groups(folder, save):
    root, table = folder(FILES), save(TABLE, "sheet.csv")
    curves, labels, groups = read_curves(root, labels=table, groups="animal")
    assert_curves((curves, labels), GRID, VALUES, list("qqpp"), EXPECTED[3])
    assert groups.tolist() == ["cow", "hen", "cow", "pig"]
    for inside in folder({"labels.csv": TABLE}), save(zipped(FILES | {"labels.csv": TABLE})):
        assert read_curves(inside, groups="animal")[1].tolist() == list("qqpp")


def test_a_table_of_only_groups_leaves_the_classes_to_the_subfolders(folder, workbook):
    table = workbook(
        rows=[["name", "group"], ["s1", 1], ["s2", 1], ["s3", 2], ["s10", 3], ["s4", 3]]
    )
    with pytest.warns(UserWarning, match=r"1 row.* name no file, such as 's4'"):
        _, labels, groups = read_curves(folder(FILES), labels=table, groups="group")
    assert (labels.tolist(), groups.tolist()) == (EXPECTED[2], ["1", "3", "1", "2"])


def test_names_that_repeat_keep_their_subfolder(folder, save):
    root = folder({"p/1.csv": FILES[NAMES[0]], "q/1.csv": FILES[NAMES[1]]})
    assert_curves(read_curves(root), GRID, VALUES[:2], ["p", "q"], ["p/1", "q/1"])
    assert read_curves(root, labels=save("file,y\nq/1,7\np/1,8\n"))[1].tolist() == [8, 7]
    with pytest.raises(ValueError, match="fits 2 files"):
        read_curves(root, labels=save("file,y\n1.csv,7\n"))


def test_hidden_and_foreign_files_get_one_note(folder):
    others = [".DS_Store", "README.txt", "fat/s2.png", "fat/._s2.csv", ".git/a.csv", "method.mth"]
    with pytest.warns(UserWarning, match="skipped 6 hidden or foreign file") as notes:
        result = read_curves(folder(FILES | dict.fromkeys(others, "Other")))
    assert len(notes) == 1
    assert_curves(result, *EXPECTED)


def test_what_every_file_needs_is_said_once(folder):
    files = {name: v.replace("\n", "\nnm,AU\n", 1) + "End of data\n" for name, v in FILES.items()}
    with pytest.warns(UserWarning, match="fat/s2.csv and 3 more: left out") as notes:
        assert_curves(read_curves(folder(files)), *EXPECTED)
    assert len(notes) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(VALUES[0]).replace("2.0", "oops"), "'oops' in row 4, column 2"),
        ("", "the file holds no data"),
        ("id,400,410\na,1,2\nb,3,4\n", "this holds 2 curves"),
        (text(VALUES[:2].T, top="nm,a,b\n"), "this has 2 column.* but fat/s2.csv has 1"),
        (text(VALUES[0], top="cm-1,A\n"), "this has arguments in cm-1, but fat/s2.csv has .* nm"),
        ("0.5\n0.2\n0.7\n", "this has no arguments"),
    ],
)
def test_a_bad_file_is_named(folder, content, message):
    with pytest.raises(ValueError, match=f"study: lean/s1.csv: {message}"):
        read_curves(folder(FILES | {"lean/s1.csv": content}))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"labels.csv": TABLE.replace("s3", "s4")}, "labels.csv has no row for lean/s3.csv"),
        ({"labels.csv": TABLE + "s3,q,pig\ns3,p,pig\n".replace("s3", "s3.csv")}, "has 3 rows"),
        ({"fat/s2.txt": "1,2"}, "one sample in two formats"),
        ({"s5.csv": "1,2"}, "s5.csv is in none"),
    ],
)
def test_faulty_collections(folder, files, message):
    with pytest.raises(ValueError, match=message):
        read_curves(folder(FILES | files))


def test_what_is_not_a_file_per_curve(folder, save):
    with pytest.raises(ValueError, match=r"no files with data, only a.png"):
        read_curves(folder({"a.png": "picture"}))
    with pytest.raises(ValueError, match="list of paths is empty"):
        read_curves([])
    with pytest.raises(ValueError, match="Put points into one table"):
        read_points(folder(FILES))
    with pytest.raises(ValueError, match=r"member='train.csv' or member='test.csv'"):
        read_curves(save(zipped(dict.fromkeys(["train.csv", "test.csv"], text(VALUES[0])))))


@pytest.mark.parametrize(
    ("limit", "size", "write", "message"),
    [
        ("MAX_CELLS", 12, str, "15 values or more in all files"),
        ("MAX_FILE_BYTES", 200, str, "bytes in all files"),
        ("MAX_FILE_BYTES", 1000, lambda t: gzip.compress(t.encode() + b"\n" * 400), "unpacked"),
    ],
)
def test_the_limits_apply_to_the_total(folder, monkeypatch, limit, size, write, message):
    root = folder({name: write(content) for name, content in FILES.items()})
    monkeypatch.setattr(joining, limit, size)
    assert len(read_curves(root / "fat")[0]) == 2
    with pytest.raises(ValueError, match=f"{message}; the limit is"):
        read_curves(root)


def test_a_long_read_shows_its_progress_on_a_terminal(folder, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    monkeypatch.setattr(joining, "_QUIET_SECONDS", 0)
    read_curves(root := folder(FILES))
    assert screen.getvalue() == ""
    screen.isatty = lambda: True
    assert_array_equal(read_curves(root)[0].data_matrix[..., 0], VALUES)
    assert "0/4" in screen.getvalue()


def test_two_columns_in_another_order(folder):
    values = [1, 2, 3.5, 4, 9]
    root = folder({"a.csv": text(values, top="wl,y\n"), "b.csv": text(GRID, values, "y,wl\n")})
    assert_curves(read_curves(root), GRID, [values] * 2, ids=["a", "b"])


def test_classes_that_may_be_one_level_down(folder):
    root = folder({f"day{n % 2}/{name}": FILES[name] for n, name in enumerate(NAMES)})
    for paths in root, [root / "day0", root / "day1"]:
        with pytest.warns(UserWarning, match="'day0', for the classes, but 'fat' is in 2 of them"):
            assert read_curves(paths)[1].tolist() == ["day0", "day0", "day1", "day1"]
    table = "file,class\ns1,lean\ns2,fat\ns3,lean\ns10,fat\n"
    assert read_curves(folder({"labels.csv": table}))[1].tolist() == ["fat", "lean"] * 2


@pytest.mark.parametrize("name", [NAMES[0], NAMES[-1]])
def test_advice_to_skip_says_that_it_goes_for_every_file(folder, name):
    root = folder(FILES | {name: FILES[name].replace("405.0", "oops")})
    with pytest.raises(ValueError, match=r"skip=4\. Skipping a row leaves it out of every file"):
        read_curves(root)
    assert read_curves(root, skip=4)[0].grid_points[0].tolist() == [400, 402.5, 407.5, 410]
