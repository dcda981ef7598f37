"""`make demo`, as a newcomer sees it."""
import os
import re
import signal
import subprocess
import sys

from demo.core import check_addresses
from harness.paths import ROOT


def start_demo(temporary, *arguments):
    return subprocess.Popen(
        [sys.executable, "-B", "-m", "demo", *arguments], cwd=ROOT, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        env={**os.environ, "PYTHONPATH": "scripts:tests", "TMPDIR": str(temporary)})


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


def test_the_readmes_own_geojson_routes_a_test_call(net):
    readme = (ROOT / "README.md").read_text()
    area = re.findall(r"```json\n(.*?)```", readme, re.DOTALL)[0]
    at = re.findall(r"make demo DATA=\S+ AT=(\S+)", readme)[0]
    data = net.folder("own", {"areas.geojson": area})
    demo = start_demo(net.folder("tmp"), f"--data={data}", f"--at={at}")
    assert 'source=geodetic;psap="sip:north@psap.example"' in demo.communicate(timeout=60)[0]

    (data / "areas.geojson").write_text(area[:-20])
    demo = start_demo(net.folder("tmp"), f"--data={data}", f"--at={at}")
    assert "is the file truncated?" in demo.communicate(timeout=60)[0]
    assert demo.returncode == 1
