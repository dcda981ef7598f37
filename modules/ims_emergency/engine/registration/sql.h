/* The statements for the table of scripts/sql. Kamailio's DB API has neither a
 * conditional upsert nor LIMIT, so they are written out. */
#ifndef EM_BINDING_SQL_H
#define EM_BINDING_SQL_H

#include "engine/buffer.h"
#include "engine/registration/binding.h"

#define EM_SQL_TABLE "emergency_bindings"
#define EM_SQL_VERSION 1
#define EM_SQL_VERSION_QUERY \
	"SELECT table_version FROM version WHERE table_name = '" EM_SQL_TABLE "'"
#define EM_SQLITE_OTHER_TABLES_QUERY                                      \
	"SELECT 1 FROM sqlite_master WHERE type = 'table' AND name NOT LIKE " \
	"'sqlite%' AND name NOT IN ('version', '" EM_SQL_TABLE "')"
#define EM_SQLITE_IS_WAL_QUERY \
	"SELECT 1 FROM pragma_journal_mode WHERE journal_mode = 'wal'"

/* The columns of em_sql_select(): a binding's texts in order, then these. */
enum {
	EM_COLUMN_CSEQ = EM_BINDING_TEXTS,
	EM_COLUMN_EXPIRES,
	EM_COLUMN_REVISION,
	EM_COLUMN_CHANGE,
	EM_COLUMN_COUNT
};

typedef enum em_dialect {
	EM_SQLITE,
	EM_POSTGRES
} em_dialect_t;

/* Writes one statement that stores bindings, each unless the table has a newer
 * one: a row at each position from 0 on, then the end. */
void em_sql_upsert_row(em_buffer_t *out, em_dialect_t dialect,
		const em_binding_t *binding, size_t position);
void em_sql_upsert_end(em_buffer_t *out);

/* The rows written after a change number, in order. */
void em_sql_select(em_buffer_t *out, int64_t after, int limit);

/* Deletes a node's rows that expired before one time, and anyone's that expired
 * before another. */
void em_sql_purge(em_buffer_t *out, em_dialect_t dialect, em_slice_t node,
		int64_t own_before, int64_t any_before);

/* Undoes the escaping of a stored text, in place. */
em_slice_t em_sql_decode(char *text, size_t len);

#endif
