-- A change that sets no foreign key of an FDT does not wait for writers of the primary file.
\define 7 makers 1,AA,4,A,DE,UQ
\define 8 models 1,AB,4,A,DE,NU%1,AC,4,A,NU%HT=REFINT(AB,7,AA/DC,UX)
INSERT INTO makers VALUES ('a'), ('b');
> INSERT 2
INSERT INTO models VALUES ('a', 'x'), ('b', 'y');
> INSERT 2
BEGIN;
INSERT INTO makers VALUES ('c');
> INSERT 1
\session other
\start UPDATE models SET ab = ab, ac = 'z'
> UPDATE 2
\start DELETE FROM models WHERE ab = 'b'
> DELETE 1
\session first
COMMIT;

-- A key that is checked at the commit may be broken until then.
CREATE TABLE d (k INT UNIQUE DEFERRABLE INITIALLY DEFERRED, id INT GENERATED ALWAYS AS IDENTITY);
INSERT INTO d (k) SELECT n FROM generate_series(1, 3) n;
> INSERT 3
BEGIN;
UPDATE d SET k = 1;
> UPDATE 3
UPDATE d SET k = 10 * id;
> UPDATE 3
COMMIT;
BEGIN;
UPDATE d SET k = 1;
> UPDATE 3
COMMIT;
> ERROR 23505: duplicate key (k) violates unique constraint "d_k_key" of d: two rows have (1)
SELECT k FROM d ORDER BY k;
> 10
> 20
> 30
