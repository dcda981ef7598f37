#include "engine/registration/table.h"

#include <stdio.h>

#include "support/testing.h"

#define USERS 300
#define NUMBERS 100 /* so that users share them */
#define NOW 1000

/* What the table should hold, kept the plainest way. */
typedef struct user {
	bool is_bound, is_queued;
	int number;
	int64_t due, expires, revision;
} user_t;

static em_slice_t private_id(int user)
{
	static char text[32];

	snprintf(text, sizeof(text), "%d@ims.test", user);
	return em_slice(text);
}

static em_entry_t *put(em_table_t *table, int who, const user_t *user)
{
	char sip[32], set[96];
	em_binding_t binding = {.private_id = private_id(who),
			.expires = user->expires,
			.revision = user->revision};

	snprintf(sip, sizeof(sip), "sip:%d@ims.test", who);
	snprintf(set, sizeof(set), "%s tel:+%d sip:+%d@ims.test", sip, user->number,
			user->number);
	binding.public_id = em_slice(sip);
	binding.identities = em_slice(set);
	return em_table_put(table, &binding, user->due);
}

static void check_number(
		const em_table_t *table, const user_t *users, int number)
{
	int64_t newest = 0;
	size_t expected = 0, count;
	em_identity_key_t key;
	em_entry_t *found[2];
	char uri[32];

	for(int i = 0; i < USERS; i++) {
		if(users[i].is_bound && users[i].number == number
				&& users[i].expires > NOW) {
			expected += expected < EM_COUNT(found);
			newest = users[i].revision > newest ? users[i].revision : newest;
		}
	}
	snprintf(uri, sizeof(uri), "tel:+%d", number);
	assert_true(em_identity_key(&key, em_slice(uri)));
	count = em_table_find(table, &key, NOW, found, EM_COUNT(found));
	assert_int_equal(count, expected);
	assert_int_equal(count ? found[0]->binding.revision : 0, newest);
}

static void check_timers_and_queue(const em_table_t *table, const user_t *users)
{
	size_t bound = 0, queued = 0;
	int64_t earliest = INT64_MAX;

	for(int i = 0; i < USERS; i++) {
		bound += users[i].is_bound;
		queued += users[i].is_queued;
		if(users[i].is_bound && users[i].due < earliest)
			earliest = users[i].due;
	}
	assert_int_equal(table->count, bound);
	assert_int_equal(em_table_due(table, earliest) != NULL, bound > 0);
	assert_null(em_table_due(table, earliest - 1));
	assert_int_equal(table->queues[EM_QUEUE_HSS].count, queued);
	for(const em_entry_t *entry = table->queues[EM_QUEUE_HSS].first; entry;
			entry = entry->links[EM_QUEUE_HSS].next)
		queued--;
	assert_int_equal(queued, 0);
}

static void change_at_random(em_table_t *table, user_t *users, uint64_t *seed)
{
	int who = (int)(random_next(seed) % USERS);
	em_entry_t *entry = em_table_get(table, private_id(who));
	user_t *user = &users[who];
	user_t next = {.is_bound = true, .is_queued = user->is_queued};
	uint64_t action = random_next(seed) % 6;

	next.number = (int)(random_next(seed) % NUMBERS);
	next.due = (int64_t)(random_next(seed) % 100000);
	next.expires = NOW + (int64_t)(random_next(seed) % 5);
	next.revision = (int64_t)(random_next(seed) >> 2) + 1;
	assert_int_equal(entry != NULL, user->is_bound);
	if(!entry || action < 2) {
		if(put(table, who, &next))
			*user = next;
		else
			assert_true(allocation_was_refused());
	} else if(action == 2) {
		em_table_end(table, entry);
		em_table_remove(table, entry);
		*user = (user_t){0};
	} else if(action == 3) {
		em_table_set_due(table, entry, user->due = next.due);
	} else if(action == 4) {
		em_table_enqueue(table, EM_QUEUE_HSS, entry, next.due % 2);
		user->is_queued = true;
	} else {
		em_table_dequeue(table, EM_QUEUE_HSS, entry);
		user->is_queued = false;
	}
}

static void follow_the_model(const em_allocator_t *allocator, void *rounds)
{
	em_table_t table = {.allocator = allocator};
	user_t users[USERS] = {0};
	uint64_t seed = 7;

	for(int round = 0; round < *(int *)rounds; round++) {
		change_at_random(&table, users, &seed);
		check_number(&table, users, round % NUMBERS);
		check_timers_and_queue(&table, users);
	}
	assert_int_equal(table.ended_count, 0);
	em_table_free(&table);
}

TEST(agrees_with_a_plain_model)
{
	follow_the_model(&em_heap, &(int){50000});
}

TEST(a_failed_allocation_changes_nothing)
{
	fail_each_allocation(follow_the_model, &(int){120});
}

TEST(a_binding_can_be_replaced_by_a_changed_view_of_itself)
{
	em_table_t table = {.allocator = &em_heap};
	em_entry_t *entry = put(&table, 1, &(user_t){.expires = NOW + 1});
	em_binding_t changed = entry->binding;

	entry->progress.doubts = 3;
	changed.identities = em_slice("tel:+77");
	entry = em_table_put(&table, &changed, 0);
	assert_slice(entry->binding.public_id, "sip:1@ims.test");
	assert_int_equal(entry->progress.doubts, 3);
	assert_int_equal(table.by_identity.count, 2);
	em_table_free(&table);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(agrees_with_a_plain_model),
			cmocka_unit_test(a_failed_allocation_changes_nothing),
			cmocka_unit_test(
					a_binding_can_be_replaced_by_a_changed_view_of_itself),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
