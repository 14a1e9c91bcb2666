-- Where an array can only be meant as its text, it is.
SELECT 'ids: ' || ARRAY[1, 2], ARRAY[1, 2] || ' in all', ARRAY[1, 2] || '3';
> ids: {1,2} | {1,2} in all | {1,2,3}
SELECT ARRAY[1, 2] LIKE '{1,%', ARRAY[1, 'a'];
> true | {1,a}

-- A text column need not spell an array to be compared with one, and may spell one with several dimensions.
CREATE TABLE t (k INTEGER, v TEXT);
INSERT INTO t VALUES (1, '{1}'), (2, 'x'), (3, '{{1,2},{3,4}}');
> INSERT 3
SELECT k, ARRAY[k] = v FROM t;
> 1 | true
> 2 | false
> 3 | false
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT v::int[], array_length(v, 2), 4 = ANY (v) FROM t WHERE k = 3;
> {{1,2},{3,4}} | 2 | true
WITH RECURSIVE r (n, p) AS (SELECT 1, ARRAY[1] UNION ALL SELECT n + 1, p || 'x' || n::text FROM r WHERE n < 3) SELECT * FROM r;
> 1 | {1}
> 2 | {1}x1
> 3 | {1}x1x2
> WARNING 01000: an array is taken as a text, to match the values beside it
WITH RECURSIVE r (n, p) AS (SELECT 1, ARRAY[1] UNION ALL SELECT n + 1, 'x'::text FROM r WHERE n < 2) SELECT * FROM r;
> 1 | {1}
> 2 | x
> WARNING 01000: an array is taken as a text, to match the values beside it
WITH RECURSIVE r (n, p) AS (SELECT 1, 'a' UNION ALL SELECT n + 1, ARRAY[n] FROM r WHERE n < 2) SELECT * FROM r;
> 1 | a
> 2 | {1}
SELECT (ARRAY[ARRAY[1, 2], ARRAY[3, 4]])[2][1], ARRAY[[1, 2], [3, 4]], 5#-1;
> 3 | {{1,2},{3,4}} | -6
> WARNING 01000: an array within an array is a text

-- JSON objects are no arrays within the array.
SELECT (ARRAY['{"a":1}', '{}']::jsonb[])[1] -> 'a';
> 1
