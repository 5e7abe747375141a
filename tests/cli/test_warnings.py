"""What the library warns of reaches the terminal in the command line's words."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fdepth
from fdepth._core.warning import warn_user
from fdepth.cli import _depth
from fdepth.cli._warnings import _REWORDED, _SAID_ELSEWHERE
from tests.cli.helpers import result

# The readers warn of these, and sort each curve by its argument before the library sees it.
UNSEEN = {"loops"}


def test_every_topic_of_the_library_is_known():
    sources = "".join(path.read_text("utf-8") for path in Path(fdepth.__path__[0]).rglob("*.py"))
    assert set(re.findall(r'topic="(.*?)"', sources)) <= {*_SAID_ELSEWHERE, *_REWORDED, *UNSEEN}


@pytest.mark.parametrize("topic", _REWORDED)
def test_a_topic_is_said_once_and_in_other_words(run, monkeypatch, topic):
    def warn_twice(*_):
        for fold in 1, 2:
            warn_user(f"In fold {fold}, pass covariance='shrunk'.", topic)

    monkeypatch.setattr(_depth, "warn_of_gaps", warn_twice)
    assert run("depth new.csv")[::2] == (0, [f"fdepth: warning: {_REWORDED[topic]}"])


def test_an_array_with_its_channels_first_needs_no_advice(run, rng):
    np.save("a.npy", rng.normal(size=(20, 3, 30)).cumsum(axis=2))
    (read,) = result(run, "depth a.npy")["read"]
    assert (read["n_arguments"], read["n_channels"]) == (30, 3)


def test_made_up_parts_are_told_by_id_and_the_advice_works(run):
    table = pd.read_csv("test.csv")
    table.iloc[3, 10:] = np.nan
    table.to_csv("a.csv", index=False)
    (warning,) = run("classify a.csv --folds 2")[2]
    assert "curve child7 was not observed" in warning
    assert "cut the curves to a common part" in warning
    table.iloc[:, :10].to_csv("a.csv", index=False)
    assert run("classify a.csv --folds 2")[::2] == (0, [])


def test_groups_that_are_the_classes_are_blamed_on_the_flag(run):
    pd.read_csv("test.csv").eval("batch = sex").to_csv("a.csv", index=False)
    (warning,) = run("classify a.csv new.csv --label sex --groups batch")[2]
    assert "Check that --groups names the subjects" in warning
