/* What the libFuzzer targets share. Besides the sanitizers' checks, each target
 * requires what the callers of its parser rely on. */
#ifndef EM_FUZZ_H
#define EM_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "engine/slice.h"

#define REQUIRE(condition)                                                  \
	do {                                                                    \
		if(!(condition)) {                                                  \
			fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition); \
			abort();                                                        \
		}                                                                   \
	} while(0)

/* Each target defines this. */
void fuzz(em_slice_t input);

bool lies_within(em_slice_t part, em_slice_t whole);

/* Whether text holds no control character but a tab. */
bool is_one_line(em_slice_t text);

#endif
