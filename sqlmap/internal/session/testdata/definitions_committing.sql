-- In the modes INVERTA, ADABAS and ANSI a definition commits, and says so where that may surprise.
CREATE TABLE t (a INT);
BEGIN;
INSERT INTO t VALUES (1);
> INSERT 1
SAVEPOINT s;
CREATE TABLE u (a INT);
> WARNING 01000: CREATE TABLE has also committed the changes that came before it
ROLLBACK TO s;
> ERROR 3B001: the transaction has no savepoint s
INSERT INTO t VALUES (2);
> INSERT 1
ROLLBACK;
> WARNING 01000: ROLLBACK cannot undo CREATE TABLE, which has committed by itself
SELECT * FROM t;
> 1
BEGIN;
CREATE INDEX t_a ON t (a);
COMMIT;
BEGIN;
ROLLBACK;

-- One that fails commits nothing.
BEGIN;
INSERT INTO t VALUES (3);
> INSERT 1
CREATE TABLE u (a INT);
> ERROR 42P07: dba.u exists already
ROLLBACK;
SELECT * FROM t;
> 1
BEGIN ISOLATION LEVEL REPEATABLE READ;
INSERT INTO t VALUES (4);
> INSERT 1
CREATE TABLE u (a INT);
> ERROR 42P07: dba.u exists already
ROLLBACK;
> WARNING 01000: ROLLBACK cannot undo what came before a definition, which has committed by itself
SELECT * FROM t;
> 1
> 4

BEGIN;
CREATE TEMPORARY TABLE scratch (a INT);
ROLLBACK;
> WARNING 01000: ROLLBACK cannot undo CREATE TEMPORARY TABLE, which has committed by itself

SET SQLMODE ADABAS;
CREATE TABLE v (a INT);
ROLLBACK;
> WARNING 01000: ROLLBACK cannot undo CREATE TABLE, which has committed by itself
INSERT INTO v VALUES (1);
> INSERT 1
DROP TABLE u;
> ERROR 25007: in ADABAS mode a transaction that has changed data cannot define anything
ROLLBACK;
