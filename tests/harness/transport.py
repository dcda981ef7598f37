"""Carries whole SIP messages over UDP, TCP or TLS."""
import contextlib
import re
import socket
import ssl
import threading
from typing import Callable, Optional

from .address import Address

Send = Callable[[bytes], object]


class Transport:
    """Calls deliver(bytes, send) for each message; send answers the way it came."""

    def __init__(self, address: Address, kind: str, deliver: Callable[[bytes, Send], None],
                 tls: Optional[ssl.SSLContext] = None) -> None:
        self._address, self._kind, self._deliver, self._tls = address, kind, deliver, tls
        self._connections: dict[Address, socket.socket] = {}
        self._closed = False
        self._socket = socket.socket(
            address.family, socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM)
        if kind != "udp":
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._socket.bind(address.pair)
        if kind != "udp":
            self._socket.listen()
        self._listener = self._run(self._read_datagrams if kind == "udp" else self._accept)

    @staticmethod
    def _run(work: Callable[[], None]) -> threading.Thread:
        def until_closed() -> None:
            with contextlib.suppress(OSError):
                work()

        thread = threading.Thread(target=until_closed, daemon=True)
        thread.start()
        return thread

    def _read_datagrams(self) -> None:
        while True:
            data, source = self._socket.recvfrom(65535)
            if self._closed:
                return
            self._deliver(data, self._sender(Address(*source[:2])))

    def _sender(self, destination: Address) -> Send:
        return lambda data: self.send(data, destination)

    def _accept(self) -> None:
        while True:
            connection, source = self._socket.accept()
            if self._tls:
                try:
                    connection = self._tls.wrap_socket(connection, server_side=True)
                except OSError:
                    continue
            self._adopt(connection, Address(*source[:2]))

    def _adopt(self, connection: socket.socket, remote: Address) -> None:
        self._connections[remote] = connection
        self._run(lambda: self._read_stream(connection, remote))

    def _read_stream(self, connection: socket.socket, remote: Address) -> None:
        pending = b""
        try:
            while chunk := connection.recv(65535):
                pending += chunk
                while (head := pending.find(b"\r\n\r\n")) >= 0:
                    length = re.search(rb"(?im)^(?:content-length|l) *: *(\d+)", pending[:head])
                    end = head + 4 + (int(length[1]) if length else 0)
                    if len(pending) < end:
                        break
                    self._deliver(pending[:end], connection.sendall)
                    pending = pending[end:]
        finally:
            self._connections.pop(remote, None)
            connection.close()

    def send(self, data: bytes, destination: Address) -> None:
        if self._kind == "udp":
            self._socket.sendto(data, destination.pair)
            return
        if destination not in self._connections:
            self._adopt(socket.create_connection(
                destination.pair, source_address=(self._address.host, 0)), destination)
        self._connections[destination].sendall(data)

    def close(self) -> None:
        self._closed = True
        for open_socket in [self._socket, *self._connections.values()]:
            with contextlib.suppress(OSError):
                open_socket.shutdown(socket.SHUT_RDWR)
        self._listener.join(1)
        self._socket.close()
