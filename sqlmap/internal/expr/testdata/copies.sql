-- CREATE TABLE AS gives a column room for the values that it gets.
CREATE TABLE t (a DECIMAL(20,10), b DECIMAL(29,0));
INSERT INTO t VALUES (1.5, 12345678901234567890);
> INSERT 1
CREATE TABLE u AS SELECT a * a * a AS x FROM t;
> CREATE TABLE AS 1
> WARNING 01S07: column x gets the type DECIMAL(29,20), and rounds the 30 decimals of the query
SELECT x FROM u;
> 3.37500000000000000000
CREATE TABLE v AS SELECT sum(a) AS s, avg(a) AS m, max(a / 7) AS q, max(b * 1000 + a * 0) AS w, max(b * b * 0) AS z FROM t;
> CREATE TABLE AS 1
> WARNING 01S07: column "q" of v (new): 0.2142857142857143 became 0.214285714 to fit DECIMAL(27,9)
> WARNING 01S07: column w gets the type DECIMAL(29,6), and rounds the 10 decimals of the query
SELECT * FROM v;
> 1.5000000000 | 1.500000000 | 0.214285714 | 12345678901234567890000.000000 | 0
CREATE TABLE w AS SELECT b * b AS x FROM t;
> ERROR 22003: column "x" of w (new): 152415787532388367501905199875019052100 is out of range for DECIMAL(29,0)
