"""Runs the drills, prints a line for each, and fails if a call was lost or misrouted."""
import argparse
import gc
import shutil
import signal
import sys
import time
from typing import Callable

from harness.kamailio import Kamailio, StartupError
from harness.lab import require_private_network
from harness.network import Network
from harness.paths import BUILD
from harness.process import ENDING_SIGNALS

from . import lookups, outages, overload, packet_loss, registrations, reloads, soak
from .stage import DrillFailed, Stage

DRILLS: dict[str, Callable[[Stage], None]] = {
    drill.__name__.replace("_", "-"): drill for drill in (
        outages.ecscf_killed, outages.psap_silent, lookups.lost_hung, lookups.lrf_hung,
        registrations.hss_hung, registrations.database_hung, registrations.disk_full,
        reloads.reloads, overload.overload, packet_loss.packet_loss, soak.soak)}
COLUMNS = ("offered", "answered", "lost", "misrouted", "fallback", "apart")
MOST_COMPLAINTS = 10


def print_row(name: str, cells: list[str], verdict: str = "") -> None:
    print(f"{name:14}" + "".join(f"{cell:>10}" for cell in cells) + verdict, flush=True)


def keep_logs(name: str, net: Network) -> str:
    folder = BUILD / "drill" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for number, process in enumerate(net.processes):
        errors = process.folder / "errors.log"
        (folder / f"{number}-{process.name.split()[0]}.log").write_text(
            process.log + (errors.read_text(errors="replace") if errors.exists() else ""))
    return f"the logs are in {folder}"


def run(name: str, is_short: bool) -> bool:
    gc.collect()
    start, problems = time.monotonic(), []
    with Network() as net:
        stage = Stage(net, is_short)
        try:
            DRILLS[name](stage)
        except (DrillFailed, StartupError, OSError) as error:
            problems.append(f"{type(error).__name__}: {error}")
        stage.drain()
        tally = stage.tally()
        problems += [f"{each.name} has died" for each in net.processes
                     if isinstance(each, Kamailio) and (each.crashed or not each.running)]
        problems += tally.complaints[:MOST_COMPLAINTS]
        print_row(name, [*(f"{tally.counts[column]:,}" for column in COLUMNS),
                         f"{tally.slowest / 1000:.1f} s"],
                  f"  {'FAILED' if problems else 'ok'} in {time.monotonic() - start:.0f} s")
        for line in stage.evidence + problems + ([keep_logs(name, net)] if problems else []):
            print(f"    {line}", flush=True)
    return not problems


def interrupt(number: int, frame: object) -> None:
    for each in ENDING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    sys.exit(128 + number)


def main() -> int:
    parser = argparse.ArgumentParser(prog="drill", description=__doc__)
    parser.add_argument("--short", action="store_true", help="the short form, for CI")
    parser.add_argument("names", nargs="*", metavar="DRILL", help=", ".join(DRILLS))
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in DRILLS]:
        parser.error(f"there is no drill {unknown[0]}; choose from {', '.join(DRILLS)}")
    require_private_network()
    # A collection would hold up the readers of the logs, and so the nodes that write them.
    gc.disable()
    for each in ENDING_SIGNALS:
        signal.signal(each, interrupt)
    print_row("drill", [*COLUMNS, "slowest"])
    failed = [name for name in arguments.names or DRILLS if not run(name, arguments.short)]
    print(f"Failed: {', '.join(failed)}" if failed else "No call was lost or misrouted.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
