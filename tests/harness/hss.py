"""A simulated HSS: the far end of Cx (TS 29.228, TS 29.229)."""
import os
from typing import Optional
from xml.sax.saxutils import escape

from .address import Address
from .diameter import (AUTHORIZATION_REJECTED, REALM, SESSION_ID, SUCCESS, TGPP, UNABLE_TO_COMPLY,
                       USER_NAME, DiameterServer, Request, avp, experimental_result, result,
                       split_avps)
from .subscriber import Subscriber

CX = 16777216
UAR, SAR, LIR, MAR, RTR = 300, 301, 302, 303, 304
VISITED_NETWORK, PUBLIC_IDENTITY, SERVER_NAME, USER_DATA = 600, 601, 602, 606
NUMBER_AUTH_ITEMS, AUTH_SCHEME, AUTHENTICATE, AUTHORIZATION = 607, 608, 609, 610
AUTH_DATA_ITEM, ITEM_NUMBER, ASSIGNMENT_TYPE, UAR_FLAGS = 612, 613, 614, 637
DEREGISTRATION_REASON, REASON_CODE = 615, 616
PERMANENT_TERMINATION, NEW_SERVER_ASSIGNED = 0, 1
FIRST_REGISTRATION, SUBSEQUENT_REGISTRATION = 2001, 2002
USER_UNKNOWN, IDENTITIES_DONT_MATCH, NOT_REGISTERED, ROAMING_NOT_ALLOWED = 5001, 5002, 5003, 5004
ALREADY_REGISTERED = 5005
REGISTRATION, RE_REGISTRATION, UNREGISTERED_USER = 1, 2, 3
TIMEOUT_DEREGISTRATION, USER_DEREGISTRATION = 4, 5


def filter_criterion(priority: int, method: str, server: Address) -> str:
    return (f"<InitialFilterCriteria><Priority>{priority}</Priority><TriggerPoint>"
            "<ConditionTypeCNF>0</ConditionTypeCNF><SPT><ConditionNegated>0</ConditionNegated>"
            f"<Group>0</Group><Method>{method}</Method></SPT></TriggerPoint><ApplicationServer>"
            f"<ServerName>{server.uri}</ServerName><DefaultHandling>0</DefaultHandling>"
            "</ApplicationServer></InitialFilterCriteria>")


