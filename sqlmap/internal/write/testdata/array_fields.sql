-- An array column is an MU field, with a second field for what its values cannot tell.
CREATE TABLE t (k INTEGER, a INTEGER[], s VARCHAR(5)[]);
INSERT INTO t VALUES (1, '{1,2}', '{a}'), (2, '{}', NULL), (3, '{{0,NULL}}', '{"a ",NULL}');
> INSERT 3
\fdt t
> 1,AA,4,F,NC ; k
> 1,AB,4,F,MU ; a
> 1,AC,0,A,NU,LB ; a_shape
> 1,AD,5,A,MU ; s
> 1,AE,0,A,NU,LB ; s_shape
\records t
> {"isn":1,"k":1,"a":[1,2],"a_shape":"","s":["a"],"s_shape":""}
> {"isn":2,"k":2,"a":[],"a_shape":"{}","s":[],"s_shape":""}
> {"isn":3,"k":3,"a":[0,0],"a_shape":"{\"dimensions\":[1,2],\"nulls\":[2]}","s":["a",""],"s_shape":"{\"nulls\":[2],\"blanks\":{\"1\":1}}"}
CREATE INDEX t_a ON t (a);
> ERROR 0A000: column a is INTEGER[], and cannot be in an index or a key
CREATE TABLE u (a INTEGER[] PRIMARY KEY);
> ERROR 42611: column a cannot be in a key: it is an array
CREATE TABLE u (j JSONB UNIQUE);
> ERROR 0A000: column j is JSONB, and cannot be in an index or a key
UPDATE t SET a[0] = 1;
> ERROR 0A000: the assignment would make an array that does not start at subscript 1
UPDATE t SET a[2] = 1 WHERE k = 2;
> ERROR 0A000: the assignment would make an array that does not start at subscript 1
UPDATE t SET a = array_fill(1, ARRAY[65535]);
> ERROR 54000: column "a" of t: an MU field holds at most 65534 values, not 65535

-- The values win over a shape that does not fit them.
\load t {"k": 4, "a": [5, 0, 7], "a_shape": "{\"dimensions\":[2,2],\"nulls\":[1,2,9]}"}
SELECT a FROM t WHERE k = 4;
> {5,NULL,7}

-- A description can show any MU field as an array. It refuses what the field cannot keep.
\define 50 people 1,AA,2,U%1,LA,3,A,MU,NU,DE%1,GR,PE%2,CU,3,A,NU%2,BO,3,U,MU,NU
\load 50 [{"AA": 1, "LA": ["ENG", "GER"], "GR": [{"CU": "EUR", "BO": [5, 6]}, {"CU": "USD"}]}, {"AA": 2}]
CREATE TABLE DESCRIPTION speakers FILE NUMBER 50 (k SHORTNAME 'AA', languages VARCHAR(3)[] SHORTNAME 'LA');
SELECT * FROM speakers;
> 1 | {ENG,GER}
> 2 | NULL
SELECT k FROM speakers WHERE languages = '{ENG,GER}' ORDER BY languages;
> 1
SELECT languages, COUNT(*) FROM speakers GROUP BY languages ORDER BY 1;
> {ENG,GER} | 1
> NULL | 1
SELECT MIN(languages), COUNT(DISTINCT languages) FROM speakers;
> {ENG,GER} | 1
UPDATE speakers SET languages = '{FRE}' WHERE k = 2;
> UPDATE 1
UPDATE speakers SET languages = '{FRE,NULL}';
> ERROR 22000: column "languages" of speakers: field LA can hold neither a NULL element nor several dimensions
UPDATE speakers SET languages = '{"",FRE}';
> ERROR 22000: column "languages" of speakers: the element '' is the empty value of field LA, which does not keep that
UPDATE speakers SET languages = '{}';
> ERROR 22000: column "languages" of speakers: an empty array would read as NULL, since field LA cannot tell the two apart
SELECT * FROM speakers;
> 1 | {ENG,GER}
> 2 | {FRE}
INSERT INTO speakers (k) VALUES (3) RETURNING languages;
> NULL
UPDATE speakers SET languages = DEFAULT WHERE k = 1 RETURNING languages;
> NULL

-- Changes of type.
ALTER TABLE t ALTER COLUMN a TYPE BIGINT[];
ALTER TABLE t ALTER COLUMN s TYPE TEXT[];
ALTER TABLE t ALTER COLUMN a TYPE TEXT;
> ERROR 0A000: column a of dba.t cannot get this type, because an array has a field of another shape
ALTER TABLE t ALTER COLUMN k TYPE INTEGER[] USING ARRAY[k];
> ERROR 0A000: column k of dba.t cannot get this type, because an array has a field of another shape
ALTER TABLE t ALTER COLUMN k TYPE JSONB USING to_jsonb(k);
UPDATE t SET a[3] = 5000000000, s[2] = 'much longer' WHERE k = '1';
> UPDATE 1
SELECT * FROM t;
> 1 | {1,2,5000000000} | {a,"much longer"}
> 2 | {} | NULL
> 3 | {{0,NULL}} | {"a ",NULL}
> 4 | {5,NULL,7} | NULL

-- In a PE group each occurrence has an array.
CREATE CLUSTER c (CREATE TABLE m (id SEQNO NOT NULL PRIMARY KEY, x INTEGER), CREATE TABLE g (id SEQNO NOT NULL, n SEQNO(1) NOT NULL, y INTEGER, z INTEGER[], FOREIGN KEY (id) REFERENCES m, PRIMARY KEY (id, n)));
INSERT INTO m (x) VALUES (1);
> INSERT 1
INSERT INTO g (id, y, z) VALUES (1, 1, '{1,NULL}'), (1, 2, NULL), (1, NULL, '{}');
> INSERT 3
UPDATE g SET z = z || 9 WHERE n = 1;
> UPDATE 1
SELECT record_to_json(m) FROM m;
> {"id":1,"x":1,"g":[{"y":1,"z":[1,null,9]},{"y":2,"z":null},{"y":null,"z":[]}]}
