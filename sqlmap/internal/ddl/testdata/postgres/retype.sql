-- ALTER COLUMN TYPE.
SET SQLMODE POSTGRES;
CREATE TABLE t (id INT PRIMARY KEY, code VARCHAR(10), price NUMERIC(6,2) CHECK (price > 0), flag INT DEFAULT 0, day TEXT, UNIQUE (code, id));
INSERT INTO t VALUES (1, '17', 1.25, 1, '2024-02-29'), (2, '40000', 10.50, 0, NULL), (3, NULL, 0.40, NULL, '1999-12-31');
> INSERT 3
ALTER TABLE t ALTER code TYPE INT;
> ERROR 42804: column "code" is INTEGER, but the value is VARCHAR(10)
ALTER TABLE t ALTER code TYPE SMALLINT USING code::smallint;
> ERROR 22003: column "code" of t, in the record with ISN 2: 40000 is out of range for SMALLINT
ALTER TABLE t ALTER code TYPE VARCHAR(2);
> ERROR 22001: column "code" of t, in the record with ISN 2: "40000" has 5 characters, too many for VARCHAR(2)
ALTER TABLE t ALTER COLUMN code SET DATA TYPE INT USING code::integer, ALTER day TYPE DATE USING day::date;
SELECT id, code + 1, day + 1 FROM t ORDER BY id;
> 1 | 18 | 2024-03-01
> 2 | 40001 | NULL
> 3 | NULL | 2000-01-01
SELECT id FROM t WHERE code = 17 AND id = 1;
> 1
ALTER TABLE t ALTER price TYPE INT;
> ERROR 23514: check constraint t_price_check of public.t is violated
ALTER TABLE t ALTER price TYPE NUMERIC(2,1);
> ERROR 22003: column "price" of t, in the record with ISN 2: 10.50 is out of range for NUMERIC(2,1)
ALTER TABLE t ALTER price TYPE NUMERIC(4,1);
> WARNING 01S07: as NUMERIC(4,1), column price of public.t has changed 1 of its values, such as 1.25 to 1.3 in the record with ISN 1
SELECT price FROM t ORDER BY id;
> 1.3
> 10.5
> 0.4
ALTER TABLE t ALTER price TYPE BIGINT USING price * 100 + id;
SELECT price FROM t ORDER BY id;
> 131
> 1052
> 43
ALTER TABLE t ALTER flag TYPE BOOLEAN USING flag <> 0;
> ERROR 42804: the default 0 of column flag does not fit BOOLEAN
ALTER TABLE t ALTER flag DROP DEFAULT, ALTER flag TYPE BOOLEAN USING coalesce(flag <> 0, false), ALTER flag SET DEFAULT true;
ALTER TABLE t ALTER id TYPE INT USING 1;
> ERROR 23505: duplicate key (id) violates unique constraint "t_pkey" of t: duplicate value 1 of the unique descriptor id (AA): the record with ISN 1 has it already
ALTER TABLE t ALTER id TYPE INT USING NULL;
> ERROR 23502: column "id" of t, in the record with ISN 1: it is NOT NULL, and the new value is NULL
ALTER TABLE t ALTER code TYPE TEXT, ALTER day TYPE TIMESTAMP;
INSERT INTO t (id, code) VALUES (4, 'four');
> INSERT 1
SELECT * FROM t ORDER BY id;
> 1 | 17 | 131 | true | 2024-02-29 00:00:00
> 2 | 40000 | 1052 | false | NULL
> 3 | NULL | 43 | false | 1999-12-31 00:00:00
> 4 | four | NULL | true | NULL

-- It happens wholly or not at all.
BEGIN;
UPDATE t SET price = 7 WHERE id = 4;
> UPDATE 1
ALTER TABLE t ALTER price TYPE DOUBLE PRECISION USING price / 2.0;
SELECT price FROM t ORDER BY id;
> 65.5
> 526
> 21.5
> 3.5
ROLLBACK;
ALTER TABLE t ALTER price TYPE NUMERIC(8,2), ALTER code TYPE INT USING code::int;
> ERROR 22P02: column "code" of t, in the record with ISN 4: "four" is not a valid INTEGER
SELECT price, code FROM t ORDER BY id;
> 131 | 17
> 1052 | 40000
> 43 | NULL
> NULL | four

-- What depends on the column.
CREATE TABLE child (t INT REFERENCES t);
INSERT INTO child VALUES (1);
> INSERT 1
ALTER TABLE t ALTER id TYPE TEXT;
> ERROR 42804: foreign key child_t_fkey would join columns whose types do not go together
ALTER TABLE t ALTER id TYPE INT USING id + 10;
> ERROR 23503: foreign key child_t_fkey of public.child finds no row of public.t
ALTER TABLE child ALTER t TYPE INT USING t + 10;
> ERROR 23503: foreign key child_t_fkey of public.child finds no row of public.t
ALTER TABLE t ALTER id TYPE SMALLINT;
INSERT INTO child VALUES (9);
> ERROR 23503: t has no row with id = 9, to which foreign key "child_t_fkey" of child refers
CREATE VIEW v AS SELECT code FROM t;
ALTER TABLE t ALTER code TYPE VARCHAR(5);
> ERROR 0A000: column code of public.t cannot get this type, because view public.v uses it
