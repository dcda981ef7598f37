"""The S-CSCF in hosts with no registrar and no IMS module, at default parameters."""
import itertools

import pytest

from harness.address import PSAP, SCSCF, Address
from harness.message import Message
from harness.peer import token, with_defaults
from harness.registrar import CALLBACK, assert_reaches, call_back, host_config
from harness.subscriber import Subscriber, register

BY_HAND = Address("127.0.0.41")
WITH_AUTH = Address("127.0.0.42")
ONWARD = Address("127.0.0.11")
serials = itertools.count(1)

# Like many hosts, it has dealt with Route and Record-Route before it looks at the target.
INCLUDING = f"""
include_file "emergency_scscf.cfg"
request_route {{
    if(is_method("REGISTER")) {{
        route(EMERGENCY_REGISTER);
        sl_send_reply("202", "Ordinary");
        exit;
    }}
    if(is_method("ACK")) {{
        t_check_trans();
        exit;
    }}
    loose_route();
    record_route();
    route(EMERGENCY_CALLBACK);
    $du = "{ONWARD.uri}";
    t_relay();
}}
"""

CALLING_BY_HAND = """
request_route {
    if(is_emergency_register()) emergency_register();
    else if(emergency_lookup()) t_relay();
    else if(!is_method("ACK")) sl_send_reply("404", "Not Found");
}
"""

AUTHENTICATING = """
loadmodule "auth.so"
include_file "emergency_scscf.cfg"
request_route {
    if(!pv_www_authenticate("ims.test", "secret", "0")) {
        www_challenge("ims.test", "1");
        exit;
    }
    route(EMERGENCY_REGISTER);
}
"""


@pytest.fixture(scope="module")
def node(shared_net):
    return shared_net.kamailio("scscf", host_config(SCSCF) + INCLUDING)


@pytest.fixture
def user():
    return Subscriber(f"user{next(serials)}")


@pytest.fixture
def phones(net):
    return (net.peer(Address(f"127.1.0.{serial}")) for serial in serials)


@pytest.fixture
def psap(net):
    return net.peer(PSAP)


def send_register(phone, user, *headers, status=200):
    """One that is not challenged."""
    fields = with_defaults([
        f"Via: SIP/2.0/UDP {phone.address};branch=z9hG4bK{token()}", f"To: <{user.sip}>",
        f"From: <{user.sip}>;tag=1", f"Call-ID: {token()}", "CSeq: 1 REGISTER",
        f"Contact: <{user.contact(phone, True)}>"], headers)
    request = Message.build("REGISTER sip:ims.test SIP/2.0", fields)
    return phone.response(phone.send(request, SCSCF), status)


def credentials(username, realm="ims.test"):
    return (f'Authorization: Digest username="{username}", realm="{realm}", uri="sip:ims.test", '
            'nonce="", response=""')


def bound(node, identity):
    return [(each["private_id"], each["contact"])
            for each in node.rpc("ims_emergency.bindings", identity)["bindings"]]


def test_the_include_file_needs_no_registrar(node, user, phones, psap):
    phone = next(phones)
    send_register(phone, user, f"Contact: <{user.contact(phone)}>", status=202)
    assert send_register(phone, user).header("Contact").endswith(";sos>;expires=3600")
    route = f"Route: <{SCSCF.uri};lr>, <{ONWARD.uri};lr>"
    received = assert_reaches(psap, user.sip, SCSCF, phone, [CALLBACK, route])
    assert (received.values("Route"), len(received.values("Record-Route"))) == ([], 1)
    invite = call_back(psap, user.sip, SCSCF)
    phone.respond(phone.expect("INVITE"), 486)
    psap.response(invite, 486)


def test_a_host_can_call_the_functions_by_hand(net, user, phones, psap):
    net.kamailio("scscf", host_config(BY_HAND, ["tm", "sl", "textops"]) + CALLING_BY_HAND)
    phone, pcscf = next(phones), next(phones)
    register(phone, user, BY_HAND, status=404)
    psap.response(call_back(psap, user.sip, BY_HAND), 404)
    register(phone, user, BY_HAND, emergency=True, headers=[f"Path: <{pcscf.uri};lr>"])
    psap.response(call_back(psap, user.sip, BY_HAND, headers=[]), 404)
    received = assert_reaches(psap, user.sip, BY_HAND, pcscf)
    assert received.uri == user.contact(phone, True)
    assert received.values("Route") == [f"<{pcscf.uri};lr>"]


