-- A database as version 1 of the table has it, for SQLite and PostgreSQL alike.
-- Operators hold such rows, so every release has to read them: never edit this
-- file. A new version gets a file of its own.

CREATE TABLE version (
    table_name VARCHAR(32) NOT NULL UNIQUE,
    table_version INTEGER DEFAULT 0 NOT NULL
);
INSERT INTO version VALUES ('emergency_bindings', 1);

CREATE TABLE emergency_bindings (
    private_id TEXT PRIMARY KEY NOT NULL,
    public_id TEXT NOT NULL,
    identities TEXT NOT NULL,
    barred_identities TEXT NOT NULL,
    contact TEXT NOT NULL,
    path TEXT NOT NULL,
    call_id TEXT NOT NULL,
    node TEXT NOT NULL,
    cseq BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    change_number BIGINT NOT NULL
);

INSERT INTO emergency_bindings VALUES (
    'alice@ims.test',
    'sip:alice@ims.test',
    '',
    '',
    '<sip:alice@127.1.0.1:5060;sos>;a="urn%253A %27 %5C%5C %C3%BC"',
    '',
    'it%27s',
    '',
    4000000000,
    3786912000,
    1797757200000000,
    1797757200000001
), (
    '001010000000001@ims.test',
    'sip:001010000000001@ims.test',
    'sip:carol@ims.test tel:+12015550100',
    'sip:001010000000001@ims.test',
    '<sip:carol@127.1.0.3:5060;sos>;+sip.instance="<urn:gsma:imei:00000000-000000-0>"',
    '<sip:term@127.1.0.2:5060;lr>,<sip:edge.example;lr>',
    'c1@127.1.0.3',
    'sip:scscf.ims.test',
    2,
    3786912000,
    1797757201000001,
    1797757201000002
), (
    'bob@ims.test',
    'sip:bob@ims.test',
    '',
    '',
    '<sip:bob@127.1.0.4:5060;sos>',
    '',
    'expired',
    '',
    2,
    1000000000,
    999996400000000,
    999996400000001
);
