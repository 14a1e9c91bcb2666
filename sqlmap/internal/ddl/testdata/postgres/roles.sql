-- Roles, and the privileges that come through them.
SET SQLMODE POSTGRES;
CREATE ROLE readers;
CREATE ROLE writers NOLOGIN IN ROLE readers;
CREATE USER ann WITH LOGIN PASSWORD 'secret' IN ROLE writers;
CREATE ROLE bob LOGIN NOINHERIT CONNECTION LIMIT -1;
CREATE ROLE readers;
> ERROR 42710: user readers exists already
GRANT ann TO readers;
> ERROR 0LP01: readers cannot be a member of ann, which is a member of it
GRANT missing TO ann;
> ERROR 42704: there is no user missing
GRANT readers TO bob;
CREATE SCHEMA app;
CREATE TABLE app.t (id SERIAL, n INT GENERATED ALWAYS AS IDENTITY, a INT);
CREATE VIEW app.v AS SELECT count(*) AS n FROM app.t;
GRANT SELECT ON ALL TABLES IN SCHEMA app TO readers;
GRANT INSERT, UPDATE, TRUNCATE ON ALL TABLES IN SCHEMA app TO writers;
> WARNING 01000: the privilege TRUNCATE has no effect
SET ROLE ann;
SELECT current_user;
> ann
SELECT n FROM app.v;
> ERROR 42501: user ann has no USAGE privilege on schema app
RESET ROLE;
GRANT USAGE ON SCHEMA app TO readers;
SET ROLE ann;
SELECT n FROM app.v;
> 0
INSERT INTO app.t (a) VALUES (1);
> ERROR 42501: user ann has no USAGE privilege on app.t_id_seq
INSERT INTO app.t (id) VALUES (1);
> INSERT 1
DELETE FROM app.t;
> ERROR 42501: user ann has no DELETE privilege on app.t
CREATE TABLE app.mine (a INT);
> ERROR 42501: schema app belongs to dba; user ann may not change it
CREATE ROLE eve;
> ERROR 42501: only the DBA may create or alter a role
GRANT readers TO writers;
> ERROR 42501: user ann may not grant or revoke role readers
RESET ROLE;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA app TO writers;
GRANT CREATE ON SCHEMA app TO writers;
GRANT INSERT ON SEQUENCE app.t_id_seq TO writers;
> ERROR 0LP01: app.t_id_seq has no INSERT privilege
GRANT USAGE ON app.t TO writers;
> ERROR 0LP01: app.t has no USAGE privilege
SET ROLE ann;
INSERT INTO app.t (a) VALUES (1) RETURNING id, n;
> 1 | 2
SELECT setval('app.t_id_seq', 5);
> ERROR 42501: user ann has no UPDATE privilege on app.t_id_seq
SELECT * FROM app.t_id_seq;
> ERROR 42501: user ann has no SELECT privilege on app.t_id_seq
CREATE TABLE app.mine (id SERIAL);
INSERT INTO app.mine DEFAULT VALUES;
> INSERT 1
DROP TABLE app.t;
> ERROR 42501: app.t belongs to dba; user ann may not change it
ALTER TABLE app.mine OWNER TO bob;
> ERROR 42501: user ann is not a member of role bob
ALTER TABLE app.mine OWNER TO writers;
INSERT INTO app.mine DEFAULT VALUES RETURNING id;
> 2

-- NOINHERIT needs SET ROLE, which goes by the session's user.
SET SESSION AUTHORIZATION bob;
SELECT n FROM app.v;
> ERROR 42501: user bob has no USAGE privilege on schema app
SET ROLE readers;
SELECT session_user, current_user, n FROM app.v;
> bob | readers | 2
SET ROLE writers;
> ERROR 42501: user bob may not act as writers
SET ROLE missing;
> ERROR 22023: there is no role missing
SET ROLE NONE;
BEGIN;
SET LOCAL ROLE readers;
SELECT current_user;
> readers
COMMIT;
SELECT current_user;
> bob
BEGIN;
SET ROLE readers;
ROLLBACK;
SELECT current_user;
> bob
RESET SESSION AUTHORIZATION;

-- Default privileges count for what is made later.
ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT SELECT ON TABLES TO readers;
ALTER DEFAULT PRIVILEGES GRANT USAGE, SELECT ON SEQUENCES TO readers;
CREATE TABLE app.later (id SERIAL);
CREATE TABLE outside (a INT);
ALTER DEFAULT PRIVILEGES IN SCHEMA app REVOKE SELECT ON TABLES FROM readers;
CREATE TABLE app.last (a INT);
SET ROLE readers;
SELECT count(*), nextval('app.later_id_seq') FROM app.later;
> 0 | 1
SELECT * FROM outside;
> ERROR 42501: user readers has no SELECT privilege on public.outside
SELECT * FROM app.last;
> ERROR 42501: user readers has no SELECT privilege on app.last
RESET ROLE;

-- A grant option is used in the name of the role that has it.
GRANT SELECT ON outside TO writers WITH GRANT OPTION;
SET ROLE ann;
GRANT SELECT ON outside TO bob;
SET ROLE bob;
SELECT count(*) FROM outside;
> 0
RESET ROLE;
REVOKE SELECT ON outside FROM writers;
> ERROR 2BP01: the privilege cannot be revoked, because the SELECT privilege that writers granted bob on public.outside depends on it
REVOKE SELECT ON outside FROM writers CASCADE;
REVOKE ALL ON ALL TABLES IN SCHEMA app FROM readers;
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
REVOKE writers FROM ann;
SET ROLE ann;
SELECT * FROM app.mine;
> ERROR 42501: user ann has no USAGE privilege on schema app
CREATE TABLE hers (a INT);
> ERROR 42501: schema public belongs to dba; user ann may not change it
RESET ROLE;

DROP ROLE writers;
> ERROR 2BP01: user writers cannot be dropped, because table mine depends on it
REASSIGN OWNED BY writers TO bob;
DROP OWNED BY writers;
DROP ROLE writers;
DROP OWNED BY bob;
SELECT * FROM app.mine;
> ERROR 42P01: there is no table or view app.mine
DROP ROLE IF EXISTS bob, writers;
> WARNING 00000: there is no user writers; skipped
