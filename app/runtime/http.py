"""Routes as HTTP endpoints. The event loop moves bytes; everything else runs on the pool."""

import asyncio
import inspect
from collections.abc import Callable, Coroutine, Mapping
from typing import Annotated, Any, get_type_hints

from fastapi import FastAPI, Query, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app import limits
from app.problems import MEDIA_TYPE, Code, Problem, RequestError
from app.routes.route import FileRoute, Route

_REFUSALS: dict[int | str, dict[str, Any]] = {
    400: {"model": Problem, "description": "The body is not JSON."},
    413: {"model": Problem, "description": f"The body is over {limits.BODY_BYTES >> 20} MB."},
    422: {"model": Problem, "description": "The request has no answer; `code` says why."},
}


def add_route(app: FastAPI, route: Route) -> None:
    examples = {title: {"summary": title, "value": body} for title, body in route.examples.items()}
    _add(
        app,
        route,
        lambda body, _: route.answer(body),
        documented=route.function,
        tags=[route.tag],
        openapi_extra={"requestBody": {"content": {"application/json": {"examples": examples}}}},
    )


def add_file_route(app: FastAPI, route: FileRoute) -> None:
    def documented(options: Any) -> None: ...

    documented.__annotations__ = {
        "options": Annotated[route.options_model, Query()],
        "return": get_type_hints(route.function)["return"],
    }
    content = {
        "text/csv": {"schema": {"type": "string"}, "example": route.example},
        "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    }
    _add(
        app,
        route,
        lambda body, request: route.answer(body, request.query_params.multi_items()),
        documented=documented,
        tags=["Files"],
        openapi_extra={"requestBody": {"required": True, "content": content}},
    )


def _add(
    app: FastAPI,
    route: Route | FileRoute,
    answer: Callable[[bytes, Request], str],
    documented: Callable[..., Any],
    **docs: Any,
) -> None:
    """Serve a route. FastAPI documents it from a function's signature, but does not run it.

    FastAPI would parse and validate on the event loop, in two passes. One pass on the pool is both
    faster and out of the way of other requests.
    """

    async def handle(request: Request) -> Response:
        body = await _read_body(request)
        pool = request.app.state.pool
        text = await asyncio.get_running_loop().run_in_executor(pool, answer, body, request)
        return Response(text, media_type="application/json")

    class PooledRoute(APIRoute):
        def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
            return handle

    app.router.add_api_route(
        route.path,
        documented,
        methods=["POST"],
        operation_id=route.function.__name__,
        summary=route.summary,
        description=inspect.getdoc(route.function),
        responses=_REFUSALS,
        route_class_override=PooledRoute,
        **docs,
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
