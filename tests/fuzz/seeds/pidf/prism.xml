<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<d:device><p:geopriv><p:location-info>
<s:Prism srsName="urn:ogc:def:crs:EPSG::4979"><s:base><g:Polygon><g:exterior><g:LinearRing>
<g:posList>52 13 5 52 14 5 53 14 5 52 13 5</g:posList></g:LinearRing></g:exterior><g:interior><g:pos>52.5 13.4</g:pos></g:interior></g:Polygon></s:base></s:Prism>
</p:location-info></p:geopriv></d:device>
</presence>
