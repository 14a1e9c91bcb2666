SET SQLMODE POSTGRES;
CREATE TABLE jobs (id INT PRIMARY KEY, tries INT);
CREATE TABLE done (id INT PRIMARY KEY, tries INT);
INSERT INTO jobs VALUES (1, 0), (2, 1), (3, 2), (4, 3);
> INSERT 4

WITH moved AS (DELETE FROM jobs WHERE tries > 1 RETURNING *) INSERT INTO done SELECT * FROM moved RETURNING id;
> 3
> 4

-- All parts see the state in which the statement began.
WITH bumped (k, n) AS (UPDATE jobs SET tries = tries + 10 RETURNING id, tries) SELECT id, tries, n FROM jobs JOIN bumped ON k = id ORDER BY id;
> 1 | 0 | 10
> 2 | 1 | 11
WITH added AS (INSERT INTO jobs VALUES (5, 0)), gone AS (DELETE FROM jobs WHERE id > 1 RETURNING id) SELECT (SELECT COUNT(*) FROM jobs), id FROM gone;
> 2 | 2

-- Each runs once and to its end, however it is read.
WITH bumped AS (UPDATE jobs SET tries = tries + 1 RETURNING id) SELECT COUNT(*) FROM bumped a, bumped b WHERE a.id IN (SELECT id FROM bumped);
> 4
WITH bumped AS (UPDATE jobs SET tries = tries + 1 RETURNING id) SELECT * FROM bumped LIMIT 0;
> SQLCODE 100
WITH a AS (UPDATE jobs SET tries = tries + 1) UPDATE jobs SET tries = tries + 1;
> SQLCODE 100
SELECT * FROM jobs ORDER BY id;
> 1 | 13
> 5 | 3

-- Keys are checked at the end, and a failure undoes all parts.
CREATE TABLE notes (job INT REFERENCES jobs, note TEXT);
WITH note AS (INSERT INTO notes VALUES (6, 'first')) INSERT INTO jobs VALUES (6, 0);
> INSERT 1
WITH job AS (INSERT INTO jobs VALUES (7, 0) RETURNING id) INSERT INTO notes SELECT id + 1, 'lost' FROM job;
> ERROR 23503: jobs has no row with id = 8, to which foreign key "notes_job_fkey" of notes refers
WITH job AS (DELETE FROM jobs WHERE id = 1 RETURNING id) SELECT 1 / (id - 1) FROM job;
> ERROR 22012: division by zero
WITH a AS (DELETE FROM jobs WHERE id = 1), b AS (INSERT INTO done VALUES (3, 0)) SELECT 1;
> ERROR 23505: duplicate key (id) violates unique constraint "done_pkey" of done: duplicate value 3 of the unique descriptor id (AA): the record with ISN 1 has it already
SELECT id FROM jobs ORDER BY id;
> 1
> 5
> 6

-- With other forms.
WITH RECURSIVE n (i) AS (VALUES (3) UNION ALL SELECT i + 1 FROM n WHERE i < 5),
  put AS (INSERT INTO done SELECT i, 0 FROM n ON CONFLICT (id) DO UPDATE SET tries = done.tries + 1 RETURNING *),
  total AS (SELECT SUM(tries) AS s FROM put)
SELECT * FROM total;
> 7
WITH taken AS (DELETE FROM done WHERE id > 3 RETURNING *)
MERGE INTO jobs USING taken t ON jobs.id = t.id WHEN MATCHED THEN UPDATE SET tries = -1 WHEN NOT MATCHED THEN INSERT VALUES (t.id, t.tries);
> MERGE 2
WITH next AS (SELECT id FROM jobs ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED), took AS (UPDATE jobs SET tries = 0 FROM next WHERE jobs.id = next.id RETURNING jobs.id)
SELECT * FROM took;
> 1
SELECT * FROM jobs ORDER BY id;
> 1 | 0
> 4 | 4
> 5 | -1
> 6 | 0

WITH gone AS (DELETE FROM done) SELECT * FROM gone;
> ERROR 0A000: the WITH query gone has no RETURNING, and so no rows to read
SELECT * FROM (WITH gone AS (DELETE FROM done RETURNING id) SELECT * FROM gone) d;
> ERROR 0A000: the WITH query gone changes data, and cannot stand here
CREATE VIEW emptying AS WITH gone AS (DELETE FROM done RETURNING id) SELECT * FROM gone;
> ERROR 0A000: the WITH query gone changes data, and cannot stand here
WITH RECURSIVE gone AS (DELETE FROM done WHERE id IN (SELECT id FROM gone) RETURNING id) SELECT 1;
> ERROR 42P19: gone can name itself only after the UNION that follows its first rows
BEGIN READ ONLY;
WITH gone AS (DELETE FROM done RETURNING id) SELECT * FROM gone;
> ERROR 25006: SELECT is not possible in a read-only transaction
ROLLBACK;
BEGIN;
DECLARE k CURSOR FOR WITH gone AS (DELETE FROM done RETURNING id) SELECT * FROM gone;
> ERROR 0A000: the WITH query gone changes data, and cannot stand here
ROLLBACK;
SELECT * FROM done;
> 3 | 3

-- More rows than a batch has, read in several places.
CREATE TABLE many (n INT PRIMARY KEY);
WITH put AS (INSERT INTO many SELECT * FROM generate_series(1, 40000) RETURNING n) SELECT COUNT(*), SUM(n) FROM put;
> 40000 | 800020000
WITH gone AS (DELETE FROM many WHERE n % 2 = 0 RETURNING n) SELECT COUNT(*) FROM many m WHERE EXISTS (SELECT 1 FROM gone WHERE gone.n = m.n + 1);
> 20000
WITH gone AS (DELETE FROM many WHERE n < 9 RETURNING n) SELECT COUNT(*) FROM many WHERE n > (SELECT MAX(n) FROM gone) OR n IN (SELECT n + 2 FROM gone);
> 19999
SELECT COUNT(DISTINCT ctid) FROM many;
> 19996
SELECT n % 3, COUNT(*) FROM many GROUP BY ROLLUP (1) ORDER BY 1;
> 0 | 6666
> 1 | 6665
> 2 | 6665
> NULL | 19996
