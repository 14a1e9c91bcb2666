-- A domain is a type with a base, a default and checks.
CREATE DOMAIN grade FIXED(2) DEFAULT 1 CHECK (grade BETWEEN 1 AND 6);
COMMENT ON DOMAIN grade IS 'at school';
SELECT oid::regtype, typtype, format_type(typbasetype, typtypmod), typdefault, obj_description(oid, 'pg_type') FROM pg_type WHERE oid = 'grade'::regtype;
> grade | d | numeric(2,0) | 1 | at school
SELECT conname, pg_get_constraintdef(oid, true) FROM pg_constraint WHERE contypid = 'grade'::regtype;
> grade_check | CHECK (value BETWEEN 1 AND 6)
SELECT domain_name, data_type, numeric_precision, domain_default FROM information_schema.domains;
> grade | numeric | 2 | 1
SET search_path = pg_catalog;
SELECT 'dba.grade'::regtype, pg_type_is_visible('dba.grade'::regtype);
> dba.grade | false
