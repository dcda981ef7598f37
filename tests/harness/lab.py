"""An IMS core on Kamailio's stock modules (tests/lab), with a simulated HSS and PCRF.

    lab = Lab(net, scscf=Setup(emergency={}))    # ims_emergency in the S-CSCF only
    alice = lab.subscriber()
    lab.register(net.peer(lab.new_address()), alice)
"""
import contextlib
import itertools
import json
import sqlite3
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

from .address import ICSCF, PCSCF, SCSCF, Address
from .application_server import ApplicationServer
from .diameter import REALM, TGPP
from .hss import CX, Hss
from .kamailio import Kamailio, modparams
from .message import Message
from .network import Network
from .paths import ROOT
from .pcrf import RX, Pcrf
from .peer import Peer
from .process import wait_until
from .subscriber import Subscriber, register

LAB = ROOT / "tests" / "lab"
HSS = Address("127.0.0.70", 3868)
PCRF = Address("127.0.0.71", 3868)
APPLICATION_SERVER = Address("127.0.0.80")
PATH_URI = f"sip:term@{PCSCF};lr"


@dataclass
class Setup:
    """What one node gets beyond its config."""
    # The parameters of ims_emergency. None leaves the module out; else WITH_EMERGENCY is defined.
    emergency: Optional[Mapping[str, object]] = None
    defines: Sequence[str] = ()  # NAME or NAME=VALUE
    extra: str = ""  # config text, read after all modules and their parameters
    files: Mapping[str, str | bytes] = field(default_factory=dict)  # put into the node's folder
    options: Sequence[str] = ()  # for the command line


def require_private_network() -> None:
    links = subprocess.run(["ip", "-json", "link", "show", "up"], capture_output=True, check=True)
    if [link["ifname"] for link in json.loads(links.stdout) if link] != ["lo"]:
        raise RuntimeError("the IMS modules flush the kernel's IPsec state: use scripts/isolate")


def diameter_config(own: Address, server: Address, application: int) -> str:
    return f"""<?xml version="1.0"?>
<DiameterPeer FQDN="{own.host}" Realm="{REALM}" Vendor_Id="{TGPP}" Product_Name="lab"
    AcceptUnknownPeers="0" DropUnknownOnDisconnect="1" Tc="2" Workers="2" QueueLength="256"
    TransactionTimeout="5" SessionsHashSize="128" DefaultAuthSessionTimeout="3600"
    MaxAuthSessionTimeout="3600">
  <Peer FQDN="{server.host}" Realm="{REALM}" port="{server.port}"/>
  <Auth id="{application}" vendor="{TGPP}"/>
  <DefaultRoute FQDN="{server.host}" metric="10"/>
</DiameterPeer>
"""


def remove_cdp_pipes(pid: int) -> None:
    """cdp leaves them behind when it is killed."""
    for pipe in Path("/tmp").glob(f"cdp_send_{pid}_*"):
        with contextlib.suppress(OSError):
            pipe.unlink()


class Lab:
    def __init__(self, net: Network, pcscf: Optional[Setup] = None, icscf: Optional[Setup] = None,
                 scscf: Optional[Setup] = None) -> None:
        require_private_network()
        self.net = net
        self._leftovers = net.enter_context(contextlib.ExitStack())
        self.hss = Hss(HSS, SCSCF, APPLICATION_SERVER)
        net.callback(self.hss.stop)
        self.pcrf = Pcrf(PCRF)
        net.callback(self.pcrf.stop)
        self.application_server = ApplicationServer(APPLICATION_SERVER)
        net.callback(self.application_server.close)
        self._numbers = itertools.count()
        self._addresses = itertools.count()
        self.pcscf = self._launch("pcscf", PCSCF, pcscf or Setup())
        self.icscf = self._launch("icscf", ICSCF, icscf or Setup())
        self.scscf = self._launch("scscf", SCSCF, scscf or Setup())
        for node in self.pcscf, self.icscf, self.scscf:
            self.wait_for(node)

    def _launch(self, role: str, address: Address, setup: Setup) -> Kamailio:
        diameter = (diameter_config(address, PCRF, RX) if role == "pcscf"
                    else diameter_config(address, HSS, CX))
        defines = list(setup.defines)
        parameters = ""
        if setup.emergency is not None:
            defines.append("WITH_EMERGENCY")
            parameters = modparams(setup.emergency)
        site = (f"listen=udp:{address}\nlisten=tcp:{address}\n"
                f'#!define OWN_ADDRESS "{address}"\n#!define OWN_URI "{address.uri}"\n')
        folder = self.net.folder(role, {
            "site.cfg": site, "local.cfg": parameters + setup.extra + "\n",
            "diameter.xml": diameter, **setup.files})
        for config in LAB.glob("*.cfg"):
            if not (folder / config.name).exists():
                (folder / config.name).symlink_to(config)
        with contextlib.closing(sqlite3.connect(folder / "lab.db")) as database:
            database.executescript("PRAGMA synchronous = OFF;" + (LAB / "lab.sql").read_text())
        defines.append(f'DB_URL="sqlite:///{folder}/lab.db"')
        options = [word for define in defines for word in ("-A", define)]
        return self.net.adopt(
            Kamailio(role, folder, folder / f"{role}.cfg", [*options, *setup.options]))

    def wait_for(self, node: Kamailio) -> None:
        """Waits until the node answers RPC and its Diameter peer is open."""
        node.wait_until_ready()
        wait_until(lambda: "I_Open" in str(node.rpc("cdp.list_peers")), f"{node.name}'s peer")
        for process in node.rpc("core.psx"):
            self._leftovers.callback(remove_cdp_pipes, process["PID"])

    def add_scscf(self, address: Address, setup: Setup) -> Kamailio:
        """A further S-CSCF. Set hss.next_scscf, or call hss.assign(), to send users there."""
        node = self._launch("scscf", address, setup)
        self.wait_for(node)
        return node

    def restart(self, node: Kamailio) -> None:
        """kill -9, then a new start."""
        node.restart()
        self.wait_for(node)

    def subscriber(self, **details: Any) -> Subscriber:
        """Provisions a new subscriber, with a SIP and a tel identity. See Subscriber."""
        serial = next(self._numbers)
        number = f"+1{201 + serial // 100}55501{serial % 100:02}"
        details = {"user": f"user{serial}", "number": number, **details}
        return self.hss.add(Subscriber(**details))

    def new_address(self) -> Address:
        """One that no handset has used: the P-CSCF knows a registration by its address."""
        serial = next(self._addresses)
        return Address(f"127.1.{serial // 250}.{serial % 250 + 1}")

    def register(self, peer: Peer, subscriber: Subscriber, **details: Any) -> Message:
        """Registers through the P-CSCF, and returns the final response. See register()."""
        return register(peer, subscriber, PCSCF, **details)
