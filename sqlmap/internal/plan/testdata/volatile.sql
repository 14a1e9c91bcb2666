CREATE TABLE t AS SELECT g AS id FROM generate_series(1, 200) g;
> CREATE TABLE AS 200
CREATE TABLE one AS SELECT 1 AS k;
> CREATE TABLE AS 1

-- A subquery that reads no outer column runs once, wherever the planner puts it.
SELECT COUNT(*) FROM t WHERE id IN (SELECT id FROM t ORDER BY random() LIMIT 10);
> 10
SELECT COUNT(*) FROM t WHERE id NOT IN (SELECT id FROM t ORDER BY random() LIMIT 10);
> 190
SELECT COUNT(DISTINCT (SELECT random())) FROM t;
> 1
SELECT COUNT(*) FROM t WHERE (SELECT id FROM t ORDER BY random() LIMIT 1) BETWEEN id AND id;
> 1
SELECT COUNT(*), COUNT(DISTINCT id) FROM (SELECT id FROM t UNION ALL SELECT id FROM t) u WHERE id IN (SELECT id FROM t ORDER BY random() LIMIT 10);
> 20 | 10
SELECT COUNT(DISTINCT (SELECT sum(id) FROM t WHERE o.id > 0 AND id IN (SELECT id FROM t WHERE random() < 0.5))) FROM t o;
> 1
-- One that does runs for each row, even if the outer values repeat.
SELECT COUNT(DISTINCT (SELECT gen_random_uuid() WHERE k = 1)) FROM t, one;
> 200

-- A volatile condition is tested once for each row that its query has.
EXPLAIN SELECT * FROM one, t WHERE k + random() < 1.5;
> Project k, id
>   Filter CAST(k AS DOUBLE PRECISION) + random() < 1.5
>     Nested loop join
>       Scan t
>       Scan one
EXPLAIN SELECT * FROM (SELECT * FROM one WHERE random() < 0.5) o, t;
> Project k, id
>   Project k, id
>     Nested loop join
>       Scan t
>       Filter random() < 0.5
>         Scan one
EXPLAIN SELECT k FROM t, one GROUP BY k HAVING k + random() < 1.5;
> Project k
>   Filter CAST(k AS DOUBLE PRECISION) + random() < 1.5
>     Aggregate by k
>       Nested loop join
>         List ISNs of t
>         Scan one
EXPLAIN SELECT * FROM (SELECT DISTINCT k FROM t, one) d WHERE k + random() < 1.5;
> Project k
>   Filter CAST(k AS DOUBLE PRECISION) + random() < 1.5
>     Distinct
>       Project k
>         Nested loop join
>           List ISNs of t
>           Scan one
EXPLAIN SELECT * FROM one LEFT JOIN t ON id + random() < 1.5;
> Project k, id
>   Nested loop right join where CAST(id AS DOUBLE PRECISION) + random() < 1.5
>     Scan t
>     Scan one
-- A volatile value is computed once for its row.
SELECT COUNT(*) FROM (SELECT random() AS r FROM t) d WHERE r <> r;
> 0
SELECT bool_and(r < 0.5) FROM (SELECT random() AS r FROM t) d WHERE r < 0.5;
> true
SELECT COUNT(DISTINCT u) FROM (SELECT gen_random_uuid() AS u FROM (SELECT DISTINCT k FROM t, one) d) e;
> 1

DELETE FROM t WHERE id IN (SELECT id FROM t ORDER BY random() LIMIT 10);
> DELETE 10
UPDATE t SET id = -id WHERE id IN (SELECT id FROM t ORDER BY random() LIMIT 10);
> UPDATE 10
