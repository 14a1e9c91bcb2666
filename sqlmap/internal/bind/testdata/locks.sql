CREATE TABLE jobs (id INT PRIMARY KEY, queue INT, worker INT);
CREATE TABLE queues (id INT PRIMARY KEY, name VARCHAR(9));
INSERT INTO jobs VALUES (1, 1, NULL), (2, 1, NULL), (3, 2, NULL), (4, 2, NULL), (5, 9, NULL);
> INSERT 5
INSERT INTO queues VALUES (1, 'mail'), (2, 'print');
> INSERT 2
CREATE VIEW named AS SELECT j.id, name FROM jobs j JOIN queues q ON q.id = queue;
CREATE VIEW claim AS SELECT id FROM jobs WHERE worker IS NULL ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED;
CREATE VIEW free_jobs AS SELECT string_agg(id::text, ' ' ORDER BY id) FROM (SELECT id FROM jobs FOR UPDATE SKIP LOCKED) j;
CREATE VIEW free_queues AS SELECT string_agg(id::text, ' ' ORDER BY id) FROM (SELECT id FROM queues FOR UPDATE SKIP LOCKED) q;

-- Only the rows within a limit are held.
\session first
BEGIN;
SELECT id FROM jobs ORDER BY id DESC LIMIT 2 FOR UPDATE;
> 5
> 4
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 3 | 1 2
\session first
ROLLBACK;

-- Also those within the limit and the condition of an outer query.
\session first
BEGIN;
SELECT * FROM (SELECT id FROM jobs ORDER BY id FOR UPDATE SKIP LOCKED) j WHERE id > 1 LIMIT 1;
> 2
\session other
SELECT * FROM free_jobs, free_queues;
> 1 3 4 5 | 1 2
\session first
ROLLBACK;

-- A join holds the records of all its tables.
\session first
BEGIN;
SELECT j.id FROM jobs j JOIN queues q ON q.id = queue WHERE name = 'print' ORDER BY 1 FOR UPDATE;
> 3
> 4
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 5 | 1
\session first
ROLLBACK;

-- OF chooses by table.
\session first
BEGIN;
SELECT j.id FROM jobs j JOIN queues q ON q.id = queue WHERE j.id = 1 FOR UPDATE OF q;
> 1
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 3 4 5 | 2
\session first
ROLLBACK;

-- Or by column.
\session first
BEGIN;
SELECT j.id FROM jobs j JOIN queues q ON q.id = queue WHERE j.id = 1 FOR UPDATE OF worker;
> 1
\session other
SELECT * FROM free_jobs, free_queues;
> 2 3 4 5 | 1 2
\session first
ROLLBACK;

-- An outer join holds nothing for its NULLs.
\session first
BEGIN;
SELECT j.id, name FROM jobs j LEFT JOIN queues q ON q.id = queue WHERE j.id = 5 FOR UPDATE;
> 5 | NULL
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 3 4 | 1 2
\session first
ROLLBACK;

-- The clause reaches into views.
\session first
BEGIN;
SELECT * FROM named WHERE id = 3 FOR UPDATE;
> 3 | print
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 4 5 | 1
\session first
ROLLBACK;

-- A view can have it.
\session first
BEGIN;
SELECT * FROM claim;
> 1
\session other
SELECT * FROM free_jobs, free_queues;
> 2 3 4 5 | 1 2
\session first
ROLLBACK;

-- So can a subquery.
\session first
BEGIN;
SELECT name FROM queues WHERE id IN (SELECT queue FROM jobs WHERE id = 2 FOR UPDATE);
> mail
\session other
SELECT * FROM free_jobs, free_queues;
> 1 3 4 5 | 1 2
\session first
ROLLBACK;

-- A correlated one too.
\session first
BEGIN;
SELECT (SELECT name FROM queues WHERE id = queue FOR UPDATE) FROM jobs WHERE id = 4;
> print
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 3 4 5 | 1
\session first
ROLLBACK;

