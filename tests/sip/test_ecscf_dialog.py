"""Headers for each kind of next hop, on the INVITE and inside the dialog; dialog state."""
import itertools

import pytest

from harness import bodies
from harness.ecscf import EAST, PSTN_NUMBER, URIS, Rig, squares
from harness.kamailio import RpcError
from harness.message import params_of
from harness.peer import Dialog, answer, hang_up
from harness.process import wait_until

VECTOR, ADDRESSES = "P-Charging-Vector", "P-Charging-Function-Addresses"
CHARGING = [f'{VECTOR}: icid-value="a;1";orig-ioi=visited.test;term-ioi=home.test',
            f"{ADDRESSES}: ccf=cdf.ims.test"]
BEARER = 'pdngw=127.0.3.1;eps-info="eps-item=1;eps-sig=no"'

# The row in psaps.csv, the peer that gets the request, its Request-URI and its Route set.
KINDS = {
    "psap": (f"{URIS['east']},no", "east", "urn:service:sos", [URIS["east"]]),
    "bgcf": (f"{PSTN_NUMBER},no", "bgcf", PSTN_NUMBER, [URIS["bgcf"]]),
    "ibcf": (f"{URIS['abroad']},yes", "ibcf", "urn:service:sos", [URIS["ibcf"], URIS["abroad"]]),
}


def rig_with(net, *kinds, **parameters):
    rows = "".join(f"here,{KINDS[kind][0]}\n" for kind in kinds)
    data = {"psaps.csv": "psap,uri,ibcf\n" + rows, "areas.geojson": squares("here", "here")}
    return Rig(net, data, default_psap=URIS["national"], **parameters)


def assert_outward(message, kind):
    if kind == "psap":
        assert not message.headers(VECTOR) and not message.headers(ADDRESSES)
        return
    vector = params_of(message.header(VECTOR))
    assert (vector["icid-value"], vector["orig-ioi"]) == ('"a;1"', "ims.test")
    assert "term-ioi" not in vector and message.header(VECTOR).count("orig-ioi") == 1
    assert message.header(ADDRESSES) == "ccf=cdf.ims.test"


def assert_inward(message):
    assert params_of(message.header(VECTOR))["icid-value"] == '"a;1"'
    assert message.header(ADDRESSES) == "ccf=cdf.ims.test"


def expect_attempt(rig, kind):
    _, name, uri, routes = KINDS[kind]
    received = rig[name].expect("INVITE")
    assert (received.uri, received.uris("Route")) == (uri, [route + ";lr" for route in routes])
    assert len(received.values("Record-Route")) == 1
    assert received.header("Record-Route").count(";em=") == 1
    assert_outward(received, kind)
    return rig[name], received


@pytest.mark.parametrize(
    "kinds", [*itertools.permutations(KINDS, 1), *itertools.permutations(KINDS, 2)], ids="-".join)
def test_each_attempt_and_the_dialog_get_their_own_headers(net, kinds):
    rig = rig_with(net, *kinds)
    invite = rig.call(EAST, CHARGING)
    for failing in kinds[:-1]:
        peer, received = expect_attempt(rig, failing)
        peer.respond(received, 503)
    kind = kinds[-1]
    peer, received = expect_attempt(rig, kind)
    peer.respond(received, 180)
    assert_inward(rig.caller.response(invite, 180))
    caller, callee = answer(rig.caller, invite, peer, received)

    update = caller.request("UPDATE", [f"{CHARGING[0]};{BEARER}", CHARGING[1]])
    received = peer.expect("UPDATE")
    assert_outward(received, kind)
    assert kind == "psap" or BEARER in received.header(VECTOR)
    peer.respond(received, 200)
    assert_inward(rig.caller.response(update, 200))

    bye = callee.request("BYE")
    received = rig.caller.expect("BYE")
    assert_inward(received)
    assert BEARER in received.header(VECTOR)
    rig.caller.respond(received, 200, CHARGING)
    assert_outward(peer.response(bye, 200), kind)


@pytest.mark.parametrize("kind, icid", [("psap", '"a;1"'), ("bgcf", "theirs")])
def test_only_a_network_peer_may_write_charging_headers(net, kind, icid):
    rig = rig_with(net, kind)
    invite = rig.call(EAST, CHARGING)
    peer, received = expect_attempt(rig, kind)
    peer.respond(received, 200, [f"{VECTOR}: icid-value=theirs;term-ioi=far.test"])
    assert params_of(rig.caller.response(invite, 200).header(VECTOR))["icid-value"] == icid


