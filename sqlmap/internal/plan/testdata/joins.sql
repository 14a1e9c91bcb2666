CREATE TABLE t AS SELECT g AS id, g - 1 AS parent FROM generate_series(1, 500) g;
> CREATE TABLE AS 500
CREATE TABLE u (id INT, c INT);
INSERT INTO u VALUES (1, 5);
> INSERT 1

-- An outer join stays one if any alternative accepts its NULLs.
SELECT t.id, c FROM t LEFT JOIN u ON t.id = u.id WHERE c > 0 OR t.id = 2 ORDER BY 1;
> 1 | 5
> 2 | NULL
SELECT count(*) FROM t LEFT JOIN u ON t.id = u.id WHERE coalesce(c, 0) = 0;
> 499
SELECT count(*) FROM u FULL JOIN t ON t.id = u.id WHERE c > 0 OR c IS NULL;
> 500

-- A hash table is kept from run to run only if its rows stay, which those of a WITH query need not.
SET max_recursion = 20;
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM (SELECT * FROM t WHERE random() < 2) d JOIN r ON parent = n WHERE n < 4) SELECT sum(n) FROM r;
> 10
SELECT id, (WITH c AS MATERIALIZED (SELECT o.id AS n) SELECT max(d.id) FROM (SELECT * FROM t WHERE random() < 2) d JOIN c ON d.parent = n) FROM t o WHERE id < 4 ORDER BY 1;
> 1 | 2
> 2 | 3
> 3 | 4
