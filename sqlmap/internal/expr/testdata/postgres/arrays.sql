SELECT MAX(u), MIN(u), SUM(u) FROM unnest(ARRAY[10, 9, 100]) u;
> 100 | 9 | 119
SELECT u FROM unnest(ARRAY[10, 9, NULL, 1.5]) u ORDER BY u;
> 1.5
> 9
> 10
> NULL
SELECT u + 1 FROM unnest(ARRAY[DATE '2024-02-28', '2024-12-31']) u;
> 2024-02-29
> 2025-01-01
SELECT u * 2, n FROM unnest('{3,4}'::int[]) WITH ORDINALITY AS t (u, n);
> 6 | 1
> 8 | 2
SELECT ARRAY[1, 2] || ARRAY[3], ARRAY[1] || 2, 0 || ARRAY[1], ARRAY[1] || '{2,3}', ARRAY[1] || NULL, ARRAY[1] || NULL::int, ARRAY[1] || 2.5;
> {1,2,3} | {1,2} | {0,1} | {1,2,3} | {1} | {1,NULL} | {1,2.5}
SELECT array_append(ARRAY['a'], 'b c'), array_prepend(1, '{2}'), array_cat(ARRAY[1], NULL), array_append(NULL::int[], 1);
> {a,"b c"} | {1,2} | {1} | {1}
SELECT ARRAY[10] > ARRAY[9], ARRAY[1, 2] = '{1, 2}', ARRAY[1, 2] < ARRAY[1, 2, 0], ARRAY[1, NULL] = ARRAY[1, NULL], ARRAY[2] IN (ARRAY[1], ARRAY[2]);
> true | true | true | true | true
SELECT (ARRAY[10, 9])[1] > (ARRAY[10, 9])[2], (ARRAY[1.5, 2])[2], (ARRAY['a'])[2], (ARRAY['a'])[0], (ARRAY[1])[NULL];
> true | 2 | NULL | NULL | NULL
SELECT ARRAY[true, NULL], ARRAY['a b', '', 'NULL', 'x"y\z', '{'], ARRAY[]::int[], ARRAY[1.50, 2];
> {t,NULL} | {"a b","","NULL","x\"y\\z","{"} | {} | {1.50,2}
SELECT array_length(ARRAY[4, 5], 1), array_length(ARRAY[4], 2), array_length('{}'::int[], 1), cardinality('{}'::int[]), array_lower(ARRAY[4], 1), array_upper(ARRAY[4, 5], 1);
> 2 | NULL | NULL | 0 | 1 | 2
SELECT array_position(ARRAY[5, NULL, 7], 7), array_position(ARRAY[5, NULL], NULL), array_position(ARRAY[1.0], 1), array_position(ARRAY['a'], 'b');
> 3 | 2 | 1 | NULL
SELECT array_to_string(ARRAY[1, NULL, 3], '-'), array_to_string(ARRAY[1, NULL], '-', '?'), array_to_string(ARRAY[1], NULL);
> 1-3 | 1-? | NULL
SELECT string_to_array('a,b,,c', ','), string_to_array('ab', NULL), string_to_array('ab', ''), string_to_array('', ','), string_to_array('a,x', ',', 'x');
> {a,b,"",c} | {a,b} | {ab} | {} | {a,NULL}
SELECT ARRAY['1.26']::numeric(3,1)[], ARRAY[1.5, 2.4]::int[], ARRAY[1, 2]::text, '{abc}'::varchar(2)[];
> {1.3} | {2,2} | {1,2} | {ab}
SELECT '{1,x}'::int[];
> ERROR 22P02: "x" is not a valid INTEGER
SELECT '{1,2'::int[];
> ERROR 22P02: "{1,2" is not a valid ARRAY
SELECT ARRAY[70000]::smallint[];
> ERROR 22003: 70000 is out of range for SMALLINT
SELECT 9 < ALL ('{10,100}'), 2 = ANY ('{1,NULL}'), 1.5 > ANY (ARRAY[1] || 2), 'b' = ANY (string_to_array('a,b', ',')), 1 = ANY ('{}'), 1 = ANY (NULL::int[] || 1);
> true | NULL | true | true | false | true

CREATE TABLE t (g INTEGER, n INTEGER);
INSERT INTO t VALUES (1, 10), (1, 9), (2, NULL), (3, 9), (3, 10);
> INSERT 5
SELECT g, array_agg(n ORDER BY n) FROM t GROUP BY g ORDER BY 2, 1;
> 1 | {9,10}
> 3 | {9,10}
> 2 | {NULL}
SELECT COUNT(DISTINCT a), MAX(a) FROM (SELECT array_agg(n ORDER BY n) AS a FROM t WHERE n > 0 GROUP BY g) q;
> 1 | {9,10}
SELECT array_agg(DISTINCT g ORDER BY g DESC), array_agg(n) FILTER (WHERE g > 5) FROM t;
> {3,2,1} | NULL
SELECT array_agg(g) OVER (ORDER BY g ROWS 1 PRECEDING) FROM t WHERE g > 1;
> {2}
> {2,3}
> {3,3}
SELECT ARRAY(SELECT n FROM t ORDER BY n DESC LIMIT 3), ARRAY(SELECT n FROM t WHERE g = 7);
> {NULL,10,10} | {}
SELECT ARRAY[n] FROM t WHERE g = 1 UNION SELECT ARRAY[9.5] ORDER BY 1;
> {9}
> {9.5}
> {10}
SELECT DISTINCT g FROM t WHERE g = ANY (ARRAY[n - 8, 7]) ORDER BY 1;
> 1
SELECT g FROM t WHERE 2 = ANY (ARRAY[g] || n);
> 2

-- An array that is NULL is not an empty one.
SELECT 1 = ANY (NULL::int[]), 1 <> ALL (NULL::int[]), 1 = ANY (ARRAY[]::int[]), NULL::int <> ALL (ARRAY[]::int[]);
> NULL | NULL | false | true
SELECT g FROM generate_series(1, 3) g WHERE NOT (g = ANY (CASE WHEN g > 1 THEN ARRAY[2] END));
> 3
