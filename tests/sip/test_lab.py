"""The lab is an ordinary IMS core that works without ims_emergency."""
import pytest

from harness.address import PCSCF, SCSCF
from harness.lab import PATH_URI, Lab
from harness.peer import answer, hang_up
from harness.subscriber import register_with_sipp

SDP = (b"v=0\r\no=- 1 1 IN IP4 127.0.0.10\r\ns=-\r\nc=IN IP4 127.0.0.10\r\nt=0 0\r\n"
       b"m=audio 4000 RTP/AVP 8\r\na=rtpmap:8 PCMA/8000\r\n")
SDP_TYPE = "Content-Type: application/sdp"


@pytest.fixture(scope="module")
def lab(shared_net):
    return Lab(shared_net)


def place_call(lab, net):
    alice, bob = lab.subscriber(), lab.subscriber()
    addresses = lab.new_address(), lab.new_address()
    for subscriber, address in zip((alice, bob), addresses):
        sipp = register_with_sipp(net, subscriber, address, PCSCF).finish()
        assert sipp.received(200)[0].uris("Path") == [PATH_URI]
        assert lab.hss.scscf_of(subscriber) == SCSCF.uri
    caller, callee = map(net.peer, addresses)
    invite = caller.request("INVITE", bob.sip, PCSCF, [
        f"From: <{alice.sip}>;tag=1", f"Contact: <{alice.contact(caller)}>", SDP_TYPE], SDP)
    received = callee.expect("INVITE")
    assert received.uris("P-Asserted-Identity") == [alice.sip]
    assert len(lab.application_server.seen("REGISTER", alice.sip)) == 1
    assert len(lab.application_server.seen("INVITE", bob.sip)) == 2
    callee.respond(received, 183, [SDP_TYPE], SDP)
    return caller, invite, callee, received


def test_an_ordinary_call_passes_the_services_and_gets_a_bearer(lab, net):
    before = len(lab.pcrf.bearer_requests)
    caller, invite, callee, received = place_call(lab, net)
    caller.response(invite, 183)
    assert len(lab.pcrf.bearer_requests) == before + 1
    hang_up(answer(caller, invite, callee, received)[0], callee)


def test_a_refused_bearer_ends_the_call(lab, net, monkeypatch):
    monkeypatch.setattr(lab.pcrf, "refuses", True)
    caller, invite, callee, _ = place_call(lab, net)
    caller.response(invite, 503)
    callee.expect("CANCEL")


def test_a_caller_who_is_not_registered_is_refused(lab, net):
    caller = net.peer(lab.new_address())
    caller.response(caller.request("INVITE", "urn:service:sos", PCSCF), 403)


def test_the_stock_scscf_lets_an_emergency_register_replace_the_normal_one(lab, net):
    alice, handset = lab.subscriber(), net.peer(lab.new_address())
    lab.register(handset, alice)
    accepted = lab.register(net.peer(lab.new_address()), alice, emergency=True)
    assert accepted.header("Service-Route")
    assert alice.contact(handset) not in accepted.uris("Contact")
