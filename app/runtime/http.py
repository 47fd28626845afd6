"""Routes as HTTP endpoints. The event loop moves bytes; everything else runs on the pool."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app import limits
from app.problems import MEDIA_TYPE, Code, Problem, RequestError
from app.routes.route import Route

_REFUSALS: dict[int | str, dict[str, Any]] = {
    400: {"model": Problem, "description": "The body is not JSON."},
    413: {"model": Problem, "description": f"The body is over {limits.BODY_BYTES >> 20} MB."},
    422: {"model": Problem, "description": "The request has no answer; `code` says why."},
}


def add_route(app: FastAPI, route: Route) -> None:
    """Serve a route. FastAPI documents it from its function, but does not run it.

    FastAPI would parse and validate on the event loop, in two passes. One pass on the pool is both
    faster and out of the way of other requests.
    """

    async def handle(request: Request) -> Response:
        body = await _read_body(request)
        pool = request.app.state.pool
        answer = await asyncio.get_running_loop().run_in_executor(pool, route.answer, body)
        return Response(answer, media_type="application/json")

    class PooledRoute(APIRoute):
        def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
            return handle

    examples = {title: {"summary": title, "value": body} for title, body in route.examples.items()}
    app.router.add_api_route(
        route.path,
        route.function,
        methods=["POST"],
        operation_id=route.function.__name__,
        tags=[route.tag],
        summary=route.summary,
        responses=_REFUSALS,
        openapi_extra={"requestBody": {"content": {"application/json": {"examples": examples}}}},
        route_class_override=PooledRoute,
    )


async def _read_body(request: Request) -> bytes:
    chunks, size = [], 0
    try:
        async for chunk in request.stream():
            size += len(chunk)
            if size > limits.BODY_BYTES:
                detail = f"the body is over the limit of {limits.BODY_BYTES >> 20} MB"
                raise RequestError.at("", detail, "limit_exceeded", 413)
            chunks.append(chunk)
    except ClientDisconnect:
        raise RequestError.at("", "the body was cut short", status=400) from None
    return b"".join(chunks)


def problem_response(error: RequestError, headers: Mapping[str, str] | None = None) -> Response:
    return Response(error.problem().model_dump_json(), error.status, headers, MEDIA_TYPE)


def answer_errors_as_problems(app: FastAPI) -> None:
    """Give every error one shape, on the wire and in OpenAPI. Call it after adding the routes."""

    @app.exception_handler(RequestError)
    async def refused(_: Request, error: RequestError) -> Response:
        return problem_response(error)

    @app.exception_handler(HTTPException)
    async def unrouted(_: Request, error: HTTPException) -> Response:
        codes: dict[int, Code] = {404: "not_found", 405: "method_not_allowed"}
        code = codes.get(error.status_code, "invalid_input")
        detail = f"{error.detail}; /docs lists the routes and their methods"
        return problem_response(RequestError.at("", detail, code, error.status_code), error.headers)

    @app.exception_handler(Exception)
    async def crashed(_: Request, error: Exception) -> Response:
        detail = "the service failed, through no fault of the request; its log has the cause"
        return problem_response(RequestError.at("", detail, "internal_error", 500))

    # FastAPI files every response model under the route's own media type. It keeps this document.
    for operations in app.openapi()["paths"].values():
        for operation in operations.values():
            for status, response in operation["responses"].items():
                if int(status) >= 400:
                    response["content"] = {MEDIA_TYPE: response["content"]["application/json"]}
