SET SQLMODE POSTGRES;
CREATE TABLE t (k INTEGER, v TEXT);
INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, NULL);
> INSERT 3

-- Several dimensions.
SELECT ARRAY[[1, 2], [3, 4]], ARRAY[ARRAY['a'], ARRAY['b c']], '{{1,NULL},{3,4}}'::int[], '[1:2]={5,6}'::int[], ARRAY[[1], [2.5]];
> {{1,2},{3,4}} | {{a},{"b c"}} | {{1,NULL},{3,4}} | {5,6} | {{1},{2.5}}
SELECT array_dims(a), array_ndims(a), array_length(a, 2), array_upper(a, 1), array_lower(a, 3), cardinality(a), a[2][3], a[2], a[3][1] FROM (SELECT '{{1,2,3},{4,5,6}}'::int[] AS a) q;
> [1:2][1:3] | 2 | 3 | 2 | NULL | 6 | 6 | NULL | NULL
SELECT a[1:1], a[1:2][2:3], a[2][2:], a[:][4:5], a[1:1][1:1][1:1], a || ARRAY[7, 8, 9], a || a, trim_array(a, 1) FROM (SELECT '{{1,2,3},{4,5,6}}'::int[] AS a) q;
> {{1,2,3}} | {{2,3},{5,6}} | {{2,3},{5,6}} | {} | {} | {{1,2,3},{4,5,6},{7,8,9}} | {{1,2,3},{4,5,6},{1,2,3},{4,5,6}} | {{1,2,3}}
SELECT '{{1,2},{3,4}}'::int[] = '{1,2,3,4}', '{{1,2},{3,4}}'::int[] > '{1,2,3,4}', 3 = ANY ('{{1,2},{3,4}}'::int[]), 3 = ANY (ARRAY[ARRAY[1], ARRAY[3]]);
> false | true | true | true
SELECT COUNT(DISTINCT a) FROM (VALUES ('{{1,2}}'::int[]), ('{1,2}'), ('{{1},{2}}'), ('{{1,2}}')) v (a);
> 3
SELECT array_agg(ARRAY[k, k] ORDER BY k DESC), ARRAY(SELECT ARRAY[k] FROM t ORDER BY k) FROM t;
> {{3,3},{2,2},{1,1}} | {{1},{2},{3}}
SELECT array_agg(a) FROM (VALUES (ARRAY[1]), (ARRAY[1, 2])) v (a);
> ERROR 2202E: the arrays within an array must all have the same dimensions
SELECT array_agg(a) FROM (VALUES (ARRAY[1]), (NULL)) v (a);
> ERROR 22004: array_agg cannot take an array that is NULL
SELECT ARRAY[[1, 2], [3]];
> ERROR 2202E: the arrays within an array must all have the same dimensions
SELECT '{{1,2},{3}}'::int[];
> ERROR 22P02: "{{1,2},{3}}" is not a valid ARRAY
SELECT '{{1},2}'::int[];
> ERROR 22P02: "{{1},2}" is not a valid ARRAY
SELECT '{1,{2}}'::int[];
> ERROR 22P02: "{1,{2}}" is not a valid ARRAY
SELECT '{{{{{{{1}}}}}}}'::int[];
> ERROR 54000: an array may have at most 6 dimensions
SELECT array_fill(7, ARRAY[2, 2]), array_fill('x'::text, ARRAY[0]), array_fill(NULL::int, ARRAY[2]), array_dims('{}'::int[]);
> {{7,7},{7,7}} | {} | {NULL,NULL} | NULL

-- Slices.
SELECT a[2:3], a[:2], a[3:], a[:], a[0:9], a[3:2], a[k:k + 1], a[1:k], a[NULL:2], a[1.6] FROM (SELECT ARRAY[10, 20, 30, 40] AS a, 2 AS k) q;
> {20,30} | {10,20} | {30,40} | {10,20,30,40} | {10,20,30,40} | {} | {20,30} | {10,20} | NULL | 20

