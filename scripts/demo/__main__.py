"""Plays the scenes. All that it prints is read from SIPp's traces and the nodes' logs."""
import argparse
import json
import re
import signal
import sys
from pathlib import Path
from typing import Any, Optional

from harness.kamailio import StartupError
from harness.message import Message
from harness.network import Network
from harness.pcscf import alt_service
from harness.process import ENDING_SIGNALS
from harness.subscriber import register_with_sipp

from .core import (ALICE, CALL_TAKER, ECSCF, HANDSET, PCSCF, PSAP, SCSCF, AddressInUse, Core,
                   start_core)

IN_THE_CITY = (53.93, 11.3)
HOME_CELL = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000200000C9"
FRENCH_CELL = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=2080100010000001"


def show(title: str, sent: str, went: str, why: str) -> None:
    print(f"\n{title}\n  sent  {sent}\n  went  {went}\n  why   {why}", flush=True)


def describe(invite: Message, position: Optional[tuple[float, float]]) -> str:
    access = invite.header("P-Access-Network-Info") or ""
    if position:
        return f"INVITE {invite.uri} with a PIDF-LO point at {position[0]}, {position[1]}"
    if "cell-id" in access:
        return f"INVITE {invite.uri} from cell {access.rpartition('=')[2]}"
    return f"INVITE {invite.uri} with no location"


def call_record(core: Core, invite: Message) -> Any:
    line = core.ecscf.wait_for_log(f'emergency call {{"call_id":"{invite.call_id}"')
    return json.loads(line[line.index("{"):])


def place_call(net: Network, core: Core, title: str, uri: str, access: str = "3GPP-E-UTRAN-FDD",
               position: Optional[tuple[float, float]] = None) -> None:
    psap = net.sipp("psap_answer.xml", PSAP)
    handset = net.sipp(
        "handset_call_located.xml" if position else "handset_call.xml", HANDSET, PCSCF,
        keys={"uri": uri, "access": access}, rows=[position] if position else [],
        options=["-s", ALICE.user]).finish()
    sent, arrived = handset.sent("INVITE")[0], psap.finish().received("INVITE")[0]
    record = call_record(core, sent)
    why = (f"{record['reason']}, so the default PSAP serves" if record["source"] == "default"
           else f"the data names \"{record['psap']}\" for this {record['source']} location"
           " and service")
    show(title, describe(sent, position),
         f"{arrived.uris('Route')[0]} as {arrived.uri}, and was {record['outcome']}", why)


def call_from_abroad(net: Network, core: Core) -> None:
    handset = net.sipp("handset_380.xml", HANDSET, PCSCF, options=["-s", ALICE.user],
                       keys={"uri": "tel:112", "access": FRENCH_CELL}).finish()
    refusal = handset.received(380)[0]
    reason = core.pcscf.wait_for_log("refused with 380").rpartition(" ")[2]
    show("A subscriber dials 112 in France", describe(handset.sent("INVITE")[0], None),
         f"back as 380, of type {alt_service(refusal)[0][1]}, naming {refusal.uris('Contact')[0]}",
         f"{reason}: the handset has to call through the network that it is visiting")


def register_and_call_back(net: Network, core: Core) -> None:
    registration = register_with_sipp(net, ALICE, HANDSET, PCSCF, emergency=True).finish()
    held = core.scscf.rpc("ims_emergency.bindings")["bindings"]
    show("An emergency registration",
         f"REGISTER {ALICE.sip} with Contact {registration.sent()[0].uris('Contact')[0]}",
         "to the S-CSCF, which answered "
         + ", then ".join(str(m.status) for m in registration.received() if m.status >= 200),
         f"the sos parameter marks it; emergency bindings now held: {len(held)}")

    handset = net.sipp("callback_handset.xml", HANDSET)
    caller = net.sipp("callback_psap.xml", CALL_TAKER, SCSCF,
                      keys={"callee": ALICE.sip, "priority": "psap-callback"}).finish()
    sent, arrived = caller.sent("INVITE")[0], handset.finish().received("INVITE")[0]
    show("The PSAP calls back", f"INVITE {sent.uri} with Priority: {sent.header('Priority')}",
         f"{arrived.uri} through {len(arrived.values('Via')) - 1} proxies, and was answered",
         "a callback goes to the emergency binding, along its Path")


def try_own_data(data: Path, position: tuple[float, float]) -> None:
    with Network() as net:
        core = start_core(net, data.absolute())
        net.sipp("psap_answer.xml", PSAP)
        handset = net.sipp("handset_call_located.xml", HANDSET, PCSCF, rows=[position],
                           keys={"uri": "urn:service:test.sos"}).finish()
        decision = core.ecscf.rpc("ims_emergency.route", "at", f"{position[0]},{position[1]}")
        show(f"A test call on the data in {data}", describe(handset.sent("INVITE")[0], position),
             "to SIPp, in place of the real decision: "
             f"{handset.received(200)[0].header('Emergency-Test-Route')}",
             "\n        ".join(decision["explanation"]))


def play() -> None:
    with Network() as net:
        core = start_core(net)
        print(f"Kamailio runs as P-CSCF ({PCSCF}), S-CSCF ({SCSCF}) and E-CSCF ({ECSCF}),\n"
              "on the data in cfg/example-data. SIPp plays the handset and the PSAPs.")
        place_call(net, core, "A call with a position", "urn:service:sos", position=IN_THE_CITY)
        place_call(net, core, "The fire brigade, from the same place", "urn:service:sos.fire",
                   position=IN_THE_CITY)
        place_call(net, core, "A dialled number, located by its cell", "tel:110", HOME_CELL)
        place_call(net, core, "A call with no location", "urn:service:sos")
        call_from_abroad(net, core)
        register_and_call_back(net, core)
    print("\nDone. Everything that was started has been stopped.")


def interrupt(number: int, frame: object) -> None:
    """Unwinds once, so that a second Ctrl-C cannot cut the clean-up short."""
    for each in ENDING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    raise KeyboardInterrupt


def latitude_longitude(text: str) -> tuple[float, float]:
    lat, lon = map(float, text.split(","))
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError(text)
    return lat, lon


def main() -> int:
    parser = argparse.ArgumentParser(prog="make demo", usage="%(prog)s [DATA=DIR AT=LAT,LON]")
    parser.add_argument("--data", type=Path)
    parser.add_argument("--at", type=latitude_longitude)
    arguments = parser.parse_args()
    if (arguments.data is None) != (arguments.at is None):
        parser.error("DATA and AT go together")
    for each in ENDING_SIGNALS:
        signal.signal(each, interrupt)
    try:
        if arguments.data:
            try_own_data(arguments.data, arguments.at)
        else:
            play()
    except KeyboardInterrupt:
        print("\nInterrupted. Everything that was started has been stopped.", file=sys.stderr)
        return 130
    except StartupError as error:
        causes = re.findall(r"(?:ERROR|CRITICAL): ims_emergency .*?\(\): (.*)", str(error))
        print("demo: Kamailio did not start:", *(causes or [error]), sep="\n", file=sys.stderr)
        return 1
    except (AddressInUse, AssertionError, TimeoutError) as error:
        print(f"demo: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
