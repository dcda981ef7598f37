import json

import pytest

from cli.support import area, box, run, write
from harness import bodies
from harness.paths import EXAMPLE_DATA as DATA

CITY = "53.93,11.3"
CELL_201 = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000200000c9"


def route(*arguments, folder=DATA, **more):
    return json.loads(run("route", folder, "--json", *arguments, **more).stdout)


def invite(uri="urn:service:sos", location=bodies.point(53.93, 11.3), more=()):
    headers, body = bodies.located(location)
    return "\r\n".join([f"INVITE {uri} SIP/2.0", "From: <sip:caller@ims.test>;tag=1", *more,
                        *headers, "", body.decode()])


def test_it_explains_each_source_and_lists_the_targets():
    assert run("route", DATA, "--at", "10,10", "--access", CELL_201,
               "--default-psap", "national").stdout.splitlines() == [
        "Service: urn:service:sos",
        "Tried:",
        "  geodetic: point 10.000000,10.000000, in no area",
        "  civic: none",
        "  cell: 001-01 area 2 cell 201: cells.csv:5 gives circle 53.968000,11.781000 within "
        "3000 m, 100% in areas.geojson feature 2 (Ostland): PSAP east for urn:service:sos",
        "Source: cell (outside_areas)",
        "Targets:",
        '  1. sip:east@127.0.0.60:15060  east  "Leitstelle Ostland"',
        '  2. sip:national@127.0.0.60:15060  national  "Nationale Leitstelle"  (default)']


@pytest.mark.parametrize("default", ["city", "SIP:city@127.0.0.60:15060;lr"])
def test_json_lists_no_target_twice(default):
    answer = route("--at", CITY, "--default-psap", default)
    assert (answer["source"], answer["reason"], answer["lat"]) == ("geodetic", None, 53.93)
    assert [(target["uri"], target["default"]) for target in answer["targets"]] == [
        ("sip:city@127.0.0.60:15060", False), ("sip:city-backup@127.0.0.60:15060", False)]


@pytest.mark.parametrize("arguments, psap", [
    (["--at", CITY, "--service", "sos.fire"], "fire"),
    (["--at", CITY, "--service", "urn:service:sos.police"], "city"),
    (["--at", "53.93, 11.3", "--access", CELL_201], "city"),
    (["--at", CITY, "--access", CELL_201, "--location-order", "cell,geodetic"], "east"),
    (["--access", f"p-access-network-info : {CELL_201}"], "east"),
    (["--access", "IEEE-802.11", "--access", f"Cellular-Network-Info: {CELL_201}"], "east"),
    (["--access", 'IEEE-802.11;i-wlan-node-id="00:00:5e:00:53:01"'], "city"),
    (["--at", "53.57,11.15"], None),
    (["--at", "53.57,11.15", "--area-gap", "2000"], "south"),
    (["--at", "53.57,11.15", "--default-psap", "tel:+12025550100"], "tel:+12025550100"),
])
def test_options(arguments, psap):
    assert route(*arguments)["psap"] == psap


def test_negative_positions_and_time(tmp_path):
    write(tmp_path, area("a", box(-71, -34, -70, -33), Expire="2030-01-01T00:00:00Z"),
          area("b", box(-71, -34, -70, -33), Effective="2030-01-01T00:00:00Z"))
    assert [route("--at", "-33.5,-70.5", "--time", time, folder=tmp_path)["psap"]
            for time in ("2029-12-31", "2030-01-01T00:30:00+01:00", "2030-01-01")] == list("aab")


def test_a_coarse_pidf_ranks_after_the_cell():
    vague = bodies.pidf(bodies.circle(53.9, 11.1, 11000)).decode()
    arguments = ["--pidf", "-", "--access", CELL_201]
    assert route(*arguments, stdin=vague)["source"] == "cell"
    assert route(*arguments, "--coarse-location", "20000", stdin=vague)["psap"] == "west"


