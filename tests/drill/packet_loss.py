"""Every hop loses packets, in both directions."""
import re
import subprocess

from .stage import Stage, subscribers
from .traffic import ABROAD, CANCELLED, EVERYDAY, FAILOVER, story

PERCENT = 5
RULES = f"""table inet drill {{
    chain input {{
        type filter hook input priority 0;
        meta l4proto udp counter numgen random mod 100 < {PERCENT} counter drop
    }}
}}"""
# A target is given up after three sendings in vain, which happens about once in 8,000 calls.
NEXT_BEST = {"position": ["west2", "national"], **dict.fromkeys(
    ["cell", "number", "message", "cancelled", "failover", "story", "story/unregistered"],
    ["national"])}


def nft(commands: str) -> str:
    return subprocess.run(["nft", "-f", "-"], input=commands, stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def packet_loss(stage: Stage) -> None:
    users = subscribers(5000)
    stage.start_ecscfs()
    stage.start_pcscf()
    stage.start_scscf(users)
    nft(RULES)
    stage.net.callback(nft, "delete table inet drill")
    stage.offer(*EVERYDAY, ABROAD, FAILOVER, CANCELLED, story(users))
    with stage.falling_back(NEXT_BEST):
        stage.carry(6 * stage.phase)
        # It happens to one call in 70, so the short form may not have met it yet.
        stage.wait("a request that comes twice", lambda: stage.psaps.get("counts")["repeated"])
        stage.drain()
    sent, dropped = map(int, re.findall(r"packets (\d+)", nft("list table inet drill")))
    stage.prove(dropped, f"of {sent:,} packets dropped ({dropped / sent:.1%})")
    stage.prove(stage.psaps.get("counts")["repeated"], "requests came to a PSAP twice")
