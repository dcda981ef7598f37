"""The statistics as Prometheus sees them, and the alert rules."""
import http.client
import re
import subprocess
from pathlib import Path

import pytest

from harness.address import ECSCF
from harness.ecscf import EAST, Rig
from harness.paths import CFG

ALERTS = CFG / "prometheus" / "alerts.yml"
PREFIX = "kamailio_ims_emergency_"


def get_metrics(port):
    connection = http.client.HTTPConnection(ECSCF.host, port, timeout=20)
    connection.request("GET", "/metrics")
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_a_scrape_holds_every_statistic_that_the_alerts_use(net):
    rig = Rig(net, options=["-A", "WITH_METRICS"], extra=f"listen=tcp:{ECSCF.host}:9494\n")
    invite = rig.call(EAST, uri="urn:service:sos.fire")
    rig["east"].respond(rig["east"].expect("INVITE"), 503)
    rig["national"].respond(rig["national"].expect("INVITE"), 200)
    rig.caller.response(invite, 200)
    rig.node.rpc("ims_emergency.reload")

    scraped = {name: int(value) for name, value in re.findall(
        rf"(?m)^{PREFIX}(\w+) (\d+)", get_metrics(9494)[1])}
    assert scraped == rig.node.statistics()
    assert {name for name, value in scraped.items() if value == 1} == {
        "reloads", *(f"ecscf_{name}" for name in [
            "calls", "service_fire", "source_geodetic", "failovers", "fallbacks", "default_psap",
            "answered", "active_calls"])}
    assert set(re.findall(rf"{PREFIX}(\w+)", ALERTS.read_text())) <= set(scraped)
    assert get_metrics(ECSCF.port)[0] == 404


@pytest.mark.parametrize("action, file", [
    ("check", ALERTS), ("test", Path(__file__).with_name("alerts_test.yml"))
], ids=["check", "test"])
def test_promtool_accepts_the_rules(action, file):
    result = subprocess.run(["promtool", action, "rules", file], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
