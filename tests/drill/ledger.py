"""Accounts for every request, from the callers' logs and from what the far ends saw."""
from collections import Counter
from dataclasses import dataclass, field
from typing import AbstractSet, Mapping, Optional, Sequence

# In place of a target's name: the contact that the same scenario has just registered.
OWN_CONTACT = "own contact"


@dataclass(frozen=True)
class Due:
    """What should become of a request."""
    targets: AbstractSet[str] = frozenset()  # where the data sends it
    fallbacks: AbstractSet[str] = frozenset()  # where the fault of the moment may send it
    status: int = 200
    is_call: bool = True  # a 200 begins a dialog, whose BYE has to pass too


@dataclass
class Attempt:
    call_id: str
    kind: str
    due: Due
    offered_at: int
    milliseconds: int = 0  # until the final response; shown, and never judged
    status: Optional[int] = None
    has_rung: bool = False
    is_released: bool = False
    is_apart: bool = False

    @property
    def is_over(self) -> bool:
        return self.status is not None and (
            self.is_released or self.status != 200 or not self.due.is_call)


@dataclass
class Tally:
    """offered = answered + lost + apart. The misrouted and the fallbacks are among those."""
    counts: Counter[str] = field(default_factory=Counter)
    complaints: list[str] = field(default_factory=list)
    slowest: int = 0  # milliseconds, of those that are not apart


class Ledger:
    """A request is held to what was due while it was open, and no time is judged. Its Call-ID
    is STEP///STREAM-NUMBER, and its kind is STREAM/STEP, or STREAM if the step is "call"."""

    def __init__(self) -> None:
        self.attempts: dict[str, Attempt] = {}
        self.open: dict[str, Attempt] = {}
        self.dues: dict[str, Due] = {}

    def expect(self, kind: str, due: Due) -> None:
        self.dues[kind] = due
        for attempt in self.open.values():
            if attempt.kind == kind:
                attempt.due = Due(attempt.due.targets | due.targets,
                                  attempt.due.fallbacks | due.fallbacks, due.status, due.is_call)

    def enter(self, line: str) -> None:
        call_id, event, clock = line.split()
        if event == "offered":
            step, _, name = call_id.rpartition("-")[0].partition("///")
            kind = name if step == "call" else f"{name}/{step}"
            self.attempts[call_id] = self.open[call_id] = Attempt(
                call_id, kind, self.dues[kind], int(clock))
            return
        attempt = self.attempts[call_id]
        attempt.has_rung |= event == "ringing"
        attempt.is_released |= event == "released"
        if event.isdigit() and call_id in self.open:
            del self.open[call_id]
            attempt.status, attempt.milliseconds = int(event), int(clock) - attempt.offered_at

    def tally(self, reached: Mapping[str, Sequence[str]], answered_by: Mapping[str, str]) -> Tally:
        tally = Tally()
        for call_id, attempt in self.attempts.items():
            due = attempt.due
            usual = {call_id.partition("///")[2] if target == OWN_CONTACT else target
                     for target in due.targets}
            loss = self._loss(attempt, answered_by)
            tally.counts["offered"] += 1
            tally.counts["apart" if attempt.is_apart else "lost" if loss else "answered"] += 1
            tally.slowest = max(tally.slowest, 0 if attempt.is_apart else attempt.milliseconds)
            if loss and not attempt.is_apart:
                tally.complaints.append(f"lost: {call_id} {loss}")
            if strays := set(reached.get(call_id, ())) - usual - due.fallbacks:
                tally.counts["misrouted"] += 1
                tally.complaints.append(f"misrouted: {call_id} reached {sorted(strays)}, and not"
                                        f" only {sorted(usual | due.fallbacks)}")
            elif answered_by.get(call_id) in due.fallbacks - usual:
                tally.counts["fallback"] += 1
        return tally

    @staticmethod
    def _loss(attempt: Attempt, answered_by: Mapping[str, str]) -> Optional[str]:
        if attempt.status != attempt.due.status:
            return f"got {attempt.status or 'no final response'}, not {attempt.due.status}"
        if attempt.status == 200 and attempt.due.targets and attempt.call_id not in answered_by:
            return "got a 200 that no far end sent"
        return None if attempt.is_over else "was answered, but its BYE was not"
