\define 1 t 1,AA,4,B,DE ; QTY%1,AB,8,B ; BIG%1,AC,2,B ; COUNTED NATURAL=N
\columns SELECT qty, qty + 0, big + 0, counted FROM t
> qty BINARY(32)
> ?column? BIGINT
> ?column? DECIMAL(21,0)
> counted INTEGER
INSERT INTO t (qty, big, counted) VALUES (300, 18446744073709551615, 65535), (H'FFFFFFFF', 1, 2), (0, 0, 0);
> INSERT 3
SELECT qty, qty + 1, -qty, big * 2, qty / 7, qty & 255, sqrt(qty) > 17, CAST(big AS DOUBLE PRECISION), counted FROM t;
> 0000012C | 301 | -300 | 36893488147419103230 | 42 | 44 | true | 1.8446744073709552e+19 | 65535
> FFFFFFFF | 4294967296 | -4294967295 | 2 | 613566756 | 255 | true | 1 | 2
> 00000000 | 1 | 0 | 0 | 0 | 0 | false | 0 | 0
SELECT SUM(qty), AVG(qty), MAX(qty), SUM(big), SUM(counted), stddev(qty) > 0 FROM t;
> 4294967595 | 1431655865 | FFFFFFFF | 18446744073709551616 | 65537 | true
SELECT isn FROM t WHERE qty = 300;
> 1
SELECT isn FROM t WHERE qty = '12C' OR qty = H'00';
> 1
> 3
SELECT isn FROM t WHERE qty > -1 AND qty < 300.5;
> 1
> 3
SELECT isn FROM t WHERE qty IN (-1, 300, 1e30) OR qty > 4e9;
> 1
> 2
SELECT isn FROM t WHERE qty > counted AND big > qty OR counted = H'02';
> 2
SELECT isn FROM t WHERE qty IN (SELECT 300) AND 300 IN (SELECT qty FROM t) AND NULLIF(qty, 300) IS NULL;
> 1
EXPLAIN SELECT isn FROM t WHERE qty = 300;
> Project isn
>   Read t
>       search: descriptor QTY (AA): CAST(qty AS BIGINT) = 300
UPDATE t SET qty = qty + 1 WHERE isn = 1;
> UPDATE 1
UPDATE t SET qty = qty + 1;
> ERROR 22001: column "qty" of t: a binary value of 33 bits is too long for BINARY(32)
UPDATE t SET qty = -1;
> ERROR 22003: column "qty" of t: -1 is out of range for BINARY(32)
UPDATE t SET counted = counted + 1;
> ERROR 22003: column "counted" of t: field COUNTED (AC) cannot hold 65536: number out of range: it needs 3 bytes, and the field holds 2

CREATE TABLE DESCRIPTION d FILE NUMBER 1 (isn SEQNO(0) PRIMARY KEY, qty BIGINT SHORTNAME 'AA', big DECIMAL(20,2) SHORTNAME 'AB');
SELECT qty, big FROM d WHERE qty >= 301 ORDER BY qty;
> 301 | 184467440737095516.15
> 4294967295 | 0.01
INSERT INTO d (qty, big) VALUES (256, 0.01);
> INSERT 1
SELECT qty, big FROM t WHERE isn = 4;
> 00000100 | 0000000000000001
CREATE TABLE DESCRIPTION narrow FILE NUMBER 1 (qty INTEGER SHORTNAME 'AA');
SELECT qty FROM narrow WHERE qty > 1000;
> ERROR 22003: table narrow, ISN 2: field QTY (AA) holds 4294967295, which is out of range for INTEGER
