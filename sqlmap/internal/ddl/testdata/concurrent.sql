-- Deferred constraints and checked indexes under concurrent transactions.
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE child (parent INT REFERENCES parent INITIALLY DEFERRED);
INSERT INTO parent VALUES (1), (2), (3);
> INSERT 3

-- The parent goes before the child commits.
BEGIN ISOLATION LEVEL REPEATABLE READ;
INSERT INTO child VALUES (1);
> INSERT 1
\session other
DELETE FROM parent WHERE id = 1;
> DELETE 1
\session first
COMMIT;
> ERROR 23503: parent has no row with id = 1, to which foreign key "child_parent_fkey" of child refers

-- The child's COMMIT waits for a transaction that is deleting the parent.
BEGIN;
INSERT INTO child VALUES (2);
> INSERT 1
\session other
BEGIN;
DELETE FROM parent WHERE id = 2;
> DELETE 1
\session first
\start COMMIT WORK
> waits
\session other
COMMIT;
\session first
\finish
> ERROR 23503: parent has no row with id = 2, to which foreign key "child_parent_fkey" of child refers

-- Once the child has been checked, the parent waits for it.
BEGIN;
INSERT INTO child VALUES (3);
> INSERT 1
SET CONSTRAINTS ALL IMMEDIATE;
\session other
\start DELETE FROM parent
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23503: child still refers to the row of parent with id = 3, by foreign key "child_parent_fkey"
SELECT * FROM child JOIN parent ON id = parent;
> 3 | 3

-- Of two transactions with one deferred key, the second to commit fails.
CREATE TABLE seat (place INT UNIQUE INITIALLY DEFERRED, holder TEXT);
BEGIN;
INSERT INTO seat VALUES (1, 'other');
> INSERT 1
\session first
BEGIN ISOLATION LEVEL REPEATABLE READ;
INSERT INTO seat VALUES (1, 'first');
> INSERT 1
\session other
COMMIT;
\session first
COMMIT;
> ERROR 23505: duplicate key (place) violates unique constraint "seat_place_key" of seat: two rows have (1)

-- A checked index waits as a unique descriptor does.
CREATE UNIQUE INDEX one_holder ON seat (lower(holder));
BEGIN;
INSERT INTO seat VALUES (2, 'Ann');
> INSERT 1
\session other
\start INSERT INTO seat VALUES (3, 'ANN')
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23505: duplicate key (lower(holder)) violates unique constraint "one_holder" of seat: two rows have ('ann')
SELECT * FROM seat ORDER BY place;
> 1 | other
> 2 | Ann

-- A definition that would commit a broken constraint is refused, and the transaction goes on.
BEGIN;
INSERT INTO child VALUES (4);
> INSERT 1
CREATE SEQUENCE s;
> ERROR 23503: parent has no row with id = 4, to which foreign key "child_parent_fkey" of child refers
INSERT INTO parent VALUES (4);
> INSERT 1
COMMIT;

-- A sequence makes nobody wait, and each connection has its own currval.
CREATE SEQUENCE s;
BEGIN;
SELECT nextval('s');
> 1
\session first
SELECT nextval('s');
> 2
\session other
SELECT currval('s');
> 1
ROLLBACK;
SELECT nextval('s');
> 3
