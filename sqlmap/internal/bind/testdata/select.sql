CREATE TABLE t (k INT, v INT);
INSERT INTO t VALUES (1, 10), (1, 20), (2, 30);
> INSERT 3

-- A table function in the select list multiplies the rows that grouping and windows give.
SELECT row_number() OVER (), generate_series(1, 2);
> 1 | 1
> 1 | 2
SELECT v, count(*) OVER (), generate_series(1, 2) AS g FROM t ORDER BY v, g;
> 10 | 3 | 1
> 10 | 3 | 2
> 20 | 3 | 1
> 20 | 3 | 2
> 30 | 3 | 1
> 30 | 3 | 2
SELECT k, sum(v), generate_series(1, k) AS g FROM t GROUP BY k ORDER BY k, g;
> 1 | 30 | 1
> 2 | 30 | 1
> 2 | 30 | 2
SELECT count(*), generate_series(1, 2) AS g FROM t ORDER BY g;
> 3 | 1
> 3 | 2
SELECT k, generate_series(1, v) FROM t GROUP BY k;
> ERROR 42803: column v has no single value in a group
-- Unless those read its rows.
SELECT generate_series(1, 2) AS g, count(*) FROM t GROUP BY g ORDER BY g;
> 1 | 3
> 2 | 3
SELECT generate_series(1, 2) AS g, rank() OVER (ORDER BY generate_series(1, 2)) ORDER BY g;
> 1 | 1
> 2 | 2
