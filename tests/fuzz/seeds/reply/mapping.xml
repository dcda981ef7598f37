<findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1">
<mapping expires="2030-01-01T01:10:00.5+01:00"><displayName>North</displayName>
<uri>xmpp:a@psap.test</uri><uri> sip:a@psap.test </uri></mapping>
<mapping expires="NO-EXPIRATION"><uri>tel:+15550100</uri></mapping>
<warnings><defaultMappingReturned/></warnings></findServiceResponse>
