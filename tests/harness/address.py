"""A loopback endpoint."""
import ipaddress
import socket
from dataclasses import dataclass


@dataclass(frozen=True)
class Address:
    host: str
    port: int = 5060

    def __post_init__(self) -> None:
        if not ipaddress.ip_address(self.host).is_loopback:
            raise ValueError(f"{self.host} is not a loopback address")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def uri(self) -> str:
        return f"sip:{self}"

    @property
    def family(self) -> socket.AddressFamily:
        return socket.AF_INET6 if ":" in self.host else socket.AF_INET

    @property
    def pair(self) -> tuple[str, int]:
        return self.host, self.port


# Where the tests put things. Each test file has a loopback of its own.
HANDSET = Address("127.0.0.10")
PCSCF = Address("127.0.0.20")
ICSCF = Address("127.0.0.30")
SCSCF = Address("127.0.0.40")
ECSCF = Address("127.0.0.50")
PSAP = Address("127.0.0.60")
