<?xml version="1.0" encoding="UTF-8"?>
<!-- A handset calls, and the network answers 380 with an sos URN in Contact.
     Options: -s USER -key domain DOMAIN -key uri URI -key access ACCESS_NETWORK_INFO -->
<scenario name="emergency call that gets a 380">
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
    </action>
  </recv>
  <Reference variables="urn,seen"/>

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
</scenario>
