"""The E-CSCF in an operator's own config: through the include file, and by hand."""
import re

import pytest

from harness import bodies
from harness.address import ECSCF, PCSCF
from harness.ecscf import ADDRESSES, DATA, EAST, URIS, WEST
from harness.kamailio import modparams
from harness.paths import CFG
from harness.peer import answer, hang_up

KEYS = "service number psap psap_uri lat lon uncertainty source reason".split()
SHOW = 'xlog("L_WARN", "KEYS %s ' + " ".join(f"$emergency({key})" for key in KEYS) + '\\n");'
REQUEST_ROUTE = """
request_route {
    emergency_screen();
    if(is_method("CANCEL")) {
        if(t_check_trans()) { t_relay(); }
        exit;
    }
    t_check_trans();
    %s
    if(loose_route()) { t_relay(); }
}
"""
BY_HAND = REQUEST_ROUTE % """
    if(!has_totag()) {
        %s
        t_on_failure("NEXT");
        t_relay();
        exit;
    }
    emergency_track();
    if(!emergency_own_dialog()) { exit; }
""" + """
failure_route[NEXT] {
    if(emergency_next_psap()) {
        t_on_failure("NEXT");
        t_relay();
    }
}
"""


def needed_modules():
    head = (CFG / "emergency_ecscf.cfg").read_text()
    return re.findall(r"\w+", re.findall(r"Needs: ([^.]*?) and ims_emergency", head)[0])


class Host:
    def __init__(self, net, modules, script, transport="udp"):
        self.node = net.kamailio("host", "".join([
            f"#!KAMAILIO\nlisten=udp:{ECSCF}\nlisten=tcp:{ECSCF}\n",
            *(f'loadmodule "{name}.so"\n' for name in ("jsonrpcs", *modules, "ims_emergency")),
            modparams({"home_country": "DE", "default_psap": "national", "psap_timeout": 700,
                       "data_dir": net.folder("data", DATA)}), script]))
        self.caller = net.peer(PCSCF, transport)
        self.west, self.west2, self.east, self.national = (
            net.peer(ADDRESSES[name]) for name in ("west", "west2", "east", "national"))

    def call(self, where, uri="urn:service:sos"):
        headers, body = bodies.located(where)
        return self.caller.request("INVITE", uri, ECSCF, [
            f"Route: <{ECSCF.uri};lr>", "P-Charging-Vector: icid-value=abc", *headers], body)

    def fail_over_twice(self):
        """A refusal, a silence and an answer. Returns the three INVITEs."""
        invite = self.call(WEST)
        attempts = [self.west.expect("INVITE")]
        self.caller.send(invite, ECSCF)
        self.west.respond(attempts[0], 603)
        attempts += [self.west2.expect("INVITE"), self.national.expect("INVITE")]
        for received, name in zip(attempts, ("west", "west2", "national")):
            assert received.values("Route") == [f"<{URIS[name]};lr>"]
            assert (received.uri, received.body) == (invite.uri, invite.body)
            assert not received.header("P-Charging-Vector")
        caller, callee = answer(self.caller, invite, self.national, attempts[-1])
        self.caller.expect("INFO", callee.request("INFO"))
        hang_up(caller, self.national)
        assert not self.west.pending(invite)[1:] and "ERROR" not in self.node.log
        return attempts


def including(before=""):
    return 'include_file "emergency_ecscf.cfg"\n' + REQUEST_ROUTE % (
        before + "route(EMERGENCY_ECSCF);")


@pytest.mark.parametrize("transport, before", [
    ("udp", ""), ("tcp", ""), ("udp", 'if(is_method("INVITE")) { t_newtran(); }')])
def test_the_include_file_needs_only_the_modules_that_it_names(net, transport, before):
    Host(net, needed_modules(), including(before), transport).fail_over_twice()


