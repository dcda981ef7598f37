/* The connection to the database of db_url, through Kamailio's DB API. All but
 * em_database_bind() may block, and belong to the database process. */
#ifndef EM_SCSCF_DATABASE_H
#define EM_SCSCF_DATABASE_H

#include "engine/registration/sql.h"

extern em_dialect_t em_database_dialect;

/* Finds the driver. It does not connect. */
bool em_database_bind(void);

/* Connects if need be, and checks the table's version. A quiet driver does not
 * log why it failed. */
bool em_database_open(bool quiet, em_error_t *error);
bool em_database_is_open(void);
void em_database_close(void);

bool em_database_write(const em_buffer_t *statement, em_error_t *error);

/* Hands over the rows after *change, at most limit, and moves *change past each
 * one taken. A row that is no binding is logged and passed over. Returns how
 * many there were, or -1. */
int em_database_read(int64_t *change, int limit,
		bool (*take)(const em_binding_t *binding), em_error_t *error);

#endif
