#include "scscf/database.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/sr_module.h"
#include "lib/srdb1/db.h"

#include "common/node.h"
#include "common/sip.h"
#include "scscf/counters.h"
#include "scscf/settings.h"

#define NETWORK_TIMEOUT_S 10
#define AS_TEXT(number) #number
#define TEXT_OF(macro) AS_TEXT(macro)
/* Far enough for any clock, and near enough to calculate with. */
#define LATEST_EXPIRY (INT64_MAX / 2000000)

em_dialect_t em_database_dialect;

static db_func_t driver;
static db1_con_t *connection;

/* db_bind_mod() would tie the module to libsrdb1 on nodes that need none. */
bool em_database_bind(void)
{
	em_slice_t url = em_slice(em_scscf.db_url);
	db_bind_api_f bind;
	char *module;

	if(strncmp(url.s, "sqlite://", strlen("sqlite://")) == 0) {
		em_database_dialect = EM_SQLITE;
		module = "db_sqlite";
	} else if(strncmp(url.s, "postgres://", strlen("postgres://")) == 0) {
		em_database_dialect = EM_POSTGRES;
		module = "db_postgres";
	} else {
		return em_bad_parameter(
				"db_url", "it must begin with sqlite:// or postgres://");
	}
	if(!module_loaded(module))
		return em_bad_parameter("db_url", "it needs the %s module", module);
	bind = (db_bind_api_f)(void *)find_mod_export(module, "db_bind_api", 0, 0);
	return (bind && bind(&driver) == 0 && driver.raw_query)
		   || em_bad_parameter("db_url", "%s offers no raw queries", module);
}

/* By default db_postgres waits for ever on a server that has vanished, and
 * would never find its successor. These settings reach this process alone. */
static void limit_network_waits(void)
{
	int *timeout = em_host_number("db_postgres", "timeout");

	if(timeout && *timeout <= 0)
		*timeout = NETWORK_TIMEOUT_S;
	setenv("PGCONNECT_TIMEOUT", TEXT_OF(NETWORK_TIMEOUT_S), 0);
}

/* SQLite runs a statement only when its result is asked for. */
static db1_res_t *query(em_slice_t statement)
{
	str text = em_to_str(statement);
	db1_res_t *result = NULL;

	return driver.raw_query(connection, &text, &result) < 0 ? NULL : result;
}

static bool run(em_slice_t statement)
{
	db1_res_t *result = query(statement);

	if(result)
		driver.free_result(connection, result);
	return result != NULL;
}

static bool read_number(int64_t *number, const db_val_t *value)
{
	if(value->nul || (value->type != DB1_INT && value->type != DB1_BIGINT))
		return false;
	*number = value->type == DB1_INT ? VAL_INT(value) : VAL_BIGINT(value);
	return true;
}

/* The drivers differ in what they make of a TEXT column. */
static bool read_text(em_slice_t *text, const db_val_t *value)
{
	if(value->nul)
		return false;
	if(value->type == DB1_STRING)
		*text = em_slice(VAL_STRING(value));
	else if(value->type == DB1_STR)
		*text = em_from_str(VAL_STR(value));
	else if(value->type == DB1_BLOB)
		*text = em_from_str(VAL_BLOB(value));
	else
		return false;
	*text = em_sql_decode((char *)text->s, text->len);
	return true;
}

static bool check_version(em_error_t *error)
{
	db1_res_t *result = query(EM_LITERAL(EM_SQL_VERSION_QUERY));
	int64_t version = 0;
	bool found;

	if(!result)
		return em_fail(error, "cannot read the table \"version\"; is the "
							  "schema from scripts/sql applied?");
	found = RES_ROW_N(result) > 0
			&& read_number(&version, ROW_VALUES(RES_ROWS(result)));
	driver.free_result(connection, result);
	if(!found)
		return em_fail(error, "it has no table " EM_SQL_TABLE
							  "; apply the schema from scripts/sql");
	return version == EM_SQL_VERSION
		   || em_fail(error,
				   "its table " EM_SQL_TABLE " has version %" PRId64
				   " and this module knows version %d, so it is left untouched",
				   version, EM_SQL_VERSION);
}

static bool connect_driver(em_error_t *error)
{
	str url = em_to_str(em_slice(em_scscf.db_url));

	limit_network_waits();
	connection = driver.init(&url);
	if(!connection)
		return em_fail(error, "cannot connect");
	if(em_database_dialect == EM_SQLITE)
		run(EM_LITERAL("PRAGMA busy_timeout = 2000"));
	return true;
}

