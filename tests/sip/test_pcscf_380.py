"""When a P-CSCF answers 380, and what is in it."""
import pytest

from harness.bodies import SDP, multipart
from harness.pcscf import PATH_URI, SOS, Edge, LabEdge, alt_service, cell, check_380
from harness.process import wait_until

CS_SDP = SDP.replace(b"c=IN IP4 127.0.0.1", b"c=PSTN E164 +12015550100")
SDP_TYPE = "Content-Type: application/sdp"
WIFI = "P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=020000000001"
FRENCH_CELL = cell(208).partition(";")[2]
SHOW_REASON = """
route[EMERGENCY_PCSCF_POLICY] { append_to_reply("X-Reason: $emergency(reason)\\r\\n"); }
"""


def check_refused(edge, reason, uri=SOS, headers=(), body=b"", urn=SOS, action=None):
    before, logged = edge.count(f"refused_{reason}"), len(edge.node.lines)
    response = edge.answered(uri, headers, body)
    check_380(response, urn, action)
    assert response.header("X-Reason") == reason
    assert edge.count(f"refused_{reason}") == before + 1
    edge.node.wait_for_log(f"call {response.call_id}: refused with 380, reason {reason}$", logged)


def test_cs_media_and_callers_abroad(any_edge):
    edge = any_edge.start_host({"home_country": "DE,AT"}, SHOW_REASON)
    check_refused(edge, "cs_media", headers=[SDP_TYPE], body=CS_SDP)
    check_refused(edge, "cs_media", headers=["Content-Type: multipart/mixed;boundary=part"],
                  body=multipart([(["Content-Type: text/plain"], b"x"), ([SDP_TYPE], CS_SDP)]))
    check_refused(edge, "abroad", "tel:15", [cell(208)], urn=f"{SOS}.ambulance")
    check_refused(edge, "abroad", "URN:service:SOS.Gas;x=1", [f"{WIFI};country=FR"],
                  urn=f"{SOS}.gas")
    check_refused(edge, "abroad", headers=[
        cell(208), 'Accept: application/3gpp-ims+xml;sv="2";schemaversion="3"'])
    assert edge.count("alt_services") == edge.count("requests") == 5

    edge.relayed(SOS, ["Content-Type: text/plain"], CS_SDP)
    edge.relayed(SOS, [SDP_TYPE], SDP + b"a=note:c=PSTN E164 -\r\n")
    for not_abroad in [
        [], [cell(262)], [cell(232)], [cell(1)], [cell(999)], [cell(901)], [cell(299)],
        [f"{WIFI};country=ZZ"], [f"{WIFI};{FRENCH_CELL}"], [WIFI, cell(208)],
        [WIFI, f"Cellular-Network-Info: 3GPP-E-UTRAN-FDD;{FRENCH_CELL}"],
        [cell(208) + "xyz"], ["From: <sip:a@ims.mnc001.mcc208.3gppnetwork.org>;tag=1"],
    ]:
        edge.relayed(SOS, not_abroad)


def test_an_mcc_that_countries_share_is_not_abroad_in_any_of_them(net):
    Edge(net).start_host({"home_country": "GU"}).relayed(SOS, [cell(310, mnc="140")])


def test_services_access_types_and_areas_that_are_not_served(any_edge):
    edge = any_edge.start_host({
        "unserved_services": "sos.ecall, urn:service:sos.police", "unserved_access": "ieee-802.11",
        "unserved_areas": "262-01-4711, 262-2", "alt_service_action": "emergency-registration",
    }, SHOW_REASON)
    action = "emergency-registration"
    manual = f"{SOS}.ecall.manual"
    check_refused(edge, "unserved_service", manual, urn=manual, action=action)
    check_refused(edge, "unserved_service", "tel:110", urn=f"{SOS}.police", action=action)
    check_refused(edge, "unserved_access", headers=[WIFI.replace(";", "n;")], action=action)
    check_refused(edge, "unserved_area", headers=[cell(262, 4711)], action=action)
    check_refused(edge, "unserved_area", headers=[cell(262, mnc="02")], action=action)
    edge.relayed(f"{SOS}.ecallx", [cell(262, 4712)])
    edge.relayed(SOS)


@pytest.mark.parametrize("reason, serves_urns", [("all", False), ("unrecognised", True)])
def test_refusing_by_name(any_edge, reason, serves_urns):
    edge = any_edge.start_host({"refuse": reason}, SHOW_REASON)
    check_refused(edge, reason, "tel:112")
    if serves_urns:
        edge.relayed(SOS)
    else:
        check_refused(edge, reason)
    check_380(edge.answered("tel:112", method="MESSAGE"))
    assert "no r-uri" not in edge.node.log


def test_without_usrloc_everyone_is_unregistered(net):
    check_refused(Edge(net).start_host({"refuse": "unregistered"}, SHOW_REASON), "unregistered")


def test_unregistered_callers_are_refused_and_callers_abroad_served(net, shared_lab):
    edge = LabEdge(net, shared_lab).start_host(
        {"refuse": "unregistered", "serve_abroad": 1}, SHOW_REASON)
    assert edge.relayed("tel:15", [cell(208)]).uri == f"{SOS}.ambulance"
    shared_lab.register(edge.handset, edge.subscriber, expires=0)
    check_refused(edge, "unregistered")
    shared_lab.register(edge.handset, edge.subscriber, emergency=True)
    edge.relayed(SOS)


