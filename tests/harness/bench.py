"""How a benchmark states its result."""
import statistics
from typing import Sequence


def report(measure: str, rounds: Sequence[Sequence[float]], ours: int, peer: int, target: float,
           unit: str = "us") -> bool:
    """Judges the median ratio of two contestants, given by their place in each round. With a
    target of 0 the line only shows the noise."""
    ratios = sorted(costs[ours] / costs[peer] for costs in rounds)
    ratio = statistics.median(ratios)
    own, other = (statistics.median(costs[who] for costs in rounds) for who in (ours, peer))
    verdict = f"at most {target}: {'met' if ratio <= target else 'MISSED'}" if target else "noise"
    print(f"{measure}: {own:.0f} {unit} against {other:.0f} {unit}, {ratio:.3f} times "
          f"({ratios[0]:.3f} to {ratios[-1]:.3f}), {verdict}", flush=True)
    return ratio <= target
