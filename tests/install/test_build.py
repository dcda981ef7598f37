"""What the build says when it cannot give a module that Kamailio will load."""
import shutil
import subprocess

import pytest

from harness.paths import BUILD, KAMAILIO, ROOT

TREE = (BUILD / "kamailio.flags").read_text().split()[1]


def flags_for(net, change):
    """Runs the check against a binary whose -v differs from the real one's by a sed command."""
    binary = net.folder("bin") / "kamailio"
    binary.write_text(f"#!/bin/sh\n{shutil.which(KAMAILIO)} -v | sed '{change}'\n")
    binary.chmod(0o755)
    return subprocess.run([ROOT / "scripts" / "kamailio-flags", TREE, binary],
                          capture_output=True, text=True)


@pytest.mark.parametrize("change, advice", [
    ("s/^version: kamailio [^ ]*/version: kamailio 4.4.4/", "with the source of 4.4.4"),
    ("s/USE_SCTP, //", 'Run "make cfg"')])
def test_a_mismatch_stops_the_build_with_advice(net, change, advice):
    result = flags_for(net, change)
    assert result.returncode == 1 and advice in result.stderr


def test_the_flag_that_depends_on_installed_headers_follows_the_binary(net):
    without = flags_for(net, "s/, TLS_PTHREAD_MUTEX_SHARED//")
    assert without.returncode == 0 and "KSR_PTHREAD_MUTEX_SHARED" not in without.stdout
    assert flags_for(net, "").stdout == (BUILD / "kamailio.flags").read_text()
