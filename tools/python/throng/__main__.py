"""The commands that the throng program hands over to Python."""

import importlib
import sys

from .errors import ThrongError

# Each module has `main(arguments: list[str]) -> int`. Only the one that is asked for is imported,
# so that a command needs no library but its own.
COMMANDS = {
    "import": "throng.importers",
    "picture": "throng.pictures",
    "report": "throng.report",
}


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in COMMANDS:
        print(f"usage: python -m throng {{{','.join(COMMANDS)}}} ...", file=sys.stderr)
        return 2
    try:
        return int(importlib.import_module(COMMANDS[arguments[0]]).main(arguments[1:]))
    except ThrongError as error:
        print(f"throng: {error}", file=sys.stderr)
        return error.status
    except OSError as error:
        print(f"throng: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
