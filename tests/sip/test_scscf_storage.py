"""Bindings in SQLite and PostgreSQL, with the complete S-CSCF."""
import contextlib
import itertools
import sqlite3
import subprocess
import time
from pathlib import Path

import pytest

from harness.address import PSAP, SCSCF, Address
from harness.kamailio import Kamailio
from harness.postgres import Postgres
from harness.process import wait_until
from harness.registrar import (SCHEMAS, STOCK_SQLITE_SCHEMAS, assert_reaches, call_back,
                               fill_bindings, host_config, sqlite_database, sqlite_url,
                               start_registrar, subscriber_database)
from harness.subscriber import Subscriber, register, start_registration

ALICE, BOB = Subscriber("alice"), Subscriber("bob")
OTHER_NODE = Address("127.0.0.41")
SCHEMA = SCHEMAS / "sqlite.sql"
VERSION_1 = Path(__file__).parent / "stored" / "bindings_v1.sql"
PATIENT = 10000  # a db_timeout that a loaded machine does not reach


@pytest.fixture(scope="module")
def server(shared_net):
    return Postgres(shared_net)


def reset(server, *schemas):
    server.resume()
    server.sql("SET client_min_messages = error; DROP TABLE emergency_bindings, version;"
               + "".join(schema.read_text() for schema in schemas))


@pytest.fixture
def postgres(server):
    reset(server, SCHEMAS / "postgres.sql")
    return server


@pytest.fixture
def sqlite(net):
    return sqlite_database(net, SCHEMA)


@pytest.fixture(params=["sqlite", "postgres"])
def url(request):
    database = request.getfixturevalue(request.param)
    return sqlite_url(database) if request.param == "sqlite" else database.url


@pytest.fixture
def phones(net):
    return (net.peer(Address(f"127.1.0.{serial}")) for serial in itertools.count(1))


@pytest.fixture
def psap(net):
    return net.peer(PSAP)


def start(net, url, address=SCSCF, **parameters):
    return start_registrar(
        net, [ALICE, BOB], {"db_url": url, "db_timeout": PATIENT, **parameters}, address)


def sql(path, statement):
    with contextlib.closing(sqlite3.connect(path, timeout=20)) as database, database:
        return database.execute(statement).fetchall()


def wait_until_saved(*nodes):
    wait_until(lambda: not any(node.statistics()["scscf_unsaved_bindings"] for node in nodes),
               "the bindings to be saved")


def contacts(node, user):
    return [each["contact"] for each in node.rpc("ims_emergency.bindings", user.sip)["bindings"]]


def test_a_binding_that_got_its_200_survives_kill_9_byte_for_byte(net, url, phones, psap):
    node, old, new = start(net, url), next(phones), next(phones)
    contact = (f"<{ALICE.contact(new, True)}>;a=\"'); DROP TABLE emergency_bindings; --\""
               ';b="\\\\\'%27%s";c="ü\udcff"')
    register(old, ALICE, SCSCF, emergency=True)
    register(new, ALICE, SCSCF, headers=[f"Contact: {contact}", "Call-ID: it's"], cseq=7)
    node.restart()
    assert_reaches(psap, ALICE.sip, SCSCF, new)
    listed = register(new, ALICE, SCSCF,
                      headers=["Contact:", "Call-Info: <urn:service:sos>;purpose=info"])
    assert contact.encode(errors="surrogateescape") + b";expires=" in listed.raw
    register(old, ALICE, SCSCF, emergency=True, headers=["Call-ID: it's"], status=400)
    assert node.statistics()["scscf_db_failures"] == 0


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_stored_table_of_version_1_is_read_and_written(net, request, phones, psap, kind):
    if kind == "sqlite":
        path = sqlite_database(net, VERSION_1, SCHEMA)
        url, query = sqlite_url(path), lambda statement: [row[0] for row in sql(path, statement)]
    else:
        server = request.getfixturevalue("server")
        url, query = server.url, server.sql
        reset(server, VERSION_1, SCHEMAS / "postgres.sql")
    node, phone, pcscf = start(net, url), next(phones), next(phones)
    contact = f'<{ALICE.contact(phone, True)}>;a="urn%3A \' \\\\ ü"'
    assert node.rpc("ims_emergency.bindings")["count"] == 2
    alice, = node.rpc("ims_emergency.bindings", ALICE.private)["bindings"]
    assert (alice["contact"], alice["call_id"], alice["cseq"]) == (contact, "it's", 4000000000)
    for identity in "tel:+12015550100", "sip:carol@ims.test", "sip:001010000000001@ims.test":
        received = assert_reaches(psap, identity, SCSCF, pcscf)
        assert received.uri == "sip:carol@127.1.0.3:5060;sos"
        assert received.uris("Route") == ["sip:term@127.1.0.2:5060;lr", "sip:edge.example;lr"]

    texts = ("SELECT public_id || identities || contact || path || node FROM emergency_bindings "
             f"WHERE private_id = '{ALICE.private}' AND call_id = ")
    before, = query(texts + "'it%27s'")
    register(phone, ALICE, SCSCF, headers=[f"Contact: {contact}", "Call-ID: it's new"])
    assert query(texts + "'it%27s new'") == [before]
    assert node.statistics()["scscf_db_failures"] == 0


