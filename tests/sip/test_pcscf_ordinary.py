"""An ordinary call is the same with and without the module."""
import re

from harness.address import PCSCF, Address
from harness.bodies import SDP
from harness.lab import PATH_URI, Lab, Setup
from harness.network import Network
from harness.pcscf import ECSCFS, cell, dispatcher_list, dispatcher_parameters
from harness.peer import Dialog

HEADERS = [cell(262) + ";network-provided", "Priority: emergency", "Resource-Priority: wps.1",
           "P-Charging-Vector: icid-value=1", "Content-Type: application/sdp"]
# What differs between any two calls: branches, tags, Call-IDs and dialog ids.
RANDOM = re.compile(rb"(?<=branch=)[\w.-]+|(?<=tag=)[\w.-]+|(?<=did=)[\w.]+|\b[0-9a-f]{16}\b")


def transcript(with_module):
    """What both handsets get: each message has crossed the P-CSCF in both directions."""
    with Network() as net:
        lab = Lab(net, pcscf=Setup(
            emergency={"home_country": "DE", "pcscf_uri": PATH_URI, "partner_countries": "FR"},
            extra=dispatcher_parameters(net, dispatcher_list(ECSCFS)),
        ) if with_module else None)
        alice, bob = lab.subscriber(), lab.subscriber(user="1120")
        caller, callee = net.peer(Address("127.1.0.1")), net.peer(Address("127.1.0.2"))
        seen = [lab.register(caller, alice), lab.register(callee, bob)]

        invite = caller.request("INVITE", bob.sip, PCSCF, [
            f"From: <{alice.sip}>;tag=1", f"Contact: <{alice.contact(caller)}>", *HEADERS], SDP)
        received = callee.expect("INVITE")
        callee.respond(received, 180, HEADERS[:-1])
        seen += [received, caller.response(invite, 180)]
        theirs = Dialog.of_callee(callee, received, callee.respond(received, 200, HEADERS, SDP))
        seen.append(caller.response(invite, 200))
        ours = Dialog.of_caller(caller, seen[-1])
        ours.request("ACK")
        seen.append(callee.expect("ACK"))
        for dialog, other, method in [
                (ours, callee, "UPDATE"), (theirs, caller, "UPDATE"), (theirs, caller, "BYE")]:
            request = dialog.request(method, HEADERS, SDP)
            seen.append(other.expect(method))
            other.respond(seen[-1], 200, HEADERS, SDP)
            seen.append(dialog.peer.response(request, 200))
        return [RANDOM.sub(b"*", message.raw) for message in seen]


def test_an_ordinary_call_is_byte_for_byte_the_same():
    assert transcript(with_module=True) == transcript(with_module=False)