class Hss(DiameterServer):
    """New registrations go to `next_scscf`. Every profile sends REGISTER and INVITE to the
    application server."""

    def __init__(self, address: Address, scscf: Address, application_server: Address) -> None:
        self.next_scscf = scscf
        self.refuses_assignments = False
        self.names_the_user = True  # in an SAA
        self.user_data: Optional[str] = None  # sent in place of every profile
        self._application_server = application_server
        self._subscribers: dict[str, Subscriber] = {}
        self._assigned: dict[str, str] = {}
        super().__init__(address, CX)

    def add(self, subscriber: Subscriber) -> Subscriber:
        for identity in [subscriber.private, *subscriber.identities]:
            self._subscribers[identity] = subscriber
        return subscriber

    def scscf_of(self, subscriber: Subscriber) -> Optional[str]:
        return self._assigned.get(subscriber.private)

    def assign(self, subscriber: Subscriber, scscf: Address) -> None:
        """Moves a subscriber, as an operator does when an S-CSCF has failed."""
        self._assigned[subscriber.private] = scscf.uri

    def terminate(self, subscriber: Subscriber, reason: int) -> None:
        """Forgets the subscriber's S-CSCF, and sends an RTR."""
        del self._assigned[subscriber.private]
        self.tell_all(RTR, avp(SESSION_ID, subscriber.user) + avp(USER_NAME, subscriber.private)
                      + avp(DEREGISTRATION_REASON, avp(REASON_CODE, reason, TGPP), TGPP))

    def assignments(self, subscriber: Subscriber) -> list[int]:
        """The Server-Assignment-Type of each SAR so far."""
        return [request.number(ASSIGNMENT_TYPE) for request in self.requests
                if request.command == SAR and self._subject(request) is subscriber]

    def _subject(self, request: Request) -> Optional[Subscriber]:
        return self._subscribers.get(request.text(PUBLIC_IDENTITY))

    def answer(self, request: Request) -> bytes:
        identities = b"".join(avp(code, request.avps[code], vendor) for code, vendor in (
            (USER_NAME, 0), (PUBLIC_IDENTITY, TGPP)) if code in request.avps)
        subscriber = self._subject(request)
        if subscriber is None:
            return identities + experimental_result(USER_UNKNOWN)
        if request.text(USER_NAME) not in ("", subscriber.private):
            return identities + experimental_result(IDENTITIES_DONT_MATCH)
        if request.command == SAR and not self.names_the_user:
            identities = b""
        handlers = {UAR: self._authorize, MAR: self._challenge, SAR: self._assign,
                    LIR: self._locate}
        return identities + handlers[request.command](request, subscriber)

    def _authorize(self, request: Request, subscriber: Subscriber) -> bytes:
        if not request.number(UAR_FLAGS) & 1:  # not an emergency registration
            if subscriber.barred:
                return result(AUTHORIZATION_REJECTED)
            if not subscriber.may_roam and request.text(VISITED_NETWORK).strip('"') != REALM:
                return experimental_result(ROAMING_NOT_ALLOWED)
        assigned = self.scscf_of(subscriber)
        return (experimental_result(SUBSEQUENT_REGISTRATION if assigned else FIRST_REGISTRATION)
                + avp(SERVER_NAME, assigned or self.next_scscf.uri, TGPP))

    def _challenge(self, request: Request, subscriber: Subscriber) -> bytes:
        scheme = split_avps(request.avps[AUTH_DATA_ITEM])[AUTH_SCHEME]
        item = (avp(ITEM_NUMBER, 1, TGPP) + avp(AUTH_SCHEME, scheme, TGPP)
                + avp(AUTHENTICATE, os.urandom(16), TGPP)
                + avp(AUTHORIZATION, subscriber.password, TGPP))
        return result(SUCCESS) + avp(NUMBER_AUTH_ITEMS, 1, TGPP) + avp(AUTH_DATA_ITEM, item, TGPP)

    def _assign(self, request: Request, subscriber: Subscriber) -> bytes:
        if self.refuses_assignments:
            return result(UNABLE_TO_COMPLY)
        if self.scscf_of(subscriber) not in (None, request.text(SERVER_NAME)):
            return experimental_result(ALREADY_REGISTERED)
        if request.number(ASSIGNMENT_TYPE) > UNREGISTERED_USER:
            self._assigned.pop(subscriber.private, None)
            return result(SUCCESS)
        self._assigned[subscriber.private] = request.text(SERVER_NAME)
        return result(SUCCESS) + avp(USER_DATA, self.user_data or self._profile(subscriber), TGPP)

    def _locate(self, request: Request, subscriber: Subscriber) -> bytes:
        assigned = self.scscf_of(subscriber)
        if assigned is None:
            return experimental_result(NOT_REGISTERED)
        return result(SUCCESS) + avp(SERVER_NAME, assigned, TGPP)

    def _profile(self, subscriber: Subscriber) -> str:
        identities = "".join(
            "<PublicIdentity><BarringIndication>"
            f"{int(subscriber.barred or identity in subscriber.barred_identities)}"
            f"</BarringIndication><Identity>{escape(identity)}</Identity></PublicIdentity>"
            for identity in subscriber.identities)
        criteria = "".join(filter_criterion(priority, method, self._application_server)
                           for priority, method in enumerate(["REGISTER", "INVITE"]))
        return ('<?xml version="1.0" encoding="UTF-8"?><IMSSubscription>'
                f"<PrivateID>{escape(subscriber.private)}</PrivateID>"
                f"<ServiceProfile>{identities}{criteria}</ServiceProfile></IMSSubscription>")
