CREATE USER ann;
CREATE USER bob;
SET SQLMODE IDMS;
CREATE TABLE t (k INTEGER NOT NULL, v INTEGER);
CREATE UNIQUE CALC KEY ON t (k);
INSERT INTO t VALUES (1, 20), (2, NULL), (3, 10);
> INSERT 3
COMMIT;

-- Queries and their codes.
SELECT k FROM t WHERE 20 IN (v, 20) ORDER BY k;
> 1
> 2
> 3
SELECT k FROM t WHERE 20 NOT IN (v, 99);
> 3
SELECT k FROM t WHERE k IN 2;
> 2
SELECT k, v, v + 1 FROM t ORDER BY v OPTIMIZE FOR 1 ROW;
> 3 | 10 | 11
> 1 | 20 | 21
> 2 | NULL | NULL
> WARNING 01000: OPTIMIZE FOR 1 ROW has no effect
\columns SELECT COUNT(*) AS n, AVG(k) AS a FROM t WHERE v = v
> N INTEGER
> A INTEGER
INSERT INTO t VALUES (1, 0);
> ERROR 23501, SQLCODE -4: duplicate key (k) violates unique constraint "t calc" of t: duplicate value 1 of the unique descriptor k (AA): the record with ISN 1 has it already
INSERT INTO t VALUES (NULL, 0);
> ERROR 23000, SQLCODE -4: column "k" of t is NOT NULL, and needs a value
SELECT nope FROM t;
> ERROR 42501, SQLCODE -4: there is no column nope
SELECT k FROM nope;
> ERROR 42500, SQLCODE -4: there is no table or view dba.nope
SELECT k / 0 FROM t;
> ERROR 22012, SQLCODE -4: division by zero
SELECT k FROM t WHERE k = (SELECT k FROM t);
> ERROR 21000, SQLCODE -4: a subquery that stands for a value gave more than one row
CREATE TABLE t (k INTEGER);
> ERROR 42502, SQLCODE -4: dba.t exists already
COMMIT;
SET TRANSACTION READ ONLY;
DELETE FROM t;
> ERROR 25006, SQLCODE -4: DELETE is not possible in a read-only transaction
ROLLBACK;
SELECT a.k, b.k FROM t a, t b WHERE a.k = b.k + 1 AND b.v > 0 AND a.k < 9 PRESERVE a ORDER BY 1;
> 1 | NULL
> 2 | 1
> 3 | NULL
SELECT k FROM t PRESERVE t;
> ERROR 42601, SQLCODE -4: PRESERVE names one of several tables, and does not go with (+)
UPDATE t x SET v = (SELECT MAX(v) FROM t) WHERE x.k = 2;
> UPDATE 1
ROLLBACK;

-- Types, registers, dates.
CREATE TABLE #y (a LONGINT NOT NULL WITH DEFAULT, u UNSIGNED DECIMAL(3), g GRAPHIC(2), h VARGRAPHIC(4), b BINARY(2), d DATE, t TIME, s TIMESTAMP);
INSERT INTO #y (u, g, b, d, t, s) VALUES (1, G'日本', X'0A0B', '12/15/1991', '16.43.17', '1991-12-15-16.43.17.000001');
> INSERT 1
INSERT INTO #y (u) VALUES (-1);
> ERROR 23000, SQLCODE -4: the row violates check constraint "#y_u unsigned" of #y: u >= 0
SELECT * FROM #y;
> 0 | 1 | 日本 | NULL | 0A0B | 1991-12-15 | 16.43.17 | 1991-12-15-16.43.17.000001
SET date_format USA;
SET time_format USA;
SELECT d, t FROM #y;
> 12/15/1991 | 4:43 PM
SET date_format EUR;
SET time_format JIS;
SELECT d, t FROM #y WHERE d = '15.12.1991';
> 15.12.1991 | 16:43:17
RESET date_format;
SELECT d + 20 DAYS, d + 2 MONTHS - 1 YEAR, t + 1 HOUR - 3 MINUTES, s + 5 SECONDS + 1 MICROSECOND, '1992-01-31' + 1 MONTH FROM #y;
> 1992-01-04 | 1991-02-15 | 17:40:17 | 1991-12-15-16.43.22.000002 | 1992-02-29
SELECT d + 1 HOUR FROM #y;
> ERROR 22023, SQLCODE -4: a duration in hours does not apply to DATE
SET timezone '-5.5';
SELECT USER, GROUP, CURRENT SCHEMA, CURRENT SQLID, CURRENT DATABASE, CURRENT TIMEZONE, CURRENT DATE > d, CURRENT TIME IS NULL, CURRENT TIMESTAMP > s FROM #y;
> DBA | DBA | DBA | DBA | inverta | -53000 | true | false | true

