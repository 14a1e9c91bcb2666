CREATE TABLE grains (id integer PRIMARY KEY);
INSERT INTO grains SELECT generate_series(1, 2000);
> INSERT 2000
SELECT count(*) FROM grains TABLESAMPLE SYSTEM (100);
> 2000
SELECT count(*) FROM grains AS g TABLESAMPLE BERNOULLI (0) WHERE g.id > 0;
> 0
SELECT count(*) BETWEEN 400 AND 600, avg(id) BETWEEN 900 AND 1100 FROM grains TABLESAMPLE BERNOULLI (25.0) REPEATABLE (7);
> true | true

-- The same seed draws the same rows, and another seed others.
SELECT id FROM grains TABLESAMPLE BERNOULLI (10) REPEATABLE (1) EXCEPT SELECT id FROM grains TABLESAMPLE BERNOULLI (5 + 5) REPEATABLE (1);
> SQLCODE 100
SELECT count(*) BETWEEN 400 AND 600 FROM grains a TABLESAMPLE BERNOULLI (50) REPEATABLE (1) JOIN grains b TABLESAMPLE BERNOULLI (50) REPEATABLE (2) USING (id);
> true

-- It comes before a join.
SELECT count(*), count(b.id) FROM grains a LEFT JOIN grains b TABLESAMPLE BERNOULLI (0) ON a.id = b.id;
> 2000 | 0

SELECT * FROM grains TABLESAMPLE SYSTEM (101);
> ERROR 2202H: the percentage of TABLESAMPLE must be from 0 to 100
SELECT * FROM grains TABLESAMPLE SYSTEM (NULL);
> ERROR 2202H: the percentage of TABLESAMPLE must be from 0 to 100
SELECT * FROM grains TABLESAMPLE SYSTEM (1) REPEATABLE (NULL);
> ERROR 2202G: the seed of TABLESAMPLE cannot be NULL
SELECT * FROM grains TABLESAMPLE SYSTEM (id);
> ERROR 42703: there is no column id
CREATE VIEW heap AS SELECT * FROM grains;
SELECT * FROM heap TABLESAMPLE SYSTEM (1);
> ERROR 0A000: TABLESAMPLE needs a stored table, which heap is not
