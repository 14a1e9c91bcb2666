CREATE TABLE t (id INT PRIMARY KEY, g INT, n INT, s VARCHAR(5));
INSERT INTO t VALUES (1, 1, 10, 'a'), (2, 1, 10, 'b'), (3, 1, 30, NULL), (4, 2, NULL, 'd'), (5, 2, 50, 'e'), (6, NULL, 60, 'a');
> INSERT 6

SELECT n FROM t GROUP BY g;
> ERROR 42803: column n has no single value in a group
SELECT g FROM t GROUP BY g HAVING n > 0;
> ERROR 42803: column n has no single value in a group
SELECT (SELECT n) FROM t GROUP BY g;
> ERROR 42803: column n has no single value in a group
SELECT g FROM t WHERE count(*) > 0;
> ERROR 42803: an aggregate function cannot stand in WHERE
SELECT sum(count(*)) FROM t;
> ERROR 42803: an aggregate function cannot stand in another aggregate function
SELECT count(*) FROM t GROUP BY 1;
> ERROR 42803: GROUP BY cannot use an aggregate or window function
SELECT id FROM t WHERE rank() OVER () = 1;
> ERROR 42P20: a window function cannot stand in WHERE
SELECT g + 1, max(n) FROM t GROUP BY g + 1 ORDER BY g + 1;
> 2 | 30
> 3 | 50
> NULL | 60
-- A primary key gives its row's other columns one value.
SELECT id, s FROM t GROUP BY id ORDER BY id LIMIT 1;
> 1 | a
SELECT 1 FROM t HAVING count(*) > 9;
> SQLCODE 100

-- An aggregate belongs to the innermost query whose columns it reads.
SELECT (SELECT max(t.n)) FROM t;
> 60
SELECT (SELECT count(*) + sum(t.id + x.id) FROM t x) FROM t WHERE id = 1;
> 33
SELECT g FROM t GROUP BY g HAVING EXISTS (SELECT 1 FROM t x WHERE x.n = sum(t.n)) ORDER BY g;
> 1
> 2
> NULL
-- What a WITH query reads does not count.
SELECT id, (WITH c AS (SELECT t.n) SELECT sum((SELECT n FROM c)) FROM t x) FROM t WHERE id < 3 ORDER BY id;
> 1 | 60
> 2 | 60

-- A recursive query names itself once, in the FROM of its step.
WITH RECURSIVE r(k) AS (SELECT 1 UNION ALL SELECT id FROM t WHERE EXISTS (SELECT 1 FROM r WHERE k = g)) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(k) AS (SELECT 1 UNION ALL SELECT (SELECT k + 1 FROM r)) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(k) AS (SELECT 1 UNION ALL SELECT a.k FROM r a, r b) SELECT * FROM r;
> ERROR 42P19: the recursive query r must name itself once, and have no ORDER BY or LIMIT
WITH RECURSIVE r(k) AS (SELECT k FROM r UNION ALL SELECT 1) SELECT * FROM r;
> ERROR 42P19: r can name itself only after the UNION that follows its first rows
WITH RECURSIVE r(k) AS (SELECT k FROM r) SELECT * FROM r;
> ERROR 42P19: r can name itself only after the UNION that follows its first rows
