"""Emergency registration and callback inside the IMS core."""
import pytest

from harness.address import ICSCF, PCSCF, PSAP, SCSCF, Address
from harness.hss import (NEW_SERVER_ASSIGNED, PERMANENT_TERMINATION, REGISTRATION, SAR,
                         TIMEOUT_DEREGISTRATION, USER_DEREGISTRATION)
from harness.lab import LAB, PATH_URI, Lab, Setup
from harness.postgres import Postgres
from harness.process import wait_until
from harness.registrar import assert_reaches, call_back
from harness.subscriber import Subscriber, register, register_with_sipp, start_registration

SECOND_SCSCF = Address("127.0.0.41")


class SecondSet(Subscriber):
    """Another implicit set of a user's private identity."""

    @property
    def sip(self):
        return f"sip:work.{self.private}"


@pytest.fixture(scope="module")
def postgres(shared_net):
    return Postgres(shared_net)


@pytest.fixture(scope="module")
def scscf_setup(postgres):
    return Setup({"home_country": "DE", "min_expires": 1, "db_url": postgres.url},
                 extra='loadmodule "db_postgres.so"')


@pytest.fixture(scope="module")
def lab(shared_net, scscf_setup):
    return Lab(shared_net, scscf=scscf_setup)


@pytest.fixture
def psap(net):
    return net.peer(Address(PSAP.host, 5070))


@pytest.fixture
def phone(lab, net):
    return net.peer(lab.new_address())


def sipp_register(lab, net, user, address=None, **details):
    """Returns the handset's address and its 200."""
    address = address or lab.new_address()
    sipp = register_with_sipp(net, user, address, PCSCF, **details).finish()
    return address, sipp.received(200)[0]


def sipp_call(net, callee, handset_address, priority="psap-callback"):
    """Calls through the I-CSCF. Returns the INVITE as the handset got it."""
    handset = net.sipp("callback_handset.xml", handset_address)
    net.sipp("callback_psap.xml", PSAP, ICSCF,
             keys={"callee": callee, "priority": priority}).finish()
    return handset.finish().received("INVITE")[0]


def wait_for_hss(lab, user, *assignments):
    lab.hss.wait_for(lambda: lab.hss.assignments(user)[:len(assignments)] == list(assignments),
                     f"the assignments {assignments}")


def test_both_bindings_live_and_only_the_normal_one_gets_services(lab, net):
    alice, server = lab.subscriber(), lab.application_server
    normal, first = sipp_register(lab, net, alice)
    emergency, second = sipp_register(lab, net, alice, emergency=True)
    assert first.header("Service-Route") and not second.header("Service-Route")
    assert second.uris("Contact") == [f"sip:{alice.user}@{emergency};sos"]
    assert second.uris("Path") == [PATH_URI]
    assert second.uris("P-Associated-URI") == [alice.sip, alice.tel]
    assert second.header("Authentication-Info")
    for identity in alice.sip, alice.tel:
        assert sipp_call(net, identity, emergency).uri == second.uris("Contact")[0]
        assert server.seen("INVITE", identity) == []
    assert sipp_call(net, alice.sip, normal, "normal").uri == f"sip:{alice.user}@{normal}"
    assert len(server.seen("INVITE", alice.sip)) == len(server.seen("REGISTER", alice.sip)) == 1


def test_an_emergency_registration_outlives_a_normal_one(lab, net, psap):
    alice = lab.subscriber()
    emergency, _ = sipp_register(lab, net, alice, emergency=True)
    sipp_call(net, alice.tel, emergency)
    psap.response(call_back(psap, alice.sip, ICSCF, headers=[]), 480)
    normal, accepted = sipp_register(lab, net, alice)
    assert accepted.uris("Contact") == [f"sip:{alice.user}@{normal}"]
    sipp_register(lab, net, alice, normal, expires=0)
    wait_for_hss(lab, alice, REGISTRATION, REGISTRATION, USER_DEREGISTRATION, REGISTRATION)
    sipp_call(net, alice.sip, emergency)


