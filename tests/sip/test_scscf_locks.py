"""The locks of ims_usrloc_scscf, which each callback takes."""
from harness.address import PSAP, SCSCF
from harness.lab import Lab, Setup
from harness.registrar import assert_reaches


def test_no_slot_of_the_location_table_stays_locked(net):
    """Under tlsf the table gets used memory. The identities cover its 512 slots, and the workers
    take turns, so one would wait for ever for a lock that the other has kept."""
    lab = Lab(net, scscf=Setup({"home_country": "DE"}, options=["-m", "256", "-x", "tlsf"]))
    psap = net.peer(PSAP)
    for number in range(10):
        user = lab.subscriber(aliases=[f"sip:{number}.{n * n}@ims.test" for n in range(250)])
        phone = net.peer(lab.new_address())
        lab.register(phone, user, emergency=True)
        for _ in range(4):
            assert_reaches(psap, user.sip, SCSCF, phone)
