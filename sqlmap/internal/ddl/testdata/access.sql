-- Who may connect, and what the privileges on the database allow.
CREATE ROLE staff;
CREATE ROLE ann LOGIN PASSWORD 'SCRAM-SHA-256$4096:c2FsdHNhbHRzYWx0c2FsdA==$ImaQVZQV+IeLzoMwTjilYykQoqdoPi88JTmcde14lj8=:JsIyOkdSkSVGa+jqqHB5WIyRDMqFBTPomZRdhQCsTBw=';
CONNECT TO DEFAULT AS c USER staff;
> ERROR 28000: role staff cannot connect
CREATE ROLE root SUPERUSER;
> ERROR 0A000: SUPERUSER is not supported
REVOKE CONNECT, TEMPORARY ON DATABASE inverta FROM PUBLIC;
CONNECT TO DEFAULT AS c USER ann PASSWORD 'pw';
> ERROR 42501: user ann has no CONNECT privilege
GRANT CONNECT ON DATABASE inverta TO staff;
GRANT staff TO ann;
CONNECT TO DEFAULT AS c USER ann PASSWORD 'pw';
CREATE TEMP TABLE t (a INT);
> ERROR 42501: user ann has no TEMPORARY privilege
CREATE SCHEMA app;
> ERROR 42501: only the DBA may create a schema
SET ROLE dba;
> ERROR 42501: user ann may not act as dba
SET SESSION AUTHORIZATION dba;
> ERROR 42501: user ann may not act as dba
ALTER ROLE ann CREATEROLE;
> ERROR 42501: only the DBA may create or alter a role
ALTER ROLE ann WITH ENCRYPTED PASSWORD 'other';
SET CONNECTION DEFAULT;
GRANT ALL PRIVILEGES ON DATABASE inverta TO staff;
SET CONNECTION c;
CREATE TEMP TABLE t (a INT);
CREATE SCHEMA app;
SELECT has_schema_privilege('app', 'CREATE'), has_database_privilege('inverta', 'CREATE'), has_database_privilege('public', 'inverta', 'CONNECT');
> true | true | false

-- A domain of the store's own keeps the name SERIAL.
SET CONNECTION DEFAULT;
CREATE DOMAIN serial AS CHAR(8);
CREATE TABLE part (number serial);
\columns SELECT number FROM part
> number CHAR(8)