def test_every_200_of_a_burst_survives_kill_9(net, url, phones):
    config = host_config(SCSCF, ["tm", "db_" + url.partition(":")[0]],
                         {"db_url": url, "db_timeout": PATIENT})
    node = net.kamailio("scscf", config + "request_route { emergency_register(); }")
    phone = net.peer(Address("127.1.0.1"), "tcp")
    sent = [phone.request("REGISTER", "sip:ims.test", SCSCF, [
        f"To: <sip:user{serial}@ims.test>", f"Contact: <{phone.uri};sos>"])
        for serial in range(100)]
    first = phone.response(sent[50], 200)
    node.restart()
    listed = node.rpc("ims_emergency.bindings", "all", 100)["bindings"]
    assert {each.call_id for each in [first, *phone.inbox]} <= {each["call_id"] for each in listed}


def test_a_short_fr_timer_does_not_end_the_wait_for_the_commit(net, sqlite, phones):
    start_registrar(net, [ALICE], {"db_url": sqlite_url(sqlite), "db_timeout": 700},
                    extra='modparam("tm", "fr_timer", 200)\n')
    with contextlib.closing(sqlite3.connect(sqlite, timeout=20)) as other:
        other.execute("BEGIN IMMEDIATE")
        register(next(phones), ALICE, SCSCF, emergency=True)


def test_the_200_waits_for_the_commit_and_the_workers_do_not(net, sqlite, phones, psap):
    node, phone = start(net, sqlite_url(sqlite)), next(phones)
    with contextlib.closing(sqlite3.connect(sqlite, timeout=20)) as other:
        other.execute("BEGIN IMMEDIATE")
        sent = start_registration(phone, ALICE, SCSCF, emergency=True)
        wait_until(lambda: contacts(node, ALICE), "the binding")
        phone.send(sent, SCSCF)  # a retransmission
        assert_reaches(psap, ALICE.sip, SCSCF, phone)
        assert phone.pending(sent) == []
    phone.response(sent, 200)
    assert node.statistics()["scscf_registrations"] == 1
    assert sql(sqlite, "SELECT private_id FROM emergency_bindings") == [(ALICE.private,)]
    assert sql(sqlite, "PRAGMA journal_mode") == [("delete",)]


def test_bindings_load_before_the_node_serves_and_bad_rows_are_passed_over(net, sqlite, phones,
                                                                           psap):
    now, phone = int(time.time()), next(phones)
    fill_bindings(sqlite, 5000, phone.address)
    for change, row in ("expires = 5", 1), ("contact = 'x%0D%0AEvil: 1'", 2), ("expires = -1", 3):
        sql(sqlite, f"UPDATE emergency_bindings SET {change} WHERE change_number = {row}")
    node = start(net, sqlite_url(sqlite))
    assert_reaches(psap, "sip:user4999@ims.test", SCSCF, phone)
    assert node.rpc("ims_emergency.bindings", "all", 0)["count"] == 4997
    node.wait_for_log("passing over the row with change_number 2: Contact holds a control")
    wait_until(lambda: not sql(sqlite, f"SELECT 1 FROM emergency_bindings WHERE expires < {now}"),
               "the expired rows to go")
    assert sql(sqlite, "SELECT COUNT(*) FROM emergency_bindings") == [(4998,)]