-- And a WITH query.
\session first
BEGIN;
WITH j AS (SELECT id FROM jobs WHERE queue = 1 FOR UPDATE) SELECT count(*) FROM j;
> 2
\session other
SELECT * FROM free_jobs, free_queues;
> 3 4 5 | 1 2
\session first
ROLLBACK;

-- And the query of an INSERT.
\session first
BEGIN;
INSERT INTO queues SELECT id + 10, 'new' FROM jobs WHERE id = 1 FOR UPDATE;
> INSERT 1
\session other
SELECT * FROM free_jobs, free_queues;
> 2 3 4 5 | 1 2
\session first
ROLLBACK;

-- An inner query that merges rows holds all that it reads.
\session first
BEGIN;
SELECT (SELECT count(*) FROM jobs WHERE queue = 2 FOR UPDATE);
> 2
\session other
SELECT * FROM free_jobs, free_queues;
> 1 2 5 | 1 2
\session first
ROLLBACK;

-- So does an inner set operation.
\session first
BEGIN;
SELECT count(*) FROM (SELECT id FROM jobs WHERE id = 1 UNION SELECT id FROM queues WHERE id = 1 FOR UPDATE) u;
> 1
\session other
SELECT * FROM free_jobs, free_queues;
> 2 3 4 5 | 2
\session first
ROLLBACK;

-- Workers that skip held rows claim different jobs, and no lock outlasts its clause.
BEGIN;
UPDATE jobs SET worker = 1 WHERE id = (SELECT id FROM claim) RETURNING id;
> 1
\session other
SET lock_timeout = '10ms';
WITH j AS (SELECT id FROM jobs WHERE worker IS NULL ORDER BY id LIMIT 2 FOR UPDATE SKIP LOCKED) UPDATE jobs SET worker = 2 FROM j WHERE jobs.id = j.id RETURNING jobs.id;
> 2
> 3
SELECT * FROM (SELECT id FROM jobs FOR UPDATE NOWAIT) j;
> ERROR 55P03: file 1001 (jobs), ISN 1: the record is held by another transaction (response 145)
UPDATE jobs SET worker = 3 WHERE id < (SELECT min(id) FROM (SELECT id FROM jobs FOR UPDATE SKIP LOCKED) j);
> ERROR 55P03: file 1001 (jobs), ISN 1: the record is still held by another transaction after 10ms (response 145)
-- A row of a join that is skipped leaves its other records free.
BEGIN;
SELECT j.id FROM queues q JOIN jobs j ON q.id = queue WHERE j.id = 1 FOR UPDATE SKIP LOCKED;
> SQLCODE 100
\session third
SELECT * FROM free_queues;
> 1 2

-- What has no records is refused.
SELECT count(*) FROM jobs FOR UPDATE;
> ERROR 42P11: FOR UPDATE needs a query whose rows are those of tables
SELECT DISTINCT queue FROM jobs FOR UPDATE;
> ERROR 42P11: FOR UPDATE needs a query whose rows are those of tables
SELECT id FROM jobs UNION SELECT id FROM queues FOR UPDATE;
> ERROR 42P11: FOR UPDATE needs a query whose rows are those of tables
SELECT 1 FOR UPDATE;
> ERROR 42P11: FOR UPDATE needs a query whose rows are those of tables
SELECT 1 FROM jobs, queues FOR UPDATE OF nothing;
> ERROR 42P01: FOR UPDATE OF names nothing, which is no table or column of FROM
SELECT 1 FROM jobs, queues FOR UPDATE OF id;
> ERROR 42702: column id is ambiguous
SELECT 1 FROM jobs, (SELECT count(*) FROM queues) c FOR UPDATE OF c;
> ERROR 42P11: FOR UPDATE OF names c, whose rows are not those of tables
BEGIN READ ONLY;
SELECT * FROM claim FOR UPDATE;
> ERROR 25006: SELECT FOR UPDATE is not possible in a read-only transaction
