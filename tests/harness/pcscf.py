"""A P-CSCF under test, with scripted E-CSCFs behind it."""
from typing import Mapping, Optional, Sequence
from xml.etree import ElementTree

from .address import ECSCF, HANDSET, PCSCF, Address
from .kamailio import Kamailio, modparams
from .lab import PATH_URI as PATH_URI
from .lab import Lab, Setup
from .message import Message
from .network import Network
from .peer import Peer

ECSCFS = [ECSCF, Address("127.0.0.51"), Address("127.0.0.52")]
SOS = "urn:service:sos"
MODULES = "jsonrpcs kex corex tm tmx sl rr pv textops siputils xlog cfgutils sanity dispatcher"
# Ordinary initial requests come back as 404, with what the module made of them.
HOST_ROUTE = """
include_file "emergency_pcscf.cfg"
request_route {
    $var(screened) = "no";
    if(emergency_screen()) { $var(screened) = "yes"; }
    if(!sanity_check("1511", "7")) { exit; }
    if(is_method("CANCEL")) {
        if(t_check_trans()) { t_relay(); }
        exit;
    }
    if(!is_method("ACK") && t_precheck_trans()) { t_check_trans(); exit; }
    t_check_trans();
    route_if_exists("BEFORE");
    route(EMERGENCY_PCSCF);
    if(has_totag()) {
        if(loose_route()) { t_relay(); }
        exit;
    }
    append_to_reply("X-Screened: $var(screened)\\r\\n");
    sl_send_reply("404", "Ordinary");
}
"""


def cell(mcc: int, area: int = 1, mnc: str = "01") -> str:
    return ("P-Access-Network-Info: 3GPP-E-UTRAN-FDD;"
            f"utran-cell-id-3gpp={mcc:03}{mnc}{area:04X}0000001")


def dispatcher_list(members: Sequence[object], flags: Sequence[int] = ()) -> str:
    """Set 112, in that order. A member is an Address or a URI."""
    return "".join(
        f"112 {getattr(member, 'uri', member)} {flags[n] if n < len(flags) else 0} {100 - n}\n"
        for n, member in enumerate(members))


def dispatcher_parameters(net: Network, members: str) -> str:
    folder = net.folder("dispatcher", {"list": members})
    return modparams({"list_file": folder / "list", "flags": 2}, "dispatcher")


def alt_service(response: Message) -> list[tuple[str, Optional[str]]]:
    """Checks the frame of a 3GPP XML body, and returns its elements and their text."""
    assert response.header("Content-Type") == "application/3gpp-ims+xml"
    root = ElementTree.fromstring(response.body)
    assert (root.tag, root.attrib) == ("ims-3gpp", {"version": "1"})
    assert [child.tag for child in root] == ["alternative-service"]
    return [(element.tag, element.text) for element in root[0]]


def check_380(response: Message, urn: str = SOS, action: Optional[str] = None) -> None:
    assert response.status == 380
    assert response.headers("Contact") == [f"<{urn}>"]
    assert response.headers("P-Asserted-Identity") == [f"<{PATH_URI}>"]
    elements = alt_service(response)
    assert elements[0] == ("type", "emergency") and elements[1][0] == "reason"
    assert elements[2:] == ([("action", action)] if action else [])


class Edge:
    """A handset and E-CSCFs. One of the start methods puts a P-CSCF between them."""
    node: Kamailio

    def __init__(self, net: Network, handset: Address = HANDSET) -> None:
        self.net = net
        self.handset = net.peer(handset)
        self.ecscfs = [net.peer(address) for address in ECSCFS]
        self.ecscf = self.ecscfs[0]

    def start_host(self, parameters: Optional[Mapping[str, object]] = None, script: str = "",
                   members: str = dispatcher_list(ECSCFS), top: str = "",
                   route: str = HOST_ROUTE, options: Sequence[str] = ()) -> "Edge":
        """A small deployment that takes the include file. `top` precedes its routes."""
        self.node = self.net.kamailio("pcscf", "\n".join([
            f"#!KAMAILIO\ndebug=2\nauto_aliases=no\nlisten=udp:{PCSCF}\nlisten=tcp:{PCSCF}",
            *(f'loadmodule "{name}.so"' for name in [*MODULES.split(), "ims_emergency"]),
            modparams({"home_country": "DE", "pcscf_uri": PATH_URI, **(parameters or {})}),
            dispatcher_parameters(self.net, members), top, route, script]), options)
        return self

    def start_node(self, parameters: Optional[Mapping[str, object]] = None, extra: str = "",
                   options: Sequence[str] = ()) -> "Edge":
        """The complete node."""
        self.node = self.net.node(
            "pcscf", PCSCF, {"pcscf_uri": PATH_URI, **(parameters or {})},
            dispatcher_parameters(self.net, dispatcher_list(ECSCFS)) + extra, options)
        return self

    def send(self, uri: str = SOS, headers: Sequence[str] = (), body: bytes = b"",
             method: str = "INVITE", sender: Optional[Peer] = None) -> Message:
        return (sender or self.handset).request(
            method, uri, PCSCF, ["To: <sip:help@ims.test>"] * all(
                not header.startswith("To:") for header in headers) + list(headers), body)

    def relayed(self, uri: str = SOS, headers: Sequence[str] = (), body: bytes = b"",
                method: str = "INVITE", sender: Optional[Peer] = None) -> Message:
        """The request as the first E-CSCF gets it. It is answered, and the answer arrives."""
        request = self.send(uri, headers, body, method, sender)
        received = self.ecscf.expect(method, request)
        self.ecscf.respond(received, 200)
        (sender or self.handset).response(request, 200)
        return received

    def answered(self, uri: str = SOS, headers: Sequence[str] = (), body: bytes = b"",
                 method: str = "INVITE", sender: Optional[Peer] = None) -> Message:
        """The final response to a request that no E-CSCF gets."""
        request = self.send(uri, headers, body, method, sender)
        response = (sender or self.handset).response(request)
        assert not self.ecscf.pending(request)
        return response

    def count(self, name: str) -> int:
        return self.node.statistics()[f"pcscf_{name}"]


class SharedLab(Lab):
    """A core that lasts for a file, while each test brings a P-CSCF with its own settings."""

    def __init__(self, net: Network) -> None:
        super().__init__(net, scscf=Setup(emergency={"home_country": "DE"}))
        self.pcscf.kill()

    def start_pcscf(self, test_net: Network, setup: Setup) -> Kamailio:
        self.pcscf = self._launch("pcscf", PCSCF, setup)
        test_net.callback(self.pcscf.kill)
        self.wait_for(self.pcscf)
        return self.pcscf


class LabEdge(Edge):
    """The host is the lab's P-CSCF, and the handset is registered through it."""

    def __init__(self, net: Network, lab: SharedLab) -> None:
        super().__init__(net, lab.new_address())
        self.lab = lab
        self.subscriber = lab.subscriber()

    def start_host(self, parameters: Optional[Mapping[str, object]] = None, script: str = "",
                   members: str = dispatcher_list(ECSCFS), top: str = "",
                   route: str = HOST_ROUTE, options: Sequence[str] = ()) -> "LabEdge":
        assert route == HOST_ROUTE, "the lab has its own request_route"
        self.node = self.lab.start_pcscf(self.net, Setup(
            emergency={"home_country": "DE", "pcscf_uri": PATH_URI, **(parameters or {})},
            defines=["WITH_TEST_ROUTE"] * ("route[BEFORE]" in script), options=options,
            extra="\n".join([dispatcher_parameters(self.net, members), top, script])))
        self.lab.register(self.handset, self.subscriber)
        return self
