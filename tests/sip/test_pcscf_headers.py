"""What a P-CSCF changes in an emergency call, and what it leaves."""
import pytest

from harness.address import PCSCF, SCSCF, Address
from harness.bodies import SDP, located, multipart, point
from harness.message import params_of
from harness.pcscf import SOS, Edge, cell
from harness.peer import Dialog, answer, hang_up

PBX = Address("127.0.0.12")
GRUU = "sip:alice@ims.test;gr=urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6"
CHARGING = ["P-Charging-Vector: icid-value=theirs", "P-Charging-Function-Addresses: ccf=ccf.test"]
CLAIMS = ["P-Asserted-Identity: <sip:boss@ims.test>", "p-asserted-identity : <tel:+12015550199>",
          "Resource-Priority: esnet.4", "Priority: PSAP-callback", *CHARGING]


@pytest.fixture(scope="module")
def edge(shared_net):
    return Edge(shared_net).start_host(
        {"privileged_senders": PBX.host, "core_networks": "127.0.0.32/27"})


def check_no_claims(message):
    for name in "P-Asserted-Identity", "Priority", "P-Charging-Function-Addresses":
        assert not message.headers(name)
    assert b"theirs" not in message.raw and b"esnet.4" not in message.raw


def call(edge, headers=(), handset=None):
    handset = handset or edge.handset
    invite = edge.send(SOS, headers, sender=handset)
    received = edge.ecscf.expect("INVITE", invite)
    callee = Dialog.of_callee(edge.ecscf, received, edge.ecscf.respond(received, 200))
    return Dialog.of_caller(handset, handset.response(invite, 200)), callee


def test_one_route_a_record_route_an_icid_and_a_priority(edge):
    routes = [f"Route: <{PCSCF.uri};lr>, <sip:orig@127.0.0.40;lr>", "Route: <sip:127.0.0.99;lr>"]
    first, second = (edge.relayed("sip:112@127.0.0.99;maddr=127.0.0.99", routes) for _ in "12")
    assert (first.uri, first.uris("Route")) == (SOS, [f"{edge.ecscf.uri};lr"])
    assert first.uris("Record-Route")[0].startswith(f"sip:{PCSCF.host};lr")
    assert first.header("Resource-Priority") == "esnet.1"
    icids = {params_of(m.header("P-Charging-Vector"))["icid-value"] for m in (first, second)}
    assert len(icids) == 2


def test_what_a_handset_may_not_say_is_dropped(edge):
    own = cell(262).partition(": ")[2]
    imei = '<sip:127.0.0.10>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"'
    received = edge.relayed(SOS, [
        *CLAIMS, "P-Preferred-Identity: <sip:boss@ims.test>", f"Contact: {imei}",
        f"P-Access-Network-Info: 3GPP-NR; Network-Provided, {own}",
        'P-Access-Network-Info: 3GPP-NR;x=";network-provided',
        "Require: sec-agree, precondition", "Security-Verify: ipsec-3gpp;alg=hmac-sha-1-96"])
    check_no_claims(received)
    assert not received.headers("P-Preferred-Identity") + received.headers("Security-Verify")
    assert received.headers("P-Access-Network-Info") == [own]
    assert (received.header("Require"), received.header("Contact")) == ("precondition", imei)


@pytest.mark.parametrize("cover", [
    "To: <sip:b@ims.test>\r{}", "Subject: x\r{}", 'To: "b\\\n{},\\\n" <sip:b@ims.test>'])
def test_an_odd_line_end_hides_no_claim(edge, cover):
    for claim in CLAIMS[0], "Priority: psap-callback", "Route: <sip:127.0.0.99;lr>":
        received = edge.relayed(SOS, [cover.format(claim)])
        assert not any(line.startswith(claim.encode()) for line in received.raw.splitlines())


