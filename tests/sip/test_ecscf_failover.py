"""The ordered targets: when the E-CSCF moves on, when it stays, and who counts as dead."""
import pytest

from harness.address import ECSCF
from harness.ecscf import EAST, PSAPS, URIS, WEST, Rig
from harness.kamailio import modparams
from harness.peer import answer, hang_up
from harness.process import wait_until

QUICK = {"psap_timeout": 400, "psap_deadline": 600}
EVENTS = """
event_route[emergency:fallback] { xlog("L_WARN", "EVENT $emergency(reason) $emergency(psap)\\n"); }
event_route[emergency:target-down] { xlog("L_WARN", "EVENT down $emergency(psap_uri)\\n"); }
event_route[emergency:target-up] { xlog("L_WARN", "EVENT up $emergency(psap)\\n"); }
"""


def dead_targets(rig):
    return [target["uri"] for target in rig.node.rpc("ims_emergency.status")["targets_down"]]


def outlast_the_timers(rig):
    """Lets a later call run through two silences, which takes longer than any deadline here."""
    rig["national"].expect("INVITE", rig.call(WEST))


@pytest.mark.parametrize("status", [400, 404, 408, 480, 486, 500, 503, 603])
def test_any_failure_moves_on_and_marks_nothing_dead(net, status):
    rig = Rig(net)
    invite = rig.call(WEST)
    for name in ("west", "west2"):
        rig[name].respond(rig[name].expect("INVITE"), status)
    received = rig["national"].expect("INVITE")
    assert received.values("Route") == [f"<{URIS['national']};lr>"]
    hang_up(answer(rig.caller, invite, rig["national"], received)[0], rig["national"])
    assert [result for _, result in rig.results(invite)] == ["refused", "refused", "answered"]
    assert (rig.counter("ecscf_failovers"), rig.counter("ecscf_default_psap")) == (2, 1)
    assert dead_targets(rig) == []


def test_a_silent_target_is_tried_last_until_it_answers_a_probe(net):
    rig = Rig(net, extra=EVENTS, psap_probe_interval=1, **QUICK)
    rig["east"].answers_options = False
    first = rig.call(EAST)
    rig["national"].respond(rig["national"].expect("INVITE", first), 200)
    assert rig.results(first) == [(URIS["east"], "silent"), (URIS["national"], "answered")]
    rig.node.wait_for_log("EVENT psap_silent national")
    rig.node.wait_for_log(f"EVENT down {URIS['east']}")
    assert (dead_targets(rig), rig.counter("ecscf_targets_down")) == ([URIS["east"]], 1)

    second = rig.call(EAST)
    rig["national"].respond(rig["national"].expect("INVITE", second), 200)
    assert rig.results(second) == [(URIS["national"], "answered")]
    assert rig.record(second)["reason"] == "psap_down"

    rig["east"].respond(rig["east"].expect("OPTIONS"), 405)
    rig.node.wait_for_log("EVENT up east")
    rig["east"].expect("INVITE", rig.call(EAST))


def test_a_target_is_probed_as_soon_as_it_is_marked_dead(net):
    rig = Rig(net, psap_probe_interval=3600, **QUICK)
    rig["national"].expect("INVITE", rig.call(EAST))
    rig.node.wait_for_log("is up again")
    rig["east"].expect("INVITE", rig.call(EAST))


def test_a_dead_target_is_still_the_last_resort(net):
    rig = Rig(net, psap_probe_interval=0, **QUICK)
    rig["national"].expect("INVITE", rig.call(EAST))
    invite = rig.call(EAST)
    rig["national"].respond(rig["national"].expect("INVITE", invite), 503)
    rig["east"].respond(rig["east"].expect("INVITE", invite), 200)
    rig.caller.response(invite, 200)
    assert dead_targets(rig) == []


def test_the_hold_down_ends_by_itself(net):
    rig = Rig(net, psap_probe_interval=0, psap_hold_down=1, **QUICK)
    rig["national"].expect("INVITE", rig.call(EAST))
    rig.node.wait_for_log("is up again")
    assert dead_targets(rig) == []


def test_repeated_100s_do_not_hold_the_call(net):
    rig = Rig(net, **QUICK)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    wait_until(lambda: rig["east"].respond(received, 100) and rig["national"].pending(invite),
               "the next target")
    rig["east"].expect("CANCEL")
    rig["national"].respond(rig["national"].expect("INVITE"), 200)
    assert rig.results(invite)[0] == (URIS["east"], "no_ringing")
    assert dead_targets(rig) == []


@pytest.mark.parametrize("status", [180, 182, 183])
def test_a_ringing_or_queued_call_stays(net, status):
    rig = Rig(net, **QUICK)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    for provisional in (100, status, 100):
        rig["east"].respond(received, provisional)
    outlast_the_timers(rig)
    answer(rig.caller, invite, rig["east"], received)
    assert rig.results(invite) == [(URIS["east"], "answered")]


