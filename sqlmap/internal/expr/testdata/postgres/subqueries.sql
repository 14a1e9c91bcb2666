CREATE TABLE t (a INT, b INT, d NUMERIC(4,2));
INSERT INTO t VALUES (1, 1, 1), (1, 2, 1.5), (2, 1, NULL), (1, NULL, 2), (1, 1, 1);
> INSERT 5

-- An answer is used again only for the same values of all outer columns.
SELECT a, b, (SELECT 10 * a + b) FROM t ORDER BY a, b;
> 1 | 1 | 11
> 1 | 1 | 11
> 1 | 2 | 12
> 1 | NULL | NULL
> 2 | 1 | 21
SELECT a, b, (SELECT count(*) FROM t x WHERE x.a >= t.a AND EXISTS (SELECT 1 WHERE x.b < t.b)) FROM t ORDER BY a, b;
> 1 | 1 | 0
> 1 | 1 | 0
> 1 | 2 | 3
> 1 | NULL | 0
> 2 | 1 | 0

SELECT 2 IN (SELECT d FROM t), 3 IN (SELECT d FROM t), 3 NOT IN (SELECT a FROM t), NULL::int IN (SELECT a FROM t WHERE a > 5);
> true | NULL | true | false
SELECT 1 <= ALL (SELECT b FROM t), 2 <= ALL (SELECT b FROM t), 1 <> ANY (SELECT a FROM t), 9 > ALL (SELECT a FROM t WHERE a > 5);
> NULL | false | true | true
SELECT (3, 1) IN (SELECT a, b FROM t), (1, 7) IN (SELECT a, b FROM t), (2, NULL) IN (SELECT a, b FROM t), (1, 1) < ANY (SELECT a, b FROM t);
> false | NULL | NULL | true

-- Arrays keep their element type through subqueries, aggregates and sorting.
SELECT ARRAY(SELECT 5 * a * b FROM t WHERE b > 0 ORDER BY 1 DESC), (SELECT array_agg(d ORDER BY d DESC) FROM t)[2] + 1;
> {10,10,5,5} | 3.00
SELECT max(x), min(x) FROM (VALUES (ARRAY[10]), (ARRAY[9, 1]), (ARRAY[100])) v (x);
> {100} | {9,1}
SELECT max(u), sum(u) FROM unnest(ARRAY(SELECT 9 + a FROM t) || 9) u;
> 11 | 60
SELECT min(u) FROM unnest(ARRAY[DATE '2024-10-01', DATE '2024-09-30']) u WHERE u + 1 > '2024-01-01';
> 2024-09-30
SELECT u, n FROM unnest(ARRAY[10, 9]) WITH ORDINALITY x (u, n) ORDER BY u;
> 9 | 2
> 10 | 1
