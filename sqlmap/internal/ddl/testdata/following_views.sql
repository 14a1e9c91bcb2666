SET SQLMODE ADABAS_D;
CREATE TABLE boat (id FIXED(2) KEY, name CHAR(6), berths FIXED(2));
INSERT boat VALUES (1, 'Tern', 4);
> INSERT 1
CREATE VIEW everything AS SELECT * FROM boat;
CREATE VIEW again AS SELECT * FROM everything;
CREATE VIEW named (a, b, c) AS SELECT * FROM boat;
CREATE VIEW some_of (beds, boat) AS SELECT berths * 2, name FROM boat;
CREATE VIEW large AS SELECT id FROM boat WHERE berths > 2;
CREATE SNAPSHOT kept AS SELECT name FROM boat;
> CREATE SNAPSHOT 1

-- A * takes in a new column.
ALTER TABLE boat ADD flag CHAR(2);
> WARNING 01000: view dba.named does not get column flag, since it has names of its own or would change its meaning
SELECT id, flag FROM again;
> 1 | NULL
SELECT * FROM named;
> 1 | Tern | 4

-- Types and names pass through.
ALTER TABLE boat COLUMN berths FIXED(4,1);
SELECT dec, berths FROM columns, again WHERE tablename = 'AGAIN' AND columnname = 'BERTHS';
> 1 | 4.0
ALTER TABLE boat COLUMN berths CHAR(9);
> ERROR 2BP01: view dba.large would no longer fit dba.boat
RENAME COLUMN boat.name TO title;
SELECT title, b FROM again, named;
> Tern | Tern
REFRESH SNAPSHOT kept;
> REFRESH SNAPSHOT 1
RENAME COLUMN everything.flag TO country;
SELECT country FROM again;
> NULL
RENAME COLUMN everything.country TO id;
> ERROR 42701: dba.everything has a column id already

-- A view loses a column that it only shows, and goes if its condition needs that.
ALTER TABLE boat DROP berths RESTRICT;
> ERROR 2BP01: column berths of dba.boat cannot be dropped, because view dba.large depends on it
ALTER TABLE boat DROP berths;
> WARNING 00000: view dba.again loses its column berths
> WARNING 00000: view dba.everything loses its column berths
> WARNING 00000: view dba.named loses its column c
> WARNING 00000: view dba.some_of loses its column beds
SELECT * FROM again;
> 1 | Tern | NULL
SELECT a, b FROM named;
> 1 | Tern
SELECT * FROM some_of;
> Tern
EXISTS TABLE large;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.large

-- A view may be replaced with any query that leaves the views over it whole.
CREATE OR REPLACE VIEW some_of AS SELECT id FROM boat;
CREATE OR REPLACE VIEW everything AS SELECT id FROM boat;
> ERROR 2BP01: view dba.again would no longer fit dba.everything

CREATE VIEW mine AS SELECT tablename FROM domain.tables WHERE type = 'TABLE';
SELECT * FROM mine;
> BOAT
COMMIT;
SET SQLMODE INVERTA;
SELECT table_name FROM information_schema.views WHERE table_name = 'mine';
> mine
SELECT COUNT(*) > 0 FROM pg_depend;
> true
SELECT pg_get_viewdef('mine'::regclass);
>  SELECT tablename FROM domain.tables WHERE type = 'TABLE';
SELECT * FROM mine;
> ERROR 42P01: there is no table or view domain.tables

-- The views of other modes keep their columns.
CREATE VIEW fixed_list AS SELECT * FROM boat;
SET SQLMODE ADABAS_D;
ALTER TABLE boat ADD built DATE;
> WARNING 01000: view dba.everything does not get column built, since it has names of its own or would change its meaning
> WARNING 01000: view dba.named does not get column built, since it has names of its own or would change its meaning
SELECT built FROM fixed_list;
> ERROR 42703: there is no column built
