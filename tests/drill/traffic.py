"""The kinds of traffic, and a SIPp that offers one of them at a steady rate."""
import signal
from dataclasses import dataclass, field, replace
from typing import Mapping, Optional, Sequence

from harness.address import HANDSET, PCSCF, SCSCF, Address
from harness.bodies import SDP, circle, civic, located, point
from harness.network import Network
from harness.pcscf import SOS, cell
from harness.registrar import CALLBACK
from harness.subscriber import Subscriber

from .ledger import OWN_CONTACT, Due, Ledger
from .scenarios import DOMAIN, WITH_SDP, Step, aim_at, scenario

# Where the registered contacts are.
HANDSETS = Address("127.0.0.11")
# Longer than SIP's 64 * T1, so that SIPp never gives up before the network has.
CALLER_PATIENCE = 40
MOST_CALLS = 200_000
HOME_CELL, FRENCH_CELL = cell(262), cell(208)
# The middles of the squares in the drills' data.
WEST, EAST, BUSY, NORTH = ((50.5, lon + 0.5) for lon in (8, 9, 10, 11))


@dataclass(frozen=True)
class Kind:
    name: str
    scenario: str
    dues: Mapping[str, Due]  # by step
    rows: Sequence[Sequence[str]] = field(default=(), repr=False)

    def sent_to(self, *targets: str) -> "Kind":
        return replace(self, dues={"call": replace(self.dues["call"], targets=set(targets))})


def call(name: str, targets: Sequence[str], headers: Sequence[str] = (WITH_SDP,),
         body: bytes = SDP, uri: str = SOS, status: int = 200) -> Kind:
    return Kind(name, scenario(Step("call", uri).call(headers, body)),
                {"call": Due(set(targets), status=status)})


def cancelled(name: str, after: int) -> Kind:
    return Kind(name, scenario(Step("call", SOS).cancelled_call(after, *located(point(*EAST)))),
                {"call": Due({"east"}, status=487)})


POSITION = call("position", ["west"], *located(circle(*WEST, 50)))
CIVIC = call("civic", ["east"], *located(civic(country="DE", A3="Oststadt")))
CELL = call("cell", ["east"], [HOME_CELL, WITH_SDP])
NUMBER = call("number", ["east"], [HOME_CELL, WITH_SDP], uri="tel:110")
NOWHERE = call("nowhere", ["national"])
UNREADABLE = call("unreadable", ["national"], *located("<gml:Point><gml:pos>here"))
ABROAD = call("abroad", [], [FRENCH_CELL, WITH_SDP], uri="tel:112", status=380)
FAILOVER = call("failover", ["busy", "busy2"], *located(point(*BUSY)))
MAPPED = call("mapped", ["mapped"], *located(point(*NORTH)))
CANCELLED, HASTY = cancelled("cancelled", 180), cancelled("hasty", 100)
MESSAGE = Kind("message", scenario(Step("call", SOS).message([HOME_CELL])),
               {"call": Due({"east"}, is_call=False)})
EVERYDAY = (POSITION, CELL, NUMBER, NOWHERE, MESSAGE)


def credentials(users: Sequence[Subscriber]) -> list[Sequence[str]]:
    return [(each.user, f"[authentication username={each.private} password={each.password}]")
            for each in users]


def registration_step() -> Step:
    return Step("register", f"sip:{DOMAIN}", f"sip:[field0]@{DOMAIN}", "[field0]")


def registrations(name: str, users: Sequence[Subscriber], expires: int, sos: str = "") -> Kind:
    return Kind(name, scenario(registration_step().registration(
        f"sip:[field0]@{HANDSETS}{sos}", expires)), {"register": Due(is_call=False)},
        credentials(users))


def callback_steps() -> str:
    return aim_at(SCSCF) + Step("callback", f"sip:[field0]@{DOMAIN}", caller="calltaker").call(
        [CALLBACK, WITH_SDP], is_second=True)


def story(users: Sequence[Subscriber], expires: int = 600, name: str = "story") -> Kind:
    """A user registers for emergency, calls, and is called back. If the registration fails it
    calls all the same. Each registration has a contact of its own, so a stale one shows."""
    def emergency_call(step: str) -> str:
        return Step(step, SOS, caller="[field0]").call([HOME_CELL, WITH_SDP])

    return Kind(name, scenario(
        registration_step().registration(f"sip:[call_id]@{HANDSETS};sos", expires, "refused"),
        emergency_call("call"), callback_steps(),
        '<nop next="end"/>\n<label id="refused"/>\n', emergency_call("unregistered"),
    ), {"register": Due(is_call=False), "call": Due({"east"}), "unregistered": Due({"east"}),
        "callback": Due({OWN_CONTACT})}, credentials(users))


class Stream:
    """It starts calls on time whatever became of the earlier ones, unless `at_once` is given."""

    def __init__(self, net: Network, ledger: Ledger, kind: Kind, rate: float,
                 calls: int = MOST_CALLS, at_once: Optional[int] = None,
                 hold_ms: int = 200) -> None:
        self._ledger, self._unread = ledger, ""
        serial = len(net.processes)
        for step, due in kind.dues.items():
            ledger.dues[kind.name if step == "call" else f"{kind.name}/{step}"] = due
        folder = net.folder("stream", {"scenario.xml": kind.scenario, "events": ""})
        self._events = net.enter_context((folder / "events").open())
        self.sipp = net.sipp(
            folder / "scenario.xml", Address(HANDSET.host, 10000 + serial), PCSCF,
            calls=calls, rows=kind.rows, trace=False, options=[
                "-r", rate, "-l", at_once or calls, "-d", hold_ms, "-auth_uri", DOMAIN,
                "-cid_str", f"{kind.name}-{serial}.%u", "-default_behaviors", "none",
                "-recv_timeout", CALLER_PATIENCE * 1000, "-max_invite_retrans", 7,
                "-max_non_invite_retrans", 10, "-buff_size", 1 << 21, "-timer_resol", 10,
                "-trace_logs", "-log_file", folder / "events"])

    def read(self) -> None:
        *lines, self._unread = (self._unread + self._events.read()).split("\n")
        for line in lines:
            self._ledger.enter(line)

    def stop(self) -> None:
        """SIPp starts no more calls, and ends with the last of the others."""
        if self.sipp.running:
            self.sipp.signal(signal.SIGUSR1)

    def check(self) -> None:
        """Status 1 is a failed call, which is the ledger's business."""
        if not self.sipp.running and self.sipp.wait() not in (0, 1):
            self.sipp.finish()
