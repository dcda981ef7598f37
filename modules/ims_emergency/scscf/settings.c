#include "scscf/settings.h"

#include <limits.h>
#include <regex.h>

#include "core/sr_module.h"

#include "common/node.h"
#include "common/sip.h"
#include "engine/uri.h"

#define UNSET INT_MIN
#define DEFAULT_MIN_EXPIRES 60
#define DEFAULT_MAX_EXPIRES 86400
#define LONGEST_EXPIRES (366 * 86400)
/* Both waits together must end before tm's 30 seconds do. */
#define LONGEST_WAIT_MS 10000

em_scscf_settings_t em_scscf = {
		.lifetimes = {.min = UNSET, .usual = 3600, .max = UNSET},
		.callback_timeout = 5000,
		.hss_timeout = 1000,
		.db_timeout = 1000,
		.db_poll_interval = 50,
};

static regex_t identity_pattern;

/* A limit that was left out gives way to the one that was set. */
static bool check_lifetimes(em_lifetimes_t *lifetimes)
{
	if(lifetimes->max == UNSET)
		lifetimes->max = lifetimes->min > DEFAULT_MAX_EXPIRES
								 ? lifetimes->min
								 : DEFAULT_MAX_EXPIRES;
	else if(!em_check_range("max_expires", lifetimes->max, 1, LONGEST_EXPIRES))
		return false;
	if(lifetimes->min == UNSET)
		lifetimes->min = lifetimes->max < DEFAULT_MIN_EXPIRES
								 ? lifetimes->max
								 : DEFAULT_MIN_EXPIRES;
	return em_check_range("min_expires", lifetimes->min, 1, LONGEST_EXPIRES)
		   && em_check_range(
				   "default_expires", lifetimes->usual, 1, LONGEST_EXPIRES)
		   && (lifetimes->min <= lifetimes->max
				   || em_bad_parameter("min_expires",
						   "%d is more than max_expires, %d", lifetimes->min,
						   lifetimes->max));
}

static bool compile_pattern(const char *pattern)
{
	char cause[128];
	int status;

	if(!em_is_set(pattern))
		return true;
	status = regcomp(
			&identity_pattern, pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB);
	if(status == 0)
		return true;
	regerror(status, &identity_pattern, cause, sizeof(cause));
	return em_bad_parameter("identity_pattern", "\"%s\": %s", pattern, cause);
}

bool em_scscf_settings_init(void)
{
	return check_lifetimes(&em_scscf.lifetimes)
		   && compile_pattern(em_scscf.identity_pattern)
		   && em_check_range(
				   "allow_ordinary_calls", em_scscf.allow_ordinary_calls, 0, 1)
		   && em_check_range(
				   "callback_timeout", em_scscf.callback_timeout, 100, 30000)
		   && em_check_range(
				   "hss_timeout", em_scscf.hss_timeout, 1, LONGEST_WAIT_MS)
		   && em_check_range(
				   "db_timeout", em_scscf.db_timeout, 1, LONGEST_WAIT_MS)
		   && em_check_range(
				   "db_poll_interval", em_scscf.db_poll_interval, 0, 60000);
}

bool em_scscf_is_emergency_identity(em_slice_t uri)
{
	char text[EM_URI_SIZE];

	return em_is_set(em_scscf.identity_pattern)
		   && em_slice_copy(text, sizeof(text), uri)
		   && regexec(&identity_pattern, text, 0, NULL, 0) == 0;
}

static void *find_parameter(
		const char *module, const char *name, modparam_t wanted)
{
	modparam_t type = 0;
	void *place = find_param_export(
			find_module_by_name((char *)module), (char *)name, wanted, &type);

	return type & PARAM_USE_FUNC ? NULL : place;
}

em_slice_t em_host_parameter(const char *module, const char *name)
{
	const str *counted = find_parameter(module, name, PARAM_STR);
	char *const *plain = find_parameter(module, name, PARAM_STRING);

	return counted ? em_from_str(*counted) : em_slice(plain ? *plain : NULL);
}

int *em_host_number(const char *module, const char *name)
{
	return find_parameter(module, name, PARAM_INT);
}
