"""The `tranchery` command. Each command is imported late, so that `--help` answers at once."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from app.cli.arguments import read_arguments
from app.cli.console import CommandError, say


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 2 for a wrong command line, and 1 for a request that has no answer."""
    options = read_arguments(sys.argv[1:] if arguments is None else arguments)
    # Linear algebra is held to one thread, so the rest need not be started.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        _check_settings()
        import_module(f"app.cli.{options.command}").run(options)
    except CommandError as error:
        say(f"tranchery: {error}")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again as it flushed at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


def _check_settings() -> None:
    try:
        import_module("app.settings")
    except ValueError as error:
        raise CommandError(error) from None
