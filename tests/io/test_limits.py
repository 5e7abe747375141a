import gzip
import os
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from scipy.io import savemat

from fdepth.io import read_curves
from tests.io.helpers import zipped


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


def packed_zeros(path, shape):
    zeros = np.zeros(shape)
    match path.suffix:
        case ".gz":
            path.write_bytes(gzip.compress(zeros.tobytes()))
        case ".zip":
            path.write_bytes(zipped({"a.csv": zeros.tobytes()}))
        case ".npz":
            np.savez_compressed(path, X=zeros)
        case ".mat":
            savemat(path, {"s": {"X": zeros}}, do_compression=True)
        case ".nc":
            pytest.importorskip("netCDF4")
            xr.Dataset({"X": (("a", "b"), zeros)}).to_netcdf(path, encoding={"X": {"zlib": True}})
        case ".parquet":
            pytest.importorskip("pyarrow")
            pd.DataFrame({"a": zeros.ravel()}).to_parquet(path, use_dictionary=False)


@pytest.mark.parametrize(
    ("suffix", "module"),
    [
        (".gz", "source"),
        (".zip", "source"),
        (".npz", "numpy_files"),
        (".mat", "matlab"),
        (".nc", "netcdf"),
        (".parquet", "parquet"),
    ],
)
def test_the_limit_applies_to_what_is_unpacked(tmp_path, monkeypatch, suffix, module):
    packed_zeros(path := tmp_path / f"a{suffix}", (200, 200))
    monkeypatch.setattr(f"fdepth.io._formats.{module}.MAX_FILE_BYTES", 100_000)
    assert path.stat().st_size < 100_000
    with pytest.raises(ValueError, match="once unpacked; the limit is 100,000"):
        read_curves(path)


def test_sizes_that_a_file_only_declares(tmp_path):
    with (path := tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    for declaring in path, Path(__file__).parent / "files" / "sequence.rds":
        with pytest.raises(ValueError, match="the limit is"):
            read_curves(declaring)


@pytest.mark.parametrize("name", ["strings.rds", "nulls.rds", "deferred.rds"])
def test_millions_of_items_of_r_are_refused_before_they_are_parsed(name):
    with pytest.raises(ValueError, match="items in one vector; the limit is 2,000,000"):
        read_curves(Path(__file__).parent / "files" / name)


def test_a_long_list_of_r_is_refused_at_its_first_item(save):
    start = b"X\n" + struct.pack(">6i", 2, 0x40000, 0x20300, 19, 500_001, 254)  # NULL is 254
    with pytest.raises(ValueError, match="500,001 items of lists, or more; the limit is 500,000"):
        read_curves(save(start))


def test_cells_that_an_ods_file_only_repeats(save):
    cell = '<table:table-cell table:number-columns-repeated="9000" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>'
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": row}
    with pytest.raises(ValueError, match="81,000,000 cells"):
        read_curves(save(zipped(members)))
