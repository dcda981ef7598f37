"""An application server that applies no service, and notes what it was shown."""
from .address import Address
from .message import Message
from .peer import token
from .transport import Send, Transport


class ApplicationServer:
    """Accepts third-party REGISTERs, and hands other requests back as a stateless proxy."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.requests: list[Message] = []
        self._transport = Transport(address, "udp", self._deliver)

    def close(self) -> None:
        self._transport.close()

    def seen(self, method: str, identity: str) -> list[Message]:
        """The requests of a method that have the identity in To."""
        return [request for request in self.requests
                if request.is_a(method) and request.uris("To") == [identity]]

    def _deliver(self, data: bytes, send: Send) -> None:
        message = Message(data)
        if not message.status and all(data != request.raw for request in self.requests):
            self.requests.append(message)
        if message.is_a("REGISTER"):
            copied = [f"{name}: {value}" for name in ("Via", "From", "Call-ID", "CSeq")
                      for value in message.headers(name)]
            send(Message.build(
                "SIP/2.0 200 OK", [*copied, f"To: {message.header('To')};tag={token()}"]).raw)
        else:
            send(self._passed_on(message).raw)

    def _passed_on(self, message: Message) -> Message:
        vias, routes = message.values("Via"), message.values("Route")[1:]
        vias = vias[1:] if message.status else [
            f"SIP/2.0/UDP {self.address};branch={message.branch}.as", *vias]
        rest = [f"{name}: {value}" for name, value in message.fields
                if name not in ("via", "route", "content-length")]
        return Message.build(message.start_line, [
            *(f"Via: {via}" for via in vias), *(f"Route: {route}" for route in routes), *rest],
            message.body)
