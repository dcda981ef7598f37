"""The complete S-CSCF of cfg/kamailio.cfg, with no IMS module and no database."""
import itertools

import pytest

from harness.address import PCSCF, PSAP, SCSCF, Address
from harness.kamailio import RpcError, StartupError
from harness.message import params_of
from harness.peer import Dialog, answer, hang_up
from harness.process import wait_until
from harness.registrar import CALLBACK, assert_reaches, call_back, start_registrar
from harness.subscriber import Subscriber, register, register_with_sipp, start_registration

USERS = [Subscriber(f"user{serial}") for serial in range(150)]
NUMBERED = Subscriber("+12015550100")
NAMESAKE = Subscriber("user149", domain="other.test", password="another")
OTHER_NODE = Address("127.0.0.41")
CALL_INFO = "Call-Info: <urn:service:sos>;purpose=info"
PSAPS = "psap,uri\nnorth,sip:north@psap.example\n"
unused_users = iter(USERS)
serials = itertools.count(1)


@pytest.fixture(scope="module")
def node(shared_net):
    return start_registrar(shared_net, [*USERS, NUMBERED, NAMESAKE], {
        "min_expires": 1, "default_expires": 900, "max_expires": 1800, "callback_timeout": 400,
        "identity_pattern": "^sip:user0@", "data_dir": shared_net.folder("data", {
            "psaps.csv": PSAPS})})


@pytest.fixture
def user(node):
    return next(each for each in unused_users if each.user != "user0")


@pytest.fixture
def new_phone(net):
    return lambda transport="udp": net.peer(Address(f"127.1.0.{next(serials)}"), transport)


@pytest.fixture
def phone(new_phone):
    return new_phone()


@pytest.fixture
def psap(net):
    return net.peer(PSAP)


@pytest.fixture
def both(user, new_phone):
    """The handsets behind a user's normal and emergency binding."""
    normal, emergency = new_phone(), new_phone()
    register(normal, user, SCSCF)
    register(emergency, user, SCSCF, emergency=True)
    return normal, emergency


def stored(node, user):
    """What is held for a user, without the part that changes by itself."""
    return [{**binding, "expires": None}
            for binding in node.rpc("ims_emergency.bindings", user.private)["bindings"]]


def lifetime(response):
    return int(params_of(response.header("Contact"))["expires"])


def assert_falls_back(user, identity, normal, emergency, psap, address):
    register(normal, user, address)
    register(emergency, user, address, emergency=True)
    invite = call_back(psap, identity, address)
    emergency.respond(emergency.expect("INVITE"), 480)
    normal.respond(normal.expect("INVITE"), 200)
    psap.response(invite, 200)


def test_sipp_registers_and_is_called_back(node, net, user):
    address = Address("127.1.1.1")
    before = node.statistics()
    register_with_sipp(net, user, address, SCSCF, emergency=True).finish()
    handset = net.sipp("callback_handset.xml", address)
    net.sipp("callback_psap.xml", PSAP, SCSCF,
             keys={"callee": user.sip, "priority": "psap-callback"}).finish()
    assert handset.finish().received("INVITE")[0].uri == f"sip:{user.user}@{address};sos"
    after = node.statistics()
    for name in "scscf_bindings", "scscf_registrations", "scscf_callbacks":
        assert after[name] == before[name] + 1
    assert user.user not in node.log


@pytest.mark.parametrize("contact, others", [
    ("<{};sos>", []), ("<{};transport=udp;SOS>", []), ("{};sos", []), ("<{}>;sos", []),
    ("<{};reg-type=sos>", []), ('"Doe, J" <{};sos>', []), ("<{}>", [CALL_INFO]),
    ("<{}>", ["Call-Info: <http://a.example>;purpose=icon, <URN:service:sos.fire> ;purpose=INFO"]),
])
def test_each_marker_makes_an_emergency_binding(node, user, phone, contact, others):
    accepted = register(phone, user, SCSCF,
                        headers=[f"Contact: {contact.format(user.contact(phone))}", *others])
    assert len(stored(node, user)) == 1
    assert bool(accepted.header("Call-Info")) == bool(others)


