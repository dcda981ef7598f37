"""What it costs to decide that a request is ordinary, inside a running Kamailio.

A worker calls a script function many times on one request. The figure is the best of several
rounds, and includes the interpreter's cost of the call. The world table is loaded, and so are
1,000 numbers of the operator's own. The status is 1 if emergency_screen() exceeds the budget.

A number that is an emergency in some other country needs the caller's headers. The module reads
them once for a request, so a plain loop would time only the later looks. To time the first, the
loop goes back and forth between two such numbers, and the cost of changing them is taken off.
"""
import sys

from harness.bodies import SDP
from harness.network import Network
from harness.pcscf import Edge, cell

BUDGET_NS = 200
UNROLLED, LOOPS, ROUNDS = 50, 100, 60
FUNCTIONS = ["emergency_screen", "emergency_inspect"]
ELSEWHERE = ["tel:999;phone-context=+49", "tel:100;phone-context=+49"]
CASES = [
    ("global number", "tel:+12015550123"),
    ("SIP user", "sip:bob@ims.test"),
    ("national number", "sip:2015550123;phone-context=ims.test@ims.test;user=phone"),
    ("short code", "tel:3311;phone-context=+49"),
    ("999 in Germany, later looks", ELSEWHERE[0]),
]
HEADERS = [
    "Route: <sip:127.0.0.20;lr>, <sip:orig@127.0.0.40;lr>", cell(262),
    "P-Preferred-Identity: <sip:alice@ims.mnc001.mcc262.3gppnetwork.org>",
    "Supported: 100rel, precondition, timer", "Content-Type: application/sdp"]


def timed_loop(name: str, statements: list[str]) -> str:
    return f"""
    $var(i) = 0;
    $var(start) = $TV(Sn);
    while($var(i) < {LOOPS}) {{
        {" ".join(statements * (UNROLLED // len(statements)))}
        $var(i) = $var(i) + 1;
    }}
    append_to_reply("X-{name}: $var(start) $TV(Sn)\\r\\n");"""


def script() -> str:
    def changing(name: str, call: str) -> str:
        return timed_loop(name, [f'rewriteuri("{uri}"); {call}' for uri in ELSEWHERE])

    first_looks = changing("baseline", "") + "".join(changing(f, f"{f}();") for f in FUNCTIONS)
    repeats = "".join(timed_loop(f, [f"{f}();"]) for f in FUNCTIONS)
    return f"""max_while_loops={LOOPS + 1}
request_route {{
    if(is_method("ACK")) {{ exit; }}
    if($rU == "first") {{ {first_looks} }} else {{ {repeats} }}
    sl_send_reply("404", "Done");
}}"""


def nanoseconds(edge: Edge, uri: str, names: list[str]) -> list[float]:
    def elapsed(times: str) -> float:
        start, end = map(float, times.split())
        return (end - start) * 1e9 / (LOOPS * UNROLLED)

    responses = [edge.answered(uri, HEADERS, SDP) for _ in range(ROUNDS)]
    return [min(elapsed(response.headers(f"X-{name}")[0]) for response in responses)
            for name in names]


def report(name: str, figures: list[float]) -> bool:
    is_over = figures[0] > BUDGET_NS
    print(f"{name:28}" + "".join(f"{figure:22.0f}" for figure in figures)
          + f"   over {BUDGET_NS} ns" * is_over)
    return is_over


def main() -> int:
    own = "country,number,service\n" + "".join(f"DE,{19000 + n},sos\n" for n in range(1000))
    missed = False
    with Network() as net:
        edge = Edge(net).start_host(
            {"data_dir": net.folder("data", {"numbers.csv": own})}, route=script())
        print(f"{'ns per call':28}" + "".join(f"{name + '()':>22}" for name in FUNCTIONS))
        for name, uri in CASES:
            missed |= report(name, nanoseconds(edge, uri, FUNCTIONS))
        baseline, *figures = nanoseconds(edge, "sip:first@ims.test", ["baseline", *FUNCTIONS])
        missed |= report("999 in Germany, first look", [figure - baseline for figure in figures])
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