def test_a_bearer_named_in_the_callers_response_is_kept(net):
    rig = rig_with(net, "psap")
    invite = rig.call(EAST, CHARGING)
    _, callee = answer(rig.caller, invite, *expect_attempt(rig, "psap"))
    update = callee.request("UPDATE")
    rig.caller.respond(rig.caller.expect("UPDATE"), 200, [f"{CHARGING[0]};{BEARER}"])
    rig["east"].response(update, 200)
    assert BEARER in hang_up(callee, rig.caller).header(VECTOR)


def test_a_call_without_an_icid_gets_one_toward_the_network(net):
    rig = rig_with(net, "bgcf")
    icids = set()
    for _ in range(2):
        vector = params_of(rig["bgcf"].expect("INVITE", rig.call(EAST)).header(VECTOR))
        assert vector["orig-ioi"] == "ims.test"
        icids.add(vector["icid-value"])
    assert len(icids) == 2


@pytest.mark.parametrize("kind", ["psap", "bgcf"])
@pytest.mark.parametrize("who", ["caller", "psap"])
def test_the_bye_arrives_after_a_restart(net, kind, who):
    rig = rig_with(net, kind)
    invite = rig.call(EAST, CHARGING)
    peer, received = expect_attempt(rig, kind)
    caller, callee = answer(rig.caller, invite, peer, received)
    rig.node.restart()
    if who == "caller":
        assert_outward(hang_up(caller, peer, CHARGING), kind)
    else:
        hang_up(callee, rig.caller)


def test_an_early_dialog_with_a_second_target_works(net):
    rig = Rig(net)
    invite = rig.call(EAST, ["Supported: 100rel"])
    for name, final in (("east", 500), ("national", 200)):
        received = rig[name].expect("INVITE")
        rig[name].respond(received, 183, ["Require: 100rel", "RSeq: 1"])
        early = Dialog.of_caller(rig.caller, rig.caller.response(invite, 183))
        prack = early.request("PRACK", ["RAck: 1 1 INVITE"])
        rig[name].respond(rig[name].expect("PRACK"), 200)
        rig.caller.response(prack, 200)
        rig[name].respond(received, final)
    rig.caller.response(invite, 200)
    early.request("ACK")
    rig["national"].expect("ACK")
    reinvite = early.request("INVITE", ["Content-Type: application/sdp"], bodies.SDP)
    assert rig["national"].expect("INVITE", reinvite).body == bodies.SDP


def test_an_operator_lists_and_releases_a_call(net):
    rig = Rig(net)
    invite = rig.call(EAST, ["P-Charging-Vector: icid-value=abc"], "urn:service:sos.fire")
    received = rig["east"].expect("INVITE")
    with pytest.raises(RpcError, match="not answered"):
        rig.node.rpc("ims_emergency.release", invite.call_id)
    answer(rig.caller, invite, rig["east"], received)
    (call,) = rig.node.rpc("ims_emergency.calls")["calls"]
    assert call == {
        "call_id": invite.call_id, "icid": "abc", "service": "urn:service:sos.fire",
        "source": "geodetic", "psap": "east", "psap_uri": URIS["east"], "state": "answered",
        "seconds": call["seconds"]}
    assert rig.node.rpc("ims_emergency.calls", 0) == {"total": 1, "calls": []}

    rig.node.rpc("ims_emergency.release", invite.call_id)
    for peer in (rig.caller, rig["east"]):
        peer.respond(peer.expect("BYE", invite), 200)
    assert rig.counter("ecscf_active_calls") == 0
    with pytest.raises(RpcError, match="no such"):
        rig.node.rpc("ims_emergency.release", invite.call_id)


@pytest.mark.parametrize("offered, forwarded", [
    ([], "600"), (["Session-Expires: 1800;refresher=uac"], "600;refresher=uac"),
    (["x: 1800", "Min-SE: 900"], "900"), (["Session-Expires: 90"], "90"),
    (["Min-SE: 3600"], "3600"), (["Session-Expires: soon"], "600")])
def test_session_timers_are_asked_for_but_never_with_a_422(net, offered, forwarded):
    rig = Rig(net, session_expires=600)
    rig.call(EAST, offered)
    assert rig["east"].expect("INVITE").header("Session-Expires") == forwarded


@pytest.mark.parametrize("offered, answered, expected", [
    (["Supported: 100rel, timer"], [], ("600;refresher=uac", "timer")),
    ([], [], (None, None)),
    ([], ["Session-Expires: 300;refresher=uas"], ("300;refresher=uas", None))])
