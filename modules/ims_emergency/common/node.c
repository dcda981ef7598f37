#include "common/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/tcp_options.h"

#include "common/sip.h"
#include "engine/uri.h"

em_node_settings_t em_node;
tm_api_t em_tm;

/* Debian 13's glibc writes an unbuffered stream in small pieces, so the
 * workers' lines would cut into each other's call records. The buffer is never
 * freed, since stderr outlives the module. */
static void keep_log_lines_whole(void)
{
	static char *line;

	if(log_stderr && (line = malloc(BUFSIZ)))
		setvbuf(stderr, line, _IOLBF, BUFSIZ);
}

static void warn_of_small_tcp_buffer(void)
{
	unsigned size = cfg_get(tcp, tcp_cfg, rd_buf_size);

	if(!tcp_disable && size < 32768)
		LM_WARN("tcp_rd_buf_size is %u, so a larger emergency INVITE over TCP "
				"is lost: set it to 65536\n",
				size);
}

bool em_node_init(void)
{
	keep_log_lines_whole();
	warn_of_small_tcp_buffer();
	if(load_tm_api(&em_tm) < 0) {
		LM_ERR("ims_emergency needs the tm module: load tm before it\n");
		return false;
	}
	return em_check_range(
				   "start_without_data", em_node.start_without_data, 0, 1)
		   && em_check_range("test_calls", em_node.test_calls, 0, 1)
		   && em_check_range(
				   "log_personal_data", em_node.log_personal_data, 0, 1);
}

char *em_usrloc_domain(void)
{
	return em_is_set(em_node.usrloc_domain) ? em_node.usrloc_domain
											: "location";
}

bool em_bad_parameter(const char *name, const char *format, ...)
{
	char cause[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(cause, sizeof(cause), format, arguments);
	va_end(arguments);
	LM_ERR("parameter %s: %s\n", name, em_loggable(em_slice(cause)));
	return false;
}

bool em_check_range(const char *name, int value, int lowest, int highest)
{
	return (value >= lowest && value <= highest)
		   || em_bad_parameter(
				   name, "%d is not between %d and %d", value, lowest, highest);
}

bool em_check_sip_uri(const char *name, const char *value)
{
	em_slice_t uri = em_slice(value);

	return !uri.len || (em_uri_is_target(uri) && em_slice_starts(uri, "sip"))
		   || em_bad_parameter(name, "\"%s\" is not a SIP URI", value);
}

const char *em_loggable(em_slice_t text)
{
	static char copies[4][512];
	static unsigned next;

	return em_slice_printable(
			copies[next++ % EM_COUNT(copies)], sizeof(copies[0]), text);
}

const char *em_loggable_personal(em_slice_t text)
{
	return em_node.log_personal_data ? em_loggable(text) : "(withheld)";
}

const char *em_loggable_call_id(sip_msg_t *msg)
{
	return em_loggable(em_header_value(em_sip_message(msg).headers, "Call-ID"));
}
