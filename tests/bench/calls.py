"""What a call costs in Kamailio's CPU time, beside a peer that carries the same calls.

Runs one after another differ by a third on a shared machine. So all the nodes of a comparison
run at the same time on one core, while SIPp uses another, and the ratio is the median of several
rounds. The status is 1 if a target is missed.
"""
import os
import random
import re
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from harness.address import Address
from harness.bench import report
from harness.datasets import EAST, NORTH, SOUTH, WEST, write_national
from harness.far_ends import LostServer
from harness.kamailio import Kamailio, modparams
from harness.network import Network
from harness.paths import CFG, SCENARIOS
from harness.pcscf import dispatcher_list, dispatcher_parameters
from harness.sipp import Sipp

ROUNDS, CALLS, RATE = 7, 1500, 150
OPTIONS = ["-x", "tlsf", "-X", "tlsf", "-m", "512"]
PSAP = Address("127.0.0.60")
ACCESS = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000065"
*_, NODE_CORE = sorted(os.sched_getaffinity(0))
OTHER_CORES = os.sched_getaffinity(0) - {NODE_CORE} or {NODE_CORE}

# A stateful relay that record-routes and tracks dialogs, on the complete node's own modules.
HOST = """
request_route {{
    {first}
    route(TRANSACTION);
    {second}
    if(has_totag()) {{
        if(loose_route()) {{ route(RELAY); }}
        exit;
    }}
    record_route();
    dlg_manage();
    {route}
    route(RELAY);
}}
"""
TO_PSAP = f'$du = "{PSAP.uri}";'
BY_LOST = """
    $var(result) = lost_query("lost", "$var(uri)", "$var(name)", "$var(error)");
    if($var(result) != 200) {
        sl_send_reply("500", "No Mapping");
        exit;
    }
    $du = $var(uri);"""


@dataclass
class Contestant:
    node: Kamailio
    address: Address

    def cpu_seconds(self) -> float:
        return sum(int(Path(f"/proc/{pid}/schedstat").read_text().split()[0])
                   for pid in self.pids()) / 1e9

    def pids(self) -> list[int]:
        return [process["PID"] for process in self.node.rpc("core.psx")]


def start_host(net: Network, host: int, top: str = "", first: str = "", second: str = "",
               route: str = TO_PSAP) -> Contestant:
    """cfg/kamailio.cfg with no role and without our module, plus the given script."""
    address = Address(f"127.0.1.{host}")
    base = re.sub(r'loadmodule "ims_emergency.so"|include_file "choose-a-role.*', "",
                  (CFG / "kamailio.cfg").read_text())
    local = (f'listen=udp:{address}\nlisten=tcp:{address}\nloadmodule "dialog.so"\n{top}\n'
             + HOST.format(first=first, second=second, route=route))
    return Contestant(net.kamailio("host", base, OPTIONS, {"kamailio-local.cfg": local}), address)


def with_module(**parameters: object) -> str:
    return 'loadmodule "ims_emergency.so"\n' + modparams({"home_country": "DE", **parameters})


def circle_scenario(net: Network) -> Path:
    """The located call, with a circle and the headers that a P-CSCF passes on."""
    text = (SCENARIOS / "handset_call_located.xml").read_text()
    text = text.replace("<gml:Point ", '<gs:Circle xmlns:gs="http://www.opengis.net/pidflo/1.0" ')
    text = text.replace("</gml:Point>", '<gs:radius uom="urn:ogc:def:uom:EPSG::9001">[field2]'
                                        "</gs:radius></gs:Circle>")
    text = text.replace("Geolocation-Routing: yes", "\n      ".join([
        "Geolocation-Routing: yes", f"P-Access-Network-Info: {ACCESS}",
        "P-Asserted-Identity: <sip:alice@ims.test>", "P-Charging-Vector: icid-value=[call_id]"]))
    return net.folder("scenario", {"circle.xml": text}) / "circle.xml"


def circles(count: int) -> list[tuple[str, str, int]]:
    generator = random.Random(112)
    return [(f"{generator.uniform(SOUTH + 0.1, NORTH - 0.1):.6f}",
             f"{generator.uniform(WEST + 0.1, EAST - 0.1):.6f}", generator.randint(10, 500))
            for _ in range(count)]


def place_calls(net: Network, contestant: Contestant, scenario: Path, uri: str, calls: int,
                rate: int, port: int = 5060, *options: object) -> Sipp:
    local = Address(contestant.address.host.replace("127.0.1.", "127.0.2."), port)
    return net.sipp(scenario, local, contestant.address, calls=calls, rows=circles(calls),
                    keys={"uri": uri, "access": ACCESS}, trace=False,
                    options=["-r", rate, "-d", 20, *options])


