"""DD-SIMCA's full distances for saved one-class tasks. It runs in ddsimca's own environment."""

import sys

import numpy as np
import pandas as pd
from ddsimca import DDSIMCA


def labelled(X: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(X).add_prefix("x").assign(label="good").iloc[:, np.arange(-1, X.shape[1])]


def distances(train: np.ndarray, new: np.ndarray, components: list[int]) -> np.ndarray:
    """A row for each number of components. A small sample gets as many as it can support."""
    counts = np.minimum(components, min(train.shape) - 2).tolist()
    model = DDSIMCA("good")
    model.train(labelled(train), max(counts))
    result = model.predict(labelled(new))
    return np.array([result.as_df(count)["f"] for count in counts])


if __name__ == "__main__":
    source, target, *components = sys.argv[1:]
    with np.load(source) as saved:
        arrays = [saved[f"arr_{i}"] for i in range(len(saved))]
    pairs = zip(arrays[::2], arrays[1::2], strict=True)
    np.savez(target, *(distances(*pair, list(map(int, components))) for pair in pairs))
