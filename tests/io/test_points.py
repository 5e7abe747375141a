import pytest

from fdepth.io import read_points
from tests.io.helpers import strict

pytestmark = strict

POINTS = [[0.5, 1.25], [2.5, -1], [1.5, 3], [0.25, 2.5], [4, 0.75], [1, 1.5]]


def table(header, column):
    return header + "".join(f"{c},{x},{y}\n" for c, (x, y) in zip(column, POINTS, strict=True))


def test_a_bare_table(save):
    points, labels = read_points(save("".join(f"{x} {y}\n" for x, y in POINTS)))
    assert (points.to_numpy().tolist(), list(points), labels) == (POINTS, [0, 1], None)


@pytest.mark.parametrize("name", ["ID", "patient_id", "SampleID", "Sample No.", "", "Unnamed: 0"])
def test_ids_by_name(save, name):
    points, _ = read_points(save(table(f"{name},x,y\n", [9, 3, 7, 12, 5, 1])))
    assert (points.to_numpy().tolist(), points.index[0]) == (POINTS, "9")


@pytest.mark.parametrize(
    ("column", "option"),
    [([1, 2, 3, 4, 5, 6], "id"), ([101, 105, 230, 231, 400, 977], "id"), ([0, 1] * 3, "label")],
)
def test_whole_numbers_under_an_unknown_name_are_asked_about(save, column, option):
    path = save(table("C,x,y\n", column))
    with pytest.raises(ValueError, match=f"{option}='C'; or as .*: {option}=False"):
        read_points(path)
    assert read_points(path, **{option: "C"})[0].to_numpy().tolist() == POINTS
    assert read_points(path, **{option: False})[0]["C"].tolist() == column


@pytest.mark.parametrize("name", ["id", "class"])
def test_declined_ids_and_labels_are_still_no_measurements(save, name):
    points, labels = read_points(save(table(f"{name},x,y\n", range(6))), id=False, label=False)
    assert (list(points), labels) == (["x", "y"], None)


def test_two_label_columns(save):
    path = save("class,group,x\n1,2,0.5\n2,2,1.5\n")
    with pytest.raises(ValueError, match="'class', 'group' could be the label"):
        read_points(path)
    with pytest.warns(UserWarning, match="left out.*'class'"):
        points, labels = read_points(path, label="group")
    assert (list(points), labels.tolist()) == (["x"], [2, 2])


def test_remarks_are_not_labels(save):
    with pytest.warns(UserWarning, match="left out.*'Remarks'"):
        _, labels = read_points(save("x,sex,Remarks\n0.5,f,ok\n1.5,m,ok\n2.5,f,\n"))
    assert labels.tolist() == ["f", "m", "f"]


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 1.25", "(1.25)", "1.25-", "oops"])
def test_a_faulty_first_row_is_not_taken_for_a_header(save, cell):
    with pytest.raises(ValueError, match="row 1 may be a header"):
        read_points(save(f"{cell},-2.5,0.5\n0.5,1.5,2.25\n1.5,3,1\n2,3.5,2\n"))


def test_numbers_with_units_are_not_taken_for_ids(save):
    with pytest.raises(ValueError, match="'0 kg' in row 2, column 1"):
        read_points(save(table("mass,x,y\n", [f"{i} kg" for i in range(6)])))


def test_a_repeated_header(save):
    with pytest.raises(ValueError, match="'x' in row 1, column 2 repeats a header"):
        read_points(save("x,x\n0.5,1.5\n"))


@pytest.mark.parametrize(
    ("spellings", "label"),
    [
        (["1", "1.0", "1,0", "01", "+1", "1.000000e+00", " 1 "], 1),
        (["0", "-0.0"], 0),
        (["100", "1e+02"], 100),
        (["0.5", "0,50", "5.0E-01"], "0.5"),
        (["TRUE", "True", "true"], "True"),
        (["caf\xe9 noir", "cafe\u0301\xa0noir"], "caf\xe9 noir"),
        (["None"], "None"),
        (["-"], "-"),
    ],
)
def test_labels_do_not_depend_on_their_spelling(save, spellings, label):
    for spelling in spellings:
        assert read_points(save(f"x;label\n0,5;{spelling}\n"))[1].tolist() == [label]


def test_lookalike_labels_are_reported(save):
    with pytest.warns(UserWarning, match="'1.1' and '1.10' are one class"):
        read_points(save("x,label\n0.5,1.1\n1.5,1.10\n"))
    with pytest.warns(UserWarning, match="'big' and 'Big' are two classes"):
        read_points(save("x,label\n0.5,big\n1.5,Big\n"))


def test_missing_labels(save):
    assert read_points(save("x,label\n0.5,\n1.5,?\n"))[1] is None
    with pytest.raises(ValueError, match=r"'NA' in row 3, column 2 .* missing label"):
        read_points(save("x,label\n0.5,a\n1.5,NA\n"))