@pytest.mark.parametrize("header", [
    "Contact: <sip:sos@127.1.1.2>", "Contact: <sip:a;sos@127.1.1.2;sosx;x=sos>",
    "Call-Info: <urn:service:sos>;purpose=icon", "Call-Info: <urn:service:sosx>;purpose=info",
    "Call-Info: <urn:service:test.sos>;purpose=info", "Priority: emergency"])
def test_near_misses_register_normally(node, user, phone, header):
    register(phone, user, SCSCF, headers=[header])
    assert stored(node, user) == []


def test_an_emergency_identity_is_a_marker(node, phone):
    register(phone, USERS[0], SCSCF)
    assert len(stored(node, USERS[0])) == 1


def test_the_200_and_the_binding_hold_contact_and_path(node, user, phone):
    contact = f'<{user.contact(phone, True)}>;+sip.instance="<urn:gsma:imei:1-2-3>";audio;q=0.5'
    path = [f"<sip:term@{PCSCF};lr>", "<sip:edge.example;lr;ob>"]
    accepted = register(phone, user, SCSCF, headers=[
        f'Contact: {contact};temp-gruu="sip:t@ims.test;gr";expires=700', "Supported: gruu, path",
        *(f"Path: {each}" for each in path), CALL_INFO])
    assert accepted.header("Contact") == f"{contact};expires=700"
    assert accepted.values("Path") == path
    assert accepted.uris("P-Associated-URI") == [user.sip]
    assert accepted.header("Call-Info") == "<urn:service:sos>;purpose=info"
    assert accepted.header("Service-Route") is None
    assert stored(node, user) == [{
        "private_id": user.private, "public_id": user.sip, "identities": "",
        "barred_identities": "", "contact": contact, "path": ",".join(path), "node": "",
        "call_id": accepted.call_id, "cseq": 2, "expires": None}]


@pytest.mark.parametrize("asked, granted", [(None, 900), (30, 30), (600000, 1800), (10**30, 1800)])
def test_the_lifetime_is_clamped(user, phone, asked, granted):
    assert lifetime(register(phone, user, SCSCF, emergency=True, expires=asked)) == granted


def test_a_binding_expires(node, user, phone, psap):
    before = node.statistics()["scscf_bindings"]
    register(phone, user, SCSCF, emergency=True, expires=1)
    wait_until(lambda: node.statistics()["scscf_bindings"] == before, "the expiry")
    psap.response(call_back(psap, user.sip, SCSCF), 480)


def test_a_new_binding_silently_replaces_the_old(node, user, new_phone, psap):
    old, new = new_phone(), new_phone()
    register(old, user, SCSCF, emergency=True)
    assert register(new, user, SCSCF, emergency=True).uris("Contact") == [user.contact(new, True)]
    assert_reaches(psap, user.sip, SCSCF, new)
    assert old.inbox == []


@pytest.mark.parametrize("headers, status, cause", [
    (["Expires: 0"], 501, "End By Expiry"),
    (["Contact: <sip:a@127.1.1.2;sos>;expires=0"], 501, "End By Expiry"),
    (["Contact: *", "Expires: 0", CALL_INFO], 501, "End By Expiry"),
    (["Call-ID: same"], 400, "CSeq is stale"),
    (["Expires: soon"], 400, "Expires is not a number"),
    (["Expires: -1"], 400, "Expires is not a number"),
    (["Contact: <sip:a@127.1.1.2;sos>;expires=x"], 400, "Contact expires"),
    (["Contact: <sip:a@127.1.1.2;sos"], 400, "Contact is not"),
    (["Contact: <sip:a@127.1.1.2:99999;sos>"], 400, "Contact is not"),
    (["Contact: <tel:+12015550100;sos>"], 400, "Contact is not"),
    (['Contact: <sip:a@127.1.1.2;sos>;a="\x01"'], 400, "Contact holds a control character"),
    (["Contact: <sip:a@127.1.1.2;sos>;a=" + "x" * 9000], 400, "Contact is longer than 8192"),
    (["Contact: <sip:a@127.1.1.2;sos>, <sip:a@127.1.1.3>"], 400, "More than one Contact"),
    (["Contact: *", CALL_INFO], 400, "Contact is not"),
    (["Path: nonsense"], 400, "Path is not"),
])
def test_a_refused_register_changes_nothing(node, user, new_phone, headers, status, cause):
    register(new_phone(), user, SCSCF, emergency=True, headers=["Call-ID: same"])
    before, refusals = stored(node, user), node.statistics()["scscf_refused_registrations"]
    refusal = register(new_phone(), user, SCSCF, emergency=True, headers=headers, status=status)
    assert cause in refusal.start_line
    assert stored(node, user) == before
    assert node.statistics()["scscf_refused_registrations"] == refusals + 1


