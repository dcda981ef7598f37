"""100,000 mixed calls, after which the nodes hold no more memory than before."""
import contextlib
import os
import sqlite3
from typing import Mapping, Sequence
from unittest import mock

from harness.bodies import located, point
from harness.far_ends import HeldServer, LostServer, Reply, Request, lost_error, lost_mapping
from harness.kamailio import Kamailio
from harness.registrar import SCHEMAS, sqlite_database, sqlite_url

from . import memory
from .lookups import MAPPED_URI
from .scenarios import WITH_SDP
from .stage import DrillFailed, Stage, subscribers, total
from .traffic import (ABROAD, CANCELLED, CELL, CIVIC, FAILOVER, HASTY, MAPPED, MESSAGE, NORTH,
                      NOWHERE, NUMBER, POSITION, UNREADABLE, WEST, Kind, call, registrations, story)

CACHED = (NORTH[0] + 0.25, NORTH[1])
BINDING_SECONDS = 10
# For allocators that round. The smallest block, lost on each call of the rarest kind, comes to
# several times as much.
SLACK = 8192

Mix = Sequence[tuple[Kind, int]]  # with each kind's share in a hundred calls


class NorthernLost(LostServer):
    """It knows two positions, and lets one of them be cached."""

    headers: Mapping[str, str] = {}

    def answer(self, request: Request) -> Reply:
        reply = lost_error("notFound")
        for (lat, lon), expires in (CACHED, "NO-EXPIRATION"), (NORTH, "NO-CACHE"):
            if f">{lat}".encode() in request.body and f" {lon}".encode() in request.body:
                reply = lost_mapping(MAPPED_URI, expires=expires)
        return Reply(reply.body, headers=self.headers)


def mix(stories: Kind, reference: Kind) -> Mix:
    return [
        (POSITION, 15), (CELL, 15), (NUMBER, 10), (NOWHERE, 5), (ABROAD, 5), (FAILOVER, 5),
        (MAPPED, 5), (CANCELLED, 4), (HASTY, 4), (MESSAGE, 4), (CIVIC, 4), (UNREADABLE, 4),
        (call("cached", ["mapped"], *located(point(*CACHED))), 4), (reference, 4),
        (call("detour", ["national"]), 4), (stories, 8)]


def play(stage: Stage, kinds: Mix, calls: int) -> None:
    """Few calls are open at once, so a slow machine takes longer and is not overloaded."""
    for kind, share in kinds:
        stage.offer(kind, rate=6 * share, calls=calls * share // 100, at_once=share, hold_ms=20)
    stage.wait("the calls to end", lambda: not any(each.sipp.running for each in stage.streams),
               60 + calls / 50)


def at_rest(stage: Stage, nodes: Mapping[str, Kamailio]) -> memory.Figures:
    def measure() -> memory.Figures:
        return {key: size for name, node in nodes.items()
                for key, size in memory.allocated(name, node).items()}

    def is_steady() -> bool:
        """Longer than a tick of the timer that removes expired bindings."""
        stage.holds_within(1.2, lambda: False)
        readings.append(measure())
        return readings[-1] == readings[-2]

    stage.wait("transactions to end",
               lambda: not any(node.rpc("tm.stats")["current"] for node in nodes.values()))
    stage.wait("bindings to expire", lambda: not total([nodes["S-CSCF"]], "scscf_bindings"))
    readings = [measure()]
    stage.wait("memory to come to rest", is_steady)
    return readings[-1]


def compare(stage: Stage, before: memory.Figures, after: memory.Figures) -> None:
    growth = {key: after[key] - size for key, size in before.items()}
    for kind in "shared", "pkg", "heap":
        changes = [change for (of, _), change in growth.items() if of == kind]
        stage.evidence.append(f"{kind} memory: {min(changes):+,} to {max(changes):+,} bytes, in"
                              f" {len(changes)} {'nodes' if kind == 'shared' else 'processes'}")
    if leaks := [f"{kind} memory of {owner} grew by {change:,} bytes"
                 for (kind, owner), change in growth.items() if change > SLACK]:
        raise DrillFailed("\n    ".join(leaks))


def bindings_database(stage: Stage) -> str:
    """With a page cache so small that the warm-up fills it."""
    path = sqlite_database(stage.net, SCHEMAS / "sqlite.sql")
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA default_cache_size = 10")
    return sqlite_url(path)


def soak(stage: Stage) -> None:
    users = subscribers(300 if stage.is_short else 1000)
    lost = stage.net.enter_context(NorthernLost())
    held = stage.net.enter_context(HeldServer(point(*WEST)))
    reference = call("reference", ["west"], [f"Geolocation: <{held.url}>", WITH_SDP])
    kinds = mix(story(users, BINDING_SECONDS), reference)
    with mock.patch.dict(os.environ, GLIBC_TUNABLES=memory.TUNABLES):
        # Every lookup is meant to succeed, however busy the machine.
        ecscfs = stage.start_ecscfs(lost_url=lost.url, location_hosts=held.address,
                                    lookup_timeout=5000)
        nodes = {"P-CSCF": stage.start_pcscf(), "E-CSCF 1": ecscfs[0], "E-CSCF 2": ecscfs[1],
                 "S-CSCF": stage.start_scscf(users, min_expires=1, db_url=bindings_database(stage))}

    def play_and_measure(calls: int) -> memory.Figures:
        """The last few lookups use up the connections that libcurl keeps."""
        play(stage, kinds, calls)
        lost.headers = held.usual.headers = {"Connection": "close"}
        play(stage, [(MAPPED, 80), (reference, 20)], 100)
        lost.headers = held.usual.headers = {}
        return at_rest(stage, nodes)

    # The table of bindings keeps its largest size, so it is first grown beyond the soak's need.
    stage.offer(registrations("crowd", users, BINDING_SECONDS, ";sos"), rate=1000,
                calls=len(users), at_once=20)
    before = play_and_measure(500 if stage.is_short else 5000)
    compare(stage, before, play_and_measure(1500 if stage.is_short else 100_000))
    for statistic in ("ecscf_failovers", "ecscf_cancelled", "ecscf_bad_locations", "lost_requests",
                      "lost_cache_hits", "held_requests"):
        stage.prove(total(ecscfs, statistic), statistic)
    stage.prove(total([nodes["P-CSCF"]], "pcscf_failovers"), "pcscf_failovers")
