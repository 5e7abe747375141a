import pandas as pd
import pytest

from fdepth.io._read import read_any

ROWS = "0.5,2.5,1.5,0.25\n1.5,0.5,2.5,3.5\n"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("label,850,860\na,0.5,1.5\n", "curves"),
        ("X850,X860,X870,X880\n" + ROWS, "curves"),
        ("day1,day2,day3,day4\n" + ROWS, "curves"),
        ("id,t,value\na,1,0.5\na,2,1.5\n", "curves"),
        ("@classLabel false\n@data\n1,2\n", "curves"),
        ("length,width,CO2,mass\n" + ROWS, "points"),
        ("x1,x2\n0.5,1.5\n", "points"),
        ("2.5,1.5\n0.5,1.5\n", "points"),
    ],
)
def test_the_file_shows_its_kind(save, text, kind):
    assert isinstance(read_any(save(text))[0], pd.DataFrame) == (kind == "points")


@pytest.mark.parametrize("header", ["", "V1,V2,V3,V4\n", "time,a,b,c\n"])
def test_kind_settles_the_rest(save, header):
    path = save(header + ROWS)
    with pytest.raises(
        ValueError, match=r"2 points of 4 coordinates: kind='points'; or as . curves"
    ):
        read_any(path)
    assert read_any(path, "points")[0].shape == (2, 4)
    assert read_any(path, "curves")[0].dim_domain == 1
