"""The demo's network: a P-CSCF, an S-CSCF and an E-CSCF, each from cfg/kamailio.cfg."""
import socket
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from harness.address import Address
from harness.kamailio import Kamailio
from harness.network import Network
from harness.paths import EXAMPLE_DATA
from harness.pcscf import dispatcher_list, dispatcher_parameters
from harness.registrar import start_registrar
from harness.subscriber import Subscriber

# Not 5060, which a Kamailio on this machine may hold. The example data names PSAP.
HANDSET, PCSCF, SCSCF, ECSCF, PSAP, CALL_TAKER = (
    Address(f"127.0.0.{host}", 15060) for host in (10, 20, 40, 50, 60, 61))
ALICE = Subscriber("alice")


class AddressInUse(Exception):
    pass


@dataclass
class Core:
    pcscf: Kamailio
    scscf: Kamailio
    ecscf: Kamailio


def check_addresses() -> None:
    """Kamailio would share a busy UDP port without a word, and lose messages to its owner."""
    for address in (HANDSET, PCSCF, SCSCF, ECSCF, PSAP, CALL_TAKER):
        with socket.socket(address.family, socket.SOCK_DGRAM) as probe:
            try:
                probe.bind(address.pair)
            except OSError as error:
                raise AddressInUse(f"cannot use {address}: {error.strerror}") from error


def start_core(net: Network, own_data: Optional[Path] = None) -> Core:
    """Own data may name real PSAPs, so it gets test calls, which all end at SIPp."""
    check_addresses()
    routing: dict[str, object] = {"data_dir": EXAMPLE_DATA, "default_psap": "national"}
    if own_data:
        routing = {"data_dir": own_data, "default_psap": f"sip:default@{PSAP}", "test_calls": 1,
                   "test_psap": PSAP.uri, "bgcf_uri": PSAP.uri}
    return Core(
        pcscf=net.node(
            "pcscf", PCSCF, {"pcscf_uri": f"sip:term@{PCSCF};lr", "core_networks": "127.0.0.32/27",
                             "test_calls": bool(own_data)},
            dispatcher_parameters(net, dispatcher_list([ECSCF]))
            + f'#!define PCSCF_REGISTRAR "{SCSCF.uri}"\n'),
        scscf=start_registrar(net, [ALICE], address=SCSCF, trusted=f"{CALL_TAKER.host}/32"),
        ecscf=net.node("ecscf", ECSCF, routing, options=["-m", "512"]))
