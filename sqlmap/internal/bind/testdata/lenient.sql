CREATE TABLE t (k INT PRIMARY KEY, v VARCHAR(10));
INSERT INTO t VALUES (1, 'a'), (2, '{7}');
> INSERT 2

-- An array within an array is a text.
SELECT ARRAY[ARRAY[1, 2], ARRAY[3, 4]], ARRAY[ARRAY[1], NULL, 'x', 2], ARRAY(SELECT ARRAY[k, 2] FROM t);
> {"{1,2}","{3,4}"} | {"{1}",NULL,x,2} | {"{1,2}","{2,2}"}
> WARNING 01000: an array within an array is a text
SELECT (ARRAY[ARRAY[1, 2], ARRAY[3, 4]])[2], ARRAY[ARRAY[1], ARRAY[2]]::int[], ARRAY[ARRAY[k]]::int[] FROM t WHERE k = 1;
> {3,4} | {"{1}","{2}"} | {"{1}"}
> WARNING 01000: an array within an array is a text
SELECT ARRAY[1] = ANY (ARRAY(SELECT ARRAY[k] FROM t)), array_position(ARRAY[ARRAY[1], ARRAY[2]], ARRAY[2]);
> true | 2
> WARNING 01000: an array within an array is a text
SELECT '{{1,2},{3,4}}'::int[], '{{a},{b}}'::text[][];
> {{1,2},{3,4}} | {{a},{b}}
> WARNING 01000: a constant with several dimensions stays a text
SELECT array_length('{{1,2},{3,4}}', 1), array_to_string('{{1,"a,b"},{3,4}}', ';');
> 4 | {1;a,b};{3;4}
> WARNING 01000: a constant with several dimensions is split at every comma

-- An array beside a text that need not be one is a text too.
SELECT ARRAY[1, 2] UNION SELECT 'abc' ORDER BY 1;
> abc
> {1,2}
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT v FROM t UNION ALL SELECT ARRAY[1, 2];
> a
> {7}
> {1,2}
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT CASE WHEN k = 1 THEN ARRAY[k] ELSE 'none' END, CASE WHEN k = 2 THEN ARRAY[k] ELSE v END, coalesce(ARRAY[k], '007') FROM t;
> {1} | a | {1}
> none | {2} | {2}
> WARNING 01000: an array is taken as a text, to match the values beside it
VALUES (ARRAY[1]), (ARRAY['x']);
> {1}
> {x}
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT ARRAY[1] = 'x', ARRAY[1] IN ('x', '{1}'), nullif(ARRAY[1], 'x');
> false | true | {1}
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT ARRAY[10] UNION SELECT '{9}' UNION SELECT NULL ORDER BY 1;
> {9}
> {10}
> NULL
SELECT typeof(coalesce(ARRAY[1], '{2}', NULL)), array_cat(ARRAY[1], v) FROM t WHERE k = 2;
> BIGINT[] | {1,7}

-- A read-only transaction passes over an inner FOR UPDATE. A prepared statement holds again after it.
PREPARE inner_lock AS SELECT k FROM (SELECT k FROM t WHERE k = 1 FOR UPDATE) s;
BEGIN READ ONLY;
EXECUTE inner_lock;
> 1
> WARNING 01000: an inner FOR UPDATE holds nothing in a read-only transaction
WITH w AS (SELECT k FROM t FOR UPDATE) SELECT k FROM w WHERE k IN (SELECT max(k) FROM t FOR UPDATE);
> 2
> WARNING 01000: an inner FOR UPDATE holds nothing in a read-only transaction
(SELECT k FROM t WHERE k = 1 FOR UPDATE);
> 1
> WARNING 01000: an inner FOR UPDATE holds nothing in a read-only transaction
SELECT k FROM t FOR UPDATE;
> ERROR 25006: SELECT FOR UPDATE is not possible in a read-only transaction
ROLLBACK;
BEGIN;
EXECUTE inner_lock;
> 1
\session other
SELECT k FROM t FOR UPDATE SKIP LOCKED;
> 2

-- With one table, OF has nothing to choose.
SELECT k FROM t WHERE k = 2 FOR UPDATE OF nothing;
> 2
> WARNING 01000: FOR UPDATE OF names nothing, which is no table or column of FROM
SELECT k FROM t x WHERE k = 2 FOR UPDATE OF x, v, x.k;
> 2

-- Mode POSTGRES refuses.
SET SQLMODE POSTGRES;
SELECT ARRAY[ARRAY[1], ARRAY[2]];
> {{1},{2}}
SELECT '{{1},{2}}'::int[];
> {{1},{2}}
SELECT ARRAY[1] UNION SELECT 'abc';
> ERROR 22P02: "abc" is not a valid ARRAY
SELECT k FROM dba.t WHERE k = 2 FOR UPDATE OF nothing;
> ERROR 42P01: FOR UPDATE OF names nothing, which is no table or column of FROM
BEGIN READ ONLY;
SELECT * FROM (SELECT k FROM dba.t FOR UPDATE) s;
> ERROR 25006: SELECT FOR UPDATE is not possible in a read-only transaction