@pytest.mark.parametrize("save", [
    lambda text: text.encode(),
    lambda text: text.replace("\r\n", "\n").encode("utf-8-sig"),
    lambda text: text.replace("\r\n", "\n").replace("\n", "\r").encode(),
    lambda text: text.encode("utf-16"),
    lambda text: text.encode("utf-16-be"),
    lambda text: ("    " + text.replace("\n", "\n    ")).encode(),
    lambda text: ("U 127.0.0.1:5060 -> 127.0.0.2:5060 #1\n" + text.replace("\r", ".")).encode(),
    lambda text: ("\nREGISTER sip:ims.test SIP/2.0\r\nTo: <sip:a@ims.test>\r\n\r\n"
                  f"12:00:01 127.0.0.1:5060\n{text}\nSIP/2.0 100 Trying\r\n\r\n").encode(),
], ids=["wire", "bom-lf", "cr", "utf-16", "utf-16be", "indented", "ngrep", "trace"])
def test_requests_as_people_save_them(tmp_path, save):
    text = invite(location=bodies.civic(country="DE", A3="Süderhöft"))
    (tmp_path / "saved").write_bytes(save(text))
    answer = route("--invite", tmp_path / "saved")
    assert (answer["source"], answer["psap"]) == ("civic", "south")


@pytest.mark.parametrize("uri, options, service, number", [
    ("URN:Service:SOS.Fire", [], "sos.fire", None),
    ("urn:service:test.sos", [], "test.sos", None),
    ("tel:112", [], "sos", "112"),
    ("sip:110@ims.test;user=phone", ["--home-country", "NO"], "sos.fire", "110"),
    ("tel:124124", ["--home-country", "DE"], "sos.marine", "124124"),
    ("tel:110", ["--home-country", "US", "--partner-countries", "DE"], "sos.police", "110"),
    ("sip:bob@ims.test", ["--service", "sos.fire"], "sos.fire", None),
])
def test_the_service_comes_from_the_request_uri(uri, options, service, number):
    answer = route("--invite", "-", *options, stdin=invite(uri))
    assert (answer["service"], answer["number"]) == (f"urn:service:{service}", number)


def test_geolocation_routing():
    request = invite(more=[f"P-Access-Network-Info: {CELL_201}", "Geolocation-Routing: no"])
    assert route("--invite", "-", stdin=request)["psap"] == "city"
    answer = route("--invite", "-", "--obey-geolocation-routing", stdin=request)
    assert (answer["psap"], answer["reason"]) == ("east", "routing_forbidden")


def test_a_request_with_an_unusable_location_is_still_routed():
    answer = route("--invite", "-", stdin=invite(
        location=bodies.point(95, 0), more=["Geolocation: <https://lis.test/1>"]))
    assert (answer["source"], answer["reason"]) == ("default", "bad_location")
    assert "by reference: https://lis.test/1 is not fetched here" in answer["explanation"]


@pytest.mark.parametrize("option, content, message", [
    ("--invite", None, "cannot open it"),
    ("--invite", b"", "it is empty"),
    ("--invite", b"SIP/2.0 200 OK\r\n\r\n", "no line starts a SIP request"),
    ("--invite", b"\xd4\xc3\xb2\xa1\2\0\4\0", "it is a packet capture"),
    ("--invite", b"INVITE tel:110 SIP/2.0", "tel:110 is no emergency URN or number; a national"),
    ("--invite", b"INVITE sip:\x1b[2J@a SIP/2.0\n", "sip:?[2J@a is no emergency URN or number\n"),
    ("--pidf", b"<presence", ""),
])
def test_bad_files(tmp_path, option, content, message):
    if content is not None:
        (tmp_path / "saved").write_bytes(content)
    done = run("route", DATA, option, tmp_path / "saved", status=1)
    assert f"saved: {message}" in done.stderr and not done.stdout


def test_it_routes_by_nothing_that_the_module_would_refuse(tmp_path):
    write(tmp_path, area("a", box(1, 1, 2, 2)), area("nobody", box(2, 1, 3, 2)))
    assert "feature 2: unknown PSAP" in run("route", tmp_path, "--at", "1.5,1.5", status=1).stderr
    assert '"nobody" is no' in run("route", DATA, "--at", CITY, "--default-psap", "nobody",
                                   status=1).stderr


def test_an_unreadable_access_header_is_pointed_out():
    assert "no readable cell" in run("route", DATA, "--access", CELL_201[:-5]).stderr