def costs(net: Network, contestants: list[Contestant], scenario: Path, uri: str,
          rounds: int = ROUNDS) -> list[list[float]]:
    """Microseconds a call, by round and contestant. A first round fills tm's tables."""
    for contestant in contestants:
        for pid in contestant.pids():
            os.sched_setaffinity(pid, {NODE_CORE})
    measured = []
    for turn in range(rounds + 1):
        before = [contestant.cpu_seconds() for contestant in contestants]
        # Whoever starts first would otherwise always follow the same neighbour on the core.
        order = random.Random(turn).sample(contestants, len(contestants))
        for sipp in [place_calls(net, each, scenario, uri, CALLS, RATE) for each in order]:
            sipp.finish(timeout=120)
        measured.append([(contestant.cpu_seconds() - start) / CALLS * 1e6
                         for contestant, start in zip(contestants, before)])
    return measured[1:]


def ecscf_cost(net: Network) -> bool:
    data = net.folder("national")
    write_national(data, PSAP)
    lost = net.enter_context(LostServer(f"sip:mapped@{PSAP}"))
    address = Address("127.0.1.1")
    ours = net.node("ecscf", address, {"data_dir": data, "default_psap": PSAP.uri}, options=OPTIONS)
    # The peer is spared its INFO lines; our node still writes its call records.
    with_lost = ('debug=1\nloadmodule "http_client.so"\nloadmodule "lost.so"\n'
                 + modparams({"keep_connections": 1}, "http_client")
                 + modparams({"httpcon": f"lost=>{lost.url}"}, "http_client"))
    rounds = costs(net, [Contestant(ours, address), start_host(net, 2),
                         start_host(net, 3, with_lost, route=BY_LOST)],
                   circle_scenario(net), "urn:service:sos")
    assert ours.statistics()["ecscf_source_geodetic"] == (ROUNDS + 1) * CALLS
    return all([report("E-CSCF, CPU a call, against a relay", rounds, 0, 1, 1.15),
                report("E-CSCF, CPU a call, against lost_query", rounds, 0, 2, 0.70)])


def pcscf_cost(net: Network) -> bool:
    dispatcher = 'loadmodule "dispatcher.so"\n' + dispatcher_parameters(
        net, dispatcher_list([Address("127.0.0.50")]))
    ours = start_host(
        net, 4, dispatcher + with_module(pcscf_uri="sip:127.0.1.4;lr")
        + 'include_file "emergency_pcscf.cfg"', "emergency_screen();", "route(EMERGENCY_PCSCF);")
    rounds = costs(net, [ours, start_host(net, 5, dispatcher), start_host(net, 6, dispatcher)],
                   SCENARIOS / "handset_call.xml", "tel:+12025550123", 2 * ROUNDS + 1)
    report("Two identical nodes", rounds, 2, 1, 0)
    return report("P-CSCF, CPU an ordinary call, against no module", rounds, 0, 1, 1.02)


def set_up_milliseconds(sipp: Sipp) -> list[float]:
    (trace,) = sipp.folder.glob("*_rtt.csv")
    return [float(line.split(";")[1]) for line in trace.read_text().splitlines()[1:]]


def hung_lost_latency(net: Network) -> bool:
    """One node, with two workers, carries both kinds of call."""
    scenario, seconds, ordinary, emergency = circle_scenario(net), 20, [], []
    for host, mode in ((7, "healthy"), (8, "hung")):
        lost = net.enter_context(LostServer(PSAP.uri, address=Address(f"127.0.3.{host}", 8080)))
        lost.set_mode(mode)
        node = start_host(
            net, host, with_module(default_psap=PSAP.uri, lost_url=lost.url)
            + 'include_file "emergency_ecscf.cfg"', "emergency_screen();",
            "if(is_emergency_ruri()) { route(EMERGENCY_ECSCF); }")
        emergency.append(place_calls(net, node, scenario, "urn:service:sos", 50 * seconds, 50))
        ordinary.append(place_calls(net, node, SCENARIOS / "handset_call.xml", "tel:+12025550123",
                                    100 * seconds, 100, 5062, "-trace_rtt", "-rtt_freq", 1))
    for sipp in emergency + ordinary:
        sipp.finish(timeout=120)
    assert node.node.statistics()["lost_failures"] == 50 * seconds
    healthy, hung = (
        statistics.quantiles(set_up_milliseconds(sipp), n=100)[98] for sipp in ordinary)
    print(f"Ordinary set-up while LoST hangs, 99th percentile: {hung:.1f} ms against "
          f"{healthy:.1f} ms, within 10 ms: {'met' if hung - healthy <= 10 else 'MISSED'}")
    return hung - healthy <= 10


def main(names: list[str]) -> int:
    os.sched_setaffinity(0, OTHER_CORES)
    met = True
    for benchmark in (ecscf_cost, pcscf_cost, hung_lost_latency):
        if names and benchmark.__name__ not in names:
            continue
        with Network() as net:
            net.sipp("psap_answer.xml", PSAP, calls=None, trace=False)
            met &= benchmark(net)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
