/* The S-CSCF's parameters. */
#ifndef EM_SCSCF_SETTINGS_H
#define EM_SCSCF_SETTINGS_H

#include "engine/registration/request.h"

typedef struct em_scscf_settings {
	em_lifetimes_t lifetimes;
	char *identity_pattern;
	int allow_ordinary_calls;
	char *db_url;
	/* In milliseconds. */
	int callback_timeout;
	int hss_timeout;
	int db_timeout;
	int db_poll_interval;
} em_scscf_settings_t;

extern em_scscf_settings_t em_scscf;

bool em_scscf_settings_init(void);

/* Whether identity_pattern is set and matches a URI. */
bool em_scscf_is_emergency_identity(em_slice_t uri);

/* A text parameter of another module; empty if there is no such thing. */
em_slice_t em_host_parameter(const char *module, const char *name);

/* Where this process keeps another module's numeric parameter, or NULL. */
int *em_host_number(const char *module, const char *name);

#endif
