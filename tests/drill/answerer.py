"""The far ends: PSAPs, an LRF, handsets that are called back, ordinary callees."""
import contextlib
import gc
import heapq
import itertools
import multiprocessing
import os
import re
import select
import socket
import time
from collections import Counter
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Callable, Optional, Sequence

from harness.address import Address
from harness.bodies import SDP
from harness.network import Network
from harness.process import uninterrupted

T1, T2, GIVE_UP = 0.5, 4.0, 32.0
COPIED = re.compile(rb"^(?:Via|Record-Route|From|Call-ID|CSeq):.*\n", re.MULTILINE)


@dataclass
class Request:
    head: bytes
    source: tuple[str, int]

    def find(self, pattern: bytes) -> str:
        found = re.search(pattern, self.head)
        return found[1].decode() if found else ""

    @property
    def call_id(self) -> str:
        return self.find(rb"\nCall-ID: (\S+)")

    @property
    def target(self) -> str:
        """The user in the top Route, or else in the Request-URI."""
        return self.find(rb"\nRoute: <sip:([^@>]+)@") or self.find(rb"^\w+ sip:([^@ ]+)@")


@dataclass
class Transaction:
    request: Request
    response: bytes = b""
    status: int = 0
    is_acknowledged: bool = False


# The final status and its headers. None rings until the caller gives up.
Policy = Callable[[Request], tuple[Optional[int], Sequence[str]]]


class Agent:
    """A user agent server that keeps RFC 3261's rules for UDP, for any number of targets at one
    address. It is no SIPp because it has to tell a retransmission from a second attempt at the
    same call, and to fall silent for one target."""

    def __init__(self, address: Address, policy: Policy) -> None:
        self.address, self.policy = address, policy
        self.ring_time = 0.0
        self.silent: set[str] = set()
        self.reached: dict[str, list[str]] = {}  # by Call-ID: the targets, silent ones too
        self.last_hop: dict[str, str] = {}  # by Call-ID: the host that it last came from
        self.answered_by: dict[str, str] = {}
        self.counts: Counter[str] = Counter()
        self._transactions: dict[str, Transaction] = {}
        self._timers: list[tuple[float, int, Callable[[], None]]] = []
        self._serials = itertools.count()
        self._socket = socket.socket(address.family, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        self._socket.bind(address.pair)

    def serve(self, control: Connection) -> None:
        """`control` brings an attribute's name and the values to set first, and takes its value."""
        while True:
            ready = select.select([self._socket.fileno(), control.fileno()], [], [], 0.02)[0]
            if control.fileno() in ready:
                name, changes = control.recv()
                vars(self).update(changes)
                control.send(getattr(self, name))
            if self._socket.fileno() in ready:
                data, source = self._socket.recvfrom(65535)
                self._take(Request(data.partition(b"\r\n\r\n")[0] + b"\r\n", source))
            while self._timers and self._timers[0][0] <= time.monotonic():
                heapq.heappop(self._timers)[2]()

    def _after(self, seconds: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._timers, (time.monotonic() + seconds, next(self._serials), action))

    def _take(self, request: Request) -> None:
        method, branch = request.find(rb"^(\w+)"), request.find(rb"branch=([^;\s]+)")
        if method in ("INVITE", "MESSAGE") and branch not in self._transactions:
            self.reached.setdefault(request.call_id, []).append(request.target)
            self.last_hop[request.call_id] = request.source[0]
        if request.target in self.silent:
            self.counts["ignored"] += 1
        elif method in ("INVITE", "MESSAGE"):
            self._take_initial(request, branch, method == "INVITE")
        elif method == "CANCEL":
            invite = self._transactions.get(branch)
            self._respond(Transaction(request), 200 if invite else 481)
            if invite:
                self._finish(invite, 487)
        elif method == "OPTIONS":
            self._respond(Transaction(request), 200)
        else:
            self._take_in_dialog(request, method)

    def _take_in_dialog(self, request: Request, method: str) -> None:
        invite = self._transactions.get(request.find(rb"\nTo: .*;tag=(\S+)"))
        if invite:
            invite.is_acknowledged = True
        if method == "BYE":
            self._respond(Transaction(request), 200 if invite else 481)

    def _take_initial(self, request: Request, branch: str, is_invite: bool) -> None:
        if known := self._transactions.get(branch):
            self.counts["repeated"] += 1
            self._socket.sendto(known.response, request.source)
            return
        transaction = self._transactions[branch] = Transaction(request)
        transaction.is_acknowledged = not is_invite
        status, headers = self.policy(request)
        if is_invite and status in (200, None):
            self._respond(transaction, 180)
        if status is None:
            # A caller who waits for the 180 before it cancels must not miss it.
            self._repeat(transaction, T1, time.monotonic() + GIVE_UP)
        else:
            final = status
            self._after(self.ring_time if is_invite and status == 200 else 0,
                        lambda: self._finish(transaction, final, headers))

    def _finish(self, transaction: Transaction, status: int, headers: Sequence[str] = ()) -> None:
        if transaction.status >= 200:
            return
        if status == 200:
            self.answered_by.setdefault(transaction.request.call_id, transaction.request.target)
        self._respond(transaction, status, headers)
        self._repeat(transaction, T1, time.monotonic() + GIVE_UP)

    def _repeat(self, transaction: Transaction, interval: float, deadline: float) -> None:
        def send_again() -> None:
            if not transaction.is_acknowledged and time.monotonic() < deadline:
                self._socket.sendto(transaction.response, transaction.request.source)
                self._repeat(transaction, min(2 * interval, T2), deadline)

        self._after(interval, send_again)

    def _respond(self, transaction: Transaction, status: int, headers: Sequence[str] = ()) -> None:
        """The To tag is the INVITE's branch, which leads an ACK or a BYE back to it."""
        request = transaction.request
        to = request.find(rb"\nTo: (.*)\r")
        lines = [f"To: {to}" if ";tag=" in to
                 else f"To: {to};tag=" + request.find(rb"branch=([^;\s]+)"), *headers]
        body = b""
        if request.head.startswith(b"INVITE") and status < 300:
            lines.append(f"Contact: <{self.address.uri}>")
            if status == 200:
                lines.append("Content-Type: application/sdp")
                body = SDP
        transaction.status = status
        transaction.response = b"".join([
            b"SIP/2.0 %d Drill\r\n" % status, *COPIED.findall(request.head),
            "\r\n".join([*lines, f"Content-Length: {len(body)}", "", ""]).encode(), body])
        self._socket.sendto(transaction.response, request.source)


class Answerer:
    """An Agent in a process of its own. As a thread beside the readers of the nodes' logs, it
    would fall seconds behind on a busy machine, and pass for a silent PSAP."""

    def __init__(self, net: Network, address: Address,
                 policy: Policy = lambda request: (200, ())) -> None:
        self._control, remote = multiprocessing.Pipe()

        def run() -> None:
            os.setsid()
            gc.disable()
            self._control.close()
            with contextlib.suppress(EOFError):
                Agent(address, policy).serve(remote)

        process = multiprocessing.get_context("fork").Process(target=run, daemon=True)
        with uninterrupted(), remote:
            process.start()
            net.callback(self._control.close)
            net.callback(process.join)
            net.callback(process.kill)
        self.get("address")

    def get(self, name: str) -> Any:
        self._control.send((name, {}))
        return self._control.recv()

    def set(self, **changes: object) -> None:
        self._control.send(("address", changes))
        self._control.recv()