def test_the_two_kinds_neither_list_nor_remove_each_other(node, user, both, psap):
    normal, emergency = both
    assert register(normal, user, SCSCF, headers=["Contact:"]).uris("Contact") == [
        user.contact(normal)]
    assert register(emergency, user, SCSCF, headers=["Contact:", CALL_INFO]).uris("Contact") == [
        user.contact(emergency, True)]
    assert_reaches(psap, user.sip, SCSCF, normal, headers=[])
    register(normal, user, SCSCF, headers=["Contact: *"], expires=0)
    psap.response(call_back(psap, user.sip, SCSCF, headers=[]), 480)
    assert_reaches(psap, user.sip, SCSCF, emergency)


@pytest.mark.parametrize("emergency", [False, True])
def test_nobody_registers_without_the_password_of_the_to_identity(node, user, phone, emergency):
    for impostor, victim in [(Subscriber(user.user, password="guess"), user),
                             (Subscriber("stranger"), Subscriber("stranger")), (USERS[148], user)]:
        register(phone, impostor, SCSCF, emergency, headers=[f"To: <{victim.sip}>"], status=403)
    assert stored(node, user) == stored(node, USERS[148]) == []


def test_a_namesake_in_another_domain_is_another_user(node, phone, monkeypatch):
    honest = Subscriber.credentials
    monkeypatch.setattr(Subscriber, "credentials", lambda *given: honest(*given).replace(
        'realm="other.test"', 'realm="ims.test"'))
    register(phone, NAMESAKE, SCSCF, True, headers=[f"To: <{USERS[149].sip}>"], status=403)


def test_a_second_uri_in_to_does_not_take_another_users_callbacks(node, user, phone):
    victim = next(unused_users)
    response = register(phone, user, SCSCF, emergency=True,
                        headers=[f"To: {user.sip};x=<{victim.sip}>"])
    assert response.uris("P-Associated-URI") == [user.sip]
    assert node.rpc("ims_emergency.bindings", victim.sip)["count"] == 0


@pytest.mark.parametrize("username, realm", [("{}", "IMS.test"), ("any:{}", "ims.test")])
def test_respelt_credentials_make_no_further_binding(node, user, phone, monkeypatch, username,
                                                     realm):
    """The digest covers neither spelling, so one password could fill the node's memory."""
    register(phone, user, SCSCF, emergency=True)
    honest = Subscriber.credentials
    with monkeypatch.context() as bare:
        bare.setattr(Subscriber, "private", user.user)
        bare.setattr(Subscriber, "sip", f"sip:{user.user}@{user.domain}")
        bare.setattr(Subscriber, "credentials", lambda *given: honest(*given).replace(
            f'"{user.user}", realm="ims.test"', f'"{username.format(user.user)}", realm="{realm}"'))
        accepted = register(phone, user, SCSCF, emergency=True)
    found, = node.rpc("ims_emergency.bindings", user.sip)["bindings"]
    assert (found["private_id"], found["call_id"]) == (user.private, accepted.call_id)


def test_credentials_count_once(node, user, phone):
    sent = start_registration(phone, user, SCSCF, emergency=True)
    phone.response(sent, 200)
    phone.response(phone.request("REGISTER", sent.uri, SCSCF, [
        f"To: <{user.sip}>", "Contact: <sip:a@127.1.1.2;sos>",
        f"Authorization: {sent.header('Authorization')}"]), 401)


def test_a_node_with_nothing_configured_takes_nothing(net, user, phone, psap):
    net.node("scscf", OTHER_NODE, {})
    register(phone, user, OTHER_NODE, emergency=True, status=403)
    psap.response(call_back(psap, user.sip, OTHER_NODE), 403)


