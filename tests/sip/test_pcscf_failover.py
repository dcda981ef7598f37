"""From one E-CSCF to the next."""
import pytest

from harness.address import PCSCF, Address
from harness.pcscf import ECSCFS, SOS, Edge, check_380, dispatcher_list
from harness.peer import answer, hang_up
from harness.process import wait_until

# A test shortens only the timer that it waits for, so that load cannot fire another.
PATIENT = {"ecscf_timeout": 30000, "ecscf_deadline": 30000}
SHORT = 400
INACTIVE, DISABLED = 1, 4
NOBODY = Address("127.0.0.59")
HOSTS_ROUTES = """
route[BEFORE] {
    t_on_branch("HOST");
    t_on_reply("HOST");
    t_on_failure("HOST");
    append_hf("X-Prepared: $emergency(service)\\r\\n");
}
branch_route[HOST] { append_hf("X-Branch: $du\\r\\n"); }
onreply_route[HOST] {
    if(is_present_hf("X-Drop")) { drop; }
    append_hf("X-Reply: seen\\r\\n");
}
failure_route[HOST] { xlog("L_NOTICE", "host failure $ci $emergency(reason)\\n"); }
"""


def start(edge, timers=None, **settings):
    return edge.start_host({**PATIENT, **(timers or {})}, HOSTS_ROUTES, **settings)


def fail(ecscf, request, status, headers=()):
    ecscf.respond(ecscf.expect(request.method, request), status, headers)


def complete(edge, invite, ecscf):
    received = ecscf.expect("INVITE", invite)
    assert (received.uri, received.uris("Route")) == (SOS, [f"{ecscf.uri};lr"])
    hang_up(answer(edge.handset, invite, ecscf, received)[0], ecscf)
    return received


def hosts_failures(edge, call):
    edge.node.wait_for_log(f"host failure {call.call_id}")
    return [line.split()[-1] for line in edge.node.lines if f"host failure {call.call_id}" in line]


def test_responses_that_call_for_the_next_ecscf(any_edge):
    edge = start(any_edge)
    first, second, third = edge.ecscfs
    for status in 300, 302, 380, 480, 503:
        invite = edge.send(SOS, ["P-Asserted-Identity: <sip:boss@ims.test>"])
        earlier = first.expect("INVITE", invite)
        first.respond(earlier, 180)
        first.respond(earlier, status, [f"Contact: <{third.uri}>"])
        received = complete(edge, invite, second)
        assert b"boss" not in received.raw
        assert received.uris("P-Asserted-Identity") == earlier.uris("P-Asserted-Identity")
        for name in "P-Charging-Vector", "Record-Route", "Resource-Priority", "X-Prepared":
            assert received.header(name) == earlier.header(name) is not None
        assert (earlier.header("X-Branch"), received.header("X-Branch")) == (first.uri, second.uri)
    assert edge.count("failovers") == edge.count("answered") == edge.count("requests") == 5
    assert not third.inbox and "host failure" not in edge.node.log


def test_none_left_gives_380(any_edge):
    edge = start(any_edge)
    for method in "INVITE", "MESSAGE":
        request = edge.send(f"{SOS}.fire", method=method)
        for ecscf, status in zip(edge.ecscfs, (503, 302, 480)):
            fail(ecscf, request, status)
        check_380(edge.handset.response(request), f"{SOS}.fire")
        assert hosts_failures(edge, request) == ["no_ecscf"]
    assert edge.count("refused_no_ecscf") == 2
    assert "no r-uri" not in edge.node.log


def test_other_failures_give_380_for_a_number_and_are_relayed_for_a_urn(any_edge):
    edge = start(any_edge)
    for status in 403, 408, 486, 500, 603:
        dialled = edge.send("tel:110")
        fail(edge.ecscf, dialled, status)
        check_380(edge.handset.response(dialled), f"{SOS}.police")
        assert hosts_failures(edge, dialled) == ["ecscf_failure"]

        recognised = edge.send(SOS)
        fail(edge.ecscf, recognised, status, ["P-Charging-Vector: icid-value=1"])
        response = edge.handset.response(recognised, status)
        assert response.header("X-Reply") and not response.headers("P-Charging-Vector")
        assert hosts_failures(edge, recognised) == ["<null>"]
    assert not edge.ecscfs[1].inbox

    later = edge.send(SOS)
    fail(edge.ecscf, later, 302)
    fail(edge.ecscfs[1], later, 486)
    edge.handset.response(later, 486)


def test_silence_moves_on_and_ends_in_380(any_edge):
    edge = start(any_edge, {"ecscf_timeout": 150})
    invite = edge.send()
    check_380(edge.handset.response(invite))
    assert [len(ecscf.pending(invite)) for ecscf in edge.ecscfs] == [1, 1, 1]


