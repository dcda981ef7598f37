"""The three include files, for a Python script.

Derive the script's handler from Emergency, and call each public method where the manual calls
the route of that name. Each returns True when it has handled the request, and the caller must
then return.
"""
from typing import Callable, Optional

import KSR

em = KSR.ims_emergency


class Emergency:
    def emergency_pcscf(self, ecscf_set: int,
                        prepare: Optional[Callable[[], object]] = None) -> bool:
        """prepare, if given, runs before the request is relayed."""
        if em.emergency_inspect() < 0:
            return False
        if KSR.pv.is_null("$emergency(reason)"):
            if prepare:
                prepare()
            if em.emergency_relay(ecscf_set) > 0:
                return True
        em.emergency_refuse()
        return True

    def emergency_register(self) -> bool:
        return bool(em.emergency_register() > 0)

    def emergency_callback(self) -> bool:
        if em.emergency_lookup() < 0:
            return False
        KSR.rr.record_route()
        KSR.tm.t_set_disable_6xx(1)
        KSR.tm.t_on_failure("ksr_emergency_callback_failed")
        if KSR.tm.t_relay() < 0 and not relay_to_normal_contact():
            KSR.sl.send_reply(480, "Temporarily Unavailable")
        return True

    def emergency_ecscf(self) -> bool:
        if KSR.siputils.has_totag() > 0 or KSR.is_ACK():
            em.emergency_track()
            return False
        if em.is_emergency_ruri() > 0:
            KSR.rr.record_route()
            if KSR.is_INVITE():
                KSR.dialog.dlg_manage()
            em.emergency_track()
            self.ksr_emergency_select()
        elif KSR.is_OPTIONS() and KSR.is_myself_ruri():
            KSR.sl.sl_send_reply(200, "OK")
        else:
            KSR.sl.sl_send_reply(403, "Forbidden")
        return True

    # Kamailio calls the rest by name.

    def ksr_emergency_select(self, *_: object) -> int:
        if waits_for_lookup():
            pass
        elif em.select_psap() > 0:
            relay_to_psap()
        else:
            give_up()
        return 1

    def ksr_emergency_psap_failed(self, *_: object) -> int:
        if KSR.tm.t_is_canceled() > 0:
            KSR.tm.t_reply(487, "Request Terminated")
        elif waits_for_lookup():
            pass
        elif em.emergency_next_psap() > 0:
            relay_to_psap()
        elif KSR.tm.t_check_status("3..|408|503") > 0:
            give_up()
        return 1

    def ksr_emergency_callback_failed(self, *_: object) -> int:
        relay_to_normal_contact()
        return 1


def relay_to_normal_contact() -> bool:
    return bool(em.emergency_fall_back() > 0 and KSR.registrar.lookup("location") > 0
                and KSR.tm.t_relay() > 0)


def waits_for_lookup() -> bool:
    KSR.tm.t_on_failure("ksr_emergency_psap_failed")
    return bool(em.emergency_locate("ksr_emergency_select") > 0)


def relay_to_psap() -> None:
    while em.emergency_resolve("ksr_emergency_select") < 0 and KSR.tm.t_relay() < 0:
        if em.emergency_next_psap() < 0:
            give_up()
            return


def give_up() -> None:
    KSR.sl.send_reply(480, "No Emergency Centre Reached")