def test_the_node_is_no_open_relay(user, both, new_phone, psap):
    stranger, target = new_phone(), new_phone()
    routes = [f"Route: <{SCSCF.uri};lr>", f"Route: <{target.uri};lr>"]
    stranger.response(call_back(stranger, user.sip, SCSCF), 403)
    stranger.response(stranger.request("BYE", target.uri, SCSCF, ["To: <sip:a@b>;tag=1", *routes]),
                      481)
    psap.response(call_back(psap, target.uri, SCSCF, routes), 480)
    assert assert_reaches(psap, user.sip, SCSCF, both[0], routes).values("Route") == []
    assert assert_reaches(psap, user.sip, SCSCF, both[1], [CALLBACK, *routes]).values("Route") == []
    assert target.inbox == []


@pytest.mark.parametrize("header, is_callback", [
    (CALLBACK, True), ("priority:  PSAP-Callback", True), ("P-Asserted-Identity: <tel:112>", True),
    ('P-Asserted-Identity: <sip:a@b.example>, "Police" <sip:110@ims.test;user=phone>', True),
    ("P-Asserted-Identity: <sip:north@psap.example>", True),
    ("P-Asserted-Identity: <sip:south@psap.example>", False),
    ("P-Asserted-Identity: <tel:1120>", False), ("P-Preferred-Identity: <tel:112>", False),
    ("Priority: emergency", False)])
def test_what_counts_as_a_callback(user, both, psap, header, is_callback):
    assert_reaches(psap, user.sip, SCSCF, both[is_callback], [header])


def test_a_line_inside_a_quoted_name_marks_no_callback(user, both, psap):
    hidden = f'To: "\\\nP-Asserted-Identity: <tel:112>\\\nX: " <{user.sip}>'
    message = call_back(psap, user.sip, SCSCF, [hidden], "MESSAGE")
    both[0].expect("MESSAGE", message)
    assert not both[1].pending(message)


@pytest.mark.parametrize("identity", [
    "tel:+1-201-555-0100", "sip:+12015550100@IMS.test:5060;user=phone",
    "sip:%2B12015550100@x.test"])
def test_a_number_is_found_however_it_is_spelt(node, phone, psap, identity):
    register(phone, NUMBERED, SCSCF, emergency=True)
    assert assert_reaches(psap, identity, SCSCF, phone).uris("P-Called-Party-ID") == [identity]


def test_a_callback_follows_the_path_and_either_side_can_hang_up(net, user, phone, psap):
    pcscf, path = net.peer(PCSCF), [f"<sip:term@{PCSCF};lr>", "<sip:edge.example;lr>"]
    register(phone, user, SCSCF, emergency=True, headers=[f"Path: {', '.join(path)}"])
    invite = call_back(psap, user.sip, SCSCF)
    received = pcscf.expect("INVITE")
    assert (received.uri, received.values("Route")) == (user.contact(phone, True), path)
    hang_up(answer(psap, invite, pcscf, received)[1], psap)


def test_a_message_over_tcp_is_a_callback_too(user, new_phone, psap):
    phone = new_phone("tcp")
    register(phone, user, SCSCF, emergency=True)
    message = call_back(psap, user.sip, SCSCF, method="MESSAGE")
    phone.respond(phone.expect("MESSAGE"), 200)
    psap.response(message, 200)


@pytest.mark.parametrize("status", [None, 100, 302, 480, 486, 503, 603])
def test_a_failed_callback_goes_to_the_normal_contact(node, user, both, psap, status):
    normal, emergency = both
    before = node.statistics()["scscf_callback_failures"]
    invite = call_back(psap, user.sip, SCSCF)
    first = emergency.expect("INVITE")
    if status:
        emergency.respond(first, status)
    second = normal.expect("INVITE")
    assert (second.uri, second.values("Route")) == (user.contact(normal), [])
    hang_up(answer(psap, invite, normal, second)[0], normal)
    assert node.statistics()["scscf_callback_failures"] == before + 1


def test_a_failed_callback_to_a_tel_uri_finds_the_normal_contact(node, new_phone, psap):
    assert_falls_back(NUMBERED, "tel:+1-201-555-0100", new_phone(), new_phone(), psap, SCSCF)


def test_a_contact_that_cannot_be_sent_to_fails_over_at_once(user, both, psap):
    register(both[1], user, SCSCF, True, headers=["Path: <sip:127.1.1.2;transport=sctp;lr>"])
    assert_reaches(psap, user.sip, SCSCF, both[0])


