"""The HSS or the database fails under emergency registrations, calls and callbacks."""
import contextlib
import errno
import sqlite3
import subprocess
from pathlib import Path
from typing import Callable, Iterable, Sequence

from harness.hss import SAR
from harness.kamailio import Kamailio
from harness.lab import Lab, Setup
from harness.postgres import Postgres
from harness.registrar import SCHEMAS, sqlite_url
from harness.subscriber import Subscriber

from .ledger import Due
from .scenarios import scenario
from .stage import MEMORY, DrillFailed, Stage, subscribers, total
from .traffic import HANDSETS, Kind, callback_steps, story

# More than a drill uses, so that each registration is a new row and a new assignment.
USERS = 5000


def registered(stage: Stage) -> dict[int, str]:
    """The contacts that got their 200, by the number of the user."""
    return {int(call_id.rpartition(".")[2]) - 1: call_id.partition("///")[2]
            for call_id, attempt in stage.ledger.attempts.items()
            if attempt.kind == "story/register" and attempt.status == 200}


def start_stories(stage: Stage, users: Sequence[Subscriber]) -> None:
    stage.offer(story(users), rate=stage.rate / 3, calls=len(users))
    stage.carry()


def start_lab(stage: Stage) -> tuple[Lab, list[Subscriber]]:
    stage.start_ecscfs()
    parameters, dispatcher = stage.pcscf_settings()
    lab = Lab(stage.net, icscf=Setup(options=MEMORY),
              pcscf=Setup(parameters, ["REQUESTS_PER_SOURCE=1000000"], dispatcher, options=MEMORY),
              scscf=Setup({"home_country": "DE"}, options=MEMORY))
    return lab, [lab.subscriber() for _ in range(USERS)]


def check_hss(stage: Stage, lab: Lab, users: Sequence[Subscriber]) -> None:
    """A binding is found by its tel identity only once the HSS has sent the profile."""
    stage.drain()
    waiting = [users[number] for number in registered(stage)]
    count = len(waiting)

    def is_caught_up() -> bool:
        while waiting and lab.hss.scscf_of(waiting[-1]) and lab.scscf.rpc(
                "ims_emergency.bindings", waiting[-1].tel)["count"]:
            waiting.pop()
        return not waiting

    stage.wait("the HSS to learn of every registration", is_caught_up)
    stage.evidence.append(f"all {count:,} registrations known to the HSS afterwards")


def hss_hung(stage: Stage) -> None:
    """First the HSS hangs on SAR, the one request that the module sends. Then it hangs on all,
    so that the stock modules can authenticate nobody: those registrations are counted apart,
    while their calls, and callbacks to a user who registered earlier, must get through."""
    lab, users = start_lab(stage)
    start_stories(stage, users)
    lab.hss.hang(SAR)
    stage.carry()
    stage.prove(total([lab.scscf], "scscf_hss_failures"), "failed or late SARs")
    lab.hss.resume()
    stage.carry()

    number, contact = min(registered(stage).items())
    stage.offer(Kind("earlier", scenario(callback_steps()), {"callback": Due({contact})},
                     [[users[number].user]]), rate=stage.rate / 5)
    stage.read()
    before = set(stage.ledger.attempts) - set(stage.ledger.open)
    lab.hss.hang()
    stage.carry()
    stage.carry(0.5)
    lab.hss.resume()
    stage.carry()
    refused = [attempt for call_id, attempt in stage.ledger.attempts.items()
               if call_id not in before and attempt.kind == "story/register"
               and attempt.status not in (200, None)]
    for attempt in refused:
        attempt.is_apart = True
    stage.prove(len(refused), "registrations that nobody could authenticate")
    stage.carry()
    check_hss(stage, lab, users)


def start_storing(stage: Stage, url: str) -> Kamailio:
    users = subscribers(USERS)
    stage.start_ecscfs()
    stage.start_pcscf()
    scscf = stage.start_scscf(users, db_url=url)
    start_stories(stage, users)
    return scscf


def ride_out(stage: Stage, scscf: Kamailio) -> None:
    failures = total([scscf], "scscf_db_failures")
    stage.wait("a write to fail", lambda: total([scscf], "scscf_db_failures") > failures)
    stage.carry()
    stage.prove(total([scscf], "scscf_unsaved_bindings"), "bindings held in memory alone")


def check_rows(stage: Stage, scscf: Kamailio, query: Callable[[str], Iterable[str]]) -> None:
    stage.carry()
    stage.drain()
    stage.wait("the database to catch up", lambda: not total([scscf], "scscf_unsaved_bindings"))
    wanted = {f"<sip:{contact}@{HANDSETS};sos>" for contact in registered(stage).values()}
    if missing := wanted - set(query("SELECT contact FROM emergency_bindings")):
        raise DrillFailed(f"{len(missing)} bindings never reached the database: {min(missing)}")
    stage.evidence.append(f"all {len(wanted):,} stored afterwards")


def database_hung(stage: Stage) -> None:
    """PostgreSQL hangs and comes back; then it is stopped and started."""
    postgres = Postgres(stage.net)
    scscf = start_storing(stage, postgres.url)
    for outage in postgres.hang, postgres.stop:
        outage()
        ride_out(stage, scscf)
        postgres.resume()
        stage.wait("the backlog to go", lambda: not total([scscf], "scscf_unsaved_bindings"))
    check_rows(stage, scscf, postgres.sql)


def fill(file: Path) -> None:
    with file.open("ab", buffering=0) as filler:
        try:
            while True:
                filler.write(bytes(4096))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise


def disk_full(stage: Stage) -> None:
    """SQLite, on a tmpfs that only this mount namespace sees."""
    disk = stage.net.folder("disk")
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "drill", disk], check=True)
    stage.net.callback(lambda: subprocess.run(["umount", "--lazy", disk], check=True))
    database = stage.net.enter_context(
        contextlib.closing(sqlite3.connect(disk / "bindings.db", timeout=20)))
    database.executescript((SCHEMAS / "sqlite.sql").read_text())
    scscf = start_storing(stage, sqlite_url(disk / "bindings.db"))

    def is_refused() -> bool:
        """The journal of a write in progress frees its room again."""
        fill(disk / "filler")
        return "disk is full" in scscf.log

    stage.wait("SQLite to find the disk full", is_refused)
    ride_out(stage, scscf)
    stage.prove(scscf.log.count("disk is full"), 'times "disk is full" in the log')
    (disk / "filler").unlink()
    check_rows(stage, scscf, lambda query: (row[0] for row in database.execute(query)))
