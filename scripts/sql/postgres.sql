-- The table of ims_emergency, version 1, for PostgreSQL 9.5 or later.
-- It applies to an empty database or to Kamailio's own, and changes nothing the
-- second time. In texts, %, ', \ and bytes outside ASCII are stored as %XX.
-- The manual's page scscf.md describes the columns.

BEGIN;

CREATE TABLE IF NOT EXISTS version (
    id SERIAL PRIMARY KEY NOT NULL,
    table_name VARCHAR(32) NOT NULL,
    table_version INTEGER DEFAULT 0 NOT NULL,
    CONSTRAINT version_table_name_idx UNIQUE (table_name)
);

CREATE TABLE IF NOT EXISTS emergency_bindings (
    private_id TEXT PRIMARY KEY NOT NULL,
    public_id TEXT NOT NULL,          -- the To URI
    identities TEXT NOT NULL,         -- the implicit set, separated by spaces
    barred_identities TEXT NOT NULL,
    contact TEXT NOT NULL,            -- with its parameters
    path TEXT NOT NULL,
    call_id TEXT NOT NULL,
    node TEXT NOT NULL,               -- the S-CSCF that answers to the HSS for it
    cseq BIGINT NOT NULL,
    expires BIGINT NOT NULL,          -- Unix time
    revision BIGINT NOT NULL,         -- only a greater one replaces the row
    change_number BIGINT NOT NULL     -- rises with each write; nodes follow it
);

CREATE INDEX IF NOT EXISTS emergency_bindings_change_idx ON emergency_bindings (change_number);
CREATE INDEX IF NOT EXISTS emergency_bindings_expires_idx ON emergency_bindings (expires);

INSERT INTO version (table_name, table_version)
SELECT 'emergency_bindings', 1
WHERE NOT EXISTS (SELECT 1 FROM version WHERE table_name = 'emergency_bindings');

COMMIT;
