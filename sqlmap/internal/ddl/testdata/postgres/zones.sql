SET SQLMODE POSTGRES;
SET TIME ZONE 'Europe/Berlin';
CREATE TABLE events (k INTEGER, z TIMESTAMPTZ DEFAULT '2020-07-01 12:00' CHECK (z >= '2020-01-01'), t TIMESTAMP);

-- An index cannot rest on what each session sees differently.
CREATE UNIQUE INDEX ON events ((z::date));
> ERROR 42P17: an index cannot use (z::date), whose value may change
CREATE UNIQUE INDEX ON events ((t::timestamptz));
> ERROR 42P17: an index cannot use (t::timestamptz), whose value may change
CREATE UNIQUE INDEX ON events (extract(hour FROM z));
> ERROR 42P17: an index cannot use extract(hour FROM z), whose value may change
CREATE UNIQUE INDEX ON events (k) WHERE z > t;
> ERROR 42P17: an index cannot use z > t, whose value may change
CREATE TABLE daily (z TIMESTAMPTZ);
CREATE UNIQUE INDEX ON daily (((z AT TIME ZONE 'UTC')::date));
INSERT INTO daily VALUES ('2020-01-01 00:30Z'), ('2020-01-01 23:30Z');
> ERROR 23505: duplicate key (((z AT TIME ZONE 'UTC')::date)) violates unique constraint "daily_expr_idx" of daily: two rows have (DATE '2020-01-01')

-- A constant in a definition means the instant that it meant to its writer.
CREATE UNIQUE INDEX ON events (k) WHERE z < '2020-01-01 01:00';
CREATE VIEW early AS SELECT k FROM events WHERE z < TIMESTAMPTZ '2020-07-01 12:30';
SET TIME ZONE -8;
CREATE VIEW listed AS SELECT k, '2020-07-01 02:00'::timestamptz AS since FROM events WHERE z = ANY ('{2020-07-01 02:00}');
SET TIME ZONE 'Asia/Tokyo';
INSERT INTO events (k) VALUES (1);
> INSERT 1
INSERT INTO events (k, z) VALUES (2, '2019-12-31 22:59Z');
> ERROR 23514: the row violates check constraint "events_z_check" of events: z >= '2020-01-01'
INSERT INTO events (k, z) VALUES (2, '2019-12-31 23:00Z'), (2, '2019-12-31 23:30Z');
> ERROR 23505: duplicate key (k) violates unique constraint "events_k_idx" of events: two rows have (2)
SELECT k, z FROM events;
> 1 | 2020-07-01 19:00:00+09
SELECT * FROM early;
> 1
SELECT * FROM listed;
> 1 | 2020-07-01 19:00:00+09
