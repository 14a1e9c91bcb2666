-- Values that are equal but differ in form make one group. No condition may split it.
CREATE TABLE t (a VARCHAR(5), f DOUBLE PRECISION, n INT);
INSERT INTO t VALUES ('a', 0, 1), ('a ', 0, 1), ('a  ', 0, 1);
> INSERT 3
SELECT COUNT(*) FROM t GROUP BY a HAVING length(a) IN (1, 2);
> 3
SELECT COUNT(*) FROM t GROUP BY a HAVING length(a) = 2;
> SQLCODE 100
SELECT COUNT(*) FROM t GROUP BY a HAVING a LIKE 'a_';
> SQLCODE 100
SELECT COUNT(*) FROM (SELECT DISTINCT a FROM t) d WHERE length(a) = 2;
> 0
SELECT COUNT(DISTINCT length(a)) FROM (SELECT DISTINCT a FROM t) d;
> 1
SELECT COUNT(DISTINCT length(a)) FROM (SELECT a FROM t UNION SELECT a FROM t) d;
> 1
SELECT g FROM generate_series(1, 3) g WHERE g IN (SELECT length(a) FROM (SELECT DISTINCT a FROM t) d);
> 1
SELECT c FROM (SELECT a, COUNT(*) OVER (PARTITION BY a) AS c FROM t) w WHERE length(a) = 2;
> 3
SELECT COUNT(*) FROM (SELECT a FROM t EXCEPT SELECT 'a    ') d WHERE length(a) = 1;
> 0
SELECT COUNT(*) FROM (SELECT a FROM t INTERSECT SELECT 'a    ') d WHERE length(a) <= 3;
> 1
SELECT COUNT(*) FROM (VALUES (INTERVAL '1 day'), (INTERVAL '24 hours')) v(i) GROUP BY i HAVING i::text = '1 day';
> 2

-- A condition that only compares them still comes first.
EXPLAIN SELECT COUNT(*) FROM t GROUP BY a, n HAVING a > 'A' AND a LIKE 'a%' AND abs(n) = 1 AND length(a) = 1;
> Project count(*)
>   Filter length(a) = 1
>     Aggregate count(*) by a, n
>       Scan t
>           filter: a > 'A' AND a LIKE 'a%' AND abs(n) = 1