def test_the_2xx_names_a_refresher_only_where_one_exists(net, offered, answered, expected):
    rig = Rig(net, session_expires=600)
    invite = rig.call(EAST, offered)
    rig["east"].respond(rig["east"].expect("INVITE"), 200, answered)
    response = rig.caller.response(invite, 200)
    assert (response.header("Session-Expires"), response.header("Require")) == expected


def test_an_expired_session_is_freed_with_no_bye_and_a_refreshed_one_stays(net):
    rig = Rig(net, session_expires=600)
    dialogs = []
    for _ in range(2):
        invite = rig.call(EAST)
        dialogs.append(answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"),
                              ["Session-Expires: 2;refresher=uas"])[0])
    refreshed, forgotten = dialogs
    update = refreshed.request("UPDATE", ["Supported: timer"])
    received = rig["east"].expect("UPDATE")
    assert received.header("Session-Expires") == "600"
    rig["east"].respond(received, 200)
    assert rig.caller.response(update, 200).header("Session-Expires") == "600;refresher=uac"

    def expires_though_it_is_in_use():
        rig["east"].respond(rig["east"].expect("INFO", forgotten.request("INFO")), 200)
        return rig.counter("ecscf_sessions_expired")

    wait_until(expires_though_it_is_in_use, "the expiry")
    assert [call["call_id"] for call in rig.node.rpc("ims_emergency.calls")["calls"]] == [
        refreshed.call_id]
    hang_up(forgotten, rig["east"])
    assert not [m for m in rig.caller.inbox + rig["east"].inbox if m.is_a("BYE")]


PERSONAL = ["P-Asserted-Identity: <sip:alice@ims.test>", "Privacy: header; id",
            "P-Access-Network-Info: 3GPP-NR;utran-cell-id-3gpp=00101000001000000065",
            "Cellular-Network-Info: 3GPP-NR;utran-cell-id-3gpp=00101000001000000065"]


def test_privacy_is_ignored_by_default(net):
    rig = Rig(net)
    invite = rig.call(EAST, PERSONAL)
    received = rig["east"].expect("INVITE")
    assert received.body == invite.body and received.header("P-Asserted-Identity")


def test_honoured_privacy_routes_by_the_location_and_withholds_it(net):
    rig = Rig(net, honour_privacy=1)
    invite = rig.call(EAST, PERSONAL)
    received = rig["east"].expect("INVITE")
    assert received.body == bodies.multipart([(["Content-Type: application/sdp"], bodies.SDP)])
    assert received.header("Content-Length") == str(len(received.body))
    rig["east"].respond(received, 180)
    assert rig.caller.response(invite, 180).header("From") == invite.header("From")
    caller, callee = answer(rig.caller, invite, rig["east"], received)
    info = caller.request(
        "INFO", [PERSONAL[0], "Content-Type: application/pidf+xml"], bodies.pidf(EAST))
    seen = [received, rig["east"].expect("INFO")]
    rig["east"].respond(seen[-1], 200)
    assert rig.caller.response(info, 200).header("From") == invite.header("From")
    update = callee.request("UPDATE")
    rig.caller.respond(rig.caller.expect("UPDATE"), 200, [f"To: {caller.local}", *PERSONAL])
    seen += [rig["east"].response(update, 200), hang_up(caller, rig["east"], PERSONAL)]
    for message in seen:
        for revealing in (b"alice", b"Geolocation", b"cell-id", b"pidf"):
            assert revealing not in message.raw


def test_each_privacy_value_is_honoured_alone(net):
    rig = Rig(net, honour_privacy=1)
    for value in ("id", "user", "header", "none"):
        received = rig["east"].expect("INVITE", rig.call(EAST, [f"Privacy: {value}"]))
        assert (b"alice" in received.raw) == (value == "none")


@pytest.mark.parametrize("prefix, asserted, expected", [
    ("911", [], ["<tel:9116176148>"]), (None, [], []),
    ("911", ["P-Asserted-Identity: <tel:+12025550177>"], ["<tel:+12025550177>"])])
def test_a_caller_with_no_identity_can_get_a_number_from_the_imei(net, prefix, asserted, expected):
    rig = Rig(net, imei_callback_prefix=prefix)
    instance = '+sip.instance="<urn:gsma:imei:00420156-176148-0>"'
    rig.call(EAST, [f"Contact: <{rig.caller.uri}>;{instance}", *asserted])
    assert rig["east"].expect("INVITE").values("P-Asserted-Identity") == expected
