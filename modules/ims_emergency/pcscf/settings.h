/* The P-CSCF's parameters, and what they hold once checked. */
#ifndef EM_PCSCF_SETTINGS_H
#define EM_PCSCF_SETTINGS_H

#include "core/ip_addr.h"

#include "engine/service/admission.h"
#include "engine/uri.h"

typedef struct em_networks {
	struct net *nets;
	size_t count;
} em_networks_t;

typedef struct em_pcscf_parameters {
	char *pcscf_uri;
	char *alt_service_reason;
	char *alt_service_action;
	int ecscf_timeout;
	int ecscf_deadline;
	char *core_networks;
	char *privileged_senders;
	char *resource_priority;
	char *refuse;
	int serve_abroad;
	char *unserved_services;
	char *unserved_access;
	char *unserved_areas;
} em_pcscf_parameters_t;

typedef struct em_pcscf_settings {
	em_uri_t uri; /* its host is empty if pcscf_uri is not set */
	em_networks_t core;
	em_networks_t privileged;
	em_admission_t policy;
} em_pcscf_settings_t;

extern em_pcscf_parameters_t em_pcscf_parameters;
extern em_pcscf_settings_t em_pcscf;

bool em_pcscf_settings_init(void);
bool em_networks_hold(const em_networks_t *networks, const ip_addr_t *address);

#endif