-- Definitions.
CREATE SCHEMA s DEFAULT AREA seg.one;
> WARNING 01000: DEFAULT AREA seg.one has no effect
CREATE SCHEMA n FOR NONSQL SCHEMA net;
> WARNING 01000: FOR NONSQL SCHEMA net has no effect
ALTER SCHEMA s DEFAULT AREA seg.two;
> WARNING 01000: DEFAULT AREA seg.two has no effect
ALTER CATALOG DEFAULT CHARACTER SET x;
> WARNING 01000: ALTER CATALOG DEFAULT CHARACTER SET x has no effect
SET SESSION CURRENT SCHEMA s;
CREATE TABLE c (k INTEGER, n INTEGER, CHECK (n > 0)) IN seg.one COMPRESS ESTIMATED ROWS 10;
> WARNING 01000: IN seg.one has no effect
> WARNING 01000: COMPRESS has no effect
> WARNING 01000: ESTIMATED ROWS 10 has no effect
CREATE CONSTRAINT ct c (k) REFERENCES dba.t (k) LINKED CLUSTERED ORDER BY (n DESC) UNIQUE;
> WARNING 01000: CLUSTERED has no effect
CREATE INDEX cn ON c (n) INDEX BLOCK CONTAINS 10 KEYS;
> WARNING 01000: INDEX BLOCK CONTAINS 10 KEYS has no effect
ALTER INDEX cn ON c UNCOMPRESSED;
> WARNING 01000: UNCOMPRESSED has no effect
ALTER TABLE c ESTIMATED ROWS 20;
> WARNING 01000: ESTIMATED ROWS 20 has no effect
ALTER TABLE c ADD m CHAR(1) NOT NULL WITH DEFAULT;
ALTER TABLE c DROP DEFAULT INDEX;
> WARNING 01000: DROP DEFAULT INDEX has no effect
CREATE VIEW v AS SELECT k FROM c ORDER BY k;
INSERT INTO c (k, n) VALUES (9, 1);
> ERROR 23000, SQLCODE -4: t has no row with k = 9, to which foreign key "ct" of c refers
INSERT INTO c (k, n) VALUES (1, 1), (1, 1);
> ERROR 23501, SQLCODE -4: duplicate key (k, n) violates unique constraint "ct link" of c: duplicate value 0x0100000001 of the unique descriptor S1: the record with ISN 2 has it already
DISPLAY TABLE c WITH ALL AS SYNTAX;
> CREATE TABLE s.c (k INTEGER, n INTEGER, m CHAR(1) NOT NULL DEFAULT '', CONSTRAINT c_check CHECK (n > 0)) IN seg.one COMPRESS ESTIMATED ROWS 20;
> CREATE INDEX cn ON s.c (n) INDEX BLOCK CONTAINS 10 KEYS UNCOMPRESSED;
> CREATE CONSTRAINT ct s.c (k) REFERENCES dba.t (k) LINKED CLUSTERED ORDER BY (n DESC) UNIQUE;
> CREATE VIEW s.v (k) AS SELECT k FROM c ORDER BY k;
DIS SCH s;
> *+ CREATE SCHEMA s AUTHORIZATION dba DEFAULT AREA seg.two;
PUNCH CALC KEY ON dba.t AS SYNTAX;
> CREATE UNIQUE CALC KEY ON dba.t (k);
DISPLAY CONSTRAINT ct ON c VERB DROP AS SYNTAX;
> DROP CONSTRAINT ct FROM s.c;
DISPLAY INDEX cn AS SYNTAX;
> CREATE INDEX cn ON s.c (n) INDEX BLOCK CONTAINS 10 KEYS UNCOMPRESSED;
DISPLAY LAST 1 TABLES WHERE NAME CONTAINS 't' AS SYNTAX;
> CREATE TABLE dba.t (k INTEGER NOT NULL, v INTEGER);
DISPLAY ALL VIEWS;
> *+ CREATE VIEW s.v (k) AS SELECT k FROM c ORDER BY k;
DISPLAY VIEW c;
> ERROR 42505, SQLCODE -4: there is no view c
DISPLAY TABLE c LIKE RECORD;
> *+ ADD RECORD NAME IS C.
> *+ 02 K PIC S9(9) USAGE COMP.
> *+ 02 N PIC S9(9) USAGE COMP.
> *+ 02 M PIC X(1).
SELECT * FROM system.schema;
> DBA | DBA
> N | DBA
> S | DBA
SELECT * FROM system.table WHERE schema = 'S';
> S | C | T | Y | N | DBA | 3 | 2 | 0
> S | V | V | Y | N | DBA | 1 | 0 | 0
SELECT * FROM system.column WHERE table = 'C';
> K | 1 | S | C | INTEGER | 4 | 0 | 0 | Y | N
> N | 2 | S | C | INTEGER | 4 | 0 | 0 | Y | N
> M | 3 | S | C | CHAR | 1 | 0 | 0 | N | Y
SELECT name, unique FROM system.index WHERE table = 'C';
> CT LINK | Y
> CN | N
SELECT * FROM system.indexkey WHERE name = 'CN';
> CN | S | C | 1 | 2 | N | A
SELECT * FROM system.constraint;
> S | CT | DBA | T | S | C | 1 | L
SELECT * FROM system.constkey;
> S | CT | 1 | K | 1 | K
SELECT * FROM system.orderkey;
> S | CT | 1 | 2 | N | D
SELECT * FROM system.viewdep;
> S | V | 1 | S | C | T
SELECT * FROM system.syntax WHERE schema = 'S';
> S | C | C | n > 0
> S | V | V | SELECT k FROM c ORDER BY k
ALTER TABLE c DROP CHECK;
ALTER TABLE c DROP CHECK;
> ERROR 42505, SQLCODE -4: s.c has no check
DROP CONSTRAINT ct FROM c;
DROP INDEX cn FROM c;
INSERT INTO c (k, n) VALUES (9, 0), (9, 0);
> INSERT 2
SET SESSION CURRENT SCHEMA NULL;
DROP CALC FROM t;
COMMIT;
INSERT INTO t VALUES (1, 0);
> INSERT 1
ROLLBACK;
CREATE TEMPORARY TABLE t (a INTEGER);
INSERT INTO t VALUES (7);
> INSERT 1
SELECT * FROM t;
> 7
COMMIT;
SELECT COUNT(*) FROM t;
> 3

