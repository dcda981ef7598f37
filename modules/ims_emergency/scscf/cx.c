#include "scscf/cx.h"

#include <arpa/inet.h>
#include <stdatomic.h>

#include "modules/cdp/cdp_load.h"

#include "common/sip.h"
#include "scscf/settings.h"

#define NO_STATE_MAINTAINED 1
#define FIRST_PERMANENT_FAILURE 5000

/* A request under way. Its ticket is also the parameter of cdp's callback,
 * which may still come after a failed send; whoever clears the ticket reports.
 */
typedef struct slot {
	atomic_uintptr_t ticket;
	atomic_uint end_to_end;
	em_sar_t sar;
} slot_t;

static struct cdp_binds cdp;
static const em_cx_handler_t *handler;
static slot_t *slots;
static em_slice_t server_name, realm, forced_peer;

static const char *host_module(void)
{
	return module_loaded("ims_registrar_scscf") ? "ims_registrar_scscf"
												: "ims_auth";
}

em_slice_t em_cx_server_name(void)
{
	em_slice_t name = em_host_parameter(host_module(), "scscf_name");

	if(!module_loaded("cdp"))
		return (em_slice_t){0};
	return name.len ? name : em_host_parameter("ims_auth", "name");
}

static AAA_AVP *new_avp(unsigned code, unsigned vendor, em_slice_t data)
{
	return cdp.AAACreateAVP(code,
			AAA_AVP_FLAG_MANDATORY
					| (vendor ? AAA_AVP_FLAG_VENDOR_SPECIFIC : 0),
			vendor, (char *)data.s, data.len, AVP_DUPLICATE_DATA);
}

static bool add_bytes(
		AAAMessage *message, unsigned code, unsigned vendor, em_slice_t data)
{
	AAA_AVP *avp = new_avp(code, vendor, data);

	if(avp && cdp.AAAAddAVPToMessage(message, avp, message->avpList.tail) == 0)
		return true;
	if(avp)
		cdp.AAAFreeAVP(&avp);
	return false;
}

static bool add_number(
		AAAMessage *message, unsigned code, unsigned vendor, uint32_t value)
{
	uint32_t wire = htonl(value);

	return add_bytes(
			message, code, vendor, (em_slice_t){(char *)&wire, sizeof(wire)});
}

static bool add_application(AAAMessage *message)
{
	const uint32_t head = htonl((uint32_t)AAA_AVP_FLAG_MANDATORY << 24 | 12);
	const uint32_t group[] = {htonl(AVP_Vendor_Id), head,
			htonl(IMS_vendor_id_3GPP), htonl(AVP_Auth_Application_Id), head,
			htonl(IMS_Cx)};

	return add_bytes(message, AVP_Vendor_Specific_Application_Id, 0,
			(em_slice_t){(const char *)group, sizeof(group)});
}

static AAAMessage *new_request(const em_sar_t *sar, em_slice_t public_id)
{
	const unsigned tgpp = IMS_vendor_id_3GPP;
	AAASession *session = cdp.AAACreateSession(NULL);
	AAAMessage *request;

	if(!session)
		return NULL;
	request = cdp.AAACreateRequest(IMS_Cx, IMS_SAR, Flag_Proxyable, session);
	cdp.AAADropSession(session);
	if(!request)
		return NULL;
	if(add_application(request)
			&& add_number(
					request, AVP_Auth_Session_State, 0, NO_STATE_MAINTAINED)
			&& add_bytes(request, AVP_Destination_Realm, 0, realm)
			&& add_bytes(request, AVP_User_Name, 0,
					em_bindings_user(em_slice(sar->entry)))
			&& add_bytes(request, AVP_IMS_Public_Identity, tgpp, public_id)
			&& add_bytes(request, AVP_IMS_Server_Name, tgpp, server_name)
			&& add_number(request, AVP_IMS_Server_Assignment_Type, tgpp,
					sar->assigns ? AVP_IMS_SAR_REGISTRATION
								 : AVP_IMS_SAR_TIMEOUT_DEREGISTRATION)
			&& add_number(request, AVP_IMS_User_Data_Already_Available, tgpp,
					AVP_IMS_SAR_USER_DATA_NOT_AVAILABLE))
		return request;
	cdp.AAAFreeMessage(&request);
	return NULL;
}

static em_slice_t bytes_of(AAA_AVP_LIST list, unsigned code, unsigned vendor)
{
	for(const AAA_AVP *avp = list.head; avp; avp = avp->next)
		if((unsigned)avp->code == code && avp->vendorId == vendor)
			return em_from_str(avp->data);
	return (em_slice_t){0};
}

static unsigned to_number(em_slice_t data)
{
	uint32_t wire = 0;

	if(data.len == sizeof(wire))
		memcpy(&wire, data.s, sizeof(wire));
	return ntohl(wire);
}

