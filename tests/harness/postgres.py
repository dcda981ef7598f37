"""A real PostgreSQL on loopback, which can be stopped, hung and brought back."""
import contextlib
import os
import pwd
import signal
import subprocess
import tempfile
from pathlib import Path

from .address import Address
from .network import Network
from .process import PATIENCE, Process
from .registrar import SCHEMAS

POSTGRES = Address("127.0.0.90", 5432)


def programs() -> Path:
    return max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))


def without_root(folder: Path) -> list[str]:
    """What to put before a command, since PostgreSQL refuses to run as user 0."""
    if os.getuid() != 0:
        return []
    if Path("/proc/self/uid_map").read_text().split()[2] == "1":
        # scripts/isolate has mapped an ordinary user to 0; this maps it to another number.
        return ["unshare", "--user", "--map-user=1000", "--map-group=1000"]
    nobody = pwd.getpwnam("nobody")
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    return ["setpriv", f"--reuid={nobody.pw_uid}", f"--regid={nobody.pw_gid}", "--clear-groups"]


class Postgres(Process):
    """Starts with the module's schema in the database that `url` names."""

    def __init__(self, net: Network, address: Address = POSTGRES) -> None:
        self.address = address
        self.url = f"postgres://kamailio:unused@{address}/postgres"
        folder = Path(net.enter_context(tempfile.TemporaryDirectory(prefix="em-postgres-")))
        prefix = without_root(folder)
        subprocess.run([*prefix, str(programs() / "initdb"), "--no-sync", "--auth=trust",
                        "--username=kamailio", "--encoding=UTF8", "--no-locale", "data"],
                       cwd=folder, check=True, stdout=subprocess.DEVNULL)
        super().__init__("postgres", [
            *prefix, programs() / "postgres", "-D", "data", "-h", address.host, "-p", address.port,
            "-k", "", "-F", "-c", "shared_buffers=16MB", "-c", "dynamic_shared_memory_type=mmap"],
            folder)
        net.adopt(self)
        self.wait_for_log("ready to accept connections")
        self.sql((SCHEMAS / "postgres.sql").read_text())

    def sql(self, statements: str) -> list[str]:
        """Returns the rows, with | between their columns."""
        return subprocess.run(
            [str(programs() / "psql"), "-XqAt", "-v", "ON_ERROR_STOP=1", self.url],
            input=statements, stdout=subprocess.PIPE, text=True, check=True,
            timeout=PATIENCE).stdout.splitlines()

    def signal(self, number: int) -> None:
        """Each of the server's processes has a group of its own."""
        if not self.running:
            return
        os.kill(self.pid, number)
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                if int(stat.read_text().rpartition(")")[2].split()[1]) == self.pid:
                    os.kill(int(stat.parent.name), number)

    def hang(self) -> None:
        """Connections stay open and new ones are accepted, but nothing is answered."""
        self.signal(signal.SIGSTOP)

    def stop(self) -> None:
        self._end(signal.SIGINT)

    def resume(self) -> None:
        """Ends hang() or stop()."""
        if self.running:
            self.signal(signal.SIGCONT)
            return
        since = len(self.lines)
        self.launch()
        self.wait_for_log("ready to accept connections", since)

    def kill(self) -> None:
        """Unlike SIGKILL, an immediate shutdown leaves no shared memory behind."""
        self._end(signal.SIGQUIT)

    def _end(self, number: int) -> None:
        self.signal(signal.SIGCONT)
        self._popen.send_signal(number)
        self.wait()
