"""The two addresses that a page's scene fetches from: Vega's script, and frames."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from lmcore.dashboard import warmup

_LONGEST_REQUEST = 4_096  # bytes


def _script(_: Request) -> Response:
    warmup.wait_for_imports()
    from lmcore.scenes.browser import vega

    return Response(vega(), 200, {"Cache-Control": "max-age=86400"}, "text/javascript")


async def _frame(request: Request) -> Response:
    if not warmup.has_imported():
        await run_in_threadpool(warmup.wait_for_imports)
    from lmcore.dashboard.frame_service import RefusedError, answer

    try:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LONGEST_REQUEST:
                raise RefusedError(413, "The request is too long.")
        frame = await answer(body)
    except RefusedError as refusal:
        return PlainTextResponse(str(refusal), refusal.status)
    except ClientDisconnect:
        return Response(status_code=400)
    headers = {"Content-Encoding": "gzip", "Cache-Control": "no-store"}
    return Response(frame, 200, headers, "application/json")


# A page asks beside its own address, which Streamlit's `server.baseUrlPath` may put in a folder.
ROUTES = [
    route
    for folder in ("", "/{folder:path}")
    for route in (
        Route(f"{folder}/_scenes/vega.js", _script),
        Route(f"{folder}/_scenes/frame", _frame, methods=["POST"]),
    )
]
