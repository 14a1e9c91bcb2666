SET SQLMODE POSTGRES;
CREATE TABLE t (k INTEGER PRIMARY KEY, n INTEGER[], s TEXT[], d DATE ARRAY, x NUMERIC(5,2)[] NOT NULL DEFAULT '{}', v VARCHAR(3)[], b BOOLEAN[], j JSONB[]);

-- NULL, an empty array, NULL elements, empty elements and blanks all come back.
INSERT INTO t (k) VALUES (1);
> INSERT 1
INSERT INTO t VALUES (2, '{}', '{}', '{}', '{}', '{}', '{}', '{}');
> INSERT 1
INSERT INTO t VALUES (3, '{0,NULL,-1,0}', '{"",NULL,"a  "," ",NULL}', '{NULL,2024-02-29}', '{0,1.5}', '{"a ",""}', '{f,NULL,t}', ARRAY['{"a":1}'::jsonb, NULL, 'null']);
> INSERT 1
INSERT INTO t (k, n, s) VALUES (4, ARRAY[[1, 2], [NULL, 4]], ARRAY[NULL::text]);
> INSERT 1
SELECT * FROM t ORDER BY k;
> 1 | NULL | NULL | NULL | {} | NULL | NULL | NULL
> 2 | {} | {} | {} | {} | {} | {} | {}
> 3 | {0,NULL,-1,0} | {"",NULL,"a  "," ",NULL} | {NULL,2024-02-29} | {0.00,1.50} | {"a ",""} | {f,NULL,t} | {"{\"a\": 1}",NULL,"null"}
> 4 | {{1,2},{NULL,4}} | {NULL} | NULL | {} | NULL | NULL | NULL
SELECT k, n IS NULL, cardinality(n), n[1], n[2][2], length(s[3]) FROM t ORDER BY k;
> 1 | true | NULL | NULL | NULL | NULL
> 2 | false | 0 | NULL | NULL | NULL
> 3 | false | 4 | 0 | NULL | 3
> 4 | false | 4 | NULL | 4 | NULL
SELECT k FROM t WHERE n = '{}' OR 4 = ANY (n) OR s @> '{""}' ORDER BY n;
> 2
> 3
> 4
SELECT k FROM t WHERE n IS NULL;
> 1
SELECT k FROM t WHERE n = ARRAY[0, NULL, -1, 0];
> 3
SELECT a.k, b.k FROM t a JOIN t b ON a.n = b.n ORDER BY 1;
> 2 | 2
> 3 | 3
> 4 | 4
SELECT k, u FROM t, unnest(x) u;
> 3 | 0.00
> 3 | 1.50
INSERT INTO t (k, x) VALUES (5, NULL);
> ERROR 23502: column "x" of t is NOT NULL, and needs a value
INSERT INTO t (k, v) VALUES (5, '{abcd}');
> ERROR 22001: column "v" of t: "abcd" has 4 characters, too many for VARCHAR(3)
INSERT INTO t (k, n) VALUES (5, '{3000000000}');
> ERROR 22003: column "n" of t: 3000000000 is out of range for INTEGER
INSERT INTO t (k, n) VALUES (5, '7');
> ERROR 22P02: column "n" of t: "7" is no array with subscripts from 1
INSERT INTO t (k, n) VALUES (5, 7);
> ERROR 42804: column "n" is INTEGER[], but the value is INTEGER

