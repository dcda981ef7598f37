#include "engine/siphash.h"

static uint64_t rotate(uint64_t value, int bits)
{
	return value << bits | value >> (64 - bits);
}

static void mix(uint64_t *v, int rounds)
{
	while(rounds--) {
		v[0] += v[1];
		v[2] += v[3];
		v[1] = rotate(v[1], 13) ^ v[0];
		v[3] = rotate(v[3], 16) ^ v[2];
		v[0] = rotate(v[0], 32) + v[3];
		v[2] += v[1];
		v[1] = rotate(v[1], 17) ^ v[2];
		v[3] = rotate(v[3], 21) ^ v[0];
		v[2] = rotate(v[2], 32);
	}
}

static void absorb(em_siphash_t *hash)
{
	hash->state[3] ^= hash->word;
	mix(hash->state, 2);
	hash->state[0] ^= hash->word;
	hash->word = 0;
}

void em_siphash_start(
		em_siphash_t *hash, const uint8_t key[EM_SIPHASH_KEY_SIZE])
{
	uint64_t low = 0, high = 0;

	for(int i = 7; i >= 0; i--) {
		low = low << 8 | key[i];
		high = high << 8 | key[8 + i];
	}
	*hash = (em_siphash_t){
			.state = {low ^ 0x736f6d6570736575U, high ^ 0x646f72616e646f6dU,
					low ^ 0x6c7967656e657261U, high ^ 0x7465646279746573U}};
}

void em_siphash_add(em_siphash_t *hash, uint8_t byte)
{
	hash->word |= (uint64_t)byte << (hash->len % 8 * 8);
	if(++hash->len % 8 == 0)
		absorb(hash);
}

uint64_t em_siphash_end(em_siphash_t *hash)
{
	hash->word |= hash->len << 56;
	absorb(hash);
	hash->state[2] ^= 0xff;
	mix(hash->state, 4);
	return hash->state[0] ^ hash->state[1] ^ hash->state[2] ^ hash->state[3];
}
