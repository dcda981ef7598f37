<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP answers once the caller has its resources (RFC 3312). The INVITE's Via lines,
     and its Record-Route lines, must each stand together. -->
<scenario name="PSAP answers with preconditions">
  <recv request="INVITE">
    <action>
      <ereg regexp="Via:[[:print:]]*([[:space:]]+Via:[[:print:]]*)*" search_in="msg" check_it="true" assign_to="vias"/>
      <ereg regexp="Record-Route:[[:print:]]*([[:space:]]+Record-Route:[[:print:]]*)*" search_in="msg" check_it="true" assign_to="routes"/>
      <ereg regexp=".*" search_in="hdr" header="CSeq:" assign_to="cseq"/>
    </action>
  </recv>

  <send retrans="500">
    <![CDATA[
      SIP/2.0 183 Session Progress
      [last_Via:]
      [last_Record-Route:]
      [last_From:]
      [last_To:];tag=[pid]-[call_number]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
      Require: 100rel, precondition
      RSeq: 1
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
      a=rtpmap:8 PCMA/8000
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
      a=conf:qos remote sendrecv
    ]]>
  </send>
  <recv request="PRACK"/>

  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0

    ]]>
  </send>
  <recv request="UPDATE"/>

  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 2 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 8
      a=rtpmap:8 PCMA/8000
      a=curr:qos local sendrecv
      a=curr:qos remote sendrecv
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
    ]]>
  </send>
  <!-- Keeps a proxy from letting the next response overtake this one. -->
  <pause milliseconds="100"/>

  <send retrans="500">
    <![CDATA[
      SIP/2.0 200 OK
      [$vias]
      [$routes]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      CSeq:[$cseq]
      Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
      Content-Length: 0

    ]]>
  </send>
  <!-- A proxy with several workers may let the BYE overtake it. -->
  <recv request="ACK" optional="true"/>
  <recv request="BYE"/>

  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0

    ]]>
  </send>
</scenario>
