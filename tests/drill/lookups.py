"""LoST or the LRF hangs, and comes back."""
from harness.address import PSAP, Address
from harness.far_ends import LostServer

from .answerer import Answerer
from .stage import Stage, total
from .traffic import CELL, MAPPED, NOWHERE

LRF = Address("127.0.0.55")
MAPPED_URI = f"sip:mapped@{PSAP}"


def lost_hung(stage: Stage) -> None:
    server = stage.net.enter_context(LostServer(MAPPED_URI))
    ecscfs = stage.start_ecscfs(lost_url=server.url)
    stage.start_pcscf()
    stage.offer(MAPPED)
    stage.offer(CELL, NOWHERE, rate=stage.rate / 5)
    stage.carry()
    with stage.falling_back({"mapped": ["north"]}):
        server.set_mode("hung")
        stage.carry()
        stage.prove(total(ecscfs, "lost_failures"), "failed lookups")
        stage.prove(total(ecscfs, "lookup_servers_down"), "server marked down")
        server.set_mode("healthy")
        stage.carry()
        stage.wait("LoST to be revived", lambda: not total(ecscfs, "lookup_servers_down"))
    stage.carry()


def lrf_hung(stage: Stage) -> None:
    """While it works, the LRF sends every call to one PSAP."""
    lrf = Answerer(stage.net, LRF, lambda request: (300, [f"Contact: <{MAPPED_URI}>"]))
    ecscfs = stage.start_ecscfs(lrf_uri=f"sip:lrf@{LRF}")
    stage.start_pcscf()
    stage.offer(MAPPED, CELL.sent_to("mapped"), NOWHERE.sent_to("mapped"))
    stage.carry()
    with stage.falling_back({"mapped": ["north"], "cell": ["east"], "nowhere": ["national"]}):
        lrf.set(silent={"lrf"})
        stage.carry()
        stage.prove(lrf.get("counts")["ignored"], "requests ignored")
        stage.prove(total(ecscfs, "ecscf_lrf_failures"), "calls without the LRF")
        lrf.set(silent=set())
        stage.carry()
        stage.wait("the LRF to be revived", lambda: not total(ecscfs, "ecscf_targets_down"))
    stage.carry()
