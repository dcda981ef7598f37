"""What it costs to decide that a request is ordinary, inside a running Kamailio.

A worker calls a script function many times on one request. The figure is the best of several
rounds, and includes the interpreter's cost of the call. The world table is loaded, and so are
1,000 numbers of the operator's own. The status is 1 if a case that has a budget exceeds it.
"""
import sys

from harness.bodies import SDP
from harness.network import Network
from harness.pcscf import Edge, cell

BUDGET_NS = 200
UNROLLED, LOOPS, ROUNDS = 50, 400, 25
FUNCTIONS = ["emergency_screen", "emergency_inspect"]
# A name, a Request-URI, and whether emergency_screen() is held to the budget.
CASES = [
    ("global number", "tel:+12015550123", True),
    ("SIP user", "sip:bob@ims.test", True),
    ("national number", "sip:2015550123;phone-context=ims.test@ims.test;user=phone", True),
    ("short code", "tel:3311;phone-context=+49", True),
    ("emergency number elsewhere", "tel:999;phone-context=+49", False),
]
HEADERS = [
    "Route: <sip:127.0.0.20;lr>, <sip:orig@127.0.0.40;lr>", cell(262),
    "P-Preferred-Identity: <sip:alice@ims.mnc001.mcc262.3gppnetwork.org>",
    "Supported: 100rel, precondition, timer", "Content-Type: application/sdp"]


def script() -> str:
    loops = "".join(f"""
    $var(i) = 0;
    $var(start) = $TV(Sn);
    while($var(i) < {LOOPS}) {{ {f"{function}(); " * UNROLLED} $var(i) = $var(i) + 1; }}
    append_to_reply("X-{function}: $var(start) $TV(Sn)\\r\\n");""" for function in FUNCTIONS)
    return (f"max_while_loops={LOOPS + 1}\nrequest_route {{\n"
            f'    if(is_method("ACK")) {{ exit; }}{loops}\n    sl_send_reply("404", "Done");\n}}')


def nanoseconds(edge: Edge, uri: str) -> list[float]:
    def elapsed(times: str) -> float:
        start, end = map(float, times.split())
        return (end - start) * 1e9 / (LOOPS * UNROLLED)

    responses = [edge.answered(uri, HEADERS, SDP) for _ in range(ROUNDS)]
    return [min(elapsed(response.headers(f"X-{function}")[0]) for response in responses)
            for function in FUNCTIONS]


def main() -> int:
    own = "country,number,service\n" + "".join(f"DE,{19000 + n},sos\n" for n in range(1000))
    missed = False
    with Network() as net:
        edge = Edge(net).start_host(
            {"data_dir": net.folder("data", {"numbers.csv": own})}, route=script())
        print(f"{'ns per call':28}" + "".join(f"{name + '()':>22}" for name in FUNCTIONS))
        for name, uri, has_budget in CASES:
            figures = nanoseconds(edge, uri)
            is_over = has_budget and figures[0] > BUDGET_NS
            missed |= is_over
            print(f"{name:28}" + "".join(f"{figure:22.0f}" for figure in figures)
                  + f"   over {BUDGET_NS} ns" * is_over)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
