"""Which requests are emergencies, as a P-CSCF sees them on the wire."""
import pytest

from harness.address import PCSCF, Address
from harness.message import Message
from harness.pcscf import PATH_URI, SOS, Edge, cell
from harness.peer import answer, hang_up

GERMANY, FRANCE, JAPAN, NORWAY, ITALY = 262, 208, 440, 242, 222
WIFI = "P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=020000000001"
OWN_NUMBERS = "country,number,service\nDE,19222,sos.ambulance\nFR,17,none\nFR,18,sos\n"
SCRIPT = """
route[BEFORE] {
    if(is_present_hf("X-Move")) {
        subst("/3gpp=262/3gpp=208/");
        msg_apply_changes();
    }
    if(is_present_hf("X-Ask")) {
        if(is_emergency_ruri()) {
            append_to_reply("X-Found: $emergency(service) $emergency(number) $ru\\r\\n");
        }
        sl_send_reply("404", "Asked");
        exit;
    }
}
"""


def from_abroad(mcc):
    return f"From: <sip:0010100000@ims.mnc001.mcc{mcc}.3gppnetwork.org>;tag=1"


@pytest.fixture(scope="module")
def edge(shared_net):
    return Edge(shared_net).start_host({
        "partner_countries": "at, GB", "serve_abroad": 1,
        "data_dir": shared_net.folder("data", {"numbers.csv": OWN_NUMBERS})},
        SCRIPT, top='loadmodule "textopsx.so"')


def check(edge, uri, headers, urn):
    if urn:
        assert edge.relayed(uri, headers).uri == urn
    else:
        response = edge.answered(uri, headers)
        assert (response.status, response.header("X-Screened")) == (404, "no")


@pytest.mark.parametrize("uri, urn", [
    (SOS, SOS),
    ("URN:Service:SOS.Fire", "URN:Service:SOS.Fire"),
    (f"{SOS}.ecall.automatic", f"{SOS}.ecall.automatic"),
    (f"{SOS}.country-specific.it.114", f"{SOS}.country-specific.it.114"),
    (f"{SOS}.traffic", f"{SOS}.traffic"),
    (f"{SOS};phone-context=ims.test@ims.test;user=phone", SOS),
    (f"{SOS}.fire;transport=tcp", f"{SOS}.fire"),
    ("urn:services:sos", SOS),
    ("urn:service.sos.police", f"{SOS}.police"),
    (f"{SOS}.fire." + "x" * 200, f"{SOS}.fire"),
    ("urn:service:sosx", None),
    ("urn:service:counseling", None),
    ("urn:service:test.sos", None),
    ("tel:112", SOS),
    ("sip:911@ims.test", SOS),
    ("sips:110@ims.test;user=phone", f"{SOS}.police"),
    ("sip:112;phone-context=ims.test@ims.test;user=dialstring", SOS),
    ("tel:1-1-2;phone-context=+49", SOS),
    ("sip:%31%31%32@ims.test", SOS),
    ("sip:110@ims_test", f"{SOS}.police"),
    ("sip:112@ims.test;phone-context=ims.test@ims.test", SOS),
    ("sip:19222@ims.test", f"{SOS}.ambulance"),
    ("sip:1120@ims.test", None),
    ("tel:+49112345", None),
    ("tel:+112", None),
    ("sip:bob@ims.test;user=112", None),
])
def test_request_uris(edge, uri, urn):
    check(edge, uri, [f"To: <{uri}>", "Priority: emergency"], urn)


@pytest.mark.parametrize("number, headers, service", [
    ("110", [cell(JAPAN)], ".police"),
    ("110", [cell(NORWAY)], ".fire"),
    ("110", [cell(FRANCE)], ".police"),
    ("110", [cell(GERMANY), from_abroad(NORWAY)], ".police"),
    ("113", [cell(GERMANY), from_abroad(NORWAY)], ".ambulance"),
    ("113", [cell(ITALY), from_abroad(NORWAY)], ".police"),
    ("113", [cell(GERMANY), "P-Preferred-Identity: <sip:a@ims.mnc001.mcc222.3gppnetwork.org>"],
     ".police"),
    ("113", [cell(GERMANY), "f: <sips:a;x=1@IMS.MNC001.MCC242.3gppnetwork.org:5061>;tag=1"],
     ".ambulance"),
    ("113", [cell(GERMANY), "From: <sip:a.mcc242.b@ims.test;x=.mcc242.y>;tag=1"], None),
    ("113", [cell(GERMANY)], None),
    ("114", [cell(ITALY)], ".country-specific.it.114"),
    ("15", [cell(GERMANY), "X-Move: after the screen"], ".ambulance"),
    ("15", [f"{WIFI};country=fr"], ".ambulance"),
    ("15", [WIFI, cell(FRANCE).replace("P-Access", "Cellular")], None),
    ("15", [cell(FRANCE) + ";network-provided"], None),
    ("17", [cell(FRANCE)], None),
    ("18", [cell(FRANCE)], ""),
    ("144", [], ".ambulance"),
    ("144", [cell(1)], ".ambulance"),
    ("999", ["P-Access-Network-Info: 3GPP-NR;utran-cell-id-3gpp=\"zz"], ""),
    ("144", [cell(GERMANY)], None),
    ("000", [], None),
])
def test_the_lists_that_apply(edge, number, headers, service):
    check(edge, f"sip:{number}@ims.test", headers, None if service is None else SOS + service)


