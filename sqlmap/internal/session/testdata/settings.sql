-- A setting has its effect, or says that it has none.
CREATE SCHEMA a;
CREATE SCHEMA b;
CREATE TABLE a.both AS SELECT 'a' AS place;
> CREATE TABLE AS 1
CREATE TABLE b.both AS SELECT 'b' AS place;
> CREATE TABLE AS 1
CREATE TABLE b.only AS SELECT 'b' AS place;
> CREATE TABLE AS 1
SET search_path = a, b;
SHOW search_path;
> a, b
SELECT * FROM both;
> a
SELECT * FROM only;
> b
CREATE VIEW v AS SELECT * FROM only;
CREATE INDEX only_place ON only (place);
DROP INDEX only_place;
UPDATE only SET place = 'B';
> UPDATE 1
SET search_path = missing, b, a;
SELECT current_schema(), place FROM both;
> b | b
SET search_path TO "$user", public;
SHOW search_path;
> "$user", public
SELECT * FROM only;
> ERROR 42P01: there is no table or view dba.only
SELECT * FROM a.v;
> B
SET search_path = '';
> WARNING 01000: search_path = "" has no effect: a path cannot be empty, so the default is used
RESET search_path;
SHOW schema;
> dba

DROP TABLE IF EXISTS nothing;
> WARNING 00000: there is no table or view dba.nothing; skipped
SET client_min_messages = warning;
DROP TABLE IF EXISTS nothing;
COMMIT;
> WARNING 25P01: no transaction is open; each statement has committed by itself
SET client_min_messages = error;
COMMIT;
SHOW client_min_messages;
> error
SET client_min_messages = loud;
> ERROR 22023: client_min_messages cannot be "loud": it must be debug, log, info, notice, warning or error
RESET client_min_messages;

SET datestyle = 'ISO, MDY';
SET datestyle = ISO, DMY;
> WARNING 01000: datestyle = "iso, dmy" has no effect: a date is read and written only as year, month and day
SET datestyle = German;
> ERROR 22023: datestyle cannot be "german": only "ISO, MDY" is supported
SHOW datestyle;
> ISO, MDY
SET extra_float_digits = 0;
> WARNING 01000: extra_float_digits = "0" has no effect: a float is always written with all the digits that it needs
SET extra_float_digits = 3;
SET client_encoding = 'SQL_ASCII';
SET client_encoding = 'LATIN1';
> ERROR 22023: client_encoding cannot be "LATIN1": only "UTF8" is supported
SET date_format = EUR;
> WARNING 01000: date_format = "eur" has no effect: in mode INVERTA only the function CHAR follows it, and results do not
SET work_mem = '1kB';
> WARNING 01000: work_mem = "1kB" has no effect: 64kB is the least, and is used instead
SET idle_in_transaction_session_timeout = '1s';
> WARNING 01000: idle_in_transaction_session_timeout = "1s" has no effect: only a server ends an idle session
SET synchronous_commit = off;
> ERROR 22023: synchronous_commit cannot be "off": only "on" is supported
SET server_version = '16';
> ERROR 55P02: the setting server_version cannot be changed
SET serach_path = a;
> ERROR 42704: there is no setting serach_path
SET LOCAL work_mem = '1MB';
> WARNING 25P01: SET LOCAL has no effect outside a transaction
SET transaction_read_only = on;
INSERT INTO b.only VALUES ('c');
> ERROR 25006: INSERT is not possible in a read-only transaction
RESET ALL;
SHOW work_mem;
> 256MB

-- SET LOCAL lasts until the transaction ends. ROLLBACK undoes SET only in mode POSTGRES.
BEGIN;
SET LOCAL work_mem = '1MB';
SET max_recursion = 5;
ROLLBACK;
SELECT current_setting('work_mem'), current_setting('max_recursion');
> 256MB | 5
SET SQLMODE POSTGRES;
BEGIN;
SET max_recursion = 6;
SAVEPOINT s;
SET max_recursion = 7;
ROLLBACK TO s;
SHOW max_recursion;
> 6
ROLLBACK;
SHOW max_recursion;
> 5
SELECT current_schema(), current_setting('abort_on_error');
> public | on

BEGIN;
SAVEPOINT s;
SET TRANSACTION READ ONLY;
ROLLBACK TO s;
SHOW transaction_read_only;
> off
ROLLBACK;

PREPARE p AS SELECT 1;
/* not RESET */ DISCARD ALL;
EXECUTE p;
> ERROR 26000: there is no prepared statement p
SELECT current_schema(), current_setting('abort_on_error');
> dba | off
