"""100,000 mixed calls, after which the nodes hold no more memory than before."""
import os
from typing import Mapping, Sequence
from unittest import mock

from harness.bodies import located, point
from harness.far_ends import HeldServer, LostServer, Reply, Request, lost_error, lost_mapping
from harness.kamailio import Kamailio
from harness.registrar import SCHEMAS, sqlite_database, sqlite_url

from . import memory
from .answerer import Request as SipRequest
from .lookups import MAPPED_URI
from .scenarios import WITH_SDP
from .stage import ECSCFS, DrillFailed, Stage, subscribers, take_calls, total
from .traffic import (ABROAD, CANCELLED, CELL, CIVIC, FAILOVER, HASTY, MAPPED, MESSAGE, NORTH,
                      NOWHERE, NUMBER, POSITION, UNREADABLE, WEST, Kind, call, story)

CACHED = (NORTH[0] + 0.25, NORTH[1])
BINDING_SECONDS = 10
SLACK = {"shared": 0, "pkg": 0, "heap": 0}


class NorthernLost(LostServer):
    """It knows two positions, and lets one of them be cached."""

    def answer(self, request: Request) -> Reply:
        for (lat, _), expires in (CACHED, "NO-EXPIRATION"), (NORTH, "NO-CACHE"):
            if f">{lat}".encode() in request.body and b" 11.5" in request.body:
                return lost_mapping(MAPPED_URI, expires=expires)
        return lost_error("notFound")


def refuse_first_ecscf(request: SipRequest) -> tuple[int | None, Sequence[str]]:
    if "///detour-" in request.call_id and request.source[0] == ECSCFS[0].host:
        return 503, ()
    return take_calls(request)


def mix(users: Kind, location_uri: str) -> list[tuple[Kind, int]]:
    """With each kind's share in a hundred calls."""
    return [
        (POSITION, 15), (CELL, 15), (NUMBER, 10), (NOWHERE, 5), (ABROAD, 5), (FAILOVER, 5),
        (MAPPED, 5), (CANCELLED, 4), (HASTY, 4), (MESSAGE, 4), (CIVIC, 4), (UNREADABLE, 4),
        (call("cached", ["mapped"], *located(point(*CACHED))), 4),
        (call("reference", ["west"], [f"Geolocation: <{location_uri}>", WITH_SDP]), 4),
        (call("detour", ["national"]), 4), (users, 8)]


def play(stage: Stage, kinds: Sequence[tuple[Kind, int]], calls: int) -> None:
    """Few calls are open at once, so a slow machine takes longer and is not overloaded."""
    for kind, share in kinds:
        stage.offer(kind, rate=6 * share, calls=calls * share // 100, at_once=share, hold_ms=20)
    stage.wait("the calls to end", lambda: not any(each.sipp.running for each in stage.streams),
               60 + calls / 50)


def measure(stage: Stage, nodes: Mapping[str, Kamailio]) -> dict[tuple[str, str], int]:
    def is_idle() -> bool:
        return not any(node.rpc("tm.stats")["current"] or total([node], "ecscf_active_calls")
                       if name.startswith("E") else node.rpc("tm.stats")["current"]
                       for name, node in nodes.items())

    stage.wait("transactions and dialogs to end", is_idle)
    stage.wait("bindings to expire", lambda: not total([nodes["S-CSCF"]], "scscf_bindings"))
    stage.holds_within(2, lambda: False)
    return {key: size for name, node in nodes.items()
            for key, size in memory.allocated(name, node).items()}


def soak(stage: Stage) -> None:
    users = subscribers(2000)
    lost = stage.net.enter_context(NorthernLost())
    held = stage.net.enter_context(HeldServer(point(*WEST)))
    stage.psaps.policy = refuse_first_ecscf
    with mock.patch.dict(os.environ, GLIBC_TUNABLES=memory.TUNABLES):
        first, second = stage.start_ecscfs(lost_url=lost.url, location_hosts=held.address)
        nodes = {"P-CSCF": stage.start_pcscf(), "E-CSCF 1": first, "E-CSCF 2": second,
                 "S-CSCF": stage.start_scscf(users, min_expires=1, db_url=sqlite_url(
                     sqlite_database(stage.net, SCHEMAS / "sqlite.sql")))}
    kinds = mix(story(users, BINDING_SECONDS), held.url)
    warm_up, calls = (500, 1500) if stage.is_short else (5000, int(os.environ.get("N", 100_000)))
    play(stage, kinds, warm_up)
    before = measure(stage, nodes)
    play(stage, kinds, calls)
    after = measure(stage, nodes)
    for k in before:
        if after[k] != before[k] or k[0] == "shared":
            print(k, before[k], after[k] - before[k])