@pytest.mark.parametrize("method", ["MESSAGE", "PUBLISH", "SUBSCRIBE", "SHOUT"])
def test_any_method_whatever_its_route(edge, method):
    received = edge.relayed("tel:112", ["Route: <sip:orig@127.0.0.40;lr>"], method=method)
    assert (received.uri, received.uris("Route")) == (SOS, [f"{edge.ecscf.uri};lr"])


def test_is_emergency_ruri_tells_and_changes_nothing(edge):
    def ask(uri):
        return edge.answered(uri, ["X-Ask: yes"]).header("X-Found")

    assert ask("tel:1-1-0") == f"{SOS}.police 110 tel:1-1-0"
    assert ask("urn:service:SOS.Gas") == f"{SOS}.gas <null> urn:service:SOS.Gas"
    assert ask("tel:1100") is None
    from_core = ["X-Ask: yes", "Via: SIP/2.0/UDP 127.0.0.40", f"Route: <{PATH_URI}>"]
    assert not edge.answered("sip:112@127.0.0.10", from_core).headers("X-Found")


@pytest.mark.parametrize("uri", [f"{SOS};transport=udp", "sip:112@ims_test"])
def test_the_cancel_of_an_unparsable_uri_reaches_the_ecscf(edge, uri):
    invite = edge.send(uri, [f"To: <{uri}>"])
    received = edge.ecscf.expect("INVITE", invite)
    edge.ecscf.respond(received, 180)
    edge.handset.response(invite, 180)
    edge.handset.response(edge.handset.cancel(invite), 200)
    assert edge.ecscf.expect("CANCEL", invite).uri == SOS
    edge.ecscf.respond(received, 487)
    edge.handset.response(invite, 487)


@pytest.mark.parametrize("lines", [
    ["no colon here"], ["two words: here", " folded"], ["?"], ["Retry-After: soon"],
    ["Contact: <<<"], ["Route: <oops"], ["P-Preferred-Identity: \"open"],
    ["P-Access-Network-Info: ;;,="], ["Content-Type: multipart/mixed;boundary="],
    ["Expires: soon"], ["Expires: 99999999999", "Expires:"], ["Content-Type: /"],
    ["Require: ,\""], ["Record-Route: <oops"], ["Event: ;"], ["Supported: \udcff"],
    ["To: <sip:a@ims.test>", "To: <"], ["CSeq: 1 INVITE", "CSeq: 2 INVITE"],
])
def test_a_malformed_header_counts_as_absent(edge, lines):
    received = edge.relayed("tel:112", [*lines, "P-Asserted-Identity: <tel:1>", "Subject: kept"])
    assert received.header("Subject") == "kept"
    assert not received.headers("P-Asserted-Identity") and not received.headers("X")
    assert len(received.values("Via")) == 2


@pytest.mark.parametrize("sent, forwarded", [
    ("<sip:@ims.test>;tag=1", "<sip:@ims.test>;tag=1"),
    ('"Bob <sip:bob@ims.test>;tag=1', "sip:bob@ims.test;tag=1"),
    ("<TEL:+12015550100;Tag=1", "TEL:+12015550100;Tag=1"),
    ("<sips:bob@ims.test;lr>;;tag=1;", "sips:bob@ims.test;tag=1"),
])
def test_a_call_with_a_malformed_from_and_to_lasts_to_its_end(edge, sent, forwarded):
    to = f"<{SOS};transport=udp>"
    invite = edge.send(SOS, [f"From: {sent}", f"To: {to}"])
    received = edge.ecscf.expect("INVITE", invite)
    assert (received.header("From"), received.header("To")) == (forwarded, to)
    caller, callee = answer(edge.handset, invite, edge.ecscf, received)
    caller.local = sent
    assert hang_up(caller, edge.ecscf).header("From") == forwarded
    hang_up(callee, edge.handset)


@pytest.mark.parametrize("claimed", [b"10", b"999"])
def test_a_wrong_content_length_is_corrected(edge, net, claimed):
    body = b"x" * 20
    model = net.peer(Address("127.0.0.11")).request("MESSAGE", SOS, edge.handset.address, [], body)
    edge.handset.send(Message(model.raw.replace(b"Length: 20", b"Length: " + claimed)), PCSCF)
    received = edge.ecscf.expect("MESSAGE", model)
    edge.ecscf.respond(received, 200)
    assert (received.header("Content-Length"), received.body) == ("20", body)


def test_a_number_from_the_core_is_terminating(edge):
    two_vias = "Via: SIP/2.0/UDP 127.0.0.40;branch=z9hG4bKcore"
    path = f"Route: <{PATH_URI};received=x>"
    handset = f"sip:112@{edge.handset.address}"
    check(edge, handset, [two_vias, path], None)
    check(edge, handset, [path], SOS)
    check(edge, handset, [two_vias, f"Route: <{PCSCF.uri};lr>"], SOS)
    check(edge, SOS, [two_vias, path], SOS)
