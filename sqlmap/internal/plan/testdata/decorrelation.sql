CREATE TABLE t (id INT, k INT, a INT);
CREATE TABLE u (k INT, b INT, big BIGINT, d DECIMAL(5, 2));
INSERT INTO t VALUES (1, 1, 2), (2, 1, 2), (3, 2, 0), (4, 3, 0), (5, NULL, 0), (6, 4, 9);
> INSERT 6
INSERT INTO u VALUES (1, 1, 1, 1.50), (1, 1, 1, 2.50), (2, NULL, 1, NULL), (NULL, 7, 1, 7), (4, 9, 1, 9),
  (8, 0, 9000000000000000000, 0), (8, 0, 9000000000000000000, 0);
> INSERT 7

-- A row without a group counts 0, and has NULL for the other aggregates. NULL is no key.
SELECT id FROM t WHERE a = (SELECT count(*) FROM u WHERE u.k = t.k) ORDER BY 1;
> 1
> 2
> 4
> 5
SELECT id FROM t WHERE (SELECT count(b) + 1 FROM u WHERE u.k = t.k) = 1 ORDER BY 1;
> 3
> 4
> 5
SELECT id FROM t WHERE (SELECT sum(b) FROM u WHERE u.k = t.k) IS NULL ORDER BY 1;
> 3
> 4
> 5
SELECT id FROM t WHERE (SELECT coalesce(max(b), t.id) FROM u WHERE u.k = t.k) = id ORDER BY 1;
> 1
> 3
> 4
> 5
SELECT id FROM t WHERE (SELECT 1 FROM u WHERE u.k = t.k HAVING count(*) = 0) = 1 ORDER BY 1;
> 4
> 5
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k GROUP BY k) IS NULL ORDER BY 1;
> 4
> 5

-- Duplicates count on both sides.
SELECT k, a FROM t WHERE a = (SELECT avg(d) FROM u WHERE u.k = t.k) ORDER BY 1;
> 1 | 2
> 1 | 2
> 4 | 9
SELECT id FROM t WHERE a = (SELECT count(DISTINCT b) + count(*) FILTER (WHERE d > 2) FROM u WHERE u.k = t.k) ORDER BY 1;
> 1
> 2
> 3
> 4
> 5
SELECT id FROM t WHERE (SELECT count(*) FROM (SELECT DISTINCT k, b FROM u) v WHERE v.k = t.k) = 1 ORDER BY 1;
> 1
> 2
> 3
> 6
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k) BETWEEN 1 AND 1 ORDER BY 1;
> 3
> 6
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k AND b = a) = 1 OR id = 4 ORDER BY 1;
> 4
> 6
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k AND b < a) = 2 ORDER BY 1;
> 1
> 2
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k AND a = 0) = 1 ORDER BY 1;
> 3
SELECT t.id FROM t LEFT JOIN u v ON v.b = t.a AND v.k = 4 WHERE (SELECT count(*) FROM u WHERE u.k = v.k) = 0 ORDER BY 1;
> 1
> 2
> 3
> 4
> 5

-- The group 8, which no row asks for, would divide by zero or overflow.
SELECT id FROM t WHERE (SELECT sum(9 / b) FROM u WHERE u.k = t.k) = 1;
> 6
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k AND 9 / b = 1) = 1;
> 6
SELECT id FROM t WHERE (SELECT 9 / sum(b) FROM u WHERE u.k = t.k) = 1;
> 6
SELECT id FROM t WHERE (SELECT sum(big) FROM u WHERE u.k = t.k + 0) = 2 ORDER BY 1;
> 1
> 2
SELECT id FROM t WHERE (SELECT sum(big) FROM u WHERE u.k = t.k) = 2 ORDER BY 1;
> 1
> 2

-- A guard stays before what it guards.
SELECT id FROM t WHERE (SELECT count(b) FROM u WHERE u.k = t.k) > 0 AND 9 / a = 1;
> 6
SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k) > 0 AND 2 / (SELECT count(*) FROM u WHERE u.k = t.k) = 1 ORDER BY 1;
> 1
> 2
SELECT id FROM t WHERE CASE WHEN a > 0 THEN (SELECT count(*) FROM u WHERE u.k = 9 / t.a) END = 1 ORDER BY 1;
> 1
> 2

-- A volatile subquery runs for each row, also where the rows have one key.
SELECT count(*) BETWEEN 1 AND 199 FROM (SELECT 4 AS k FROM generate_series(1, 200) LIMIT 200) g
WHERE (SELECT max(random()) FROM u WHERE u.k = g.k) < 0.5;
> true

DELETE FROM t WHERE (SELECT count(*) FROM u WHERE u.k = t.k) = 0;
> DELETE 2
