SET SQLMODE POSTGRES;
CREATE TABLE berths (id INT PRIMARY KEY, code VARCHAR(5) UNIQUE, boat TEXT, nights INT NOT NULL DEFAULT 1 CONSTRAINT positive CHECK (nights > 0));
INSERT INTO berths VALUES (1, 'A', 'Petrel', 2), (2, 'B', 'Tern', 3);
> INSERT 2

-- DO NOTHING: by any key, by one, and among the new rows themselves.
INSERT INTO berths (id, code) VALUES (1, 'X'), (3, 'B'), (4, 'D'), (4, 'E'), (5, 'D') ON CONFLICT DO NOTHING RETURNING id, code;
> 4 | D
INSERT INTO berths (id, code) VALUES (1, 'X') ON CONFLICT (id) DO NOTHING RETURNING id;
> SQLCODE 100
INSERT INTO berths (id, code) VALUES (9, 'A') ON CONFLICT (id) DO NOTHING;
> ERROR 23505: duplicate key (code) violates unique constraint "berths_code_key" of berths: duplicate value "A" of the unique descriptor code (AB): the record with ISN 1 has it already
INSERT INTO berths (id, code) VALUES (9, 'A') ON CONFLICT ON CONSTRAINT berths_code_key DO NOTHING;
> SQLCODE 100
INSERT INTO berths (id, code) VALUES (6, NULL), (7, NULL) ON CONFLICT (code) WHERE code IS NOT NULL DO NOTHING RETURNING id;
> 6
> 7

-- DO UPDATE.
INSERT INTO berths AS b (id, boat, nights) VALUES (1, 'Skua', 5), (8, 'Auk', 1)
  ON CONFLICT (id) DO UPDATE SET boat = excluded.boat, nights = b.nights + excluded.nights RETURNING *;
> 1 | A | Skua | 7
> 8 | NULL | Auk | 1
INSERT INTO berths (id, nights) VALUES (1, 4), (2, 4)
  ON CONFLICT (id) DO UPDATE SET nights = excluded.nights WHERE berths.nights < excluded.nights RETURNING id, nights;
> 2 | 4
INSERT INTO berths (id, code) SELECT id + 100, code FROM berths WHERE code < 'C'
  ON CONFLICT (code) DO UPDATE SET (id, boat, nights) = (excluded.id, excluded.boat, DEFAULT);
> INSERT 2
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id) DO UPDATE SET nights = (SELECT COUNT(*) FROM berths o WHERE o.id > excluded.id) RETURNING nights;
> 5
SELECT * FROM berths ORDER BY id;
> 4 | D | NULL | 5
> 6 | NULL | NULL | 1
> 7 | NULL | NULL | 1
> 8 | NULL | Auk | 1
> 101 | A | NULL | 1
> 102 | B | NULL | 1

-- What is refused leaves nothing behind.
INSERT INTO berths (id) VALUES (4), (4) ON CONFLICT (id) DO UPDATE SET nights = 9;
> ERROR 21000: ON CONFLICT DO UPDATE would change a row of berths that the statement has stored or changed already
INSERT INTO berths (id) VALUES (20), (20) ON CONFLICT (id) DO UPDATE SET nights = 9;
> ERROR 21000: ON CONFLICT DO UPDATE would change a row of berths that the statement has stored or changed already
INSERT INTO berths (id) VALUES (21), (4) ON CONFLICT (id) DO UPDATE SET code = 'A';
> ERROR 23505: duplicate key (code) violates unique constraint "berths_code_key" of berths: duplicate value "A" of the unique descriptor code (AB): the record with ISN 1 has it already
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id) DO UPDATE SET nights = 0;
> ERROR 23514: the row violates check constraint "positive" of berths: nights > 0
INSERT INTO berths (id, nights) VALUES (4, 0) ON CONFLICT DO NOTHING;
> ERROR 23514: the row violates check constraint "positive" of berths: nights > 0
INSERT INTO berths (id, nights) VALUES (4, NULL) ON CONFLICT DO NOTHING;
> ERROR 23502: column "nights" of berths is NOT NULL, and needs a value
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id) DO UPDATE SET nights = nights + 1;
> ERROR 42702: column nights is ambiguous
INSERT INTO berths (id) VALUES (4) ON CONFLICT (boat) DO NOTHING;
> ERROR 42P10: berths has no primary key, unique constraint or unique index on just the columns that ON CONFLICT names
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id, code) DO NOTHING;
> ERROR 42P10: berths has no primary key, unique constraint or unique index on just the columns that ON CONFLICT names
INSERT INTO berths (id) VALUES (4) ON CONFLICT (lower(code)) DO NOTHING;
> ERROR 42P10: berths has no unique index on this expression
INSERT INTO berths (id) VALUES (4) ON CONFLICT (hull) DO NOTHING;
> ERROR 42703: berths has no column hull
INSERT INTO berths (id) VALUES (4) ON CONFLICT ON CONSTRAINT unheard DO NOTHING;
> ERROR 42704: berths has no constraint unheard
INSERT INTO berths (id) VALUES (4) ON CONFLICT ON CONSTRAINT positive DO NOTHING;
> ERROR 42809: constraint positive is neither a primary key nor a unique constraint
INSERT INTO berths (id) VALUES (4) ON CONFLICT DO UPDATE SET nights = 1;
> ERROR 42601: ON CONFLICT DO UPDATE needs the columns of a key, or ON CONSTRAINT and its name
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id) DO UPDATE SET nights = 1 RETURNING excluded.id;
> ERROR 42P01: there is no table excluded in FROM
SELECT COUNT(*), SUM(nights) FROM berths;
> 6 | 10

-- A key of several columns, a unique index, and foreign keys on both sides.
CREATE TABLE fees (berth INT REFERENCES berths ON UPDATE CASCADE, year INT, amount NUMERIC(6,2), note TEXT);
CREATE UNIQUE INDEX one_fee ON fees (berth, year);
INSERT INTO fees VALUES (4, 2025, 10);
> INSERT 1
INSERT INTO fees VALUES (4, 2025, 2.255), (4, 2026, 1) ON CONFLICT (year, berth) DO UPDATE SET amount = fees.amount + excluded.amount * 2;
> INSERT 2
> WARNING 01S07: column "amount" of fees: 2.255 became 2.26 to fit NUMERIC(6,2)
> WARNING 01S07: 2.255 became 2.26 to fit NUMERIC(6,2)
INSERT INTO fees VALUES (4, 2025) ON CONFLICT (year, berth) DO UPDATE SET berth = 999;
> ERROR 23503: berths has no row with id = 999, to which foreign key "fees_berth_fkey" of fees refers
INSERT INTO berths (id) VALUES (4) ON CONFLICT (id) DO UPDATE SET id = 44;
> INSERT 1
SELECT * FROM fees ORDER BY year;
> 44 | 2025 | 14.52 | NULL
> 44 | 2026 | 1.00 | NULL
