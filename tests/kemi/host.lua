-- A host for each role, chosen by the address that the request came to.
local emergency = dofile("emergency.lua")
local em = KSR.ims_emergency

local function probe()
	for _, result in ipairs({
		em.emergency_shed(30), em.emergency_in_core("127.0.0.40"), em.emergency_add_path(),
		em.emergency_sign_dialog(), em.emergency_bearer_refused(), em.is_emergency_register(),
	}) do
		KSR.hdr.append_to_reply("Result: " .. math.floor(result) .. "\r\n")
	end
	if KSR.is_MESSAGE() then
		em.build_380_alt_service("Use <CS>", "emergency-registration", "sip:edge.test")
	else
		em.build_380_alt_service_default()
	end
	KSR.sl.send_reply(380, "Alternative Service")
end

function ksr_request_route()
	local role = KSR.pv.get("$Ri")
	em.emergency_screen()
	if KSR.hdr.is_present("Probe") > 0 then
		return probe()
	end
	if KSR.tmx.t_precheck_trans() > 0 or KSR.tm.t_check_trans() == 0 then
		return
	end
	if role == "127.0.0.20" and emergency.pcscf(112) then
		return
	elseif role == "127.0.0.50" and emergency.ecscf() then
		return
	elseif KSR.siputils.has_totag() > 0 then
		if em.emergency_own_dialog() > 0 and KSR.rr.loose_route() > 0 then
			KSR.tm.t_relay()
		end
	elseif KSR.is_REGISTER() then
		if not emergency.register() then
			KSR.registrar.save("location", 0)
		end
	elseif not emergency.callback() then
		KSR.sl.sl_send_reply(404, "Ordinary")
	end
end

function on_event(name)
	KSR.warn("EVENT " .. name .. " " .. KSR.pv.get("$emergency(psap)") .. "\n")
end
