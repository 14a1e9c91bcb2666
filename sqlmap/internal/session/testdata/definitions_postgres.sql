-- In mode POSTGRES a definition belongs to its transaction.
SET SQLMODE POSTGRES;
CREATE TABLE t (id INT PRIMARY KEY, a TEXT);
INSERT INTO t VALUES (1, 'one'), (2, 'two');
> INSERT 2
\session other
SET SQLMODE POSTGRES;

-- Others see none of it, and read on.
\session first
BEGIN;
INSERT INTO t VALUES (3, 'three');
> INSERT 1
CREATE TABLE u (id INT REFERENCES t);
INSERT INTO u VALUES (3);
> INSERT 1
ALTER TABLE t ADD COLUMN b INT DEFAULT 7;
CREATE UNIQUE INDEX t_a ON t (a);
CREATE VIEW v AS SELECT id, b FROM t WHERE a = 'three';
SELECT * FROM v;
> 3 | 7
\session other
SELECT * FROM t ORDER BY id;
> 1 | one
> 2 | two
SELECT * FROM u;
> ERROR 42P01: there is no table or view public.u
SELECT table_name FROM information_schema.tables WHERE table_schema = 'public';
> t
\session first
ROLLBACK;
SELECT * FROM t ORDER BY id;
> 1 | one
> 2 | two
SELECT * FROM v;
> ERROR 42P01: there is no table or view public.v
INSERT INTO t VALUES (3, 'one');
> INSERT 1

-- Savepoints.
BEGIN;
CREATE TABLE kept (a INT);
SAVEPOINT one;
DROP TABLE t;
CREATE TABLE t (other DATE);
INSERT INTO t VALUES ('2020-02-29');
> INSERT 1
SAVEPOINT two;
ALTER TABLE t RENAME TO renamed;
SELECT * FROM renamed;
> 2020-02-29
ROLLBACK TO two;
SELECT * FROM t;
> 2020-02-29
ROLLBACK TO one;
SELECT * FROM t ORDER BY id;
> 1 | one
> 2 | two
> 3 | one
ALTER TABLE t DROP COLUMN a;
RELEASE one;
COMMIT;
\session other
SELECT * FROM t ORDER BY id;
> 1
> 2
> 3
SELECT COUNT(*) FROM kept;
> 0

-- An error fails the transaction, up to a savepoint.
BEGIN;
CREATE TABLE half (a INT);
SAVEPOINT s;
CREATE TABLE half (b INT);
> ERROR 42P07: public.half exists already
SELECT 1;
> ERROR 25P02: the transaction has failed, and runs no more statements
ROLLBACK TO s;
SELECT COUNT(*) FROM half;
> 0
SELECT 1 / 0;
> ERROR 22012: division by zero
COMMIT;
> ERROR 40001: the transaction had failed, and nothing was committed
SELECT * FROM half;
> ERROR 42P01: there is no table or view public.half
SET abort_on_error = off;
BEGIN;
CREATE TABLE half (a INT);
ALTER TABLE half ADD COLUMN b INT, ADD COLUMN a INT;
> ERROR 42701: public.half has a column a already
COMMIT;
\columns SELECT * FROM half
> a INTEGER
RESET abort_on_error;

-- A statement that was prepared for a table follows it back.
PREPARE every AS SELECT * FROM t WHERE id = 1;
BEGIN;
ALTER TABLE t ADD COLUMN c INT DEFAULT 5;
EXECUTE every;
> 1 | 5
ROLLBACK;
EXECUTE every;
> 1

-- Users, schemas and privileges.
BEGIN;
CREATE USER ann;
CREATE SCHEMA books;
GRANT SELECT ON t TO ann;
ROLLBACK;
GRANT SELECT ON t TO ann;
> ERROR 42704: there is no user ann
CREATE TABLE books.b (a INT);
> ERROR 3F000: there is no schema books
CREATE USER ann;
BEGIN;
GRANT SELECT ON t TO ann;
\session ann ann
SELECT COUNT(*) FROM public.t;
> ERROR 42501: user ann has no SELECT privilege on public.t
\session other
COMMIT;
\session ann
SELECT COUNT(*) FROM public.t;
> 3

-- A snapshot takes definitions too.
\session first
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT COUNT(*) FROM t;
> 3
CREATE TABLE copy AS SELECT * FROM t;
> CREATE TABLE AS 3
CREATE INDEX ON copy (id);
SELECT * FROM copy WHERE id = 2;
> 2
COMMIT;
BEGIN READ ONLY;
DROP TABLE copy;
> ERROR 25006: a definition is not possible in a read-only transaction
ROLLBACK;

-- Temporary tables.
BEGIN;
CREATE TEMPORARY TABLE scratch (a INT);
INSERT INTO scratch VALUES (1);
> INSERT 1
ROLLBACK;
SELECT * FROM scratch;
> ERROR 42P01: there is no table or view public.scratch
CREATE TEMPORARY TABLE scratch (b INT);
BEGIN;
DROP TABLE scratch;
CREATE TEMPORARY TABLE scratch (c INT);
ROLLBACK;
\columns SELECT * FROM scratch
> b INTEGER

-- A cursor ends with the savepoint before it.
BEGIN;
DECLARE early CURSOR FOR SELECT id FROM t ORDER BY id;
SAVEPOINT s;
CREATE TABLE brief AS SELECT 1 AS a;
> CREATE TABLE AS 1
DECLARE late CURSOR FOR SELECT * FROM brief;
FETCH early;
> 1
ROLLBACK TO s;
FETCH early;
> 2
FETCH late;
> ERROR 34000: there is no cursor late
ROLLBACK;

-- One WITH HOLD outlasts the transactions after its own.
BEGIN;
DECLARE held CURSOR WITH HOLD FOR SELECT id FROM t ORDER BY id;
COMMIT;
BEGIN;
DECLARE undone CURSOR WITH HOLD FOR SELECT id FROM t;
ROLLBACK;
FETCH held;
> 1
FETCH undone;
> ERROR 34000: there is no cursor undone
