"""A simulated PCRF: the far end of Rx (TS 29.214)."""
from .address import Address
from .diameter import (AUTH_APPLICATION_ID, SUCCESS, DiameterServer, Request, avp,
                       experimental_result, result)

RX = 16777236
AAR = 265
REQUESTED_SERVICE_NOT_AUTHORIZED = 5063


class Pcrf(DiameterServer):
    """Grants every bearer, or none while `refuses` is set."""

    def __init__(self, address: Address) -> None:
        self.refuses = False
        super().__init__(address, RX)

    @property
    def bearer_requests(self) -> list[Request]:
        return [request for request in self.requests if request.command == AAR]

    def answer(self, request: Request) -> bytes:
        refused = self.refuses and request.command == AAR
        return avp(AUTH_APPLICATION_ID, RX) + (
            experimental_result(REQUESTED_SERVICE_NOT_AUTHORIZED) if refused else result(SUCCESS))
