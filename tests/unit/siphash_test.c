#include "engine/siphash.h"
#include "support/testing.h"

/* The key is the bytes 0 to 15, and a message the bytes 0 to len - 1. */
static uint64_t hash_of_counting(int len)
{
	uint8_t key[EM_SIPHASH_KEY_SIZE];
	em_siphash_t hash;

	for(int i = 0; i < EM_SIPHASH_KEY_SIZE; i++)
		key[i] = (uint8_t)i;
	em_siphash_start(&hash, key);
	for(int i = 0; i < len; i++)
		em_siphash_add(&hash, (uint8_t)i);
	return em_siphash_end(&hash);
}

TEST(it_gives_the_authors_test_vectors)
{
	assert_int_equal(hash_of_counting(0), 0x726fdb47dd0e0e31U);
	assert_int_equal(hash_of_counting(8), 0x93f5f5799a932462U);
	assert_int_equal(hash_of_counting(15), 0xa129ca6149be45e5U);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(it_gives_the_authors_test_vectors),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
