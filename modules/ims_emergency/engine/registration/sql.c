#include "engine/registration/sql.h"

#include <inttypes.h>

#define COLUMNS                                                             \
	"private_id, public_id, identities, barred_identities, contact, path, " \
	"call_id, node, cseq, expires, revision, change_number"

/* Writers take turns, so change numbers appear in order and a node that has
 * read up to one has missed none below it. The lock and the write travel as one
 * query, so a node that hangs cannot be left holding it. */
#define TAKE_TURN "SELECT pg_advisory_xact_lock(hashtext('" EM_SQL_TABLE "')); "

/* With the server's clock as a floor, the numbers go on rising after the table
 * was emptied or restored. */
static const char *const last_change[] = {
		[EM_SQLITE] = "COALESCE(MAX(change_number), 0)",
		[EM_POSTGRES] = "GREATEST(MAX(change_number), CAST(1000000 * "
						"EXTRACT(EPOCH FROM statement_timestamp()) AS BIGINT))",
};

static bool is_plain(char c)
{
	return c >= ' ' && c <= '~' && c != '\'' && c != '\\' && c != '%';
}

/* Percent-encodes all that could end the literal, or that a database's encoding
 * could refuse, whatever the server's settings. */
static void add_literal(em_buffer_t *out, em_slice_t text)
{
	em_buffer_add(out, EM_LITERAL("'"));
	while(text.len) {
		size_t plain = 0;

		while(plain < text.len && is_plain(text.s[plain]))
			plain++;
		em_buffer_add(out, (em_slice_t){text.s, plain});
		if(plain < text.len)
			em_buffer_printf(out, "%%%02X", (unsigned char)text.s[plain]);
		text = em_slice_skip(text, plain + 1);
	}
	em_buffer_add(out, EM_LITERAL("'"));
}

em_slice_t em_sql_decode(char *text, size_t len)
{
	size_t end = 0;

	for(size_t i = 0; i < len; i++) {
		int high =
				text[i] == '%' && i + 2 < len ? em_hex_value(text[i + 1]) : -1;
		int low = high >= 0 ? em_hex_value(text[i + 2]) : -1;

		text[end++] = (char)(low >= 0 ? high * 16 + low : text[i]);
		i += low >= 0 ? 2 : 0;
	}
	return (em_slice_t){text, end};
}

void em_sql_upsert_row(em_buffer_t *out, em_dialect_t dialect,
		const em_binding_t *binding, size_t position)
{
	em_binding_t row = *binding;

	if(position)
		em_buffer_add(out, EM_LITERAL(", ("));
	else
		em_buffer_printf(out,
				"%sINSERT INTO " EM_SQL_TABLE " (" COLUMNS ") VALUES (",
				dialect == EM_POSTGRES ? TAKE_TURN : "");
	for(size_t i = 0; i < EM_BINDING_TEXTS; i++) {
		add_literal(out, *em_binding_text(&row, i));
		em_buffer_add(out, EM_LITERAL(", "));
	}
	em_buffer_printf(out,
			"%" PRIu32 ", %" PRId64 ", %" PRId64
			", (SELECT %s FROM " EM_SQL_TABLE ") + %zu)",
			row.cseq, row.expires, row.revision, last_change[dialect],
			position + 1);
}

void em_sql_upsert_end(em_buffer_t *out)
{
	em_slice_t columns = EM_LITERAL(COLUMNS);

	em_slice_cut(&columns, ',');
	em_buffer_add(out, EM_LITERAL(" ON CONFLICT (private_id) DO UPDATE SET "));
	while(columns.len) {
		em_slice_t name = em_slice_trim(em_slice_cut(&columns, ','));

		em_buffer_printf(out, "%.*s = excluded.%.*s%s", EM_FMT(name),
				EM_FMT(name), columns.len ? ", " : "");
	}
	em_buffer_add(out,
			EM_LITERAL(" WHERE excluded.revision > " EM_SQL_TABLE ".revision"));
}

void em_sql_select(em_buffer_t *out, int64_t after, int limit)
{
	em_buffer_printf(out,
			"SELECT " COLUMNS " FROM " EM_SQL_TABLE " WHERE change_number > "
			"%" PRId64 " ORDER BY change_number LIMIT %d",
			after, limit);
}

void em_sql_purge(em_buffer_t *out, em_dialect_t dialect, em_slice_t node,
		int64_t own_before, int64_t any_before)
{
	em_buffer_printf(out,
			"%sDELETE FROM " EM_SQL_TABLE " WHERE expires < %" PRId64
			" AND (expires < %" PRId64 " OR node = ",
			dialect == EM_POSTGRES ? TAKE_TURN : "", own_before, any_before);
	add_literal(out, node);
	em_buffer_add(out, EM_LITERAL(")"));
}