def test_the_hss_is_told_when_the_last_binding_ends(lab, net, psap):
    """Three users at once, since each has to wait for an expiry."""
    alone, also_normal, normal_expires = (lab.subscriber() for _ in range(3))
    normal, _ = sipp_register(lab, net, also_normal)
    sipp_register(lab, net, normal_expires, expires=3)
    for user in also_normal, normal_expires, alone:
        sipp_register(lab, net, user, emergency=True, expires=1)
    wait_for_hss(lab, alone, REGISTRATION, TIMEOUT_DEREGISTRATION)
    psap.response(call_back(psap, alone.sip, ICSCF), 480)
    wait_for_hss(lab, normal_expires, REGISTRATION, REGISTRATION, TIMEOUT_DEREGISTRATION)
    assert lab.hss.assignments(also_normal) == [REGISTRATION, REGISTRATION]
    assert sipp_call(net, also_normal.sip, normal).uri == f"sip:{also_normal.user}@{normal}"
    sipp_register(lab, net, also_normal, normal, expires=0)
    assert [lab.hss.scscf_of(user) for user in (alone, also_normal, normal_expires)] == [None] * 3


def test_a_move_to_another_implicit_set_releases_the_former_one(lab, net, phone, psap):
    """Bob's normal binding keeps his former set. Carol's is the same set, which only the late
    answer of the HSS shows. Alice is last, so an SAR for the others would come before hers."""
    alice, bob = lab.subscriber(), lab.subscriber()
    carol = lab.subscriber(aliases=["sip:carol@ims.test"])
    lab.register(net.peer(lab.new_address()), bob)
    lab.hss.hang(SAR)
    net.callback(lab.hss.resume)
    handset = net.peer(lab.new_address())
    start_registration(handset, carol, SCSCF, emergency=True)
    wait_for_hss(lab, carol, REGISTRATION)
    start_registration(handset, carol, SCSCF, emergency=True, headers=["To: <sip:carol@ims.test>"])
    wait_until(lambda: lab.scscf.rpc("ims_emergency.bindings", "sip:carol@ims.test")["count"],
               "Carol's second binding")
    lab.hss.resume()
    for user in bob, alice:
        at_work = lab.hss.add(SecondSet(user.user))
        register(phone, user, SCSCF, emergency=True)
        register(phone, at_work, SCSCF, emergency=True)
    wait_for_hss(lab, alice, REGISTRATION, TIMEOUT_DEREGISTRATION)
    assert lab.hss.assignments(bob) == lab.hss.assignments(carol) == [REGISTRATION, REGISTRATION]
    # This HSS keeps one name for all sets of a private identity.
    wait_until(lambda: lab.hss.scscf_of(at_work), "the name to be back")
    assert_reaches(psap, at_work.sip, ICSCF, phone)
    psap.response(call_back(psap, alice.sip, SCSCF), 480)


def test_an_emergency_registration_outlives_a_termination_by_the_hss(lab, phone, psap):
    moved, alice = lab.subscriber(), lab.subscriber()
    for user, reason in (moved, NEW_SERVER_ASSIGNED), (alice, PERMANENT_TERMINATION):
        register(phone, user, SCSCF, emergency=True)
        lab.hss.terminate(user, reason)
    wait_for_hss(lab, alice, REGISTRATION, REGISTRATION)
    assert_reaches(psap, alice.tel, ICSCF, phone)
    assert lab.hss.assignments(moved) == [REGISTRATION]


def test_a_deregistration_is_noticed_even_if_its_answer_names_no_user(lab, net, monkeypatch):
    alice = lab.subscriber()
    normal, _ = sipp_register(lab, net, alice)
    emergency, _ = sipp_register(lab, net, alice, emergency=True)
    monkeypatch.setattr(lab.hss, "names_the_user", False)
    sipp_register(lab, net, alice, normal, expires=0)
    wait_for_hss(lab, alice, REGISTRATION, REGISTRATION, USER_DEREGISTRATION, REGISTRATION)
    sipp_call(net, alice.sip, emergency)


def test_a_barred_subscriber_registers_for_emergency_only(lab, net, phone):
    barred = lab.subscriber(barred=True)
    lab.register(phone, barred, status=403)
    emergency, accepted = sipp_register(lab, net, barred, emergency=True)
    assert accepted.uris("P-Associated-URI") == [barred.sip, barred.tel]
    sipp_call(net, barred.tel, emergency)


def test_roaming_limits_do_not_apply(lab, phone):
    roamer, abroad = lab.subscriber(may_roam=False), ["P-Visited-Network-ID: abroad.test"]
    lab.register(phone, roamer, headers=abroad, status=403)
    lab.register(phone, roamer, headers=abroad, emergency=True)


