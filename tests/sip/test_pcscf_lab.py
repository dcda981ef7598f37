"""The P-CSCF on Kamailio's IMS modules, in the lab."""
import pytest

from harness.address import PCSCF, Address
from harness.bodies import SDP
from harness.lab import Lab, Setup
from harness.pcscf import (ECSCFS, PATH_URI, SOS, cell, check_380, dispatcher_list,
                           dispatcher_parameters)
from harness.peer import Dialog, answer, hang_up

SDP_TYPE = "Content-Type: application/sdp"
NORWEGIAN = "ims.mnc001.mcc242.3gppnetwork.org"


@pytest.fixture(scope="module")
def ecscfs(shared_net):
    return [shared_net.peer(address) for address in ECSCFS[:2]]


@pytest.fixture(scope="module")
def lab(shared_net, ecscfs):
    return Lab(shared_net, scscf=Setup(emergency={"home_country": "DE"}), pcscf=Setup(
        emergency={"home_country": "DE", "pcscf_uri": PATH_URI, "refuse": "roamer",
                   "core_networks": "127.0.0.30, 127.0.0.32/27"},
        defines=["REQUESTS_PER_SOURCE=20"],
        extra=dispatcher_parameters(shared_net, dispatcher_list(ECSCFS[:2]))))


@pytest.fixture
def ecscf(ecscfs):
    return ecscfs[0]


@pytest.fixture
def phone(lab, net):
    return net.peer(lab.new_address())


def asserted(phone, ecscf, headers=(), uri=SOS):
    invite = phone.request("INVITE", uri, PCSCF, headers)
    received = ecscf.expect("INVITE", invite)
    ecscf.respond(received, 200)
    phone.response(invite, 200)
    assert not received.headers("P-Preferred-Identity")
    return received.uris("P-Asserted-Identity")


def ordinary_status(phone, method="MESSAGE"):
    """To a user that the HSS does not know, so the core refuses it in words of its own."""
    response = phone.response(phone.request(method, "sip:nobody@ims.test", PCSCF))
    return response.start_line.removeprefix("SIP/2.0 ")


def test_identities_come_from_the_implicit_set(lab, phone, ecscf):
    work, second_number = "sip:work@ims.test", "tel:+19995550100"
    alice = lab.subscriber(aliases=[work, second_number])
    lab.register(phone, alice)
    for preferred, expected in [
        ([], [alice.sip, alice.tel]),
        ([work], [work, alice.tel]),
        (["tel:+1-999-555-0100"], [second_number, alice.sip]),
        ([second_number, "sip:work@IMS.test"], [second_number, work]),
        (["sip:boss@ims.test"], [alice.sip, alice.tel]),
        (["sip:boss@ims.test", second_number], [second_number, alice.sip]),
    ]:
        headers = [f"P-Preferred-Identity: <{uri}>" for uri in preferred]
        assert asserted(phone, ecscf, [*headers, "P-Asserted-Identity: <tel:1>"]) == expected


def test_a_set_without_a_number_gives_one_identity(lab, phone, ecscf):
    alice = lab.subscriber(number=None)
    lab.register(phone, alice)
    assert asserted(phone, ecscf) == [alice.sip]


def test_nobody_borrows_a_registration(lab, net, phone, ecscf):
    alice = lab.subscriber()
    lab.register(phone, alice)
    for address in lab.new_address(), Address(phone.address.host, 5070):
        thief = net.peer(address)
        thief.address = phone.address  # for its Via
        invite = thief.request("INVITE", SOS, PCSCF, [
            f"From: <{alice.sip}>;tag=1", f"Contact: <{alice.contact(phone)}>",
            f"P-Preferred-Identity: <{alice.sip}>", f"P-Asserted-Identity: <{alice.sip}>"])
        received = ecscf.expect("INVITE", invite)
        ecscf.respond(received, 200)
        assert not received.headers("P-Asserted-Identity")