def test_a_network_that_demands_emergency_registrations(net, shared_lab):
    edge = LabEdge(net, shared_lab).start_host({"refuse": "no_emergency_registration"}, SHOW_REASON)
    check_refused(edge, "no_emergency_registration", action="emergency-registration")
    shared_lab.register(edge.handset, edge.subscriber, emergency=True)
    edge.relayed(SOS)
    stranger = net.peer(shared_lab.new_address())
    check_380(edge.answered(sender=stranger), action="emergency-registration")


def test_a_script_overrules_either_way(net):
    edge = Edge(net).start_host({}, """
route[EMERGENCY_PCSCF_POLICY] {
    if($emergency(reason) == "abroad" && $fU == "vip") { route(EMERGENCY_PCSCF_RELAY); }
    if($fU == "prank") { emergency_refuse(); exit; }
}""")
    edge.relayed(SOS, [cell(208), "From: <sip:vip@ims.test>;tag=1"])
    check_380(edge.answered(SOS, [cell(208)]))
    check_380(edge.answered(SOS, ["From: <sip:prank@ims.test>;tag=1"]))
    assert (edge.count("refused_abroad"), edge.count("refused_script")) == (1, 1)


def test_a_network_that_takes_no_emergency_registrations(net):
    edge = Edge(net).start_host({"refuse": "emergency_register"})
    for marker in (f"Contact: <{edge.handset.uri};sos>", f"Call-Info: <{SOS}>;purpose=info"):
        response = edge.answered("sip:ims.test", [marker], method="REGISTER")
        assert response.status == 403 and not response.headers("Contact")
        assert alt_service(response)[::2] == [
            ("type", "emergency"), ("action", "anonymous-emergencycall")]
    assert edge.answered("sip:ims.test", method="REGISTER").status == 404


BUILDING = """
async_workers=1
loadmodule "async.so"
modparam("async", "ms_timer", 10)
request_route {
    emergency_screen();
    if(is_method("ACK|CANCEL")) { t_check_trans(); exit; }
    if(is_present_hf("X-Where")) {
        $du = "sip:127.0.0.50";
        $ru = "urn:service:sos";
        if($hdr(X-Where) == "failure") { t_on_failure("REFUSE"); } else { t_on_reply("REFUSE"); }
        if($hdr(X-Where) == "edited") { record_route(); }
        t_relay();
        exit;
    }
    if(is_present_hf("X-Resume")) {
        $avp(why) = $hdr(X-Resume);
        $ru = "sip:rewritten@ims.test";
        async_ms_route("RESUMED", "10");
        exit;
    }
    append_branch("sip:other@ims.test");
    if(is_present_hf("X-Path")) {
        build_380_alt_service("replaced");
        $var(built) = build_380_alt_service("$hdr(X-Reason)", "$hdr(X-Action)", "$hdr(X-Path)");
    } else {
        $var(built) = build_380_alt_service();
    }
    if($var(built) < 0) { send_reply("500", "Invalid"); exit; }
    send_reply("380", "Alternative Service");
}
route[RESUMED] {
    build_380_alt_service("$avp(why)", "$avp(unset)", "$avp(unset)");
    send_reply("380", "Alternative Service");
}
failure_route[REFUSE] {
    build_380_alt_service("failed");
    send_reply("380", "Alternative Service");
}
onreply_route[REFUSE] {
    if(t_check_status("183")) {
        build_380_alt_service("replaced");
        build_380_alt_service("failed", "");
        send_reply("380", "Alternative Service");
    }
}
"""


def test_build_380_alt_service_and_its_arguments(net):
    edge = Edge(net).start_host({"alt_service_reason": "Bitte über <CS> & Co"}, route=BUILDING)

    def build(reason="why", action="", path=PATH_URI):
        return edge.answered(
            "tel:110", [f"X-Reason: {reason}", f"X-Action: {action}", f"X-Path: {path}"])

    response = edge.answered("tel:110")
    check_380(response, f"{SOS}.police")
    assert alt_service(response)[1] == ("reason", "Bitte über <CS> & Co")
    assert b"<type>emergency</type>" in response.body
    check_380(edge.answered("sip:bob@ims.test"))

    response = build("</reason><action>X:&", "emergency-registration")
    check_380(response, f"{SOS}.police", "emergency-registration")
    assert alt_service(response)[1] == ("reason", "</reason><action>X:&")
    assert build(path="<sip:p@ims.test;lr>").uris("P-Asserted-Identity") == ["sip:p@ims.test;lr"]
    for invalid in [{"reason": "\udcff"}, {"reason": "\x01"}, {"action": "dance"},
                    {"path": "tel:1"}, {"path": "sip:a>;x=<b"}]:
        assert build(**invalid).status == 500

    resumed = edge.answered("tel:110", ["X-Resume: later"])
    check_380(resumed, f"{SOS}.police")
    assert alt_service(resumed)[1] == ("reason", "later")
    assert "no r-uri" not in edge.node.log


@pytest.mark.parametrize("where, status", [("failure", 500), ("reply", 183), ("edited", 183)])
def test_build_380_alt_service_after_relaying(net, where, status):
    edge = Edge(net).start_host(route=BUILDING, top='modparam("tm", "wt_timer", 100)')
    invite = edge.send("tel:110", [f"X-Where: {where}"])
    received = edge.ecscf.expect("INVITE")
    edge.ecscf.respond(received, status)
    response = edge.handset.response(invite)
    check_380(response, f"{SOS}.police")
    assert alt_service(response)[1] == ("reason", "failed")
    assert edge.count("alt_services") == 1
    if status == 183:
        edge.ecscf.respond(edge.ecscf.expect("CANCEL"), 200)
        edge.ecscf.respond(received, 487)
    wait_until(lambda: edge.node.rpc("tm.stats")["freed"], "the transaction to be freed")
