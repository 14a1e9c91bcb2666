SET SQLMODE IDMS;
CREATE TABLE dept (id INTEGER NOT NULL, boss INTEGER);
CREATE UNIQUE INDEX id ON dept (id);
CREATE TABLE emp (no INTEGER, dept INTEGER);
INSERT INTO dept VALUES (1, NULL), (2, 1);
> INSERT 2
INSERT INTO emp VALUES (10, 1), (11, 2), (12, NULL);
> INSERT 3
CREATE CONSTRAINT staff emp (dept) REFERENCES dept (id);
CREATE CONSTRAINT above dept (boss) REFERENCES dept (id);

-- A constraint stands for a set.
SELECT id, no FROM dept, emp WHERE staff AND no > 10;
> 2 | 11
SELECT id, no FROM dept, emp WHERE staff PRESERVE emp ORDER BY no;
> 1 | 10
> 2 | 11
> NULL | 12
SELECT a.id, b.id FROM dept a, dept b WHERE a.above.b;
> 1 | 2
SELECT a.id FROM dept a, dept b WHERE above;
> ERROR 42702, SQLCODE -4: constraint above joins the tables of FROM in more than one way
SELECT no FROM emp WHERE staff;
> ERROR 42501, SQLCODE -4: there is no column staff

-- One value after IN may start with a parenthesis.
SELECT no FROM emp WHERE no IN (5) + 6 OR no IN (SELECT MAX(id) FROM dept) * 5 ORDER BY no;
> 10
> 11

-- BULK gives its rows as the result.
SELECT no BULK :rows ROWS 3 FROM emp ORDER BY no;
> 10
> 11
> 12
> SQLCODE 100
SELECT no BULK :rows ROWS 2 FROM emp;
> ERROR 21000, SQLCODE -4: the query has more rows than the 2 that BULK has room for
SELECT no BULK :rows START 2 FROM emp;
> ERROR 0A000, SQLCODE -4: outside a precompiler BULK returns its rows as a result, and so takes no START
SELECT id FROM dept WHERE id IN (SELECT no BULK :rows FROM emp);
> ERROR 42601, SQLCODE -4: BULK can stand only in the first SELECT of a statement that is a query
SELECT no bulk FROM emp WHERE no = 10 OPTIMIZE FOR 1 ROW;
> 10
> WARNING 01000: OPTIMIZE FOR 1 ROW has no effect

-- Buffers need a host program.
PREPARE q FROM 'SELECT no FROM emp WHERE no = ?';
DECLARE c CURSOR FOR q;
OPEN c USING :buffer SQL DESCRIPTOR sqlda;
> ERROR 0A000, SQLCODE -4: a buffer with a descriptor area outside a precompiler is not supported
FETCH c INTO :buffer USING DESCRIPTOR sqlda;
> ERROR 0A000, SQLCODE -4: a buffer with a descriptor area outside a precompiler is not supported
EXECUTE q USING BULK :buffer ROWS :n DESCRIPTOR sqlda;
> ERROR 0A000, SQLCODE -4: a buffer with a descriptor area outside a precompiler is not supported

-- The states of the CA-IDMS SQL Quick Reference.
OPEN c;
> ERROR 07004, SQLCODE -4: the statement has 1 parameters, but 0 values were given
OPEN c USING 1, 2;
> ERROR 07001, SQLCODE -4: the statement has 1 parameters, but 2 values were given
SELECT FROM;
> ERROR 42601, SQLCODE -4: syntax error at "FROM": expected an expression
CREATE TABLE select (a INTEGER);
> ERROR 42507, SQLCODE -4: syntax error at SELECT: expected a name, and this is a reserved word
CREATE TABLE x (a NUMBERS);
> ERROR 42604, SQLCODE -4: there is no type or domain numbers
CREATE TABLE x (a DECIMAL(3, 5));
> ERROR 42604, SQLCODE -4: the scale must be a whole number from 0 to 3, not 5
INSERT INTO emp VALUES (1);
> ERROR 42610, SQLCODE -4: there are 1 values for 2 columns
SELECT no FROM emp UNION SELECT id, boss FROM dept;
> ERROR 42610, SQLCODE -4: the sides of the UNION have 1 and 2 columns

