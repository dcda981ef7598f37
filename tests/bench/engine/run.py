"""The engine on a generated country, in CPU time: make bench-engine.

Arguments name the benchmarks to run. The status is 1 if a target is missed.
"""
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from harness.address import PSAP
from harness.bench import report
from harness.bodies import circle, located, pidf
from harness.datasets import EAST, NORTH, SOUTH, WEST, write_national
from harness.paths import BUILD

LOADS, CALLS, PIDF_BYTES = 3, 20000, 1024
KINDS = ["point", "circle", "ellipse", "arc band", "polygon"]
HEAD = """INVITE urn:service:sos SIP/2.0
Via: SIP/2.0/UDP 127.0.0.20;branch=z9hG4bK77ef4c2312983.1
Via: SIP/2.0/UDP 127.0.0.10:5060;rport=5060;branch=z9hG4bKnashds8
Record-Route: <sip:127.0.0.20;lr>
Route: <sip:127.0.0.50;lr>
Max-Forwards: 69
From: <sip:alice@ims.test>;tag=9fxced76sl
To: <urn:service:sos>
Call-ID: 3848276298220188511@127.0.0.10
CSeq: 1 INVITE
Contact: <sip:alice@127.0.0.10:5060>
Supported: 100rel, precondition, timer
P-Asserted-Identity: <sip:alice@ims.test>
P-Charging-Vector: icid-value=1234bc9876e
P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000065""".splitlines()
# What a handset sends beside the shape.
CONFIDENCE = ('<con:confidence xmlns:con="urn:ietf:params:xml:ns:geopriv:conf" pdf="normal">'
              "95</con:confidence>")
RULES = ('<gp:usage-rules xmlns:gbp="urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy">'
         "<gbp:retransmission-allowed>true</gbp:retransmission-allowed></gp:usage-rules>"
         "<gp:method>A-GPS</gp:method>"
         "<gp:provided-by>Example Mobile Network</gp:provided-by></gp:geopriv>"
         "<dm:deviceID>urn:gsma:imei:00440000-000000-0</dm:deviceID>"
         "<dm:timestamp>2030-01-31T12:00:00Z</dm:timestamp>")


def measure(folder: Path, *arguments: str) -> list[list[float]]:
    output = subprocess.check_output([BUILD / "bench-engine", folder, *arguments], text=True)
    return [list(map(float, line.split())) for line in output.splitlines()]


def country(root: Path, scale: int) -> Path:
    folder = root / str(scale)
    if not folder.exists():
        folder.mkdir()
        write_national(folder, PSAP, scale)
    return folder


def load(root: Path) -> bool:
    small, large = country(root, 1), country(root, 10)
    runs = [measure(small, "load")[0] + measure(large, "load")[0] for _ in range(LOADS)]
    times = [[run[0] / 1e6, run[3] / 1e6, 2000] for run in runs]
    sizes = [[run[1] / 1e6, run[4] / 1e6, 100] for run in runs]
    print(f"Most memory of the loading process: {runs[0][2] / 1e6:.0f} MB, "
          f"and {runs[0][5] / 1e6:.0f} MB at ten times the size")
    return all([report("National load, against the budget", times, 0, 2, 1, "ms"),
                report("National shared memory, against the budget", sizes, 0, 2, 1, "MB"),
                report("Load at ten times the size", times, 1, 0, 12, "ms"),
                report("Shared memory at ten times the size", sizes, 1, 0, 12, "MB")])


def points(root: Path) -> bool:
    return report("Point lookup, against GEOS",
                  measure(country(root, 1), "points"), 0, 1, 0.5, "ns")


def request(generator: random.Random) -> bytes:
    shape = circle(round(generator.uniform(SOUTH + 0.1, NORTH - 0.1), 6),
                   round(generator.uniform(WEST + 0.1, EAST - 0.1), 6),
                   generator.randint(10, 500)) + CONFIDENCE
    headers, body = located(shape)
    plain = pidf(shape)
    whole = plain.replace(b"<gp:usage-rules/></gp:geopriv>", RULES.encode())
    assert abs(len(whole) - PIDF_BYTES) < 64, len(whole)
    return "\r\n".join([*HEAD, *headers, "", ""]).encode() + body.replace(plain, whole) + b"\0"


def decision(root: Path) -> bool:
    """The circles are those of the benchmark of calls."""
    generator, requests = random.Random(112), root / "requests"
    requests.write_bytes(b"".join(request(generator) for _ in range(CALLS)))
    return report("Whole decision, against a DOM parse",
                  measure(country(root, 1), "decision", str(requests)), 0, 1, 1.5, "ns")


def shapes(root: Path) -> bool:
    for name, scale in ("national size", 1), ("ten times the size", 10):
        ns, kind, metres = max(measure(country(root, scale), "shapes"))
        print(f"Costliest shape at {name}: {ns / 1e6:.2f} ms "
              f"({KINDS[int(kind)]}, radius {metres / 1000:.0f} km)")
    return True


def main(names: list[str]) -> int:
    with tempfile.TemporaryDirectory() as root:
        return int(not all([benchmark(Path(root)) for benchmark in (load, points, decision, shapes)
                            if not names or benchmark.__name__ in names]))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