static bool returns_a_row(em_slice_t statement)
{
	db1_res_t *result = query(statement);
	bool found = result && RES_ROW_N(result) > 0;

	if(result)
		driver.free_result(connection, result);
	return found;
}

/* db_sqlite does not wait for a lock, so outside WAL mode another module's
 * query, such as for the next REGISTER's password, fails during each write. A
 * file of our own stays as it is: it can then be read on a full disk too. */
static void let_other_modules_read(void)
{
	if(!returns_a_row(EM_LITERAL(EM_SQLITE_OTHER_TABLES_QUERY)))
		return;
	run(EM_LITERAL("PRAGMA journal_mode = WAL"));
	if(!returns_a_row(EM_LITERAL(EM_SQLITE_IS_WAL_QUERY)))
		LM_WARN("the database of db_url holds other tables and cannot be put "
				"in WAL mode: queries on them may fail during a write\n");
}

bool em_database_open(bool quiet, em_error_t *error)
{
	bool is_new = !connection, opened;

	if(quiet)
		set_local_debug_level(L_CRIT);
	opened = (connection || connect_driver(error)) && check_version(error);
	reset_local_debug_level();
	if(opened && is_new && em_database_dialect == EM_SQLITE)
		let_other_modules_read();
	return opened;
}

bool em_database_is_open(void)
{
	return connection != NULL;
}

void em_database_close(void)
{
	if(connection)
		driver.close(connection);
	connection = NULL;
}

bool em_database_write(const em_buffer_t *statement, em_error_t *error)
{
	/* db_postgres logs a failed statement in full, identities included. */
	bool quiet =
			em_database_dialect == EM_POSTGRES && !em_node.log_personal_data;
	bool written;

	if(statement->failed)
		return em_fail(error, "out of memory");
	if(quiet)
		set_local_debug_level(L_CRIT);
	written = run(em_buffer_text(statement));
	reset_local_debug_level();
	return written
		   || em_fail(error, "cannot write; is it full, read-only or locked?%s",
				   quiet ? " The server's log has the cause." : "");
}

static bool read_row(
		em_binding_t *binding, const db_val_t *values, em_error_t *error)
{
	int64_t cseq = 0;

	for(size_t i = 0; i < EM_BINDING_TEXTS; i++)
		if(!read_text(em_binding_text(binding, i), &values[i]))
			return em_fail(error, "column %zu is not text", i + 1);
	if(!read_number(&cseq, &values[EM_COLUMN_CSEQ])
			|| !read_number(&binding->expires, &values[EM_COLUMN_EXPIRES])
			|| !read_number(&binding->revision, &values[EM_COLUMN_REVISION])
			|| binding->expires < 0 || binding->expires > LATEST_EXPIRY
			|| binding->revision > INT64_MAX / 2)
		return em_fail(error, "cseq, expires or revision is out of range");
	binding->cseq = (uint32_t)cseq;
	return em_binding_check(binding, error);
}

static bool take_row(int64_t *change, const db_row_t *row,
		bool (*take)(const em_binding_t *binding), em_error_t *error)
{
	em_binding_t binding = {0};
	em_error_t flaw;
	int64_t number;

	if(ROW_N(row) != EM_COLUMN_COUNT
			|| !read_number(&number, &ROW_VALUES(row)[EM_COLUMN_CHANGE])
			|| number <= *change)
		return em_fail(error, "the table is not as scripts/sql makes it");
	if(!read_row(&binding, ROW_VALUES(row), &flaw)) {
		counter_inc(em_scscf_counters.db_failures);
		LM_WARN(EM_SQL_TABLE ": passing over the row with change_number "
							 "%" PRId64 ": %s\n",
				number, flaw.text);
	} else if(!take(&binding)) {
		return em_fail(error, "too little shared memory for its bindings; "
							  "start Kamailio with a larger -m");
	}
	*change = number;
	return true;
}

int em_database_read(int64_t *change, int limit,
		bool (*take)(const em_binding_t *binding), em_error_t *error)
{
	em_buffer_t statement = {.allocator = &em_heap};
	db1_res_t *result;
	int count;

	em_sql_select(&statement, *change, limit);
	result = statement.failed ? NULL : query(em_buffer_text(&statement));
	em_buffer_free(&statement);
	if(!result) {
		em_fail(error, "cannot read the table " EM_SQL_TABLE);
		return -1;
	}
	count = RES_ROW_N(result);
	for(int i = 0; i < count; i++)
		if(!take_row(change, &RES_ROWS(result)[i], take, error))
			count = -1;
	driver.free_result(connection, result);
	return count;
}