-- Cursors and sessions.
DECLARE c GLOBAL CURSOR FOR SELECT k FROM t FOR READ ONLY;
DECLARE c EXTERNAL CURSOR;
> WARNING 01000: DECLARE c EXTERNAL CURSOR has no effect
OPEN c;
FETCH c BULK :a ROWS 5;
> 1
> 2
> 3
> SQLCODE 100
CLOSE c;
OPEN c;
FETCH c BULK :a ROWS 3;
> 1
> 2
> 3
CLOSE c;
OPEN c;
FETCH c BULK :a;
> ERROR 0A000, SQLCODE -4: a bulk FETCH returns its rows as a result, and so needs ROWS and takes no START
FETCH LAST FROM c;
> ERROR 55000, SQLCODE -4: cursor c moves only forward
COMMIT CONTINUE;
SUSPEND SESSION;
> WARNING 01000: SUSPEND SESSION has no effect
RESUME SESSION;
> WARNING 01000: RESUME SESSION has no effect
FETCH c;
> 1
COMMIT TASK;
FETCH c;
> 2
COMMIT TASK ALL;
FETCH c;
> ERROR 24000, SQLCODE -4: cursor c is not open
PREPARE p FROM 'SELECT k, v FROM t WHERE k = ?';
DESCRIBE OUTPUT p;
> output | 1 | K | INTEGER | false
> output | 2 | V | INTEGER | true
DESCRIBE INPUT p;
> input | 1 |  | BIGINT | true
ALLOCATE d CURSOR FOR p;
OPEN d USING 3;
FETCH d;
> 3 | 10
CLOSE d;
DEALLOCATE PREPARE p;
EXECUTE IMMEDIATE 'DELETE FROM t';
> DELETE 3
ROLLBACK TASK CONTINUE;
EXPLAIN STATEMENT 'SELECT k FROM t' STATEMENT NUMBER 1;
> Project k
>   Scan t
SET SESSION TRANSIENT READ;
DELETE FROM t;
> ERROR 25006, SQLCODE -4: DELETE is not possible in a read-only transaction
COMMIT RELEASE;
CONNECT TO dict;
> WARNING 01000: the name of the dictionary has no effect
SET SESSION CURSOR STABILITY CHECK SYNTAX EXTENDED;
SET SESSION CHECK SYNTAX FIPS;
DELETE FROM t;
> DELETE 3
RELEASE;
> WARNING 01000: the open transaction was rolled back
DELETE FROM t WHERE k = 3;
> DELETE 1
FINISH TASK;
SELECT COUNT(*) FROM t;
> 2
WHENEVER SQLERROR CONTINUE;
> ERROR 0A000, SQLCODE -4: WHENEVER outside a precompiler is not supported

