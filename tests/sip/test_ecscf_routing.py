"""What the E-CSCF accepts, and where the first attempt goes."""
import ssl
import subprocess

import pytest

from harness import bodies
from harness.address import ECSCF, Address
from harness.ecscf import EAST, NOWHERE, PSTN, PSTN_NUMBER, URIS, WEST, Rig
from harness.peer import answer, hang_up

LTE_CELL = "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000065"
ACCESS_POINT = "P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005e005301"
LOCAL_DATA = {
    "cells.csv": "mcc,net,area,cell,psap\n1,1,1,101,east\n",
    "lines.csv": "id,lon,lat\n00:00:5E:00:53:01,9.5,50.5\n",
    "civic.csv": "country,a3,psap\nDE,Östheim,east\n"}


def test_a_psap_on_ip_is_the_top_route_and_gets_the_location(net):
    rig = Rig(net)
    invite = rig.call(EAST, [LTE_CELL, "Route: <sip:127.0.9.9;lr>"], "urn:service:sos.fire")
    received = rig["east"].expect("INVITE")
    assert received.uri == "urn:service:sos.fire"
    assert received.values("Route") == [f"<{URIS['east']};lr>"]
    assert received.uris("Record-Route")[0].startswith("sip:127.0.0.50;lr")
    assert received.body == invite.body
    for name in ("Geolocation", "P-Access-Network-Info", "Content-Type"):
        assert received.header(name) == invite.header(name)
    hang_up(answer(rig.caller, invite, rig["east"], received)[0], rig["east"])


@pytest.mark.parametrize("where, headers, psap, source", [
    (bodies.circle(50.5, 8.5, 50), [LTE_CELL], "west", "geodetic"),
    (bodies.circle(50.5, 8.5, 20000), [LTE_CELL], "east", "cell"),
    (bodies.civic(country="de", A3=" ÖSTHEIM "), [], "east", "civic"),
    (None, [LTE_CELL], "east", "cell"),
    (None, [ACCESS_POINT], "east", "line"),
    (NOWHERE, [LTE_CELL], "east", "cell"),
    (NOWHERE, [], "national", "default"),
    (None, [], "national", "default"),
    ("<broken", [], "national", "default"),
], ids=["circle", "coarse", "civic", "cell", "line", "outside-cell", "outside", "none", "broken"])
def test_each_source_routes_and_is_counted(net, where, headers, psap, source):
    rig = Rig(net, LOCAL_DATA)
    invite = rig.call(where, headers)
    rig[psap].respond(rig[psap].expect("INVITE"), 200)
    record = rig.record(invite)
    assert (record["psap"], record["source"], record["outcome"]) == (psap, source, "answered")
    assert rig.counter(f"ecscf_source_{source}") == 1
    assert rig.counter("ecscf_default_psap") == (source == "default")
    assert rig.counter("ecscf_bad_locations") == (where == "<broken")
    if source == "default":
        assert rig.counter("ecscf_fallbacks") == 1
        rig.node.wait_for_log(f"{record['reason']}: falling back to {URIS['national']}")


@pytest.mark.parametrize("parameters, headers, psap", [
    ({"location_order": "cell,geodetic"}, [], "east"),
    ({"coarse_location": 10}, [], "east"),
    ({}, ["Geolocation-Routing: no"], "west"),
    ({"obey_geolocation_routing": 1}, ["Geolocation-Routing: no"], "east"),
    ({"obey_geolocation_routing": 1}, ["Geolocation-Routing: yes"], "west"),
])
def test_policy_decides_between_position_and_cell(net, parameters, headers, psap):
    rig = Rig(net, LOCAL_DATA, **parameters)
    location, body = bodies.located(bodies.circle(50.5, 8.5, 50))
    location.remove("Geolocation-Routing: yes")
    invite = rig.caller.request(
        "INVITE", "urn:service:sos", ECSCF, [*location, LTE_CELL, *headers], body)
    rig[psap].expect("INVITE", invite)


@pytest.mark.parametrize("gap, psap", [(500, "west"), (100, "national")])
def test_the_gap_between_areas_is_a_setting(net, gap, psap):
    rig = Rig(net, area_gap=gap)
    rig[psap].expect("INVITE", rig.call(bodies.point(49.998, 8.5)))


def test_a_number_keeps_its_request_uri_and_is_asserted_back(net):
    rig = Rig(net)
    invite = rig.call(EAST, uri="tel:110")
    received = rig["east"].expect("INVITE")
    assert received.uri == "tel:110"
    rig["east"].respond(received, 180, ["P-Asserted-Identity: <sip:desk7@psap.test>"])
    assert rig.caller.response(invite, 180).values("P-Asserted-Identity") == ["<tel:110>"]
    assert rig.counter("ecscf_service_police") == 1


