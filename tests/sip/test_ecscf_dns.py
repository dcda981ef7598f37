"""Next hops that are host names, and a DNS server that hangs. A process that waited for it would
outlast any test's patience."""
import pytest

from harness.address import Address
from harness.dns import DnsServer
from harness.ecscf import ABROAD, ADDRESSES, EAST, PSAPS, URIS, WEST, Rig
from harness.far_ends import LOST, LostServer
from harness.kamailio import modparams
from harness.peer import answer, hang_up
from harness.process import wait_until

NAME, NAMED = "psap.test", "sip:psap.test:5060"
PATIENT = {"psap_timeout": 60000}
FAILOVER = "use_dns_failover=yes\n"


@pytest.fixture
def dns(net):
    server = DnsServer(net)
    server.set_addresses(NAME, ADDRESSES["east"].host)
    return server


def naming(target, uri=NAMED):
    return {"psaps.csv": PSAPS.replace(URIS[target] + ",", uri + ",")}


def refresh(rig, dns):
    """A reload makes each name due."""
    wait_until(lambda: rig.node.rpc("dns.view"), "the latest answer to be cached")
    asked = dns.asked.count(NAME)
    rig.node.rpc("dns.delete_all")
    rig.node.rpc("ims_emergency.reload")
    wait_until(lambda: dns.asked.count(NAME) > asked, "a query")


def complete(rig, where, peer):
    invite = rig.call(where)
    received = peer.expect("INVITE", invite)
    hang_up(answer(rig.caller, invite, peer, received)[0], peer)
    return received


@pytest.mark.parametrize("extra", ["", FAILOVER, "use_dns_cache=no\n"])
def test_srv_chooses_the_port_and_the_route_keeps_the_name(net, dns, extra):
    dns.set_service("_sip._tcp.esinet.test", NAME, 5070)
    psap = net.peer(Address(ADDRESSES["east"].host, 5070), "tcp")
    rig = Rig(net, naming("east", "sip:esinet.test;transport=tcp"), extra)
    assert complete(rig, EAST, psap).values("Route") == ["<sip:esinet.test;transport=tcp;lr>"]


def test_while_dns_hangs_calls_go_to_the_last_address(net, dns):
    rig = Rig(net, naming("east"), **PATIENT)
    wait_until(lambda: NAME in dns.asked, "the name to be resolved before any call")
    dns.hang(NAME)
    refresh(rig, dns)
    for _ in range(5):
        complete(rig, EAST, rig["east"])
    assert rig.counter("ecscf_fallbacks") == 0


def test_a_name_that_stops_resolving_raises_the_alarm_until_it_has_a_new_address(net, dns):
    rig = Rig(net, naming("east"))
    complete(rig, EAST, rig["east"])
    del dns.records[NAME]
    refresh(rig, dns)
    rig.node.wait_for_log(f"{NAME} does not resolve; calls go to its last address")
    assert rig.counter("ecscf_names_failing") == 1
    complete(rig, EAST, rig["east"])

    dns.set_addresses(NAME, ADDRESSES["other"].host)
    refresh(rig, dns)
    rig.node.wait_for_log(f"{NAME} resolves again")
    assert rig.counter("ecscf_names_failing") == 0
    complete(rig, EAST, rig["other"])


def test_calls_wait_for_a_name_without_holding_a_worker(net, dns):
    dns.hang(NAME)
    rig = Rig(net, naming("east"), **PATIENT)
    cancelled, *waiting = [rig.call(EAST) for _ in range(5)]
    complete(rig, WEST, rig["west"])
    rig.caller.response(cancelled, 100)
    rig.caller.cancel(cancelled)
    rig.caller.response(cancelled, 487)
    dns.release()
    for invite in waiting:
        answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE", invite))
    assert not rig["east"].pending(cancelled)
    assert rig.results(cancelled) == [(NAMED, "cancelled")]


def test_a_name_that_hangs_counts_as_a_dead_target(net, dns):
    dns.hang(NAME)
    rig = Rig(net, naming("west2"), psap_timeout=400, psap_probe_interval=1)
    rig["west"].answers_options = False
    first = rig.call(WEST)
    late = rig["west"].expect("INVITE")
    rig["national"].expect("INVITE", first)
    answer(rig.caller, first, rig["west"], late)
    assert rig.results(first) == [
        (URIS["west"], "answered"), (NAMED, "unresolved"), (URIS["national"], "abandoned")]
    assert rig.record(first)["reason"] == "psap_unresolved"
    rig.node.wait_for_log(f"target {NAMED} is down")
    dns.release()
    rig.node.wait_for_log(f"target {NAMED} is up again")
    assert not rig["east"].pending(first)


@pytest.mark.parametrize("method", ["INVITE", "MESSAGE"])
def test_a_late_answer_wins_while_the_next_target_waits_for_dns(net, dns, method):
    dns.hang(NAME)
    rig = Rig(net, default_psap=NAMED, psap_timeout=300, psap_deadline=300)
    request = rig.call(EAST, method=method)
    late = rig["east"].expect(method)
    rig.node.wait_for_log(f"falling back to {NAMED}")
    complete(rig, WEST, rig["west"])
    rig["east"].respond(late, 200)
    rig.caller.response(request, 200)


def test_the_last_target_waits_past_psap_timeout_and_tms_lifetime(net, dns):
    dns.hang(NAME)
    rig = Rig(net, None, modparams({"max_inv_lifetime": 300}, "tm"), default_psap=NAMED,
              psap_timeout=400)
    invite = rig.call()
    rig["west2"].expect("INVITE", rig.call(WEST))
    dns.release()
    answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE", invite))


