-- A load keeps an impossible Natural date or time as its number.
\define 1 t 1,AA,1,A ; K%1,AB,4,P,NU,DE ; BORN NATURAL=D%1,AC,7,P,NU ; SEEN NATURAL=T%1,AD,4,P,NU,MU ; DAYS NATURAL=D
\load 1 {"K":"a","BORN":730484,"SEEN":631138176000,"DAYS":[730485]}
\load 1 {"K":"b","BORN":9999999,"SEEN":360000,"DAYS":[1,730484]}
\load 1 {"K":"c"}
SELECT born FROM t;
> ERROR 22008: table t, ISN 2: field BORN (AB) holds 9999999, which is not a valid DATE
SELECT k, TRY_CAST(born AS DATE), to_natural_date(born), TRY_CAST(seen AS TIMESTAMP), to_natural_time(t.seen) FROM t;
> a | 2000-01-01 | 730484 | 2000-01-01 00:00:00 | 631138176000
> b | NULL | 9999999 | NULL | 360000
> c | NULL | NULL | NULL | NULL
SELECT k FROM t WHERE TRY_CAST(born AS DATE) IS NULL AND to_natural_date(born) IS NOT NULL;
> b
SELECT k FROM t WHERE to_natural_time(seen) = 360000;
> b
SELECT k, to_natural_date(days), TRY_CAST(days AS VARCHAR(10)) FROM t LEFT JOIN t_days USING (isn) ORDER BY 1, 2;
> a | 730485 | 2000-01-02
> b | 1 | NULL
> b | 730484 | 2000-01-01
> c | NULL | NULL
SELECT to_natural_date(born), count(*) FROM t GROUP BY 1 ORDER BY 1;
> 730484 | 1
> 9999999 | 1
> NULL | 1
SELECT (SELECT to_natural_date(born) + 1) FROM t WHERE isn = 2;
> 10000000
CREATE VIEW clean AS SELECT k, TRY_CAST(born AS DATE) AS born FROM t;
SELECT count(born) FROM clean;
> 1
SELECT try_from_natural_date(9999999), try_from_natural_date(0), try_from_natural_date(730484), try_from_natural_time(1);
> NULL | NULL | 2000-01-01 | NULL

-- A record is mended by what it holds.
UPDATE t SET born = DATE '9999-12-31', seen = TRY_CAST(seen AS TIMESTAMP) WHERE to_natural_date(born) = 9999999;
> UPDATE 1
DELETE FROM t_days WHERE TRY_CAST(days AS DATE) IS NULL;
> DELETE 1
SELECT * FROM t JOIN t_days USING (isn) WHERE k = 'b';
> 2 | b | 9999-12-31 | NULL | 1 | 2000-01-01

-- The number of a date is as good as the date.
SELECT born, to_natural_date(born), TRY_CAST(born AS TIMESTAMP) FROM t WHERE k = 'a' GROUP BY born;
> 2000-01-01 | 730484 | 2000-01-01 00:00:00
SELECT to_natural_date(born) FROM t WHERE k = 'a' GROUP BY isn;
> 730484
SELECT to_natural_date(born) FROM t GROUP BY k;
> ERROR 42803: column born has no single value in a group
SELECT to_natural_date(born) FROM (SELECT born FROM t WHERE k = 'a') u;
> 730484
SELECT to_natural_date(born) FROM t FULL JOIN (VALUES (DATE '2000-01-02')) v (born) USING (born) WHERE k IS NULL;
> 730485
\columns SELECT to_natural_date(born) AS d, to_natural_time(seen) AS s FROM t
> d INTEGER
> s BIGINT

-- So it is where only a description says that a field holds dates.
\define 2 plain 1,AA,4,P%1,AB,7,U
\load 2 {"AA":730484,"AB":730485}
\load 2 {"AA":9999999,"AB":9999999}
CREATE TABLE DESCRIPTION dated FILE NUMBER 2 (p NATURAL DATE SHORTNAME 'AA', u NATURAL DATE SHORTNAME 'AB');
SELECT TRY_CAST(p AS DATE), to_natural_date(p), TRY_CAST(u AS DATE), to_natural_date(u) FROM dated;
> 2000-01-01 | 730484 | 2000-01-02 | 730485
> NULL | 9999999 | NULL | 9999999
