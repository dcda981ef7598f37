"""What every drill has: the nodes, the far ends, the traffic and its ledger."""
import contextlib
import dataclasses
import time
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence

from harness.address import ECSCF, HANDSET, PCSCF, PSAP, SCSCF, Address
from harness.ecscf import squares
from harness.kamailio import Kamailio
from harness.network import Network
from harness.pcscf import PATH_URI, dispatcher_list, dispatcher_parameters
from harness.registrar import start_registrar
from harness.subscriber import Subscriber

from .answerer import Answerer, Request
from .ledger import Attempt, Ledger, Tally
from .traffic import CALLER_PATIENCE, HANDSETS, Kind, Stream

ECSCFS = (ECSCF, Address("127.0.0.51"))
CORE_NETWORKS = "127.0.0.32/27"
MEMORY = ("-m", "256", "-x", "tlsf", "-X", "tlsf")
DATA = {
    "psaps.csv": "psap,uri\n" + "".join(
        f"{target.rstrip('2')},sip:{target}@{PSAP}\n"
        for target in "west west2 east busy busy2 north national".split()),
    "areas.geojson": squares("west", "east", "busy", "north"),
    "cells.csv": "mcc,net,area,cell,psap\n262,1,1,1,east\n",
    "civic.csv": "country,a3,psap\nDE,Oststadt,east\n"}


class DrillFailed(Exception):
    pass


def take_calls(request: Request) -> tuple[Optional[int], Sequence[str]]:
    if "///cancelled-" in request.call_id or "///hasty-" in request.call_id:
        return None, ()
    if "///detour-" in request.call_id and request.source[0] == ECSCFS[0].host:
        return 503, ()
    return 503 if request.target == "busy" else 200, ()


def subscribers(count: int, name: str = "user") -> list[Subscriber]:
    return [Subscriber(f"{name}{number}") for number in range(count)]


class Stage:
    def __init__(self, net: Network, is_short: bool) -> None:
        self.net, self.is_short = net, is_short
        self.ledger = Ledger()
        self.streams: list[Stream] = []
        self.evidence: list[str] = []
        self.psaps = Answerer(net, PSAP, take_calls)
        self.handsets = Answerer(net, HANDSETS)
        self.data_dir = net.folder("data", DATA)
        # Calls a second over all kinds, and the least length of a phase in seconds.
        self.rate, self.phase = (25, 0.5) if is_short else (100, 10.0)

    def start_ecscfs(self, count: int = 2, **parameters: object) -> list[Kamailio]:
        """The timers are the defaults. The short form probes sooner, and gives a lookup the
        time that a busy machine may need."""
        timers = {"psap_probe_interval": 1, "lookup_timeout": 2000} if self.is_short else {}
        return [self.net.node("ecscf", address, {
            "data_dir": self.data_dir, "default_psap": "national", **timers, **parameters},
            options=MEMORY) for address in ECSCFS[:count]]

    def pcscf_settings(self) -> tuple[dict[str, object], str]:
        return ({"home_country": "DE", "pcscf_uri": PATH_URI, "core_networks": CORE_NETWORKS},
                dispatcher_parameters(self.net, dispatcher_list(ECSCFS)))

    def start_pcscf(self, extra: str = "") -> Kamailio:
        parameters, dispatcher = self.pcscf_settings()
        return self.net.node("pcscf", PCSCF, parameters,
                             f'{dispatcher}#!define PCSCF_REGISTRAR "{SCSCF.uri}"\n{extra}', MEMORY)

    def start_scscf(self, users: Sequence[Subscriber], **parameters: object) -> Kamailio:
        """It trusts the callers' address, since their SIPp plays the PSAP's callback too."""
        return start_registrar(self.net, users, parameters, trusted=f"{HANDSET.host}/32",
                               options=MEMORY)

    def offer(self, *kinds: Kind, rate: Optional[float] = None, **settings: Any) -> None:
        """The kinds share the rate."""
        self.streams += [Stream(self.net, self.ledger, kind, (rate or self.rate) / len(kinds),
                                **settings) for kind in kinds]

    def read(self) -> None:
        for stream in self.streams:
            stream.check()
            stream.read()

    def holds_within(self, seconds: float, condition: Callable[[], object]) -> bool:
        deadline = time.monotonic() + seconds
        while True:
            self.read()
            if condition():
                return True
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)

    def wait(self, what: str, condition: Callable[[], object], seconds: float = 60) -> None:
        if not self.holds_within(seconds, condition):
            raise DrillFailed(f"waited {seconds:.0f} s for {what}")

    def carry(self, seconds: Optional[float] = None,
              unless: Callable[[Attempt], bool] = lambda attempt: False) -> None:
        """Lets traffic run for a phase, and then until each open request has its final response:
        the end of a fault must not be what saves a call."""
        self.read()
        first, seconds = len(self.ledger.attempts), seconds or self.phase
        self.holds_within(seconds, lambda: False)
        self.wait("traffic", lambda: len(self.ledger.attempts) >= first + 10)
        attempts = list(self.ledger.open.values())
        self.wait("final responses", lambda: all(each.status or unless(each) for each in attempts),
                  CALLER_PATIENCE)

    def expect(self, kind: str, **changes: Any) -> None:
        """Changes what is due, for the requests that are open or yet to come."""
        self.read()
        self.ledger.expect(kind, dataclasses.replace(self.ledger.dues[kind], **changes))

    @contextlib.contextmanager
    def falling_back(self, fallbacks: Mapping[str, Sequence[str]]) -> Iterator[None]:
        """Allows further targets, by kind. Leave it once the nodes have recovered."""
        for kind, targets in fallbacks.items():
            self.expect(kind, fallbacks=set(targets))
        yield
        for kind in fallbacks:
            self.expect(kind, fallbacks=set())

    def prove(self, count: int, what: str) -> None:
        """A drill whose fault left no trace has shown nothing."""
        if count <= 0:
            raise DrillFailed(f"the fault did not bite: {count} {what}")
        self.evidence.append(f"{count:,} {what}")

    def drain(self) -> None:
        for stream in self.streams:
            stream.stop()
        self.holds_within(3 * CALLER_PATIENCE,
                          lambda: not any(stream.sipp.running for stream in self.streams))
        self.read()

    def tally(self) -> Tally:
        return self.ledger.tally(self.psaps.get("reached") | self.handsets.get("reached"),
                                 self.psaps.get("answered_by") | self.handsets.get("answered_by"))


def total(nodes: Sequence[Kamailio], statistic: str) -> int:
    return sum(node.statistics()[statistic] for node in nodes)
