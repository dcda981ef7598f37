"""Inside a dialog, the E-CSCF carries requests to the other end and nowhere else."""
from copy import copy
from dataclasses import replace

import pytest

from harness.address import ECSCF, HANDSET, PCSCF
from harness.ecscf import ADDRESSES, EAST, PSTN, URIS, Rig
from harness.pcscf import PATH_URI, dispatcher_list, dispatcher_parameters
from harness.peer import Dialog, answer, hang_up
from harness.process import wait_until

OTHER = URIS["other"]


def loose(uri):
    return f"<{uri};lr>"


def contact(name):
    return [f"Contact: <{URIS[name]}>"]


def swapped(dialog):
    return replace(dialog, local=dialog.remote, remote=dialog.local)


def assert_refused(dialog, **changes):
    dialog.peer.response(replace(dialog, **changes).request("MESSAGE"), 403)


def test_neither_end_can_send_a_request_elsewhere(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    caller, callee = answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))
    for dialog in (caller, callee, swapped(caller)):
        (own,) = dialog.routes
        assert_refused(dialog, target=OTHER)
        assert_refused(dialog, target=f"sip:{ADDRESSES['east'].host}:5070")
        assert_refused(dialog, target=f"{dialog.target};maddr={ADDRESSES['other'].host}")
        assert_refused(dialog, routes=[own, loose(OTHER)])
        assert_refused(dialog, routes=[f"{own},<{OTHER}>"])
        assert_refused(dialog, routes=[own, loose(f"{ECSCF.uri};maddr={ADDRESSES['other'].host}")])
        assert_refused(dialog, routes=[
            own.replace(";lr", ";r2=on;lr"), loose(dialog.target), loose(OTHER)])
        assert_refused(dialog, target=ECSCF.uri, routes=[own, loose(dialog.target)])
        moved = own.replace(ECSCF.host, ADDRESSES["other"].host)
        dialog.peer.response(dialog.peer.request("MESSAGE", dialog.target, ECSCF, [
            f"Route: {moved}", f"From: {dialog.local}", f"To: {dialog.remote}",
            f"Call-ID: {dialog.call_id}"]), 403)
    replace(caller, target=OTHER).request("ACK")
    hang_up(caller, rig["east"])
    assert not rig["other"].inbox


@pytest.mark.parametrize("header", ["Contact", "Record-Route"])
def test_a_caller_cannot_pose_as_the_psap_toward_an_address_of_its_choice(net, header):
    rig = Rig(net)
    invite = rig.call(EAST, [f"{header}: {loose(OTHER)}"])
    received = rig["east"].expect("INVITE")
    rig["east"].respond(received, 200)
    response = rig.caller.response(invite, 200)
    own = response.values("Record-Route")[0]
    caller = replace(Dialog.of_caller(rig.caller, response), routes=[own])
    caller.request("UPDATE", contact("other"))
    rig["east"].expect("UPDATE")
    for dialog in (caller, swapped(caller)):
        assert_refused(dialog, target=OTHER)
        assert_refused(dialog, routes=[own, loose(OTHER)])


def test_no_response_shows_the_caller_the_psaps_token(net):
    rig = Rig(net, transport="tcp")
    for status in (486, 200):
        invite = rig.call()
        received = rig["national"].expect("INVITE", invite)
        rig["national"].respond(received, status)
        shown = rig.caller.response(invite, status).values("Record-Route")
        assert len(shown) == 2 and not set(shown) & set(received.values("Record-Route"))


def test_a_200_that_finds_no_transaction_still_sets_up_the_dialog(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    rig.node.restart()
    caller, callee = answer(rig.caller, invite, rig["east"], received)
    assert caller.routes != callee.routes
    hang_up(caller, rig["east"])


def test_another_roles_token_does_not_open_the_ecscf(net):
    net.node("ecscf", ECSCF, {"default_psap": URIS["east"]})
    net.node("pcscf", PCSCF, {"pcscf_uri": PATH_URI},
             dispatcher_parameters(net, dispatcher_list([ECSCF])))
    handset, psap = net.peer(HANDSET), net.peer(ADDRESSES["east"])
    invite = handset.request("INVITE", "urn:service:sos", PCSCF)
    caller, callee = answer(handset, invite, psap, psap.expect("INVITE"))
    of_pcscf = caller.routes[0]
    assert_refused(caller, target=OTHER, routes=[of_pcscf.replace(PCSCF.host, ECSCF.host)])
    assert_refused(swapped(caller), target=OTHER, routes=[*caller.routes, of_pcscf])
    hang_up(callee, handset)


def test_a_psap_whose_contact_is_another_host_is_reached_after_a_restart(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE"), 200, contact("other"))
    caller = Dialog.of_caller(rig.caller, rig.caller.response(invite, 200))
    rig.node.restart()
    hang_up(caller, rig["other"])


def test_route_secret_is_the_key(net):
    rig = Rig(net, route_secret="the first of two secrets")
    invite = rig.call(EAST)
    caller, _ = answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))
    local = rig.node.folder / "kamailio-local.cfg"
    local.write_text(local.read_text().replace("the first of", "the second of"))
    rig.node.restart()
    assert_refused(caller)


def test_each_fork_beyond_a_bgcf_has_its_own_way(net):
    rig = Rig(net)
    invite = rig.call(PSTN)
    bgcf = rig["bgcf"]
    received = bgcf.expect("INVITE")
    forks = []
    for tag, proxies in enumerate([[URIS["west"]], [URIS["west2"], URIS["bgcf"]], []]):
        routed = copy(received)
        routed.fields = [("record-route", loose(uri)) for uri in proxies] + received.fields
        bgcf.respond(routed, 183, [f"To: <urn:service:sos>;tag={tag}", *contact("abroad")])
        forks.append(Dialog.of_caller(rig.caller, rig.caller.response(invite, 183)))
    for fork, name in zip(forks, ("west", "bgcf", "abroad")):
        rig[name].expect("PRACK", fork.request("PRACK"))
    assert_refused(forks[1], routes=[*forks[1].routes[:2], loose(OTHER)])
    assert_refused(forks[1], routes=forks[1].routes[:1])


def test_a_caller_may_keep_the_route_set_of_an_early_dialog(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    rig["east"].respond(received, 183)
    early = Dialog.of_caller(rig.caller, rig.caller.response(invite, 183))
    rig["east"].respond(received, 200, contact("other"))
    rig.caller.response(invite, 200)
    hang_up(replace(early, target=OTHER), rig["other"])


def test_a_response_with_no_contact_opens_the_way_to_its_sender(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE"), 180, ["Contact: *"])
    ringing = rig.caller.response(invite, 180)
    rig.node.restart()
    hang_up(replace(Dialog.of_caller(rig.caller, ringing), target=URIS["east"]), rig["east"])


@pytest.mark.parametrize("mover", ["caller", "psap"])
@pytest.mark.parametrize("told_in", ["request", "response"])
def test_a_target_refresh_is_followed(net, mover, told_in):
    rig = Rig(net)
    invite = rig.call(EAST)
    ends = answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))
    moving, staying = ends if mover == "caller" else ends[::-1]
    sender, receiver = (moving, staying) if told_in == "request" else (staying, moving)
    update = sender.request("UPDATE", contact("other") if sender is moving else [])
    receiver.peer.respond(
        receiver.peer.expect("UPDATE"), 200, contact("other") if receiver is moving else [])
    sender.peer.response(update, 200)
    hang_up(replace(staying, target=OTHER), rig["other"])
    wait_until(lambda: rig.counter("ecscf_active_calls") == 0, "the call to end")
