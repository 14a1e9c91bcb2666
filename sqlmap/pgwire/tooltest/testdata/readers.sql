-- This first paragraph sets up. Each of the others must give the same rows on Inverta and on PostgreSQL.
CREATE TYPE shop.sky AS ENUM ('sun', 'rain', 'fog');
CREATE DOMAIN shop.seconds AS bigint;
CREATE TABLE shop.reading (
	day date PRIMARY KEY, clock timestamp(3) NOT NULL, instant timestamptz, unix bigint, level numeric(7,3), gusts integer[],
	sky shop.sky, extra jsonb, raw bytea, "Read By" text);
CREATE INDEX reading_by ON shop.reading (lower("Read By"), day);
INSERT INTO shop.reading VALUES
	('2024-03-31', '2024-03-31 01:47:38.25', '2024-03-31 22:47:38.25+00', 1711849658, 1.5, '{4,NULL}', 'fog', '{"wind": {"knots": 12.5}}', '\x00ff', 'Åse'),
	('2023-01-01', '2023-01-01 00:00:00', '2023-10-29 00:30:00+00', 1672531200, -0.25, '{}', 'sun', '{}', '', ''),
	('1969-12-28', '1969-12-28 23:59:59', '1969-12-28 23:59:59+00', -259201, 1000, NULL, 'rain', NULL, NULL, NULL);

-- Npgsql and Power BI know a type by its receiving function, and an array by that one's name.
SELECT t.oid, t.typname, t.typtype, t.typnotnull, p.proname = 'array_recv', t.typelem, r.rngsubtype
FROM pg_type t JOIN pg_proc p ON p.oid = t.typreceive LEFT JOIN pg_range r ON r.rngtypid = t.oid
WHERE t.oid < 10000 AND t.typtype IN ('b', 'r', 'm') AND t.typelem NOT IN (SELECT oid FROM pg_type WHERE typtype = 'c');