def test_ringing_and_a_user_with_no_normal_contact_get_the_full_time(user, both, phone, psap):
    def outlast_the_short_timer():
        other = call_back(psap, user.sip, SCSCF)
        both[0].respond(both[0].expect("INVITE", other), 486)
        psap.response(other, 486)

    lonely = next(unused_users)
    register(phone, lonely, SCSCF, emergency=True)
    paging, ringing = call_back(psap, lonely.sip, SCSCF), call_back(psap, user.sip, SCSCF)
    paged, rung = phone.expect("INVITE"), both[1].expect("INVITE")
    phone.respond(paged, 100)
    both[1].respond(rung, 180)
    outlast_the_short_timer()
    outlast_the_short_timer()
    for handset, invite, received in (phone, paging, paged), (both[1], ringing, rung):
        handset.respond(received, 200)
        Dialog.of_caller(psap, psap.response(invite, 200)).request("ACK")
        assert not any(message.is_a("CANCEL") for message in handset.pending(invite))


def test_without_a_normal_contact_the_failure_is_relayed(user, phone, psap):
    register(phone, user, SCSCF, emergency=True)
    invite = call_back(psap, user.sip, SCSCF)
    phone.respond(phone.expect("INVITE"), 486)
    psap.response(invite, 486)


def test_a_cancelled_callback_ends(user, both, psap):
    normal, emergency = both
    invite = call_back(psap, user.sip, SCSCF)
    received = emergency.expect("INVITE")
    emergency.respond(received, 180)
    psap.response(invite, 180)
    psap.cancel(invite)
    emergency.respond(emergency.expect("CANCEL"), 200)
    emergency.respond(received, 487)
    psap.response(invite, 487)
    assert normal.inbox == []


def test_a_setting_lets_ordinary_calls_reach_a_user_with_no_normal_binding(
        net, user, new_phone, psap):
    start_registrar(net, [user], {"allow_ordinary_calls": 1}, OTHER_NODE)
    normal, emergency = new_phone(), new_phone()
    assert lifetime(register(emergency, user, OTHER_NODE, emergency=True, expires=5)) == 60
    assert_reaches(psap, user.sip, OTHER_NODE, emergency, headers=[])
    register(normal, user, OTHER_NODE)
    assert_reaches(psap, user.sip, OTHER_NODE, normal, headers=[])


def test_normal_bindings_may_be_in_another_domain(net, user, new_phone, psap):
    start_registrar(net, [user], {"usrloc_domain": "contacts"}, OTHER_NODE,
                    extra='#!define EMERGENCY_USRLOC_DOMAIN "contacts"\n')
    assert_falls_back(user, user.sip, new_phone(), new_phone(), psap, OTHER_NODE)


def test_rpc_filters_and_limits(node, phone):
    users = [next(unused_users) for _ in range(3)]
    for each in users:
        register(phone, each, SCSCF, emergency=True)
    everything = node.rpc("ims_emergency.bindings", "all", 2)
    assert len(everything["bindings"]) == 2
    assert everything["count"] == node.statistics()["scscf_bindings"]
    assert node.rpc("ims_emergency.bindings")["count"] == everything["count"]
    found, = node.rpc("ims_emergency.bindings", users[1].sip)["bindings"]
    assert found["private_id"] == users[1].private and 500 < found["expires"] <= 600
    assert node.rpc("ims_emergency.bindings", "nobody") == {"count": 0, "bindings": []}
    with pytest.raises(RpcError, match="limit must be 0 to 1000"):
        node.rpc("ims_emergency.bindings", "all", 1001)


@pytest.mark.parametrize("parameters, message", [
    ({"min_expires": 100, "max_expires": 50}, "min_expires: 100 is more than max_expires"),
    ({"default_expires": 0}, "default_expires: 0 is not between"),
    ({"max_expires": -5}, "max_expires: -5 is not between"),
    ({"usrloc_domain": "a"}, 'usrloc_domain: it is "a" but the define .* is "location"'),
    ({"identity_pattern": "("}, "identity_pattern: "),
    ({"db_url": "mysql://user:hunter2@127.0.0.1/db"}, "db_url: it must begin with"),
    ({"db_url": "postgres://user:hunter2@127.0.0.1/db"}, "db_url: it needs the db_postgres")])
def test_a_bad_parameter_stops_the_start(net, parameters, message):
    with pytest.raises(StartupError, match=message) as error:
        net.node("scscf", OTHER_NODE, parameters)
    assert "hunter2" not in str(error.value)
