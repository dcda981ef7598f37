"""Emergency requests get through while ordinary ones are shed."""
import pytest

from harness.address import SCSCF
from harness.kamailio import StartupError
from harness.pcscf import HOST_ROUTE, SOS, Edge
from harness.peer import answer, hang_up
from harness.process import wait_until

CORE = {"core_networks": SCSCF.host}
# Each worker that takes such a request waits until the test opens the gate.
GATE = """
route[BEFORE] {
    if($rU == "gate") {
        xlog("L_NOTICE", "worker held\\n");
        while($shv(open) != 1) { usleep("10000"); }
    }
}
"""


def test_a_backlog_sheds_ordinary_requests_only(net):
    core = net.peer(SCSCF)
    edge = Edge(net).start_host(
        CORE, GATE, top="#!define EMERGENCY_SHED_BACKLOG 5\nmax_while_loops=10000",
        options=["-n", "1"])
    assert edge.answered("sip:bob@ims.test").status == 404
    edge.send("sip:gate@ims.test")
    edge.node.wait_for_log("worker held")

    bob, handset = "sip:bob@ims.test", edge.handset.uri
    shed = [(edge.handset, edge.send(bob)),
            (edge.handset, edge.send(bob, ["Priority: psap-callback"])),
            (edge.handset, edge.send("sip:ims.test", method="REGISTER")),
            (core, edge.send(handset, sender=core))]
    kept = [(edge.handset, edge.send("sip:ims.test", [f"Contact: <{handset};sos>"],
                                     method="REGISTER")),
            (core, edge.send(handset, ["Priority: psap-callback"], sender=core)),
            (core, edge.send(handset, ["P-Asserted-Identity: <tel:112>"], sender=core)),
            (core, edge.send(f"{handset};sos", sender=core))]
    emergencies = [edge.send(SOS), edge.send("tel:112", method="MESSAGE")]
    backlog = [edge.send(bob, method="MESSAGE") for _ in range(100)]
    edge.node.rpc("pv.shvSet", "open", "int", 1)

    for status, requests in (503, shed), (404, kept):
        for sender, request in requests:
            sender.response(request, status)
    for request in emergencies:
        edge.ecscf.expect(request.method, request)
    statuses = [edge.handset.response(request).status for request in backlog]
    assert (statuses[0], statuses[-1]) == (503, 404)
    assert edge.count("shed") == 1 + len(shed) + statuses.count(503)
    assert edge.node.log.count("overload: shedding") == 1


def test_ordinary_requests_leave_shared_memory_for_emergency_calls(net):
    """The ordinary ones are never answered, so their transactions pile up."""
    edge = Edge(net).start_host(
        top="#!define EMERGENCY_SHED_BACKLOG 100", options=["-m", "8"], route=HOST_ROUTE.replace(
            'sl_send_reply("404", "Ordinary");',
            '$du = "sip:127.0.0.99"; t_set_fr(60000, 60000); t_relay();'))

    def is_shed():
        invite = edge.send("sip:bob@ims.test", ["Content-Type: text/plain"], b"x" * 30000)
        return edge.handset.take(lambda m: m.call_id == invite.call_id, "response").status == 503

    wait_until(is_shed, "shedding")
    invite = edge.send()
    caller, _ = answer(edge.handset, invite, edge.ecscf, edge.ecscf.expect("INVITE", invite))
    hang_up(caller, edge.ecscf)
    assert is_shed()


def test_a_backlog_that_is_no_percentage_stops_the_start(net):
    with pytest.raises(StartupError, match=r"emergency_shed\(\): 101 is not between"):
        Edge(net).start_host(top="#!define EMERGENCY_SHED_BACKLOG 101")
