"""The P-CSCF on other hosts and transports."""
import pytest

from harness.address import PCSCF, Address
from harness.pcscf import ECSCFS, SOS, Edge, check_380, dispatcher_list
from harness.peer import Dialog, answer, hang_up

GRUU = "Contact: <sip:alice@ims.test;gr=urn:uuid:1>"
# No retransmission check, and a transaction and a Record-Route before the emergency route.
EAGER_HOST = """
include_file "emergency_pcscf.cfg"
request_route {
    emergency_screen();
    if(is_method("CANCEL")) { t_relay(); exit; }
    if(!has_totag() && is_present_hf("X-Eager")) {
        loose_route();
        record_route();
        if(!t_newtran()) { exit; }
    }
    route(EMERGENCY_PCSCF);
    if(loose_route() || t_check_trans()) { t_relay(); }
}
"""


@pytest.mark.parametrize("headers", [[], ["X-Eager: yes"]])
def test_retransmissions_make_one_call(net, headers):
    edge = Edge(net).start_host({"ecscf_timeout": 30000}, route=EAGER_HOST)
    routes = f"Route: <{PCSCF.uri};lr>, <sip:orig@127.0.0.40;lr>"
    invite = edge.send("tel:110", [*headers, routes, "P-Asserted-Identity: <tel:1>"])
    for _ in range(3):
        edge.handset.send(invite, PCSCF)
    edge.ecscf.respond(edge.ecscf.expect("INVITE", invite), 503)
    second = edge.ecscfs[1]
    received = second.expect("INVITE", invite)
    assert (received.uri, received.uris("Route")) == (f"{SOS}.police", [f"{second.uri};lr"])
    assert len(received.uris("Record-Route")) == 1 and b"tel:1>" not in received.raw
    hang_up(answer(edge.handset, invite, second, received)[0], second)
    assert edge.count("requests") == 1
    assert not any(message.is_a("INVITE") for message in edge.ecscf.inbox)

    refused = edge.send("tel:110", headers)
    edge.ecscf.respond(edge.ecscf.expect("INVITE", refused), 500)
    check_380(edge.handset.response(refused), f"{SOS}.police")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_an_ipv6_handset_reaches_an_ipv4_ecscf(net, transport):
    own = Address("::1")
    edge = Edge(net).start_host(top=f"listen={transport}:{own}")
    handset = net.peer(Address("::1", 5070), transport)
    invite = handset.request("INVITE", "tel:112", own, [GRUU])
    received = edge.ecscf.expect("INVITE", invite)
    assert received.header("P-Charging-Vector").endswith("icid-generated-at=[::1]")
    caller, callee = answer(handset, invite, edge.ecscf, received)
    caller.request("INFO", ["P-Asserted-Identity: <tel:1>"])
    assert not edge.ecscf.expect("INFO", invite).headers("P-Asserted-Identity")
    assert hang_up(callee, handset).uri.startswith("sip:alice@[::1]:")


def test_failover_crosses_transports_and_ip_versions(net):
    over_tcp, over_ipv6 = net.peer(Address("127.0.0.53"), "tcp"), net.peer(Address("::1", 5070))
    edge = Edge(net).start_host(
        {"ecscf_timeout": 30000}, top="listen=udp:[::1]:5060",
        members=dispatcher_list([over_tcp.uri, over_ipv6.uri, ECSCFS[0]]))
    invite = edge.send()
    for ecscf in over_tcp, over_ipv6:
        ecscf.respond(ecscf.expect("INVITE", invite), 480)
    received = edge.ecscf.expect("INVITE", invite)
    assert len(received.uris("Record-Route")) == 1
    hang_up(answer(edge.handset, invite, edge.ecscf, received)[1], edge.handset)


def test_a_gruu_is_resolved_though_core_networks_omits_the_ecscf(net):
    edge = Edge(net).start_host({"core_networks": "127.0.0.40"})
    received = edge.ecscf.expect("INVITE", edge.send(SOS, [GRUU]))
    callee = Dialog.of_callee(edge.ecscf, received, edge.ecscf.respond(received, 200))
    assert hang_up(callee, edge.handset).uri == f"sip:alice@{edge.handset.address}"


def test_a_from_that_holds_no_uri_gives_380(net):
    check_380(Edge(net).start_host(route=EAGER_HOST).answered(SOS, ["From: <<"]))
