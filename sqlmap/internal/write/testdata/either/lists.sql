-- The store is verified at the end, which compares each list with the records.
\define 5 people 1,AA,8,A,DE,NU%1,AB,8,A,NU%1,AC,8,W,NU%1,AM,4,A,MU,NU,DE%1,PG,PE%2,PA,4,A,NU,DE%1,LO,0,A,LB,NU%1,SU,14,U,DT=E(DATETIME),SY=TIME,DE,NU%S1=AA(1,2),AB(1,2)%S2=AB(1,3)%PH=PHON(AB)%CO=COLLATING(AC,'de')
\load people {"AA": "one", "AB": "meier", "AC": "Öl", "AM": ["a", "b"], "PG": [{"PA": "p"}, {"PA": "q"}]}
\load people {"AA": "two", "AB": "schulz", "AC": "Ost", "AM": ["b"]}

-- A list that only an earlier change of the transaction has touched.
BEGIN;
INSERT INTO people (aa, ab) VALUES ('three', 'maier');
> INSERT 1
UPDATE people SET lo = REPEAT('x', 100000);
> UPDATE 3
SELECT aa, LENGTH(lo) FROM people WHERE aa = 'three';
> three | 100000
SAVEPOINT s;
UPDATE people SET ab = 'other', ac = 'Zug';
> UPDATE 3
ROLLBACK TO s;
COMMIT;

-- Lists that only derive from the field which changes.
UPDATE people SET ab = 'roth' WHERE aa = 'one';
> UPDATE 1
UPDATE people SET ac = 'Ähre' WHERE aa = 'two';
> UPDATE 1

-- Values that only move to another occurrence.
DELETE FROM people_pg WHERE pa = 'p';
> DELETE 1
DELETE FROM people_am WHERE am = 'a';
> DELETE 1

-- A file that the same transaction has altered.
SET SQLMODE POSTGRES;
CREATE TABLE t (k INT, v INT);
INSERT INTO t VALUES (1, 1), (2, 2);
> INSERT 2
BEGIN;
INSERT INTO t VALUES (3, 3);
> INSERT 1
ALTER TABLE t ADD w INT;
UPDATE t SET w = v + 1;
> UPDATE 3
CREATE INDEX ON t (w);
INSERT INTO t VALUES (4, 4, 4);
> INSERT 1
UPDATE t SET v = 0;
> UPDATE 4
CREATE INDEX ON t (v);
DELETE FROM t WHERE k = 1;
> DELETE 1
COMMIT;
SELECT k FROM t WHERE w = 4 AND v = 0 ORDER BY k;
> 3
> 4
