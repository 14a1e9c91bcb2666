-- The queries and changes that the Adabas SQL Server Reference Manual forbids run with a warning, in its modes only.
CREATE TABLE t (k INTEGER, a INTEGER, d DECIMAL(3,1), b BINARY(8));
CREATE TABLE u (k INTEGER);
CREATE VIEW counted (k, n) AS SELECT k, COUNT(*) FROM t GROUP BY k;
CREATE VIEW paired AS SELECT t.k, COUNT(*) AS n FROM t, u GROUP BY t.k;
INSERT INTO t VALUES (1, 2, 1.0, H'01');
> INSERT 1
INSERT INTO u SELECT k FROM u UNION SELECT 0 + 1;
> INSERT 1
SET SQLMODE ADABAS;
SELECT k, a FROM t ORDER BY a, 1;
> 1 | 2
SELECT k FROM t ORDER BY k, 1;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids naming a column twice in ORDER BY
SELECT k FROM t ORDER BY a;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids ordering by what the select list lacks
SELECT k FROM t UNION SELECT d FROM t;
> 1.0
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a UNION of columns with different types
SELECT COUNT(*) FROM t, u;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a grouped query over several tables
SELECT n FROM paired;
> 1
SELECT DISTINCT COUNT(DISTINCT a) FROM t;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a second DISTINCT in a query
SELECT COUNT(ALL a), SUM(1) FROM t;
> 1 | 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids COUNT with ALL
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a function without a column
SELECT SUM(DISTINCT a + k) FROM t;
> 3
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a function with DISTINCT over several columns
SELECT k FROM t WHERE k = (SELECT k FROM u GROUP BY k);
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids comparing with a grouped subquery without ALL or ANY
SELECT k FROM t WHERE k = (SELECT n FROM counted);
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids comparing with a grouped subquery without ALL or ANY
SELECT k FROM t WHERE k = ANY (SELECT k FROM u GROUP BY k);
> 1
SELECT k FROM t WHERE EXISTS (SELECT a FROM u GROUP BY a);
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an outer reference in GROUP BY
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an outer reference in a select list
SELECT k FROM t WHERE b = 1;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids using a binary value as a number
SELECT k FROM t WHERE b = H'01';
> 1
INSERT INTO u VALUES (-1);
> INSERT 1
INSERT INTO u VALUES (1 + 1);
> INSERT 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an operator among the values of an INSERT
INSERT INTO t (k) SELECT k FROM counted;
> INSERT 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an INSERT that reads its own table
UPDATE u SET k = (SELECT MAX(k) FROM t);
> UPDATE 3
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a subquery among the values of an UPDATE
UPDATE u SET k = k + 1 WHERE k IN (SELECT k FROM t);
> UPDATE 3
SELECT 3 - MAX(DISTINCT a) FROM t;
> 1
SET SQLMODE ANSI;
SELECT 3 - MAX(DISTINCT a) FROM t;
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids computing with a function that has DISTINCT
SELECT - MAX(DISTINCT a) FROM t;
> -2
SELECT k FROM t GROUP BY k HAVING EXISTS (SELECT k FROM u WHERE MAX(t.a * 2) > k);
> 1
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids an operator in a function of an outer reference
COMMIT WORK;

-- Views, signs, and what the Adabas SQL Server Reference Manual does not have at all.
COMMIT WORK;
SET SQLMODE ADABAS;
CREATE TABLE plain (k INTEGER, c CHAR(3));
CREATE VIEW marked (k, c, mark) AS SELECT k, c, 'x' FROM plain;
SELECT k FROM marked WHERE c LIKE 'x';
> SQLCODE 100
SELECT k FROM marked WHERE mark LIKE 'x';
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids LIKE on a computed column of a view
SELECT k, MAX(c), COUNT(*) + 1 FROM marked GROUP BY k;
> SQLCODE 100
SELECT k FROM marked GROUP BY k HAVING SUM(k + 1) > 0;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids computing with the columns of a view in a grouped query
SELECT k - (-1) FROM plain WHERE k > -1 AND c = USER;
> SQLCODE 100
SELECT k - -1 FROM plain;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a sign right after an operator
SELECT CASE WHEN a.k = 1 THEN UPPER(a.c) || 'x' END FROM plain a JOIN (SELECT k FROM plain) b ON a.k = b.k LIMIT 1;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the function UPPER
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the operator ||
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids CASE
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids JOIN
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a query in FROM
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids limiting the number of rows
WITH w AS (SELECT CAST(k AS SMALLINT) FROM plain) SELECT * FROM w EXCEPT SELECT * FROM w;
> SQLCODE 100
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids CAST
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids a set operation other than UNION
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids WITH
