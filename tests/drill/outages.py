"""A node on the call's path dies, or a PSAP falls silent."""
from .stage import ECSCFS, Stage, total
from .traffic import EVERYDAY


def ecscf_killed(stage: Stage) -> None:
    first, second = stage.start_ecscfs()
    pcscf = stage.start_pcscf()
    stage.psaps.set(ring_time=1.0)
    # A MESSAGE waits out ecscf_deadline, which is too long for the short form.
    stage.offer(*(kind for kind in EVERYDAY if not stage.is_short or kind.name != "message"),
                hold_ms=1000)
    stage.carry()
    first.kill()
    stage.carry(unless=lambda attempt: attempt.has_rung)
    through_it = {call_id for call_id, host in stage.psaps.get("last_hop").items()
                  if host == ECSCFS[0].host}
    ringing = [attempt for attempt in stage.ledger.open.values()
               if attempt.has_rung and attempt.call_id in through_it]
    for attempt in ringing:
        attempt.is_apart = True
    talking = [attempt for attempt in stage.ledger.attempts.values()
               if attempt.status and not attempt.is_over and attempt.call_id in through_it]
    stage.prove(total([pcscf], "pcscf_failovers"), "failovers")
    stage.wait("an answer through the other E-CSCF", lambda: total([second], "ecscf_answered"))
    stage.prove(total([second], "ecscf_answered"), "calls answered through the other E-CSCF")
    first.restart()
    stage.carry(unless=lambda attempt: attempt.is_apart)
    stage.prove(total([first], "ecscf_answered"), "through the restarted one")
    stage.drain()
    stage.evidence += [
        f"{sum(each.is_over for each in talking)} of {len(talking)} calls in progress ended"
        " through it",
        f"{sum(each.status == 200 for each in ringing)} of {len(ringing)} ringing calls were"
        " answered after its restart"]


def psap_silent(stage: Stage) -> None:
    """One PSAP has a second target, and the other leaves only the default PSAP."""
    ecscfs = stage.start_ecscfs()
    stage.start_pcscf()
    stage.offer(*EVERYDAY)
    stage.carry()
    with stage.falling_back({"position": ["west2"], "cell": ["national"], "number": ["national"],
                             "message": ["national"]}):
        stage.psaps.set(silent={"west", "east"})
        stage.carry()
        stage.prove(stage.psaps.get("counts")["ignored"], "requests ignored")
        stage.prove(total(ecscfs, "ecscf_targets_down"), "targets marked dead")
        stage.psaps.set(silent=set())
        stage.carry()
        stage.wait("the targets to be revived", lambda: not total(ecscfs, "ecscf_targets_down"))
    stage.carry()
