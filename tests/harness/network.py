"""Owns everything that a test, a drill or the demo starts, and ends it."""
import contextlib
import ssl
import tempfile
from pathlib import Path
from typing import Any, ClassVar, Mapping, Optional, Sequence, TypeVar

from .address import Address
from .kamailio import Kamailio, modparams
from .paths import CFG
from .peer import Peer
from .process import Process, uninterrupted
from .sipp import Sipp

P = TypeVar("P", bound=Process)


class Network(contextlib.ExitStack):
    open_networks: ClassVar[list["Network"]] = []

    def __init__(self) -> None:
        super().__init__()
        # Short, because the path of a UNIX socket is limited to 107 bytes.
        self.root = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="em-")))
        self.processes: list[Process] = []
        self.open_networks.append(self)
        self.callback(self.open_networks.remove, self)
        self.callback(self._fail_on_crash)

    def _fail_on_crash(self) -> None:
        for process in self.processes:
            if isinstance(process, Kamailio) and process.crashed:
                raise AssertionError(f"{process.name} crashed:\n{process.log[-4000:]}")

    def folder(self, name: str, files: Optional[Mapping[str, str | bytes]] = None) -> Path:
        folder = Path(tempfile.mkdtemp(prefix=f"{name}-", dir=self.root))
        for file, content in (files or {}).items():
            (folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    def adopt(self, process: P) -> P:
        self.processes.append(process)
        self.callback(process.kill)
        return process

    def kamailio(self, name: str, config: str | Path, options: Sequence[str] = (),
                 files: Optional[Mapping[str, str | bytes]] = None) -> Kamailio:
        """Starts Kamailio on a config file, or on the text of one. Raises StartupError."""
        folder = self.folder(name, files)
        if isinstance(config, str):
            (folder / "host.cfg").write_text(config)
            config = folder / "host.cfg"
        with uninterrupted():
            node = self.adopt(Kamailio(name, folder, config, options))
        node.wait_until_ready()
        return node

    def node(self, role: str, address: Address, parameters: Mapping[str, object], extra: str = "",
             options: Sequence[str] = (),
             files: Optional[Mapping[str, str | bytes]] = None) -> Kamailio:
        """Starts cfg/kamailio.cfg as "pcscf", "scscf" or "ecscf". The parameters are the
        module's, and `extra` ends kamailio-local.cfg."""
        local = (f"listen=udp:{address}\nlisten=tcp:{address}\n"
                 + modparams({"home_country": "DE", **parameters}) + extra)
        return self.kamailio(role, CFG / "kamailio.cfg", ["-A", f"WITH_{role.upper()}", *options],
                             {"kamailio-local.cfg": local, **(files or {})})

    def peer(self, address: Address, transport: str = "udp",
             tls: Optional[ssl.SSLContext] = None) -> Peer:
        peer = Peer(address, transport, tls)
        self.callback(peer.close)
        return peer

    def sipp(self, scenario: str | Path, local: Address, remote: Optional[Address] = None,
             **settings: Any) -> Sipp:
        """Starts SIPp; a server is listening when this returns. See Sipp for the settings."""
        with uninterrupted():
            sipp = self.adopt(Sipp(self.folder("sipp"), scenario, local, remote, **settings))
        if remote is None:
            sipp.wait_until_listening()
        return sipp
