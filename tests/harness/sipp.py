"""A running SIPp."""
import re
import subprocess
from pathlib import Path
from typing import Mapping, Optional, Sequence

from .address import Address
from .message import Message
from .paths import SCENARIOS
from .process import PATIENCE, Process, wait_until

TRACE_HEAD = re.compile(
    rb"^-{10,} .*\n\w+ message (sent|received) \D*(\d+)\D*:\n\n", re.MULTILINE)
DEFAULT_KEYS: dict[str, object] = {"domain": "ims.test", "uri": "urn:service:sos"}


class Sipp(Process):
    """Plays a scenario: as a client if it has a remote address, else as a server."""

    def __init__(
        self, folder: Path, scenario: str | Path, local: Address, remote: Optional[Address] = None,
        calls: Optional[int] = 1, keys: Optional[Mapping[str, object]] = None,
        rows: Sequence[Sequence[object]] = (), options: Sequence[object] = (), trace: bool = True,
    ) -> None:
        """keys fill [name] in the scenario, and rows fill [field0]... call by call."""
        self.local = local
        command: list[object] = [
            "sipp", "-sf", SCENARIOS / scenario, "-i", local.host, "-p", local.port, "-nostdin",
            "-ci", "127.0.0.1", "-mi", local.host, "-trace_err", "-error_file", "errors.log"]
        if trace:
            command += ["-trace_msg", "-message_file", "messages.log"]
        if calls:
            command += ["-m", calls]
        for name, value in {**DEFAULT_KEYS, **(keys or {})}.items():
            command += ["-key", name, value]
        if rows:
            (folder / "rows.csv").write_text(
                "SEQUENTIAL\n" + "".join(";".join(map(str, row)) + "\n" for row in rows))
            command += ["-inf", "rows.csv"]
        if remote:
            # Between two workers a 180 can fall behind its 200, which is no fault. A call that
            # gets a wrong response still fails, for it never gets the right one.
            command += ["-default_behaviors", "all,-abortunexp", "-r", "100", remote]
        super().__init__(f"sipp {Path(scenario).stem}", [*command, *options], folder)

    def wait_until_listening(self) -> None:
        def listening() -> bool:
            if not self.running:
                raise RuntimeError(f"{self.name} did not start:\n{self.log}")
            process = Path(f"/proc/{self.pid}")
            try:
                own = {str(link.readlink()) for link in (process / "fd").iterdir()}
            except FileNotFoundError:
                return False
            rows = [line.split() for table in ("udp", "udp6", "tcp", "tcp6")
                    for line in (process / "net" / table).read_text().splitlines()[1:]]
            return any(row[1].endswith(f":{self.local.port:04X}") and f"socket:[{row[9]}]" in own
                       for row in rows)

        wait_until(listening, f"{self.name} to listen")

    def finish(self, timeout: float = PATIENCE) -> "Sipp":
        """Waits for the end, and fails unless every call followed the scenario."""
        try:
            self.wait(timeout)
        except subprocess.TimeoutExpired:
            self.kill()
        if self.wait() != 0:
            errors = self.folder / "errors.log"
            detail = errors.read_text(errors="replace") if errors.exists() else self.log
            raise AssertionError(f"{self.name} failed:\n{detail[-3000:]}")
        return self

    def _traced(self, direction: bytes, what: str | int | None) -> list[Message]:
        trace = (self.folder / "messages.log").read_bytes()
        messages = [Message(trace[head.end():head.end() + int(head[2])])
                    for head in TRACE_HEAD.finditer(trace) if head[1] == direction]
        return [message for message in messages if what is None or message.is_a(what)]

    def received(self, what: str | int | None = None) -> list[Message]:
        """The messages of a method or a status, retransmissions included."""
        return self._traced(b"received", what)

    def sent(self, what: str | int | None = None) -> list[Message]:
        return self._traced(b"sent", what)
