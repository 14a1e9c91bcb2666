-- What others meet while a definition is not committed.
SET SQLMODE POSTGRES;
CREATE TABLE t (id INT PRIMARY KEY, a INT);
INSERT INTO t VALUES (1, 1);
> INSERT 1
\session other
SET SQLMODE POSTGRES;

-- A change waits, and then obeys a new constraint.
\session first
BEGIN;
ALTER TABLE t ADD CONSTRAINT small CHECK (a < 10);
\session other
\start INSERT INTO t VALUES (2, 20)
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23514: the row violates check constraint "small" of t: a < 10

-- It goes on as it was if the definition is rolled back.
\session first
BEGIN;
DROP TABLE t;
\session other
\start UPDATE t SET a = 2
> waits
\session first
ROLLBACK;
\session other
\finish
> UPDATE 1

-- It finds the table that has taken the name.
\session first
BEGIN;
ALTER TABLE t RENAME TO old;
CREATE TABLE t (id INT, a INT);
\session other
\start INSERT INTO t VALUES (5, 5)
> waits
\session first
COMMIT;
\session other
\finish
> INSERT 1
SELECT 'old', * FROM old UNION ALL SELECT 't', * FROM t;
> old | 1 | 2
> t | 5 | 5

-- It changes the rows that came after a TRUNCATE.
\session first
BEGIN;
TRUNCATE t;
INSERT INTO t VALUES (6, 6), (7, 7);
> INSERT 2
\session other
SELECT * FROM t;
> 5 | 5
CREATE TABLE unhindered (a INT);
\start DELETE FROM t WHERE id > 5
> waits
\session first
COMMIT;
\session other
\finish
> DELETE 2

-- A definition waits for another.
\session first
BEGIN;
CREATE TABLE twice (a INT);
\session other
SET lock_timeout = 1;
CREATE TABLE once (b INT);
> ERROR 55P03: another transaction has definitions that it has not committed
RESET lock_timeout;
\start CREATE TABLE twice (b INT)
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 42P07: public.twice exists already

-- One that has failed or has been undone keeps nobody waiting.
\session first
BEGIN;
SAVEPOINT s;
CREATE TABLE undone (a INT);
ROLLBACK TO s;
CREATE TABLE IF NOT EXISTS twice (a INT);
> WARNING 00000: public.twice exists already; skipped
\session other
\start CREATE TABLE undone (b INT)
\session first
COMMIT;
\columns SELECT * FROM undone
> b INTEGER

-- The parent of a row that others cannot see yet stays.
BEGIN;
CREATE TABLE child (id INT REFERENCES old);
INSERT INTO child VALUES (1);
> INSERT 1
\session other
\start DELETE FROM old
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23503: child still refers to the row of old with id = 1, by foreign key "child_id_fkey"

-- A definition waits for changes, and checks them.
BEGIN;
INSERT INTO t VALUES (8, NULL);
> INSERT 1
\session first
\start ALTER TABLE t ALTER a SET NOT NULL
> waits
\session other
COMMIT;
\session first
\finish
> ERROR 23502: column a of public.t holds NULL

-- A deadlock between a definition and a change undoes one of them whole.
BEGIN;
CREATE TABLE winner (a INT);
\session other
BEGIN;
INSERT INTO t VALUES (9, 9);
> INSERT 1
\session first
\start ALTER TABLE t ADD COLUMN b INT
> waits
\session other
CREATE TABLE loser (a INT);
> ERROR 40P01: system file 1 (SQL-CATALOG), ISN 1: deadlock: the record is held by a transaction that waits for this one, which was backed out; run it again (response 9)
ROLLBACK;
\session first
\finish
COMMIT;
SELECT * FROM t;
> 8 | NULL | NULL

-- A snapshot cannot define on top of what it does not see.
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT COUNT(*) FROM t;
> 1
\session other
DROP TABLE winner;
\session first
CREATE VIEW w AS SELECT * FROM winner;
> ERROR 40001: a concurrent transaction changed a definition, so this one was backed out; run it again (response 9)
ROLLBACK;

-- FOR UPDATE waits too.
BEGIN;
ALTER TABLE t DROP COLUMN b;
\session other
\start SELECT * FROM t FOR UPDATE
> waits
\session first
COMMIT;
\session other
\finish
> 8 | NULL

-- So does LOCK TABLE.
\session first
BEGIN;
ALTER TABLE t ADD COLUMN c INT;
\session other
BEGIN;
\start LOCK TABLE t IN EXCLUSIVE MODE
> waits
\session first
COMMIT;
\session other
\finish
COMMIT;

-- A change that waits for the parent of its foreign key goes on without both.
\session first
BEGIN;
DROP TABLE old CASCADE;
\session other
\start INSERT INTO child VALUES (77)
> waits
\session first
COMMIT;
\session other
\finish
> INSERT 1

-- A rollback to a savepoint lets nobody build on what was dropped before it.
CREATE VIEW base AS SELECT 1 AS a;
BEGIN;
DROP VIEW base;
SAVEPOINT s;
ROLLBACK TO s;
\session first
\start CREATE VIEW built AS SELECT * FROM base
> waits
\session other
COMMIT;
\session first
\finish
> ERROR 42P01: there is no table or view public.base
