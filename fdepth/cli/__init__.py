"""The command line. Nothing heavy is imported until the arguments have been parsed."""

import importlib
import os
import sys
import warnings
from collections.abc import Sequence

from fdepth.cli._parser import build_parser
from fdepth.cli._report import Preface, one_line, say, show
from fdepth.cli._startup import start_quickly

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``fdepth`` with these arguments, and return its exit status."""
    arguments = build_parser().parse_args(argv)
    try:
        if argv is None and arguments.command != "datasets":
            start_quickly()
        with warnings.catch_warnings(record=True) as caught:
            command = importlib.import_module(f"fdepth.cli._{arguments.command}")
            report = command.run(arguments, preface := Preface(arguments.json, caught))
        show(report, preface)
    except BrokenPipeError:  # as in `fdepth depth FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return 1
    except (ValueError, FloatingPointError, MemoryError) as error:
        say(f"error: {one_line(error) or 'out of memory'}")
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    return 0
