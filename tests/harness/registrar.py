"""The complete S-CSCF of cfg/kamailio.cfg, its databases, and calls to its users."""
import contextlib
import sqlite3
import time
from pathlib import Path
from typing import Iterable, Mapping, Optional, Sequence

from .address import SCSCF, Address
from .kamailio import Kamailio, modparams
from .message import Message
from .network import Network
from .paths import ROOT
from .peer import Peer
from .subscriber import Subscriber, md5

SCHEMAS = ROOT / "scripts" / "sql"
STOCK_SQLITE_SCHEMAS = Path("/usr/share/kamailio/db_sqlite")
CORE_ADDRESSES = "127.0.0.30/32,127.0.0.60/30"  # the I-CSCF and four PSAPs
CALLBACK = "Priority: psap-callback"
INCLUDE_FILE_NEEDS = ("tm", "sl", "rr", "cfgutils", "pv", "textops")  # the hosts use the last two


def host_config(address: Address, modules: Iterable[str] = INCLUDE_FILE_NEEDS,
                parameters: Optional[Mapping[str, object]] = None) -> str:
    """The head of a config with those modules, ours, and what the harness needs."""
    return (f"auto_aliases=no\nlisten=udp:{address}\nlisten=tcp:{address}\n"
            + "".join(f'loadmodule "{name}.so"\n'
                      for name in ["jsonrpcs", "kex", *modules, "ims_emergency"])
            + modparams({"home_country": "DE", **(parameters or {})}))


def sqlite_database(net: Network, *schemas: Path) -> Path:
    path = net.folder("db") / "kamailio.db"
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA synchronous = OFF")
        for schema in schemas:
            database.executescript(schema.read_text())
    return path


def sqlite_url(path: Path) -> str:
    return f"sqlite:///{path}"


def subscriber_database(net: Network, subscribers: Iterable[Subscriber], *schemas: Path) -> Path:
    path = sqlite_database(net, STOCK_SQLITE_SCHEMAS / "standard-create.sql",
                           STOCK_SQLITE_SCHEMAS / "auth_db-create.sql", *schemas)
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executemany(
            "INSERT INTO subscriber (username, domain, ha1, ha1b) VALUES (?, ?, ?, ?)",
            [(each.user, each.domain, md5(each.user, each.domain, each.password),
              md5(each.private, each.domain, each.password)) for each in subscribers])
    return path


def start_registrar(net: Network, subscribers: Iterable[Subscriber],
                    parameters: Optional[Mapping[str, object]] = None, address: Address = SCSCF,
                    trusted: str = CORE_ADDRESSES, extra: str = "",
                    options: Sequence[str] = ()) -> Kamailio:
    """The parameters are the module's, and `extra` ends kamailio-local.cfg."""
    parameters = parameters or {}
    local = ('loadmodule "db_sqlite.so"\n'
             f'#!define SUBSCRIBER_DB "{sqlite_url(subscriber_database(net, subscribers))}"\n'
             f'#!define TRUSTED_SOURCES "{trusted}"\n')
    if str(parameters.get("db_url")).startswith("postgres"):
        local += 'loadmodule "db_postgres.so"\n'
    return net.node("scscf", address, parameters, local + extra, options)


def call_back(psap: Peer, identity: str, destination: Address,
              headers: Sequence[str] = (CALLBACK,), method: str = "INVITE") -> Message:
    return psap.request(
        method, identity, destination, ["From: <sip:calltaker@psap.example>;tag=1", *headers])


def assert_reaches(psap: Peer, identity: str, destination: Address, handset: Peer,
                   headers: Sequence[str] = (CALLBACK,)) -> Message:
    """Calls, and sees the handset answer. Returns the INVITE as it arrived there."""
    invite = call_back(psap, identity, destination, headers)
    received = handset.expect("INVITE", invite)
    handset.respond(received, 200)
    psap.response(invite, 200)
    return received


def fill_bindings(path: Path, count: int, handset: Address) -> None:
    """Stores bindings as a VoLTE handset makes them, for sip:user0@ims.test and on. Each has a
    tel, a second SIP and a barred identity too."""
    def row(serial: int) -> list[object]:
        imsi = f"00101{serial:010}@ims.mnc001.mcc001.3gppnetwork.test"
        number = f"+1{200 + serial // 100}55501{serial % 100:02}"
        contact = (f'<sip:{imsi[:15]}@{handset};sos>;+sip.instance="<urn:gsma:imei:00000000-'
                   f'{serial:06}-0>";+g.3gpp.icsi-ref="urn%253Aurn-7%253A3gpp-service.ims.icsi.'
                   'mmtel";+g.3gpp.smsip;+g.3gpp.srvcc-alerting;+g.3gpp.mid-call;audio;video')
        return [imsi, f"sip:{imsi}", f"sip:user{serial}@ims.test tel:{number} "
                f"sip:{number}@ims.mnc001.mcc001.3gppnetwork.test", f"sip:{imsi}", contact,
                f"<sip:term@{handset};lr>", f"{md5(imsi)}@{handset.host}", "", 2,
                int(time.time()) + 3600, 1, serial + 1]

    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executemany(f"INSERT INTO emergency_bindings VALUES ({', '.join('?' * 12)})",
                             map(row, range(count)))
