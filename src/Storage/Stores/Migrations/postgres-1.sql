CREATE TABLE sfls_schema (version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now());

-- Campaigns, trials and data. One database holds one cluster, so nothing here is keyed by a cluster or service id.
CREATE TABLE records (
    key text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    payload bytea NOT NULL,
    PRIMARY KEY (key, kind)
);
-- Checkpoints are doubles, which take long to compress and barely shrink.
ALTER TABLE records ALTER payload SET STORAGE EXTERNAL;

-- Membership. Every change raises the one roster version, and only from the version that its author saw.
CREATE TABLE roster (only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row), version integer NOT NULL);
INSERT INTO roster (version) VALUES (0);

CREATE TABLE silos (
    address text NOT NULL,
    port integer NOT NULL,
    generation integer NOT NULL,
    name text NOT NULL,
    host text NOT NULL,
    status integer NOT NULL,
    gateway_port integer NOT NULL,
    suspicions text,
    started timestamptz NOT NULL,
    last_alive timestamptz NOT NULL,
    PRIMARY KEY (address, port, generation)
);

CREATE VIEW members AS
SELECT address, port, generation, name AS siloname, host AS hostname, status, gateway_port AS proxyport,
       suspicions AS suspecttimes, started AS starttime, last_alive AS iamalivetime
FROM silos;

CREATE TABLE reminders (
    grain text NOT NULL,
    name text NOT NULL,
    grain_hash integer NOT NULL,
    first_due timestamptz NOT NULL,
    period_ms bigint NOT NULL,
    version integer NOT NULL,
    PRIMARY KEY (grain, name)
);

CREATE VIEW due_reminders AS
SELECT grain AS grainid, name AS remindername, first_due AS starttime, period_ms AS period, version, grain_hash
FROM reminders;

-- Orleans' ADO.NET providers look their statements up here by name, and fix the names of parameters and result columns.
CREATE TABLE orleansquery (querykey text PRIMARY KEY, querytext text NOT NULL);

INSERT INTO orleansquery VALUES
('ReadFromStorageKey', $$
    SELECT payload AS payloadbinary, version FROM records WHERE key = @GrainIdExtensionString AND kind = @GrainTypeString $$),
-- Always one row: the new version, or null for a conflict.
('WriteToStorageKey', $$
    WITH created AS (
        INSERT INTO records (key, kind, version, payload)
        SELECT @GrainIdExtensionString, @GrainTypeString, 1, @PayloadBinary WHERE @GrainStateVersion::integer IS NULL
        ON CONFLICT DO NOTHING RETURNING version),
    replaced AS (
        UPDATE records SET version = version + 1, payload = @PayloadBinary
        WHERE key = @GrainIdExtensionString AND kind = @GrainTypeString AND version = @GrainStateVersion RETURNING version)
    SELECT coalesce((SELECT version FROM created), (SELECT version FROM replaced)) AS newgrainstateversion $$),

('MembershipReadAllKey', $$ SELECT members.*, roster.version FROM roster LEFT JOIN members ON true $$),
('MembershipReadRowKey', $$
    SELECT members.*, roster.version FROM roster
    LEFT JOIN members ON (address, port, generation) = (@Address, @Port, @Generation) $$),
('GatewaysQueryKey', $$ SELECT address, proxyport, generation FROM members WHERE status = @Status AND proxyport > 0 $$),
('InsertMembershipVersionKey', $$ SELECT false $$),
('InsertMembershipKey', $$
    WITH turn AS (
        UPDATE roster SET version = version + 1
        WHERE version = @Version AND NOT EXISTS (SELECT FROM silos WHERE (address, port, generation) = (@Address, @Port, @Generation))
        RETURNING version),
    joined AS (
        INSERT INTO silos (address, port, generation, name, host, status, gateway_port, started, last_alive)
        SELECT @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, @StartTime, @IAmAliveTime FROM turn
        RETURNING port)
    SELECT EXISTS (SELECT FROM joined) $$),
('UpdateMembershipKey', $$
    WITH turn AS (
        UPDATE roster SET version = version + 1
        WHERE version = @Version AND EXISTS (SELECT FROM silos WHERE (address, port, generation) = (@Address, @Port, @Generation))
        RETURNING version),
    changed AS (
        UPDATE silos SET status = @Status, suspicions = @SuspectTimes, last_alive = greatest(last_alive, @IAmAliveTime)
        FROM turn WHERE (address, port, generation) = (@Address, @Port, @Generation)
        RETURNING port)
    SELECT EXISTS (SELECT FROM changed) $$),
('UpdateIAmAlivetimeKey', $$
    UPDATE silos SET last_alive = @IAmAliveTime WHERE (address, port, generation) = (@Address, @Port, @Generation) $$),
-- Status 6 is Dead.
('CleanupDefunctSiloEntriesKey', $$ DELETE FROM silos WHERE status = 6 AND last_alive < @IAmAliveTime $$),
('DeleteMembershipTableEntriesKey', $$ DELETE FROM silos $$),

('ReadReminderRowsKey', $$ SELECT * FROM due_reminders WHERE grainid = @GrainId $$),
('ReadReminderRowKey', $$ SELECT * FROM due_reminders WHERE grainid = @GrainId AND remindername = @ReminderName $$),
-- A silo's share of the hash ring is one interval, or two where it wraps round.
('ReadRangeRows1Key', $$ SELECT * FROM due_reminders WHERE grain_hash > @BeginHash AND grain_hash <= @EndHash $$),
('ReadRangeRows2Key', $$ SELECT * FROM due_reminders WHERE grain_hash > @BeginHash OR grain_hash <= @EndHash $$),
('UpsertReminderRowKey', $$
    INSERT INTO reminders VALUES (@GrainId, @ReminderName, @GrainHash, @StartTime, @Period, 1)
    ON CONFLICT (grain, name) DO UPDATE
    SET first_due = excluded.first_due, period_ms = excluded.period_ms, version = reminders.version + 1
    RETURNING version $$),
('DeleteReminderRowKey', $$
    WITH gone AS (DELETE FROM reminders WHERE grain = @GrainId AND name = @ReminderName AND version = @Version RETURNING name)
    SELECT EXISTS (SELECT FROM gone) $$),
('DeleteReminderRowsKey', $$ DELETE FROM reminders $$);

-- Clearing a record deletes it. The provider takes any version but the old one as success, and no row as a conflict.
INSERT INTO orleansquery
SELECT querykey, $$
    DELETE FROM records WHERE key = @GrainIdExtensionString AND kind = @GrainTypeString AND version = @GrainStateVersion
    RETURNING version + 1 $$
FROM (VALUES ('ClearStorageKey'), ('DeleteStorageKey')) AS names (querykey);