def test_a_failed_or_ended_registration_asserts_nothing(lab, phone, ecscf):
    alice = lab.subscriber()
    register = phone.request("REGISTER", "sip:ims.test", PCSCF, [
        f"From: <{alice.sip}>;tag=1", f"To: <{alice.sip}>", "Expires: 600",
        f"Authorization: {alice.credentials(None, 'sip:ims.test')}"])
    phone.response(register, 401)
    assert asserted(phone, ecscf) == []
    lab.register(phone, alice)
    lab.register(phone, alice, expires=0)
    assert asserted(phone, ecscf) == []


def test_a_handset_that_changes_to_tcp_for_a_large_invite_keeps_its_identity(
        lab, net, phone, ecscf):
    alice = lab.subscriber()
    lab.register(phone, alice)
    assert asserted(net.peer(phone.address, "tcp"), ecscf) == [alice.sip, alice.tel]


def test_a_call_without_a_sim(lab, net, ecscf):
    sipp = net.sipp("handset_call_no_sim.xml", lab.new_address(), PCSCF,
                    keys={"uri": SOS, "access": "3GPP-E-UTRAN-FDD"})
    received = ecscf.take(lambda m: m.is_a("INVITE") and b"imei" in m.raw, "the INVITE")
    assert not received.headers("P-Asserted-Identity")
    ecscf.respond(received, 200)
    ecscf.respond(ecscf.expect("BYE", received), 200)
    sipp.finish()


def test_a_roamer_must_register_for_emergency_and_has_its_own_numbers(lab, phone, ecscf):
    roamer = lab.subscriber(aliases=[f"sip:242010000000001@{NORWEGIAN}"])
    lab.register(phone, roamer)
    refused = phone.response(phone.request("INVITE", "tel:113", PCSCF, [cell(262)]))
    check_380(refused, f"{SOS}.ambulance", "emergency-registration")
    lab.register(phone, roamer, emergency=True)
    assert asserted(phone, ecscf, uri=refused.uris("Contact")[0]) == [roamer.sip, roamer.tel]


def test_a_registered_user_cannot_claim_another_countrys_numbers(lab, phone, ecscf):
    lab.register(phone, lab.subscriber())
    invite = phone.request(
        "INVITE", "sip:113@ims.test", PCSCF, [cell(262), f"From: <sip:a@{NORWEGIAN}>;tag=1"])
    assert phone.response(invite).status != 380 and not ecscf.pending(invite)


def test_an_emergency_only_contact_gets_403_for_ordinary_requests(lab, phone, ecscf):
    refusal = "403 Registered For Emergency Calls Only"
    alice = lab.subscriber()
    lab.register(phone, alice, emergency=True)
    assert ordinary_status(phone) == ordinary_status(phone, "INVITE") == refusal
    invite = phone.request("INVITE", SOS, PCSCF)
    hang_up(answer(phone, invite, ecscf, ecscf.expect("INVITE", invite))[0], ecscf)

    lab.register(phone, alice)
    assert ordinary_status(phone) != refusal


def test_an_emergency_registration_leaves_the_normal_one_its_rights(lab, phone):
    alice = lab.subscriber()
    lab.register(phone, alice)
    before = ordinary_status(phone)
    lab.register(phone, alice, emergency=True)
    assert ordinary_status(phone) == before


@pytest.mark.parametrize("uri", ["tel:110", SOS])
def test_a_refused_bearer(lab, phone, ecscf, monkeypatch, uri):
    monkeypatch.setattr(lab.pcrf, "refuses", True)
    alice = lab.subscriber()
    lab.register(phone, alice)
    before = lab.pcscf.statistics()["pcscf_bearers_refused"]
    invite = phone.request("INVITE", uri, PCSCF, [f"From: <{alice.sip}>;tag=1", SDP_TYPE], SDP)
    received = ecscf.expect("INVITE", invite)
    ecscf.respond(received, 183, [SDP_TYPE], SDP)
    if uri == SOS:
        phone.response(invite, 183)
        hang_up(answer(phone, invite, ecscf, received)[0], ecscf)
    else:
        check_380(phone.response(invite), f"{SOS}.police")
        ecscf.respond(ecscf.expect("CANCEL", invite), 200)
        ecscf.respond(received, 487)
    assert lab.pcscf.statistics()["pcscf_bearers_refused"] == before + 1


