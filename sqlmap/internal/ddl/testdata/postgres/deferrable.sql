-- Constraints that wait for COMMIT.
SET SQLMODE POSTGRES;
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE child (id INT, parent INT CONSTRAINT link REFERENCES parent (id) DEFERRABLE INITIALLY DEFERRED);
INSERT INTO child VALUES (1, 1);
> ERROR 23503: parent has no row with id = 1, to which foreign key "link" of child refers
BEGIN;
INSERT INTO child VALUES (1, 1);
> INSERT 1
INSERT INTO parent VALUES (1);
> INSERT 1
COMMIT;
BEGIN;
INSERT INTO child VALUES (2, 2);
> INSERT 1
COMMIT;
> ERROR 23503: parent has no row with id = 2, to which foreign key "link" of child refers
BEGIN;
DELETE FROM parent;
> DELETE 1
INSERT INTO parent VALUES (1);
> INSERT 1
COMMIT;
BEGIN;
UPDATE parent SET id = 5;
> UPDATE 1
COMMIT;
> ERROR 23503: child still refers to the row of parent with id = 1, by foreign key "link"
SELECT * FROM child JOIN parent ON parent.id = child.parent;
> 1 | 1 | 1
BEGIN;
INSERT INTO child VALUES (2, 2);
> INSERT 1
SET CONSTRAINTS link IMMEDIATE;
> ERROR 23503: parent has no row with id = 2, to which foreign key "link" of child refers
ROLLBACK;
BEGIN;
SET CONSTRAINTS ALL IMMEDIATE;
INSERT INTO child VALUES (2, 2);
> ERROR 23503: parent has no row with id = 2, to which foreign key "link" of child refers
ROLLBACK;
SET CONSTRAINTS missing DEFERRED;
> ERROR 42704: there is no constraint missing
SET CONSTRAINTS parent_pkey DEFERRED;
> ERROR 42809: constraint parent_pkey is not DEFERRABLE

-- A savepoint brings back a check that had passed, and undoes SET CONSTRAINTS.
BEGIN;
INSERT INTO child VALUES (2, 2);
> INSERT 1
SAVEPOINT s;
INSERT INTO parent VALUES (2);
> INSERT 1
SET CONSTRAINTS ALL IMMEDIATE;
ROLLBACK TO s;
INSERT INTO child VALUES (3, 1), (4, 4);
> INSERT 2
DELETE FROM child WHERE id = 4;
> DELETE 1
COMMIT;
> ERROR 23503: parent has no row with id = 2, to which foreign key "link" of child refers
BEGIN;
SAVEPOINT s;
INSERT INTO child VALUES (2, 2);
> INSERT 1
ROLLBACK TO s;
COMMIT;

-- A constraint that the transaction has made counts, and RESTRICT never waits.
BEGIN;
CREATE TABLE strict (parent INT REFERENCES parent ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED);
INSERT INTO strict VALUES (9);
> INSERT 1
COMMIT;
> ERROR 23503: parent has no row with id = 9, to which foreign key "strict_parent_fkey" of strict refers
CREATE TABLE strict (parent INT REFERENCES parent ON DELETE RESTRICT DEFERRABLE);
INSERT INTO strict VALUES (1);
> INSERT 1
BEGIN;
SET CONSTRAINTS ALL DEFERRED;
DELETE FROM parent;
> ERROR 23503: strict still refers to the row of parent with id = 1, by foreign key "strict_parent_fkey"
ROLLBACK;
ALTER TABLE child ALTER CONSTRAINT link NOT DEFERRABLE;
BEGIN;
INSERT INTO child VALUES (2, 2);
> ERROR 23503: parent has no row with id = 2, to which foreign key "link" of child refers
ROLLBACK;

-- Keys.
CREATE TABLE seat (id INT PRIMARY KEY DEFERRABLE, place INT, hall TEXT, CONSTRAINT one_each UNIQUE (hall, place) DEFERRABLE INITIALLY DEFERRED);
INSERT INTO seat VALUES (1, 1, 'a'), (2, 2, 'a'), (3, NULL, 'a'), (4, NULL, 'a');
> INSERT 4
INSERT INTO seat VALUES (1, 9, 'a');
> ERROR 23505: duplicate key (id) violates unique constraint "seat_pkey" of seat: two rows have (1)
INSERT INTO seat VALUES (5, 1, 'a');
> ERROR 23505: duplicate key (hall, place) violates unique constraint "one_each" of seat: two rows have ('a', 1)
BEGIN;
UPDATE seat SET place = 2 WHERE id = 1;
> UPDATE 1
SELECT count(*) FROM seat WHERE hall = 'a' AND place = 2;
> 2
UPDATE seat SET place = 1 WHERE id = 2;
> UPDATE 1
COMMIT;
BEGIN;
UPDATE seat SET place = 7;
> UPDATE 4
COMMIT;
> ERROR 23505: duplicate key (hall, place) violates unique constraint "one_each" of seat: two rows have ('a', 7)
UPDATE seat SET id = id + 1;
> UPDATE 4
SELECT id, place FROM seat ORDER BY id;
> 2 | 2
> 3 | 1
> 4 | NULL
> 5 | NULL
SELECT place FROM seat GROUP BY id;
> ERROR 42803: column place has no single value in a group
CREATE TABLE ticket (seat INT REFERENCES seat);
> ERROR 55000: a foreign key cannot refer to a key of seat that is DEFERRABLE
INSERT INTO seat VALUES (2, 5, 'b') ON CONFLICT (id) DO NOTHING;
> ERROR 55000: ON CONFLICT cannot go by seat_pkey, which is DEFERRABLE
ALTER TABLE seat ADD UNIQUE (hall) DEFERRABLE;
> ERROR 23505: duplicate key (hall) violates unique constraint "seat_hall_key" of seat: two rows have ('a')
ALTER TABLE seat DROP CONSTRAINT one_each;
UPDATE seat SET place = 7;
> UPDATE 4
