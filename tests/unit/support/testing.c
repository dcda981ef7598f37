#include "support/testing.h"

static struct {
	size_t requests, refuse_at, live;
} ledger;

const char *slice_text(em_slice_t slice)
{
	static char text[65536];

	assert_true(em_slice_copy(text, sizeof(text), slice));
	return text;
}

static void *failing_resize(void *context, void *block, size_t size)
{
	if(size && ++ledger.requests == ledger.refuse_at)
		return NULL;
	ledger.live += !block;
	ledger.live -= !size;
	return em_heap.resize(context, block, size);
}

bool allocation_was_refused(void)
{
	return ledger.requests >= ledger.refuse_at;
}

void fail_each_allocation(
		void (*work)(const em_allocator_t *allocator, void *context),
		void *context)
{
	static const em_allocator_t failing = {failing_resize, NULL};

	ledger.refuse_at = 0;
	do {
		ledger.refuse_at++;
		ledger.requests = ledger.live = 0;
		work(&failing, context);
		assert_int_equal(ledger.live, 0);
	} while(allocation_was_refused());
	assert_true(ledger.refuse_at > 1);
}

/* SplitMix64 */
uint64_t random_next(uint64_t *seed)
{
	uint64_t mixed = *seed += 0x9e3779b97f4a7c15U;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9U;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebU;
	return mixed ^ mixed >> 31;
}

double random_between(uint64_t *seed, double low, double high)
{
	return low + (high - low) * (double)(random_next(seed) >> 11) * 0x1p-53;
}
