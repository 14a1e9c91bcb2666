-- A comparison that is tested on the stored form raises no error that another condition guards.
CREATE TABLE p (id INTEGER, d INTEGER, s VARCHAR(9));
CREATE TABLE q (x INTEGER);
CREATE TABLE nothing (x INTEGER);
INSERT INTO p VALUES (1, 0, 'x'), (2, 5, '25');
> INSERT 2
INSERT INTO q VALUES (10), (30);
> INSERT 2
SELECT (SELECT COUNT(*) FROM q WHERE p.d <> 0 AND q.x > 100 / p.d) FROM p ORDER BY id;
> 0
> 1
SELECT id FROM p WHERE EXISTS (SELECT 1 FROM q WHERE p.s <> 'x' AND q.x > CAST(p.s AS INTEGER));
> 2
SELECT (SELECT COUNT(*) FROM q WHERE q.x * 0 <> p.d AND q.x = 50 / p.d) FROM p ORDER BY id;
> 0
> 1
SELECT COUNT(*) FROM nothing WHERE x > 1 / 0;
> 0
SELECT (SELECT COUNT(*) FROM q WHERE q.x > 100 / p.d) FROM p;
> ERROR 22012: division by zero
