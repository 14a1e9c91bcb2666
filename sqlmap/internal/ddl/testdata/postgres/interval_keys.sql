SET SQLMODE POSTGRES;

-- Intervals that are equal are one key, however they are written.
CREATE TABLE terms (span INTERVAL PRIMARY KEY, n INTEGER);
INSERT INTO terms VALUES ('1 day', 1), ('30 days', 2);
> INSERT 2
INSERT INTO terms VALUES ('24 hours', 3);
> ERROR 23505: duplicate key (span) violates unique constraint "terms_pkey" of terms: two rows have (INTERVAL '24:00:00')
INSERT INTO terms VALUES ('2 days', 3), ('48 hours', 4);
> ERROR 23505: duplicate key (span) violates unique constraint "terms_pkey" of terms: two rows have (INTERVAL '48:00:00')
UPDATE terms SET span = '1 mon' WHERE n = 1;
> ERROR 23505: duplicate key (span) violates unique constraint "terms_pkey" of terms: two rows have (INTERVAL '30 days')
UPDATE terms SET span = '24 hours' WHERE n = 1;
> UPDATE 1
INSERT INTO terms VALUES ('1 day', 5) ON CONFLICT DO NOTHING;
> SQLCODE 100
INSERT INTO terms VALUES ('1 mon', 6) ON CONFLICT (span) DO UPDATE SET n = excluded.n;
> INSERT 1
SELECT * FROM terms ORDER BY n;
> 24:00:00 | 1
> 30 days | 6

CREATE TABLE plans (k INTEGER, span INTERVAL, written TEXT UNIQUE);
INSERT INTO plans VALUES (1, '1 day', '1 day'), (1, '24 hours', '24 hours'), (2, '1 day', NULL);
> INSERT 3
ALTER TABLE plans ADD UNIQUE (k, span);
> ERROR 23505: duplicate key (k, span) violates unique constraint "plans_k_span_key" of plans: two rows have (1, INTERVAL '24:00:00')
CREATE UNIQUE INDEX ON plans (span, k);
> ERROR 23505: duplicate key (span, k) violates unique constraint "plans_span_k_idx" of plans: two rows have (INTERVAL '24:00:00', 1)
ALTER TABLE plans ALTER written TYPE INTERVAL USING written::interval;
> ERROR 23505: duplicate key (written) violates unique constraint "plans_written_key" of plans: two rows have (INTERVAL '24:00:00')
