-- A query and its plan for each pass.
CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT);
CREATE TABLE u (id INT PRIMARY KEY, c INT);
CREATE INDEX by_a ON t (a);
INSERT INTO t SELECT g, g % 100, g % 7 FROM generate_series(1, 2000) g;
> INSERT 2000
INSERT INTO u SELECT g, g % 10 FROM generate_series(1, 500) g;
> INSERT 500
\samples

-- Constant folding and OR factoring
EXPLAIN SELECT t.id FROM t, u WHERE (b = c AND u.id < 1 + 2) OR (b = c AND t.id + u.id = 9) OR 1 = 0;
> Project id
>   Hash join on b = c where id < 3 OR id + id = 9
>     Scan t
>         join keys: b
>     Scan u
EXPLAIN SELECT id FROM t WHERE b = NULL;
> Project id
>   Values (0 rows)

-- Predicate pushdown, through a grouping, a window and a union, and never through a limit
EXPLAIN SELECT * FROM (SELECT b, count(*) AS n FROM t GROUP BY b) d WHERE b = 1 AND n > 2;
> Project b, n
>   Project b, count(*)
>     Filter count(*) > 2
>       Aggregate count(*) by b
>         Scan t
>             filter: b = 1
EXPLAIN SELECT * FROM (SELECT id, b, rank() OVER (PARTITION BY b ORDER BY id) AS r FROM t) d WHERE b = 1 AND id + 0 > 2;
> Project id, b, r
>   Project id, b, rank()
>     Filter id + 0 > 2
>       Window rank() partition by b order by id
>         Scan t
>             filter: b = 1
EXPLAIN SELECT * FROM (SELECT b FROM t UNION ALL SELECT c FROM u) d WHERE b = 1;
> Project b
>   Union all
>     Project b
>       Scan t
>           filter: b = 1
>     Project c
>       Scan u
>           filter: c = 1
EXPLAIN SELECT * FROM (SELECT b FROM t LIMIT 5) d WHERE b = 1;
> Project b
>   Filter b = 1
>     Limit 5
>       Project b
>         Scan t

-- Projection pushdown
EXPLAIN SELECT x FROM (SELECT b + 1 AS x, 1 / (b - b) AS y FROM t) d WHERE x = 2;
> Project x
>   Project b + 1
>     Scan t
>         filter: b + 1 = 2

-- Limit pushdown and the top-N sort
EXPLAIN SELECT b * 2 FROM t ORDER BY b LIMIT 3 OFFSET 1;
> Project b * 2
>   Top 3 offset 1 by b
>     Scan t

-- Union flattening
EXPLAIN SELECT b FROM t UNION SELECT c FROM u UNION SELECT 9;
> Distinct
>   Union all
>     Project b
>       Scan t
>     Project c
>       Scan u
>     Project 9
>       Values (1 row)

-- Redundant DISTINCT removal
EXPLAIN SELECT b NOT IN (SELECT DISTINCT c FROM u) FROM t;
> Project NOT (b IN (subquery))
>   Scan t
>   Subquery, run once
>     Project c
>       Scan u

-- View merging
EXPLAIN SELECT x.c FROM t JOIN (SELECT u.id, v.c FROM u JOIN u v ON u.c = v.id) x ON t.b = x.id WHERE t.id = 5;
> Project c
>   Project c
>     Look-up join
>       Look-up join
>         Read t
>             search: descriptor id (AA): id = 5
>         Read u
>             search: descriptor id (AA): b = id
>       Read u AS v
>           search: descriptor id (AA): c = id

-- Outer join simplification, which a condition that accepts NULL does not allow
EXPLAIN SELECT b FROM t LEFT JOIN u ON b = u.id WHERE c > 0;
> Project b
>   Hash join on b = id
>     Scan t
>         join keys: b
>     Scan u
>         filter: c > 0
EXPLAIN SELECT b FROM t LEFT JOIN u ON b = u.id WHERE c IS DISTINCT FROM 1;
> Project b
>   Filter c IS DISTINCT FROM 1
>     Hash left join on b = id
>       Scan t
>       Scan u

-- Subquery unnesting, which NOT IN does not allow
EXPLAIN SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE c = b);
> Project id
>   Hash anti join on b = c
>     Scan t
>     Scan u
EXPLAIN SELECT id FROM t WHERE b NOT IN (SELECT c FROM u);
> Project id
>   Scan t
>       filter: NOT (b IN (subquery))
>     Subquery, run once
>       Project c
>         Scan u

-- Aggregate decorrelation, which a subquery that can fail does not allow
EXPLAIN SELECT id FROM t WHERE a > (SELECT count(*) FROM u WHERE c = t.b);
> Project id
>   Filter a > coalesce(count(*), 0)
>     Hash left join on b = c
>       Scan t
>       Aggregate count(*) by c
>         Scan u
EXPLAIN SELECT id FROM t WHERE a > (SELECT sum(1 / u.id) FROM u WHERE c < t.b);
> Project id
>   Scan t
>       filter: a > (subquery)
>     Subquery, run for each row
>       Project sum(1 / id)
>         Aggregate sum(1 / id)
>           Scan u
>               filter: c < b

