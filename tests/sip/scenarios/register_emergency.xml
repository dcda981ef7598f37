<?xml version="1.0" encoding="UTF-8"?>
<!-- A handset makes an emergency registration with digest authentication.
     Options: -s USER -au USER@DOMAIN -ap PASSWORD -key domain DOMAIN -key expires SECONDS -->
<scenario name="emergency registration">
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@[domain]>;tag=[pid]-[call_number]
      To: <sip:[service]@[domain]>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:[service]@[local_ip]:[local_port];sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"
      Expires: [expires]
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
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:[service]@[local_ip]:[local_port];sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"
      Expires: [expires]
      Supported: path
      [authentication]
      Content-Length: 0

    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
