SET SQLMODE IDMS;
CREATE SCHEMA test;
CREATE TABLE test.t (k INTEGER, v INTEGER);
CREATE TABLE t (k INTEGER, v INTEGER);
INSERT INTO t VALUES (1, NULL), (2, 20);
> INSERT 2
COMMIT;

-- Names may have LOCAL or GLOBAL before them.
PREPARE GLOBAL 'q' FROM 'SELECT k FROM t WHERE k > ?' DESCRIBE INPUT USING DESCRIPTOR a OUTPUT USING SQL DESCRIPTOR b;
> input | 1 |  | BIGINT | true
> output | 1 | K | INTEGER | true
DESCRIBE LOCAL 'q' USING DESCRIPTOR a INPUT USING DESCRIPTOR b;
> input | 1 |  | BIGINT | true
> output | 1 | K | INTEGER | true
ALLOCATE 'c' CURSOR FOR 'q';
OPEN GLOBAL 'c' USING 1;
FETCH LOCAL 'c';
> 2
UPDATE t SET v = 21 WHERE CURRENT OF GLOBAL c;
> UPDATE 1
CLOSE LOCAL 'c';
EXECUTE q USING 1;
> 2
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids EXECUTE of a query
DEALLOCATE PREPARE GLOBAL 'q';
DECLARE local CURSOR FOR SELECT v FROM t OPTIMIZE FOR 1 ROWS ORDER BY k;
> WARNING 01000: OPTIMIZE FOR 1 ROWS has no effect
OPEN local;
FETCH local INTO :v;
> NULL
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids NULL for :v, which has no indicator
CLOSE local;
OPEN never_declared;
> ERROR 42504, SQLCODE -4: there is no cursor never_declared
SELECT v INTO :v :vi FROM t WHERE k = 1;
> NULL

-- COMMIT CONTINUE does not end the transaction's temporary tables.
CREATE TEMPORARY TABLE work (n INTEGER);
INSERT INTO work VALUES (1);
> INSERT 1
COMMIT CONTINUE;
SELECT n FROM work;
> 1
COMMIT;
SELECT n FROM work;
> ERROR 42500, SQLCODE -4: there is no table or view dba.work

-- CURSOR STABILITY ends TRANSIENT READ, but not READ ONLY.
COMMIT;
SET SESSION TRANSIENT READ;
DELETE FROM test.t;
> ERROR 25006, SQLCODE -4: DELETE is not possible in a read-only transaction
SET SESSION CURSOR STABILITY;
DELETE FROM test.t;
> SQLCODE 100
COMMIT;
SET TRANSACTION READ ONLY CURSOR STABILITY;
DELETE FROM test.t;
> ERROR 25006, SQLCODE -4: DELETE is not possible in a read-only transaction
COMMIT;

-- Access modules.
PREPARE MODULE reads PROCEDURE one FROM 'SELECT COUNT(dba.t.k) FROM dba.t';
PREPARE MODULE writes PROCEDURE one FROM 'DELETE FROM t WHERE k = ?';
CREATE ACCESS MODULE am FROM dict.reads VERSION 1, writes MAP dba TO test, NULL TO test READ ONLY DEFAULT ISOLATION CURSOR STABILITY;
> WARNING 01000: VERSION 1 has no effect
ALTER ACCESS MODULE am READY seg.read SHARED UPDATE REPLACE CHANGED;
> WARNING 01000: READY seg.read SHARED UPDATE has no effect
> WARNING 01000: REPLACE CHANGED has no effect
SET ACCESS MODULE am;
DECLARE n CURSOR FOR MODULE reads PROCEDURE one;
OPEN n;
FETCH n;
> 0
EXECUTE MODULE writes PROCEDURE one USING 1;
> ERROR 25006, SQLCODE -4: access module dba.am is READ ONLY
RESET access_module;

-- EXPLAIN.
EXPLAIN STATEMENT 'SELECT k FROM t WHERE v = ?' STATEMENT NUMBER 7 INTO TABLE plans IN seg.area;
> Project k
>   Scan t
>       filter: v = $1
> WARNING 01000: IN seg.area has no effect
EXPLAIN ACCESS MODULE am MODULE writes INTO TABLE plans;
> Module writes, procedure one:
> Delete from t
>   Scan t
>       filter: k = $1
SELECT * FROM plans;
> NULL | NULL | 7 | 1 | Project k
> NULL | NULL | 7 | 2 |   Scan t
> NULL | NULL | 7 | 3 |       filter: v = $1
> writes | one | 2 | 1 | Delete from t
> writes | one | 2 | 2 |   Scan t
> writes | one | 2 | 3 |       filter: k = $1
EXPLAIN ACCESS MODULE am MODULE other;
> ERROR 42505, SQLCODE -4: access module dba.am has no module other
EXPLAIN STATEMENT 'SELECT k FROM t' INTO TABLE t;
> ERROR 42501, SQLCODE -4: t has no column module
DROP ACCESS MODULE am PRESERVE;
> WARNING 01000: PRESERVE has no effect

-- What has no effect says so.
COMMIT;
SET TRANSACTION;
> WARNING 01000: SET TRANSACTION has no effect
ALTER CATALOG DEFAULT CHARACTER SET french;
> WARNING 01000: ALTER CATALOG DEFAULT CHARACTER SET french has no effect
ALTER SCHEMA test;
> WARNING 01000: ALTER SCHEMA test has no effect
ALTER SCHEMA missing;
> ERROR 42505, SQLCODE -4: there is no schema missing

-- Names.
CREATE TABLE a_name_of_19_letter (a_column_may_have_up_to_32 INTEGER, _x INTEGER, #y INTEGER);
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a name of more than 18 characters, such as a_name_of_19_letter
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids the name _x
SELECT COUNT(_x) FROM a_name_of_19_letter;
> 0
CREATE ACCESS MODULE ninechars FROM reads;
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a name of more than 8 characters, such as ninechars

-- Extensions are flagged.
SET SESSION CHECK SYNTAX SQL89;
SELECT k FROM t WHERE k IN (2);
> 2
SELECT k FROM t WHERE k IN 2;
> 2
> WARNING 01000: the statement has an extension that SQL89 lacks
SET SESSION CHECK SYNTAX EXTENDED;
SELECT k FROM t WHERE k IN 2;
> 2

-- Two tables may have an index of the same name.
CREATE TABLE u (k INTEGER);
CREATE INDEX by_k ON t (k);
CREATE INDEX by_k ON u (k) CLUSTERED;
> WARNING 01000: CLUSTERED has no effect
DISPLAY INDEX by_k ON u;
> *+ CREATE INDEX by_k ON dba.u (k) CLUSTERED;
DROP INDEX by_k FROM u;
DISPLAY INDEX by_k ON t;
> *+ CREATE INDEX by_k ON dba.t (k);
