"""The `tranchery` command. It imports the service late, so that `--help` answers at once."""

import argparse
from collections.abc import Callable, Sequence
from importlib.metadata import version


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    options.run(options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tranchery", description="Credit pricing over HTTP.")
    parser.add_argument("--version", action="version", version=f"tranchery {version('tranchery')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser(
        "serve", help="run the service", formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    serve.add_argument("--port", type=_whole(0, 65535), default=8000, help="the port to listen on")
    serve.add_argument("--workers", type=_whole(1, 256), default=1, help="the number of processes")
    serve.set_defaults(run=_serve)
    return parser


def _whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}")
        return int(text)

    return read


def _serve(options: argparse.Namespace) -> None:
    import uvicorn

    uvicorn.run("app.main:app", host=options.host, port=options.port, workers=options.workers)
