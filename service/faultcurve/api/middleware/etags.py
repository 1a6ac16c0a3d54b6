"""An ETag on each reply to a GET, and 304 for a caller that has that reply already.

The tag is made from the body, after the route has judged rights and freshness, so it can hide no change.
"""

import hashlib

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class ETagMiddleware:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not (scope["type"] == "http" and scope["method"] == "GET" and scope["path"].startswith("/v1/")):
            return await self.app(scope, receive, send)
        held: list[Message] = []

        async def send_with_tag(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 200:
                return held.append(message)
            # A reply that comes in parts goes without.
            if held and not message.get("more_body"):
                _tag(held[0], message, Headers(scope=scope).getlist("if-none-match"))
            if held:
                await send(held.pop())
            return await send(message)

        return await self.app(scope, receive, send_with_tag)


def etag_of(body: bytes) -> str:
    return f'"{hashlib.sha256(body).hexdigest()[:32]}"'


def etags_in(header: str) -> set[str]:
    """A proxy that compresses marks a tag as weak, which says nothing of the reply itself."""
    return {each.strip().removeprefix("W/") for each in header.split(",")}


def _tag(start: Message, body: Message, known: list[str]) -> None:
    headers = MutableHeaders(scope=start)
    headers["ETag"] = tag = etag_of(body["body"])
    if {tag, "*"} & etags_in(",".join(known)):
        start["status"], body["body"] = 304, b""
        del headers["content-length"], headers["content-type"]
