<locationResponse xmlns="urn:ietf:params:xml:ns:geopriv:held">
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<d:device><p:geopriv><p:location-info>
<g:Point><g:pos>52.5 13.4</g:pos></g:Point><civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"><country>DE</country><A1>Bayern</A1><A2>Bad Tölz</A2><PC>83646</PC><RD>A &amp; B</RD></civicAddress>
</p:location-info></p:geopriv></d:device>
</presence>
</locationResponse>