def test_a_wrong_password_cannot_register(lab, net):
    alice = lab.subscriber()
    sipp = register_with_sipp(
        net, Subscriber(alice.user, password="guess"), lab.new_address(), PCSCF, emergency=True)
    wait_until(lambda: (sipp.folder / "messages.log").exists() and sipp.received(403), "the 403")
    assert lab.scscf.rpc("ims_emergency.bindings", alice.sip)["count"] == 0
    assert lab.hss.assignments(alice) == []


def test_credentials_for_another_realm_do_not_choose_the_private_identity(lab, phone, monkeypatch):
    alice, bob, honest = lab.subscriber(), lab.subscriber(), Subscriber.credentials
    monkeypatch.setattr(Subscriber, "credentials", lambda *given: (
        f"{honest(*given)}\r\nAuthorization: "
        f'Digest username="{bob.private}", realm="other.test", uri="sip:a", nonce="", response=""'))
    refusal = register(phone, alice, SCSCF, emergency=True, status=400)
    assert "more than one user" in refusal.start_line


def test_a_barred_identity_is_reachable_but_not_shown(lab, phone, psap):
    alice = lab.subscriber(user="001010000000001", aliases=["sip:alice@ims.test"],
                           barred_identities=["sip:001010000000001@ims.test"])
    accepted = lab.register(phone, alice, emergency=True)
    assert accepted.uris("P-Associated-URI") == [alice.tel, "sip:alice@ims.test"]
    for identity in alice.identities:
        assert_reaches(psap, identity, ICSCF, phone)


def test_handsets_that_share_an_identity_ring_together(lab, net, psap):
    users = [lab.subscriber(aliases=["sip:family@ims.test"]) for _ in range(2)]
    phones = [net.peer(lab.new_address()) for _ in users]
    for user, phone in zip(users, phones):
        lab.register(phone, user, emergency=True)
    received = assert_reaches(psap, "sip:family@ims.test", ICSCF, phones[0])
    assert phones[1].expect("INVITE", received).uri == users[1].contact(phones[1], True)


def test_a_failed_callback_to_the_tel_identity_reaches_the_normal_contact(lab, net, phone, psap):
    alice, normal = lab.subscriber(), net.peer(lab.new_address())
    lab.register(normal, alice)
    lab.register(phone, alice, emergency=True)
    invite = call_back(psap, alice.tel, ICSCF)
    phone.respond(phone.expect("INVITE"), 480)
    normal.respond(normal.expect("INVITE"), 200)
    psap.response(invite, 200)
    assert lab.application_server.seen("INVITE", alice.tel) == []


def test_reg_event_lists_only_the_normal_contact(lab, net, phone):
    alice, normal = lab.subscriber(), net.peer(lab.new_address())
    lab.register(normal, alice)
    lab.register(phone, alice, emergency=True)
    normal.request("SUBSCRIBE", alice.sip, SCSCF, [
        f"From: <{alice.sip}>;tag=1", f"P-Asserted-Identity: <{alice.sip}>", "Event: reg",
        "Expires: 600", f"Contact: <{alice.contact(normal)}>"])
    notify = normal.expect("NOTIFY")
    normal.respond(notify, 200)
    assert str(normal.address).encode() in notify.body
    assert str(phone.address).encode() not in notify.body


def test_a_late_hss_delays_nothing_else_and_completes_the_set_later(lab, net, phone, psap):
    alice, failures = lab.subscriber(), lab.scscf.statistics()["scscf_hss_failures"]
    lab.hss.hang(SAR)
    net.callback(lab.hss.resume)
    waiting = start_registration(phone, alice, PCSCF, emergency=True)
    wait_for_hss(lab, alice, REGISTRATION)
    assert_reaches(psap, alice.sip, SCSCF, phone)
    assert phone.response(waiting, 200).uris("P-Associated-URI") == [alice.sip]
    assert lab.scscf.statistics()["scscf_hss_failures"] == failures + 1
    lab.hss.resume()
    wait_until(lambda: lab.scscf.rpc("ims_emergency.bindings", alice.tel)["count"], "the set")
    assert_reaches(psap, alice.tel, ICSCF, phone)


def test_a_failed_sar_is_sent_again(lab, phone, psap, monkeypatch):
    alice = lab.subscriber()
    with monkeypatch.context() as outage:
        outage.setattr(lab.hss, "refuses_assignments", True)
        lab.register(phone, alice, emergency=True)
    wait_until(lambda: lab.scscf.rpc("ims_emergency.bindings", alice.tel)["count"], "the set")
    assert_reaches(psap, alice.tel, ICSCF, phone)


