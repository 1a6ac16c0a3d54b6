"""HTTP to addresses that users choose. Without a guard, that would let them reach into the service's own network."""

import socket
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from pathlib import Path
from typing import Annotated, cast

import httpx
from pydantic import AfterValidator, Field

from faultcurve import __version__
from faultcurve.core.data.calendar import in_utc

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], list[str]]

TIMEOUT = httpx.Timeout(30, connect=10)
LONGEST_WAIT = 86_400.0
# IPv6 addresses that are delivered to the IPv4 address in their last 32 bits.
CARRY_IPV4 = tuple(map(ip_network, ("::ffff:0:0/96", "64:ff9b::/96")))
GLOBAL_IPV6 = ip_network("2000::/3")


class RefusedAddress(httpx.TransportError):
    pass


def _http_url(text: str) -> str:
    try:
        url = httpx.URL(text)
        usable = url.scheme in ("http", "https") and url.host and 0 < (url.port or 1) < 65536 and text.isprintable()
    except (httpx.InvalidURL, UnicodeError):
        usable = False
    if not usable:
        raise ValueError("must be an http or https address")
    if url.userinfo:
        raise ValueError("must not hold a user name or password, since it is stored and shown as it is")
    return text


HttpUrl = Annotated[str, Field(max_length=2000), AfterValidator(_http_url)]


def resolve(host: str) -> list[str]:
    return list(dict.fromkeys(str(entry[4][0]) for entry in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)))


def is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        inner = IPv4Address(address.packed[-4:]) if any(address in net for net in CARRY_IPV4) else address.sixtofour
        return is_public(inner) if inner else address in GLOBAL_IPV6 and address.is_global
    return address.is_global and not address.is_multicast


@dataclass(frozen=True)
class Network:
    """How the operator's network is left."""

    proxy: str | None = None
    direct: Sequence[str] = ()
    """Names, addresses and networks that are reached without the proxy."""
    ca_file: Path | None = None

    def transport(self, host: str, *, proxied: bool) -> httpx.BaseTransport:
        context = cast(ssl.SSLContext, _ForName(host, self.ca_file))
        return httpx.HTTPTransport(context, proxy=self.proxy if proxied else None)


@dataclass(frozen=True)
class _ForName:
    """Checks certificates against one name. Through a proxy, httpcore would check them against the address."""

    host: str
    ca_file: Path | None

    @cached_property
    def context(self) -> ssl.SSLContext:
        """Reading the authorities takes a tenth of a second, which plain HTTP is spared."""
        context = httpx.create_ssl_context()
        if self.ca_file:
            context.load_verify_locations(self.ca_file)
        return context

    def set_alpn_protocols(self, protocols: list[str]) -> None:
        self.context.set_alpn_protocols(protocols)

    def wrap_socket(self, sock: socket.socket, server_hostname: str) -> ssl.SSLSocket:
        return self.context.wrap_socket(sock, server_hostname=self.host)


class GuardedTransport(httpx.BaseTransport):
    """Resolves the name once and connects to the very address that it checked, so a second answer cannot differ.

    Connections are pooled by address, so each name has a pool of its own: one that was verified for one name must
    not carry another's request.
    """

    def __init__(
        self, allowed: Sequence[str], resolver: Resolver, inner: httpx.BaseTransport | None, network: Network
    ) -> None:
        self._allowed, self._resolver, self._inner, self._network = allowed, resolver, inner, network
        self._pools: dict[tuple[str, bool], httpx.BaseTransport] = {}

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if request.url.scheme not in ("http", "https"):
            raise RefusedAddress("Only http and https addresses are used.")
        host = request.url.raw_host.decode()
        # A name that the operator allows passes whatever it resolves to, so the proxy may as well resolve it.
        if self._network.proxy and host in self._allowed and host not in self._network.direct:
            return self._pool(host, proxied=True).handle_request(request)
        *others, last = self._permitted_addresses(host)
        for address in others:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError):
                return self._send(request, host, address)
        return self._send(request, host, last)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()

    def _pool(self, host: str, *, proxied: bool) -> httpx.BaseTransport:
        if (host, proxied) not in self._pools:
            self._pools[host, proxied] = self._inner or self._network.transport(host, proxied=proxied)
        return self._pools[host, proxied]

    def _permitted_addresses(self, host: str) -> list[Address]:
        try:
            addresses = list(map(ip_address, self._resolver(host)))
        except (OSError, UnicodeError):
            raise httpx.ConnectError(f"The name {host} was not found.") from None
        permitted = [each for each in addresses if is_public(each) or _listed(self._allowed, host, each)]
        if not permitted:
            raise RefusedAddress(
                f"{host} is a loopback, link-local or private address. If it is yours, the operator can add it to"
                " FAULTCURVE_ALLOWED_OUTBOUND_HOSTS."
            )
        return permitted

    def _send(self, request: httpx.Request, host: str, address: Address) -> httpx.Response:
        # The Host header is already set, and the certificate is still checked against the name.
        pinned = httpx.Request(
            request.method,
            request.url.copy_with(host=str(address)),
            headers=request.headers,
            stream=request.stream,
            extensions={**request.extensions, "sni_hostname": host},
        )
        proxied = bool(self._network.proxy) and not _listed(self._network.direct, host, address)
        return self._pool(host, proxied=proxied).handle_request(pinned)


def _listed(entries: Sequence[str], host: str, address: Address) -> bool:
    for entry in entries:
        with suppress(ValueError):
            if entry == host or address in ip_network(entry):
                return True
    return False


def guarded_client(
    allowed: Sequence[str],
    resolver: Resolver = resolve,
    transport: httpx.BaseTransport | None = None,
    network: Network | None = None,
) -> httpx.Client:
    """It follows no redirects, and takes no proxy from the environment."""
    return httpx.Client(
        transport=GuardedTransport(allowed, resolver, transport, network or Network()),
        headers={"User-Agent": f"faultcurve/{__version__}"},
        timeout=TIMEOUT,
        trust_env=False,
    )


def server_time(headers: httpx.Headers) -> datetime:
    return _http_date(headers.get("date", "")) or datetime.now(UTC)


def retry_after(headers: httpx.Headers) -> float | None:
    """The seconds that a server asks to be left alone for."""
    value = headers.get("retry-after", "")
    if value.isdecimal():
        return float(value)
    return (moment - server_time(headers)).total_seconds() if (moment := _http_date(value)) else None


def _http_date(text: str) -> datetime | None:
    with suppress(ValueError, OverflowError):
        return in_utc(parsedate_to_datetime(text))
    return None