def test_an_ordinary_call_to_a_registered_user_passes_unchanged(net, node, user, phones, psap):
    onward = net.peer(ONWARD)
    send_register(next(phones), user)
    invite = psap.request("INVITE", user.sip, SCSCF, [
        "Priority: urgent", "P-Called-Party-ID: <tel:+12015550100>",
        "Content-Type: application/octet-stream"], b"\0\xff")
    received = onward.expect("INVITE")
    onward.respond(received, 200)
    lines = received.raw.split(b"\r\n")
    assert b";em=" not in lines[1]
    assert [lines[0], *lines[3:]] == invite.raw.split(b"\r\n")  # less Record-Route and Via


@pytest.mark.parametrize("to", [
    "<sip:{}@IMS.test>", "sips:{}@ims.test;tag=1", '"A <b>" <sip:{}@ims.test:5060;transport=tcp>',
    "<sip:%75{serial}@ims.test>", "<sip:{}:secret@ims.test>"])
def test_a_user_has_one_binding_however_to_is_spelt(node, user, phones, psap, to):
    old, new = next(phones), next(phones)
    send_register(old, user)
    send_register(new, user, "To: " + to.format(user.user, serial=user.user[1:]))
    assert bound(node, user.sip) == [(user.private, f"<{user.contact(new, True)}>")]
    assert_reaches(psap, user.sip, SCSCF, new)


def test_a_local_number_is_one_only_within_its_context(node, user, phones, psap):
    handsets = {f"tel:555-0100;phone-context={town}.test": next(phones) for town in "ab"}
    for identity, phone in handsets.items():
        assert send_register(phone, user, f"To: <{identity}>").uris("P-Associated-URI") == [
            identity]
    for identity, phone in handsets.items():
        assert len(bound(node, identity)) == 1
        assert_reaches(psap, identity, SCSCF, phone)


@pytest.mark.parametrize("domain", ["", "@ims.test"])
def test_the_username_decides_which_binding_is_replaced(node, user, phones, domain):
    first, second, alias = f"{user.user}-a", f"{user.user}-b", f"sip:{user.user}-alias@ims.test"
    for username in first, second:
        send_register(next(phones), user, credentials(username + domain))
    assert len(bound(node, user.sip)) == 2
    send_register(next(phones), user, credentials(first + domain), f"To: <{alias}>")
    assert [name for name, _ in bound(node, user.sip)] == [f"{second}@ims.test"]
    assert [name for name, _ in bound(node, alias)] == [f"{first}@ims.test"]


def test_credentials_of_another_scheme_are_left_to_the_host(node, user, phones):
    send_register(next(phones), user, "Authorization: Bearer abc")
    assert [name for name, _ in bound(node, user.sip)] == [user.private]


def test_plain_auth_gives_the_private_identity(net, user, phones):
    node, phone = net.kamailio("scscf", host_config(WITH_AUTH) + AUTHENTICATING), next(phones)
    register(phone, Subscriber(user.user, password="guess"), WITH_AUTH, True, status=401)
    assert bound(node, "all") == []
    register(phone, user, WITH_AUTH, emergency=True, headers=["To: <tel:+12015550100>"])
    assert bound(node, "tel:+12015550100") == [(user.private, f"<{user.contact(phone, True)}>")]


@pytest.mark.parametrize("headers, cause", [
    (["CSeq: 1 INVITE"], "CSeq is not"), (["Contact: ;sos"], "Contact is not"),
    (["To: <sip:ims.test>"], "To is not"), (["To: <urn:service:sos>"], "To is not"),
    (["To: <sip:a%00@ims.test>"], "To is not"),
    (["Expires: 60", "Expires: 70"], "Expires is repeated"),
    (["Call-ID: " + "x" * 512], "Call-ID is longer than 511"),
    (["Authorization: Digest username"], "Authorization is malformed"),
    ([credentials("a@ims.test"), credentials("b@ims.test", "other.test")], "more than one user"),
    ([credentials("a" * 512 + "@ims.test")], "Private identity is longer than 511")])
def test_a_malformed_register_gets_400(node, user, phones, headers, cause):
    before = node.statistics()
    assert cause in send_register(next(phones), user, *headers, status=400).start_line
    assert node.statistics() == {
        **before, "scscf_refused_registrations": before["scscf_refused_registrations"] + 1}
