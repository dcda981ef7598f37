<?xml version="1.0" encoding="UTF-8"?>
<!-- A handset dials a number and gets a 380 that asks for an emergency registration. It
     registers with digest authentication, calls the URN in the 380's Contact, and hangs up.
     SIPp ignores what precedes /// in a Call-ID, so each step can have its own.
     Options: -s USER -key domain DOMAIN -key uri URI -key access ACCESS_NETWORK_INFO
     -au USER@DOMAIN -ap PASSWORD -auth_uri DOMAIN -->
<scenario name="380, emergency registration, new call">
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
      P-Access-Network-Info: [access]
      Accept: application/sdp, application/3gpp-ims+xml
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
      a=rtpmap:8 PCMA/8000
    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="380">
    <action>
      <ereg regexp="urn:service:sos[^>]*" search_in="hdr" header="Contact:" check_it="true" assign_to="urn"/>
      <ereg regexp="type>emergency./type" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="action>emergency-registration./action" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <Reference variables="seen"/>

  <send>
    <![CDATA[
      ACK [uri] SIP/2.0
      [last_Via:]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <[uri]>[peer_tag_param]
      Call-ID: [call_id]
      CSeq: 1 ACK
      Content-Length: 0

    ]]>
  </send>

  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <sip:[service]@[domain]>
      Call-ID: register///[call_id]
      CSeq: 2 REGISTER
      Contact: <sip:[service]@[local_ip]:[local_port];sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"
      Expires: 600
      Supported: path
      Authorization: Digest username="[service]@[domain]", realm="[domain]", uri="sip:[domain]", nonce="", response=""
      Content-Length: 0

    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="401" auth="true"/>

  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <sip:[service]@[domain]>
      Call-ID: register///[call_id]
      CSeq: 3 REGISTER
      Contact: <sip:[service]@[local_ip]:[local_port];sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"
      Expires: 600
      Supported: path
      [authentication]
      Content-Length: 0

    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="200"/>

  <send retrans="500">
    <![CDATA[
      INVITE [$urn] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <[$urn]>
      Call-ID: again///[call_id]
      CSeq: 4 INVITE
      Contact: <sip:[service]@[local_ip]:[local_port];sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"
      P-Access-Network-Info: [access]
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
      a=rtpmap:8 PCMA/8000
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
      To: <[$urn]>[peer_tag_param]
      Call-ID: again///[call_id]
      CSeq: 4 ACK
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
      To: <[$urn]>[peer_tag_param]
      Call-ID: again///[call_id]
      CSeq: 5 BYE
      Content-Length: 0

    ]]>
  </send>
  <recv response="200"/>
</scenario>
