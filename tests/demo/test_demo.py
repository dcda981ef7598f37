"""`make demo`, as a newcomer sees it."""
import os
import signal
import subprocess
import sys

from demo.core import check_addresses
from harness.paths import ROOT


def start_demo(temporary):
    return subprocess.Popen(
        [sys.executable, "-B", "-m", "demo"], cwd=ROOT, text=True, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, env={**os.environ, "PYTHONPATH": "scripts:tests",
                                       "TMPDIR": str(temporary)})


def test_it_shows_each_call_and_cleans_up(net):
    temporary = net.folder("tmp")
    demo = start_demo(temporary)
    output = demo.communicate(timeout=60)[0]
    assert demo.returncode == 0, output
    went = [line for line in output.splitlines() if line.startswith("  went")]
    expected = ["sip:city@", "sip:fire@", "as urn:service:sos.police", "sip:national@", "380",
                "401, then 200", ";sos through 2 proxies"]
    assert len(went) == len(expected)
    for line, part in zip(went, expected):
        assert part in line
    check_addresses()
    assert not list(temporary.iterdir())


def test_ctrl_c_cleans_up(net):
    temporary = net.folder("tmp")
    demo = start_demo(temporary)
    assert "Kamailio runs" in demo.stdout.readline()
    demo.send_signal(signal.SIGINT)
    assert "Interrupted" in demo.communicate(timeout=60)[0]
    assert demo.returncode == 130
    check_addresses()
    assert not list(temporary.iterdir())
