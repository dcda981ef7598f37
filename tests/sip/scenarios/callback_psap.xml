<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP calls back (RFC 7090), and hangs up. With the priority "normal" it is an ordinary call.
     Options: -key callee URI -key priority psap-callback -->
<scenario name="PSAP callback">
  <send retrans="500">
    <![CDATA[
      INVITE [callee] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:calltaker@psap.example>;tag=[pid]-[call_number]
      To: <[callee]>
      Call-ID: [call_id]
      CSeq: 1 INVITE
      Contact: <sip:calltaker@[local_ip]:[local_port]>
      Priority: [priority]
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="200" rrs="true"/>

  <send>
    <![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      [routes]
      From: <sip:calltaker@psap.example>;tag=[pid]-[call_number]
      To: <[callee]>[peer_tag_param]
      Call-ID: [call_id]
      CSeq: 1 ACK
      Content-Length: 0

    ]]>
  </send>

  <send retrans="500">
    <![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      [routes]
      From: <sip:calltaker@psap.example>;tag=[pid]-[call_number]
      To: <[callee]>[peer_tag_param]
      Call-ID: [call_id]
      CSeq: 2 BYE
      Content-Length: 0

    ]]>
  </send>
  <recv response="200"/>
</scenario>