-- Self-join elimination
EXPLAIN SELECT x.a, y.b FROM t x JOIN t y ON x.id = y.id;
> Project a, b
>   Scan t AS x
EXPLAIN SELECT salary, bonus FROM staff_income JOIN staff_bonus USING (isn, income_seqno);
> Project salary, bonus
>   Walk staff_bonus inside each occurrence
>     Walk staff_income inside each record
>       Scan staff

-- Filters derived from ORs
EXPLAIN SELECT t.id FROM t JOIN u ON t.id = u.id WHERE b = 1 AND c = 2 OR b = 3 AND 10 / c = 2;
> Project id
>   Hash join on id = id where (b = 1 AND c = 2) OR (b = 3 AND 10 / c = 2)
>     Scan u
>         join keys: id
>     Scan t
>         filter: b = 1 OR b = 3

-- Greedy join ordering
EXPLAIN SELECT t.id FROM u x, u y, t WHERE x.c = t.b AND y.c = t.b + 1;
> Project id
>   Hash join on b + 1 = c
>     Hash join on b = c
>       Scan t
>           join keys: b
>       Scan u AS x
>     Scan u AS y

-- Selectivity sampling, by which the side that is guessed to be larger goes into the table
CREATE TABLE big AS SELECT g AS id, g % 1000 AS x, g % 7 AS y FROM generate_series(1, 60000) g;
> CREATE TABLE AS 60000
EXPLAIN SELECT count(*) FROM big p JOIN big q ON p.id = q.id WHERE p.x + 0 <> p.x AND q.y + 0 < 6;
> Project count(*)
>   Aggregate count(*)
>     Hash join on id = id
>       Scan big AS q
>           filter: y + 0 < 6
>           join keys: id
>       Scan big AS p
>           filter: x + 0 <> x

-- Join order search, which finds an order of lower estimated cost than the greedy one from any start
EXPLAIN SELECT count(*) FROM big p, big q, t, u WHERE u.id = t.id AND q.x = u.id AND p.id = u.id AND p.x < 300 AND t.b = 1;
> Project count(*)
>   Aggregate count(*)
>     Hash join on id = id
>       Scan big AS p
>           filter: x < 300
>           join keys: id
>       Hash join on x = id
>         Scan big AS q
>             join keys: x
>         Hash join on id = id
>           Scan u
>               join keys: id
>           Scan t
>               filter: b = 1

-- Join method selection
EXPLAIN SELECT b FROM u JOIN t ON t.id = c WHERE u.id = 3;
> Project b
>   Look-up join
>     Read u
>         search: descriptor id (AA): id = 3
>     Read t
>         search: descriptor id (AA): id = c
EXPLAIN SELECT b FROM u JOIN t ON t.id = c;
> Project b
>   Hash join on id = c
>     Scan t
>         join keys: id
>     Scan u

-- Sideways information passing, also through a grouping, and never to the rows that an outer join keeps
EXPLAIN SELECT n FROM u JOIN (SELECT id, count(*) AS n FROM big GROUP BY id, x, y) g ON g.id = u.id WHERE c = 1;
> Project n
>   Project count(*)
>     Hash join on id = id
>       Aggregate count(*) by id, x, y
>         Scan big
>             join keys: id
>       Scan u
>           filter: c = 1
EXPLAIN SELECT y FROM big LEFT JOIN u ON x = u.id;
> Project y
>   Hash left join on x = id
>     Scan big
>     Scan u
EXPLAIN SELECT id FROM u WHERE NOT EXISTS (SELECT 1 FROM big WHERE x = u.id AND y <> c);
> Project id
>   Hash right anti join on x = id where y <> c
>     Scan big
>         join keys: x
>     Scan u

-- Semi-join introduction
EXPLAIN SELECT DISTINCT surname FROM staff JOIN staff_income USING (isn) WHERE salary + 0 > 1000;
> Distinct
>   Project surname
>     Walk staff_income inside each record (exists)
>         filter: salary + 0 > 1000
>       Scan staff

-- Access path selection
EXPLAIN SELECT id FROM t WHERE (a = 5 OR a = 6) AND b > 3;
> Project id
>   Read t
>       search: (descriptor a (AB): a = 5) OR (descriptor a (AB): a = 6)
>       filter: b > 3

-- Automatic indexing
EXPLAIN SELECT (SELECT id FROM big WHERE x = t.id LIMIT 1) FROM t;
> Project (subquery)
>   Scan t
>   Subquery, run for each row
>     Limit 1
>       Project id
>         Scan big
>             filter: x = id
>             automatic index: x

-- Interesting orders
EXPLAIN SELECT id FROM t ORDER BY a DESC LIMIT 10;
> Limit 10
>   Project id
>     Read t
>         order: descriptor a (AB), descending

-- Index-only aggregation
EXPLAIN SELECT a, count(*) FROM t GROUP BY a;
> Project a, count(*)
>   Histogram of t from lists, reading no record
>       values: descriptor a (AB)
EXPLAIN SELECT min(a), count(*) FROM t;
> Project min(a), count(*)
>   Look-up join
>     Count t from lists, reading no record
>     Aggregate min(a)
>       Limit 1
>         Histogram of t from lists, reading no record
>             values: descriptor a (AB)
