"""The complete P-CSCF node, and the handset scenarios through it."""
import pytest

from harness.address import ECSCF, PCSCF, SCSCF, Address
from harness.pcscf import PATH_URI, SOS, Edge, cell, check_380
from harness.peer import answer, hang_up

OUTSIDER = Address("127.0.0.99")
SIPP = Address("127.0.0.11")
NEXT_HOPS = f'#!define PCSCF_REGISTRAR "{SCSCF.uri}"\n#!define PCSCF_NEXT_HOP "{SCSCF.uri}"\n'


def emergency_call(edge):
    invite = edge.send()
    return invite, *answer(edge.handset, invite, edge.ecscf, edge.ecscf.expect("INVITE", invite))


@pytest.fixture
def outsider(net):
    return net.peer(OUTSIDER)


def test_by_default_it_carries_emergency_calls_and_nothing_else(net, outsider):
    edge = Edge(net).start_node()
    _, caller, _ = emergency_call(edge)
    hang_up(caller, edge.ecscf)
    _, _, callee = emergency_call(edge)
    hang_up(callee, edge.handset)
    assert edge.answered(PCSCF.uri, method="OPTIONS").status == 200
    via_path = [f"Route: <{PATH_URI}>", "Via: SIP/2.0/UDP 127.0.0.40;branch=z9hG4bKforged"]
    for method, headers in [("INVITE", []), ("REGISTER", []), ("MESSAGE", via_path)]:
        assert edge.answered(outsider.uri, headers, method=method).status == 403
    assert not outsider.inbox


@pytest.mark.parametrize("core_networks", [None, "127.0.0.32/27"])
def test_forged_in_dialog_requests_go_nowhere(net, outsider, core_networks):
    core = net.peer(SCSCF)
    edge = Edge(net).start_node({"core_networks": core_networks}, NEXT_HOPS)
    for uri, status in [(outsider.uri, 403), (edge.ecscf.uri, 403), (SOS, 481)]:
        for route in f"<{PCSCF.uri};lr>", f"<{PCSCF.uri};lr;em=e0123456789abcdef>":
            forged = edge.answered(uri, ["To: <sip:b@ims.test>;tag=1", f"Route: {route}"])
            assert forged.status == status

    # Nor does the signature of a real emergency call lead anywhere else.
    _, caller, _ = emergency_call(edge)
    for target in outsider, core:
        caller.target = target.uri
        edge.handset.response(caller.request("INFO"), 403)
        caller.local, caller.remote = caller.remote, caller.local
        edge.handset.response(caller.request("INFO"), 403)
        caller.local, caller.remote = caller.remote, caller.local
    caller.target = f"{edge.ecscf.uri};maddr={OUTSIDER.host}"
    edge.ecscf.expect("INFO", caller.request("INFO"))
    caller.routes.append(f"<{edge.ecscf.uri};lr;maddr={OUTSIDER.host}>")
    edge.handset.response(caller.request("INFO"), 403)
    assert not outsider.inbox and not core.inbox


def test_a_registration_gets_its_path_and_a_callback_follows_it(net):
    core = net.peer(SCSCF)
    edge = Edge(net).start_node({"core_networks": "127.0.0.32/27"}, NEXT_HOPS)
    register = edge.send("sip:ims.test", [
        f"Contact: <{edge.handset.uri};sos>", f"Path: <{OUTSIDER.uri};lr>",
        f"To: <sip:a@ims.test>\rPath: <{OUTSIDER.uri};lr>",
        f"Route: <{OUTSIDER.uri};lr>", "P-Asserted-Identity: <sip:b@ims.test>"], method="REGISTER")
    received = core.expect("REGISTER")
    assert received.uris("Path") == [PATH_URI] and OUTSIDER.host.encode() not in received.raw
    assert not received.headers("Route") and not received.headers("P-Asserted-Identity")
    core.respond(received, 200)
    edge.handset.response(register, 200)

    callback = core.request("INVITE", f"sip:112@{edge.handset.address};sos", PCSCF, [
        f"Route: <{PATH_URI}>", "Priority: psap-callback"])
    received = edge.handset.expect("INVITE", callback)
    assert received.header("Priority") == "psap-callback"
    hang_up(answer(core, callback, edge.handset, received)[1], core)


def test_ordinary_calls_go_to_the_next_hop_only(net, outsider):
    core = net.peer(SCSCF)
    edge = Edge(net).start_node({"core_networks": "127.0.0.32/27"}, NEXT_HOPS)
    invite = edge.send(outsider.uri, ["Priority: psap-callback", f"Route: <{OUTSIDER.uri};lr>"])
    received = core.expect("INVITE", invite)
    assert not received.headers("Priority") and not received.headers("Route")
    caller, _ = answer(edge.handset, invite, core, received)
    hang_up(caller, core)
    caller.target = outsider.uri
    edge.handset.response(caller.request("INFO"), 403)
    assert not outsider.inbox

    for to in ("<sip:b@ims.test>\rPriority: psap-callback",
               '"b\\\nPriority: psap-callback,\\\n" <sip:b@ims.test>'):
        assert b"psap-callback" not in core.expect("INVITE", edge.send(core.uri, [f"To: {to}"])).raw


def test_a_malformed_max_forwards_counts_as_absent_but_a_loop_ends(net):
    edge = Edge(net).start_node()
    for value in "many", "", "-1", "7000000":
        assert edge.relayed(SOS, [f"Max-Forwards: {value}"]).headers("Max-Forwards") == ["10"]
    assert edge.answered(SOS, ["Max-Forwards: 0"]).status == 483


def test_a_call_outlives_a_restart(net):
    edge = Edge(net).start_node()
    invite = edge.send(headers=["Contact: <sip:alice@ims.test;gr=urn:uuid:1>"])
    _, callee = answer(edge.handset, invite, edge.ecscf, edge.ecscf.expect("INVITE", invite))
    edge.node.restart()
    assert hang_up(callee, edge.handset).uri == f"sip:alice@{edge.handset.address}"


def test_the_handset_scenarios_reach_the_psap_scenarios(net):
    edge = Edge(net).start_node()
    edge.ecscf.close()
    access = cell(262).partition(": ")[2]

    def play(scenario, uri, psap_scenario="psap_answer.xml", **settings):
        psap = net.sipp(psap_scenario, ECSCF)
        net.sipp(scenario, SIPP, PCSCF, keys={"domain": "ims.test", "uri": uri, "access": access},
                 options=["-s", "alice"], **settings).finish()
        return psap.finish().received("INVITE")[0]

    assert play("handset_call.xml", "tel:110;phone-context=+49").uri == f"{SOS}.police"
    located = play("handset_call_located.xml", SOS, rows=[(52.5, 13.4)])
    assert b"<gml:pos>52.5 13.4</gml:pos>" in located.body
    no_sim = play("handset_call_no_sim.xml", SOS)
    assert "urn:gsma:imei:" in no_sim.header("Contact")
    assert not no_sim.headers("P-Asserted-Identity")
    play("handset_call_preconditions.xml", SOS, "psap_preconditions.xml")

    abroad = net.sipp("handset_380.xml", SIPP, PCSCF, options=["-s", "alice"], keys={
        "domain": "ims.test", "uri": "tel:18", "access": cell(208).partition(": ")[2]})
    check_380(abroad.finish().received(380)[0], f"{SOS}.fire")
