-- The parser makes one tree of these, and the mode gives it its meaning.
CREATE TABLE t (a INT, s VARCHAR(5), b BOOLEAN);
INSERT INTO t VALUES (7, 'ab', NULL);
> INSERT 1
SELECT a / 2, a & 1, s LIKE 'a*', b IS TRUE FROM t;
> 3 | 1 | false | false
SELECT a / 0 FROM t;
> ERROR 22012: division by zero
CREATE VIEW halves AS SELECT a / 2 AS half FROM t;
SET SQLMODE ADABAS_D;
SELECT a / 2, a & 1, s LIKE 'a*', b IS TRUE FROM t;
> 3.5 | 71 | true | NULL
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids joining a number to a text
SELECT a / 0 FROM t;
> NaN
\columns SELECT a + 1, a, a + 2 FROM t
> EXPRESSION1 DECIMAL(12,0)
> A INTEGER
> EXPRESSION2 DECIMAL(12,0)
-- A view keeps the mode in which it was written.
SELECT half, half / 2 FROM halves;
> 3 | 1.5

DROP TABLE t
RESTRICT;
> ERROR 2BP01: dba.t cannot be dropped, because view dba.halves depends on it
DROP TABLE t/**/RESTRICT;
> ERROR 2BP01: dba.t cannot be dropped, because view dba.halves depends on it
SELECT count(*) FROM halves;
> 1
DROP TABLE t;
SELECT count(*) FROM halves;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.halves
