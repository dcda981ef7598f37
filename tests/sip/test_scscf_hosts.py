"""The S-CSCF's functions in hosts of other shapes: KEMI, resumed routes and the hooks."""
import pytest

from harness.address import HANDSET, PSAP, SCSCF, Address
from harness.registrar import (SCHEMAS, assert_reaches, call_back, host_config, sqlite_database,
                               sqlite_url)
from harness.subscriber import Subscriber, register

ALICE = Subscriber("alice")
NORMAL = Address("127.0.0.11")
MODULES = ["tm", "tmx", "sl", "rr", "pv", "cfgutils", "textops", "db_sqlite"]

LUA = f"""
function ksr_request_route()
    if KSR.ims_emergency.is_emergency_register() > 0 then
        KSR.ims_emergency.emergency_register()
    elseif KSR.ims_emergency.emergency_lookup() > 0 then
        KSR.tm.t_on_failure("fall_back")
        KSR.tm.t_relay()
    elseif not KSR.is_ACK() then
        KSR.sl.sl_send_reply(404, "Not Found")
    end
end

function fall_back()
    if KSR.ims_emergency.emergency_fall_back() > 0 then
        KSR.setdsturi("{NORMAL.uri}")
        KSR.tm.t_relay()
    end
end
"""

RESUMING = f"""
loadmodule "async.so"
async_workers=1
include_file "emergency_scscf.cfg"
request_route {{
    if(!is_method("ACK")) async_task_route("RESUMED");
}}
route[RESUMED] {{
    append_to_reply("X-Host: 1\\r\\n");
    route(EMERGENCY_REGISTER);
    route(EMERGENCY_CALLBACK);
    t_reply("404", "Not Found");
}}
route[EMERGENCY_CALLBACK_RELAY] {{
    append_hf("X-Host: 1\\r\\n");
}}
route[EMERGENCY_NORMAL_CONTACT] {{
    $du = "{NORMAL.uri}";
    t_relay();
}}
"""
HOSTS = {"lua": 'loadmodule "app_lua.so"\nmodparam("app_lua", "load", "host.lua")\n'
                'cfgengine "lua"\n',
         "resuming": RESUMING}


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize("host", HOSTS)
def test_registration_callback_and_fallback(net, host, stored):
    url = sqlite_url(sqlite_database(net, SCHEMAS / "sqlite.sql")) if stored else None
    config = host_config(SCSCF, MODULES, {"db_url": url})
    net.kamailio("scscf", config + HOSTS[host], files={"host.lua": LUA})
    phone, normal, psap = net.peer(HANDSET), net.peer(NORMAL), net.peer(PSAP)

    register(phone, ALICE, SCSCF, status=404)
    accepted = register(phone, ALICE, SCSCF, emergency=True)
    assert accepted.uris("Contact") == [ALICE.contact(phone, True)]
    psap.response(call_back(psap, ALICE.sip, SCSCF, headers=[]), 404)
    received = assert_reaches(psap, ALICE.sip, SCSCF, phone)
    assert bool(received.header("X-Host")) == bool(accepted.header("X-Host")) == (host != "lua")

    invite = call_back(psap, ALICE.sip, SCSCF)
    phone.respond(phone.expect("INVITE"), 480)
    second = normal.expect("INVITE")
    assert second.uri == ALICE.sip
    normal.respond(second, 486)
    psap.response(invite, 486)
