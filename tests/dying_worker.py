"""A fit on a cluster of two workers, one of which dies when the fit is half done."""

import os
from functools import partial

import pytest


def die_once(marker, block, block_id=None):
    """End this worker's process at the second reading of one chunk."""
    if block_id[0] == 2:
        readings = len(list(marker.iterdir()))
        (marker / str(readings)).touch()
        if readings == 1:
            os._exit(1)
    return block


def fit_while_a_worker_dies(model, lazy, y, empty_folder):
    distributed = pytest.importorskip("distributed")
    chunks = lazy.data.map_blocks(partial(die_once, empty_folder), meta=lazy.data._meta)
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster, cluster.get_client():
        model.fit(lazy.copy(data=chunks), y)
    assert len(list(empty_folder.iterdir())) >= 3, "no worker died"
    return model
