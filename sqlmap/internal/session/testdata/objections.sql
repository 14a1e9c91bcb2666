-- What the Adabas SQL Server Reference Manual forbids, and loses nothing, runs with a warning.
CREATE TABLE t (k INTEGER, a INTEGER);
INSERT INTO t VALUES (1, NULL), (2, 2), (3, 3), (4, 4);
> INSERT 4
SELECT a INTO :x FROM t WHERE k = 1;
> NULL
SET SQLMODE ADABAS;
SELECT a INTO :x FROM t WHERE k = 1;
> NULL
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids NULL for :x, which has no indicator
SELECT a INTO :x INDICATOR :i FROM t WHERE k = 1;
> NULL
CREATE TABLE u (k INTEGER);
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a definition in a transaction that has read data

-- Cursors.
DECLARE plain CURSOR FOR SELECT k FROM t;
OPEN plain;
FETCH plain;
> 1
UPDATE t SET a = 1 WHERE CURRENT OF plain;
> UPDATE 1
DECLARE sorted CURSOR FOR SELECT k FROM t ORDER BY k, 1;
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids naming a column twice in ORDER BY
OPEN sorted;
FETCH sorted;
> 1
UPDATE t SET a = 1 WHERE CURRENT OF sorted;
> UPDATE 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a change through a cursor with ORDER BY
DECLARE computed CURSOR FOR SELECT k + 1 FROM t;
OPEN computed;
FETCH computed;
> 2
UPDATE t SET a = 1 WHERE CURRENT OF computed;
> UPDATE 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a change through a cursor with a computed column
DECLARE a_cursor_with_a_long_name CURSOR FOR SELECT k FROM t WHERE k IN (SELECT a FROM t);
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a name of more than 18 characters, such as a_cursor_with_a_long_name
OPEN a_cursor_with_a_long_name;
FETCH a_cursor_with_a_long_name;
> 1
DELETE FROM t WHERE CURRENT OF a_cursor_with_a_long_name;
> DELETE 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a change through a cursor whose subquery reads its table
COMMIT;

-- Dynamic SQL.
PREPARE s FROM 'DELETE FROM u WHERE k = :k';
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a host variable in a prepared statement
PREPARE s FROM 'SELECT k FROM u WHERE ? = ?';
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a marker whose type nothing tells
PREPARE s FROM 'CLOSE plain';
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids giving this kind of statement as text
PREPARE s FROM 'DELETE FROM u WHERE k = ?';
EXECUTE s USING 1;
> SQLCODE 100
COMMIT;
DROP TABLE u;
CREATE TABLE u (k INTEGER);
EXECUTE s USING 1;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids running a statement that was prepared before dba.u was dropped
COMMIT;
PREPARE MODULE 'm' PROCEDURE 'p' VERSION '1' FROM 'DELETE FROM u';
PREPARE MODULE 'm' PROCEDURE 'p' FROM 'DELETE FROM u';
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a persistent statement without a VERSION
PREPARE MODULE 'm' PROCEDURE 'longer' VERSION 'version nine' FROM 'DELETE FROM u';
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a module's name of more than 27 characters, or a procedure's of more than 5
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a version of more than 8 bytes

-- Definitions.
CREATE TABLE _odd (a$ INTEGER, a_column_whose_name_has_33_letter INTEGER);
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the name _odd
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the name a$
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a name of more than 32 characters, such as a_column_whose_name_has_33_letter
CREATE TABLE d (who CHAR(8) DEFAULT USER, fits CHAR(32) DEFAULT USER, n INTEGER DEFAULT 1 + 1, INDEX i (who(2:2)));
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids DEFAULT USER for a column of fewer than 32 characters
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an operator in a default
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a range that ends where it starts
CREATE VIEW two AS SELECT k FROM t UNION SELECT k FROM u;
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a view with UNION or ORDER BY
CREATE TABLESPACE FOR TABLE later (MAXISN = 9, DSSIZE = 2 BLOCK, ASSOPFAC = 5);
> WARNING 01000: these attributes are kept, and have no effect: DSSIZE, ASSOPFAC
CREATE USER ann;
GRANT SELECT ON u, u TO ann, ann, dba;
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids naming u twice
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids naming ann twice
> WARNING 01000: a GRANT to dba, who owns dba.u, has no effect
> WARNING 01000: a GRANT to dba, who owns dba.u, has no effect

-- A view's owner gets a privilege on its table after making it.
CREATE SCHEMA AUTHORIZATION ann;
GRANT DELETE ON u TO ann;
\session ann ann
SET SQLMODE ADABAS;
CREATE VIEW v AS SELECT k FROM dba.u;
INSERT INTO v VALUES (1);
> ERROR 42501: user ann has no INSERT privilege on dba.u
COMMIT;
\session first
GRANT INSERT ON u TO ann;
\session ann
INSERT INTO v VALUES (1);
> INSERT 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids using through view ann.v the INSERT privilege that its owner got later
DELETE FROM v;
> DELETE 1
COMMIT;

\session third
SET SQLMODE ADABAS;
CREATE TABLE kept (k INTEGER UNIQUE DEFAULT ADABAS);
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids DEFAULT ADABAS for a unique column without NOT NULL
ALTER TABLE kept ADD f INTEGER FIXED;
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids adding a FIXED column
CREATE CLUSTER nest (CREATE TABLE top (k INTEGER NOT NULL PRIMARY KEY), CREATE TABLE sub BLOCK SIZE 9 (k INTEGER REFERENCES top, v INTEGER));
> WARNING 01000: BLOCK SIZE 9 has no effect
PREPARE MODULE 'anew' PROCEDURE 'p' VERSION 'v' FROM 'DELETE FROM kept WHERE k = ?';
DESCRIBE INPUT MODULE 'anew' PROCEDURE 'p';
> input | 1 |  | BIGINT | true
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a persistent statement without a VERSION
DESCRIBE INPUT MODULE 'anew' PROCEDURE 'p' VERSION 'w';
> ERROR 26000: procedure p of module anew has another version
EXECUTE MODULE 'anew' PROCEDURE 'p' USING 1;
> ERROR 26000: procedure p of module anew has another version
DROP TABLE kept;
CREATE TABLE kept (k INTEGER);
EXECUTE MODULE 'anew' PROCEDURE 'p' VERSION 'v' USING 1;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids running a statement that was prepared before dba.kept was dropped
COMMIT;
CONNECT TO 'ninechars' AS 'a_connection_with_33_letters_in_i';
> WARNING 01000: there is only one server, so ninechars stands for this store
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a server's name of more than 8 characters, or of more than 27 with its node
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a connection's or user's name of more than 32 characters
