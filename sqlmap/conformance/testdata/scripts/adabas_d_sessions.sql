SET SQLMODE ADABAS_D;
CREATE TABLE t (k FIXED(3) KEY, v FIXED(3));
INSERT t VALUES (1, 0);
> INSERT 1
SUBTRANS BEGIN;
INSERT t VALUES (2, 0);
> INSERT 1
SUBTRANS BEGIN;
INSERT t VALUES (3, 0);
> INSERT 1
SUBTRANS ROLLBACK;
SUBTRANS END;
SUBTRANS END;
> ERROR 3B001: the transaction has no savepoint (subtransaction)
COMMIT;
SELECT k FROM t;
> 1
> 2

-- Locks.
LOCK ROW t KEY k = 1 IN EXCLUSIVE MODE;
\session second
SET SQLMODE ADABAS_D;
SET lock_timeout '10ms';
UPDATE t SET v = 1 KEY k = 1;
> ERROR 55P03, SQLCODE 500: file 1001 (t), ISN 1: the record is still held by another transaction after 10ms (response 145)
LOCK (NOWAIT) TABLE t IN SHARE MODE;
> ERROR 55P03, SQLCODE 500: file 1001 (t): the file is held by another transaction (response 145)
SELECT DIRECT v FROM t KEY k = 1 WITH LOCK (NOWAIT) EXCLUSIVE;
> ERROR 55P03, SQLCODE 500: file 1001 (t), ISN 1: the record is held by another transaction (response 145)
\session first
UNLOCK ROW t KEY k = 1 IN EXCLUSIVE MODE;
\session second
UPDATE t SET v = 1 KEY k = 1;
> UPDATE 1
\session first
ROLLBACK;
\session second
COMMIT KEEP LOCK TABLE t IN EXCLUSIVE MODE;
\session first
LOCK (NOWAIT) ROW t KEY k = 2 IN SHARE MODE;
> ERROR 55P03, SQLCODE 500: file 1001 (t): the file is held by another transaction (response 145)
\session second
ROLLBACK;
\session first
LOCK ROW t KEY k = 1 OPTIMISTIC;
SELECT v FROM t WHERE k = 2 WITH LOCK OPTIMISTIC;
> 0
\session second
UPDATE t SET v = 2 KEY k = 1;
> UPDATE 1
COMMIT;
\session first
UPDATE t SET v = 9 KEY k = 2;
> UPDATE 1
UPDATE t SET v = 9 KEY k = 1;
> ERROR 55006: another transaction has changed a row since its optimistic lock
SELECT * FROM t;
> 1 | 2
> 2 | 9
COMMIT;

-- The monitor.
MONITOR ON;
DELETE t KEY k = 7;
> SQLCODE 100
MONITOR OFF;
DELETE t KEY k = 7;
> SQLCODE 100
SELECT * FROM sysdba.monitor WHERE value > 0;
> SQL COMMANDS | 2
> DELETES | 1
SELECT kernel FROM versions;
> Inverta

