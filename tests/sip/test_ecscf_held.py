"""Location by reference."""
import socket
import subprocess

import pytest

from harness.address import Address
from harness.bodies import pidf
from harness.ecscf import EAST, URIS, WEST, Rig
from harness.far_ends import (
    LIS, Certificate, HeldServer, LostServer, Reply, held_error, held_location, moved)
from harness.paths import CORPUS
from harness.process import wait_until

SECOND, UNLISTED = Address("127.0.0.81", 8080), Address("127.0.0.82", 8080)


@pytest.fixture
def lis(net):
    return net.enter_context(HeldServer(EAST))


def held_rig(net, **parameters):
    return Rig(net, **{"location_hosts": f"{LIS.host}, {SECOND}", "lookup_timeout": 10000,
                       **parameters})


def reason(rig, psap, *uris, where=None):
    """Places a call that must reach the PSAP with its references, and returns its reason."""
    invite = rig.call(where, [f"Geolocation: <{uri}>" for uri in uris])
    received = rig[psap].expect("INVITE", invite)
    assert received.values("Geolocation") == invite.values("Geolocation")
    rig[psap].respond(received, 200)
    return rig.record(invite).get("reason")


def test_a_reference_is_dereferenced_unless_there_is_a_value(net, lis):
    rig = held_rig(net)
    assert reason(rig, "west", lis.url, where=WEST) is None
    assert reason(rig, "east", lis.url + "at?key=1&b=2") is None
    [request] = lis.requests
    assert (request.method, request.path) == ("POST", "/at?key=1&b=2")
    assert request.headers["Content-Type"].startswith("application/held+xml")
    assert b'responseTime="emergencyRouting"' in request.body


def test_the_dereferenced_position_goes_to_lost_and_to_local_data(net, lis):
    lost = net.enter_context(LostServer(URIS["other"]))
    rig = held_rig(net, lost_url=lost.url)
    assert reason(rig, "other", lis.url) is None
    assert "<gml:pos>50.5 9.5</gml:pos>" in lost.queries[0]
    lost.set_mode("refusing")
    assert reason(rig, "east", lis.url) == "lost_unavailable"


@pytest.mark.corpus
def test_a_public_reply_is_read(net, lis):
    lost = net.enter_context(LostServer(URIS["other"]))
    lis.usual = Reply((CORPUS / "held/Location_response").read_bytes())
    assert reason(held_rig(net, lost_url=lost.url), "other", lis.url) is None
    assert "<gml:pos>40.716683 -73.9906976</gml:pos>" in lost.queries[0]


def test_a_server_without_held_is_asked_with_get(net, lis):
    lis.script += [Reply(status=405), Reply(pidf(WEST))]
    assert reason(held_rig(net), "west", lis.url) is None
    assert [request.method for request in lis.requests] == ["POST", "GET"]


def test_an_unlisted_host_is_never_requested(net, lis):
    others = [net.enter_context(HeldServer(WEST, at))
              for at in (UNLISTED, Address(SECOND.host, 8081))]
    rig = held_rig(net)
    refused = [others[0].url, others[1].url, f"http://{LIS}@{UNLISTED}/", f"ftp://{LIS}/",
               f"http://{UNLISTED}/{LIS}", f"http://{UNLISTED}#@{LIS}/", f"sip:at@{LIS}",
               f"http://user@{LIS}/"]
    for uri in refused:
        assert reason(rig, "national", uri) == "held_host_not_listed"
    assert (rig.counter("held_refused"), lis.connections) == (len(refused), 0)
    assert reason(rig, "east", others[0].url, lis.url) is None
    for server in others:
        lis.script.append(moved(server.url))
        assert reason(rig, "national", lis.url) == "held_error"
        assert server.connections == 0


def test_a_listed_redirect_and_the_next_reference_are_followed(net, lis):
    second = net.enter_context(HeldServer(WEST, SECOND))
    rig = held_rig(net)
    lis.script += [moved(second.url), held_error("locationUnknown")]
    assert reason(rig, "west", lis.url) is None
    assert reason(rig, "west", lis.url, second.url) == "held_error"


def test_a_useless_answer_leaves_the_call_to_the_default_psap(net, lis):
    rig = held_rig(net)
    useless = [held_error("locationUnknown"), held_location(""), Reply(), Reply(status=404),
               Reply(lis.usual.body + b" " * (1 << 17))]
    for lis.usual in [*useless, moved(lis.url)]:
        assert reason(rig, "national", lis.url + "secret") == "held_error"
    for mode, word in (("nonsense", "held_error"), ("refusing", "held_unavailable")):
        lis.set_mode(mode)
        assert reason(rig, "national", lis.url + "secret") == word
    assert rig.counter("held_failures") == len(useless) + 3
    rig.node.wait_for_log("the reply is over the limit")
    assert "secret" not in rig.node.log


def test_a_hung_host_is_not_waited_for_on_every_call(net, lis):
    other_port = net.enter_context(HeldServer(WEST, Address(LIS.host, 8081)))
    rig = held_rig(net, lookup_timeout=700)
    lis.set_mode("hung")
    assert [reason(rig, "national", lis.url) for _ in range(3)] == [
        "held_timeout", "held_timeout", "held_unavailable"]
    assert (lis.count, rig.counter("lookup_servers_down")) == (2, 1)
    assert reason(rig, "west", other_port.url) is None

    def is_asked_again():
        rig.caller.response(rig.call(None, [f"Geolocation: <{lis.url}>"]), 100)
        return any(message.is_a("INVITE") for message in list(rig["east"].inbox))

    lis.set_mode("healthy")
    wait_until(is_asked_again, "the host to be tried again")
    assert rig.counter("lookup_servers_down") == 0


def test_a_name_server_that_hangs_holds_up_no_other_lookup(net, lis):
    rig = held_rig(net, location_hosts=f"lis.test, {LIS}", lookup_timeout=1000)
    silent = net.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    silent.bind(("127.0.0.53", 53))
    folder = net.folder("etc", {"resolv.conf": "nameserver 127.0.0.53\noptions timeout:30\n"})
    subprocess.run(["mount", "--bind", folder / "resolv.conf", "/etc/resolv.conf"], check=True)
    net.callback(subprocess.run, ["umount", "--lazy", "/etc/resolv.conf"])
    assert reason(rig, "national", "http://lis.test/") == "held_timeout"
    assert b"lis" in silent.recv(512, socket.MSG_DONTWAIT)
    assert reason(rig, "east", lis.url) is None


def test_https_is_verified_and_never_given_up(net):
    certificate = Certificate(net.folder("keys"), LIS.host)
    secure, misnamed = (net.enter_context(HeldServer(EAST, at, certificate.server_context()))
                        for at in (LIS, SECOND))
    plain = net.enter_context(HeldServer(WEST, Address(LIS.host, 8081)))
    rig = held_rig(net, lookup_ca_file=certificate.path)
    assert reason(rig, "east", secure.url) is None
    assert reason(rig, "national", misnamed.url) == "held_unavailable"
    secure.script.append(moved(plain.url))
    assert reason(rig, "national", secure.url) == "held_error"
    assert (misnamed.count, plain.count) == (0, 0)