def test_the_final_attempt_gets_the_full_timers(net):
    rig = Rig(net, **QUICK)
    invite = rig.call(EAST)
    received = rig["national"].expect("INVITE", invite)
    outlast_the_timers(rig)
    answer(rig.caller, invite, rig["national"], received)


def test_a_message_fails_over_too(net):
    rig = Rig(net, **QUICK)
    message = rig.call(EAST, method="MESSAGE")
    rig["national"].respond(rig["national"].expect("MESSAGE"), 202)
    rig.caller.response(message, 202)


def test_a_message_waits_for_the_deadline_since_it_gets_no_100(net):
    rig = Rig(net, psap_timeout=400, psap_deadline=60000)
    message = rig.call(EAST, method="MESSAGE")
    received = rig["east"].expect("MESSAGE")
    outlast_the_timers(rig)
    rig["east"].respond(received, 202)
    assert rig.results(message) == [(URIS["east"], "answered")]


def test_a_chosen_target_that_is_also_the_default_is_tried_once(net):
    rig = Rig(net, default_psap="east")
    invite = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE"), 486)
    rig.caller.response(invite, 486)


@pytest.mark.parametrize("unusable", ["sip:a@[::1]", "sips:a@127.0.1.9"])
def test_a_transport_error_moves_on_at_once(net, unusable):
    data = {"psaps.csv": PSAPS.replace(URIS["west"] + ",", unusable + ",")}
    rig = Rig(net, data, ibcf_uri=None, psap_timeout=60000)
    invite = rig.call(WEST)
    answer(rig.caller, invite, rig["west2"], rig["west2"].expect("INVITE"))
    assert rig.results(invite) == [(unusable, "unreachable"), (URIS["west2"], "answered")]
    assert dead_targets(rig) == [unusable]


def test_a_redirect_is_followed_by_q_and_never_in_a_circle(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE"), 302, [
        f"Contact: <{URIS['other']}>;q=0.5, <{URIS['west']}?P-Asserted-Identity=tel:%2B1>;q=0.9"])
    received = rig["west"].expect("INVITE")
    assert received.uri == "urn:service:sos" and not received.header("P-Asserted-Identity")
    rig["west"].respond(received, 302, [f"Contact: <{URIS['east']};lr>, <{ECSCF.uri}>"])
    rig["other"].respond(rig["other"].expect("INVITE"), 486)
    rig["national"].respond(rig["national"].expect("INVITE"), 200)
    assert [uri for uri, _ in rig.results(invite)] == [
        URIS[name] for name in ("east", "west", "other", "national")]
    assert rig.counter("ecscf_redirects") == 1


@pytest.mark.parametrize("last, relayed", [
    (302, 480), (408, 480), (503, 480), (486, 486), (603, 603)])
def test_what_the_caller_hears_when_no_target_is_left(net, last, relayed):
    rig = Rig(net)
    invite = rig.call()
    rig["national"].respond(rig["national"].expect("INVITE"), last)
    assert rig.caller.response(invite, relayed).header("Contact") is None
    assert (rig.record(invite)["outcome"], rig.counter("ecscf_failed")) == ("failed", 1)


def test_no_reachable_target_gives_480(net):
    rig = Rig(net, default_psap="sips:a@127.0.1.9")
    rig.caller.response(rig.call(), 480)


def test_endless_redirects_leave_a_branch_for_the_default_psap(net):
    rig = Rig(net)
    invite = rig.call(EAST)
    for hop in range(10):
        rig["east"].respond(rig["east"].expect("INVITE"), 302, [
            f"Contact: <sip:desk{hop}@{rig['east'].address}>"])
    answer(rig.caller, invite, rig["national"], rig["national"].expect("INVITE"))


@pytest.mark.parametrize("provisional", [None, 180])
def test_a_cancel_ends_the_call(net, provisional):
    rig = Rig(net, psap_timeout=1000)
    invite = rig.call(WEST)
    received = rig["west"].expect("INVITE")
    if provisional:
        rig["west"].respond(received, provisional)
        rig.caller.response(invite, provisional)
    rig.caller.cancel(invite)
    if provisional:
        rig["west"].respond(rig["west"].expect("CANCEL"), 200)
        rig["west"].respond(received, 487)
    rig.caller.response(invite, 487)
    assert rig.results(invite) == [(URIS["west"], "cancelled")]
    assert (rig.counter("ecscf_cancelled"), dead_targets(rig)) == (1, [])


def test_a_call_outlives_the_data_that_chose_its_targets(net):
    rig = Rig(net)
    rig.call(WEST)
    received = rig["west"].expect("INVITE")
    (rig.data_dir / "psaps.csv").write_text(PSAPS.replace(URIS["west2"], URIS["other"]))
    rig.node.rpc("ims_emergency.reload")
    rig["west"].respond(received, 503)
    rig["west2"].expect("INVITE")


