\define 1 t 1,AA,2,A,DE,NC ; K%1,AB,1,U ; N
INSERT INTO t (k, n) VALUES ('1A', 1), ('A1', 2), ('AB', 3), ('a1', 4), (NULL, 5), ('AB', 6);
> INSERT 6
SELECT k FROM t ORDER BY k COLLATE ebcdic;
> a1
> AB
> AB
> A1
> 1A
> NULL
SELECT k FROM t WHERE k IS NOT NULL ORDER BY k COLLATE "IBM-273" DESC LIMIT 2;
> 1A
> A1
SELECT DISTINCT k FROM t ORDER BY k COLLATE ebcdic LIMIT 2;
> a1
> AB
SELECT k, COUNT(*) FROM t GROUP BY k ORDER BY k COLLATE ebcdic LIMIT 2;
> a1 | 1
> AB | 2
SELECT k AS x FROM t WHERE n = 1 UNION SELECT 'b' ORDER BY x COLLATE ebcdic;
> b
> 1A
SELECT MIN(k COLLATE ebcdic), MAX(k COLLATE ebcdic), MIN(k), MAX(k), string_agg(k, ' ' ORDER BY k COLLATE ebcdic) FROM t;
> a1 | 1A | 1A | a1 | a1 AB AB A1 1A
SELECT k, rank() OVER (ORDER BY k COLLATE ebcdic), MAX(k COLLATE ebcdic) OVER (ORDER BY n DESC) FROM t ORDER BY n;
> 1A | 5 | 1A
> A1 | 4 | A1
> AB | 2 | AB
> a1 | 1 | AB
> NULL | 6 | AB
> AB | 2 | AB

-- The list of K is in another order, and serves only equality.
SELECT COUNT(*) FROM t WHERE k BETWEEN 'A' AND '99';
> 0
SELECT COUNT(*) FROM t WHERE k COLLATE ebcdic BETWEEN 'A' AND '99';
> 4
SELECT n FROM t WHERE k > 'AB' COLLATE ebcdic ORDER BY n;
> 1
> 2
SELECT n FROM t WHERE 'AB' COLLATE ebcdic > k;
> 4
EXPLAIN SELECT n FROM t WHERE k COLLATE ebcdic < 'B';
> Project n
>   Scan t
>       filter: k COLLATE "cp037" < 'B'
EXPLAIN SELECT n FROM t WHERE k COLLATE ebcdic = 'A1';
> Project n
>   Read t
>       search: descriptor K (AA): k = 'A1'
SELECT a.n, (SELECT COUNT(*) FROM t b WHERE b.k COLLATE ebcdic < a.k), (SELECT COUNT(*) FROM t b WHERE a.k COLLATE ebcdic > 'Z') FROM t a WHERE a.n < 3;
> 1 | 4 | 6
> 2 | 3 | 0
SELECT COUNT(*) FROM t a JOIN t b ON a.k < b.k COLLATE ebcdic WHERE a.n = 4;
> 4
SELECT n FROM t WHERE k COLLATE ebcdic >= ALL (SELECT k FROM t WHERE n <> 5);
> 1
SELECT n FROM t WHERE k <= ALL (SELECT k COLLATE ebcdic FROM t WHERE n <> 5);
> 4
SELECT 'a' < 'A' COLLATE ebcdic, ('1', 1) > ('A' COLLATE ebcdic, 2), GREATEST('1' COLLATE ebcdic, 'Z'), 'A ' COLLATE ebcdic <= 'A';
> true | true | 1 | true

-- A collation goes with its value through functions, derived tables and views.
SELECT MAX(upper(k COLLATE ebcdic)), MAX('' || k COLLATE ebcdic), MAX(COALESCE(k COLLATE ebcdic, 'Z')), MAX(CAST(k COLLATE ebcdic AS CHAR(1))) FROM t;
> 1A | 1A | 1A | 1
CREATE VIEW v AS SELECT k COLLATE ebcdic AS k, n FROM t WHERE n < 5;
SELECT k FROM v ORDER BY k;
> a1
> AB
> A1
> 1A
SELECT k FROM v ORDER BY k COLLATE "C" LIMIT 1;
> 1A
SELECT n FROM v WHERE k > 'Z';
> 1
SELECT n FROM v WHERE k > 'Z' COLLATE "default" AND k LIKE '1%';
> 1
SELECT t.n FROM v JOIN t ON t.k = v.k WHERE v.k > 'Z';
> 1
SELECT t.n FROM v JOIN t ON t.k = v.k WHERE t.k > 'Z';
> 4
SELECT n FROM t WHERE k IN (SELECT k FROM v WHERE k < 'A');
> 4
CREATE TABLE copied AS SELECT k FROM v;
> CREATE TABLE AS 4
SELECT MAX(k) FROM copied;
> a1

SELECT k COLLATE ebcdic < k COLLATE cp273 FROM t;
> ERROR 42P21: the collations cp037 and cp273 do not go together
SELECT k COLLATE klingon FROM t;
> ERROR 42704: there is no collation "klingon"
SELECT n COLLATE ebcdic FROM t;
> ERROR 42804: COLLATE applies to text, not to NUMERIC(1,0)
