-- What a migration in mode POSTGRES has made is found without a mode.
SET SQLMODE POSTGRES;
CREATE TYPE rig AS ENUM ('sloop', 'ketch');
CREATE TABLE boat (id serial, rig rig, tide time);
SET SQLMODE INVERTA;
SELECT 'ketch'::rig, nextval('boat_id_seq'), current_schemas(false);
> ketch | 1 | {dba,public}
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'boat'::regclass ORDER BY attnum;
> integer
> rig
> time without time zone
SELECT column_default FROM information_schema.columns WHERE table_name = 'boat' AND column_name = 'id';
> nextval('boat_id_seq'::regclass)
-- A name of the user's own comes first.
CREATE TYPE rig AS ENUM ('yawl');
CREATE SEQUENCE boat_id_seq START 70;
SELECT 'yawl'::rig, nextval('boat_id_seq');
> yawl | 70
SELECT column_default FROM information_schema.columns WHERE table_name = 'boat' AND column_name = 'id';
> nextval('public.boat_id_seq'::regclass)
