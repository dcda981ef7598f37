"""What 100,000 emergency bindings cost in a real Kamailio: make bench-bindings."""
import random
import sys
from pathlib import Path

from harness.address import HANDSET, PSAP, Address
from harness.bench import report
from harness.network import Network
from harness.peer import Peer
from harness.registrar import (CALLBACK, SCHEMAS, call_back, fill_bindings, sqlite_database,
                               sqlite_url)

FEW, MANY = 1000, 100000
BUDGET_MB = 150
ROUNDS = 31
LOOKUPS = 10000
CALLBACKS = 100

# An ordinary call is looked up in full and then left alone, so that one request can do it many
# times. The same loop without the lookup is measured too, and taken off.
CONFIG = """
auto_aliases=no
debug=1
max_while_loops=1000000
listen=udp:{address}
loadmodule "jsonrpcs.so"
loadmodule "kex.so"
loadmodule "tm.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "db_sqlite.so"
loadmodule "ims_emergency.so"
modparam("ims_emergency", "home_country", "DE")
modparam("ims_emergency", "db_url", "{url}")
request_route {{
    if(method == "MESSAGE") {{
        if(emergency_lookup()) sl_send_reply("200", "Found");
        else sl_send_reply("404", "Not Found");
        exit;
    }}
    $var(user) = $(hdr(Start){{s.int}});
    $var(look) = $(hdr(Look){{s.int}});
    $var(left) = {lookups};
    while($var(left) > 0) {{
        $var(user) = ($var(user) + 7919) mod {count};
        $ru = "sip:user" + $var(user) + "@ims.test";
        if($var(look) == 1) emergency_lookup();
        $var(left) = $var(left) - 1;
    }}
    sl_send_reply("200", "Done");
}}
"""


class Node:
    def __init__(self, net: Network, address: Address, count: int) -> None:
        self.address, self.count = address, count
        database = sqlite_database(net, SCHEMAS / "sqlite.sql")
        fill_bindings(database, count, HANDSET)
        config = CONFIG.format(
            address=address, url=sqlite_url(database), count=count, lookups=LOOKUPS)
        self.kamailio = net.kamailio("scscf", config, ["-m", "512", "-n", "1", "-X", "tlsf"])
        assert self.kamailio.statistics()["scscf_bindings"] == count
        self.workers = [each["PID"] for each in self.kamailio.rpc("core.psx")
                        if "udp receiver" in each["DSC"]]

    def shared_bytes(self) -> int:
        """With the allocator's own headers."""
        return self.kamailio.statistics("shmem")["real_used_size"]

    def _cpu_ns(self) -> int:
        return sum(int(Path(f"/proc/{pid}/schedstat").read_text().split()[0])
                   for pid in self.workers)

    def _loop_ns(self, psap: Peer, look: int) -> int:
        before = self._cpu_ns()
        psap.response(psap.request("INFO", self.address.uri, self.address, [
            f"Start: {random.randrange(self.count)}", f"Look: {look}"]), 200)
        # The kernel brings the figure up to date when the worker goes to sleep.
        self._call_back(psap)
        return self._cpu_ns() - before

    def _call_back(self, psap: Peer) -> None:
        identity = f"sip:user{random.randrange(self.count)}@ims.test"
        psap.response(call_back(psap, identity, self.address, [CALLBACK], "MESSAGE"), 200)

    def lookup_ns(self, psap: Peer) -> float:
        return (self._loop_ns(psap, 1) - self._loop_ns(psap, 0)) / LOOKUPS

    def callback_ns(self, psap: Peer) -> float:
        before = self._cpu_ns()
        for _ in range(CALLBACKS):
            self._call_back(psap)
        return (self._cpu_ns() - before) / CALLBACKS


def main() -> bool:
    random.seed(1)
    with Network() as net:
        empty, few, many = (Node(net, Address(f"127.0.0.{40 + position}"), count)
                            for position, count in enumerate([1, FEW, MANY]))
        psap = net.peer(PSAP)
        megabytes = (many.shared_bytes() - empty.shared_bytes()) / 1e6
        met = report("shared memory of 100,000 bindings against the budget",
                     [(megabytes, BUDGET_MB)], 0, 1, 1, "MB")
        for name, measure in ("lookup", Node.lookup_ns), ("whole callback", Node.callback_ns):
            rounds = [(measure(many, psap), measure(few, psap)) for _ in range(ROUNDS)]
            met &= report(f"CPU of a {name} among 100,000 against 1,000", rounds, 0, 1, 2, "ns")
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
