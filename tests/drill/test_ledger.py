"""The drills' accounting notices each way in which a call can go wrong."""
import pytest

from drill.ledger import OWN_CONTACT, Due, Ledger

CALL = "call///cell-1.1"
WHOLE = ["offered", "ringing", "200", "released"]


def enter(ledger, call_id, *events):
    for event in events:
        ledger.enter(f"{call_id} {event} 0")


@pytest.mark.parametrize("events, reached, answered_by, counted", [
    (WHOLE, ["east"], "east", {"answered"}),
    (WHOLE, ["east", "national"], "national", {"answered", "fallback"}),
    (WHOLE, ["west"], "west", {"answered", "misrouted"}),
    (WHOLE, ["west", "east"], "east", {"answered", "misrouted"}),
    (WHOLE, [], None, {"lost"}),
    (WHOLE[:3], ["east"], "east", {"lost"}),
    (WHOLE[:2], ["east"], "east", {"lost"}),
    (["offered", "380"], [], None, {"lost"}),
])
def test_what_a_call_counts_as(events, reached, answered_by, counted):
    ledger = Ledger()
    ledger.expect("cell", Due({"east"}, {"national"}))
    enter(ledger, CALL, *events)
    tally = ledger.tally({CALL: reached}, {CALL: answered_by} if answered_by else {})
    assert tally.counts == dict.fromkeys({"offered", *counted}, 1)
    assert bool(tally.complaints) == bool(counted & {"lost", "misrouted"})


def test_a_fallback_holds_only_for_calls_that_were_open_during_the_fault():
    ledger, calls = Ledger(), [f"call///cell-1.{number}" for number in range(4)]
    ledger.expect("cell", Due({"east"}))
    enter(ledger, calls[0], *WHOLE)
    enter(ledger, calls[1], "offered")
    ledger.expect("cell", Due({"east"}, {"national"}))
    enter(ledger, calls[1], *WHOLE[1:])
    enter(ledger, calls[2], "offered")
    ledger.expect("cell", Due({"east"}))
    enter(ledger, calls[2], *WHOLE[1:])
    enter(ledger, calls[3], *WHOLE)
    tally = ledger.tally(dict.fromkeys(calls, ["national"]), dict.fromkeys(calls, "national"))
    assert [complaint.split()[1] for complaint in tally.complaints] == [calls[0], calls[3]]


@pytest.mark.parametrize("contact, misrouted", [("story-1.2", 0), ("story-1.1", 1)])
def test_a_callback_must_reach_the_contact_that_was_just_registered(contact, misrouted):
    ledger, callback = Ledger(), "callback///story-1.2"
    ledger.expect("story/callback", Due({OWN_CONTACT}))
    enter(ledger, callback, *WHOLE)
    assert ledger.tally({callback: [contact]}, {callback: contact}).counts["misrouted"] == misrouted