-- Procedures.
CREATE PROCEDURE twice (n INTEGER, m INTEGER) EXTERNAL NAME double PROTOCOL IDMS;
> WARNING 01000: PROTOCOL IDMS has no effect
CREATE TABLE PROCEDURE upto (last INTEGER DEFAULT 1, n INTEGER) EXTERNAL NAME upto;
CREATE PROCEDURE absent (n INTEGER) EXTERNAL NAME absent;
CALL twice (21);
> 21 | 42
CALL twice (n = 4);
> 4 | 8
CALL twice;
> ERROR 38000, SQLCODE -4: double: it needs a number
CALL twice (1, 2, 3);
> ERROR 42883, SQLCODE -4: procedure twice has 2 parameters
CALL absent;
> ERROR 42883, SQLCODE -4: this program has not registered absent, which procedure absent calls
CALL t;
> ERROR 42809, SQLCODE -4: dba.t is not a procedure
SELECT n FROM upto;
> 1
SELECT SUM(n) FROM upto WHERE last = 4;
> 10
SELECT k, n FROM t, upto(k) ORDER BY 1, 2;
> 1 | 1
> 2 | 1
> 2 | 2
DELETE FROM upto;
> ERROR 55000, SQLCODE -4: view dba.upto is read-only
ALTER TABLE PROCEDURE upto ADD (label CHAR(2) DEFAULT 'x');
CALL upto (2);
> 2 | 1 | x
> 2 | 2 | x
ALTER PROCEDURE absent EXTERNAL NAME upto;
CREATE PRIMARY KEY pk ON twice (n);
> WARNING 01000: CREATE PRIMARY KEY pk ON twice (n) has no effect
DROP KEY pk FROM twice;
DROP KEY pk FROM twice;
> ERROR 42505, SQLCODE -4: dba.twice has no key pk
DROP PROCEDURE absent;
DROP TABLE PROCEDURE upto;

-- Access modules.
PREPARE MODULE reads PROCEDURE one FROM 'SELECT COUNT(*) FROM t';
PREPARE MODULE writes PROCEDURE one FROM 'DELETE FROM t';
CREATE ACCESS MODULE am FROM reads READ ONLY AUTO RECREATE ON;
> WARNING 01000: AUTO RECREATE ON has no effect
CREATE ACCESS MODULE bad FROM nothing;
> ERROR 42505, SQLCODE -4: there is no module nothing
SET ACCESS MODULE am;
EXECUTE MODULE reads PROCEDURE one;
> 2
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids EXECUTE of a query
EXECUTE MODULE writes PROCEDURE one;
> ERROR 26000, SQLCODE -4: module writes is not in access module dba.am
ALTER ACCESS MODULE am ADD writes;
EXECUTE MODULE writes PROCEDURE one;
> ERROR 25006, SQLCODE -4: access module dba.am is READ ONLY
DISPLAY ACCESS MODULE am AS SYNTAX;
> CREATE ACCESS MODULE dba.am VERSION 1 FROM reads, writes READ ONLY;
SELECT * FROM system.am;
> AM | 1 | DBA

