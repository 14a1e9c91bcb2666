SET SQLMODE ADABAS_D;
CREATE TABLE yard (id FIXED(2) KEY, town CHAR(8));
CREATE TABLE hull (id FIXED(2) KEY, yard FIXED(2) REFERENCES yard, tons FIXED(3));
CREATE TABLE yacht (id FIXED(2) KEY REFERENCES hull, name CHAR(8));
CREATE VIEW fleet AS SELECT y.id, name, tons, h.yard, town FROM yacht y, hull h, yard WHERE y.id = h.id AND h.yard = yard.id AND tons < 100 WITH CHECK OPTION;
CREATE VIEW loose AS SELECT yacht.id, town FROM yacht, yard WITH CHECK OPTION;
> ERROR 0A000: view dba.loose is read-only, and cannot have a CHECK OPTION

-- A row goes into each table. One that is referred to may be there, if it is the same.
INSERT fleet VALUES (1, 'Tern', 10, 5, 'Kiel');
> INSERT 1
INSERT fleet VALUES (2, 'Skua', 20, 5, 'Kiel');
> INSERT 1
INSERT fleet VALUES (3, 'Gull', 30, 5, 'Bremen');
> ERROR 23505: file 1001 (yard): duplicate value 5 of the unique descriptor id (AA): the record with ISN 1 has it already (response 98)
INSERT fleet VALUES (3, 'Gull', 300, 6, 'Bremen');
> ERROR 44000: view dba.fleet would not show the row, which a CHECK OPTION forbids
SELECT (SELECT COUNT(*) FROM yard), (SELECT COUNT(*) FROM hull) FROM sysdba.dual;
> 1 | 2

UPDATE fleet SET tons = tons + 1, name = 'Auk' KEY id = 1;
> UPDATE 1
UPDATE fleet SET town = 'Wedel' WHERE id = 1;
> ERROR 0A000: the columns that view dba.fleet has of yard can only be updated together
UPDATE fleet SET yard = 7, town = 'Wedel' WHERE id = 1;
> UPDATE 1
UPDATE fleet SET tons = tons * 5;
> ERROR 44000: view dba.fleet would not show the row, which a CHECK OPTION forbids
SELECT * FROM fleet ORDER BY id;
> 1 | Auk | 11 | 7 | Wedel
> 2 | Skua | 20 | 5 | Kiel

-- A row that others may share stays.
DELETE fleet WHERE town = 'Kiel';
> DELETE 1
SELECT (SELECT COUNT(*) FROM yard), (SELECT COUNT(*) FROM hull) FROM sysdba.dual;
> 2 | 1

-- A view of one table is read by that table's key and indexes.
CREATE INDEX yard.town;
CREATE VIEW places (nr, place) AS SELECT id, town FROM yard;
CREATE VIEW towns AS SELECT place FROM places;
SELECT NEXT place FROM places KEY nr = 5;
> Wedel
SELECT LAST nr FROM places INDEX place;
> 7
> WARNING 01000: rows with NULL in column place are not in its index, and are passed over
SELECT FIRST place FROM towns;
> ERROR 42P10: view dba.towns lacks a column of the key or the index to select by

-- The privileges on the view count, and reach no further.
CREATE USER mate PASSWORD p;
GRANT SELECT, INSERT, UPDATE (name) ON fleet TO mate;
COMMIT;
CONNECT mate IDENTIFIED BY p;
INSERT dba.fleet VALUES (4, 'Puffin', 4, 5, 'Kiel');
> INSERT 1
UPDATE dba.fleet SET name = 'Petrel' KEY id = 4;
> UPDATE 1
UPDATE dba.fleet SET tons = 1;
> ERROR 42501: user mate has no UPDATE privilege on column tons of dba.fleet
UPDATE dba.fleet SET name = (SELECT MAX(town) FROM dba.yard);
> ERROR 42501: user mate has no SELECT privilege on dba.yard
DELETE dba.fleet;
> ERROR 42501: user mate has no DELETE privilege on dba.fleet
