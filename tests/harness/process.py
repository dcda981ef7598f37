"""Child processes whose output can be waited for."""
import contextlib
import os
import re
import signal
import subprocess
import threading
import time
from pathlib import Path
from typing import Callable, Iterator, Optional, Sequence, TypeVar

T = TypeVar("T")
ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

# How long anything may take before it counts as a failure. Nothing waits this long when
# all is well.
PATIENCE = float(os.environ.get("PATIENCE", 20))


def wait_until(condition: Callable[[], Optional[T]], what: str, timeout: float = PATIENCE) -> T:
    """Polls for an event that nothing announces, and returns the condition's value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.01)
    return value


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Puts off Ctrl-C and its kin, so that no process starts without an owner to end it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {number: signal.signal(number, lambda arrived, _: caught.append(arrived))
                for number in ENDING_SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


class Process:
    """A command in a process group of its own."""

    def __init__(self, name: str, command: Sequence[object], folder: Path) -> None:
        self.name = name
        self.command = [str(word) for word in command]
        self.folder = folder
        self.lines: list[str] = []
        self._changed = threading.Condition()
        self.launch()

    def launch(self) -> None:
        self._popen = subprocess.Popen(
            self.command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace", start_new_session=True)
        self._reader = threading.Thread(target=self._collect, daemon=True)
        self._reader.start()

    def _collect(self) -> None:
        assert self._popen.stdout
        with self._popen.stdout as output:
            for line in output:
                with self._changed:
                    self.lines.append(line.rstrip("\n"))
                    self._changed.notify_all()

    @property
    def pid(self) -> int:
        return self._popen.pid

    @property
    def running(self) -> bool:
        return self._popen.poll() is None

    @property
    def log(self) -> str:
        return "\n".join(self.lines)

    def wait_for_log(self, pattern: str, since: int = 0, timeout: float = PATIENCE) -> str:
        """Returns the first line, from lines[since] on, that matches."""
        def first_match() -> Optional[str]:
            return next((line for line in self.lines[since:] if re.search(pattern, line)), None)

        with self._changed:
            line = self._changed.wait_for(first_match, timeout)
        if line is None:
            raise TimeoutError(f"{self.name} never logged {pattern!r}")
        return line

    def wait(self, timeout: float = PATIENCE) -> int:
        status = self._popen.wait(timeout)
        self._reader.join(timeout)
        return status

    def signal(self, number: int) -> None:
        """Signals the whole group."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def kill(self) -> None:
        if self._popen.returncode is None or self._reader.is_alive():
            self.signal(signal.SIGKILL)
        self.wait()
