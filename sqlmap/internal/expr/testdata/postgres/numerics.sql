SET SQLMODE POSTGRES;
CREATE TABLE t (id INTEGER, price NUMERIC UNIQUE, d DECIMAL NOT NULL DEFAULT 0.10);
INSERT INTO t (id, price) VALUES (1, 19.99), (2, 1.50), (3, -0.001), (4, 0), (5, NULL), (6, 123456789012345678901234567890.123456789), (7, -20);
> INSERT 7
SELECT * FROM t ORDER BY price;
> 7 | -20 | 0.10
> 3 | -0.001 | 0.10
> 4 | 0 | 0.10
> 2 | 1.50 | 0.10
> 1 | 19.99 | 0.10
> 6 | 123456789012345678901234567890.123456789 | 0.10
> 5 | NULL | 0.10
INSERT INTO t (price) VALUES (1.5);
> ERROR 23505: duplicate key (price) violates unique constraint "t_price_key" of t: duplicate value "01:1.5" of the unique descriptor price (AB): the record with ISN 2 has it already
SELECT id FROM t WHERE price = 1.5 OR price IN (0.0, -20) ORDER BY id;
> 2
> 4
> 7
SELECT id FROM t WHERE price > -1 AND price < 19.991 ORDER BY price DESC LIMIT 3;
> 1
> 2
> 4
SELECT SUM(price), MIN(price), MAX(d), COUNT(DISTINCT price) FROM t;
> 123456789012345678901234567891.612456789 | -20 | 0.10 | 6
UPDATE t SET price = price * 1.10 WHERE id = 1;
> UPDATE 1
CREATE TABLE u AS SELECT price, price * price AS square FROM t WHERE id < 3;
> CREATE TABLE AS 2
SELECT * FROM u ORDER BY 1;
> 1.50 | 2.2500
> 21.9890 | 483.51612100
CREATE TABLE r (price DECIMAL(5,1) REFERENCES t (price));
INSERT INTO r VALUES (1.5);
> INSERT 1
INSERT INTO r VALUES (1.6);
> ERROR 23503: t has no row with price = 1.6, to which foreign key "r_price_fkey" of r refers
DELETE FROM t WHERE id = 2;
> ERROR 23503: r still refers to the row of t with price = 1.50, by foreign key "r_price_fkey"
CREATE TABLE k (a NUMERIC, b NUMERIC, PRIMARY KEY (a, b));
INSERT INTO k VALUES (1.0, 2), (1, -2.5);
> INSERT 2
INSERT INTO k VALUES (1.00, 2.0);
> ERROR 23505: duplicate key (a, b) violates unique constraint "k_pkey" of k: duplicate value "01:1                                                                            " of the unique descriptor S1: the record with ISN 1 has it already
SELECT * FROM k WHERE a = 1 AND b < 0;
> 1 | -2.5

SELECT 7 / 2, -7 % 3, 1.10 * 2.5, 1.5 + 0.25, round(-2.5), round(1234.567, -2), trunc(-1.79, 1), ceil(-1.5), 2.5::int, abs(-1.50);
> 3 | -1 | 2.750 | 1.75 | -3 | 1200 | -1.7 | -1 | 3 | 1.50
SELECT 2147483647 + 1;
> ERROR 22003: 2147483648 is out of range for INTEGER
SELECT 32768::smallint;
> ERROR 22003: 32768 is out of range for SMALLINT
SELECT 999.995::decimal(5,2);
> ERROR 22003: 999.995 is out of range for DECIMAL(5,2)
SELECT 1 / (id - 1) FROM t;
> ERROR 22012: division by zero
SELECT 9223372036854775807 + 1.0, 4611686018427387904 * 2.0;
> 9223372036854775808.0 | 9223372036854775808.0

SELECT sign('NaN'::float8) = 0;
> true
