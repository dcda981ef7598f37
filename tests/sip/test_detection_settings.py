"""Detection under other settings, and settings that are wrong."""
import pytest

from harness.address import SCSCF
from harness.kamailio import StartupError
from harness.pcscf import HOST_ROUTE, PATH_URI, SOS, Edge


def test_core_networks_decide_by_source(net):
    edge = Edge(net).start_host({"core_networks": "127.0.0.40, ::1/128"})
    core = net.peer(SCSCF)
    assert edge.answered("sip:112@127.0.0.10", sender=core).status == 404
    assert edge.relayed(SOS, sender=core).uri == SOS
    posing = ["Via: SIP/2.0/UDP 127.0.0.40", f"Route: <{PATH_URI}>"]
    assert edge.relayed("tel:112", posing).uri == SOS


def test_test_calls_count_where_they_are_on(net):
    edge = Edge(net).start_host({"test_calls": 1})
    assert edge.relayed("urn:service:test.sos.fire;x=1").uri == "urn:service:test.sos.fire"


def test_a_host_exempts_private_network_traffic(net):
    edge = Edge(net).start_host(route=HOST_ROUTE.replace(
        "route(EMERGENCY_PCSCF);",
        'if(!is_present_hf("P-Private-Network-Indication")) { route(EMERGENCY_PCSCF); }'))
    assert edge.answered("tel:112", ["P-Private-Network-Indication: firm.test"]).status == 404
    assert edge.relayed("tel:112").uri == SOS


@pytest.mark.parametrize("name, value", [
    ("home_country", ""), ("home_country", "UK"), ("partner_countries", "FR;IT"),
    ("pcscf_uri", "term@127.0.0.20"), ("alt_service_action", "register"),
    ("alt_service_reason", "x" * 600), ("ecscf_timeout", 2), ("ecscf_deadline", 60000),
    ("core_networks", "127.0.0.0/33"), ("privileged_senders", "pbx.test"),
    ("resource_priority", "esnet"), ("refuse", "abroad"),
    ("refuse", "roamer,emergency_register"), ("serve_abroad", 2),
    ("unserved_services", "marine"), ("unserved_access", "IEEE-802.11;x"),
    ("unserved_areas", "262-01-1a2b"),
], ids=lambda value: str(value)[:20])
def test_a_bad_parameter_stops_the_start(net, name, value):
    with pytest.raises(StartupError, match=f"parameter {name}: "):
        Edge(net).start_host({name: value})
