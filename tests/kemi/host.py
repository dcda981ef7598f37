"""A host for each role, chosen by the address that the request came to."""
import KSR
from emergency import Emergency, em


def probe():
    for result in (
            em.emergency_shed(30), em.emergency_in_core("127.0.0.40"), em.emergency_add_path(),
            em.emergency_sign_dialog(), em.emergency_bearer_refused(), em.is_emergency_register()):
        KSR.hdr.append_to_reply(f"Result: {result}\r\n")
    if KSR.is_MESSAGE():
        em.build_380_alt_service("Use <CS>", "emergency-registration", "sip:edge.test")
    else:
        em.build_380_alt_service_default()
    KSR.sl.send_reply(380, "Alternative Service")


class Host(Emergency):
    def child_init(self, rank):
        return 0

    def ksr_request_route(self, msg):
        role = KSR.pv.get("$Ri")
        em.emergency_screen()
        if KSR.hdr.is_present("Probe") > 0:
            probe()
        elif (KSR.tmx.t_precheck_trans() > 0 or KSR.tm.t_check_trans() == 0
              or role == "127.0.0.20" and self.emergency_pcscf(112)
              or role == "127.0.0.50" and self.emergency_ecscf()):
            pass
        elif KSR.siputils.has_totag() > 0:
            if em.emergency_own_dialog() > 0 and KSR.rr.loose_route() > 0:
                KSR.tm.t_relay()
        elif KSR.is_REGISTER():
            if not self.emergency_register():
                KSR.registrar.save("location", 0)
        elif not self.emergency_callback():
            KSR.sl.sl_send_reply(404, "Ordinary")
        return 1

    def ksr_reply_route(self, msg):
        return 1

    def ksr_onsend_route(self, msg):
        return 1

    def on_event(self, msg, name):
        KSR.warn(f"EVENT {name} {KSR.pv.get('$emergency(psap)')}\n")
        return 1


def mod_init():
    return Host()
