"""A running Kamailio."""
import functools
import json
import re
import signal
import socket
import subprocess
from pathlib import Path
from typing import Any, Callable, Mapping, Sequence

from .paths import BUILD, CFG, KAMAILIO
from .process import PATIENCE, Process, wait_until


class StartupError(Exception):
    """Kamailio refused to start. The text is its log."""


class RpcError(Exception):
    pass


@functools.cache
def module_path() -> str:
    internals = subprocess.run([KAMAILIO, "-I"], capture_output=True, text=True).stdout
    stock = re.findall(r"Default paths to modules: (\S+)", internals)[0]
    return f"{BUILD}:{stock}"


def modparams(values: Mapping[str, object], module: str = "ims_emergency") -> str:
    return "".join(
        f'modparam("{module}", "{name}", '
        f'{int(v) if isinstance(v, int) else json.dumps(str(v), ensure_ascii=False)})\n'
        for name, v in values.items() if v is not None)


def rpc_client(timeout: float) -> socket.socket:
    client = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    client.bind("")
    client.settimeout(timeout)
    return client


class Kamailio(Process):
    """Runs in `folder`, which is also where it looks first for included files.

    The config must load jsonrpcs with its default datagram socket.
    """

    def __init__(self, name: str, folder: Path, config: Path, options: Sequence[str] = (),
                 modules: str = "") -> None:
        for include in CFG.glob("emergency_*.cfg"):
            if not any((place / include.name).exists() for place in (folder, config.parent)):
                (folder / include.name).symlink_to(include)
        super().__init__(name, [
            KAMAILIO, "-DD", "-E", "-f", config, "-L", modules or module_path(), "-Y", folder,
            "-w", folder, "-n", "2", "-N", "2", *options], folder)

    def wait_until_ready(self) -> None:
        """It asks once: a reply to a client that has given up would be an error in the log."""
        def succeeds(step: Callable[[], object]) -> bool:
            if not self.running:
                self.kill()
                raise StartupError(self.log)
            try:
                return bool(step())
            except OSError:
                return False

        with rpc_client(timeout=0.25) as client:
            wait_until(lambda: succeeds(lambda: self._ask(client, "core.version")),
                       f"{self.name} to open its RPC socket")
            wait_until(lambda: succeeds(lambda: client.recv(1 << 10)), f"{self.name} to start")

    def restart(self) -> None:
        """kill -9, then a new start."""
        self.kill()
        self.launch()
        self.wait_until_ready()

    def stop(self) -> int:
        """A clean shutdown, as a service manager asks for it."""
        self._popen.send_signal(signal.SIGTERM)
        return self.wait()

    def _ask(self, client: socket.socket, method: str, *params: object) -> int:
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
        return client.sendto(json.dumps(request).encode(), str(self.folder / "kamailio_rpc.sock"))

    def rpc(self, method: str, *params: object, timeout: float = PATIENCE) -> Any:
        with rpc_client(timeout) as client:
            self._ask(client, method, *params)
            reply = json.loads(client.recv(1 << 20))
        if "error" in reply:
            raise RpcError(reply["error"]["message"])
        return reply.get("result")

    def statistics(self, group: str = "ims_emergency") -> dict[str, int]:
        rows = self.rpc("stats.fetch", f"{group}:")
        return {name.partition(".")[2]: int(value) for name, value in rows.items()}

    @property
    def crashed(self) -> bool:
        return bool(re.search(r"exited by a signal (4|6|7|8|11)\b|BUG: (qm|fm|tlsf)_", self.log))
