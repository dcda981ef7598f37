"""The bytes that a node has allocated: shared, and each process's private memory and heap.

Under tlsf, Kamailio's pkg.stats keeps the figures of the start for ever, and nothing reports on
the C library's heap. So both are read from the memory of the node's idle processes.
"""
import re
import struct
from pathlib import Path

from harness.kamailio import Kamailio

# With these, glibc keeps every block in the one heap, and marks each as free when it is freed.
TUNABLES = "glibc.malloc.tcache_count=0:glibc.malloc.mxfast=0:glibc.malloc.mmap_max=0"
PKG_SIZE = 8 << 20  # Kamailio's default
WORD = struct.calcsize("N")

Figures = dict[tuple[str, str], int]  # bytes, by the kind of memory and its owner


def read_heap(pid: int) -> bytes:
    spans = re.findall(r"^(\w+)-(\w+) .*\[heap\]$", Path(f"/proc/{pid}/maps").read_text(), re.M)
    start, end = int(spans[0][0], 16), int(spans[-1][1], 16)
    with open(f"/proc/{pid}/mem", "rb") as memory:
        memory.seek(start)
        return memory.read(end - start)


def private_bytes(pid: int) -> tuple[int, int]:
    """Returns pkg and heap. A chunk's second word is its size, whose lowest bit says whether the
    chunk before it is in use. One chunk is the pkg pool, and in tlsf's head of it the allocated
    bytes follow the pool's size."""
    heap = read_heap(pid)
    offset = previous = used = pkg = 0
    while offset < len(heap):
        word = struct.unpack_from("N", heap, offset + WORD)[0]
        used += previous * (word & 1)
        previous = word & ~7
        if not previous:
            raise ValueError(f"the heap of process {pid} is not laid out as glibc's")
        if previous >= PKG_SIZE and not pkg:
            head = struct.unpack_from("32N", heap, offset)
            pkg = next((after for size, after in zip(head, head[1:])
                        if PKG_SIZE - 4096 < size <= PKG_SIZE), 0)
        offset += previous
    if not pkg:
        raise ValueError(f"process {pid} has no tlsf pool in its heap")
    return pkg, used - PKG_SIZE


def allocated(name: str, node: Kamailio) -> Figures:
    figures = {("shared", name): int(node.rpc("core.shmmem")["used"])}
    for process in node.rpc("core.psx"):
        owner = f"{name} process {process['IDX']} ({process['DSC'].strip()})"
        figures["pkg", owner], figures["heap", owner] = private_bytes(process["PID"])
    return figures
