CREATE TABLE t (id INT, a INT, s TEXT);
CREATE TABLE u (id INT, b INT);
INSERT INTO t VALUES (1, 1, 'x'), (2, 0, 'y'), (3, NULL, 'z'), (4, 5, NULL), (4, 5, NULL), (5, 0, 'w');
> INSERT 6
INSERT INTO u VALUES (1, 1), (2, 2), (3, NULL), (4, 4);
> INSERT 4

SELECT t.id FROM t JOIN u ON t.id = u.id WHERE a = 1 AND b = 1 OR a IS NULL AND b IS NULL OR a = 5 AND b = 4 ORDER BY 1;
> 1
> 3
> 4
> 4
-- One alternative asks nothing of t.
SELECT t.id FROM t JOIN u ON t.id = u.id WHERE a = 1 AND b = 1 OR b = 2 ORDER BY 1;
> 1
> 2
-- The division is reached only where b allows it.
SELECT t.id FROM t JOIN u ON t.id = u.id WHERE b = 1 AND 5 / a = 5 OR b = 4 AND 5 / a = 1 ORDER BY 1;
> 1
> 4
> 4
-- An outer join keeps its rows, and WHERE sees its NULLs.
SELECT t.id, b FROM t LEFT JOIN u ON t.id = u.id AND (a = 1 AND b = 1 OR a = 0 AND b = 2) ORDER BY 1;
> 1 | 1
> 2 | 2
> 3 | NULL
> 4 | NULL
> 4 | NULL
> 5 | NULL
SELECT t.id, b FROM t LEFT JOIN u ON t.id = u.id WHERE a = 0 AND b IS NULL OR s LIKE 'x%' AND b = 1 ORDER BY 1;
> 1 | 1
> 5 | NULL
SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE t.id = u.id AND (a = 1 AND b = 1 OR a = 5 AND b = 4)) ORDER BY 1;
> 2
> 3
> 5
-- A volatile part is tested once for each pair.
SELECT count(*) BETWEEN 800 AND 1200 FROM generate_series(1, 2000) g, u WHERE u.id = 1 AND (random() < 0.5 AND g > 0 AND b = 1 OR g < 0 AND b = 2);
> true
