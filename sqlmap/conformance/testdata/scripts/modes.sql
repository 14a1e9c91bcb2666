-- Where modes ADABAS and ANSI differ from the default.
CREATE TABLE t (s CHAR(3), n INTEGER, u INTEGER SUPPRESSION);
INSERT INTO t (n) VALUES (1), (2);
> INSERT 2
SELECT typeof(COUNT(*)), typeof(SUM(n)), AVG(n) FROM t;
> BIGINT | BIGINT | 1.5
SET SQLMODE ADABAS;
SELECT typeof(COUNT(*)), typeof(SUM(n)), AVG(n) FROM t;
> INTEGER | INTEGER | 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the function TYPEOF
SELECT "text" FROM t WHERE n = 1;
> text
SELECT n FROM t WHERE n = (SELECT n FROM t WHERE n = 3);
> ERROR 21000: a subquery that stands for a value gave no row, which ADABAS mode does not allow
SELECT typeof(1.25 + 100.5), typeof(1.25 * 100.5), 1.00 / 3 FROM t WHERE n = 1;
> DECIMAL(6,2) | DECIMAL(7,3) | 0.33333333333333333333333333
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the function TYPEOF
SELECT 1234567890123456789012345678 FROM t;
> 1234567890123456789012345678
> 1234567890123456789012345678
INSERT INTO t (s) VALUES ('abcd');
> INSERT 1
> WARNING 01004: column "s" of t: "abcd" was cut to fit CHAR(3)
INSERT INTO t (u) VALUES (0);
> ERROR 22000: column "u" of t: 0 cannot be stored, since the field's empty value stands for no value
CREATE TABLE more (a INTEGER);
> ERROR 25007: in ADABAS mode a transaction that has changed data cannot define anything
ROLLBACK WORK;
SELECT COUNT(*) FROM t;
> 2
COMMIT WORK;
CREATE TABLE cursor (a INTEGER);
> ERROR 42601: syntax error at CURSOR: expected a name, and this is a reserved word
CREATE TABLE more (a INTEGER SUPPRESSION);
> ERROR 0A000: SUPPRESSION or FIXED in CREATE TABLE is not allowed in ADABAS mode
CREATE TABLE more (a INTEGER PRIMARY KEY);
> ERROR 0A000: PRIMARY KEY without NOT NULL is not allowed in ADABAS mode
CREATE TABLE more (a DECIMAL(28));
> ERROR 0A000: a precision above 27 is not allowed in ADABAS mode
CREATE TABLE more (a CHAR(300));
> ERROR 0A000: a long CHAR column that is nullable or has SUPPRESSION is not allowed in ADABAS mode
CREATE VIEW v AS SELECT n + 1 FROM t;
> ERROR 0A000: a derived column without a name is not allowed in ADABAS mode
CREATE TABLE nowhere.more (a INTEGER);
> ERROR 3F000: there is no schema nowhere
INCLUDE SQLCA;
> ERROR 0A000: INCLUDE outside a precompiler is not supported
BEGIN DECLARE SECTION;
> ERROR 0A000: a DECLARE SECTION outside a precompiler is not supported
WHENEVER SQLERROR CONTINUE;
> ERROR 0A000: WHENEVER outside a precompiler is not supported
SET SQLMODE ANSI;
SELECT n FROM t WHERE n EQ 1;
> ERROR 0A000: the operator EQ is not allowed in ANSI mode
SELECT SEQNO FROM t;
> ERROR 0A000: SEQNO is not allowed in ANSI mode
CREATE INDEX i ON t (n);
> ERROR 0A000: CREATE INDEX is not allowed in ANSI mode
INSERT INTO t SET n = 1;
> ERROR 0A000: the SET form of INSERT is not allowed in ANSI mode
COMMIT;
> ERROR 0A000: COMMIT without WORK is not allowed in ANSI mode
SELECT n FROM t WHERE n = 1;
> 1
SET SQLMODE COBOL;
> ERROR 22023: there is no SQL mode "cobol"
