"""A scripted SIP endpoint, for tests that decide step by step or look at single bytes."""
import re
import ssl
import threading
import uuid
from dataclasses import dataclass
from typing import Callable, Optional, Sequence

from .address import Address
from .message import Message, long_name, uri_of
from .process import PATIENCE, wait_until
from .transport import Send, Transport


def token() -> str:
    return uuid.uuid4().hex[:16]


def with_defaults(defaults: Sequence[str], headers: Sequence[str]) -> list[str]:
    """A given header replaces the default of its name."""
    given = {long_name(header.partition(":")[0]) for header in headers}
    return [d for d in defaults if long_name(d.partition(":")[0]) not in given] + list(headers)


class Peer:
    """It drops retransmissions, acknowledges failures and, while `answers_options`, answers
    probes. Everything else waits in `inbox` until a test takes it."""

    def __init__(self, address: Address, transport: str = "udp",
                 tls: Optional[ssl.SSLContext] = None) -> None:
        self.address = address
        self.transport = transport
        self.uri = address.uri + ("" if transport == "udp" else f";transport={transport}")
        self.answers_options = True
        self.inbox: list[Message] = []
        self._tag = token()
        self._seen: dict[bytes, Send] = {}
        self._repeated: set[bytes] = set()
        self._sent: dict[tuple[str, str], tuple[Message, Address]] = {}
        self._arrived = threading.Condition()
        self._transport = Transport(address, transport, self._deliver, tls)

    def close(self) -> None:
        self._transport.close()

    def _deliver(self, data: bytes, send: Send) -> None:
        if not data.strip():
            return
        if data in self._seen:
            self._repeated.add(data)
            return
        self._seen[data] = send
        message = Message(data)
        if message.is_a("OPTIONS") and self.answers_options:
            self.respond(message, 200)
            return
        if message.status >= 300 and message.method == "INVITE":
            if sent := self._sent.get((message.branch, "INVITE")):
                self._hop_by_hop("ACK", sent[0], message.headers("To")[0])
        with self._arrived:
            self.inbox.append(message)
            self._arrived.notify_all()

    def send(self, message: Message, destination: Address) -> Message:
        self._sent[message.branch, message.method] = message, destination
        self._transport.send(message.raw, destination)
        return message

    def request(self, method: str, uri: str, destination: Address, headers: Sequence[str] = (),
                body: bytes = b"") -> Message:
        """Sends a request. The headers that SIP demands are made up unless given."""
        via = f"Via: SIP/2.0/{self.transport.upper()} {self.address};branch=z9hG4bK{token()}"
        defaults = [
            "Max-Forwards: 70", f"From: <sip:alice@ims.test>;tag={token()}", f"To: <{uri}>",
            f"Call-ID: {token()}", f"CSeq: 1 {method}", f"Contact: <{self.uri}>"]
        request = Message.build(
            f"{method} {uri} SIP/2.0", [via, *with_defaults(defaults, headers)], body)
        return self.send(request, destination)

    def _hop_by_hop(self, method: str, invite: Message, to: str) -> Message:
        copied = [f"{name}: {value}" for name in ("Route", "From", "Call-ID")
                  for value in invite.headers(name)]
        request = Message.build(f"{method} {invite.uri} SIP/2.0", [
            f"Via: {invite.values('Via')[0]}", "Max-Forwards: 70", *copied, f"To: {to}",
            f"CSeq: {invite.cseq} {method}"])
        return self.send(request, self._sent[invite.branch, "INVITE"][1])

    def cancel(self, invite: Message) -> Message:
        return self._hop_by_hop("CANCEL", invite, invite.headers("To")[0])

    def respond(self, request: Message, status: int, headers: Sequence[str] = (),
                body: bytes = b"") -> Message:
        to = request.headers("To")[0]
        if status > 100 and ";tag=" not in to:
            to += f";tag={self._tag}"
        copied = [f"{name}: {value}" for name in ("Via", "Record-Route", "From", "Call-ID", "CSeq")
                  for value in request.headers(name)]
        defaults = [f"To: {to}"] + ([f"Contact: <{self.uri}>"] if 100 < status < 300 else [])
        response = Message.build(
            f"SIP/2.0 {status} Scripted", copied + with_defaults(defaults, headers), body)
        self._seen[request.raw](response.raw)
        return response

    def take(self, wanted: Callable[[Message], bool], what: str,
             timeout: float = PATIENCE) -> Message:
        with self._arrived:
            found = self._arrived.wait_for(
                lambda: next((message for message in self.inbox if wanted(message)), None), timeout)
            assert found, (f"{self.address} got no {what}; it holds "
                           f"{[message.start_line for message in self.inbox]}")
            self.inbox.remove(found)
        return found

    def expect(self, method: str, call: Optional[Message] = None,
               timeout: float = PATIENCE) -> Message:
        """The next request of a method; with `call`, only one of that message's Call-ID."""
        return self.take(lambda m: m.is_a(method) and (not call or m.call_id == call.call_id),
                         method, timeout)

    def expect_retransmission(self, message: Message) -> None:
        wait_until(lambda: message.raw in self._repeated, f"{message.start_line} to come again")

    def response(self, request: Message, status: Optional[int] = None,
                 timeout: float = PATIENCE) -> Message:
        """The request's final response, or the one of that status. Fails on another final one."""
        found = self.take(
            lambda m: (m.branch, m.method) == (request.branch, request.method)
            and (m.status >= 200 or m.status == status),
            f"{status or 'final response'} to its {request.method}", timeout)
        assert status in (None, found.status), f"expected {status}, got\n{found}"
        return found

    def pending(self, call: Message) -> list[Message]:
        """What has arrived of a call and was not taken. To show that something never comes,
        ask after an event that would have followed it."""
        with self._arrived:
            return [message for message in self.inbox if message.call_id == call.call_id]


