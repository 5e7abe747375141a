"""``python -m fdepth``."""

import sys

from fdepth.cli import main

if __name__ == "__main__":
    sys.exit(main())
