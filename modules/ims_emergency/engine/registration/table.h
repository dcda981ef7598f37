/* The bindings of a node: one for each private identity, found by that or by
 * any public identity. Each has a timer, and can wait in queues. The caller
 * does the locking. */
#ifndef EM_BINDING_TABLE_H
#define EM_BINDING_TABLE_H

#include "engine/registration/binding.h"
#include "engine/registration/identity.h"
#include "engine/registration/index.h"

typedef enum em_queue {
	EM_QUEUE_DATABASE,
	EM_QUEUE_HSS,
	EM_QUEUE_COUNT
} em_queue_t;

/* How far the HSS and the database have followed a private identity. The table
 * only hands it on from one binding to the next. */
typedef struct em_progress {
	enum {
		EM_HSS_UNSURE,
		EM_HSS_ASSIGNED,
		EM_HSS_RELEASED,
		EM_HSS_FINISHED
	} hss;
	unsigned doubts; /* an answer to a SAR from before the last one is stale */
	unsigned failures; /* of SARs, in a row */
	bool asking;	   /* a SAR is under way */
	bool awaited;	   /* a REGISTER or a callback may wait for the next */
	int64_t saved_at;  /* when the database took it */
} em_progress_t;

/* One allocation. Its owner reads binding and ended, and keeps progress. */
typedef struct em_entry {
	em_progress_t progress;
	struct {
		struct em_entry *previous, *next;
	} links[EM_QUEUE_COUNT];
	size_t timer;
	bool ended;
	em_binding_t binding;
	size_t keys_len;
	char text[]; /* the identities' keys, each with a NUL; the binding's texts
				  */
} em_entry_t;

typedef struct em_timer {
	int64_t due;
	em_entry_t *entry;
} em_timer_t;

/* Start from {.allocator = ...}. */
typedef struct em_table {
	const em_allocator_t *allocator;
	em_index_t by_private_id, by_identity;
	em_timer_t *timers; /* a binary heap, the earliest first */
	size_t count, capacity;
	size_t ended_count;
	struct {
		em_entry_t *first, *last;
		size_t count;
	} queues[EM_QUEUE_COUNT];
} em_table_t;

void em_table_free(em_table_t *table);

/* Copies a binding in, in the place of its private identity's former one, into
 * which it may point. The entry keeps that one's progress and places in queues.
 * Returns NULL, with nothing changed, if memory is short. */
em_entry_t *em_table_put(
		em_table_t *table, const em_binding_t *binding, int64_t due);
void em_table_remove(em_table_t *table, em_entry_t *entry);

/* Notes that it has expired, and stays only to be cleared up. */
void em_table_end(em_table_t *table, em_entry_t *entry);

em_entry_t *em_table_get(const em_table_t *table, em_slice_t private_id);

/* Finds the entries of a public identity that expire after a time, the newest
 * first. Returns how many were written. */
size_t em_table_find(const em_table_t *table, const em_identity_key_t *key,
		int64_t unix_time, em_entry_t **found, size_t room);

void em_table_set_due(em_table_t *table, em_entry_t *entry, int64_t due);

/* The earliest entry whose time has come, or NULL. */
em_entry_t *em_table_due(const em_table_t *table, int64_t now);

/* An urgent entry goes to the front; another keeps the place that it has. */
void em_table_enqueue(
		em_table_t *table, em_queue_t queue, em_entry_t *entry, bool urgent);
void em_table_dequeue(em_table_t *table, em_queue_t queue, em_entry_t *entry);
bool em_table_is_queued(
		const em_table_t *table, em_queue_t queue, const em_entry_t *entry);

#endif
