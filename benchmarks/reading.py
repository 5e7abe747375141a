"""The time and memory of reading large files and folders, beside those of pandas.

Each reading runs in a process of its own. Memory is the rise of the peak above what the imports
took, and time is the processor's. Usage: python benchmarks/reading.py [MEGABYTES [REPEATS]]
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from fdepth.io import read_curves, read_points

TARGET = 2.0
BLOCK_VALUES = 100_000


def wide(values, width=500):
    header = ["id", "label", *map(str, range(400, 400 + 2 * width, 2))]
    rows = [",".join(map("{:.5f}".format, row)) for row in values.reshape(-1, width)]
    return header, [f"s@_{i},{'ab'[i % 2]},{row}" for i, row in enumerate(rows)]


def long(values, length=200):
    rows = [
        f"subject_@_{i // length},{i % length / 4},{value!r},{'ab'[i // length % 2]}_treatment_arm"
        for i, value in enumerate(values.tolist())
    ]
    return ["id", "time", "value", "label"], rows


def points(values, width=20):
    header = [*"abcdefghijklmnopqrstuvwxyz"[:width], "label"]
    rows = [",".join(map(repr, row)) for row in values.reshape(-1, width).tolist()]
    return header, [f"{row},{i % 3}" for i, row in enumerate(rows)]


def write_table(layout, path, megabytes):
    """One block of rows over and over, each time with other ids."""
    header, rows = layout(np.random.default_rng(0).normal(size=BLOCK_VALUES))
    block = "\n".join(rows) + "\n"
    with path.open("w") as file:
        file.write(",".join(header) + "\n")
        for copy in range(max(1, round(megabytes * 1e6 / len(block)))):
            file.write(block.replace("@", str(copy)))


def write_folder(path, megabytes, length=1000):
    """A file of 18 kB for each curve, which makes a third of the size many files."""
    path.mkdir()
    values = np.random.default_rng(0).normal(size=length)
    text = "nm,absorbance\n" + "".join(f"{400 + j / 2},{v:.8f}\n" for j, v in enumerate(values))
    for number in range(round(megabytes / 3 * 1e6 / len(text))):
        (path / f"s{number}.csv").write_text(text)


def write_workbook(path, megabytes, width=500):
    """As many cells as make about this many megabytes of XML, or just within the limit."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["id", *range(400, 400 + width)])
    values = np.random.default_rng(0).normal(size=(40 * min(megabytes, 100), width)).round(5)
    for number, row in enumerate(values.tolist()):
        sheet.append([f"s{number}", *row])
    with path.open("wb") as file:
        book.save(file)


def pandas_folder(path):
    return np.stack([pd.read_csv(file).to_numpy() for file in path.iterdir()])


CASES = {
    "a row per curve": (partial(write_table, wide), read_curves, pd.read_csv),
    "a row per observation": (partial(write_table, long), read_curves, pd.read_csv),
    "a row per point": (partial(write_table, points), read_points, pd.read_csv),
    "a file per curve": (write_folder, read_curves, pandas_folder),
    "a workbook": (write_workbook, read_curves, partial(pd.read_excel, engine="calamine")),
}


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(reader, path):
    memory, start = peak_megabytes(), time.process_time()
    reader(path)
    return time.process_time() - start, peak_megabytes() - memory


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()


def main(megabytes=100, repeats=3):
    print(
        f"{'layout':<22}{'MB':>5}{'seconds':>9}{'pandas':>8}{'ratio':>7}{'MB':>7}{'pandas':>8}{'ratio':>7}"
    )
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, *readers) in CASES.items():
            in_new_process(write, path := Path(folder, name), megabytes)
            size = sum(file.stat().st_size for file in list(path.glob("*")) or [path])
            ours, theirs = (
                np.min([in_new_process(measure, read, path) for _ in range(repeats)], axis=0)
                for read in readers
            )
            ratios += list(ratio := ours / theirs)
            print(
                f"{name:<22}{size / 1e6:>5.0f}{ours[0]:>9.2f}{theirs[0]:>8.2f}"
                f"{ratio[0]:>7.2f}{ours[1]:>7.0f}{theirs[1]:>8.0f}{ratio[1]:>7.2f}"
            )
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