def test_a_privileged_sender_and_the_core_are_believed(edge, net):
    for address in PBX, SCSCF:
        provided = cell(262) + ";network-provided"
        received = edge.relayed(SOS, [*CLAIMS, provided], sender=net.peer(address))
        assert received.uris("P-Asserted-Identity") == ["sip:boss@ims.test", "tel:+12015550199"]
        assert received.header("Resource-Priority") == "esnet.4"
        assert received.header("P-Charging-Vector") == "icid-value=theirs"
        assert provided.encode() in received.raw


def test_bodies_pass_unchanged(edge, net):
    headers, body = located(point(52.5, 13.4))
    assert edge.relayed(SOS, headers, body).body == body
    ecall = multipart([(["Content-Type: application/EmergencyCallData.eCall.MSD"],
                        bytes(range(256)) * 8), (["Content-Type: application/sdp"], SDP)])
    over_tcp = net.peer(Address("127.0.0.13"), "tcp")
    assert edge.relayed(f"{SOS}.ecall.manual", headers, ecall, sender=over_tcp).body == ecall


def test_the_edge_holds_inside_the_dialog(edge):
    invite = edge.send()
    received = edge.ecscf.expect("INVITE", invite)
    edge.ecscf.respond(received, 180, [*CHARGING, "P-Asserted-Identity: <tel:112>"])
    ringing = edge.handset.response(invite, 180)
    assert b"P-Charging" not in ringing.raw and ringing.uris("P-Asserted-Identity") == ["tel:112"]
    caller, callee = answer(edge.handset, invite, edge.ecscf, received)

    update = caller.request("UPDATE", CLAIMS)
    received = edge.ecscf.expect("UPDATE", invite)
    check_no_claims(received)
    assert received.header("Resource-Priority") == "esnet.1"
    edge.ecscf.respond(received, 200, CHARGING)
    assert b"P-Charging" not in edge.handset.response(update, 200).raw

    update = callee.request("UPDATE", CHARGING)
    received = edge.handset.expect("UPDATE", invite)
    assert b"P-Charging" not in received.raw
    edge.handset.respond(received, 200, CLAIMS)
    check_no_claims(edge.ecscf.response(update, 200))

    caller.local, caller.remote = caller.remote, caller.local
    check_no_claims(hang_up(caller, edge.ecscf, CLAIMS))


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_requests_to_a_gruu_go_to_the_handsets_address(edge, net, transport):
    handset = net.peer(Address("127.0.0.14", 5070), transport)
    _, callee = call(edge, [f"Contact: <{GRUU}>"], handset)
    assert callee.target == GRUU
    for method in "INVITE", "UPDATE", "BYE":
        request = callee.request(method)
        received = handset.expect(method, request)
        if transport == "udp":
            assert received.uri == f"sip:alice@{handset.address}"
        else:
            assert received.uri.startswith("sip:alice@127.0.0.14:")
            assert received.uri.endswith(";transport=tcp")
        handset.respond(received, 200, [f"Contact: <{GRUU}>"])
        edge.ecscf.response(request, 200)


def test_another_contact_is_left_alone(edge):
    _, callee = call(edge, [f"Contact: <sip:bob@{edge.handset.address};ob>"])
    assert hang_up(callee, edge.handset).uri == f"sip:bob@{edge.handset.address};ob"


def test_a_to_tag_does_not_open_the_hosts_relay_to_an_sos_urn(edge, net):
    victim = net.peer(Address("127.0.0.99"))
    forged = ["To: <sip:b@ims.test>;tag=1", f"Route: <{PCSCF.uri};lr>, <{victim.uri};lr>"]
    assert edge.answered(SOS, forged).status == 481
    assert not victim.inbox


def test_logs_hold_no_identity(edge):
    received = edge.relayed("tel:112", ["From: <sip:secret@ims.test>;tag=1", cell(262, 0x4711)])
    edge.node.wait_for_log(f"call {received.call_id}: {SOS} goes to E-CSCF")
    assert "secret" not in edge.node.log and "262014711" not in edge.node.log