@pytest.mark.parametrize("wait_worker1_mode", [0, 1])
def test_a_callback_that_arrives_during_the_load_waits_for_it(net, sqlite, phones, psap,
                                                              wait_worker1_mode):
    phone = next(phones)
    fill_bindings(sqlite, 2000, phone.address)
    folder = net.folder("scscf", {"host.cfg": (
        f"wait_worker1_mode={wait_worker1_mode}\nwait_worker1_time=20000000\n"
        + host_config(SCSCF, ["tm", "db_sqlite"], {"db_url": sqlite_url(sqlite)})
        + "request_route { if(emergency_lookup()) t_relay(); }")})
    node = net.adopt(Kamailio("scscf", folder, folder / "host.cfg", ["-n", "1"]))
    sockets = Path(f"/proc/{node.pid}/net/udp")
    wait_until(lambda: "2800007F:13C4" in sockets.read_text(), f"a socket on {SCSCF}")
    assert_reaches(psap, "sip:user1999@ims.test", SCSCF, phone)
    assert "does not answer" not in node.log


def test_a_write_does_not_lock_auth_db_out_of_a_shared_sqlite_file(net, phones):
    path = subscriber_database(net, [ALICE], SCHEMA)
    node = net.node("scscf", SCSCF, {"db_url": sqlite_url(path), "db_timeout": 100},
                    f'loadmodule "db_sqlite.so"\n#!define SUBSCRIBER_DB "{sqlite_url(path)}"\n')
    with contextlib.closing(sqlite3.connect(path, timeout=20)) as writer:
        writer.execute("BEGIN EXCLUSIVE")  # as in a commit
        register(next(phones), ALICE, SCSCF, emergency=True)
    assert "WAL mode" not in node.log


def test_bindings_leave_shared_memory_for_calls(net, sqlite, phones, psap):
    phone = next(phones)
    fill_bindings(sqlite, 10000, phone.address)
    node = start_registrar(net, [ALICE], {"db_url": sqlite_url(sqlite)}, options=["-m", "8"])
    node.wait_for_log("too little shared memory")
    register(phone, ALICE, SCSCF, status=500,
             headers=[f"Contact: <{ALICE.contact(phone, True)}>;a={'x' * 8000}"])
    assert_reaches(psap, "sip:user0@ims.test", SCSCF, phone)


def test_the_schemas_apply_to_kamailios_own_database_and_twice(net, postgres):
    path = sqlite_database(net, STOCK_SQLITE_SCHEMAS / "standard-create.sql", SCHEMA, SCHEMA)
    versions = "SELECT table_name FROM version ORDER BY id"
    assert sql(path, versions) == [("version",), ("emergency_bindings",)]
    assert postgres.sql("SET client_min_messages = error; DROP TABLE emergency_bindings, version;"
                        + (STOCK_SQLITE_SCHEMAS / "../postgres/standard-create.sql").read_text()
                        + 2 * (SCHEMAS / "postgres.sql").read_text() + versions
                        ) == ["version", "emergency_bindings"]


def test_a_table_of_another_version_is_left_untouched(net, sqlite, phones, psap):
    phone = next(phones)
    fill_bindings(sqlite, 1, phone.address)
    sql(sqlite, "UPDATE emergency_bindings SET expires = 5")
    sql(sqlite, "UPDATE version SET table_version = 2")
    before = sqlite.read_bytes()
    node = start(net, sqlite_url(sqlite))
    node.wait_for_log("emergency_bindings has version 2 and this module knows version 1")
    register(phone, ALICE, SCSCF, emergency=True)
    assert_reaches(psap, ALICE.sip, SCSCF, phone)
    assert sqlite.read_bytes() == before


def test_a_missing_schema_is_named_and_can_be_applied_later(net, phones):
    path = sqlite_database(net)
    node = start(net, sqlite_url(path))
    node.wait_for_log("is the schema from scripts/sql applied")
    register(next(phones), ALICE, SCSCF, emergency=True)
    with contextlib.closing(sqlite3.connect(path, timeout=20)) as database:
        database.executescript(SCHEMA.read_text())
    wait_until_saved(node)
    assert sql(path, "SELECT private_id FROM emergency_bindings") == [(ALICE.private,)]


