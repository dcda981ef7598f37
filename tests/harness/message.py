"""SIP messages as they are on the wire."""
import re
from typing import Iterable, Optional

COMPACT = {"v": "via", "f": "from", "t": "to", "i": "call-id", "m": "contact",
           "l": "content-length", "c": "content-type", "k": "supported", "x": "session-expires"}
LIST_ITEM = re.compile(r'(?:"(?:\\.|[^"])*"|<[^>]*>|[^,])+')


def long_name(name: str) -> str:
    name = name.strip().lower()
    return COMPACT.get(name, name)


def uri_of(value: str) -> str:
    """The URI in a name-addr or addr-spec."""
    bracketed = re.search(r"<([^>]*)>", value)
    return bracketed[1] if bracketed else value.partition(";")[0].strip()


def params_of(value: str) -> dict[str, str]:
    """The name=value pairs of a header such as P-Charging-Vector."""
    pairs = (item.partition("=") for item in re.findall(r'(?:"[^"]*"|[^;])+', value))
    return {name.strip().lower(): text.strip() for name, _, text in pairs}


class Message:
    def __init__(self, raw: bytes) -> None:
        self.raw = raw
        head, _, self.body = raw.partition(b"\r\n\r\n")
        self.start_line, *lines = re.split(r"\r\n(?![ \t])", head.decode(errors="replace"))
        self.fields = [(long_name(name), value.strip())
                       for name, _, value in (line.partition(":") for line in lines)]
        first, second = self.start_line.split(" ")[:2]
        self.status = int(second) if first == "SIP/2.0" else 0
        self.uri = "" if self.status else second

    @classmethod
    def build(cls, start_line: str, headers: Iterable[str], body: bytes = b"") -> "Message":
        head = "\r\n".join([start_line, *headers, f"Content-Length: {len(body)}", "", ""])
        return cls(head.encode(errors="surrogateescape") + body)

    def __repr__(self) -> str:
        return self.raw[:2000].decode(errors="replace")

    def headers(self, name: str) -> list[str]:
        """The value of each header line of that name."""
        return [value for field, value in self.fields if field == long_name(name)]

    def header(self, name: str) -> Optional[str]:
        """The value of a header that must not be repeated."""
        found = self.headers(name)
        assert len(found) <= 1, f"{name} is repeated in\n{self}"
        return found[0] if found else None

    def values(self, name: str) -> list[str]:
        """The items of a list, however it is spread over lines."""
        return [item.strip() for line in self.headers(name) for item in LIST_ITEM.findall(line)]

    def uris(self, name: str) -> list[str]:
        return [uri_of(value) for value in self.values(name)]

    def is_a(self, what: str | int) -> bool:
        """Whether it is a request of that method, or a response of that status."""
        return what == (self.status or self.method)

    @property
    def call_id(self) -> str:
        return self.headers("Call-ID")[0]

    @property
    def cseq(self) -> int:
        return int(self.headers("CSeq")[0].split()[0])

    @property
    def method(self) -> str:
        """Of a response, the method that it answers."""
        return self.headers("CSeq")[0].split()[1]

    @property
    def branch(self) -> str:
        return params_of(self.values("Via")[0]).get("branch", "")
