/* The most laborious inputs that fit a request, under a cap on memory and on
 * CPU time. The caps catch runaway work; they measure no speed. */
#include <sys/time.h>

#include "engine/location/location.h"
#include "support/documents.h"

#define CPU_SECONDS 2
#define MEMORY_BYTES (2 * 1024 * 1024)
#define FILLER_BYTES (EM_PIDF_MAX_BYTES - 1000)

#define BODY "Content-Type: application/pidf+xml\r\n\r\n"
#define MULTIPART "Content-Type: multipart/mixed;boundary=b\r\n\r\n"

/* text has an '@' where the filler is repeated. */
typedef struct trial {
	const char *text, *filler, *problem;
	size_t bytes;
} trial_t;

static em_location_t location;

static void read_location(void *text)
{
	em_message_t message = em_message_split(em_buffer_text(text));

	em_location_read(&location, &message);
}

static void run(const trial_t *trial)
{
	const struct itimerval cap = {.it_value.tv_sec = CPU_SECONDS}, off = {0};
	em_buffer_t text = {.allocator = &em_heap};
	em_slice_t rest = em_slice(trial->text);

	em_buffer_add(&text, em_slice_cut(&rest, '@'));
	add_repeated(&text, trial->filler,
			(trial->bytes ? trial->bytes : FILLER_BYTES)
					/ strlen(trial->filler));
	em_buffer_add(&text, rest);
	/* SIGPROF ends the program. */
	setitimer(ITIMER_PROF, &cap, NULL);
	assert_in_range(xml_peak_bytes(read_location, &text), 0, MEMORY_BYTES);
	setitimer(ITIMER_PROF, &off, NULL);
	em_buffer_free(&text);
}

TEST(input_past_a_limit_is_refused)
{
	static const trial_t trials[] = {
			{BODY PIDF("@"), " ", "over the limit", 10000000},
			{BODY PIDF("@"), "<a>", "nested too deeply", 0},
			{BODY PIDF("<a @/>"), "a='' ", "too many attributes", 0},
			{BODY PIDF("@"), "<x:a/>", "malformed", 0},
			{BODY PIDF("@"), "&", "malformed", 0},
			{BODY PIDF("<!--@-->"), "--a", "malformed", 0},
			{BODY PIDF("<a b='@'/>"), "&c;", "malformed", 0},
			{BODY PIDF("<@/>"), "a", "malformed", 0},
			{BODY "<!DOCTYPE a [@]>" PIDF(""), "<!ENTITY a '&a;&a;'>", "DTD",
					0},
			{BODY PIDF(POINT("@")), "1 ", "malformed", 0},
			{MULTIPART "@", "--b\n", "too many parts", 0},
			{"Geolocation: @\r\n\r\n", "<cid:a>,", "names no body part", 0}};

	for(size_t i = 0; i < EM_COUNT(trials); i++) {
		run(&trials[i]);
		assert_false(location.position.has_shape);
		assert_contains(location.problem.text, trials[i].problem);
	}
}

TEST(laborious_input_within_the_limits_is_read)
{
	static const trial_t trials[] = {
			{.text = BODY PIDF(
					 "<gml:Polygon><gml:posList>@</gml:posList></gml:Polygon>"),
					.filler = "1 1 1 2 2 2 "},
			{.text = BODY PIDF("@" POINT("1 1")), .filler = "<gs:Circle/>"},
			{.text = BODY PIDF("@" POINT("1 1")), .filler = "\x81"},
			{.text = "@" BODY PIDF(POINT("1 1")),
					.filler = "P-Access-Network-Info: a,b;network-provided\n"}};

	for(size_t i = 0; i < EM_COUNT(trials); i++) {
		run(&trials[i]);
		assert_true(location.position.has_shape);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(input_past_a_limit_is_refused),
			cmocka_unit_test(laborious_input_within_the_limits_is_read),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
