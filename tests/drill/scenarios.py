"""The callers' SIPp scenarios, put together from steps.

They differ from those in tests/sip/scenarios in what they make of surprises. Each response is
matched to its transaction, one that comes late or twice is passed over, and a refusal does not
abort the scenario. Every step logs lines of "CALL-ID EVENT MILLISECONDS" for the ledger.
"""
from typing import Sequence

from harness.address import Address
from harness.bodies import SDP

DOMAIN = "ims.test"
REFUSALS = (380, 400, 403, 404, 408, 480, 481, 486, 487, 500, 503, 504, 600)
WITH_SDP = "Content-Type: application/sdp"
# SIPp keeps the route set of a scenario's first dialog only. This reads one through two proxies.
SECOND_DIALOG = """
<ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" assign_to="contact"/>
<ereg regexp=".*" search_in="hdr" header="Record-Route:" occurrence="1" assign_to="far"/>
<ereg regexp=".*" search_in="hdr" header="Record-Route:" occurrence="2" assign_to="near"/>
"""


def scenario(*steps: str) -> str:
    return (f'<?xml version="1.0" encoding="UTF-8"?>\n<scenario name="drill">\n{"".join(steps)}'
            '<label id="end"/>\n<nop/>\n</scenario>\n')


def aim_at(address: Address) -> str:
    return (f'<nop><action><setdest host="{address.host}" port="{address.port}" protocol="udp"/>'
            "</action></nop>\n")


class Step:
    """One request and what belongs to it. SIPp ignores a Call-ID's part before ///, so the steps
    of a scenario can each have their own."""

    def __init__(self, name: str, uri: str, to: str = "", caller: str = "caller") -> None:
        self.name, self.uri, self.to, self.caller = name, uri, to or uri, caller
        self.call_id = f"{name}///[call_id]"

    def _log(self, event: object, actions: str = "") -> str:
        return f'<action>{actions}<log message="{self.call_id} {event} [clock_tick]"/></action>'

    def _note(self, event: str) -> str:
        return f"<nop>{self._log(event)}</nop>\n"

    def _send(self, method: str, cseq: int, branch: str, attributes: str, uri: str = "",
              headers: Sequence[str] = (), body: bytes = b"", tag: str = "") -> str:
        lines = [
            f"{method} {uri or self.uri} SIP/2.0",
            f"Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK{self.name}{branch}[call_id]",
            "Max-Forwards: 70", f"From: <sip:{self.caller}@{DOMAIN}>;tag=[call_number]",
            f"To: <{self.to}>{tag}", f"Call-ID: {self.call_id}", f"CSeq: {cseq} {method}",
            *headers, "Content-Length: [len]", "", *body.decode().splitlines(), ""]
        return f"<send {attributes}><![CDATA[\n" + "\n".join(lines) + "]]></send>\n"

    def _start(self, method: str, cseq: int, headers: Sequence[str], body: bytes = b"",
               uri: str = "", tag: str = "") -> str:
        return self._send(method, cseq, str(cseq), f'retrans="500" start_txn="{self.name}{cseq}"',
                          uri, headers, body, tag)

    def _receive(self, status: int, cseq: int, attributes: str = "", event: object = None,
                 actions: str = "") -> str:
        return (f'<recv response="{status}" response_txn="{self.name}{cseq}" {attributes}>'
                f'{self._log(event, actions) if event else ""}</recv>\n')

    def _refusals(self, cseq: int, then: str) -> str:
        return "".join(self._receive(status, cseq, f'optional="true" next="{then}"', status)
                       for status in REFUSALS)

    def _invite(self, headers: Sequence[str], body: bytes) -> str:
        return self._note("offered") + self._start(
            "INVITE", 1, ["Contact: <sip:caller@[local_ip]:[local_port]>", *headers], body)

    def _acknowledge_refusal(self) -> str:
        return (f'<label id="{self.name}_refused"/>\n'
                + self._send("ACK", 1, "1", f'ack_txn="{self.name}1"', tag="[peer_tag_param]"))

    def call(self, headers: Sequence[str] = (WITH_SDP,), body: bytes = SDP,
             is_second: bool = False) -> str:
        target, routes = "[next_url]", ["[routes]"]
        if is_second:
            target, routes = "[$contact]", ["Route: [$near], [$far]"]
        return "".join([
            self._invite(headers, body),
            self._receive(100, 1, 'optional="true"'),
            self._receive(180, 1, 'optional="true"', "ringing"),
            self._refusals(1, f"{self.name}_refused"),
            self._receive(200, 1, 'rrs="true"', 200, SECOND_DIALOG if is_second else ""),
            self._send("ACK", 1, "ack", f'ack_txn="{self.name}1"', target, routes,
                       tag="[peer_tag_param]"),
            "<pause/>\n",
            self._start("BYE", 2, routes, uri=target, tag="[peer_tag_param]"),
            self._receive(200, 2, f'next="{self.name}_over"', "released"),
            self._acknowledge_refusal(), f'<label id="{self.name}_over"/>\n'])

    def cancelled_call(self, after: int, headers: Sequence[str], body: bytes) -> str:
        """`after` is the provisional response on which the caller gives up."""
        return "".join([
            self._invite(headers, body),
            self._receive(100, 1, 'optional="true"') if after != 100 else "",
            self._receive(after, 1),
            self._send("CANCEL", 1, "1", 'retrans="500"'),
            self._receive(487, 1, event=487), self._acknowledge_refusal()])

    def message(self, headers: Sequence[str]) -> str:
        return "".join([
            self._note("offered"),
            self._start("MESSAGE", 1, [*headers, "Content-Type: text/plain"], b"Help"),
            self._refusals(1, "end"), self._receive(200, 1, event=200)])

    def registration(self, contact: str, expires: int, on_refusal: str = "end") -> str:
        """The row's first field is the user, and its second SIPp's authentication keyword."""
        headers = [f"Contact: <{contact}>", f"Expires: {expires}", "Supported: path"]
        named = (f'Authorization: Digest username="[field0]@{DOMAIN}", realm="{DOMAIN}", '
                 f'uri="{self.uri}", nonce="", response=""')
        return "".join([
            self._note("offered"), self._start("REGISTER", 1, [*headers, named]),
            self._refusals(1, on_refusal), self._receive(401, 1, 'auth="true"'),
            self._start("REGISTER", 2, [*headers, "[field1]"]),
            self._refusals(2, on_refusal), self._receive(200, 2, event=200)])
