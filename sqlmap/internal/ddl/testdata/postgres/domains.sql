SET SQLMODE POSTGRES;
-- In the check of a domain, VALUE stands for the column.
CREATE DOMAIN positive AS INTEGER CHECK (VALUE > 0);
CREATE DOMAIN length AS TEXT DEFAULT 'value' NOT NULL CONSTRAINT value CHECK (length(value) < 6) CHECK (VALUE <> 'x');
CREATE TABLE berth (metres positive, value length, "Depth" positive);
INSERT INTO berth (metres) VALUES (1), (NULL);
> INSERT 2
INSERT INTO berth (metres) VALUES (0);
> ERROR 23514: the row violates check constraint "berth_metres_check" of berth: metres > 0
INSERT INTO berth ("Depth") VALUES (-1);
> ERROR 23514: the row violates check constraint "berth_Depth_check" of berth: "Depth" > 0
INSERT INTO berth (value) VALUES ('longer');
> ERROR 23514: the row violates check constraint "berth_value_check" of berth: length ( value ) < 6
UPDATE berth SET value = 'x';
> ERROR 23514: the row violates check constraint "berth_value_check1" of berth: value <> 'x'
ALTER TABLE berth ADD beam INTEGER DEFAULT 0;
ALTER TABLE berth ALTER beam TYPE positive;
> ERROR 23514: check constraint berth_beam_check of public.berth is violated
SELECT * FROM berth ORDER BY 1;
> 1 | value | NULL | 0
> NULL | value | NULL | 0
