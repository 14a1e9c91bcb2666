-- The catalog's own types.
SELECT 'pg_class'::regclass, 'pg_class'::regclass::oid, 1259::regclass, '1259'::regclass::text, 0::regclass, 1::regclass;
> pg_class | 1259 | pg_class | pg_class | - | 1
SELECT 'nothing'::regclass;
> ERROR 42P01: there is no table or view dba.nothing
SELECT to_regclass('nothing'), to_regclass('pg_catalog.pg_type'), to_regtype('nothing'), to_regnamespace('pg_catalog')::oid;
> NULL | pg_type | NULL | 11
SELECT 'int'::regtype, 'varchar(9)'::regtype, 'timestamp(3) with time zone'::regtype, 'int8[]'::regtype, '"char"'::regtype, 'char'::regtype, 25::regtype;
> integer | character varying | timestamp with time zone | bigint[] | "char" | character | text
SELECT '{int4,25}'::regtype[], 'array_in'::regproc, typinput = 'pg_catalog.array_in'::regproc FROM pg_type WHERE typname = '_int4';
> {integer,text} | array_in | true
SELECT typinput::oid::regprocedure, typinput = 'array_in(cstring, oid, int4)'::regprocedure FROM pg_type WHERE typname = '_int4';
> array_in(cstring,oid,integer) | true
SELECT pg_postmaster_start_time() <= now();
> true
SELECT relname FROM pg_class WHERE oid::regclass IN ('pg_am', 'pg_type') ORDER BY oid::regclass;
> pg_type
> pg_am
SELECT oid FROM pg_class WHERE relname = 'pg_am' UNION ALL SELECT 'pg_type'::regclass;
> 2601
> 1247
SELECT pg_typeof(oid), pg_typeof(relname), pg_typeof(relkind), pg_typeof(relacl), pg_typeof(tableoid::regclass), pg_typeof(xmin), pg_typeof(relpartbound)
  FROM pg_class WHERE oid = 1259;
> oid | name | "char" | aclitem[] | regclass | xid | pg_node_tree
SELECT tableoid::regclass, t.tableoid, typname[0], typname[1] FROM pg_type t WHERE oid = '1007';
> pg_type | 1247 | _ | i
SELECT (-1)::oid, 'abc'::"char", '1 2'::int2vector, ('3 4'::oidvector)[0];
> 4294967295 | a | 1 2 | 3
SELECT 5000000000::oid;
> ERROR 22003: 5000000000 is out of range for BIGINT
SELECT format_type(1042, -1), format_type(1042, NULL), format_type(1015, 14), format_type(1184, 3), format_type(1700, 589830), format_type(0, NULL), format_type(1, NULL);
> bpchar | character | character varying(10)[] | timestamp(3) with time zone | numeric(9,2) | - | ???
SELECT pg_size_pretty(10239::bigint), pg_size_pretty(10240::bigint), pg_size_pretty(10485247::bigint), pg_size_pretty(10485248::bigint), pg_size_pretty(-123456789012::bigint);
> 10239 bytes | 10 kB | 10239 kB | 10 MB | -115 GB
SELECT s[2], upper FROM string_to_array('a,b', ',') s, upper(s[1]);
> b | A
SELECT * FROM pg_options_to_table(ARRAY['a=1', 'b']);
> a | 1
> b | NULL

-- Settings.
SELECT set_config('application_name', 'ledger', false);
> ledger
SELECT setting, current_setting('application_name'), current_setting('nothing', true) FROM pg_settings WHERE name = 'application_name';
> ledger | ledger | NULL
SELECT current_setting('app.tenant');
> ERROR 42704: the setting app.tenant has not been set
SELECT set_config('app.tenant', '7', false);
> 7
BEGIN;
SELECT set_config('app.tenant', '8', true);
> 8
SELECT current_setting('app.tenant');
> 8
COMMIT;
SELECT current_setting('app.tenant');
> 7
SELECT set_config('nothing', '1', false);
> ERROR 42704: there is no setting nothing

-- What information_schema makes of a type and its modifier.
SELECT information_schema._pg_char_max_length(t, m), information_schema._pg_char_octet_length(t, m), information_schema._pg_numeric_precision(t, m),
  information_schema._pg_numeric_precision_radix(t, m), information_schema._pg_numeric_scale(t, m), information_schema._pg_datetime_precision(t, m)
  FROM (VALUES (1043, 14), (25, -1), (23, -1), (701, -1), (1700, 589830), (1700, -1), (1082, -1), (1114, 3), (1184, -1), (1186, -1)) AS v (t, m);
> 10 | 40 | NULL | NULL | NULL | NULL
> NULL | 1073741824 | NULL | NULL | NULL | NULL
> NULL | NULL | 32 | 2 | 0 | NULL
> NULL | NULL | 53 | 2 | NULL | NULL
> NULL | NULL | 9 | 10 | 2 | NULL
> NULL | NULL | NULL | 10 | NULL | NULL
> NULL | NULL | NULL | NULL | NULL | 0
> NULL | NULL | NULL | NULL | NULL | 3
> NULL | NULL | NULL | NULL | NULL | 6
> NULL | NULL | NULL | NULL | NULL | 6
