"""Every script function from Lua and from Python, through the shipped examples."""
import re
from pathlib import Path

import pytest

from harness import bodies
from harness.address import ECSCF, HANDSET, PCSCF, PSAP, SCSCF, Address
from harness.dns import DnsServer
from harness.ecscf import ADDRESSES, DATA, EAST
from harness.far_ends import LostServer
from harness.kamailio import modparams
from harness.paths import CFG
from harness.pcscf import (PATH_URI, alt_service, cell, check_380, dispatcher_list,
                           dispatcher_parameters)
from harness.peer import answer, hang_up
from harness.registrar import call_back
from harness.subscriber import Subscriber, register

ENGINES = {"lua": ("app_lua", "lua"), "py": ("app_python3", "python")}
MODULES = ("jsonrpcs kex corex tm tmx sl rr pv textops siputils usrloc registrar dispatcher dialog"
           " ims_emergency")


@pytest.fixture(params=ENGINES)
def start(request, net):
    ending = request.param
    module, engine = ENGINES[ending]

    def start_host(address, **parameters):
        scripts = {f"emergency.{ending}": (CFG / "kemi" / f"emergency.{ending}").read_text(),
                   f"host.{ending}": Path(__file__).with_name(f"host.{ending}").read_text()}
        return net.kamailio(ending, "\n".join([
            f"#!KAMAILIO\ndebug=2\nauto_aliases=no\nlisten=udp:{address}",
            *(f'loadmodule "{name}.so"' for name in [*MODULES.split(), module]),
            modparams({"home_country": "DE", "event_callback": "on_event", **parameters}),
            dispatcher_parameters(net, dispatcher_list([ECSCF])),
            modparams({"preload": "location"}, "usrloc"),
            modparams({"load": f"./host.{ending}"}, module), f'cfgengine "{engine}"\n',
        ]), files=scripts)

    return start_host


def test_a_call_crosses_both_nodes_with_a_lookup_and_failover(net, start):
    DnsServer(net).set_addresses("mapped.test", ADDRESSES["other"].host)
    lost = net.enter_context(LostServer("sip:mapped.test"))
    start(PCSCF, pcscf_uri=PATH_URI)
    ecscf = start(ECSCF, data_dir=net.folder("data", DATA), default_psap="national",
                  lost_url=lost.url, lookup_timeout=5000, psap_timeout=400)
    handset, other, east = map(net.peer, (HANDSET, ADDRESSES["other"], ADDRESSES["east"]))
    other.answers_options = False
    invite = handset.request("INVITE", "tel:110", PCSCF, *bodies.located(EAST))
    assert other.expect("INVITE").uri == "urn:service:sos.police"
    hang_up(answer(handset, invite, east, east.expect("INVITE"))[0], east)
    ecscf.wait_for_log("EVENT emergency:fallback east")
    ecscf.wait_for_log("EVENT emergency:target-down Mapped")
    check_380(handset.response(handset.request("INVITE", "tel:112", PCSCF, [cell(208)])))


def test_a_registration_and_a_callback_that_falls_back(net, start):
    start(SCSCF)
    alice = Subscriber("alice")
    normal, emergency, psap = map(net.peer, (Address("127.0.0.11"), HANDSET, PSAP))
    register(normal, alice, SCSCF)
    register(emergency, alice, SCSCF, emergency=True)
    invite = call_back(psap, alice.sip, SCSCF)
    emergency.respond(emergency.expect("INVITE"), 486)
    hang_up(answer(psap, invite, normal, normal.expect("INVITE"))[0], normal)


def test_the_functions_that_the_examples_do_not_use(net, start):
    start(PCSCF, pcscf_uri=PATH_URI, core_networks="127.0.0.32/27")
    handset = net.peer(HANDSET)
    check_380(handset.response(handset.request("INVITE", "tel:112", PCSCF, ["Probe: 1"])))
    response = handset.response(handset.request("MESSAGE", "tel:112", PCSCF, ["Probe: 1"]))
    assert response.headers("Result") == ["-1", "1", "1", "1", "-1", "-1"]
    assert response.uris("P-Asserted-Identity") == ["sip:edge.test"]
    assert alt_service(response)[1:] == [
        ("reason", "Use <CS>"), ("action", "emergency-registration")]


@pytest.mark.parametrize("ending", ENGINES)
def test_the_scripts_above_call_every_function(ending):
    source = (CFG.parent / "modules" / "ims_emergency" / "ims_emergency_mod.c").read_text()
    functions = set(re.findall(r'\{"(\w+)", [^\n]*\bw_', source))
    scripts = "".join(path.read_text() for path in (
        CFG / "kemi" / f"emergency.{ending}", Path(__file__).with_name(f"host.{ending}")))
    assert "select_psap" in functions
    assert functions <= set(re.findall(r"\bem\.(\w+)\(", scripts))
