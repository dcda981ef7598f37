"""The LRF, a SIP redirect server."""
from urllib.parse import quote

import pytest

from harness.ecscf import EAST, PSTN_NUMBER, URIS, Rig
from harness.peer import answer, hang_up

CALLER = "P-Asserted-Identity: <sip:alice@ims.test>"


def lrf_rig(net, **parameters):
    return Rig(net, **{"lrf_uri": URIS["lrf"], "lookup_timeout": 10000, **parameters})


def test_targets_are_tried_by_q_each_with_its_own_headers(net):
    rig = lrf_rig(net)
    invite = rig.call(EAST, [CALLER, "P-Charging-Vector: icid-value=abc"])
    asked = rig["lrf"].expect("INVITE")
    assert (asked.uri, asked.body) == ("urn:service:sos", invite.body)
    assert asked.uris("Route") == [URIS["lrf"] + ";lr"]
    assert asked.header("P-Charging-Vector") == "icid-value=abc"
    reference = quote("<tel:+12025550199>")
    location = quote("<cid:gone@lrf.test>,<https://lrf.test/at/1>")
    rig["lrf"].respond(asked, 300, [
        f"Contact: <{URIS['other']}>;q=0.1, <{PSTN_NUMBER}>;q=0.5",
        f"Contact: <{URIS['west']}?P-Asserted-Identity={reference}&Geolocation={location}>;q=0.9"])

    first = rig["west"].expect("INVITE")
    assert first.values("P-Asserted-Identity") == ["<tel:+12025550199>"]
    assert first.values("Geolocation") == ["<cid:here@ims.test>", "<https://lrf.test/at/1>"]
    assert first.uris("Route") == [URIS["west"] + ";lr"]
    rig["west"].respond(first, 486)
    second = rig["bgcf"].expect("INVITE")
    assert second.uri == PSTN_NUMBER
    assert second.values("P-Asserted-Identity") == ["<sip:alice@ims.test>"]
    assert second.values("Geolocation") == ["<cid:here@ims.test>"]
    rig["bgcf"].respond(second, 503)
    rig["other"].respond(rig["other"].expect("INVITE"), 503)
    hang_up(answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))[0], rig["east"])
    assert rig.counter("ecscf_source_lrf") == 1


def test_a_contact_of_17000_characters(net):
    rig = lrf_rig(net)
    invite = rig.call(EAST)
    body = quote("<presence>" + "x" * 5600 + "</presence>")
    contact = ", ".join(
        f"<{URIS[name]}?P-Asserted-Identity=tel:%2B1202555010{q}&body={body}>;q=0.{q}"
        for q, name in enumerate(["other", "west2", "west"], 1))
    assert len(contact) > 17000
    rig["lrf"].respond(rig["lrf"].expect("INVITE"), 300, [f"Contact: {contact}"])
    received = rig["west"].expect("INVITE")
    assert received.uris("P-Asserted-Identity") == ["tel:+12025550103"]
    assert received.body == invite.body
    rig["west"].respond(received, 200)
    assert "reason" not in rig.record(invite)


def test_an_escaped_header_stays_one_header(net):
    rig = lrf_rig(net)
    rig.call(EAST)
    injected = quote("<tel:+12025550199>\r\nInjected: yes")
    rig["lrf"].respond(rig["lrf"].expect("INVITE"), 300, [
        f"Contact: <{URIS['west']}?P-Asserted-Identity={injected}>"])
    assert rig["west"].expect("INVITE").header("Injected") is None


@pytest.mark.parametrize("statuses, headers", [
    ([503], []), ([603], []), ([300], []), ([300], ["Contact: <xmpp:psap@psap.test>, ?!"]),
    ([300], [f"Contact: <{URIS['lrf']}>"]), ([180, 200], [])],
    ids=["503", "603", "no-contact", "nonsense", "itself", "answers"])
def test_a_refusing_or_confused_lrf_falls_back_to_local_data(net, statuses, headers):
    rig = lrf_rig(net)
    invite = rig.call(EAST)
    asked = rig["lrf"].expect("INVITE")
    for status in statuses:
        rig["lrf"].respond(asked, status, headers)
    answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))
    assert [response.status for response in rig.caller.pending(invite)] == [100]
    record = rig.record(invite)
    assert (record["source"], record["reason"]) == ("geodetic", "lrf_error")
    assert rig.counter("ecscf_lrf_failures") == 1


@pytest.mark.parametrize("provisional", [None, 100])
def test_a_hung_lrf_is_waited_for_once(net, provisional):
    rig = lrf_rig(net, lookup_timeout=300, psap_probe_interval=1)
    rig["lrf"].answers_options = False
    first = rig.call(EAST)
    if provisional:
        rig["lrf"].respond(rig["lrf"].expect("INVITE"), provisional)
    rig["east"].respond(rig["east"].expect("INVITE", first), 200)
    second = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE", second), 200)
    assert [rig.record(call)["reason"] for call in (first, second)] == [
        "lrf_timeout", "lrf_unavailable"]
    assert not rig["lrf"].pending(second)

    rig["lrf"].respond(rig["lrf"].expect("OPTIONS"), 200)
    rig.node.wait_for_log("is up again")
    rig["lrf"].expect("INVITE", rig.call(EAST))


def test_an_lrf_that_cannot_be_sent_to(net):
    rig = lrf_rig(net, lrf_uri="sips:127.0.1.8")
    invite = rig.call(EAST)
    answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))
    assert rig.record(invite)["reason"] == "lrf_error"


def test_a_cancel_while_the_lrf_thinks(net):
    rig = lrf_rig(net)
    invite = rig.call(EAST)
    asked = rig["lrf"].expect("INVITE")
    rig.caller.response(rig.caller.cancel(invite), 200)
    rig["lrf"].respond(asked, 300, [f"Contact: <{URIS['west']}>"])
    rig.caller.response(invite, 487)
    assert rig.results(invite) == [(URIS["lrf"], "cancelled")]
    assert not rig["west"].inbox and not rig["east"].inbox
