"""A complete E-CSCF node between scripted peers, on a few squares of data."""
import json
from typing import Any, Mapping, Optional, Sequence

from .address import ECSCF, PCSCF, Address
from .bodies import located, point
from .message import Message
from .network import Network
from .peer import Peer

# Each square is a degree wide, from 50 to 51 north. These are their middles.
WEST, EAST, PSTN, ABROAD = (point(50.5, lon + 0.5) for lon in (8, 9, 10, 11))
NOWHERE = point(10, 10)

ADDRESSES = {name: Address(f"127.0.1.{number}") for number, name in enumerate(
    ["west", "west2", "east", "abroad", "national", "bgcf", "ibcf", "lrf", "other"], 1)}
URIS = {name: f"sip:{name}@{address}" for name, address in ADDRESSES.items()}
PSTN_NUMBER = "tel:+12025550142"
PSAPS = f"""psap,uri,name,ibcf
west,{URIS["west"]},West,no
west,{URIS["west2"]},West,no
east,{URIS["east"]},East,no
pstn,{PSTN_NUMBER},On the telephone network,no
abroad,{URIS["abroad"]},Behind an interconnect,yes
national,{URIS["national"]},National,no
"""


def squares(*psaps: str) -> str:
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"psap": psap}, "geometry": {
            "type": "Polygon",
            "coordinates": [[[x, 50], [x + 1, 50], [x + 1, 51], [x, 51], [x, 50]]]}}
        for x, psap in enumerate(psaps, 8)]})


DATA = {"psaps.csv": PSAPS, "areas.geojson": squares("west", "east", "pstn", "abroad")}


class Rig:
    """rig["west"] is the peer at that address, and rig.caller stands where a P-CSCF would."""

    def __init__(self, net: Network, data: Optional[Mapping[str, str]] = None, extra: str = "",
                 options: Sequence[str] = (), transport: str = "udp", **parameters: object) -> None:
        self.data_dir = net.folder("data", {**DATA, **(data or {})})
        self.node = net.node("ecscf", ECSCF, {
            "data_dir": self.data_dir, "default_psap": "national", "orig_ioi": "ims.test",
            "bgcf_uri": URIS["bgcf"], "ibcf_uri": URIS["ibcf"], **parameters}, extra, options)
        self.caller = net.peer(PCSCF, transport)
        self.peers = {name: net.peer(address) for name, address in ADDRESSES.items()}

    def __getitem__(self, name: str) -> Peer:
        return self.peers[name]

    def call(self, where: Optional[str] = None, headers: Sequence[str] = (),
             uri: str = "urn:service:sos", method: str = "INVITE") -> Message:
        location_headers, body = located(where) if where else ([], b"")
        return self.caller.request(
            method, uri, ECSCF, [f"Route: <{ECSCF.uri};lr>", *location_headers, *headers], body)

    def record(self, request: Message) -> Any:
        """The call's line in the log, once it has its final response."""
        line = self.node.wait_for_log(f'emergency call {{"call_id":"{request.call_id}"')
        return json.loads(line[line.index("{"):])

    def results(self, request: Message) -> list[tuple[str, str]]:
        return [(target["uri"], target["result"]) for target in self.record(request)["targets"]]

    def counter(self, name: str) -> int:
        return self.node.statistics()[name]
