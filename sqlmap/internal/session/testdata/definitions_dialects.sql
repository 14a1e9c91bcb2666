-- In the modes ADABAS_D and IDMS a definition belongs to the open transaction.
SET SQLMODE ADABAS_D;
CREATE TABLE t (id FIXED(5) KEY, a CHAR(5));
INSERT t VALUES (1, 'one');
> INSERT 1
\session other
SELECT * FROM t;
> ERROR 42P01: there is no table or view dba.t
\session first
ROLLBACK;
SELECT * FROM t;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.t
CREATE TABLE t (id FIXED(5) KEY, a CHAR(5));
INSERT t VALUES (1, 'one');
> INSERT 1
CREATE SNAPSHOT copy AS SELECT * FROM t;
> CREATE SNAPSHOT 1
COMMIT;

SUBTRANS BEGIN;
INSERT t VALUES (2, 'two');
> INSERT 1
SUBTRANS BEGIN;
DROP TABLE t;
SUBTRANS ROLLBACK;
REFRESH SNAPSHOT copy;
> REFRESH SNAPSHOT 2
SUBTRANS END;
SELECT COUNT(*) FROM copy;
> 2
\session other
SELECT COUNT(*) FROM copy;
> 1
\session first
ROLLBACK;
SELECT COUNT(*) FROM copy;
> 1

-- A failed definition undoes only itself.
CREATE TABLE u (a FIXED(5));
CREATE TABLE u (b FIXED(5));
> ERROR 42P07: dba.u exists already
COMMIT;
SELECT COUNT(*) FROM u;
> 0

CREATE TABLE TEMP.scratch (a FIXED(5));
ROLLBACK;
SELECT * FROM TEMP.scratch;
> ERROR 42P01, SQLCODE -4004: there is no table or view temp.scratch

-- A client that just leaves keeps all up to its last definition.
\session leaving
SET SQLMODE IDMS;
INSERT INTO t VALUES (3, 'kept');
> INSERT 1
CREATE TABLE w (a INTEGER);
INSERT INTO w VALUES (1);
> INSERT 1
CREATE INDEX w_a ON w (a);
INSERT INTO w VALUES (2);
> INSERT 1
DISCONNECT;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed up to its last definition, and the rest rolled back
\session other
SELECT * FROM t ORDER BY id;
> 1 | one
> 3 | kept
SELECT * FROM w;
> 1

-- That is the last one that has not been undone or failed.
\session undoing
SET SQLMODE ADABAS_D;
CREATE TABLE x (a FIXED(5));
INSERT x VALUES (1);
> INSERT 1
SUBTRANS BEGIN;
CREATE TABLE y (a FIXED(5));
SUBTRANS ROLLBACK;
CREATE TABLE x (a FIXED(5));
> ERROR 42P07: dba.x exists already
DISCONNECT;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed up to its last definition, and the rest rolled back
\session other
SELECT COUNT(*) FROM x;
> 0
SELECT COUNT(*) FROM y;
> ERROR 42P01: there is no table or view dba.y

-- Without a definition, or after ROLLBACK, it keeps nothing.
\session plain
SET SQLMODE IDMS;
DROP TABLE x;
ROLLBACK;
INSERT INTO x VALUES (1);
> INSERT 1
DISCONNECT;
> WARNING 01000: the open transaction was rolled back
\session releasing
SET SQLMODE IDMS;
DROP TABLE x;
ROLLBACK RELEASE;
DISCONNECT;
\session other
SELECT COUNT(*) FROM x;
> 0

-- Nor does it in mode POSTGRES.
\session postgres
SET SQLMODE POSTGRES;
BEGIN;
DROP TABLE x;
DISCONNECT;
> WARNING 01000: the open transaction was rolled back
\session other
SELECT COUNT(*) FROM x;
> 0

-- What needs a new transaction commits the definitions before it.
\session first
CREATE TABLE z (a FIXED(5));
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
> WARNING 01000: another isolation level begins a new transaction, so the open one was committed with its definitions
COMMIT;
DROP TABLE z;
SET SQLMODE INVERTA;
> WARNING 01000: mode INVERTA begins a new transaction, so the open one was committed with its definitions
\session other
SELECT * FROM z;
> ERROR 42P01: there is no table or view dba.z
\session connecting
SET SQLMODE ADABAS_D;
CREATE USER ann PASSWORD secret RESOURCE;
CONNECT ann IDENTIFIED BY secret;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed
SELECT USER FROM DUAL;
> ANN