-- They and DuckDB load the labels of enumerated types, and the bases of domains.
SELECT typname, typtype, typbasetype, (SELECT string_agg(enumlabel, ' ' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid)
FROM pg_type t WHERE typnamespace = 'shop'::regnamespace AND typtype IN ('e', 'd');

-- A pool cleans a connection with these.
SET SESSION AUTHORIZATION DEFAULT; RESET ALL; CLOSE ALL; UNLISTEN *; DISCARD SEQUENCES; DISCARD TEMP; SET ROLE NONE;
SELECT current_user, pg_advisory_unlock_all();

-- At connecting, they make settings and ask what kind of server it is.
SET ssl_renegotiation_limit = 0; SET lc_monetary = 'C'; SET extra_float_digits = 3;
SELECT current_setting('server_version_num')::integer / 10000, version() LIKE 'PostgreSQL 15.%', pg_is_in_recovery(),
	(SELECT count(*) FROM pg_stat_wal_receiver), (SELECT character_set_name FROM information_schema.character_sets);

-- DuckDB lists columns and keys in one union, with bare NULLs for what each side lacks.
SELECT c.relname, a.attnum, t.typname, a.atttypmod, a.attndims, a.attnotnull, NULL kind, NULL AS members
FROM pg_class c, pg_attribute a, pg_type t
WHERE a.attrelid = c.oid AND t.oid = a.atttypid AND a.attnum > 0 AND c.relkind IN ('r', 'v') AND c.relnamespace::regnamespace::text IN ('shop', 'dba')
UNION ALL
SELECT conrelid::regclass::text, NULL, NULL, NULL, NULL, NULL, contype, conkey FROM pg_constraint
WHERE contype IN ('p', 'u') AND connamespace::regnamespace::text IN ('shop', 'dba');

-- It pushes filters down with every constant as a string, and changes rows by addresses that it keeps as text.
SELECT day FROM shop.reading WHERE level IN ('1.500', '7') AND raw = '\x00ff'::bytea AND "Read By" > 'Z' COLLATE "C" AND sky::varchar = 'fog';
BEGIN;
CREATE LOCAL TEMPORARY TABLE found (place varchar) ON COMMIT DROP;
INSERT INTO found SELECT ctid::text FROM dba.staff_income WHERE isn = 3;
UPDATE dba.staff_income i SET salary = 1 FROM found WHERE i.ctid = place::tid RETURNING isn, income_seqno;
ROLLBACK;

-- Power BI and Metabase read columns from the standard's views, and comments by a formatted name.
SELECT table_name, column_name, ordinal_position, data_type, udt_schema, udt_name, is_nullable, is_identity, is_generated, numeric_scale,
	datetime_precision, column_default LIKE 'nextval(%' IS TRUE, col_description(format('%I.%I', table_schema, table_name)::regclass::oid, ordinal_position)
FROM information_schema.columns WHERE table_schema = 'shop' OR table_name LIKE 'staff%';

-- Power BI makes its relationships from foreign keys, also those of subtables.
SELECT child.table_name, child.column_name, parent.table_name, parent.column_name
FROM information_schema.referential_constraints r
JOIN information_schema.key_column_usage child USING (constraint_schema, constraint_name)
JOIN information_schema.key_column_usage parent
	ON (parent.constraint_schema, parent.constraint_name, parent.ordinal_position) = (unique_constraint_schema, unique_constraint_name, child.ordinal_position);

-- Metabase names columns after the privileges that it tests.
SELECT tablename AS table, has_any_column_privilege(user, quote_ident(schemaname) || '.' || quote_ident(tablename), 'update') AS update
FROM pg_tables WHERE schemaname IN ('shop', 'dba') AND has_schema_privilege(user, schemaname, 'usage');

-- It, Superset and DBeaver take an index apart by position.
SELECT index::regclass::text, place, pg_get_indexdef(index, place, false), plain
FROM (SELECT indexrelid AS index, (information_schema._pg_expandarray(indkey)).n AS place, pg_get_expr(indpred, indrelid) IS NULL AS plain
	FROM pg_index JOIN pg_class c ON c.oid = indrelid WHERE relnamespace::regnamespace::text IN ('shop', 'dba')) parts;

-- It samples values, and unfolds JSON into columns.
SELECT count(substring(surname, 1, 3)) FROM dba.staff TABLESAMPLE SYSTEM (100);
SELECT (extra #>> ARRAY['wind', 'knots']::text[])::decimal, length(extra::text) FROM shop.reading WHERE sky = CAST('fog' AS "shop"."sky");

-- It groups by units of the calendar in the report's zone, with weeks that may start on Sunday.
SET SESSION TIMEZONE TO 'Europe/Oslo';
SELECT date_trunc('quarter', instant), instant::date, date_trunc('week', clock + INTERVAL '1 day') - INTERVAL '1 day', date_trunc('month', day)::date,
	extract(dow FROM instant)::integer, extract(week FROM day)::integer, timezone('Asia/Tokyo', timezone('UTC', clock)),
	extract(month FROM age(clock, TIMESTAMP '2001-05-31'))::integer, day < (now() + INTERVAL '-30 day')::date
FROM shop.reading;
SELECT date_trunc('year', start_date)::date, count(*), percentile_cont(0.5) WITHIN GROUP (ORDER BY cruise_price) FROM dba.cruise GROUP BY 1;

-- Superset adds steps to a truncated time, and counts from the epoch.
SELECT date_trunc('hour', clock) + floor(extract(minute FROM clock) / 15) * INTERVAL '15 minutes', TIMESTAMP 'epoch' + INTERVAL '1 second' * unix,
	clock >= to_timestamp('2024-03-31 01:47:38.250000', 'YYYY-MM-DD HH24:MI:SS.US'), day < to_date('2023-01-02', 'YYYY-MM-DD')
FROM shop.reading;

-- Grafana rounds seconds down to a step, which it may write with an exponent, between bounds with nanoseconds.
SELECT floor(extract(epoch FROM instant) / 600) * 600 AS "time", (floor(extract(epoch FROM clock) / 6.048e+05) * 6.048e+05)::bigint, max(level)
FROM shop.reading WHERE instant BETWEEN '1969-01-01T00:00:00.123456789Z' AND '2024-03-31T22:47:38.25Z' GROUP BY 1, 2;
SELECT floor(extract(epoch FROM start_date) / 86400) * 86400, count(*) FROM dba.cruise WHERE start_date > '2000-01-01T00:00:00Z' GROUP BY 1;

-- Its editor takes the name of a table apart, or else looks through the search path.
SELECT quote_ident(column_name) FROM information_schema.columns, parse_ident('Shop."reading"') AS name WHERE table_schema = name[1] AND table_name = name[2];
SET search_path = dba, shop;
SELECT trim(path[n]) FROM string_to_array(current_setting('search_path'), ',') path, generate_series(1, array_upper(path, 1)) n;

-- DBeaver reads whole rows of the catalog, with comments, defaults and definitions beside them.
SELECT relname, relkind, relispartition, pg_get_partkeydef(oid), pg_get_expr(relpartbound, oid), pg_total_relation_size(oid) >= 0, description
FROM (SELECT c.* FROM pg_class c) c LEFT JOIN pg_description ON objoid = c.oid AND objsubid = 0 AND classoid = 'pg_class'::regclass
WHERE relnamespace IN ('shop'::regnamespace, 'dba'::regnamespace);
SELECT adrelid::regclass::text, adnum, pg_get_expr(adbin, adrelid, true) FROM pg_attrdef;
SELECT conname, conkey, confkey, confdeltype, CASE contype WHEN 'c' THEN "substring"(pg_get_constraintdef(oid), 7) END
FROM pg_constraint WHERE connamespace IN ('shop'::regnamespace, 'dba'::regnamespace);
