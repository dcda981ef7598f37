"""A simulated DNS server, which can be made to hang."""
import contextlib
import socket
import struct
import subprocess
import threading
from typing import Iterator

from .network import Network

SERVER = ("127.0.0.53", 53)
A, SRV = 1, 33
NO_SUCH_NAME = 3
HEADER = struct.Struct("!HHHHHH")


def encode_name(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split(".")) + b"\0"


def labels_of(question: bytes) -> Iterator[str]:
    while length := question[0]:
        yield question[1:1 + length].decode().lower()
        question = question[1 + length:]


class DnsServer:
    """The only name server of this mount namespace, for processes that start after it. A query for
    a name that hangs is held until release(), and a resolver waits longer for it than a test waits
    for anything."""

    def __init__(self, net: Network) -> None:
        self.records: dict[str, tuple[int, list[bytes]]] = {}
        self._hung: set[str] = set()
        self.asked: list[str] = []
        self._held: list[tuple[bytes, tuple[str, int]]] = []
        self._lock = threading.RLock()
        self._socket = net.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self._socket.bind(SERVER)
        settings = net.folder("dns", {
            "resolv.conf": f"nameserver {SERVER[0]}\nsearch .\noptions timeout:30 attempts:2\n"})
        subprocess.run(
            ["mount", "--bind", settings / "resolv.conf", "/etc/resolv.conf"], check=True)
        net.callback(lambda: subprocess.run(["umount", "/etc/resolv.conf"], check=True))
        thread = threading.Thread(target=self._serve, daemon=True)
        thread.start()
        net.callback(thread.join)
        net.callback(self._socket.sendto, b"", SERVER)

    def set_addresses(self, name: str, *hosts: str) -> None:
        self.records[name] = A, [socket.inet_aton(host) for host in hosts]

    def set_service(self, name: str, host: str, port: int) -> None:
        self.records[name] = SRV, [struct.pack("!HHH", 0, 0, port) + encode_name(host)]

    def hang(self, name: str) -> None:
        with self._lock:
            self._hung.add(name)

    def release(self) -> None:
        with self._lock:
            self._hung.clear()
            while self._held:
                self._answer(*self._held.pop())

    def _serve(self) -> None:
        while (query := self._socket.recvfrom(512))[0]:
            with self._lock:
                self._answer(*query)

    def _answer(self, query: bytes, source: tuple[str, int]) -> None:
        name = ".".join(labels_of(query[HEADER.size:]))
        self.asked.append(name)
        if name in self._hung:
            self._held.append((query, source))
            return
        question = query[HEADER.size:HEADER.size + len(encode_name(name)) + 4]
        kind, values = self.records.get(name, (0, []))
        answers = [struct.pack("!HHHIH", 0xC00C, kind, 1, 3600, len(value)) + value
                   for value in values if question[-4:-2] == kind.to_bytes(2, "big")]
        flags = 0x8180 | (0 if kind else NO_SUCH_NAME)
        header = query[:2] + HEADER.pack(0, flags, 1, len(answers), 0, 0)[2:]
        with contextlib.suppress(OSError):
            self._socket.sendto(header + question + b"".join(answers), source)