-- Assignments to parts.
UPDATE t SET n[1] = 5, n[3] = 7, s = s || 'x'::text WHERE k < 3 RETURNING n, s;
> {5,NULL,7} | {x}
> {5,NULL,7} | {x}
UPDATE t SET n[2:5] = '{6,7,8,9}', s[2] = 'b' WHERE k = 3 RETURNING n, s;
> {0,6,7,8,9} | {"",b,"a  "," ",NULL}
UPDATE t SET n[2][1] = 3 WHERE k = 4 RETURNING n;
> {{1,2},{3,4}}
UPDATE t SET n[3][1] = 3 WHERE k = 4;
> ERROR 2202E: an array with several dimensions has no element there, and cannot grow
UPDATE t SET n[1:3] = '{1}' WHERE k = 3;
> ERROR 2202E: 1 elements are too few for the slice [1:3]
UPDATE t SET n[NULL] = 1 WHERE k = 3;
> ERROR 22004: a subscript that is assigned to cannot be NULL
UPDATE t SET n = NULL, s = '{}' WHERE k = 4;
> UPDATE 1
SELECT k, n, s FROM t ORDER BY k;
> 1 | {5,NULL,7} | {x}
> 2 | {5,NULL,7} | {x}
> 3 | {0,6,7,8,9} | {"",b,"a  "," ",NULL}
> 4 | NULL | {}

-- Definitions.
ALTER TABLE t ADD COLUMN tags TEXT[] NOT NULL DEFAULT '{new}';
ALTER TABLE t ADD COLUMN more BIGINT[];
ALTER TABLE t ALTER COLUMN n SET NOT NULL;
> ERROR 23502: column n of public.t holds NULL
ALTER TABLE t ALTER COLUMN x DROP NOT NULL;
ALTER TABLE t DROP COLUMN s;
SELECT k, x, tags, more FROM t ORDER BY k;
> 1 | {} | {new} | NULL
> 2 | {} | {new} | NULL
> 3 | {0.00,1.50} | {new} | NULL
> 4 | {} | {new} | NULL
CREATE TABLE c AS SELECT k, n, ARRAY[k / 2.0]::numeric(3,1)[] AS halves FROM t;
> CREATE TABLE AS 4
SELECT k, n[1], halves[1] FROM c ORDER BY k;
> 1 | 5 | 0.5
> 2 | 5 | 1.0
> 3 | 0 | 1.5
> 4 | NULL | 2.0
CREATE TABLE others (u UUID[], y BYTEA[], i INTERVAL[], f DOUBLE PRECISION[], ts TIMESTAMP[], n NUMERIC[], c TIME[]);
INSERT INTO others VALUES ('{00000000-0000-0000-0000-000000000000,NULL}', ARRAY['\x0020'::bytea, '', NULL], '{0,"1 day"}', '{0,NaN}', '{"1970-01-01 00:00",NULL}', '{0,1.50}', '{00:00,12:00:00.5}');
> INSERT 1
SELECT * FROM others;
> {00000000-0000-0000-0000-000000000000,NULL} | {"\\x0020","\\x",NULL} | {00:00:00,"1 day"} | {0,NaN} | {"1970-01-01 00:00:00",NULL} | {0,1.50} | {00:00:00,12:00:00.5}
PREPARE p (INTEGER[]) AS SELECT k FROM t WHERE k = ANY ($1) ORDER BY k;
EXECUTE p ('{1,3}');
> 1
> 3

-- The column whose part is assigned is the target's, whatever other tables have that name.
CREATE TABLE parts (k INTEGER PRIMARY KEY, a TEXT[], j JSONB);
INSERT INTO parts VALUES (1, '{a,b,c}', '{}');
> INSERT 1
INSERT INTO parts VALUES (1, '{x}', '{"new":0}') ON CONFLICT (k) DO UPDATE SET a[1] = excluded.a[1], a[4] = 'd', j['n'] = '1' RETURNING a, j;
> {x,b,c,d} | {"n": 1}
UPDATE parts p SET a[2] = o.a[1] FROM (SELECT ARRAY['y'] AS a) o RETURNING p.a;
> {x,y,c,d}
MERGE INTO parts USING (SELECT ARRAY['z'] AS a) o ON true WHEN MATCHED THEN UPDATE SET a[3:3] = o.a;
> MERGE 1
SELECT a FROM parts;
> {x,y,z,d}

-- An array has no value that could stand in for a default.
ALTER TABLE parts ADD tags TEXT[] NOT NULL;
> ERROR 23502: column tags of public.parts needs a default for the rows that exist
DELETE FROM parts;
> DELETE 1
ALTER TABLE parts ADD tags TEXT[] NOT NULL;
