SET SQLMODE POSTGRES;
CREATE TABLE t (n INTEGER, d DECIMAL(4,1), s VARCHAR(9));
INSERT INTO t VALUES (1, 1.5, 'a_b'), (2, 2.0, 'axb'), (NULL, NULL, NULL), (-1, -1.5, 'a\b');
> INSERT 4
SELECT n, n < 1.5, n <= 1.5, n >= 1.5, n = 1.5, n <> 1.5, n > -1.5, d < 2, d >= 1.55, n < d FROM t;
> 1 | true | true | false | false | true | true | true | false | true
> 2 | false | false | true | false | true | true | false | true | false
> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
> -1 | true | true | false | false | true | true | true | false | false
SELECT n, n IN (1, NULL), n NOT IN (1.5, 2), n IN (d, 1), n IS DISTINCT FROM 1, n BETWEEN 1 AND d, n > 1 AND NULL, n > 1 OR NULL FROM t;
> 1 | true | true | true | false | true | false | NULL
> 2 | NULL | false | true | true | true | NULL | true
> NULL | NULL | NULL | NULL | true | NULL | NULL | NULL
> -1 | NULL | true | false | true | false | false | NULL
SELECT (1, 2) < (1, 3), (1, NULL) < (2, 0), (1, NULL) = (1, 2), (1, 2) <= (1, 2), (2, 1) <= (1, 2);
> true | true | NULL | true | false
SELECT 1 < ALL (SELECT n FROM t WHERE n > 1), 0 < ANY (SELECT n FROM t), 5 > ALL (SELECT n FROM t), 1.5 IN (SELECT d FROM t);
> true | true | NULL | true
SELECT CASE WHEN n = 1 THEN 0 ELSE 2 / (n - 1) END, COALESCE(n, 7), NULLIF(n, 2), GREATEST(n, 0), LEAST(n, NULL) FROM t;
> 0 | 1 | 1 | 1 | 1
> 2 | 2 | NULL | 2 | 2
> NULL | 7 | NULL | 0 | NULL
> -1 | -1 | -1 | 0 | -1

SELECT s, s LIKE 'a\_b', s LIKE 'a_b', s LIKE 'a\\b', s LIKE '\a\x%', s LIKE 'a\b' ESCAPE '', s ILIKE 'A#_B' ESCAPE '#', s NOT LIKE '%\_%' FROM t;
> a_b | true | true | false | false | false | true | false
> axb | false | true | false | true | false | false | true
> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
> a\b | false | true | true | false | true | false | true
CREATE INDEX by_s ON t (s);
SELECT s FROM t WHERE s LIKE 'a\_%';
> a_b
SELECT 'ab' LIKE 'a\';
> ERROR 22025: in the pattern "a\\", \ must be followed by %, _ or itself
SELECT 'aXbXc' LIKE '%X_', 'ab' LIKE 'a%b%b', 'äö' LIKE '__', '' LIKE '%', 'aab' LIKE '%a_';
> true | false | true | true | true

SELECT substring('äbcd' FROM 0 FOR 3), left('abc', -1), lpad('a', 4, 'xy'), split_part('a,b', ',', -1), translate('abc', 'ab', 'x'), position('c' IN 'äbc');
> äb | ab | xyxa | b | xc | 3
