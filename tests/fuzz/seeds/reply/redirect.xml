<?xml version="1.0"?>
<redirect xmlns="urn:ietf:params:xml:ns:lost1" target="lost.test"/>