-- Privileges.
GRANT ACCESS ON t TO ann;
SELECT privilege_type FROM information_schema.table_privileges WHERE grantee = 'ann' ORDER BY 1;
> DELETE
> INSERT
> SELECT
> UPDATE
COMMIT;
\session ann ann
SET SQLMODE IDMS;
SET ACCESS MODULE dba.am;
EXECUTE MODULE reads PROCEDURE one;
> ERROR 42503, SQLCODE -4: user ann has no EXECUTE privilege on access module dba.am
CALL twice (1);
> ERROR 42503, SQLCODE -4: user ann has no SELECT privilege on dba.twice
CREATE PROCEDURE mine (n INTEGER) EXTERNAL NAME double;
> ERROR 42503, SQLCODE -4: only the DBA may define a procedure
CREATE TABLE s.a (k INTEGER);
> ERROR 42503, SQLCODE -4: schema s belongs to dba; user ann may not change it
DISPLAY TABLE s.c;
> ERROR 42503, SQLCODE -4: user ann has no DISPLAY privilege on s.c
DISPLAY ALL TABLES;
COMMIT;
\session first
GRANT EXECUTE ON ACCESS MODULE am TO ann;
GRANT DEFINE ON SCHEMA s TO ann WITH GRANT OPTION;
COMMIT;
\session ann
EXECUTE MODULE reads PROCEDURE one;
> 2
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids EXECUTE of a query
CREATE TABLE s.a (k INTEGER) ESTIMATED ROWS 1;
> WARNING 01000: ESTIMATED ROWS 1 has no effect
ALTER TABLE s.c ADD z INTEGER WITH DEFAULT;
DISPLAY TABLE s.a AS SYNTAX;
> CREATE TABLE s.a (k INTEGER) ESTIMATED ROWS 1;
DROP TABLE s.a;
SELECT * FROM s.c;
> ERROR 42503, SQLCODE -4: user ann has no SELECT privilege on s.c
CREATE TABLE s.copy AS SELECT * FROM s.c;
> ERROR 42503, SQLCODE -4: user ann has no SELECT privilege on s.c
CREATE OR REPLACE VIEW s.v AS SELECT k, n FROM s.c;
> ERROR 42503, SQLCODE -4: schema s belongs to dba; user ann may not change it
CREATE TABLE DESCRIPTION s.d FILE NUMBER 1 (k SHORTNAME 'AA');
> ERROR 42503, SQLCODE -4: schema s belongs to dba; user ann may not change it
GRANT SELECT ON s.c TO bob;
> ERROR 42503, SQLCODE -4: user ann may not grant this SELECT privilege on s.c
GRANT DISPLAY ON SCHEMA s TO bob;
TRANSFER OWNERSHIP OF SCHEMA s TO ann;
> ERROR 42503, SQLCODE -4: s.* belongs to dba; user ann may not change it
COMMIT;
\session first
REVOKE DEFINE ON SCHEMA s FROM ann;
COMMIT;
\session ann
ALTER TABLE s.c ADD y INTEGER;
> ERROR 42503, SQLCODE -4: s.c belongs to dba; user ann may not change it
COMMIT;
\session first
TRANSFER OWNERSHIP OF SCHEMA s TO ann;
DROP ACCESS MODULE am;
COMMIT;
\session ann
SELECT COUNT(*) FROM s.v;
> 2
TRANSFER OWNERSHIP OF SCHEMA s TO bob;
> ERROR 42503, SQLCODE -4: only the DBA may transfer a schema that has more than tables
DROP VIEW s.v;
GRANT ALL PRIVILEGES ON s.c TO bob;
COMMIT;
\session bob bob
ALTER TABLE s.c ADD y INTEGER;
DROP TABLE s.c;
\session first
DROP SCHEMA s CASCADE;

-- DROP CHECK leaves a type as it is.
CREATE SCHEMA port;
CREATE TABLE port.b1 (n UNSIGNED DECIMAL(3), CHECK (n < 9));
CREATE TABLE port.bb (n UNSIGNED DECIMAL(3));
CREATE TABLE port.c (n INTEGER);
ALTER TABLE port.b1 DROP CHECK;
INSERT INTO port.b1 VALUES (10);
> INSERT 1
INSERT INTO port.b1 VALUES (-1);
> ERROR 23000, SQLCODE -4: the row violates check constraint "b1_n unsigned" of b1: n >= 0

-- The conditions of a list.
DISPLAY ALL TABLES WHERE SCHEMA NAME IS 'PORT' AND NAME MATCHES '@#' AS SYNTAX VERB DROP;
> DROP TABLE port.b1;
DISPLAY ALL TABLES WHERE FULL TABLE NAME CONTAINS 'PORT.B' AND NOT (NAME EQ 'B1') OR FULL NAME = 'PORT.C' AS SYNTAX VERB DROP;
> DROP TABLE port.bb;
> DROP TABLE port.c;
DISPLAY ALL TABLES WHERE SCH NAM IS NOT 'DBA' AND SCHEMA GE 'PORT' AND SCHEMA LT 'Q' AND NAME NOT > 'BB' AS SYNTAX VERB DROP;
> DROP TABLE port.b1;
> DROP TABLE port.bb;
DISPLAY ALL SCHEMAS WHERE SCHEMA NAME MATCHES 'P*R' AS SYNTAX VERB DROP;
> DROP SCHEMA port;
DISPLAY ALL TABLES WHERE AREA NAME EQ 'A';
