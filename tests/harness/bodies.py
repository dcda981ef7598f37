"""Bodies as a handset sends them."""
from typing import Sequence

SDP = (b"v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
       b"m=audio 40000 RTP/AVP 8\r\n")
WGS84 = 'srsName="urn:ogc:def:crs:EPSG::4326"'


def point(lat: float, lon: float) -> str:
    return f"<gml:Point {WGS84}><gml:pos>{lat} {lon}</gml:pos></gml:Point>"


def circle(lat: float, lon: float, metres: float) -> str:
    return (f"<gs:Circle {WGS84}><gml:pos>{lat} {lon}</gml:pos>"
            f'<gs:radius uom="urn:ogc:def:uom:EPSG::9001">{metres}</gs:radius></gs:Circle>')


def civic(**fields: str) -> str:
    return ('<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">'
            + "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
            + "</civicAddress>")


def pidf(location: str) -> bytes:
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gml="http://www.opengis.net/gml"
 xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="pres:caller@ims.test">
<dm:device id="handset"><gp:geopriv><gp:location-info>{location}</gp:location-info>
<gp:usage-rules/></gp:geopriv></dm:device></presence>""".encode()


def multipart(parts: Sequence[tuple[Sequence[str], bytes]], boundary: str = "part") -> bytes:
    return b"".join(
        "\r\n".join([f"--{boundary}", *headers, "", ""]).encode() + content + b"\r\n"
        for headers, content in parts) + f"--{boundary}--\r\n".encode()


def located(location: str) -> tuple[list[str], bytes]:
    """The headers and body of an INVITE with SDP and a location by value."""
    return ["Geolocation: <cid:here@ims.test>", "Geolocation-Routing: yes",
            "Content-Type: multipart/mixed;boundary=part"], multipart([
                (["Content-Type: application/sdp"], SDP),
                (["Content-Type: application/pidf+xml", "Content-ID: <here@ims.test>"],
                 pidf(location))])
