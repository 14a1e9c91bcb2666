CREATE TABLE t (id INT PRIMARY KEY, g INT, n INT, s VARCHAR(5));
INSERT INTO t VALUES (1, 1, 10, 'a'), (2, 1, 10, 'b'), (3, 1, 30, NULL), (4, 2, NULL, 'd'), (5, 2, 50, 'e'), (6, NULL, 60, 'a');
> INSERT 6
CREATE TABLE u (id INT, m INT);
INSERT INTO u VALUES (1, 7), (9, 8);
> INSERT 2

SELECT id FROM t, u;
> ERROR 42702: column id is ambiguous
SELECT t.m FROM t;
> ERROR 42703: there is no column t.m
SELECT t.id FROM t x;
> ERROR 42P01: there is no table t in FROM
SELECT 1 FROM t, t;
> ERROR 42712: FROM has t twice
SELECT * FROM t, (SELECT t.id) d;
> ERROR 42P01: there is no table t in FROM
SELECT * FROM (SELECT 1) d (a, b);
> ERROR 42P10: d has 1 columns, but 2 are named
-- The innermost query that has a name gives it its meaning.
SELECT (SELECT max(id + n) FROM u) FROM t WHERE id = 1;
> 19
WITH t AS (SELECT id + 100 AS id FROM t) SELECT min(id), (WITH t AS (SELECT 5 AS id) SELECT id FROM t) FROM t;
> 101 | 5

-- ORDER BY prefers a label, and GROUP BY a column.
SELECT -id AS id FROM t ORDER BY id LIMIT 1;
> -6
SELECT -id AS id FROM t ORDER BY id + 0 LIMIT 1;
> -1
SELECT g % 1 AS g, count(*) FROM t GROUP BY g ORDER BY 2;
> NULL | 1
> 0 | 2
> 0 | 3
SELECT id FROM t ORDER BY 2;
> ERROR 42P10: there is no column number 2; the query has 1
SELECT DISTINCT g FROM t ORDER BY n;
> ERROR 42P10: with DISTINCT, ORDER BY can use only what the select list has, and not n

-- The column of USING comes first, from the side that has a value.
SELECT * FROM t FULL JOIN u USING (id) WHERE m > 0 ORDER BY id;
> 1 | 1 | 10 | a | 7
> 9 | NULL | NULL | NULL | 8
SELECT id FROM t RIGHT JOIN u USING (id) ORDER BY id;
> 1
> 9
SELECT * FROM u NATURAL JOIN t;
> 1 | 7 | 1 | 10 | a
SELECT * FROM t JOIN u USING (m);
> ERROR 42703: USING must name m once, and both sides of the join must have it

-- These need no parentheses, and are no reserved words.
SELECT localtimestamp = localtimestamp, localtime = localtime, current_schema IS NOT NULL, current_catalog = current_database();
> true | true | true | true

-- NULL sorts as the greatest value.
SELECT n FROM t ORDER BY n DESC LIMIT 2;
> NULL
> 60
SELECT n FROM t ORDER BY n NULLS FIRST LIMIT 2;
> NULL
> 10
