<?xml version="1.0" encoding="UTF-8"?>
<!-- A handset calls with its position by value (RFC 6442), and hangs up.
     Options: -s USER -key domain DOMAIN -key uri URI
     -inf FILE, whose rows are LATITUDE;LONGITUDE -->
<scenario name="emergency call with a position">
  <send retrans="500">
    <![CDATA[
      INVITE [uri] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <[uri]>
      Call-ID: [call_id]
      CSeq: 1 INVITE
      Contact: <sip:[service]@[local_ip]:[local_port];transport=[transport]>
      Geolocation: <cid:position@[domain]>
      Geolocation-Routing: yes
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/sdp

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
      a=rtpmap:8 PCMA/8000

      --part
      Content-Type: application/pidf+xml
      Content-ID: <position@[domain]>

      <?xml version="1.0" encoding="UTF-8"?>
      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gml="http://www.opengis.net/gml" entity="pres:[service]@[domain]">
      <dm:device id="handset"><gp:geopriv><gp:location-info>
      <gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>[field0] [field1]</gml:pos></gml:Point>
      </gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv>
      <dm:deviceID>urn:gsma:imei:00000000-000000-0</dm:deviceID></dm:device>
      </presence>
      --part--
    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="183" optional="true"/>
  <recv response="200" rrs="true" rtd="true"/>

  <send>
    <![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      [routes]
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <[uri]>[peer_tag_param]
      Call-ID: [call_id]
      CSeq: 1 ACK
      Content-Length: 0

    ]]>
  </send>
  <pause/>

  <send retrans="500">
    <![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      [routes]
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <[uri]>[peer_tag_param]
      Call-ID: [call_id]
      CSeq: 2 BYE
      Content-Length: 0

    ]]>
  </send>
  <recv response="200"/>
</scenario>
