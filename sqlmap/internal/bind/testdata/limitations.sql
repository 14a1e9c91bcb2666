-- The queries and changes that the manual forbids run with a warning, in its modes only.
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
> WARNING 01000: naming a column twice in ORDER BY is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t ORDER BY a;
> 1
> WARNING 01000: ordering by what the select list lacks is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t UNION SELECT d FROM t;
> 1.0
> WARNING 01000: a UNION of columns with different types is not allowed by the manual of ADABAS mode, but is accepted
SELECT COUNT(*) FROM t, u;
> 1
> WARNING 01000: a grouped query over several tables is not allowed by the manual of ADABAS mode, but is accepted
SELECT n FROM paired;
> 1
SELECT DISTINCT COUNT(DISTINCT a) FROM t;
> 1
> WARNING 01000: a second DISTINCT in a query is not allowed by the manual of ADABAS mode, but is accepted
SELECT COUNT(ALL a), SUM(1) FROM t;
> 1 | 1
> WARNING 01000: COUNT with ALL is not allowed by the manual of ADABAS mode, but is accepted
> WARNING 01000: a function without a column is not allowed by the manual of ADABAS mode, but is accepted
SELECT SUM(DISTINCT a + k) FROM t;
> 3
> WARNING 01000: a function with DISTINCT over several columns is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t WHERE k = (SELECT k FROM u GROUP BY k);
> 1
> WARNING 01000: comparing with a grouped subquery without ALL or ANY is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t WHERE k = (SELECT n FROM counted);
> 1
> WARNING 01000: comparing with a grouped subquery without ALL or ANY is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t WHERE k = ANY (SELECT k FROM u GROUP BY k);
> 1
SELECT k FROM t WHERE EXISTS (SELECT a FROM u GROUP BY a);
> 1
> WARNING 01000: an outer reference in GROUP BY is not allowed by the manual of ADABAS mode, but is accepted
> WARNING 01000: an outer reference in a select list is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t WHERE b = 1;
> 1
> WARNING 01000: using a binary value as a number is not allowed by the manual of ADABAS mode, but is accepted
SELECT k FROM t WHERE b = H'01';
> 1
INSERT INTO u VALUES (-1);
> INSERT 1
INSERT INTO u VALUES (1 + 1);
> INSERT 1
> WARNING 01000: an operator among the values of an INSERT is not allowed by the manual of ADABAS mode, but is accepted
INSERT INTO t (k) SELECT k FROM counted;
> INSERT 1
> WARNING 01000: an INSERT that reads its own table is not allowed by the manual of ADABAS mode, but is accepted
UPDATE u SET k = (SELECT MAX(k) FROM t);
> UPDATE 3
> WARNING 01000: a subquery among the values of an UPDATE is not allowed by the manual of ADABAS mode, but is accepted
UPDATE u SET k = k + 1 WHERE k IN (SELECT k FROM t);
> UPDATE 3
SELECT 3 - MAX(DISTINCT a) FROM t;
> 1
SET SQLMODE ANSI;
SELECT 3 - MAX(DISTINCT a) FROM t;
> 1
> WARNING 01000: computing with a function that has DISTINCT is not allowed by the manual of ANSI mode, but is accepted
SELECT - MAX(DISTINCT a) FROM t;
> -2
SELECT k FROM t GROUP BY k HAVING EXISTS (SELECT k FROM u WHERE MAX(t.a * 2) > k);
> 1
> WARNING 01000: an operator in a function of an outer reference is not allowed by the manual of ANSI mode, but is accepted
COMMIT WORK;