def test_a_full_disk_loses_nothing(net, sqlite, phones, psap):
    disk, phone = net.folder("disk"), next(phones)
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=256k", "small", disk], check=True)
    net.callback(subprocess.run, ["umount", "--lazy", disk], check=True)
    (disk / "bindings.db").write_bytes(sqlite.read_bytes())
    node = start(net, sqlite_url(disk / "bindings.db"))
    register(phone, BOB, SCSCF, emergency=True)
    with pytest.raises(OSError):
        (disk / "ballast").write_bytes(bytes(1 << 20))
    register(phone, ALICE, SCSCF, emergency=True)
    node.wait_for_log("cannot write; is it full")
    (disk / "ballast").unlink()
    wait_until_saved(node)
    node.restart()
    for user in ALICE, BOB:
        assert_reaches(psap, user.sip, SCSCF, phone)


def test_a_node_that_cannot_write_still_reads_and_logs_no_identity(net, postgres, phones):
    first, second = start(net, postgres.url), start(net, postgres.url, OTHER_NODE)
    postgres.sql("ALTER TABLE emergency_bindings ADD CHECK (private_id NOT LIKE 'alice%')")
    register(next(phones), ALICE, SCSCF, emergency=True)
    first.wait_for_log("cannot write")
    register(next(phones), BOB, OTHER_NODE, emergency=True)
    wait_until(lambda: contacts(first, BOB) == contacts(second, BOB), "the other node's binding")
    assert "alice" not in first.log


def test_a_binding_replaced_on_one_node_is_replaced_on_the_other(net, postgres, phones, psap):
    first = start(net, postgres.url)
    start(net, postgres.url, OTHER_NODE, min_expires=1)
    old, new = next(phones), next(phones)
    register(old, ALICE, SCSCF, emergency=True)
    register(new, ALICE, OTHER_NODE, emergency=True, expires=2)
    wait_until(lambda: contacts(first, ALICE) == [f"<{ALICE.contact(new, True)}>"], "the new one")
    assert_reaches(psap, ALICE.sip, SCSCF, new)
    wait_until(lambda: not contacts(first, ALICE), "the expiry")
    first.restart()
    psap.response(call_back(psap, ALICE.sip, SCSCF), 480)
    assert old.inbox == []


def test_after_an_outage_the_later_registration_wins_on_both_nodes(net, postgres, phones):
    nodes = start(net, postgres.url), start(net, postgres.url, OTHER_NODE)
    postgres.stop()
    last = {}
    for user, order in (ALICE, [SCSCF, OTHER_NODE]), (BOB, [OTHER_NODE, SCSCF]):
        for address, phone in zip(order, phones):
            register(phone, user, address, emergency=True)
            last[user.private] = f"<{user.contact(phone, True)}>"
    postgres.resume()
    wait_until(lambda: all(contacts(node, user) == [last[user.private]]
                           for node in nodes for user in (ALICE, BOB)), "the nodes to agree")
    wait_until_saved(*nodes)
    assert postgres.sql("SELECT contact FROM emergency_bindings ORDER BY private_id") == list(
        last.values())


@pytest.mark.parametrize("outage", [Postgres.stop, Postgres.hang])
def test_a_node_starts_without_its_database_and_catches_up(net, postgres, phones, psap, outage):
    node, before, during = start(net, postgres.url, db_timeout=500), next(phones), next(phones)
    register(before, BOB, SCSCF, emergency=True)
    wait_until_saved(node)
    outage(postgres)
    node.restart()
    register(during, ALICE, SCSCF, emergency=True)
    assert_reaches(psap, ALICE.sip, SCSCF, during)
    node.wait_for_log("ERROR.* the database of db_url")
    postgres.resume()
    wait_until(lambda: contacts(node, BOB), "the stored binding")
    wait_until_saved(node)
    assert postgres.sql("SELECT COUNT(*) FROM emergency_bindings") == ["2"]
    postgres.hang()
    assert node.stop() == 0
