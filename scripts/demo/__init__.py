"""`make demo`: a few calls through real Kamailio nodes, on loopback."""