@dataclass
class Dialog:
    """One end of a dialog."""
    peer: Peer
    call_id: str
    local: str
    remote: str
    target: str
    routes: list[str]
    cseq: int
    invite_cseq: int = 0

    @classmethod
    def of_caller(cls, peer: Peer, response: Message) -> "Dialog":
        return cls(peer, response.call_id, response.headers("From")[0], response.headers("To")[0],
                   response.uris("Contact")[0], response.values("Record-Route")[::-1],
                   response.cseq, response.cseq)

    @classmethod
    def of_callee(cls, peer: Peer, request: Message, response: Message) -> "Dialog":
        return cls(peer, request.call_id, response.headers("To")[0], request.headers("From")[0],
                   request.uris("Contact")[0], request.values("Record-Route"), 100)

    def request(self, method: str, headers: Sequence[str] = (), body: bytes = b"") -> Message:
        self.cseq += method != "ACK"
        if method == "INVITE":
            self.invite_cseq = self.cseq
        defaults = [f"Route: {route}" for route in self.routes] + [
            f"From: {self.local}", f"To: {self.remote}", f"Call-ID: {self.call_id}",
            f"CSeq: {self.invite_cseq if method == 'ACK' else self.cseq} {method}"]
        next_hop = uri_of(self.routes[0]) if self.routes else self.target
        host, port = re.findall(r"[:@](\[[^]]+\]|[\d.]+)(?::(\d+))?(?:;|$)", next_hop)[0]
        return self.peer.request(method, self.target, Address(host.strip("[]"), int(port or 5060)),
                                 with_defaults(defaults, headers), body)


def answer(caller: Peer, invite: Message, callee: Peer, received: Message,
           headers: Sequence[str] = ()) -> tuple[Dialog, Dialog]:
    """Completes a call through 200 and ACK. Returns the caller's and the callee's dialog."""
    callee_side = Dialog.of_callee(callee, received, callee.respond(received, 200, headers))
    caller_side = Dialog.of_caller(caller, caller.response(invite, 200))
    caller_side.request("ACK")
    callee.expect("ACK", invite)
    return caller_side, callee_side


def hang_up(dialog: Dialog, other_end: Peer, headers: Sequence[str] = ()) -> Message:
    """Sends BYE and sees it answered. Returns the BYE as it arrived."""
    bye = dialog.request("BYE", headers)
    received = other_end.expect("BYE", bye)
    other_end.respond(received, 200)
    dialog.peer.response(bye, 200)
    return received
