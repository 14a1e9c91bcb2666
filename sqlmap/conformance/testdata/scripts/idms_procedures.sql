SET SQLMODE IDMS;
CREATE TABLE t (k INTEGER NOT NULL, big LONGINT);
INSERT INTO t VALUES (1, 2), (2, 9000000000);
> INSERT 2
CREATE TABLE PROCEDURE u (last INTEGER, n INTEGER) EXTERNAL NAME upto;
CREATE VIEW v (top, n) AS SELECT last, n FROM u WHERE n > 1;

-- An equality passes a value wherever the procedure stands.
SELECT k, n FROM t, u WHERE last = 2 ORDER BY 1, 2;
> 1 | 1
> 1 | 2
> 2 | 1
> 2 | 2
SELECT k, n FROM u, t WHERE last = k ORDER BY 1, 2;
> 1 | 1
> 2 | 1
> 2 | 2
SELECT k, n FROM u JOIN t ON k + 1 = last WHERE n > 1 ORDER BY 1, 2;
> 1 | 2
> 2 | 2
> 2 | 3
SELECT k, n FROM t JOIN u ON n = k WHERE last = 1;
> 1 | 1
SELECT k, n FROM t LEFT JOIN u ON last = k - 1 ORDER BY 1;
> 1 | NULL
> 2 | 1
SELECT k, n FROM t, u WHERE last = k - 1 PRESERVE t ORDER BY 1;
> 1 | NULL
> 2 | 1
SELECT a.n, b.n FROM u a, u b WHERE a.last = 2 AND b.last = a.n ORDER BY 1, 2;
> 1 | 1
> 2 | 1
> 2 | 2
SELECT n FROM u WHERE last = (SELECT MIN(k) FROM t);
> 1
SELECT k FROM t WHERE EXISTS (SELECT * FROM u WHERE last = k AND n = 2);
> 2
SELECT k FROM t WHERE k IN (SELECT n FROM u WHERE last = k) ORDER BY 1;
> 1
> 2

-- Each use of a view makes its own call.
SELECT a.n, b.n FROM v a, v b WHERE a.top = 2 AND b.top = 3 ORDER BY 1, 2;
> 2 | 2
> 2 | 3
SELECT k, n FROM v, t WHERE top = k + 1 ORDER BY 1, 2;
> 1 | 2
> 2 | 2
> 2 | 3

-- A value that the parameter cannot hold finds no row.
SELECT k, n FROM t, u WHERE last = big ORDER BY 1, 2;
> 1 | 1
> 1 | 2

-- An argument comes before a condition.
SELECT n FROM u (2) WHERE last = 3;
> SQLCODE 100
CALL u (3, last = 1);
> 1 | 1
> WARNING 01000: parameter last gets two values, and the first has no effect

-- An equality that cannot pass its value says so.
SELECT n FROM u WHERE last IN (1, 2);
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT n FROM u WHERE last = 1 OR last = 2;
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT n FROM v WHERE top IN (SELECT k FROM t);
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT k FROM t WHERE EXISTS (SELECT * FROM u WHERE last = k OR last = big);
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT total FROM (SELECT last AS top, SUM(n) AS total FROM u GROUP BY last) AS sums WHERE top = 2;
> SQLCODE 100
> WARNING 01000: the condition on top passes no value to the procedure, and only tests the rows that come back
SELECT SUM(n) FROM u GROUP BY last HAVING last = 2;
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT * FROM (SELECT k FROM t UNION SELECT last FROM u) AS united WHERE k = 3;
> SQLCODE 100
> WARNING 01000: the condition on k passes no value to the procedure, and only tests the rows that come back
UPDATE t SET big = (SELECT MAX(n) FROM u WHERE last IN (k, 5)) WHERE k = 0;
> SQLCODE 100
> WARNING 01000: the condition on last passes no value to the procedure, and only tests the rows that come back
SELECT n FROM u (2) WHERE last IN (1, 2) AND n NOT IN (1, 3);
> 2

CREATE PROCEDURE signed (a UNSIGNED DECIMAL(3)) EXTERNAL NAME double;
> WARNING 01000: UNSIGNED for parameter a has no effect

-- Keys.
CREATE PRIMARY KEY first ON u (last) ESTIMATED ROWS 3;
> WARNING 01000: CREATE PRIMARY KEY first ON u (last) ESTIMATED ROWS 3 has no effect
CREATE PRIMARY KEY second ON u (n, n, other);
> WARNING 01000: CREATE PRIMARY KEY second ON u (n, n, other) has no effect
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids naming n twice
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a key on other, which is no parameter of u
> WARNING 01000: accepted, though the CA-IDMS SQL Quick Reference forbids a second primary key
DROP KEY second FROM u;
CREATE KEY third ON t (k);
> ERROR 42809, SQLCODE -4: dba.t is no procedure, and only those have keys of this kind
DISPLAY KEY first ON u AS SYNTAX;
> CREATE PRIMARY KEY first ON dba.u (last) ESTIMATED ROWS 3;
DISPLAY KEY first ON u WITHOUT DETAILS AS SYNTAX;
> CREATE PRIMARY KEY first ON dba.u (last);
SELECT name, table, unique, prockey, primekey, ixcolumns IS NULL, area FROM system.index;
> FIRST | U | Y | Y | Y | true | NULL
SELECT * FROM system.indexkey;
> FIRST | DBA | U | 1 | 1 | LAST | A

-- Only who may call a procedure can pass it values through a view.
CREATE USER reader;
GRANT SELECT ON v TO reader;
COMMIT;
\session reader reader
SET SQLMODE IDMS;
SELECT n FROM dba.v WHERE top = 2;
> SQLCODE 100
> WARNING 01000: a condition passes no value to the procedure under a view, since user reader has no SELECT privilege on that procedure
COMMIT;
\session first
GRANT SELECT ON u TO reader;
COMMIT;
\session reader
SELECT n FROM dba.v WHERE top = 2;
> 2
