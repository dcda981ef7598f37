"""Simulated LoST and HELD servers, which can be made to fail while they run."""
import contextlib
import socket
import ssl
import subprocess
import threading
from collections import deque
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Literal, Mapping, Optional, TypeVar
from xml.sax.saxutils import escape

from .address import Address
from .bodies import pidf

LOST = Address("127.0.0.70", 8080)
LIS = Address("127.0.0.80", 8080)
LOST_NAMESPACE = "urn:ietf:params:xml:ns:lost1"
HELD_NAMESPACE = "urn:ietf:params:xml:ns:geopriv:held"

Mode = Literal["healthy", "hung", "refusing", "nonsense"]
Server = TypeVar("Server", bound="HttpServer")


@dataclass
class Request:
    method: str
    path: str
    headers: Mapping[str, str]
    body: bytes


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: Mapping[str, str] = field(default_factory=dict)


def moved(url: str) -> Reply:
    return Reply(status=307, headers={"Location": url})


def lost_reply(root: str, content: str = "", attributes: str = "") -> Reply:
    return Reply(f'<{root} xmlns="{LOST_NAMESPACE}" {attributes}>{content}</{root}>'.encode())


def lost_mapping(*uris: str, expires: str = "NO-CACHE", name: str = "Mapped") -> Reply:
    return lost_reply("findServiceResponse", (
        f'<mapping expires="{expires}" lastUpdated="2020-01-01T00:00:00Z" source="lost.test" '
        f'sourceId="1"><displayName xml:lang="en">{escape(name)}</displayName>'
        "<service>urn:service:sos</service>" + "".join(f"<uri>{escape(u)}</uri>" for u in uris)
        + '<serviceNumber>112</serviceNumber></mapping><path><via source="lost.test"/></path>'))


def lost_error(name: str) -> Reply:
    return lost_reply("errors", f"<{name}/>", 'source="lost.test"')


def lost_redirect(target: str) -> Reply:
    return lost_reply("redirect", "", f'target="{target}" source="lost.test"')


def held_location(location: str) -> Reply:
    presence = pidf(location).decode().partition("\n")[2]
    return Reply(
        f'<locationResponse xmlns="{HELD_NAMESPACE}">{presence}</locationResponse>'.encode())


def held_error(code: str) -> Reply:
    return Reply(f'<error xmlns="{HELD_NAMESPACE}" code="{code}"/>'.encode())


class HttpServer:
    """Start it with net.enter_context(). While healthy it answers from `script`, and then with
    `usual`. A hung server answers what it holds when its mode changes. `requests` has the
    latest ones, and `count` counts them all."""

    media_type = "application/xml"

    def __init__(self, address: Address, usual: Reply,
                 tls: Optional[ssl.SSLContext] = None) -> None:
        self.address, self.usual, self._tls = address, usual, tls
        self.url = f"{'https' if tls else 'http'}://{address}/"
        self.script: deque[Reply] = deque()
        self.requests: deque[Request] = deque(maxlen=1000)
        self.count = self.connections = 0
        self._mode: Mode = "refusing"
        self._changed = threading.Condition()
        self._sockets: set[socket.socket] = set()

    def __enter__(self: Server) -> Server:
        self.set_mode("healthy")
        return self

    def __exit__(self, *failure: object) -> None:
        self.set_mode("refusing")

    def set_mode(self, mode: Mode) -> None:
        with self._changed:
            if mode == "refusing":
                for open_socket in self._sockets:
                    with contextlib.suppress(OSError):
                        socket.socket.shutdown(open_socket, socket.SHUT_RDWR)
            elif self._mode == "refusing":
                listener = socket.create_server(
                    self.address.pair, family=self.address.family, backlog=1024)
                self._sockets.add(listener)
                threading.Thread(target=self._accept, args=[listener], daemon=True).start()
            self._mode = mode
            self._changed.notify_all()

    def _accept(self, listener: socket.socket) -> None:
        with listener, contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=listener.accept(), daemon=True).start()

    def _serve(self, connection: socket.socket, source: tuple[str, int]) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with contextlib.suppress(OSError):
            if self._tls:
                connection = self._tls.wrap_socket(connection, server_side=True)
            with self._changed:
                self._sockets.add(connection)
                self.connections += 1
            Handler(connection, source, self)  # type: ignore[arg-type]
        with self._changed:
            self._sockets.discard(connection)
        connection.close()

    def answer(self, request: Request) -> Reply:
        with self._changed:
            self.requests.append(request)
            self.count += 1
            self._changed.wait_for(lambda: self._mode != "hung")
            if self._mode == "nonsense":
                return Reply(b"<html><p>It works!", headers={"Content-Type": "text/html"})
            return self.script.popleft() if self.script else self.usual


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    wbufsize = -1

    def do_POST(self) -> None:
        server: object = self.server
        assert isinstance(server, HttpServer)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        reply = server.answer(Request(self.command, self.path, dict(self.headers), body))
        self.send_response_only(reply.status)
        for name, value in {"Content-Type": server.media_type,
                            "Content-Length": str(len(reply.body)), **reply.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    do_GET = do_POST


class LostServer(HttpServer):
    """Maps every location to the same URIs."""

    media_type = "application/lost+xml"

    def __init__(self, *uris: str, address: Address = LOST,
                 tls: Optional[ssl.SSLContext] = None) -> None:
        super().__init__(address, lost_mapping(*uris), tls)

    @property
    def queries(self) -> list[str]:
        """The findService requests, without the probes."""
        return [r.body.decode() for r in list(self.requests) if b"<findService" in r.body]


class HeldServer(HttpServer):
    """Gives every location URI the same location."""

    media_type = "application/held+xml"

    def __init__(self, location: str, address: Address = LIS,
                 tls: Optional[ssl.SSLContext] = None) -> None:
        super().__init__(address, held_location(location), tls)


class Certificate:
    """Self-signed, for one IP address, so it is its own authority."""

    def __init__(self, folder: Path, host: str) -> None:
        self.path, self.key = folder / "certificate.pem", folder / "key.pem"
        subprocess.run([
            "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
            "-nodes", "-subj", f"/CN={folder.name}.test", "-addext", f"subjectAltName=IP:{host}",
            "-keyout", self.key, "-out", self.path], check=True, capture_output=True)

    def server_context(self, client: Optional["Certificate"] = None) -> ssl.SSLContext:
        """With `client`, it demands that certificate."""
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.path, self.key)
        if client:
            context.verify_mode = ssl.CERT_REQUIRED
            context.load_verify_locations(client.path)
        return context
