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
