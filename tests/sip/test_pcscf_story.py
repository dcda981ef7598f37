"""The whole story, played by SIPp through the lab's P-CSCF and S-CSCF and a real E-CSCF."""
from harness.address import ECSCF, ICSCF, PCSCF, PSAP, Address
from harness.lab import PATH_URI, Lab, Setup
from harness.pcscf import SOS, cell, check_380, dispatcher_list, dispatcher_parameters
from harness.process import wait_until
from harness.subscriber import register_with_sipp

# One failed probe would do to make the E-CSCF inactive, and it starts so.
INACTIVE_AND_PROBED = 9
PROBING = """
modparam("dispatcher", "ds_ping_interval", 1)
modparam("dispatcher", "ds_probing_mode", 1)
modparam("dispatcher", "ds_probing_threshold", 1)
"""


def test_380_emergency_registration_call_and_callback(net):
    net.node("ecscf", ECSCF, {"default_psap": PSAP.uri})
    lab = Lab(net, scscf=Setup(emergency={"home_country": "DE"}), pcscf=Setup(
        emergency={"home_country": "DE", "pcscf_uri": PATH_URI,
                   "refuse": "no_emergency_registration"},
        extra=dispatcher_parameters(net, dispatcher_list([ECSCF], [INACTIVE_AND_PROBED]))
        + PROBING))

    def is_active():
        return "'AP'" in str(lab.pcscf.rpc("dispatcher.list"))

    alice, address = lab.subscriber(), lab.new_address()
    path = register_with_sipp(net, alice, address, PCSCF).finish().received(200)[0].uris("Path")
    wait_until(is_active, "a probe to be answered")

    psap = net.sipp("psap_answer.xml", PSAP)
    handset = net.sipp(
        "handset_380_register_call.xml", address, PCSCF,
        keys={"domain": alice.domain, "uri": "tel:112", "access": cell(262).partition(": ")[2]},
        options=["-s", alice.user, "-au", alice.private, "-ap", alice.password,
                 "-auth_uri", alice.domain]).finish()
    refusal = handset.received(380)[0]
    check_380(refusal, SOS, "emergency-registration")
    assert refusal.uris("P-Asserted-Identity") == path
    invite = psap.finish().received("INVITE")[0]
    assert (invite.uri, invite.uris("P-Asserted-Identity")) == (SOS, [alice.sip, alice.tel])

    for identity in invite.uris("P-Asserted-Identity"):
        handset = net.sipp("callback_handset.xml", address)
        net.sipp("callback_psap.xml", Address(PSAP.host, 5070), ICSCF,
                 keys={"callee": identity, "priority": "psap-callback"}).finish()
        callback = handset.finish().received("INVITE")[0]
        assert callback.uri.endswith(";sos") and callback.header("Priority") == "psap-callback"
    assert is_active() and lab.pcscf.statistics()["pcscf_last_resorts"] == 0
