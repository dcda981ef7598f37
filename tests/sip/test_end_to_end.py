"""SIPp handsets and PSAPs on either side of real nodes."""
import random
import re

import pytest
from shapely.geometry import Point, shape
from shapely.prepared import prep

from harness.address import ECSCF, HANDSET, PCSCF, PSAP, SCSCF
from harness.bodies import located
from harness.datasets import county_features, write_counties
from harness.ecscf import ADDRESSES, DATA, EAST, URIS
from harness.kamailio import modparams
from harness.pcscf import PATH_URI, dispatcher_list, dispatcher_parameters
from harness.peer import answer

VISITED_SCSCF = f"""#!KAMAILIO
listen=udp:{SCSCF}
""" + "".join(f'loadmodule "{name}.so"\n' for name in (
    "jsonrpcs kex tm sl rr pv siputils ims_emergency".split())) + """
%s
request_route {
    if(has_totag()) {
        emergency_track();
        if(loose_route() || t_check_trans()) { t_relay(); }
        exit;
    }
    if(!select_psap()) {
        sl_send_reply("404", "Ordinary");
        exit;
    }
    record_route();
    t_relay();
}
"""


def start_pcscf(net, next_hop):
    return net.node("pcscf", PCSCF, {"pcscf_uri": PATH_URI},
                    dispatcher_parameters(net, dispatcher_list([next_hop])), ["-m", "256"])


def start_visited_scscf(net, **parameters):
    return net.kamailio("scscf", VISITED_SCSCF % modparams({"home_country": "DE", **parameters}))


def area_of(geometry):
    """GEOS cannot even construct a ring of fewer than four positions."""
    polygons = geometry["coordinates"]
    polygons = [polygons] if geometry["type"] == "Polygon" else polygons
    return shape({"type": "MultiPolygon", "coordinates": [
        [ring for ring in rings if len(ring) >= 4] for rings in polygons if len(rings[0]) >= 4]})


def random_positions(count):
    """Seeded positions in random counties, each with the county that GEOS finds it in."""
    features = county_features()
    assert len(features) == 3231
    areas = [(feature["id"], area_of(feature["geometry"])) for feature in features]
    counties = [(name, prep(area), area.bounds) for name, area in areas if area.area > 0]
    generator = random.Random(112)
    while count:
        west, south, east, north = generator.choice(counties)[2]
        lat = round(generator.uniform(south, north), 6)
        lon = round(generator.uniform(west, east), 6)
        holders = [name for name, area, (w, s, e, n) in counties
                   if w <= lon <= e and s <= lat <= n and area.contains(Point(lon, lat))]
        if len(holders) == 1:
            count -= 1
            yield lat, lon, holders[0]


@pytest.mark.corpus
def test_1000_calls_each_reach_the_county_that_geos_names(net):
    positions = list(random_positions(1000))
    data = net.folder("counties")
    write_counties(data, PSAP)
    net.node("ecscf", ECSCF, {"data_dir": data, "default_psap": f"sip:default@{PSAP}",
                              "psap_timeout": 30000}, options=["-m", "256"])
    start_pcscf(net, ECSCF)
    psap = net.sipp("psap_answer.xml", PSAP, calls=None)
    net.sipp("handset_call_located.xml", HANDSET, PCSCF, calls=len(positions),
             rows=[position[:2] for position in positions],
             options=["-r", 250, "-l", 20, "-d", 20]).finish(timeout=120)

    reached = {
        invite.call_id: (*map(float, re.findall(rb"<gml:pos>(\S+) ([^<]+)<", invite.body)[0]),
                         invite.uris("Route")[0]) for invite in psap.received("INVITE")}
    assert sorted(reached.values()) == sorted(
        (lat, lon, f"sip:{county}@{PSAP};lr") for lat, lon, county in positions)
    for method in ("ACK", "BYE"):
        assert {message.call_id for message in psap.received(method)} == set(reached)


@pytest.mark.parametrize("selector", ["ecscf", "visited-scscf"])
def test_the_precondition_flow(net, selector):
    if selector == "ecscf":
        net.node("ecscf", ECSCF, {"default_psap": PSAP.uri})
    else:
        start_visited_scscf(net, default_psap=PSAP.uri)
    start_pcscf(net, ECSCF if selector == "ecscf" else SCSCF)
    psap = net.sipp("psap_preconditions.xml", PSAP)
    handset = net.sipp("handset_call_preconditions.xml", HANDSET, PCSCF,
                       keys={"access": "3GPP-E-UTRAN-FDD"}).finish()
    assert list(dict.fromkeys(message.method for message in psap.finish().received())) == [
        "INVITE", "PRACK", "UPDATE", "ACK", "BYE"]
    assert handset.received(183)[0].uris("P-Asserted-Identity") == ["tel:112"]
    assert not any(message.header("P-Charging-Vector") for message in psap.received())


def test_without_a_failure_route_the_first_target_gets_the_full_timers(net):
    start_visited_scscf(net, data_dir=net.folder("data", DATA), default_psap="national",
                        psap_timeout=100)
    caller, east = net.peer(PCSCF), net.peer(ADDRESSES["east"])
    caller.response(caller.request("INVITE", "sip:bob@ims.test", SCSCF), 404)
    invite = caller.request("INVITE", "urn:service:sos", SCSCF, *located(EAST))
    received = east.expect("INVITE")
    assert received.uris("Route") == [URIS["east"] + ";lr"]
    east.expect_retransmission(received)
    answer(caller, invite, east, received)
