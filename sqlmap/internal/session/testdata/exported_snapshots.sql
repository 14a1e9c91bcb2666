CREATE TABLE tides (id INT PRIMARY KEY, height INT);
INSERT INTO tides VALUES (1, 10), (2, 20);
> INSERT 2
CREATE USER pilot;

-- Another transaction sees what was committed at the export, and none of the exporter's changes.
BEGIN;
INSERT INTO tides VALUES (3, 30);
> INSERT 1
SELECT pg_export_snapshot();
> 00000001-00000001-1
\session second
UPDATE tides SET height = 11 WHERE id = 1;
> UPDATE 1
BEGIN ISOLATION LEVEL REPEATABLE READ;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
SELECT * FROM tides ORDER BY id;
> 1 | 10
> 2 | 20

-- It cannot change what has changed since.
UPDATE tides SET height = height + 1 WHERE id = 1;
> ERROR 40001: file 1001 (tides), ISN 1: a concurrent transaction changed the record, so this one was backed out; run it again (response 9)
ROLLBACK;
BEGIN ISOLATION LEVEL SERIALIZABLE;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
UPDATE tides SET height = (SELECT height FROM tides WHERE id = 1) WHERE id = 2;
> UPDATE 1
COMMIT;
> ERROR 40001: file 1001 (tides), ISN 1: a concurrent transaction changed a record that this one read or searched for, so this one was backed out; run it again (response 9)

-- It must read one snapshot, have none yet, and be of the same user or the DBA.
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
> ERROR 0A000: only a transaction that reads one snapshot can take another's
BEGIN;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
> ERROR 0A000: only a transaction that reads one snapshot can take another's
ROLLBACK;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT count(*) FROM tides;
> 2
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
> ERROR 25001: the snapshot of a transaction must be set before its first query
ROLLBACK;
SET ROLE pilot;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
> ERROR 42501: only the DBA may read another user's snapshot
ROLLBACK;
RESET ROLE;

-- The offer ends with the exporter's transaction, but who has taken it keeps it.
BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
\session first
COMMIT;
SELECT pg_export_snapshot();
> 00000001-00000002-1
\session second
SELECT * FROM tides ORDER BY id;
> 1 | 10
> 2 | 20
COMMIT;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SET TRANSACTION SNAPSHOT '00000001-00000001-1';
> ERROR 22023: no open transaction has exported a snapshot "00000001-00000001-1"
SET TRANSACTION SNAPSHOT '00000001-00000002-1';
> ERROR 22023: no open transaction has exported a snapshot "00000001-00000002-1"
ROLLBACK;

-- Each keeps a state in memory, so there is a limit.
BEGIN;
SELECT count(pg_export_snapshot()) FROM generate_series(1, 1001);
> ERROR 54000: a transaction exports at most 1000 snapshots
