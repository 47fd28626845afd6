"""The ASGI application."""

import os
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.responses import RedirectResponse
from fastapi_offline import FastAPIOffline

from app.routes import FILE_ROUTES, ROUTES
from app.runtime import health
from app.runtime.http import add_file_route, add_route, answer_errors_as_problems

_DESCRIPTION = """
Credit pricing: firms, default probabilities, loss distributions and tranches.

* **Units.** Fields that end in `_bp` are basis points. Every other rate, probability, volatility,
  correlation, strike and upfront is a fraction: 0.03 is 3%. Money is in any one unit.
* **Time.** With a `valuation_date`, the conventions are those of the ISDA CDS Standard Model.
  Without one, time is a textbook's: years, and no calendar.
* **No state.** A request carries all that it needs, and the same request gives the same answer.
* **Errors** are `application/problem+json`, with a stable `code` and a pointer to each field at
  fault. `warnings` lists what to know of a valid result.
"""


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    # Kernels release the GIL, so a thread for each core keeps them all busy. One more lets a small
    # request through while they are.
    with ThreadPoolExecutor((os.cpu_count() or 1) + 1, thread_name_prefix="pricing") as pool:
        app.state.pool = pool
        app.state.warming = pool.submit(health.warm_up)
        yield


def create_app() -> FastAPI:
    app = FastAPIOffline(
        title="Tranchery",
        version=version("tranchery"),
        description=_DESCRIPTION,
        lifespan=_lifespan,
        redoc_url=None,
        # The validator's badge is fetched from the internet.
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    for route in ROUTES:
        add_route(app, route)
    for file_route in FILE_ROUTES:
        add_file_route(app, file_route)
    app.include_router(health.router)

    @app.get("/", include_in_schema=False)
    async def home() -> RedirectResponse:
        return RedirectResponse("docs")

    answer_errors_as_problems(app)
    return app


app = create_app()