-- Users.
CREATE USER boss PASSWORD secret DBA NOT EXCLUSIVE;
CREATE USER other PASSWORD secret DBA PERMLIMIT 100;
> WARNING 01000: PERMLIMIT 100 has no effect
GRANT SELUPD (v), SELECT (k), INDEX ON t TO boss;
CONNECT boss IDENTIFIED BY wrong;
> ERROR 28P01: user "boss" is not known, or the password is wrong
CONNECT boss IDENTIFIED BY secret SQLMODE ORACLE;
> ERROR 0A000: SQLMODE ORACLE is not supported
CONNECT boss IDENTIFIED BY secret SQLMODE ADABAS ISOLATION LEVEL 3 TIMEOUT 90;
> WARNING 01000: TIMEOUT 90 has no effect
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed
SHOW default_transaction_isolation;
> serializable
UPDATE t SET v = 5 KEY k = 1;
> UPDATE 1
CREATE INDEX t.v;
ALTER TABLE t ADD w FIXED(1);
> ERROR 42501: dba.t belongs to dba; user boss may not change it
CREATE USER third PASSWORD x DBA;
> ERROR 42501: only the DBA may give the class DBA
CREATE USER plain PASSWORD x;
CREATE USER twin PASSWORD x LIKE plain;
CREATE USERGROUP team RESOURCE;
CREATE USER ann PASSWORD x USERGROUP team;
CREATE USER bob PASSWORD x USERGROUP team;
DROP USER other;
> ERROR 42501: other is managed by dba
ALTER PASSWORD wrong TO better;
> ERROR 28P01: user "boss" is not known, or the password is wrong
ALTER PASSWORD secret TO better;
ALTER PASSWORD ann y;
> ERROR 42501: only the DBA may change the password of another user
COMMENT ON USER plain IS 'reads';
SELECT * FROM users;
> BOSS | TEAM | ANN | RESOURCE | MULTIPLE | NULL
> BOSS | TEAM | BOB | RESOURCE | MULTIPLE | NULL
> DBA | NULL | BOSS | DBA | MULTIPLE | NULL
> BOSS | NULL | PLAIN | STANDARD | MULTIPLE | reads
> BOSS | TEAM | NULL | RESOURCE | MULTIPLE | NULL
> BOSS | NULL | TWIN | STANDARD | MULTIPLE | NULL
SELECT username FROM connectedusers;
> BOSS
COMMIT;
CONNECT plain IDENTIFIED BY x;
CREATE TABLE mine (a FIXED(1));
> ERROR 42501: user plain is STANDARD, and may create only temporary tables
CREATE TABLE temp.mine (a FIXED(1));
CREATE VIEW one AS SELECT 1 a;
CREATE USER more PASSWORD x;
> ERROR 42501: only the DBA may create or alter a user
CREATE DOMAIN d FIXED(1);
> ERROR 42501: only the DBA may create a domain
MONITOR ON;
> ERROR 42501: only a user of class DBA may switch the monitor
LOCK TABLE t IN SHARE MODE;
> ERROR 42501: user plain has no SELECT privilege on dba.t
CREATE SYNONYM s FOR t;
> ERROR 42501: user plain has no SELECT privilege on dba.t
CREATE TABLE temp.copy LIKE t;
> ERROR 42501: user plain has no SELECT privilege on dba.t
SELECT COUNT(*) FROM tablestatistics;
> 1
CONNECT team IDENTIFIED BY '';
> ERROR 28000: there is no user team
CONNECT ann IDENTIFIED BY x;
CREATE TABLE ours (a FIXED(1));
GRANT SELECT ON ours TO plain WITH GRANT OPTION;
CONNECT bob IDENTIFIED BY x;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed
SELECT USER, USERGROUP, owner FROM tables WHERE tablename = 'OURS';
> BOB | TEAM | TEAM
SELECT defusername, privileges FROM usr_uses_tab WHERE defusername = 'PLAIN';
> PLAIN | SEL+
REVOKE ALL ON ours FROM plain;
CONNECT boss IDENTIFIED BY better;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed
ALTER USERGROUP team STANDARD;
> ERROR 2BP01: team owns team.ours, and cannot become STANDARD
ALTER USER plain RESOURCE;
GRANT USER plain TO other;
ALTER USER plain STANDARD;
> ERROR 42501: plain is managed by other
GRANT USERGROUP * TO other;
CONNECT other IDENTIFIED BY secret;
> WARNING 01000: the open transaction had neither COMMIT nor ROLLBACK, and was committed
DROP USERGROUP team RESTRICT;
> ERROR 2BP01: user group team cannot be dropped, because its member ann depends on it
DROP USERGROUP team;
DROP USER plain;
COMMIT;
\session second
ALTER PASSWORD boss best;
SELECT owner, username, usermode FROM users;
> DBA | BOSS | DBA
> DBA | DBA | SYSDBA
> DBA | OTHER | DBA
> BOSS | TWIN | STANDARD
SELECT tablename FROM tables;
> T
