/* emergency_screen() and is_emergency_ruri(), for the P-CSCF and the E-CSCF. */
#ifndef EM_DETECTION_API_H
#define EM_DETECTION_API_H

#include "common/classify.h"

int ki_emergency_screen(sip_msg_t *msg);
int w_emergency_screen(sip_msg_t *msg, char *p1, char *p2);
int ki_is_emergency_ruri(sip_msg_t *msg);
int w_is_emergency_ruri(sip_msg_t *msg, char *p1, char *p2);

/* Rows of the module's export tables, each ending in a comma. */
/* clang-format off */
#define EM_DETECTION_COMMANDS \
	{"emergency_screen", w_emergency_screen, 0, 0, 0, REQUEST_ROUTE}, \
	{"is_emergency_ruri", w_is_emergency_ruri, 0, 0, 0, ANY_ROUTE},
#define EM_DETECTION_KEMI \
	{str_init("ims_emergency"), str_init("emergency_screen"), \
		SR_KEMIP_INT, ki_emergency_screen, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("is_emergency_ruri"), \
		SR_KEMIP_INT, ki_is_emergency_ruri, {SR_KEMIP_NONE}},
#define EM_DETECTION_PARAMETERS \
	{"home_country", PARAM_STRING, &em_home_country_parameter}, \
	{"partner_countries", PARAM_STRING, &em_partner_countries_parameter},
#define EM_DETECTION_RPC
/* clang-format on */

static inline bool em_detection_init(void)
{
	return em_classify_init();
}

static inline bool em_detection_child_init(int rank)
{
	(void)rank;
	return true;
}

#endif
