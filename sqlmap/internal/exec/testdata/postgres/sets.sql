CREATE TABLE t (id INT PRIMARY KEY, g INT, n INT, s VARCHAR(5));
INSERT INTO t VALUES (1, 1, 10, 'a'), (2, 1, 10, 'b'), (3, 1, 30, NULL), (4, 2, NULL, 'd'), (5, 2, 50, 'e'), (6, NULL, 60, 'a');
> INSERT 6

SELECT g FROM t UNION SELECT 3 ORDER BY 1;
> 1
> 2
> 3
> NULL
SELECT g FROM t INTERSECT ALL VALUES (1), (1), (NULL), (NULL), (7) ORDER BY 1;
> 1
> 1
> NULL
SELECT g FROM t EXCEPT ALL VALUES (1), (2), (2), (2) ORDER BY 1;
> 1
> 1
> NULL
SELECT g FROM t EXCEPT VALUES (1) ORDER BY 1;
> 2
> NULL
SELECT 1 UNION SELECT 2 INTERSECT SELECT 3 UNION ALL SELECT 1;
> 1
> 1
SELECT count(*) FROM (SELECT 1.0 UNION SELECT 1.00 UNION SELECT 1) d;
> 1
SELECT DISTINCT ON (g) g, id FROM t ORDER BY g, id DESC;
> 1 | 3
> 2 | 5
> NULL | 6
SELECT id FROM t ORDER BY n DESC, id LIMIT 3 OFFSET 1;
> 6
> 5
> 3
SELECT id FROM t ORDER BY id LIMIT NULL OFFSET 5;
> 6
SELECT id FROM t LIMIT -1;
> ERROR 2201W: LIMIT must not be negative, but is -1

SELECT count(*), count(n), count(DISTINCT n), sum(DISTINCT n), min(s), string_agg(s, ',' ORDER BY id DESC), array_agg(DISTINCT g ORDER BY g) FROM t;
> 6 | 5 | 4 | 150 | a | a,e,d,b,a | {1,2,NULL}
SELECT count(*), sum(n), max(s), bool_and(n > 0), array_agg(n) FROM t WHERE id > 9;
> 0 | NULL | NULL | NULL | NULL
SELECT g, count(*) FILTER (WHERE n > 10) FROM t GROUP BY g ORDER BY g;
> 1 | 1
> 2 | 1
> NULL | 1

-- UNION ends a recursion that goes round in a cycle.
WITH RECURSIVE r(n) AS (SELECT 0 UNION SELECT (n + 1) % 3 FROM r) SELECT n FROM r ORDER BY n;
> 0
> 1
> 2
-- One that reads an outer column starts again for each row.
SELECT id, (WITH RECURSIVE r(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM r WHERE k < t.id) SELECT sum(k) FROM r) FROM t WHERE id < 4 ORDER BY id;
> 1 | 1
> 2 | 3
> 3 | 6
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT count(*), sum(a.n * b.n) FROM r a, r b;
> 9 | 36
