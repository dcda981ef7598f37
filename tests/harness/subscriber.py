"""A subscription, and registering it with digest authentication."""
import hashlib
import re
from dataclasses import dataclass
from typing import Optional, Sequence

from .address import Address
from .message import Message
from .network import Network
from .peer import Peer, token, with_defaults
from .sipp import Sipp


def md5(*parts: str) -> str:
    return hashlib.md5(":".join(parts).encode()).hexdigest()


@dataclass
class Subscriber:
    user: str
    number: Optional[str] = None
    domain: str = "ims.test"
    password: str = "secret"
    aliases: Sequence[str] = ()  # further identities of the implicit set
    barred: bool = False  # the HSS refuses all but emergency registrations
    may_roam: bool = True
    barred_identities: Sequence[str] = ()  # marked so in the profile, like an IMSI's

    @property
    def private(self) -> str:
        return f"{self.user}@{self.domain}"

    @property
    def sip(self) -> str:
        return f"sip:{self.private}"

    @property
    def tel(self) -> str:
        return f"tel:{self.number}"

    @property
    def identities(self) -> list[str]:
        return [self.sip, *([self.tel] if self.number else []), *self.aliases]

    def contact(self, peer: Peer, emergency: bool = False) -> str:
        return peer.uri.replace("sip:", f"sip:{self.user}@") + (";sos" if emergency else "")

    def credentials(self, challenge: Optional[Message], uri: str) -> str:
        """Without a challenge, the empty credentials that name the private identity."""
        known = f'Digest username="{self.private}", realm="{self.domain}", uri="{uri}"'
        if challenge is None:
            return f'{known}, nonce="", response=""'
        nonce = re.findall(r'\bnonce="([^"]*)"', challenge.headers("WWW-Authenticate")[0])[0]
        response = md5(md5(self.private, self.domain, self.password), nonce, "00000001", "lab",
                       "auth", md5("REGISTER", uri))
        return (f'{known}, nonce="{nonce}", response="{response}", algorithm=MD5, qop=auth, '
                'nc=00000001, cnonce="lab"')


def start_registration(peer: Peer, subscriber: Subscriber, destination: Address,
                       emergency: bool = False, expires: Optional[int] = 600,
                       headers: Sequence[str] = (), cseq: int = 1) -> Message:
    """Sends REGISTER and answers the challenge. Returns the second REGISTER, whose response is
    still to come; or the first one's final response, if that is no challenge. A given header
    replaces the default of its name, and one with no value removes it."""
    uri = f"sip:{subscriber.domain}"
    common = with_defaults([
        f"From: <{subscriber.sip}>;tag={token()}", f"To: <{subscriber.sip}>", f"Call-ID: {token()}",
        f"Contact: <{subscriber.contact(peer, emergency)}>", "Supported: path",
        "Max-Forwards: 70", *([] if expires is None else [f"Expires: {expires}"])], headers)

    def send(number: int, challenge: Optional[Message]) -> Message:
        return peer.send(Message.build(f"REGISTER {uri} SIP/2.0", [
            f"Via: SIP/2.0/{peer.transport.upper()} {peer.address};branch=z9hG4bK{token()}",
            *(header for header in common if not header.endswith(":")), f"CSeq: {number} REGISTER",
            f"Authorization: {subscriber.credentials(challenge, uri)}"]), destination)

    first = peer.response(send(cseq, None))
    return send(cseq + 1, first) if first.status == 401 else first


def register(peer: Peer, subscriber: Subscriber, destination: Address, emergency: bool = False,
             expires: Optional[int] = 600, headers: Sequence[str] = (), cseq: int = 1,
             status: int = 200) -> Message:
    """Registers, and returns the final response, which must have that status."""
    sent = start_registration(peer, subscriber, destination, emergency, expires, headers, cseq)
    response = sent if sent.status else peer.response(sent)
    assert response.status == status, f"expected {status}, got\n{response}"
    return response


def register_with_sipp(net: Network, subscriber: Subscriber, local: Address, destination: Address,
                       emergency: bool = False, expires: int = 600) -> Sipp:
    """Starts SIPp on one of the registration scenarios."""
    return net.sipp(
        "register_emergency.xml" if emergency else "register_normal.xml", local, destination,
        keys={"domain": subscriber.domain, "expires": expires},
        options=["-s", subscriber.user, "-au", subscriber.private, "-ap", subscriber.password,
                 "-auth_uri", subscriber.domain])
