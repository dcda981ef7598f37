<?xml version="1.0" encoding="ISO-8859-1"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
 xmlns:s="http://www.opengis.net/pidflo/1.0">
<d:person><p:geopriv><p:location-info>
<g:Point><g:coordinates>52:30:00N 13:24:00E</g:coordinates></g:Point>
</p:location-info></p:geopriv></d:person>
<tuple><p:geopriv><p:location-info>
<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"><country>DE</country><A1>Bayern</A1><A2>Bad Tölz</A2><PC>83646</PC><RD>A &amp; B</RD></civicAddress>
</p:location-info></p:geopriv></tuple>
</presence>
