"""Just enough Diameter (RFC 6733) to answer Kamailio's cdp."""
import contextlib
import socket
import struct
import threading
from dataclasses import dataclass
from typing import Callable, Optional

from .address import Address
from .process import PATIENCE

REALM = "ims.test"
TGPP = 10415
CAPABILITIES_EXCHANGE, DEVICE_WATCHDOG, DISCONNECT_PEER = 257, 280, 282
USER_NAME, HOST_IP_ADDRESS, AUTH_APPLICATION_ID, VENDOR_SPECIFIC_APPLICATION_ID = 1, 257, 258, 260
SESSION_ID, ORIGIN_HOST, VENDOR_ID, RESULT_CODE, PRODUCT_NAME = 263, 264, 266, 268, 269
ORIGIN_REALM, EXPERIMENTAL_RESULT, EXPERIMENTAL_RESULT_CODE = 296, 297, 298
SUCCESS, AUTHORIZATION_REJECTED, UNABLE_TO_COMPLY = 2001, 5003, 5012


def avp(code: int, value: int | str | bytes, vendor: int = 0) -> bytes:
    if isinstance(value, int):
        value = value.to_bytes(4, "big")
    data = (vendor.to_bytes(4, "big") if vendor else b"") + (
        value.encode() if isinstance(value, str) else value)
    flags = 0xC0 if vendor else 0x40
    return struct.pack("!II", code, flags << 24 | 8 + len(data)) + data + bytes(-len(data) % 4)


def result(code: int) -> bytes:
    return avp(RESULT_CODE, code)


def experimental_result(code: int) -> bytes:
    return avp(EXPERIMENTAL_RESULT, avp(VENDOR_ID, TGPP) + avp(EXPERIMENTAL_RESULT_CODE, code))


def split_avps(data: bytes) -> dict[int, bytes]:
    """The first value of each code."""
    values: dict[int, bytes] = {}
    while data:
        code, word = struct.unpack_from("!II", data)
        length = word & 0xFFFFFF
        values.setdefault(code, data[12 if word >> 31 else 8:length])
        data = data[length + -length % 4:]
    return values


@dataclass
class Request:
    command: int
    avps: dict[int, bytes]

    def text(self, code: int) -> str:
        return self.avps.get(code, b"").decode(errors="replace")

    def number(self, code: int) -> int:
        return int.from_bytes(self.avps.get(code, b""), "big")


class DiameterServer:
    """Serves one application, and keeps its requests in `requests`. Its Diameter identity is its
    address, so nothing needs DNS."""

    def __init__(self, address: Address, application: int) -> None:
        self.address = address
        self.requests: list[Request] = []
        self._application = application
        self._changed = threading.Condition()
        self._hangs_on: Callable[[Request], bool] = lambda request: False
        self._held: list[Callable[[], None]] = []
        self._connections: list[socket.socket] = []
        self._listen()

    def answer(self, request: Request) -> bytes:
        """The AVPs that follow the session and origin in the answer."""
        raise NotImplementedError

    def hang(self, command: Optional[int] = None) -> None:
        """Stays connected and takes requests, but neither acts on them nor answers: all of
        them, or those of one command."""
        self._hangs_on = lambda request: command in (None, request.command)

    def stop(self) -> None:
        """Closes the port and every connection, and forgets the requests that hung."""
        with self._changed:
            self._held.clear()
            for open_socket in [self._listener, *self._connections]:
                with contextlib.suppress(OSError):
                    open_socket.shutdown(socket.SHUT_RDWR)
                open_socket.close()
            self._connections.clear()

    def resume(self) -> None:
        """Ends hang(), answering late what it held, or stop()."""
        with self._changed:
            self._hangs_on = lambda request: False
            while self._held:
                self._held.pop(0)()
            self._changed.notify_all()
        if self._listener.fileno() < 0:
            self._listen()

    def tell_all(self, command: int, body: bytes) -> None:
        """Sends a request to every peer, and waits for no answer."""
        head = struct.pack(
            "!5I", 1 << 24 | 20 + len(body), 0xC0 << 24 | command, self._application, 1, 1)
        for connection in self._connections:
            with contextlib.suppress(OSError):  # that of a node that has gone
                connection.sendall(head + body)

    def wait_for(self, condition: Callable[[], object], what: str,
                 timeout: float = PATIENCE) -> None:
        """Tests the condition after each request."""
        with self._changed:
            if not self._changed.wait_for(condition, timeout):
                raise TimeoutError(f"waited {timeout} s for {what}")

    def _listen(self) -> None:
        self._listener = socket.create_server(self.address.pair)
        threading.Thread(target=self._accept, args=[self._listener], daemon=True).start()

    def _accept(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while True:
                connection, _ = listener.accept()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._connections.append(connection)
                threading.Thread(target=self._read, args=[connection], daemon=True).start()

    def _read(self, connection: socket.socket) -> None:
        with contextlib.suppress(OSError), connection.makefile("rb") as stream:
            while len(head := stream.read(20)) == 20:
                body = stream.read(int.from_bytes(head[1:4], "big") - 20)
                if head[4] & 0x80:
                    self._take(connection, head, body)

    def _take(self, connection: socket.socket, head: bytes, body: bytes) -> None:
        request = Request(int.from_bytes(head[5:8], "big"), split_avps(body))
        base = self._base_answer(request)
        with self._changed:
            if base is None:
                self.requests.append(request)
            self._held.append(lambda: self._send(connection, head, request, base))
            if base is not None or not self._hangs_on(request):
                self._held.pop()()
            self._changed.notify_all()

    def _base_answer(self, request: Request) -> Optional[bytes]:
        if request.command in (DEVICE_WATCHDOG, DISCONNECT_PEER):
            return result(SUCCESS)
        if request.command != CAPABILITIES_EXCHANGE:
            return None
        application = avp(VENDOR_ID, TGPP) + avp(AUTH_APPLICATION_ID, self._application)
        return (result(SUCCESS)
                + avp(HOST_IP_ADDRESS, b"\0\1" + socket.inet_aton(self.address.host))
                + avp(VENDOR_ID, TGPP) + avp(PRODUCT_NAME, "lab")
                + avp(VENDOR_SPECIFIC_APPLICATION_ID, application))

    def _send(self, connection: socket.socket, head: bytes, request: Request,
              base: Optional[bytes]) -> None:
        session = avp(SESSION_ID, request.avps[SESSION_ID]) if SESSION_ID in request.avps else b""
        body = (session + avp(ORIGIN_HOST, self.address.host) + avp(ORIGIN_REALM, REALM)
                + (base or self.answer(request)))
        with contextlib.suppress(OSError):
            connection.sendall(
                struct.pack("!IB", 1 << 24 | 20 + len(body), head[4] & 0x40) + head[5:] + body)