def test_a_name_that_does_not_exist_moves_on_at_once(net, dns):
    rig = Rig(net, naming("west", "sip:nowhere.test"), **PATIENT)
    assert rig.record(complete(rig, WEST, rig["west2"]))["reason"] == "psap_unresolved"
    assert rig.counter("ecscf_names_failing") == 1


def test_a_name_that_failed_and_then_hangs_holds_no_worker(net, dns):
    rig = Rig(net, naming("east", "sip:nowhere.test"), "use_dns_cache=no\n", psap_hold_down=0)
    rig.node.wait_for_log("nowhere.test does not resolve")
    dns.hang("nowhere.test")
    for _ in range(3):
        complete(rig, EAST, rig["national"])


def test_a_wait_takes_no_branch_from_the_default_psap(net, dns):
    rig = Rig(net, default_psap="west")
    invite = rig.call(EAST)
    for uri in [f"sip:desk{hop}@{rig['east'].address}" for hop in range(8)] + [NAMED]:
        rig["east"].respond(rig["east"].expect("INVITE"), 302, [f"Contact: <{uri}>"])
    rig["west"].respond(rig["west"].expect("INVITE"), 486)
    rig["west2"].expect("INVITE", invite)


def test_names_from_lost_and_a_redirect_resolve_while_another_hangs(net, dns):
    dns.hang(NAME)
    dns.set_addresses("mapped.test", ADDRESSES["other"].host)
    dns.set_addresses("moved.test", ADDRESSES["abroad"].host)
    lost = net.enter_context(LostServer("sip:mapped.test"))
    rig = Rig(net, naming("east"), lost_url=lost.url, lookup_timeout=60000, **PATIENT)
    wait_until(lambda: NAME in dns.asked, "a query")
    invite = rig.call(WEST)
    rig["other"].respond(rig["other"].expect("INVITE"), 302, ["Contact: <sip:moved.test>"])
    received = rig["abroad"].expect("INVITE")
    assert (received.values("Route"), received.body) == (["<sip:moved.test;lr>"], invite.body)
    hang_up(answer(rig.caller, invite, rig["abroad"], received)[0], rig["abroad"])


def test_a_target_behind_the_ibcf_is_not_resolved(net, dns):
    rig = Rig(net, naming("abroad", "sip:hidden.test"), ibcf_uri=NAMED)
    assert complete(rig, ABROAD, rig["east"]).values("Route") == [
        f"<{NAMED};lr>", "<sip:hidden.test;lr>"]
    for _ in ("a round of all names", "and its end"):
        refresh(rig, dns)
    assert set(dns.asked) == {NAME}


def test_an_lrf_whose_name_hangs_is_passed_over(net, dns):
    dns.hang(NAME)
    rig = Rig(net, lrf_uri=NAMED, lookup_timeout=60000)
    assert rig.record(complete(rig, WEST, rig["west"]))["reason"] == "lrf_unavailable"


def test_a_lost_server_whose_name_hangs_holds_up_no_other(net, dns):
    dns.hang(NAME)
    lost = net.enter_context(LostServer(URIS["other"]))
    rig = Rig(net, lost_url=f"http://{NAME}:{LOST.port}/, {lost.url}", lookup_timeout=2000)
    for _ in range(3):
        complete(rig, WEST, rig["other"])


def rig_with_addresses(net, dns, names, **parameters):
    dns.set_addresses(NAME, *(ADDRESSES[name].host for name in names))
    return Rig(net, naming("east"), FAILOVER, psap_probe_interval=0, **parameters)


@pytest.mark.parametrize("status", [None, 503])
def test_silence_or_a_503_leads_to_the_second_address(net, dns, status):
    rig = rig_with_addresses(net, dns, ["east", "other"], default_psap=NAMED, psap_timeout=500)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    if status:
        rig["east"].respond(received, status)
    answer(rig.caller, invite, rig["other"], rig["other"].expect("INVITE"))
    assert (rig.results(invite), rig.counter("ecscf_targets_down")) == ([(NAMED, "answered")], 0)


def test_ringing_from_an_address_that_was_given_up_does_not_hold_the_call(net, dns):
    rig = rig_with_addresses(net, dns, ["east", "other"], psap_timeout=400, psap_deadline=2500)
    invite = rig.call(EAST)
    first, second = rig["east"].expect("INVITE"), rig["other"].expect("INVITE")
    rig["east"].respond(first, 180)
    rig["east"].expect("CANCEL")
    rig["other"].respond(second, 100)
    rig["national"].expect("INVITE", invite)


def test_only_the_first_address_is_probed(net, dns):
    """Or a target would be revived through an address that calls have no time to reach."""
    dns.set_addresses(NAME, ADDRESSES["east"].host, ADDRESSES["other"].host)
    rig = Rig(net, naming("east"), FAILOVER, psap_timeout=200, psap_deadline=200,
              psap_probe_interval=1)
    rig["east"].answers_options = rig["other"].answers_options = False
    rig.call(EAST)
    for _ in range(2):
        rig["east"].expect("OPTIONS")
    assert not rig["other"].inbox


def test_the_last_targets_addresses_are_all_tried(net, dns):
    names = ["east", "other", "west", "west2"]
    rig = rig_with_addresses(
        net, dns, names, default_psap=NAMED, psap_timeout=200, psap_deadline=200)
    rig["west2"].expect("INVITE", rig.call())


def test_many_silent_addresses_share_one_deadline(net, dns):
    names = ["east", "other", "west", "west2", "abroad", "lrf"]
    rig = rig_with_addresses(net, dns, names, psap_timeout=400, psap_deadline=1300)
    rig["national"].expect("INVITE", rig.call(EAST))
    assert sum(bool(rig[name].inbox) for name in names) in (2, 3)
    assert rig.counter("ecscf_targets_down") == 1