-- Types.
CREATE TABLE wide (c CHAR(20000), b BINARY(200), g GRAPHIC(3), v VARGRAPHIC(4), s FLOAT(10), d FLOAT(56));
> WARNING 01000: the padding of CHAR(20000), which is kept as a VARCHAR, has no effect
> WARNING 01000: the precision 56 of a FLOAT, which keeps 53 bits, has no effect
INSERT INTO wide (c, b, g) VALUES ('ab', X'0102', G'cd');
> INSERT 1
SELECT c, LENGTH(b), g FROM wide WHERE b = X'0102' AND c = 'ab ';
> ab | 2 | cd
SELECT name, type, typecode FROM system.column WHERE table = 'WIDE';
> C | VARCHAR | 12
> B | BYTEA | 135
> G | GRAPHIC | 132
> V | VARGRAPHIC | 133
> S | FLOAT | 6
> D | FLOAT | 6
DISPLAY TABLE wide AS SYNTAX;
> CREATE TABLE dba.wide (c VARCHAR(20000), b BINARY(200), g GRAPHIC(3), v VARGRAPHIC(4), s FLOAT(21), d FLOAT);
DISPLAY TABLE wide LIKE RECORD AS SYNTAX;
> ADD RECORD NAME IS WIDE.
> 02 C.
> 49 C-LEN PIC S9(4) USAGE COMP.
> 49 C-TEXT PIC X(20000).
> 02 B PIC X(200) USAGE SQLBIN.
> 02 G PIC G(3) USAGE DISPLAY-1.
> 02 V.
> 49 V-LEN PIC S9(4) USAGE COMP.
> 49 V-TEXT PIC G(4) USAGE DISPLAY-1.
> 02 S USAGE COMP-1.
> 02 D USAGE COMP-2.
ALTER TABLE wide ALTER g TYPE CHAR(5);
SELECT type FROM system.column WHERE name = 'G';
> CHAR

-- Names.
CREATE USER a_name_of_19_letter;
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a name of more than 18 characters, such as a_name_of_19_letter
CREATE TABLE placed (a INTEGER) IN ninechars.a_name_of_19_letter;
> WARNING 01000: IN ninechars.a_name_of_19_letter has no effect
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a name of more than 8 characters, such as ninechars
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a name of more than 18 characters, such as a_name_of_19_letter

SET SESSION CHECK SYNTAX SQL89;
SELECT no FROM emp JOIN dept ON id = dept WHERE id = 1;
> 10
> WARNING 01000: the statement has an extension that SQL89 lacks
SELECT MAX(no) FROM emp, dept WHERE id = dept;
> 11
SET SESSION CHECK SYNTAX EXTENDED;

-- What is passed on under the grant option of PUBLIC lasts as long as that.
CREATE USER ann;
CREATE USER bob;
GRANT SELECT ON emp TO PUBLIC WITH GRANT OPTION;
GRANT UPDATE ON emp TO ann;
COMMIT;
\session ann ann
GRANT SELECT ON dba.emp TO bob;
\session first
REVOKE UPDATE ON emp FROM ann;
REVOKE SELECT ON emp FROM PUBLIC;
> ERROR 2BP01, SQLCODE -4: the privilege cannot be revoked, because the SELECT privilege that ann granted bob on dba.emp depends on it
REVOKE SELECT ON emp FROM PUBLIC CASCADE;
COMMIT;
\session bob bob
SELECT * FROM dba.emp;
> ERROR 42501: user bob has no SELECT privilege on dba.emp
\session first
CONNECT TO appldict;
> WARNING 01000: the name of the dictionary has no effect
