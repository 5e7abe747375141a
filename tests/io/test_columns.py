"""Tables with a column per curve, as instruments export them."""

import pytest

from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict

pytestmark = strict

PEOPLE = [[0.5, 0.3, 0.9], [0.6, 0.4, 0.8], [0.7, 0.2, 0.6]]
WINES = "No.,1,2,3,4\nCode,1,1,2,2\ncm-1,red,red,white,white\n"
WINES += "800,0.5,0.6,0.7,0.1\n804,0.3,0.4,0.2,0.8\n"
SPECTRA = [[0.5, 0.3], [0.6, 0.4], [0.7, 0.2], [0.1, 0.8]]
COLOURS = ["red", "red", "white", "white"]


def test_fractions_as_row_names_are_arguments(save):
    path = save(",a1,a2,a3,a4\n0.25,37,47,46,40\n0.5,36,46,44,41\n0.75,33,42,39,38\n")
    values = [[37, 36, 33], [47, 46, 42], [46, 44, 39], [40, 41, 38]]
    assert_curves(read_curves(path), [0.25, 0.5, 0.75], values, ids=["a1", "a2", "a3", "a4"])


@pytest.mark.parametrize("names", [(800, 804, 808), ("2024-01-01", "2024-01-02", "2024-01-03")])
def test_row_names_that_may_be_arguments_are_asked_about(save, names):
    with pytest.raises(ValueError, match=r"(?=.*layout='wide').*layout='columns'"):
        read_curves(save(",a1,a2,a3\n" + "".join(f"{name},1.5,2,3\n" for name in names)))


@pytest.mark.parametrize(
    "text",
    [
        ",Ann,Ben,Cy\njan,0.5,0.6,0.7\nfeb,0.3,0.4,0.2\nmar,0.9,0.8,0.6\n",
        "month,Ann,Ben,Cy\njan,0.5,0.6,0.7\nfeb,0.3,0.4,0.2\nmar,0.9,0.8,0.6\n",
    ],
)
def test_columns_without_arguments(save, text):
    assert_curves(
        read_curves(save(text), layout="columns"), [1, 2, 3], PEOPLE, ids=["Ann", "Ben", "Cy"]
    )


def test_columns_without_arguments_or_row_names(save):
    path = save("Ann,Ben,Cy\n0.5,0.6,0.7\n0.3,0.4,0.2\n0.9,0.8,0.6\n")
    with pytest.warns(UserWarning, match="took column 'Ann' for a curve"):
        result = read_curves(path, layout="columns")
    assert_curves(result, [1, 2, 3], PEOPLE, ids=["Ann", "Ben", "Cy"])


@pytest.mark.parametrize("layout", [None, "columns"])
def test_a_row_of_labels(save, layout):
    with pytest.warns(UserWarning, match="skip=2"):
        result = read_curves(save(WINES), label_row=3, layout=layout)
    assert_curves(result, [800, 804], SPECTRA, COLOURS, list("1234"))
    result = read_curves(save(WINES), label_row=2, skip=3, layout=layout)
    assert_curves(result, [800, 804], SPECTRA, [1, 1, 2, 2], list("1234"))


def test_labels_in_the_first_or_the_last_row(save):
    header, _, labels, *rows = WINES.splitlines(keepends=True)
    result = read_curves(save("".join([labels, *rows])), label_row=1)
    assert_curves(result, [800, 804], SPECTRA, COLOURS)
    result = read_curves(save("".join([header, *rows, labels])), label_row=4)
    assert_curves(result, [800, 804], SPECTRA, COLOURS, list("1234"))


def test_choosing_the_curves(save):
    path = save("Time,T 600,A1,A2\n0:00,37,0.5,0.6\n12:00,37,0.3,0.4\n")
    for options in {"value": "A*"}, {"ignore": "T 600", "layout": "columns"}:
        assert_curves(read_curves(path, **options), [0, 0.5], SPECTRA[:2], ids=["A1", "A2"])


def test_the_arguments_may_come_last(save):
    result = read_curves(save("a,b,Sample\np,q,nm\n5,6,800\n3,4,804\n9,8,808\n"), label_row=2)
    assert_curves(result, [800, 804, 808], [[5, 3, 9], [6, 4, 8]], ["p", "q"], ["a", "b"])


def test_a_title_is_no_row_of_labels(save):
    with pytest.raises(ValueError, match="row 1 has no labels"):
        read_curves(save("Wines\n" + WINES), label_row=1, header=2)
