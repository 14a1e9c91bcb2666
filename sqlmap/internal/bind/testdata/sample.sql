\samples
-- SYSTEM draws whole records, and BERNOULLI single rows of a subtable.
SELECT (SELECT count(*) FROM staff_income TABLESAMPLE SYSTEM (30) REPEATABLE (4)) = count(*), count(*) > 0
FROM staff TABLESAMPLE SYSTEM (30) REPEATABLE (4) JOIN staff_income USING (isn);
> true | true
SELECT count(DISTINCT isn) > 400 FROM staff_income TABLESAMPLE BERNOULLI (30) REPEATABLE (4);
> true
SELECT count(*), count(i.isn) FROM staff s LEFT JOIN staff_income i TABLESAMPLE SYSTEM (0) USING (isn);
> 1000 | 0

-- Without a seed it is left to chance. The word is still an alias.
SELECT count(*) BETWEEN 1 AND 999 FROM staff TABLESAMPLE SYSTEM (50);
> true
SELECT count(tablesample.isn) FROM staff tablesample;
> 1000
