import csv
import os

import numpy as np
import pandas as pd
import pytest

from fdepth.cli._write import output_files, write_csv

unix_only = pytest.mark.skipif(os.name == "nt", reason="needs the file modes and links of Unix")


@unix_only
def test_files_appear_together_at_the_end(tmp_path, save):
    old, new = save("old", "a.csv"), tmp_path / "b.png"
    old.chmod(0o640)
    with output_files([old, None, new]) as (first, nothing, second):
        first.write_text("one")
        second.write_text("two")
        assert (nothing, second.suffix, old.read_text(), new.exists()) == (
            None,
            ".png",
            "old",
            False,
        )
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "a.csv": "one",
        "b.png": "two",
    }
    assert old.stat().st_mode & 0o777 == 0o640


def test_an_interruption_leaves_everything_as_it_was(tmp_path, save):
    def work():
        with output_files([tmp_path / "a.csv", tmp_path / "b.csv"]) as drafts:
            drafts[0].write_text("half")
            raise KeyboardInterrupt

    old = save("old", "a.csv")
    with pytest.raises(KeyboardInterrupt):
        work()
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


@unix_only
def test_a_link_is_written_through(tmp_path, save):
    (link := tmp_path / "link.csv").symlink_to(real := save("old"))
    with output_files([link]) as (draft,):
        draft.write_text("new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")


@unix_only
@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["data.csv"], "an input file"),
        (["soft.csv"], "an input file"),
        (["hard.csv"], "an input file"),
        (["here/data.csv"], "an input file"),
        (["absent/out.csv"], "does not exist"),
        (["."], "a folder"),
        (["out.csv", "here/out.csv"], "two outputs"),
    ],
)
def test_bad_targets_are_refused_before_the_work(tmp_path, save, names, message):
    source = save("input")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    (tmp_path / "here").symlink_to(tmp_path)
    targets = [tmp_path / name for name in names]
    with pytest.raises(ValueError, match=message), output_files(targets, [source, None]):
        pytest.fail("The work began.")


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    texts = ["=1+1", "@A1", "-2+3", " +x", "a;=1", "-1", "a-b", 'Käse, "alt"']
    table = pd.DataFrame({"=label": texts, "depth": [-0.1, np.nan, *range(6)]}, index=texts)
    write_csv(table.rename_axis("id"), tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    ids, labels, depths = map(list, zip(*rows, strict=True))
    assert header == ["id", "'=label", "depth"]
    assert ids == labels == ["'=1+1", "'@A1", "'-2+3", "' +x", "a;'=1", *texts[5:]]
    assert depths[:3] == ["-0.1", "", "0.0"]


@pytest.mark.parametrize(
    "command",
    [
        "classify growth --predictions out.xlsx",
        "classify growth --depth-space out.parquet",
        "classify growth --save out.json",
        "classify growth --report out.pdf",
        "predict model new.csv --predictions out.CSV.gz",
        "outliers growth --output out.html",
        "outliers growth --save out.csv",
        "depth growth --output out.ods",
        "depth growth --figure out",
    ],
)
def test_no_output_gets_the_name_of_another_format(run, command):
    *_, flag, name = command.split()
    status, _, err = run(command)
    assert (status, os.path.exists(name)) == (1, False)
    assert f"{flag} cannot write {name}. Give it a name that ends in ." in err[0]


@pytest.mark.parametrize(("name", "sep"), [("a.tsv", "\t"), ("a.txt", ","), ("run.2", ",")])
def test_a_table_may_have_any_other_name(run, name, sep):
    assert run(f"depth new.csv --output {name}")[0] == 0
    assert list(pd.read_csv(name, sep=sep)) == ["rank", "sample", "depth"]


def test_a_model_named_like_a_pickle_still_works(run):
    assert "no pickle" in run("classify train.csv new.csv --save model.pkl")[2][0]
    assert run("predict model.pkl new.csv")[0] == 0
