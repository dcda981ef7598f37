"""A Lua script does what the include file does."""
from harness.pcscf import PATH_URI, SOS, Edge, alt_service, cell, check_380
from harness.peer import answer, hang_up

SCRIPT = """
local em = KSR.ims_emergency

function ksr_request_route()
    em.emergency_screen()
    if KSR.is_ACK() and KSR.tm.t_check_trans() == 0 then return end
    if KSR.hdr.is_present("X-Build") > 0 then
        if KSR.is_MESSAGE() then
            em.build_380_alt_service_default()
        else
            em.build_380_alt_service("Lua", "emergency-registration", "")
        end
        KSR.sl.send_reply(380, "Alternative Service")
    elseif em.emergency_inspect() > 0 then
        KSR.tm.t_on_failure("host_failure")
        if not KSR.pv.is_null("$emergency(reason)") or em.emergency_relay(112) < 0 then
            em.emergency_refuse()
        end
    elseif em.emergency_shed(100) > 0 then
        KSR.sl.sl_send_reply(503, "Overloaded")
    elseif em.emergency_own_dialog() > 0 and KSR.rr.loose_route() > 0 then
        KSR.tm.t_relay()
    elseif em.emergency_in_core("sip:127.0.0.50") > 0 and em.is_emergency_ruri() < 0
            and em.emergency_bearer_refused() < 0 then
        em.emergency_add_path()
        KSR.rr.record_route()
        em.emergency_sign_dialog()
        KSR.forward()
    end
end

function host_failure()
    KSR.xlog.xnotice("host failure " .. KSR.pv.gete("$emergency(reason)") .. "\\n")
end
"""


def test_a_pcscf_in_lua(net):
    script = net.folder("lua", {"pcscf.lua": SCRIPT}) / "pcscf.lua"
    edge = Edge(net).start_host({"core_networks": "127.0.0.50/30"}, route=(
        f'loadmodule "app_lua.so"\nmodparam("app_lua", "load", "{script}")\ncfgengine "lua"'))
    first, second, _ = edge.ecscfs

    invite = edge.send("tel:112")
    first.respond(first.expect("INVITE", invite), 503)
    hang_up(answer(edge.handset, invite, second, second.expect("INVITE", invite))[0], second)

    invite = edge.send("tel:112")
    first.respond(first.expect("INVITE", invite), 500)
    check_380(edge.handset.response(invite))
    edge.node.wait_for_log("host failure ecscf_failure")

    check_380(edge.answered(SOS, [cell(208)]))
    check_380(edge.answered(SOS, ["X-Build: yes"], method="MESSAGE"))
    built = edge.answered(SOS, ["X-Build: yes"])
    check_380(built, action="emergency-registration")
    assert alt_service(built)[1] == ("reason", "Lua")

    ordinary = first.expect("MESSAGE", edge.send(first.uri, method="MESSAGE"))
    assert ordinary.uris("Path") == [PATH_URI] and ";em=o" in ordinary.header("Record-Route")
