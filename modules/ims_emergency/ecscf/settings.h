/* The E-CSCF's parameters. */
#ifndef EM_ECSCF_SETTINGS_H
#define EM_ECSCF_SETTINGS_H

#include "engine/routing/decision.h"

typedef struct em_ecscf_settings {
	char *default_psap;
	char *test_psap;
	int psap_timeout;		 /* ms */
	int psap_deadline;		 /* ms */
	int psap_hold_down;		 /* s */
	int psap_probe_interval; /* s */
	char *bgcf_uri;
	char *ibcf_uri;
	int always_ibcf;
	char *orig_ioi;
	char *lrf_uri;
	int lookup_timeout; /* ms */
	char *location_order;
	int coarse_location; /* m */
	int area_gap;		 /* m */
	int obey_geolocation_routing;
	int honour_privacy;
	char *imei_callback_prefix;
	int session_expires; /* s */
	int call_records;

	em_policy_t policy; /* made from the parameters above */
} em_ecscf_settings_t;

extern em_ecscf_settings_t em_ecscf;

bool em_ecscf_settings_init(void);

/* Whether this node is set up to choose PSAPs. */
bool em_ecscf_is_configured(void);

/* Whether default_psap and test_psap can be reached with this data. */
bool em_ecscf_check_data(const em_dataset_t *dataset, em_error_t *error);

#endif
