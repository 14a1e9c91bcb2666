-- Here every statement counts as too large for memory.
CREATE TABLE t (k INT PRIMARY KEY, v INT CHECK (v < 100));
INSERT INTO t VALUES (1, 10), (2, 20), (3, 30);
> INSERT 3

-- It holds the whole file, and readers go on.
BEGIN;
UPDATE t SET v = v + 1 WHERE k < 3;
> UPDATE 2
\session other
SELECT SUM(v) FROM t;
> 60
\start UPDATE t SET v = v * 2 WHERE v IN (10, 30)
> waits
\session first
COMMIT;
\session other
\finish
> UPDATE 1
SELECT k, v FROM t ORDER BY k;
> 1 | 11
> 2 | 21
> 3 | 60

-- Unique values are judged at the end, and a failure changes nothing.
UPDATE t SET k = k + 1;
> UPDATE 3
UPDATE t SET k = 2 WHERE k = 4;
> ERROR 23505: duplicate key (k) violates unique constraint "t_pkey" of t: duplicate value 2 of the unique descriptor k (AA): the record with ISN 1 has it already
UPDATE t SET v = v + 50;
> ERROR 23514: the row violates check constraint "t_v_check" of t: v < 100
SELECT k, v FROM t WHERE k > 0 ORDER BY k;
> 2 | 11
> 3 | 21
> 4 | 60

-- The ISN of a deleted record stays used.
DELETE FROM t WHERE k = 4;
> DELETE 1
\load t {"k": 9, "v": 9}
\records t
> {"isn":1,"k":2,"v":11}
> {"isn":2,"k":3,"v":21}
> {"isn":4,"k":9,"v":9}

-- A transaction that is behind the others keeps its snapshot.
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT COUNT(*) FROM t;
> 3
\session first
INSERT INTO t VALUES (10, 0);
> INSERT 1
\session other
UPDATE t SET v = 1 WHERE k = 2;
> UPDATE 1
SELECT COUNT(*) FROM t;
> 3
COMMIT;

-- Foreign keys are kept.
CREATE TABLE child (k INT REFERENCES t ON DELETE CASCADE);
INSERT INTO child VALUES (2), (3);
> INSERT 2
UPDATE child SET k = k + 5;
> ERROR 23503: t has no row with k = 7, to which foreign key "child_k_fkey" of child refers
DELETE FROM t WHERE k = 2;
> DELETE 1
SELECT k FROM child;
> 3

-- So are those of an FDT.
\define 7 makers 1,AA,4,A,DE,UQ
\define 8 models 1,AB,4,A,DE,NU%HT=REFINT(AB,7,AA/DC,UX)
INSERT INTO makers VALUES ('a'), ('b');
> INSERT 2
INSERT INTO models VALUES ('a'), ('b');
> INSERT 2
UPDATE models SET ab = 'c' WHERE ab = 'a';
> ERROR 23503: file 8 (models), ISN 1: constraint HT: AB is "c", but file 7 (makers) has no record with that AA (response 196)
DELETE FROM makers WHERE aa = 'a';
> DELETE 1
SELECT ab FROM models;
> b

-- An INSERT leaves its later rows to a load.
CREATE TABLE many (id SEQNO, n INT UNIQUE);
INSERT INTO many (n) SELECT MOD(n, 9000) FROM generate_series(1, 9001) n;
> ERROR 23505: duplicate key (n) violates unique constraint "many_n_key" of many: duplicate value 1 of the unique descriptor n (AA): the record with ISN 1 has it already
BEGIN;
INSERT INTO many (n) SELECT n FROM generate_series(1, 9000) n;
> INSERT 9000
\session first
\start INSERT INTO many (n) VALUES (0)
> waits
\session other
COMMIT;
\session first
\finish
> INSERT 1
SELECT COUNT(*) FROM many WHERE id = n;
> 9000
