SET SQLMODE POSTGRES;
CREATE TABLE stock (part INT PRIMARY KEY, count INT NOT NULL CHECK (count >= 0), note TEXT DEFAULT 'new');
CREATE TABLE moves (part INT, delta INT);
INSERT INTO stock VALUES (1, 10, 'a'), (2, 5, 'b'), (3, 7, 'c'), (4, 1, 'd');
> INSERT 4
INSERT INTO moves VALUES (1, 3), (2, -5), (3, 0), (5, 8), (6, -1), (NULL, -2);
> INSERT 6

-- The first WHEN that fits a row counts.
MERGE INTO stock s USING moves m ON s.part = m.part
  WHEN MATCHED AND m.delta = 0 THEN DO NOTHING
  WHEN MATCHED AND s.count + m.delta = 0 THEN DELETE
  WHEN MATCHED THEN UPDATE SET count = count + delta, note = note || '!'
  WHEN NOT MATCHED AND delta > 0 THEN INSERT (part, count) VALUES (part, delta)
  WHEN NOT MATCHED THEN DO NOTHING;
> MERGE 3
SELECT * FROM stock ORDER BY part;
> 1 | 13 | a!
> 3 | 7 | c
> 4 | 1 | d
> 5 | 8 | new

-- Other sources. Subqueries see the table as it was.
WITH wanted (part) AS (VALUES (1), (7), (8))
MERGE INTO stock USING wanted ON stock.part = wanted.part
  WHEN NOT MATCHED THEN INSERT VALUES (wanted.part, (SELECT COUNT(*) FROM stock WHERE part < wanted.part), DEFAULT)
  WHEN MATCHED THEN UPDATE SET (count, note) = (SELECT MAX(delta), 'max' FROM moves);
> MERGE 3
MERGE INTO stock s USING stock t JOIN moves m ON m.part = t.part ON s.part = t.part + 1 WHEN MATCHED THEN UPDATE SET count = t.count;
> MERGE 1
SELECT * FROM stock ORDER BY part;
> 1 | 8 | max
> 3 | 7 | c
> 4 | 7 | d
> 5 | 8 | new
> 7 | 4 | new
> 8 | 4 | new

-- A row can change only once, but may match more often.
MERGE INTO stock USING (VALUES (1, 1), (1, 2)) v (p, n) ON part = p WHEN MATCHED THEN UPDATE SET count = n;
> ERROR 21000: MERGE would change a row of stock twice
MERGE INTO stock USING (VALUES (1, 1), (1, 2)) v (p, n) ON part = p WHEN MATCHED AND n = 1 THEN DELETE WHEN MATCHED THEN UPDATE SET count = n;
> ERROR 21000: MERGE would change a row of stock twice
MERGE INTO stock USING (VALUES (1, 1), (1, 2)) v (p, n) ON part = p WHEN MATCHED AND n = 2 THEN UPDATE SET count = n;
> MERGE 1
MERGE INTO stock USING (VALUES (9), (9)) v (p) ON part = p WHEN NOT MATCHED THEN INSERT VALUES (p, 0);
> ERROR 23505: duplicate key (part) violates unique constraint "stock_pkey" of stock: duplicate value 9 of the unique descriptor part (AA): the record with ISN 9 has it already
MERGE INTO stock USING (VALUES (3), (9)) v (p) ON part = p WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (p, -1);
> ERROR 23514: the row violates check constraint "stock_count_check" of stock: count >= 0
MERGE INTO stock USING (VALUES (9)) v (p) ON part = p WHEN NOT MATCHED THEN INSERT DEFAULT VALUES;
> ERROR 23502: column "part" of stock is NOT NULL, and needs a value
MERGE INTO stock USING moves m ON stock.part = m.part WHEN MATCHED THEN DELETE WHEN MATCHED AND delta > 0 THEN DELETE;
> ERROR 42601: no row can reach this WHEN, since an earlier one has no condition
MERGE INTO stock USING moves m ON stock.part = m.part WHEN NOT MATCHED THEN INSERT VALUES (stock.part, 1);
> ERROR 42P01: there is no table stock in FROM
MERGE INTO stock USING moves m ON stock.part = m.part WHEN NOT MATCHED THEN DELETE;
> ERROR 42601: syntax error at "DELETE": expected INSERT or DO
MERGE INTO stock USING moves m ON stock.part = m.part WHEN MATCHED THEN DO NOTHING;
> SQLCODE 100
SELECT * FROM stock ORDER BY part;
> 1 | 2 | max
> 3 | 7 | c
> 4 | 7 | d
> 5 | 8 | new
> 7 | 4 | new
> 8 | 4 | new

-- Foreign keys.
CREATE TABLE orders (part INT REFERENCES stock ON DELETE CASCADE, n INT);
INSERT INTO orders VALUES (1, 1), (3, 3);
> INSERT 2
MERGE INTO orders USING (VALUES (99)) v (p) ON part = p WHEN NOT MATCHED THEN INSERT VALUES (p, 0);
> ERROR 23503: stock has no row with part = 99, to which foreign key "orders_part_fkey" of orders refers
MERGE INTO stock USING (VALUES (1)) v (p) ON part = p WHEN MATCHED THEN DELETE;
> MERGE 1
SELECT * FROM orders;
> 3 | 3

-- A prepared one, run twice.
PREPARE restock (INT) AS
  MERGE INTO stock s USING (SELECT COALESCE(part, 0) AS part, SUM(delta) AS n FROM moves GROUP BY ROLLUP (part) HAVING part > 2) m ON s.part = m.part
  WHEN MATCHED AND EXISTS (SELECT 1 FROM orders o WHERE o.part = s.part) THEN UPDATE SET count = $1, note = DEFAULT
  WHEN NOT MATCHED THEN INSERT (count, part) VALUES ($1 + m.n, m.part);
EXECUTE restock (20);
> MERGE 2
EXECUTE restock (30);
> MERGE 1
SELECT * FROM stock WHERE part IN (3, 5, 6) ORDER BY part;
> 3 | 30 | new
> 5 | 8 | new
> 6 | 19 | new
