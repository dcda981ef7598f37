"""Ordinary calls at twice what the P-CSCF carries, and a storm of registrations on top."""
import time
from typing import Sequence

from harness.address import PCSCF, Address

from .answerer import Answerer
from .ledger import Ledger
from .scenarios import DOMAIN
from .stage import DrillFailed, Stage, subscribers, total
from .traffic import EVERYDAY, Stream, call, registrations, story

CALLEES = Address("127.0.0.45")
ORDINARY = call("ordinary", [], uri=f"sip:callee@{DOMAIN}")
# A little over twice, since SIPp falls behind on a busy machine.
OFFERED = 2.3
# Each ordinary INVITE and REGISTER holds a worker, as a host's database query would. That brings
# the limit down to where SIPp can offer twice as much from the same machine.
HOST = f"""#!define PCSCF_NEXT_HOP "{CALLEES.uri}"
onsend_route {{
    if($var(is_emergency) == 0 && !emergency_in_core("$si")) {{
        if(is_method("INVITE")) {{
            usleep("10000");
        }} else if(is_method("REGISTER")) {{
            usleep("2000");
        }}
    }}
}}
"""


def count(ledger: Ledger, kind: str, status: int = 0) -> int:
    return sum(each.kind == kind and status in (0, each.status)
               for each in ledger.attempts.values())


def rate_of(stage: Stage, streams: Sequence[Stream], ledger: Ledger, status: int = 0) -> float:
    """Ordinary calls a second, over a phase."""
    def so_far() -> tuple[int, float]:
        for stream in streams:
            stream.check()
            stream.read()
        return count(ledger, "ordinary", status), time.monotonic()

    stage.wait("ordinary calls", lambda: so_far()[0])
    calls, start = so_far()
    stage.holds_within(max(stage.phase, 1), lambda: False)
    more_calls, end = so_far()
    return (more_calls - calls) / (end - start)


def capacity(stage: Stage) -> float:
    """With 20 calls open at any time, the workers are never idle and nothing is shed."""
    ledger = Ledger()
    stream = Stream(stage.net, ledger, ORDINARY, 2000, at_once=20, hold_ms=0)
    rate = rate_of(stage, [stream], ledger, 200)
    stream.sipp.kill()
    return rate


def kernel_drops(address: Address) -> int:
    """What did not fit the socket's receive queue."""
    host = "".join(f"{int(part):02X}" for part in reversed(address.host.split(".")))
    with open("/proc/net/udp") as sockets:
        return sum(int(row.split()[-1]) for row in sockets if f": {host}:{address.port:04X}" in row)


def overload(stage: Stage) -> None:
    users, crowd = subscribers(5000), subscribers(2000, "crowd")
    Answerer(stage.net, CALLEES)
    stage.start_ecscfs()
    pcscf = stage.start_pcscf(HOST)
    stage.start_scscf(users + crowd)
    carried = capacity(stage)
    stage.offer(*EVERYDAY, story(users), rate=stage.rate / 2)

    storm = registrations("storm", crowd, 600)
    ledger = Ledger()
    flood = [Stream(stage.net, ledger, kind, OFFERED * carried) for kind in (ORDINARY, storm)]
    stage.wait("shedding", lambda: total([pcscf], "pcscf_shed"))
    offered = rate_of(stage, flood, ledger)
    stage.carry(2 * stage.phase)
    for stream in flood:
        stream.sipp.kill()
        stream.read()
    stage.carry()

    if offered < 2 * carried and not stage.is_short:
        raise DrillFailed(f"SIPp offered only {offered:.0f} calls a second, not {2 * carried:.0f}")
    stage.evidence.append(f"carries {carried:.0f} ordinary calls a second, was offered"
                          f" {offered:.0f} and as many registrations")
    stage.prove(count(ledger, "ordinary", 503), f"of {count(ledger, 'ordinary'):,} calls shed")
    stage.prove(count(ledger, "storm/register", 503),
                f"of {count(ledger, 'storm/register'):,} registrations shed")
    stage.evidence.append(f"{kernel_drops(PCSCF):,} packets dropped by the kernel,"
                          f" {total([pcscf], 'pcscf_failovers'):,} needless failovers")
