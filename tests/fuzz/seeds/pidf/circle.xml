<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<d:device><p:geopriv><p:location-info>
<s:Circle><g:pos>52.5 13.4</g:pos><s:radius uom="urn:ogc:def:uom:EPSG::9001">9000</s:radius></s:Circle>
</p:location-info></p:geopriv></d:device>
</presence>
