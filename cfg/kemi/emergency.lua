-- The three include files, for a Lua script. Load it with dofile(), and call
-- each function where the manual calls the route of that name. Each returns
-- true when it has handled the request, and the caller must then return.

local em = KSR.ims_emergency
local emergency = {}

-- route(EMERGENCY_PCSCF). prepare, if given, runs before the request is relayed.
function emergency.pcscf(ecscf_set, prepare)
	if em.emergency_inspect() < 0 then
		return false
	end
	if KSR.pv.is_null("$emergency(reason)") then
		if prepare then
			prepare()
		end
		if em.emergency_relay(ecscf_set) > 0 then
			return true
		end
	end
	em.emergency_refuse()
	return true
end

-- route(EMERGENCY_REGISTER)
function emergency.register()
	return em.emergency_register() > 0
end

local function relay_to_normal_contact()
	return em.emergency_fall_back() > 0
		and KSR.registrar.lookup("location") > 0
		and KSR.tm.t_relay() > 0
end

-- route(EMERGENCY_CALLBACK)
function emergency.callback()
	if em.emergency_lookup() < 0 then
		return false
	end
	KSR.rr.record_route()
	KSR.tm.t_set_disable_6xx(1)
	KSR.tm.t_on_failure("ksr_emergency_callback_failed")
	if KSR.tm.t_relay() < 0 and not relay_to_normal_contact() then
		KSR.sl.send_reply(480, "Temporarily Unavailable")
	end
	return true
end

-- route(EMERGENCY_ECSCF)
function emergency.ecscf()
	if KSR.siputils.has_totag() > 0 or KSR.is_ACK() then
		em.emergency_track()
		return false
	end
	if em.is_emergency_ruri() > 0 then
		KSR.rr.record_route()
		if KSR.is_INVITE() then
			KSR.dialog.dlg_manage()
		end
		em.emergency_track()
		ksr_emergency_select()
	elseif KSR.is_OPTIONS() and KSR.is_myself_ruri() then
		KSR.sl.sl_send_reply(200, "OK")
	else
		KSR.sl.sl_send_reply(403, "Forbidden")
	end
	return true
end

local function give_up()
	KSR.sl.send_reply(480, "No Emergency Centre Reached")
end

local function relay_to_psap()
	while em.emergency_resolve("ksr_emergency_select") < 0 and KSR.tm.t_relay() < 0 do
		if em.emergency_next_psap() < 0 then
			return give_up()
		end
	end
end

local function waits_for_lookup()
	KSR.tm.t_on_failure("ksr_emergency_psap_failed")
	return em.emergency_locate("ksr_emergency_select") > 0
end

-- Kamailio calls the rest by name, so they are global.

function ksr_emergency_select()
	if waits_for_lookup() then
		return
	elseif em.select_psap() > 0 then
		relay_to_psap()
	else
		give_up()
	end
end

function ksr_emergency_psap_failed()
	if KSR.tm.t_is_canceled() > 0 then
		KSR.tm.t_reply(487, "Request Terminated")
	elseif waits_for_lookup() then
		return
	elseif em.emergency_next_psap() > 0 then
		relay_to_psap()
	elseif KSR.tm.t_check_status("3..|408|503") > 0 then
		give_up()
	end
end

function ksr_emergency_callback_failed()
	relay_to_normal_contact()
end

return emergency
