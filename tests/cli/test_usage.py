import re
import subprocess

import pytest

from cli.support import run
from harness.paths import COMMAND, EXAMPLE_DATA as DATA, ROOT

COMMANDS = ["check", "route", "numbers", "diff", "map"]


def test_version():
    assert re.fullmatch(r"ims-emergency [\d.]+ \(data format 1\)\n", run("--version").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_and_manual_cover_every_option(command):
    manual = (ROOT / "modules/ims_emergency/doc/command-line.md").read_text()
    assert f"\n  {command} " in run("--help").stdout
    options = re.findall(r"^  (--[a-z-]+)", run(command, "--help").stdout, re.M)
    assert len(options) > 1
    assert [option for option in options if option not in manual] == []


@pytest.mark.parametrize("arguments, message", [
    ([], "Usage:"),
    (["chek", DATA], '"chek" is no command'),
    (["check"], "a data folder is missing"),
    (["diff", DATA], "a data folder is missing"),
    (["check", DATA, "more"], 'unexpected argument "more"'),
    (["check", DATA, "--at", "1,1"], "check has no option --at"),
    (["check", DATA, "-o", "x"], "check has no option -o"),
    (["check", DATA, "--time", "tomorrow"], '--time: "tomorrow" is not a time'),
    (["check", DATA, "--time", "20300131"], "is not a time"),
    (["check", DATA, "--area-gap", "-1"], "whole metres from 0 to 100000"),
    (["route", DATA], "route needs --at"),
    (["route", DATA, "--at"], "--at needs LAT,LON"),
    (["route", DATA, "--pidf", "--json"], "--pidf needs FILE"),
    (["route", DATA, "--at", "53,9,11,3"], "is not LAT,LON"),
    (["route", DATA, "--at", "nan,1"], "is not LAT,LON"),
    (["route", DATA, "--at", "151.2,-33.9"], "latitude comes first"),
    (["route", DATA, "--at", "1,1", "--at", "2,2"], "--at is given twice"),
    (["route", DATA, "--at", "1,1", "--json=yes"], "--json takes no value"),
    (["route", DATA, "--at", "1,1", "--pidf", "x"], "choose one"),
    (["route", DATA, "--at", "1,1", "--invite", "x"], "--invite holds the whole call"),
    (["route", DATA, "--at", "1,1", "--service", "pizza"], "no sos service"),
    (["route", DATA, "--at", "1,1", "--location-order", "gps"], '"gps" is not geodetic'),
    (["route", DATA, "--access", "Geolocation: <cid:a>"], "is not P-Access-Network-Info"),
    (["numbers"], "needs --country"),
    (["numbers", "--country", "DE,Germany"], '"Germany" is not an ISO 3166'),
    (["map", DATA], "map needs -o"),
    (["map", DATA, "-o"], "-o needs FILE"),
    (["map", "nowhere", "-o", "nowhere/areas.geojson"], "the name of a data file"),
])
def test_bad_usage(arguments, message):
    done = run(*arguments, status=2)
    assert message in done.stderr and not done.stdout


def test_an_answer_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([COMMAND, "check", DATA], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"No space left" in done.stderr