@pytest.mark.parametrize("provisional", [None, 100])
def test_a_late_answer_from_a_target_that_was_given_up_wins(net, provisional):
    rig = Rig(net, **QUICK)
    invite = rig.call(EAST)
    late = rig["east"].expect("INVITE")
    if provisional:
        rig["east"].respond(late, provisional)
    rig["national"].respond(rig["national"].expect("INVITE"), 180)
    rig.caller.response(invite, 180)
    caller, _ = answer(rig.caller, invite, rig["east"], late)
    rig["national"].expect("CANCEL")
    assert rig.results(invite) == [(URIS["east"], "answered"), (URIS["national"], "abandoned")]
    assert (rig.record(invite)["psap"], dead_targets(rig)) == ("east", [])
    assert [call["psap"] for call in rig.node.rpc("ims_emergency.calls")["calls"]] == ["east"]
    hang_up(caller, rig["east"])


@pytest.mark.parametrize("status", [180, 182, 183])
def test_a_ringing_or_queued_call_outlives_tms_timers(net, status):
    rig = Rig(net, extra=modparams({"fr_inv_timer": 300, "max_inv_lifetime": 500}, "tm"), **QUICK)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    rig["east"].respond(received, status)
    outlast_the_timers(rig)
    assert not rig["east"].pending(invite)
    answer(rig.caller, invite, rig["east"], received)


def test_the_next_target_gets_its_time_past_tms_lifetime(net):
    rig = Rig(net, extra=modparams({"max_inv_lifetime": 500}, "tm"))
    invite = rig.call(WEST)
    received = rig["west2"].expect("INVITE")
    rig["west2"].expect_retransmission(received)
    answer(rig.caller, invite, rig["west2"], received)
    assert rig.results(invite) == [(URIS["west"], "silent"), (URIS["west2"], "answered")]


def test_a_ringing_that_the_host_drops_still_holds_the_call(net):
    rig = Rig(net, extra='reply_route { if($rs == 180) { t_check_trans(); drop; } }\n', **QUICK)
    invite = rig.call(EAST)
    received = rig["east"].expect("INVITE")
    rig["east"].respond(received, 180)
    outlast_the_timers(rig)
    assert not rig["national"].pending(invite)


def test_a_cancel_does_not_wait_for_a_silent_last_target(net):
    rig = Rig(net, **QUICK)
    invite = rig.call()
    rig["national"].expect("INVITE")
    rig.caller.response(rig.caller.cancel(invite), 200)
    rig.caller.response(invite, 487)
    assert (rig.results(invite), dead_targets(rig)) == ([(URIS["national"], "cancelled")], [])


def test_a_cancel_ends_a_queued_call_whose_psap_has_died(net):
    rig = Rig(net, **QUICK)
    invite = rig.call(EAST)
    rig["east"].respond(rig["east"].expect("INVITE"), 182)
    outlast_the_timers(rig)
    rig.caller.response(rig.caller.cancel(invite), 200)
    rig.caller.response(invite, 487)
    assert rig.results(invite) == [(URIS["east"], "cancelled")]


def test_with_shared_memory_full_a_new_call_gets_480_and_the_others_complete(net):
    rig = Rig(net, options=["-m", "5"], psap_timeout=60000,
              extra=modparams({"wt_timer": 100}, "tm"))
    held = []
    for _ in range(500):
        invite = rig.call(EAST)
        wait_until(lambda: rig["east"].pending(invite) or any(
            m.status >= 200 for m in rig.caller.pending(invite)), "an outcome")
        if not rig["east"].pending(invite):
            break
        held.append((invite, rig["east"].expect("INVITE", invite)))
    rig.caller.response(invite, 480)
    assert (dead_targets(rig), rig.counter("ecscf_failed")) == ([], 1)
    dialogs = [answer(rig.caller, invite, rig["east"], received)[0] for invite, received in held]
    wait_until(lambda: rig.node.rpc("tm.stats")["current"] == 0, "memory to come free")
    rig["east"].expect("INVITE", rig.call(EAST))
    for dialog in dialogs:
        hang_up(dialog, rig["east"])


def test_a_request_inside_a_call_passes_with_no_memory_for_its_transaction(net):
    rig = Rig(net, options=["-m", "5"])
    invite = rig.call(EAST)
    caller, _ = answer(rig.caller, invite, rig["east"], rig["east"].expect("INVITE"))

    def is_full():
        rig["east"].expect("INFO", caller.request("INFO", body=b"x" * 20000))
        return "new_t failed" in rig.node.log

    wait_until(is_full, "unanswered requests to fill the memory")
    info = caller.request("INFO", body=b"y" * 20000)
    rig["east"].respond(rig["east"].take(lambda m: m.body == info.body, "INFO"), 200)
    rig.caller.take(lambda m: m.branch == info.branch and m.status == 200, "200")
