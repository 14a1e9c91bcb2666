CREATE TABLE t (id INT PRIMARY KEY, g INT, n INT, s VARCHAR(5));
INSERT INTO t VALUES (1, 1, 10, 'a'), (2, 1, 10, 'b'), (3, 1, 30, NULL), (4, 2, NULL, 'd'), (5, 2, 50, 'e'), (6, NULL, 60, 'a');
> INSERT 6

SELECT id, row_number() OVER w, rank() OVER v, dense_rank() OVER v, ntile(4) OVER w, percent_rank() OVER v FROM t WINDOW w AS (ORDER BY id), v AS (ORDER BY n) ORDER BY id;
> 1 | 1 | 1 | 1 | 1 | 0
> 2 | 2 | 1 | 1 | 1 | 0
> 3 | 3 | 3 | 2 | 2 | 0.4
> 4 | 4 | 6 | 5 | 2 | 1
> 5 | 5 | 4 | 3 | 3 | 0.6
> 6 | 6 | 5 | 4 | 4 | 0.8
SELECT id, lag(n) OVER w, lead(n, 2, -1) OVER w, first_value(s) OVER w, nth_value(s, 2) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id) ORDER BY id;
> 1 | NULL | 30 | a | NULL
> 2 | 10 | -1 | a | b
> 3 | 10 | -1 | a | b
> 4 | NULL | -1 | d | NULL
> 5 | NULL | -1 | d | e
> 6 | NULL | -1 | a | NULL

-- The default frame ends with the last peer.
SELECT id, sum(n) OVER (ORDER BY n), count(*) OVER (ORDER BY n DESC), last_value(n) OVER (ORDER BY n NULLS FIRST) FROM t ORDER BY id;
> 1 | 20 | 6 | 10
> 2 | 20 | 6 | 10
> 3 | 50 | 4 | 30
> 4 | 160 | 1 | NULL
> 5 | 100 | 3 | 50
> 6 | 160 | 2 | 60
SELECT id, count(*) OVER (ORDER BY n RANGE BETWEEN 20 PRECEDING AND 10 FOLLOWING), count(*) OVER (ORDER BY n DESC RANGE 20 PRECEDING),
  sum(id) OVER (ORDER BY n GROUPS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) FROM t ORDER BY id;
> 1 | 2 | 3 | 8
> 2 | 2 | 3 | 8
> 3 | 3 | 2 | 11
> 4 | 1 | 1 | NULL
> 5 | 3 | 2 | 10
> 6 | 2 | 1 | 4

-- Aggregates that depend on the order keep it as their frame moves.
SELECT id, array_agg(id) OVER w, string_agg(s, '') OVER w FROM t WINDOW w AS (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) ORDER BY id;
> 1 | {1,2} | ab
> 2 | {1,2,3} | ab
> 3 | {2,3,4} | bd
> 4 | {3,4,5} | de
> 5 | {4,5,6} | dea
> 6 | {5,6} | ea
SELECT id, array_agg(n) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM t ORDER BY id;
> 1 | {10,10,30,NULL,50,60}
> 2 | {10,30,NULL,50,60}
> 3 | {30,NULL,50,60}
> 4 | {NULL,50,60}
> 5 | {50,60}
> 6 | {60}
SELECT id, max(n) FILTER (WHERE id <> 3) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) FROM t ORDER BY id;
> 1 | NULL
> 2 | 10
> 3 | 10
> 4 | 10
> 5 | NULL
> 6 | 50

-- Windows come after grouping, and before table functions, DISTINCT and LIMIT.
SELECT g, sum(sum(n)) OVER (ORDER BY g) FROM t GROUP BY g ORDER BY g;
> 1 | 50
> 2 | 100
> NULL | 160
SELECT row_number() OVER (), generate_series(1, 2);
> 1 | 1
> 1 | 2
SELECT count(*) OVER (), unnest(ARRAY[id, -id]) AS u FROM t WHERE id < 3 ORDER BY u;
> 2 | -2
> 2 | -1
> 2 | 1
> 2 | 2
SELECT DISTINCT count(*) OVER (PARTITION BY g) AS c FROM t ORDER BY c LIMIT 2;
> 1
> 2
SELECT id, c FROM (SELECT id, g, count(*) OVER (PARTITION BY g) AS c FROM t) d WHERE id = 2 AND g = 1;
> 2 | 3
SELECT sum(n) OVER (ORDER BY id ROWS -1 PRECEDING) FROM t;
> ERROR 22013: the offset of a window frame must be 0 or more, not -1
-- So does DISTINCT ON, unless it sorts by the function's rows.
SELECT DISTINCT ON (g) g, generate_series(1, 2) FROM t WHERE g > 0 ORDER BY g;
> 1 | 1
> 1 | 2
> 2 | 1
> 2 | 2
SELECT DISTINCT ON (g) g, generate_series(1, 2) AS k FROM t WHERE g > 0 ORDER BY g, k DESC;
> 1 | 2
> 2 | 2
