"""`make drill`: faults under steady SIPp traffic, with every call accounted for."""
