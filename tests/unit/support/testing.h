/* What the engine's unit tests share. */
#ifndef EM_TESTING_H
#define EM_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "engine/allocator.h"
#include "engine/slice.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_slice(actual, expected) \
	assert_string_equal(slice_text(actual), (expected))
#define assert_contains(text, part)                              \
	do {                                                         \
		if(!strstr((text), (part)))                              \
			fail_msg("\"%s\" is not in \"%s\"", (part), (text)); \
	} while(0)

/* A NUL-terminated copy that lasts until the next call. */
const char *slice_text(em_slice_t slice);

/* Runs work with an allocator that refuses its first request, then its second,
 * and so on, until a run had no refusal. Asserts that no run leaks. work can
 * ask allocation_was_refused(). */
void fail_each_allocation(
		void (*work)(const em_allocator_t *allocator, void *context),
		void *context);
bool allocation_was_refused(void);

/* A seeded generator: the same numbers on every machine. */
uint64_t random_next(uint64_t *seed);
double random_between(uint64_t *seed, double low, double high);

#endif
