<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<d:device><p:geopriv><p:location-info>
<s:ArcBand><g:pos>52.5 13.4</g:pos><s:innerRadius uom="urn:ogc:def:uom:EPSG::9001">500</s:innerRadius><s:outerRadius uom="urn:ogc:def:uom:EPSG::9036">20</s:outerRadius><s:startAngle uom="urn:ogc:def:uom:EPSG::9102">20</s:startAngle><s:openingAngle uom="urn:ogc:def:uom:EPSG::9102">120</s:openingAngle></s:ArcBand>
</p:location-info></p:geopriv></d:device>
</presence>