def test_late_responses_of_an_ecscf_that_was_given_up(net):
    edge = start(Edge(net), {"ecscf_deadline": SHORT}, members=dispatcher_list(ECSCFS[:2]))
    first, second, _ = edge.ecscfs

    def overtaken():
        invite = edge.send()
        late, current = first.expect("INVITE", invite), second.expect("INVITE", invite)
        second.respond(current, 180)
        edge.handset.response(invite, 180)
        return invite, late, current

    invite, late, current = overtaken()
    first.respond(late, 180)
    first.expect("CANCEL", invite)
    first.respond(late, 487)
    hang_up(answer(edge.handset, invite, second, current)[0], second)

    # A call taker who has answered keeps the call.
    invite, late, current = overtaken()
    caller, _ = answer(edge.handset, invite, first, late)
    second.expect("CANCEL", invite)
    hang_up(caller, first)


def test_a_100_without_ringing_moves_on_but_ringing_and_the_last_one_stay(any_edge):
    members = dispatcher_list(ECSCFS, [0, 0, INACTIVE])
    edge = start(any_edge, {"ecscf_deadline": 2 * SHORT}, members=members)
    first, second, dead = edge.ecscfs

    def stalls():
        """Takes a whole deadline."""
        invite = edge.send()
        fail(first, invite, 100)
        received = second.expect("INVITE", invite)
        second.respond(received, 100)
        first.expect("CANCEL", invite)
        return invite, received

    ringing = edge.send()
    ringing_there = first.expect("INVITE", ringing)
    for status in 100, 183, 100:
        first.respond(ringing_there, status)
    stalled, stalled_there = stalls()
    stalls()
    assert not second.pending(ringing) and not dead.inbox
    answer(edge.handset, ringing, first, ringing_there)
    answer(edge.handset, stalled, second, stalled_there)


def test_a_queued_call_outlasts_the_hosts_timers(net):
    edge = start(Edge(net), members=dispatcher_list(ECSCFS[:1]), top=(
        'modparam("tm", "fr_inv_timer", 1000)\nmodparam("tm", "max_inv_lifetime", 1200)'))
    queued = edge.send()
    received = edge.ecscf.expect("INVITE", queued)
    edge.ecscf.respond(received, 182)
    edge.handset.response(queued, 182)
    for _ in range(2):  # each runs the host's timer down
        stalled = edge.send()
        fail(edge.ecscf, stalled, 100)
        check_380(edge.handset.response(stalled))
    assert not edge.ecscf.pending(queued)
    answer(edge.handset, queued, edge.ecscf, received)


def test_ringing_counts_for_its_own_attempt_even_if_the_host_drops_it(net):
    edge = start(Edge(net), {"ecscf_deadline": 2 * SHORT})
    first, second, third = edge.ecscfs
    unheard, overtaken = edge.send(), edge.send()
    unheard_there = first.expect("INVITE", unheard)
    first.respond(unheard_there, 183, ["X-Drop: yes"])

    overtaken_there = first.expect("INVITE", overtaken)
    first.respond(overtaken_there, 503)
    second.expect("INVITE", overtaken)
    first.respond(overtaken_there, 180)
    complete(edge, overtaken, third)
    answer(edge.handset, unheard, first, unheard_there)


@pytest.mark.parametrize("members", ["", dispatcher_list(ECSCFS[:1])], ids=["none", "silent"])
def test_a_380_is_repeated_until_it_is_acknowledged(net, members):
    edge = start(Edge(net), {"ecscf_timeout": 100}, members=members)
    # A peer acknowledges failures only of what it has sent itself.
    deaf = net.peer(Address(edge.handset.address.host, 5070))
    edge.handset.address = deaf.address  # for the Via
    invite = edge.send()
    deaf.expect_retransmission(deaf.response(invite, 380))


def test_a_message_waits_for_the_deadline(any_edge):
    edge = start(any_edge, {"ecscf_timeout": 100, "ecscf_deadline": 1500},
                 members=dispatcher_list(ECSCFS[:2]))
    message, invite = edge.send(method="MESSAGE"), edge.send()
    check_380(edge.handset.response(invite))
    assert not edge.ecscfs[1].pending(message)
    fail(edge.ecscfs[1], message, 200)
    edge.handset.response(message, 200)


@pytest.mark.parametrize("ecscf_says", [None, 487, 480])
def test_the_callers_cancel_ends_it_with_487(any_edge, ecscf_says):
    edge = start(any_edge, {} if ecscf_says else {"ecscf_timeout": 1000})
    invite = edge.send("tel:112")
    received = edge.ecscf.expect("INVITE", invite)
    if ecscf_says:
        edge.ecscf.respond(received, 180)
        edge.handset.response(invite, 180)
    edge.handset.response(edge.handset.cancel(invite), 200)
    if ecscf_says:
        edge.ecscf.respond(edge.ecscf.expect("CANCEL", invite), 200)
        edge.ecscf.respond(received, ecscf_says)
    edge.handset.response(invite, 487)
    assert hosts_failures(edge, invite) == ["<null>"]
    assert not edge.ecscfs[1].inbox


