#include "engine/routing/model.h"

#define MEGABYTE ((size_t)1 << 20)
#define KAMAILIO_MEGABYTES 64

void em_dataset_free(em_dataset_t *dataset)
{
	if(dataset)
		em_free(dataset->allocator, dataset);
}

size_t em_dataset_shm_megabytes(size_t bytes)
{
	/* A third more than two, because calls fragment what a reload frees. */
	return KAMAILIO_MEGABYTES + (bytes * 8 / 3 + MEGABYTE - 1) / MEGABYTE;
}

em_dataset_summary_t em_dataset_summary(const em_dataset_t *dataset)
{
	return dataset ? dataset->summary : (em_dataset_summary_t){0};
}

em_number_list_t em_dataset_numbers(const em_dataset_t *dataset)
{
	return dataset ? (
				   em_number_list_t){dataset->numbers, dataset->summary.numbers}
				   : (em_number_list_t){NULL, 0};
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

int em_cell_row_compare(const void *a, const void *b)
{
	const em_cell_row_t *left = a, *right = b;
	int order = ORDER(left->cell.plmn.mcc, right->cell.plmn.mcc);

	order = order ? order : ORDER(left->cell.plmn.mnc, right->cell.plmn.mnc);
	order = order ? order : ORDER(left->cell.area, right->cell.area);
	order = order ? order : ORDER(left->cell.id, right->cell.id);
	return order ? order : ORDER(left->place.service, right->place.service);
}

void em_psap_targets(
		em_targets_t *targets, const em_dataset_t *dataset, uint32_t psap)
{
	const em_psap_t *entry = &dataset->psaps[psap];

	targets->count = entry->target_count;
	for(size_t i = 0; i < targets->count; i++) {
		const em_psap_target_t *target =
				&dataset->targets[entry->first_target + i];

		targets->items[i] = (em_target_t){em_text(dataset, entry->id),
				em_text(dataset, entry->name), em_text(dataset, target->uri),
				target->via_ibcf};
	}
}

bool em_psap_resolve(em_targets_t *targets, const em_dataset_t *dataset,
		const char *reference)
{
	if(em_uri_is_target(em_slice(reference))) {
		*targets = (em_targets_t){1, {{reference, "", reference, false}}};
		return true;
	}
	/* The PSAPs of psaps.csv come first, sorted by id. */
	for(size_t low = 0, high = dataset ? dataset->named_psap_count : 0;
			low < high;) {
		size_t middle = (low + high) / 2;
		int order =
				strcmp(reference, em_text(dataset, dataset->psaps[middle].id));

		if(!order) {
			em_psap_targets(targets, dataset, (uint32_t)middle);
			return true;
		}
		if(order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return false;
}

static bool same_digits(em_slice_t a, em_slice_t b)
{
	for(;; a = em_slice_skip(a, 1), b = em_slice_skip(b, 1)) {
		while(a.len && strchr("-.()", a.s[0]))
			a = em_slice_skip(a, 1);
		while(b.len && strchr("-.()", b.s[0]))
			b = em_slice_skip(b, 1);
		if(!a.len || !b.len || a.s[0] != b.s[0])
			return !a.len && !b.len;
	}
}

/* An identity has no port or transport, and a number may come as a SIP URI. */
static bool is_identity_of(const em_uri_t *identity, const em_uri_t *target)
{
	em_slice_t user = identity->user;

	if(target->scheme == EM_SCHEME_TEL)
		return same_digits(em_slice_cut(&user, ';'), target->user);
	return em_slice_equal(user, target->user)
		   && em_slice_equal_nocase(identity->host, target->host);
}

uint32_t em_identity_hash(const em_uri_t *uri)
{
	uint32_t hash = 0;

	for(size_t i = 0; i < uri->user.len && uri->user.s[i] != ';'; i++)
		if(!strchr("-.()", uri->user.s[i]))
			hash = hash * 31 + (unsigned char)uri->user.s[i];
	return hash;
}

bool em_dataset_knows_psap(const em_dataset_t *dataset, em_slice_t uri)
{
	em_uri_t identity, target;
	uint32_t hash;

	if(!dataset || !em_uri_parse(&identity, uri))
		return false;
	hash = em_identity_hash(&identity);
	for(size_t i = 0; i < dataset->summary.targets; i++)
		if(dataset->targets[i].identity_hash == hash
				&& em_uri_parse(&target,
						em_slice(em_text(dataset, dataset->targets[i].uri)))
				&& is_identity_of(&identity, &target))
			return true;
	return false;
}
