"""`tranchery serve`."""

from argparse import Namespace

import uvicorn


def run(options: Namespace) -> None:
    uvicorn.run("app.main:app", host=options.host, port=options.port, workers=options.workers)