/* 0 if it is not there. */
static unsigned number_in_group(const AAAMessage *message, unsigned group_code,
		unsigned code, unsigned vendor)
{
	em_slice_t data = bytes_of(message->avpList, group_code, vendor);
	AAA_AVP_LIST group;
	unsigned number;

	if(!data.len)
		return 0;
	group = cdp.AAAUngroupAVPS(em_to_str(data));
	number = to_number(bytes_of(group, code, vendor));
	cdp.AAAFreeAVPList(&group);
	return number;
}

static em_saa_t read_answer(const AAAMessage *answer)
{
	em_saa_t saa = {EM_SAA_TRY_AGAIN,
			to_number(bytes_of(answer->avpList, AVP_Result_Code, 0)),
			bytes_of(
					answer->avpList, AVP_IMS_User_Data_Cx, IMS_vendor_id_3GPP)};

	if(!saa.code)
		saa.code = number_in_group(answer, AVP_Experimental_Result,
				AVP_Experimental_Result_Code, 0);
	/* An HSS is "unable to comply" when its own database is down. */
	if(saa.code / 1000 == AAA_SUCCESS / 1000)
		saa.outcome = EM_SAA_SUCCESS;
	else if(saa.code >= FIRST_PERMANENT_FAILURE
			&& saa.code != AAA_UNABLE_TO_COMPLY)
		saa.outcome = EM_SAA_REFUSED;
	return saa;
}

/* answer is NULL if none came. */
static void finish(uintptr_t ticket, const AAAMessage *answer)
{
	slot_t *slot = &slots[ticket % EM_CX_MAX_UNDER_WAY];
	em_saa_t saa = {.outcome = EM_SAA_TRY_AGAIN};
	em_sar_t sar = slot->sar;

	if(!atomic_compare_exchange_strong(&slot->ticket, &ticket, 0))
		return;
	if(answer)
		saa = read_answer(answer);
	handler->answered(&sar, &saa);
}

static void on_own_answer(
		int timed_out, void *ticket, AAAMessage *answer, long elapsed_ms)
{
	(void)timed_out, (void)elapsed_ms;
	finish((uintptr_t)ticket, answer);
	if(answer)
		cdp.AAAFreeMessage(&answer);
}

/* cdp shows every answer here before it gives it to the one who asked. */
static void on_any_answer(AAAMessage *answer, void *unused)
{
	em_saa_t saa;

	(void)unused;
	if(answer->applicationId != IMS_Cx || answer->commandCode != IMS_SAR)
		return;
	for(size_t i = 0; i < EM_CX_MAX_UNDER_WAY; i++)
		if(slots[i].ticket && slots[i].end_to_end == answer->endtoendId)
			return;
	saa = read_answer(answer);
	if(saa.outcome == EM_SAA_SUCCESS && !saa.profile.len)
		handler->overheard(bytes_of(answer->avpList, AVP_User_Name, 0));
}

/* The answer is left to the host's modules. */
static AAAMessage *on_any_request(AAAMessage *request, void *unused)
{
	(void)unused;
	if(request->applicationId == IMS_Cx && request->commandCode == IMS_RTR
			&& number_in_group(request, AVP_IMS_Deregistration_Reason,
					   AVP_IMS_Reason_Code, IMS_vendor_id_3GPP)
					   != AVP_IMS_Deregistration_Reason_New_Server_Assigned)
		handler->terminated(bytes_of(request->avpList, AVP_User_Name, 0));
	return NULL;
}

bool em_cx_init(const em_cx_handler_t *given)
{
	handler = given;
	server_name = em_cx_server_name();
	realm = em_host_parameter(host_module(), "cxdx_dest_realm");
	forced_peer = em_host_parameter(host_module(), "cxdx_forced_peer");
	slots = shm_mallocxz(EM_CX_MAX_UNDER_WAY * sizeof(*slots));
	return slots && load_cdp_api(&cdp) == 0
		   && cdp.AAAAddResponseHandler(on_any_answer, NULL)
		   && cdp.AAAAddRequestHandler(on_any_request, NULL);
}

size_t em_cx_under_way(void)
{
	size_t count = 0;

	for(size_t i = 0; i < EM_CX_MAX_UNDER_WAY; i++)
		count += slots[i].ticket != 0;
	return count;
}

void em_cx_send(const em_sar_t *sar, em_slice_t public_id)
{
	static uintptr_t ticket;
	AAAMessage *request = new_request(sar, public_id);
	str peer = em_to_str(forced_peer);
	slot_t *slot;

	do
		slot = &slots[++ticket % EM_CX_MAX_UNDER_WAY];
	while(!ticket || slot->ticket);
	slot->sar = *sar;
	slot->end_to_end = request ? request->endtoendId : 0;
	slot->ticket = ticket;
	/* cdp frees the request, and returns 0 if it could not send it. */
	if(!request
			|| !(peer.len ? cdp.AAASendMessageToPeer(
						 request, &peer, on_own_answer, (void *)ticket)
						  : cdp.AAASendMessage(
								  request, on_own_answer, (void *)ticket)))
		finish(ticket, NULL);
}
