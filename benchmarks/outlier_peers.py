"""Running DD-SIMCA, the chemometricians' one-class model, in an environment of its own."""

import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
from problems import cache_folder

DDSIMCA = "ddsimca==1.1.0"


def peer_python(requirement: str) -> Path:
    """The interpreter of an environment for one package, which is made if need be."""
    folder = cache_folder() / f"{requirement.split('==')[0]}-env"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "--quiet", requirement]
    subprocess.run(install, check=True, stdout=sys.stderr)
    return python


def ddsimca_distances(
    pairs: Iterable[tuple[np.ndarray, np.ndarray]], components: Sequence[int]
) -> list[np.ndarray]:
    """For each pair of training and new curves, the distances (components, new curves)."""
    script = Path(__file__).with_name("peers") / "run_ddsimca.py"
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "curves.npz"), Path(folder, "distances.npz")
        np.savez(source, *chain.from_iterable(pairs))
        command = [peer_python(DDSIMCA), script, source, target, *map(str, components)]
        subprocess.run(command, check=True, stdout=sys.stderr)
        with np.load(target) as saved:
            return [saved[f"arr_{i}"] for i in range(len(saved))]