def test_the_hosts_reply_and_failure_routes_still_run(lab, phone, ecscfs):
    alice = lab.subscriber()
    lab.register(phone, alice)
    before, bearers = lab.pcscf.statistics("script"), len(lab.pcrf.bearer_requests)
    invite = phone.request("INVITE", SOS, PCSCF, [f"From: <{alice.sip}>;tag=1", SDP_TYPE], SDP)
    ecscfs[0].respond(ecscfs[0].expect("INVITE", invite), 503)
    received = ecscfs[1].expect("INVITE", invite)
    ecscfs[1].respond(received, 183, [SDP_TYPE, "P-Charging-Vector: icid-value=1"], SDP)
    assert not phone.response(invite, 183).headers("P-Charging-Vector")
    assert len(lab.pcrf.bearer_requests) == bearers + 1
    ecscfs[1].respond(received, 486)
    phone.response(invite, 486)
    after = lab.pcscf.statistics("script")
    assert after["host_replies"] >= before["host_replies"] + 3
    assert after["host_failures"] == before["host_failures"] + 1


def test_a_target_refresh_to_a_gruu(lab, phone, ecscf):
    alice = lab.subscriber()
    lab.register(phone, alice)
    invite = phone.request("INVITE", SOS, PCSCF, [f"Contact: <{alice.sip};gr=urn:uuid:1>"])
    _, psap = answer(phone, invite, ecscf, ecscf.expect("INVITE", invite))
    refresh = psap.request("INVITE")
    received = phone.expect("INVITE", refresh)
    assert received.uri == alice.contact(phone)
    phone.respond(received, 200)
    ecscf.response(refresh, 200)
    psap.request("ACK")
    phone.expect("ACK", refresh)
    hang_up(psap, phone)


def test_a_rate_limited_handset_can_still_register_and_call_for_help(lab, phone, ecscf):
    assert any(ordinary_status(phone) == "503 Too Many Requests" for _ in range(200))
    alice = lab.subscriber()
    lab.register(phone, alice, emergency=True)
    invite = phone.request("INVITE", "tel:112", PCSCF)
    hang_up(answer(phone, invite, ecscf, ecscf.expect("INVITE", invite))[0], ecscf)
    assert ordinary_status(phone) == "503 Too Many Requests"


def test_under_ipsec_only_the_protected_ports_prove_an_identity(lab, net, ecscf):
    """The ports are as agreed for IPsec, but no kernel policy protects them here."""
    alice, host = lab.subscriber(), lab.new_address().host
    client, server = net.peer(Address(host, 6100)), net.peer(Address(host, 6200))
    offer = "ipsec-3gpp;alg=hmac-sha-1-96;ealg=null;spi-c=1111;spi-s=2222;port-c={};port-s={}"
    lab.register(client, alice, headers=[
        f"Contact: <{alice.contact(server)}>", f"Security-Client: {offer.format(6100, 6200)}",
        f"Security-Verify: {offer.format(5062, 5060)}"])
    invite = client.request("INVITE", SOS, PCSCF, [f"Contact: <{alice.sip};gr=urn:uuid:1>"])
    received = ecscf.expect("INVITE", invite)
    assert received.uris("P-Asserted-Identity") == [alice.sip, alice.tel]
    Dialog.of_callee(ecscf, received, ecscf.respond(received, 200)).request("UPDATE")
    assert server.expect("UPDATE").uri == alice.contact(server)
    assert asserted(server, ecscf) == []
