-- A session remembers a plan by its text, but only while that means the same.
CREATE TABLE t AS SELECT 'table' AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> table
CREATE TEMPORARY TABLE t AS SELECT 'temporary' AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> temporary
DROP TABLE t;
\session other
ALTER TABLE t ADD COLUMN n INT DEFAULT 1;
\session first
SELECT * FROM t;
> table | 1

-- Result tables come and go without a change to the catalog.
SET SQLMODE ADABAS_D;
DECLARE r CURSOR FOR SELECT 1 a FROM dual;
> DECLARE CURSOR 1
SELECT * FROM r;
> 1
DECLARE r CURSOR FOR SELECT 2 a FROM dual;
> DECLARE CURSOR 1
SELECT * FROM r;
> 2
CLOSE r;
SELECT * FROM r;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.r
