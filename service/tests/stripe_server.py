"""localstripe on a loopback port, made to answer more as Stripe's documentation says, and to fail on request.

Prints the port. Stops when its standard input closes.
"""

import asyncio
import json
import sys
from collections.abc import Awaitable, Callable
from typing import Any

from aiohttp import web
from localstripe import resources, server  # type: ignore[import-untyped]

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
Json = dict[str, Any]

# The end of a path, and what goes wrong with the next request to it.
faults: list[tuple[str, str]] = []
answers: dict[str, tuple[int, str]] = {}
hung = asyncio.Event()


def stored(kind: str) -> list[Any]:
    return [value for key, value in resources.store.items() if key.startswith(f"{kind}:")]


def received(intent: Any) -> int:
    """localstripe records the part of a hold that was not captured as a refund of no intent."""
    if intent.status != "succeeded":
        return 0
    let_go = [each for each in stored("refund") if each.charge == intent.latest_charge.id]
    return int(intent.amount - sum(each.amount for each in let_go if each.payment_intent is None))


def like_stripe(request: web.Request, status: int, body: Json) -> tuple[int, Json]:
    if body.get("object") == "payment_intent":
        body["amount_received"] = received(resources.store[f"payment_intent:{body['id']}"])
        if body["status"] == "requires_action":
            error = {"type": "card_error", "code": "authentication_required"}
            body.update(status="requires_payment_method", last_payment_error=error)
            if request.path.endswith("/confirm"):
                return 402, {"error": error}
    elif body.get("object") == "setup_intent" and body["status"] == "succeeded":
        resources.store[f"payment_method:{body['payment_method']}"].customer = body["customer"]
    elif body.get("object") == "list" and request.path == "/v1/refunds":
        body["data"] = [refund for refund in body["data"] if refund["payment_intent"]]
    return status, body


@web.middleware
async def imitate(request: web.Request, handler: Handler) -> web.StreamResponse:
    if not request.path.startswith("/v1/"):
        return await handler(request)
    fault = next((each for each in faults if request.path.endswith(each[0])), None)
    if fault:
        faults.remove(fault)
    trouble, key = fault[1] if fault else "", request.headers.get("Idempotency-Key", "")
    if trouble == "unavailable":
        return web.Response(status=503)
    if key not in answers or not key:
        response = await handler(request)
        assert isinstance(response, web.Response)
        status, body = like_stripe(request, response.status, json.loads(response.text or "{}"))
        answers[key] = (status, json.dumps(body))
    status, text = answers[key]
    if trouble == "hang":
        hung.set()
        await asyncio.Event().wait()
    if trouble == "lose_answer" and request.transport:
        request.transport.abort()
    return web.json_response(text=text, status=status)


@web.middleware
async def scope_script(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Its script declares a global `Element`, which would hide the browser's own from the page."""
    response = await handler(request)
    if isinstance(response, web.Response) and "javascript" in response.content_type:
        response.text = f"{{\n{response.text}\n}}"
    return response


async def add_fault(request: web.Request) -> web.Response:
    faults.append((request.query["path"], request.query["trouble"]))
    return web.json_response({})


async def forget_keys(_request: web.Request) -> web.Response:
    answers.clear()
    return web.json_response({})


async def until_hung(_request: web.Request) -> web.Response:
    await hung.wait()
    hung.clear()
    return web.json_response({})


async def books(_request: web.Request) -> web.Response:
    """What cardholders have really paid, and have on hold."""
    intents = stored("payment_intent")
    refunded = sum(refund.amount for refund in stored("refund") if refund.payment_intent)
    return web.json_response(
        {
            "paid": sum(map(received, intents)) - refunded,
            "held": sum(intent.amount for intent in intents if intent.status == "requires_capture"),
            "cards": sum(1 for card in stored("payment_method") if card.customer),
        }
    )


async def main() -> None:
    resources.Store.dump_to_disk = lambda _store: None
    post_data = server.get_post_data

    async def without_off_session(request: web.Request, remove_auth: bool = True) -> Any:
        data = await post_data(request, remove_auth)
        return data and {name: value for name, value in data.items() if name != "off_session"}

    server.get_post_data = without_off_session
    server.app.middlewares[:0] = [imitate, scope_script]
    for action in (add_fault, forget_keys, until_hung, books):
        server.app.router.add_post(f"/_config/{action.__name__}", action)
    runner = web.AppRunner(server.app)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    print(runner.addresses[0][1], flush=True)
    await asyncio.get_running_loop().run_in_executor(None, sys.stdin.read)


asyncio.run(main())