def test_a_broken_profile_leaves_the_to_identity(lab, phone, psap, monkeypatch):
    alice = lab.subscriber()
    monkeypatch.setattr(lab.hss, "user_data", "<IMSSubscription><Serv")
    assert lab.register(phone, alice, emergency=True).uris("P-Associated-URI") == [alice.sip]
    lab.scscf.wait_for_log("cannot read the HSS's user profile")
    assert_reaches(psap, alice.sip, ICSCF, phone)


@pytest.mark.parametrize("outage", [Postgres.stop, Postgres.hang])
def test_registration_succeeds_without_the_database_and_catches_up(lab, net, postgres, outage):
    alice, failures = lab.subscriber(), lab.scscf.statistics()["scscf_db_failures"]
    outage(postgres)
    net.callback(postgres.resume)
    emergency, _ = sipp_register(lab, net, alice, emergency=True)
    sipp_call(net, alice.tel, emergency)
    statistics = lab.scscf.statistics()
    assert statistics["scscf_db_failures"] > failures and statistics["scscf_unsaved_bindings"]
    postgres.resume()
    wait_until(lambda: not lab.scscf.statistics()["scscf_unsaved_bindings"], "the catching up")
    assert postgres.sql(f"SELECT identities FROM emergency_bindings WHERE public_id = '{alice.sip}'"
                        ) == [f"{alice.sip} {alice.tel}"]


def test_two_scscfs_serve_each_others_callbacks(lab, net, scscf_setup, monkeypatch):
    second = lab.add_scscf(SECOND_SCSCF, scscf_setup)
    net.callback(second.kill)
    for registrar, other in (SCSCF, SECOND_SCSCF), (SECOND_SCSCF, SCSCF):
        alice = lab.subscriber()
        monkeypatch.setattr(lab.hss, "next_scscf", registrar)
        emergency, _ = sipp_register(lab, net, alice, emergency=True)
        lab.hss.assign(alice, other)
        assert str(other.host) in sipp_call(net, alice.tel, emergency).values("Via")[1]
        assert lab.hss.assignments(alice) == [REGISTRATION]
    # The node that ends a normal registration answers to the HSS from then on.
    normal = net.peer(lab.new_address())
    register(normal, alice, other)
    register(normal, alice, other, expires=0)
    wait_for_hss(lab, alice, REGISTRATION, REGISTRATION, USER_DEREGISTRATION, REGISTRATION)
    assert lab.hss.scscf_of(alice) == other.uri


@pytest.mark.parametrize("is_told", [True, False])
def test_a_host_with_another_usrloc_domain_keeps_its_normal_users(lab, net, phone, monkeypatch,
                                                                  is_told):
    second = lab.add_scscf(SECOND_SCSCF, Setup(
        {"home_country": "DE", "min_expires": 1, "usrloc_domain": "contacts" if is_told else None},
        defines=['EMERGENCY_USRLOC_DOMAIN="contacts"'] if is_told else [],
        files={"scscf.cfg": (LAB / "scscf.cfg").read_text().replace('"location"', '"contacts"')}))
    net.callback(second.kill)
    monkeypatch.setattr(lab.hss, "next_scscf", SECOND_SCSCF)
    alice, bob = lab.subscriber(), lab.subscriber()
    lab.register(net.peer(lab.new_address()), alice)
    lab.register(phone, alice, emergency=True, expires=1)
    wait_until(lambda: not second.statistics()["scscf_bindings"], "the expiry")
    # SARs go out in turn, so one for Alice would have come before Bob's.
    lab.register(net.peer(lab.new_address()), bob, emergency=True, expires=1)
    if is_told:
        wait_for_hss(lab, bob, REGISTRATION, TIMEOUT_DEREGISTRATION)
    assert lab.hss.assignments(alice) == [REGISTRATION, REGISTRATION]
    assert ("users register in another domain" in second.log) != is_told


def test_after_kill_9_the_callback_arrives_and_the_hss_learns_what_expired(lab, net, postgres):
    alice, bob = lab.subscriber(), lab.subscriber()
    sipp_register(lab, net, bob, emergency=True)
    emergency, _ = sipp_register(lab, net, alice, emergency=True)
    lab.scscf.kill()
    postgres.sql(f"UPDATE emergency_bindings SET expires = 1 WHERE public_id = '{bob.sip}'")
    lab.scscf.launch()
    lab.wait_for(lab.scscf)
    sipp_call(net, alice.tel, emergency)
    wait_for_hss(lab, bob, REGISTRATION, TIMEOUT_DEREGISTRATION)
