/* The time of day, and a clock that never jumps. */
#ifndef EM_CLOCK_H
#define EM_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t em_clock_us(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static inline int64_t em_steady_ms(void)
{
	return em_clock_us(CLOCK_MONOTONIC) / 1000;
}

static inline int64_t em_unix_us(void)
{
	return em_clock_us(CLOCK_REALTIME);
}

static inline int64_t em_unix_ms(void)
{
	return em_unix_us() / 1000;
}

static inline int64_t em_unix_s(void)
{
	return em_unix_us() / 1000000;
}

#endif