def test_responses_to_a_urn_assert_an_emergency_number(net):
    rig = Rig(net, {"numbers.csv": "country,number,service\nDE,124124,sos.marine\n"})
    # Three calls, so that one of the two workers sees two services.
    for service, number in (("sos", 112), ("sos.police", 110), ("sos.marine", 124124)):
        invite = rig.call(EAST, uri=f"urn:service:{service}")
        received = rig["east"].expect("INVITE", invite)
        for status in (183, 200):
            rig["east"].respond(received, status)
            assert rig.caller.response(invite, status).values("P-Asserted-Identity") == [
                f"<tel:{number}>"]


def test_a_urn_that_kamailio_cannot_parse_is_delivered_and_can_be_cancelled(net):
    rig = Rig(net)
    invite = rig.call(EAST, uri="urn:service:sos;transport=tcp")
    received = rig["east"].expect("INVITE")
    assert received.uri == "urn:service:sos"
    rig["east"].respond(received, 180)
    rig.caller.response(invite, 180)
    rig.caller.cancel(invite)
    rig["east"].expect("CANCEL")


@pytest.mark.parametrize("method, uri, status", [
    ("INVITE", "sip:bob@127.0.1.9", 403), ("INVITE", "urn:service:counseling", 403),
    ("MESSAGE", "tel:1120", 403), ("OPTIONS", "sip:127.0.1.9", 403),
    ("INVITE", "urn:service:test.sos", 403), ("OPTIONS", ECSCF.uri, 200)])
def test_only_emergencies_and_probes_are_accepted(net, method, uri, status):
    rig = Rig(net)
    rig.caller.response(rig.call(uri=uri, method=method), status)


def test_policy_can_limit_the_methods(net):
    rig = Rig(net, extra='#!define EMERGENCY_ECSCF_METHODS "INVITE"\n')
    assert rig.caller.response(rig.call(method="MESSAGE"), 405).header("Allow") == "INVITE"
    rig["national"].expect("INVITE", rig.call())


def test_a_forged_dialog_is_not_relayed(net):
    rig = Rig(net)
    rig.call(EAST)
    stolen = rig["east"].expect("INVITE").values("Record-Route")[0]
    for route in (f"<{ECSCF.uri};lr>", stolen):
        forged = rig.caller.request("INVITE", URIS["other"], ECSCF, [
            f"Route: {route}", "To: <sip:bob@ims.test>;tag=made-up"])
        rig.caller.response(forged, 403)
    assert not rig["other"].inbox


def test_bodies_arrive_unchanged(net):
    rig = Rig(net, transport="tcp")
    msd = bytes(range(256)) + b"\r\n--par\0"
    location = (["Content-Type: application/pidf+xml"], bodies.pidf(EAST))
    sdp = (["Content-Type: application/sdp"], bodies.SDP)
    filler = [(["Content-Type: text/plain"], b"x" * 2900)] * 7
    for method, uri, parts in [
        ("INVITE", "urn:service:sos.ecall.automatic",
         [sdp, (["Content-Type: application/EmergencyCallData.eCall.MSD"], msd), location]),
        ("MESSAGE", "urn:service:sos", [(["Content-Type: text/plain"], b"Help"), location]),
        ("INVITE", "urn:service:sos", [sdp, *filler, location]),
    ]:
        sent = rig.caller.request(method, uri, ECSCF, [
            "Content-Type: multipart/mixed;boundary=part"], bodies.multipart(parts))
        received = rig["east"].expect(method, sent)
        assert (received.uri, received.body) == (uri, sent.body)
        rig["east"].respond(received, 200)
        rig.caller.response(sent, 200)
    assert len(sent.raw) > 20000


