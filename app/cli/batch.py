"""`tranchery batch`."""

import asyncio
from argparse import Namespace
from contextlib import aclosing, closing

from tqdm import tqdm

from app.cli.console import CommandError, read_input, write
from app.cli.refusals import refusals
from app.runtime.dispatch import Dispatcher
from app.runtime.warming import tune_interpreter
from app.settings import SETTINGS


def run(options: Namespace) -> None:
    content = read_input(options.file)
    tune_interpreter()
    with refusals(), closing(Dispatcher(SETTINGS)) as dispatcher:
        failed = asyncio.run(_stream(dispatcher, content, quiet=options.quiet))
    if failed:
        raise CommandError(f"{failed:,} of the requests failed; their lines say why")


async def _stream(dispatcher: Dispatcher, content: bytes, *, quiet: bool) -> int:
    batch, width = await dispatcher.open_batch(content)
    succeeded = 0
    with tqdm(total=len(batch.items), unit=" requests", disable=quiet) as bar:
        async with aclosing(dispatcher.results(batch, width)) as results:
            async for item, outcome in results:
                write(item.line(outcome))
                succeeded += outcome.status == 200
                bar.update()
    write(batch.last_line(succeeded))
    return len(batch.items) - succeeded
