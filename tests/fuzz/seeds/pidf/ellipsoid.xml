<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<tuple><p:geopriv><p:location-info>
<s:Ellipsoid><g:pos>-17,5 179,9 3</g:pos><s:semiMajorAxis uom="urn:ogc:def:uom:EPSG::9001">40000</s:semiMajorAxis><s:semiMinorAxis uom="urn:ogc:def:uom:EPSG::9002">30</s:semiMinorAxis><s:orientation uom="urn:ogc:def:uom:EPSG::9101">1.2</s:orientation></s:Ellipsoid>
</p:location-info></p:geopriv></tuple>
</presence>
