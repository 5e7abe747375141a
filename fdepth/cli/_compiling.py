"""A notice for the one run in which kernels are compiled."""

from contextlib import AbstractContextManager
from typing import Any

from numba.core import event

from fdepth.cli._report import say


class _Notice(event.Listener):
    given = False

    def on_start(self, compilation: Any) -> None:
        if not self.given:
            self.given = True
            say("compiling kernels, which takes a few seconds; later runs will reuse them")

    def on_end(self, compilation: Any) -> None:
        pass


def announce_compilation() -> AbstractContextManager[None]:
    return event.install_listener("numba:compile", _Notice())
