"""A network namespace of one's own."""
import ctypes
import os
import subprocess

CLONE_NEWNS = 0x00020000
CLONE_NEWNET = 0x40000000


def enter_private_network() -> None:
    """Moves this thread, and all it starts from now on, to new network and mount namespaces."""
    if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNET | CLONE_NEWNS) != 0:
        cause = os.strerror(ctypes.get_errno())
        raise RuntimeError(f"no private network ({cause}): run this through scripts/isolate")
    subprocess.run(["mount", "--make-rprivate", "/"], check=True)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
