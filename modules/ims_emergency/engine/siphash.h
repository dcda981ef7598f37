/* SipHash-2-4 (Aumasson and Bernstein), a keyed hash for short messages. A call
 * signs and checks a dozen times, and Kamailio's SHA-256 showed in its cost. */
#ifndef EM_SIPHASH_H
#define EM_SIPHASH_H

#include <stdint.h>

#define EM_SIPHASH_KEY_SIZE 16

typedef struct em_siphash {
	uint64_t state[4];
	uint64_t word;
	uint64_t len;
} em_siphash_t;

void em_siphash_start(
		em_siphash_t *hash, const uint8_t key[EM_SIPHASH_KEY_SIZE]);
void em_siphash_add(em_siphash_t *hash, uint8_t byte);
uint64_t em_siphash_end(em_siphash_t *hash);

#endif
