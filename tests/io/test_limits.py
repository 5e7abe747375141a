import os
import zipfile

import openpyxl
import pytest

from fdepth.io import read_curves


def test_a_large_file(save):
    os.truncate(path := save(""), 256_000_001)
    with pytest.raises(ValueError, match="256,000,001 bytes; the limit is 256,000,000"):
        read_curves(path)


def test_a_small_workbook_that_unpacks_to_a_large_one(workbook):
    path = workbook(data=[[1, 2]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/filler.xml", bytes(100_000_001))
    with pytest.raises(ValueError, match="bytes in the unpacked workbook"):
        read_curves(path)


def test_a_cell_in_the_far_corner_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for _ in range(2000):
        book.active.append([0.5, 1.5])
    book.active["XFD2001"] = "stray"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(ValueError, match="with short rows padded"):
        read_curves(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n" * 2_000_001, "rows"),
        ("1," * 200_001, "columns"),
        ("1," * 5000 + "\n1,2" * 5000, "short rows padded"),
        ("id,t,value\n" + "".join(f"a,{i},1\n{i},0,1\n" for i in range(5000)), "curve padded"),
        ("@classLabel false\n@data\n" + "1," * 5000 + "1\n" * 5000, "curve padded"),
    ],
    ids=["rows", "columns", "ragged", "long", "ts"],
)
def test_tables_that_would_blow_up(save, text, message):
    with pytest.raises(ValueError, match=f"{message}.*the limit is"):
        read_curves(save(text))
