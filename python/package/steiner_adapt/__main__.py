"""The `steiner-adapt` command."""

import signal
import sys

from . import _core


def main() -> int:
    # The command handles Ctrl-C itself, and Python's handler would stand in its way.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["steiner-adapt", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