def test_a_cancel_ends_a_ringing_call_whose_ecscf_has_died(net):
    edge = start(Edge(net), {"ecscf_deadline": SHORT}, members=dispatcher_list(ECSCFS[:1]))
    invite = edge.send()
    fail(edge.ecscf, invite, 180)
    edge.handset.response(invite, 180)
    # tm has looked at the ringing call's timer by the time that it repeats a later request.
    edge.ecscf.expect_retransmission(edge.ecscf.expect("INVITE", edge.send()))
    edge.handset.response(edge.handset.cancel(invite), 200)
    edge.handset.response(invite, 487)
    assert hosts_failures(edge, invite) == ["<null>"]


def test_transport_errors_move_on_at_once(any_edge):
    """A refused connection and a transport with no socket, first and after a failure."""
    members = [f"{NOBODY.uri};transport=tcp", ECSCFS[0], f"{NOBODY.uri};transport=sctp", ECSCFS[1]]
    edge = start(any_edge, members=dispatcher_list(members), top="tcp_async=no")
    invite = edge.send()
    fail(edge.ecscf, invite, 503)
    complete(edge, invite, edge.ecscfs[1])
    assert edge.count("failovers") == 3


@pytest.mark.parametrize("members", [
    "", f"7 {ECSCFS[0].uri}\n", dispatcher_list(ECSCFS[:1], [DISABLED]),
    dispatcher_list([f"{NOBODY.uri};transport=sctp"])])
def test_no_usable_ecscf_gives_380_and_the_hosts_failure_route(net, members):
    edge = start(Edge(net), members=members)
    response = edge.answered()
    check_380(response)
    assert hosts_failures(edge, response) == ["no_ecscf"]


def test_inactive_members_come_last_and_are_tried_anyway(net):
    members = f"7 {NOBODY.uri}\n" + dispatcher_list(ECSCFS, [INACTIVE, DISABLED])
    edge = start(Edge(net), members=members)
    invite = edge.send()
    fail(edge.ecscfs[2], invite, 503)
    complete(edge, invite, edge.ecscf)
    edge.node.rpc("dispatcher.set_state", "i", 112, ECSCFS[2].uri)
    complete(edge, edge.send(), edge.ecscf)
    assert edge.count("last_resorts") == 2 and not edge.ecscfs[1].inbox


def test_a_blocklisted_ecscf_comes_last_and_is_tried_anyway(net):
    edge = start(Edge(net), members=dispatcher_list(ECSCFS[:2]), top=(
        'use_dst_blocklist=yes\nmodparam("tm", "blst_503", 1)\n'
        'modparam("tm", "blst_methods_lookup", 1)'))
    first, second, _ = edge.ecscfs
    invite = edge.send()
    fail(first, invite, 503, ["Retry-After: 600"])
    complete(edge, invite, second)

    invite = edge.send()
    received = second.expect("INVITE", invite)
    assert not first.pending(invite)
    second.respond(received, 480)
    complete(edge, invite, first)


def test_dns_failover_runs_its_course_first(net):
    edge = start(Edge(net), members=dispatcher_list(["sip:ecscf.test:5060", ECSCFS[2]]), top=(
        'use_dns_cache=yes\nuse_dns_failover=yes\nmodparam("dispatcher", "ds_dns_mode", 2)'))
    for address in ECSCFS[:2]:
        edge.node.rpc("dns.add_a", "ecscf.test", 600, address.host, 0)
    invite = edge.send()
    for _ in range(2):
        ecscf = wait_until(lambda: next((e for e in edge.ecscfs[:2] if any(
            m.is_a("INVITE") for m in e.pending(invite))), None), "an attempt")
        received = ecscf.expect("INVITE", invite)
        assert received.uris("Route") == ["sip:ecscf.test:5060;lr"]
        ecscf.respond(received, 503)
    complete(edge, invite, edge.ecscfs[2])


def test_a_request_that_the_host_suspended_is_cleaned_for_every_attempt(net):
    edge = start(Edge(net), top="""async_workers=1
loadmodule "async.so"
modparam("async", "ms_timer", 10)""", route="""
include_file "emergency_pcscf.cfg"
request_route {
    if(!has_totag()) { async_ms_route("EMERGENCY_PCSCF", "10"); }
}""")
    invite = edge.send("tel:112", ["P-Asserted-Identity: <tel:1>", f"Route: <{PCSCF.uri};lr>"])
    for ecscf, status in zip(edge.ecscfs, (503, 200)):
        received = ecscf.expect("INVITE", invite)
        assert not received.headers("P-Asserted-Identity")
        assert received.uris("Route") == [f"{ecscf.uri};lr"]
        assert len(received.headers("Record-Route")) == 1
        ecscf.respond(received, status)
    edge.handset.response(invite, 200)
