"""Routing by a LoST server, and without it."""
import subprocess

import pytest

from harness.address import ECSCF, Address
from harness.bodies import WGS84, circle, civic, located, point
from harness.ecscf import EAST, URIS, Rig
from harness.far_ends import (
    LOST, Certificate, LostServer, Reply, lost_error, lost_mapping, lost_redirect, moved)
from harness.kamailio import StartupError
from harness.paths import CORPUS
from harness.peer import answer, hang_up
from harness.process import wait_until

SECOND, UNLISTED = Address("127.0.0.71", 8080), Address("127.0.0.72", 8080)
ADDRESS = civic(country="DE", PC="83646", A3="Bad Tölz", RD="A &amp; B")


def start(net, *uris, **settings):
    return net.enter_context(LostServer(*uris or [URIS["other"]], **settings))


def lost_rig(net, *servers, **parameters):
    return Rig(net, **{"lost_url": ", ".join(server.url for server in servers),
                       "lookup_timeout": 10000, **parameters})


def routing(rig, psap, where=EAST, **details):
    """Places a call that must reach the PSAP, and returns its source and reason."""
    invite = rig.call(where, **details)
    rig[psap].respond(rig[psap].expect("INVITE", invite), 200)
    record = rig.record(invite)
    return record["source"], record.get("reason")


def test_mapped_targets_come_before_local_ones(net):
    lost = start(net, "xmpp:chat@psap.test", f"\n {URIS['other']} ", URIS["west"])
    rig = lost_rig(net, lost)
    invite = rig.call(EAST, ['From: "A & B" <sip:alice@ims.test>;tag=1'], "urn:service:sos.fire")
    for name in ("other", "west"):
        rig[name].respond(rig[name].expect("INVITE"), 503)
    received = rig["east"].expect("INVITE")
    assert (received.uri, received.body) == (invite.uri, invite.body)
    hang_up(answer(rig.caller, invite, rig["east"], received)[0], rig["east"])

    assert lost.requests[0].headers["Content-Type"].startswith("application/lost+xml")
    [query] = lost.queries
    assert "<gml:pos>50.5 9.5</gml:pos>" in query and ">urn:service:sos.fire<" in query
    assert "alice" not in query and "caller@" not in query


