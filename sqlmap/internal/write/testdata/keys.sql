-- Keys are judged when a statement ends, and one that fails leaves nothing.
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE follows (id INT PRIMARY KEY, p INT REFERENCES parent ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE forgets (p INT REFERENCES follows ON DELETE SET NULL);
CREATE TABLE insists (p INT REFERENCES parent);
INSERT INTO parent VALUES (1), (2), (3);
> INSERT 3
INSERT INTO follows VALUES (10, 1), (20, 2);
> INSERT 2
INSERT INTO forgets VALUES (10), (20);
> INSERT 2
UPDATE parent SET id = id + 1;
> UPDATE 3
SELECT * FROM follows ORDER BY id;
> 10 | 2
> 20 | 3
INSERT INTO parent VALUES (7), (2);
> ERROR 23505: duplicate key (id) violates unique constraint "parent_pkey" of parent: duplicate value 2 of the unique descriptor id (AA): the record with ISN 1 has it already
INSERT INTO insists VALUES (3), (7);
> ERROR 23503: parent has no row with id = 7, to which foreign key "insists_p_fkey" of insists refers
INSERT INTO insists VALUES (3), (NULL);
> INSERT 2
DELETE FROM parent;
> ERROR 23503: insists still refers to the row of parent with id = 3, by foreign key "insists_p_fkey"
SELECT COUNT(*) FROM follows;
> 2
DELETE FROM parent WHERE id = 2;
> DELETE 1
SELECT * FROM forgets ORDER BY p;
> 20
> NULL

-- A parent cannot go while a child is on its way.
BEGIN;
INSERT INTO insists VALUES (4);
> INSERT 1
\session other
\start DELETE FROM parent WHERE id = 4
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23503: insists still refers to the row of parent with id = 4, by foreign key "insists_p_fkey"

-- A row is read again under its hold, so no update is lost.
CREATE TABLE counter (n INT CHECK (n < 100));
INSERT INTO counter VALUES (0), (50);
> INSERT 2
BEGIN;
UPDATE counter SET n = n + 1;
> UPDATE 2
\session first
\start UPDATE counter SET n = n + 10 WHERE n <= 50 RETURNING n
> waits
\session other
COMMIT;
\session first
\finish
> 11
UPDATE counter SET n = n * 2;
> ERROR 23514: the row violates check constraint "counter_n_check" of counter: n < 100
SELECT * FROM counter ORDER BY n;
> 11
> 51

-- What is volatile is computed once for all its uses.
CREATE TABLE tags (a TEXT, b TEXT);
INSERT INTO tags VALUES (NULL, NULL);
> INSERT 1
WITH x AS (SELECT gen_random_uuid() AS u) UPDATE tags SET a = (SELECT u FROM x), b = (SELECT u FROM x) RETURNING a = b;
> true
UPDATE tags SET (a, b) = (SELECT u, u FROM (SELECT gen_random_uuid() AS u) x) RETURNING a = b;
> true

-- A new foreign key waits for changes to the parent that could not know of it.
CREATE TABLE ports (id INT PRIMARY KEY);
INSERT INTO ports VALUES (1), (2);
> INSERT 2
BEGIN;
DELETE FROM ports WHERE id = 1;
> DELETE 1
\session other
\start CREATE TABLE calls (port INT REFERENCES ports)
> waits
\session first
COMMIT;
\session other
\finish

-- Nor can a snapshot that is older than the key take a parent away.
\session first
DROP TABLE calls;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT * FROM ports;
> 2
\session other
CREATE TABLE calls (port INT REFERENCES ports);
INSERT INTO calls VALUES (2);
> INSERT 1
\session first
DELETE FROM ports;
> ERROR 40001: file 1007 (ports): a concurrent transaction changed the file, so this one was backed out; run it again (response 9)
ROLLBACK;
