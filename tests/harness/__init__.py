"""Runs real Kamailio nodes, SIPp and scripted SIP peers on loopback."""