def test_nothing_is_asked_without_a_location_that_beats_the_cell(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    cell = ["P-Access-Network-Info: 3GPP-E-UTRAN;utran-cell-id-3gpp=2620100010000001"]
    for where in (None, point(0, 0), civic(country="DE"), "<a>" * 40, "<" * 20000):
        assert routing(rig, "national", where, headers=cell)[0] == "default"
    assert lost.count == 0
    assert routing(rig, "other", civic(country="DE")) == ("lost", None)


def test_a_location_that_may_not_be_routed_by_is_sent_to_no_server(net):
    lost = start(net)
    rig = lost_rig(net, lost, obey_geolocation_routing=1)
    headers, body = located(EAST)
    headers.remove("Geolocation-Routing: yes")
    rig["national"].expect(
        "INVITE", rig.caller.request("INVITE", "urn:service:sos", ECSCF, headers, body))
    assert lost.count == 0


@pytest.mark.corpus
def test_every_request_is_valid_and_public_replies_are_followed(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    for file in sorted(set(CORPUS.glob("pidf/*.xml")) - {CORPUS / "pidf/DeviceDynamicOnly1.xml"}):
        invite = rig.caller.request("INVITE", "urn:service:sos", ECSCF,
                                    ["Content-Type: application/pidf+xml"], file.read_bytes())
        rig["other"].respond(rig["other"].expect("INVITE", invite), 200)
    reply = (CORPUS / "lost/findServiceResponse.xml").read_bytes()
    lost.script.append(Reply(reply.replace(b"sip:nypd@example.com", URIS["west"].encode())))
    assert routing(rig, "west", ADDRESS) == ("lost", None)

    for name in ("gml:Point", "gs:Circle", "gs:Ellipse", "gs:ArcBand", "gml:Polygon", "civicAdd"):
        assert any(f"<{name}" in query for query in lost.queries)
    folder = net.folder("queries", {f"{i}.xml": query for i, query in enumerate(lost.queries)})
    subprocess.run(["xmllint", "--noout", "--relaxng", CORPUS / "lost/lost.rng",
                    *folder.iterdir()], check=True)


def test_a_useless_answer_leaves_the_call_to_local_data(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    useless = [lost_error("notFound"), lost_error("internalError"), Reply(), Reply(b"\xff\x00{"),
               Reply(lost.usual.body, 500), Reply(lost.usual.body[:-30]),
               Reply(lost.usual.body + b" " * (1 << 20)), lost_mapping("xmpp:chat@psap.test"),
               lost_mapping(URIS["other"] + ">\r\nRoute: <sip:x.test")]
    for reply in useless:
        lost.script.append(reply)
        assert routing(rig, "east") == ("geodetic", "lost_error")
    lost.script.append(lost_mapping(ECSCF.uri))
    assert routing(rig, "east") == ("geodetic", "lost_error")
    for mode, reason in (("nonsense", "lost_error"), ("refusing", "lost_unavailable")):
        lost.set_mode(mode)
        assert routing(rig, "east") == ("geodetic", reason)
    assert rig.counter("lost_failures") == len(useless) + 2
    assert "50.5" not in rig.node.log
    lost.set_mode("healthy")
    assert routing(rig, "other") == ("lost", None)


def test_a_hung_server_is_waited_for_once_and_revived_by_a_probe(net):
    lost = start(net)
    rig = lost_rig(net, lost, lookup_timeout=1000)
    known = circle(50.5, 9.5, 10)
    lost.script.append(lost_mapping(URIS["west"], expires="NO-EXPIRATION"))
    routing(rig, "west", known)
    lost.set_mode("hung")
    assert routing(rig, "east") == ("geodetic", "lost_timeout")
    assert routing(rig, "east") == ("geodetic", "lost_unavailable")
    assert routing(rig, "west", known) == ("lost", None)
    assert len(lost.queries) == 2
    assert rig.node.rpc("ims_emergency.lookup_servers") == [{
        "protocol": "LoST", "host": LOST.host, "port": LOST.port, "state": "down",
        "last_failure": "lost_timeout"}]
    assert rig.counter("lookup_servers_down") == 1

    lost.set_mode("healthy")
    wait_until(lambda: rig.counter("lookup_servers_down") == 0, "the server to be revived")
    assert routing(rig, "other") == ("lost", None)


def test_the_second_server_answers_within_the_same_deadline(net):
    first, second = start(net), start(net, URIS["west"], address=SECOND)
    rig = lost_rig(net, first, second, lookup_timeout=2000)
    first.set_mode("hung")
    assert routing(rig, "west")[0] == "lost"
    assert routing(rig, "west") == ("lost", None)
    assert len(first.queries) == 1


def test_open_lookups_hold_up_no_other_call_and_can_be_cancelled(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    lost.set_mode("hung")
    cancelled, *waiting = [rig.call(EAST) for _ in range(10)]
    wait_until(lambda: lost.count == 10, "more lookups than there are workers")
    assert routing(rig, "national", None)[0] == "default"
    rig.caller.response(rig.caller.cancel(cancelled), 200)
    rig.caller.response(cancelled, 487)

    lost.set_mode("healthy")
    for invite in waiting:
        rig["other"].respond(rig["other"].expect("INVITE", invite), 200)
    assert routing(rig, "other") == ("lost", None)
    assert not rig["other"].pending(cancelled) and not rig["east"].pending(cancelled)


def test_calls_past_the_limit_of_open_lookups_use_local_data(net):
    lost = start(net)
    rig = lost_rig(net, lost, lookup_timeout=30000)
    lost.set_mode("hung")
    for _ in range(512):
        rig.caller.response(rig.call(EAST), 100)
    wait_until(lambda: lost.count == 512, "every lookup")
    assert routing(rig, "east") == ("geodetic", "lookup_unavailable")
    assert rig.counter("lookup_overflows") == 1


def test_a_mapping_is_cached_for_its_own_question_until_it_expires(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    for expires in ("NO-CACHE", "2001-01-01T00:00:00Z", "2999-01-01T00:00:00Z"):
        lost.script.append(lost_mapping(URIS["west"], expires=expires))
    for _ in range(4):
        assert routing(rig, "west") == ("lost", None)
    assert (lost.count, rig.counter("lost_cache_hits")) == (3, 1)
    routing(rig, "other", uri="urn:service:sos.fire")
    routing(rig, "other", point(50.5, 9.5001))
    assert lost.connections == 1


def test_the_question_is_amended_until_the_server_knows_an_answer(net):
    lost = start(net)
    rig = lost_rig(net, lost)
    lost.script += [lost_error("serviceNotImplemented"), lost_error("notFound")]
    assert routing(rig, "other", EAST + ADDRESS, uri="urn:service:sos.marine") == ("lost", None)
    assert [("sos.marine" in query, WGS84 in query, "Bad Tölz" in query)
            for query in lost.queries] == [
        (True, True, False), (False, True, False), (False, False, True)]


def test_redirects_lead_only_to_configured_servers_and_never_loop(net):
    first, second = start(net), start(net, URIS["west"], address=SECOND)
    unlisted = start(net, address=UNLISTED)
    rig = lost_rig(net, first, second)
    for redirect in (lost_redirect(SECOND.host), moved(second.url)):
        first.script.append(redirect)
        assert routing(rig, "west") == ("lost", None)
    for there, back in ((lost_redirect(SECOND.host), lost_redirect(LOST.host)),
                        (moved(second.url), moved(first.url)),
                        (lost_redirect(UNLISTED.host), moved(unlisted.url))):
        first.usual, second.usual = there, back
        assert routing(rig, "east") == ("geodetic", "lost_error")
    assert unlisted.connections == 0


def test_no_proxy_is_taken_from_the_environment(net, monkeypatch):
    lost, proxy = start(net), start(net, URIS["west"], address=UNLISTED)
    monkeypatch.setenv("http_proxy", proxy.url)
    monkeypatch.delenv("no_proxy", raising=False)
    monkeypatch.delenv("NO_PROXY", raising=False)
    assert routing(lost_rig(net, lost), "other") == ("lost", None)


def test_https_with_a_client_certificate_beside_the_tls_module(net):
    ours, theirs = (Certificate(net.folder("keys"), at.host) for at in (ECSCF, LOST))
    psaps = [net.peer(Address("127.0.2.1", 5061), "tls", theirs.server_context()),
             net.peer(Address("127.0.2.2"), "tcp")]
    lost = start(net, tls=theirs.server_context(client=ours))
    rig = lost_rig(net, lost, lookup_ca_file=theirs.path, lookup_certificate=ours.path,
                   lookup_private_key=ours.key, options=["-A", "WITH_TLS"], extra=f"""
        listen=tls:{ECSCF.host}:5061
        modparam("tls", "certificate", "{ours.path}")
        modparam("tls", "private_key", "{ours.key}")
        modparam("tls", "tls_method", "TLSv1.2+")
    """)
    for psap in psaps * 10:
        lost.script.append(Reply(lost_mapping(psap.uri).body, headers={"Connection": "close"}))
        invite = rig.call(EAST)
        hang_up(answer(rig.caller, invite, psap, psap.expect("INVITE", invite))[0], psap)
    assert lost.connections == 20


@pytest.mark.parametrize("flaw", ["authority", "name"])
def test_a_server_that_cannot_be_verified_learns_no_location(net, flaw):
    theirs = Certificate(net.folder("keys"), SECOND.host if flaw == "name" else LOST.host)
    lost = start(net, tls=theirs.server_context())
    rig = lost_rig(net, lost, lookup_ca_file=theirs.path if flaw == "name" else None)
    assert routing(rig, "east") == ("geodetic", "lost_unavailable")
    assert lost.count == 0
    rig.node.wait_for_log("lost_unavailable from .*certificate")


@pytest.mark.parametrize("name, value", [
    ("lost_url", "http://lost.test/, ftp://lost.test/"), ("location_hosts", "https://lis.test/"),
    ("lookup_ca_file", "absent.pem"), ("lookup_private_key", __file__)])
def test_a_bad_setting_stops_the_start(net, name, value):
    with pytest.raises(StartupError, match=f"parameter {name}: "):
        Rig(net, **{name: value})


def test_there_is_no_process_unless_it_is_needed(net):
    assert "lookup" not in str(Rig(net).node.rpc("core.psx"))
