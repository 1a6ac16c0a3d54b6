"""Who is calling, and what they may do."""

from contextlib import suppress
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request

from faultcurve.api.http.cookies import session_token
from faultcurve.errors import Forbidden, Unauthorized
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.sessions import session_caller
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import no_project
from faultcurve.store.keys import find_key, keys_in_use

# A route that a pipeline's key may call says so with this `openapi_extra`. Any other change takes a writer's key.
ROLE = "x-least-role"
FOR_PIPELINES = {ROLE: "pipeline"}
MAKE_A_KEY = "Make one with `faultcurve keys create`."


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return host == "localhost" or ip_address((host or "").removeprefix("::ffff:")).is_loopback
    return False


def identify(runtime: Runtime, request: Request) -> Caller:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    with runtime.database.glance() as connection:
        if scheme.lower() == "bearer" and (key := find_key(connection, token.strip())):
            return Caller(key.role, key.project, key.id, key.name)
        needs_key = bool(runtime.settings.oidc_issuer) or keys_in_use(connection)
    if not token and (cookie := session_token(request, runtime.settings)):
        with runtime.database.read() as session:
            if caller := session_caller(session, runtime.settings, cookie):
                return caller
    if needs_key:
        cause = "The key is unknown or revoked." if token else "This service needs a key."
        raise Unauthorized(f"{cause} Send one as Authorization: Bearer KEY.")
    _refuse_remote_callers(request, runtime.settings.cors_origins)
    return Caller()


def _refuse_remote_callers(request: Request, trusted_origins: list[str]) -> None:
    """Without keys, a browser on this machine must not be made to drive the service on a web page's behalf."""
    host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
    if not is_loopback(request.client and request.client.host):
        raise Forbidden(f"Without a key, this service answers only its own machine. {MAKE_A_KEY}")
    if not is_loopback(_host_name(host)):
        raise Forbidden(f"Without a key, the Host must be localhost or a loopback address. {MAKE_A_KEY}")
    if origin is not None and origin.lower() not in (f"http://{host}", *(set(trusted_origins) - {"*"})):
        raise Forbidden("Without a key, pages of another Origin are refused. Add it to FAULTCURVE_CORS_ORIGINS.")


def _host_name(host: str) -> str | None:
    with suppress(ValueError):
        return urlsplit(f"//{host}").hostname
    return None


async def _caller(request: Request) -> Caller:
    return request.state.caller


CurrentCaller = Annotated[Caller, Depends(_caller)]


async def may_use_project(request: Request, caller: CurrentCaller) -> None:
    """Another's project looks exactly like one that does not exist."""
    if caller.project not in (None, name := request.path_params["project"]):
        raise no_project(name)
    if request.method != "GET":
        caller.require((request.scope["route"].openapi_extra or {}).get(ROLE, "writer"))


async def _is_admin(caller: CurrentCaller) -> None:
    caller.require("admin")


ADMIN = [Depends(_is_admin)]