def test_the_hosts_branch_and_reply_routes_run_for_every_attempt(net):
    host = Host(net, [*needed_modules(), "xlog"], including(
        't_on_branch("OWN"); t_on_reply("OWN");') + """
        branch_route[OWN] { append_hf("X-Target: $emergency(psap_uri)\\r\\n"); }
        onreply_route[OWN] { xlog("L_WARN", "REPLY $rs $emergency(psap)\\n"); }
    """)
    assert [received.header("X-Target") for received in host.fail_over_twice()] == [
        URIS[name] for name in ("west", "west2", "national")]
    host.node.wait_for_log("REPLY 603 west")
    host.node.wait_for_log("REPLY 200 national")


@pytest.mark.parametrize("transport, steps", [
    ("udp", "select_psap(); record_route();"),
    ("tcp", "loose_route(); record_route(); select_psap();"),
    ("udp", "t_newtran(); remove_hf(\"Route\"); select_psap(); select_psap(); record_route();"),
    ("udp", "record_route(); select_psap(); loose_route(); t_newtran();"),
    ("udp", "record_route(); dlg_manage(); emergency_track(); emergency_track(); select_psap();")])
def test_a_host_that_calls_the_functions_itself(net, transport, steps):
    modules = "kex tm sl rr pv textops siputils".split() + ["dialog"] * ("dlg" in steps)
    host = Host(net, modules, BY_HAND % steps, transport)
    host.fail_over_twice()
    counters = host.node.statistics()
    assert [counters[f"ecscf_{name}"] for name in ("calls", "answered", "failovers")] == [1, 1, 2]


def test_a_host_with_neither_rr_nor_a_failure_route(net):
    host = Host(net, ["tm"], "request_route { select_psap(); t_relay(); }")
    invite = host.call(EAST)
    host.east.respond(host.east.expect("INVITE"), 200)
    assert host.caller.response(invite, 200).header("Record-Route") is None


@pytest.mark.parametrize("sent, forwarded", [
    ("urn:service:sos;transport=udp", "urn:service:sos"),
    ("urn:services:sos.fire", "urn:service:sos.fire"),
    ("URN:Service:SOS.Fire", "URN:Service:SOS.Fire")])
def test_a_flawed_urn_is_repaired_in_a_host_that_does_not_screen(net, sent, forwarded):
    host = Host(net, ["tm"], "request_route { select_psap(); t_relay(); }")
    host.call(EAST, sent)
    assert host.east.expect("INVITE").uri == forwarded


@pytest.mark.parametrize("setting, is_warned", [("", True), ("tcp_rd_buf_size=65536", False)])
def test_a_tcp_buffer_that_would_lose_a_large_invite_draws_a_warning(net, setting, is_warned):
    host = Host(net, ["tm"], setting + "\nrequest_route { select_psap(); t_relay(); }")
    assert ("tcp_rd_buf_size is" in host.node.log) == is_warned


def test_every_key_in_every_kind_of_route(net):
    host = Host(net, "tm sl rr pv textops siputils xlog".split(), f"""
        request_route {{
            if(is_method("ACK")) {{ t_check_trans(); exit; }}
            {SHOW % "before"}
            select_psap();
            {SHOW % "request"}
            t_on_branch("A"); t_on_reply("A"); t_on_failure("A"); t_on_branch_failure("A");
            t_relay();
        }}
        branch_route[A] {{ {SHOW % "branch"} }}
        onreply_route[A] {{ {SHOW % "reply"} }}
        event_route[tm:branch-failure:A] {{ {SHOW % "branch-failure"} }}
        failure_route[A] {{ emergency_next_psap(); {SHOW % "failure"} t_relay(); }}
        event_route[emergency:fallback] {{ {SHOW % "event"} }}
    """)
    host.call(bodies.circle(50.5, 9.5, 40), "tel:110")
    host.east.respond(host.east.expect("INVITE"), 486)
    host.national.expect("INVITE")
    keys = "urn:service:sos.police 110 {} {} 50.500000 9.500000 40 {} {}"
    host.node.wait_for_log("KEYS before" + " <null>" * len(KEYS))
    for route in ("request", "branch", "reply", "branch-failure"):
        host.node.wait_for_log(
            f"KEYS {route} " + keys.format("east", URIS["east"], "geodetic", "<null>"))
    for route in ("failure", "event"):
        host.node.wait_for_log(f"KEYS {route} " + keys.format(
            "national", URIS["national"], "default", "psap_refused"))
