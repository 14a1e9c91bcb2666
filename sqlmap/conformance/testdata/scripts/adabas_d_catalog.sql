-- The system tables of relationships and of resources.
SET SQLMODE ADABAS_D;
CREATE DOMAIN mark FIXED(1) CHECK mark < 7;
CREATE DOMAIN note CHAR(9);
CREATE TABLE ship (id FIXED(3) KEY, CONSTRAINT low CHECK id < 500);
CREATE TABLE trip (id FIXED(3) KEY, ship FIXED(3), FOREIGN KEY sails (ship) REFERENCES ship);
CREATE SYNONYM boat FOR ship;
CREATE VIEW trips AS SELECT id FROM trip;
CREATE SNAPSHOT fleet AS SELECT id FROM ship;
CREATE VIEW mixed AS SELECT trips.id FROM trips, fleet, boat;
CREATE USER mate PASSWORD secret;
GRANT SELECT, UPDATE (ship) ON trip TO mate;
SELECT * FROM domainconstraints;
> DBA | MARK | MARK | mark < 7
SELECT * FROM tab_cont_col WHERE deftablename = 'TRIP';
> TABLE | DBA | TRIP | CONTAINS | COLUMN | DBA | TRIP | ID | 1
> TABLE | DBA | TRIP | CONTAINS | COLUMN | DBA | TRIP | SHIP | 2
SELECT defviewname, refcolumnname FROM vie_cont_col ORDER BY 1;
> MIXED | ID
> TRIPS | ID
SELECT defsnapshotname, refcolumnname FROM snp_cont_col;
> FLEET | ID
SELECT * FROM tab_uses_con;
> TABLE | DBA | SHIP | USES | CONSTRAINT | DBA | SHIP | LOW
SELECT * FROM fok_refs_tab;
> FOREIGNKEY | DBA | TRIP | SAILS | REFERS | TABLE | DBA | SHIP
SELECT deffkeyname, refcolumnname FROM fok_uses_col;
> SAILS | SHIP
SELECT * FROM syn_refs_tab;
> SYNONYM | DBA | BOAT | REFERS | TABLE | DBA | SHIP
SELECT defviewname, reftablename FROM vie_uses_tab;
> MIXED | SHIP
> TRIPS | TRIP
SELECT defviewname, refviewname FROM vie_uses_vie;
> MIXED | TRIPS
SELECT defviewname, refsnapshotname FROM vie_uses_snp;
> MIXED | FLEET
SELECT defviewname, refsynonymname FROM vie_uses_syn;
> MIXED | BOAT
SELECT defusername, refdomainname FROM usr_owns_dom;
> DBA | MARK
> DBA | NOTE
SELECT * FROM usr_owns_usr;
> USER | DBA | OWNS | USER | MATE
SELECT reftablename, privileges FROM usr_uses_tab WHERE defusername = 'MATE';
> TRIP | SEL
SELECT refcolumnname, privileges FROM usr_uses_col WHERE defusername = 'MATE';
> ID | SEL
> SHIP | SEL
> SHIP | UPD
SELECT * FROM serverdbs;
> 0 | INVERTA
SELECT * FROM sysdba.userstatistics;
> DBA | SYSDBA
> MATE | STANDARD
SELECT COUNT(*) FROM sysdba.serverdbstatistics WHERE serverdbsize >= 0;
> 1
MONITOR ON;
INSERT ship VALUES (1);
> INSERT 1
SELECT username FROM sysdba.transactions;
> DBA
SELECT description FROM sysdba.lockliststatistics WHERE value > 0;
> USED ENTRIES
SUBTRANS BEGIN;
SELECT * FROM sysdba.monitor_load WHERE value > 0;
> SQL COMMANDS | 5
> SELECTS AND FETCHES | 3
> INSERTS | 1
> SUBTRANS BEGINS | 1
> INSERTS, ROWS INSERTED | 1
COMMIT;

-- Each shows only what the user may know.
CONNECT mate IDENTIFIED BY secret;
SELECT DISTINCT deftablename FROM tab_cont_col;
> TRIP
SELECT COUNT(*) FROM vie_uses_tab;
> 0
SELECT username FROM sysdba.userstatistics;
> MATE
SELECT COUNT(*) FROM sysdba.serverdbstatistics;
> 0
SELECT COUNT(*) FROM sysdba.lockliststatistics;
> 0
