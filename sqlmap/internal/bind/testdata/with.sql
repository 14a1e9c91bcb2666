CREATE TABLE t (id INT PRIMARY KEY, p INT);
INSERT INTO t VALUES (1, NULL), (2, 1), (3, 2), (4, NULL);
> INSERT 4

-- A recursive query names itself once, in FROM.
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM t JOIN r ON p = n) SELECT n FROM r ORDER BY n;
> 1
> 2
> 3
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM t WHERE p IN (SELECT n FROM r)) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM t WHERE EXISTS (SELECT 1 FROM r WHERE n = p)) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT (SELECT max(n) FROM (SELECT n FROM r) d)) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(n) AS (SELECT 1 UNION (WITH x AS (SELECT n FROM r) SELECT id FROM t WHERE p IN (SELECT n FROM x))) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(n) AS (SELECT 1 UNION (WITH x AS MATERIALIZED (SELECT n FROM r) SELECT id FROM t WHERE p IN (SELECT n FROM x))) SELECT * FROM r;
> ERROR 42P19: the recursive query r cannot name itself in a subquery
WITH RECURSIVE r(n) AS (SELECT n FROM r UNION SELECT 1) SELECT * FROM r;
> ERROR 42P19: r can name itself only after the UNION that follows its first rows
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT a.n FROM r a, r b) SELECT * FROM r;
> ERROR 42P19: the recursive query r must name itself once, and have no ORDER BY or LIMIT
-- What reads the last round is computed anew in each round.
WITH RECURSIVE r(n) AS (SELECT 1 UNION (WITH x AS MATERIALIZED (SELECT n FROM r) SELECT id FROM t JOIN x ON p = n)) SELECT n FROM r ORDER BY n;
> 1
> 2
> 3
-- A finished recursion can stand in a subquery, and depend on the outer row.
SELECT id, (WITH RECURSIVE r(n) AS (SELECT o.id UNION ALL SELECT id FROM t JOIN r ON p = n) SELECT count(*) FROM r) FROM t o ORDER BY id;
> 1 | 3
> 2 | 2
> 3 | 1
> 4 | 1
WITH RECURSIVE r(n) AS (SELECT 2 UNION ALL SELECT id FROM t JOIN r ON p = n) SELECT id FROM t WHERE id IN (SELECT n FROM r) ORDER BY id;
> 2
> 3
SELECT id, (WITH x AS MATERIALIZED (SELECT o.id * 2 AS n) SELECT a.n + b.n FROM x a, x b) FROM t o ORDER BY id;
> 1 | 4
> 2 | 8
> 3 | 12
> 4 | 16

-- A volatile query is computed once, in changes too.
WITH x AS (SELECT gen_random_uuid() AS u) SELECT a.u = b.u FROM x a, x b;
> true
WITH x AS (SELECT (SELECT gen_random_uuid()) AS u) SELECT a.u = b.u FROM x a, x b;
> true
SELECT count(DISTINCT (WITH x AS (SELECT gen_random_uuid() AS u) SELECT u FROM x WHERE t.id > 0)) FROM t;
> 1
WITH RECURSIVE r(n, u) AS (WITH x AS (SELECT gen_random_uuid() AS u) SELECT 1, u FROM x UNION ALL SELECT n + 1, x.u FROM r, x WHERE n < 3) SELECT count(DISTINCT u) FROM r;
> 1
CREATE TABLE pairs (id INT, a TEXT, b TEXT);
WITH x AS (SELECT gen_random_uuid() AS u) INSERT INTO pairs VALUES (1, (SELECT u FROM x), (SELECT u FROM x)), (2, (SELECT u FROM x), (SELECT u FROM x)) RETURNING a = b AND a = (SELECT u FROM x);
> true
> true
WITH x AS MATERIALIZED (SELECT gen_random_uuid() AS u) UPDATE pairs SET a = (SELECT u FROM x), b = x.u FROM x;
> UPDATE 2
SELECT bool_and(a = b), count(DISTINCT a) FROM pairs;
> true | 1
UPDATE pairs SET (a, b) = (SELECT u, u FROM (SELECT gen_random_uuid() AS u) x);
> UPDATE 2
SELECT bool_and(a = b), count(DISTINCT a) FROM pairs;
> true | 1
UPDATE pairs SET (a, b) = (SELECT u, u FROM (SELECT gen_random_uuid() AS u WHERE pairs.id > 0) x);
> UPDATE 2
SELECT bool_and(a = b), count(DISTINCT a) FROM pairs;
> true | 2
SELECT id FROM pairs WHERE (a, b) = (SELECT gen_random_uuid(), a);
> ERROR 0A000: a row subquery that is volatile and reads outer columns cannot stand here
SELECT id FROM pairs o WHERE (a, b) = (SELECT a, b FROM pairs WHERE id = o.id) ORDER BY id;
> 1
> 2