def test_a_psap_over_tls(net):
    keys = net.folder("keys")
    subprocess.run([
        "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
        "-subj", "/CN=psap.test", "-keyout", keys / "key.pem", "-out", keys / "cert.pem",
    ], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(keys / "cert.pem", keys / "key.pem")
    psap = net.peer(Address("127.0.2.1", 5061), "tls", context)
    rig = Rig(net, default_psap=psap.uri, options=["-A", "WITH_TLS"], extra=f"""
        listen=tls:{ECSCF.host}:5061
        modparam("tls", "certificate", "{keys}/cert.pem")
        modparam("tls", "private_key", "{keys}/key.pem")
        modparam("tls", "tls_method", "TLSv1.2+")
    """)
    invite = rig.call()
    received = psap.expect("INVITE")
    assert received.values("Via")[0].startswith("SIP/2.0/TLS")
    hang_up(answer(rig.caller, invite, psap, received)[0], psap)


def test_a_psap_over_ipv6(net):
    psap = net.peer(Address("::1", 5070))
    rig = Rig(net, default_psap=psap.uri, ibcf_uri=None, extra="listen=udp:[::1]:5060\n")
    invite = rig.call()
    hang_up(answer(rig.caller, invite, psap, psap.expect("INVITE"))[1], rig.caller)


def test_a_psap_of_another_ip_version_goes_through_the_ibcf(net):
    rig = Rig(net, default_psap="sip:psap@[::1]:5070")
    rig.call()
    assert rig["ibcf"].expect("INVITE").uris("Route") == [
        URIS["ibcf"] + ";lr", "sip:psap@[::1]:5070;lr"]


def test_a_call_over_ipv6_to_an_ipv4_psap_goes_through_the_ibcf(net):
    rig = Rig(net, extra="listen=udp:[::1]:5060\n")
    net.peer(Address("::1", 5070)).request("INVITE", "urn:service:sos", Address("::1"))
    assert rig["ibcf"].expect("INVITE").uris("Route")[1] == URIS["national"] + ";lr"


def test_without_a_bgcf_the_ibcf_takes_a_telephone_target(net):
    rig = Rig(net, bgcf_uri=None, ibcf_uri=URIS["ibcf"] + ";lr", orig_ioi="Type 2 ims.test")
    received = rig["ibcf"].expect("INVITE", rig.call(PSTN))
    assert (received.uri, received.uris("Route")) == (PSTN_NUMBER, [URIS["ibcf"] + ";lr"])
    assert received.header("P-Charging-Vector").endswith(';orig-ioi="Type 2 ims.test"')


def test_policy_can_put_the_ibcf_before_every_target(net):
    rig = Rig(net, always_ibcf=1)
    assert rig["ibcf"].expect("INVITE", rig.call(WEST)).uris("Route") == [
        URIS["ibcf"] + ";lr", URIS["west"] + ";lr"]
    assert rig["ibcf"].expect("INVITE", rig.call(PSTN)).uris("Route") == [
        URIS["ibcf"] + ";lr", URIS["bgcf"] + ";lr"]


def test_a_telephone_target_without_a_gateway_is_passed_over(net):
    rig = Rig(net, bgcf_uri=None, ibcf_uri=None)
    rig.node.wait_for_log("bgcf_uri is not set: calls will pass over 1 tel: targets")
    rig["national"].expect("INVITE", rig.call(PSTN))
    rig.node.wait_for_log("no_bgcf: falling back")


def test_a_test_call_is_decided_but_rings_no_psap(net):
    rig = Rig(net, test_calls=1, test_psap=URIS["other"])
    invite = rig.call(EAST, uri="urn:service:test.sos")
    rig["other"].respond(rig["other"].expect("INVITE"), 200)
    assert rig.caller.response(invite, 200).header("Emergency-Test-Route") == (
        'source=geodetic;psap="east"')
    assert rig.record(invite)["test"] is True

    refused = rig.call(uri="urn:service:test.sos.fire")
    rig["other"].respond(rig["other"].expect("INVITE"), 486)
    rig.caller.response(refused, 486)
    assert not rig["east"].inbox and not rig["national"].inbox
    assert (rig.counter("ecscf_test_calls"), rig.counter("ecscf_calls")) == (2, 0)


@pytest.mark.parametrize("log_personal_data", [0, 1])
def test_the_log_holds_no_position_or_identity_unless_asked(net, log_personal_data):
    rig = Rig(net, log_personal_data=log_personal_data)
    invite = rig.call(bodies.point(50.54321, 9.56789), [
        'P-Asserted-Identity: "A\\"\tB" <tel:+12025550177>', "P-Charging-Vector: icid-value=abc"])
    rig["east"].respond(rig["east"].expect("INVITE"), 486)
    rig["national"].respond(rig["national"].expect("INVITE"), 200)
    record = rig.record(invite)
    assert (record["icid"], record["service"], record["status"]) == ("abc", "urn:service:sos", 200)
    assert 0 <= record["ms"] < 20000
    for secret in ("50.543", "9.567", "5550177"):
        assert (secret in rig.node.log) == bool(log_personal_data)
    if log_personal_data:
        assert record["caller"] == invite.header("P-Asserted-Identity")


def test_a_control_character_reaches_no_log_line_and_no_written_header(net):
    rig = Rig(net)
    invite = rig.call(None, ["Call-ID: a\x1bb", 'P-Charging-Vector: icid-value="c\x1bd"'])
    rig["national"].respond(rig["national"].expect("INVITE"), 200)
    assert rig.caller.response(invite, 200).header("P-Charging-Vector") == 'icid-value="c d"'
    rig.node.wait_for_log(r"call a\?b: no_location")


def test_records_from_two_workers_stay_whole_lines(net):
    rig = Rig(net)
    messages = []
    for _ in range(10):
        burst = [rig.call(method="MESSAGE") for _ in range(20)]
        for received in [rig["national"].expect("MESSAGE", message) for message in burst]:
            rig["national"].respond(received, 200)
        messages += burst
    assert {rig.record(message)["outcome"] for message in messages} == {"answered"}
