import json

import pandas as pd

HOURS = [f"{hour}:00" for hour in range(24)]


def result(run, command):
    """The JSON of a command that succeeds without a warning."""
    status, out, err = run(f"{command} --json")
    assert (status, err) == (0, [])
    return json.loads(out)


def write_runs(name, rng, n, times=HOURS, *, spoiled=False, channels=("hip", "knee", "ankle")):
    """Three channels in a row per observation. If `spoiled`, run2's knee is high for four steps."""
    values = rng.normal(size=(n, 24, 3)).cumsum(axis=1)
    values[2, 10:14, 1] += 60 * spoiled
    index = pd.MultiIndex.from_product(
        [[f"run{k}" for k in range(n)], times], names=["id", getattr(times, "name", 0) or "time"]
    )
    table = pd.DataFrame(values.reshape(-1, 3), index, ["hip", "knee", "ankle"])
    table[list(channels)].to_csv(name)