-- Searches.
SELECT ARRAY[1, 2, 3] @> ARRAY[3, 1, 1], ARRAY[1] @> '{}', ARRAY[1, NULL] @> ARRAY[NULL::int], ARRAY[2] <@ '{1,2}', ARRAY[1, 2] && ARRAY[2, 3], ARRAY['a'] && '{b}', NULL::int[] && ARRAY[1];
> true | true | false | true | true | false | NULL
SELECT array_positions(ARRAY[1, 2, 1], 1), array_positions(ARRAY[1], 2), array_position(ARRAY[1, 2, 1], 1, 2), array_positions(NULL::int[], 1);
> {1,3} | {} | 3 | NULL
SELECT array_remove(ARRAY[1, NULL, 2], NULL), array_remove(ARRAY['a', 'b'], 'a'), array_replace(ARRAY[1, 2, NULL], NULL, 0), array_replace('{{1,2}}'::int[], 1, 5), trim_array(ARRAY[1, 2], 2);
> {1,2} | {b} | {1,2,0} | {{5,2}} | {}
SELECT array_remove('{{1}}'::int[], 1);
> ERROR 0A000: array_remove needs an array of one dimension
SELECT trim_array(ARRAY[1], 2);
> ERROR 2202E: trim_array can take away 0 to 1 elements, not 2
SELECT k, v LIKE ANY (ARRAY['a%', 'x']), v NOT ILIKE ALL ('{A,c}'), v ~ ANY (ARRAY['^b', NULL]), v LIKE ANY (SELECT v FROM t WHERE k = 2) FROM t ORDER BY k;
> 1 | true | false | NULL | false
> 2 | false | true | true | true
> 3 | NULL | NULL | NULL | NULL
SELECT k FROM t GROUP BY k HAVING 2 = ANY (array_agg(k));
> 2

-- Functions that give rows.
SELECT * FROM unnest(ARRAY[1, 2, 3], ARRAY['a']) WITH ORDINALITY AS u (x, y, n);
> 1 | a | 1
> 2 | NULL | 2
> 3 | NULL | 3
SELECT * FROM ROWS FROM (generate_series(1, 2), unnest(ARRAY['a', 'b', 'c'])) AS r (x, y);
> 1 | a
> 2 | b
> NULL | c
SELECT unnest(ARRAY[1, 2, 3]), generate_series(7, 8), unnest('{{a},{b}}'::text[]);
> 1 | 7 | a
> 2 | 8 | b
> 3 | NULL | NULL
SELECT generate_series(1, unnest(ARRAY[1, 2]));
> 1
> 1
> 2
SELECT unnest(array_agg(k ORDER BY k DESC)) FROM t;
> 3
> 2
> 1
SELECT generate_series(1, 2), generate_series(1, 5, k - k) FROM t;
> ERROR 22023: the step of a series cannot be 0
SELECT generate_subscripts(ARRAY['a', 'b'], 1), generate_subscripts('{{1,2,3}}'::int[], 2, true);
> 1 | 3
> 2 | 2
> NULL | 1
SELECT (information_schema._pg_expandarray(ARRAY['a', 'b'])).n, information_schema._pg_expandarray(ARRAY['a', 'b']);
> 1 | (a,1)
> 2 | (b,2)
SELECT (q.keys).n, (q.keys).x FROM (SELECT information_schema._pg_expandarray(ARRAY[7, 8]) AS keys) q WHERE (q.keys).x = 8;
> 2 | 8
SELECT (information_schema._pg_expandarray(ARRAY[7])).*;
> 7 | 1
SELECT string_to_table('a,,b', ',', '');
> a
> NULL
> b

-- Rows as values.
SELECT t, ROW(k, 'x y', NULL, '', ARRAY[1, 2]), (t).k FROM t ORDER BY t;
> (1,a) | (1,"x y",,"","{1,2}") | 1
> (2,b) | (2,"x y",,"","{1,2}") | 2
> (3,) | (3,"x y",,"","{1,2}") | 3
SELECT (t).* FROM t WHERE k = 1;
> 1 | a
SELECT array_agg(t ORDER BY k), COUNT(DISTINCT ROW(k / 2, 1)) FROM t;
> {"(1,a)","(2,b)","(3,)"} | 2
SELECT a.k, b FROM t a LEFT JOIN t b ON b.k = a.k + 2 ORDER BY 1;
> 1 | (3,)
> 2 | NULL
> 3 | NULL
SELECT (t).nothing FROM t;
> ERROR 42703: the value has no field nothing
SELECT t IS NULL, t IS NOT NULL FROM t ORDER BY k;
> false | true
> false | true
> false | false
WITH RECURSIVE r (n, p) AS (SELECT 1, ARRAY[ROW(1, 'a'::text)] UNION ALL SELECT n + 1, p || ROW(n + 1, 'b'::text) FROM r WHERE n < 3 AND NOT ROW(n + 1, 'b'::text) = ANY (p)) SELECT * FROM r;
> 1 | {"(1,a)"}
> 2 | {"(1,a)","(2,b)"}
> 3 | {"(1,a)","(2,b)","(3,b)"}

SELECT '{1}'::int[3], '{1}'::integer ARRAY[1];
> {1} | {1}
SELECT array_append('{{1}}'::int[], 2);
> ERROR 22000: an element can be added only to an array of one dimension
