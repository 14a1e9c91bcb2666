SET SQLMODE ADABAS_D;
CREATE TABLE tide (height FLOAT(10), exact FIXED(9, 5), short FLOAT(10));
INSERT tide VALUES (1.23456, 2.34567, 1.5), (NULL, NULL, NULL);
> INSERT 2

-- Fewer digits leave the present values alone, and say so.
ALTER TABLE tide COLUMN height FLOAT(3);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column height that is not of its kind and at least as large
> WARNING 01000: the present values of column height keep all their digits; to round them to 3, use UPDATE dba.tide SET height = height
ALTER TABLE tide COLUMN short FLOAT(3);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column short that is not of its kind and at least as large
> WARNING 01000: the present values of column short keep all their digits; to round them to 3, use UPDATE dba.tide SET short = short
-- A change that has to convert the values is refused if it would round one.
ALTER TABLE tide COLUMN exact FLOAT(3);
> ERROR 22000: as DOUBLE PRECISION, column exact of dba.tide would change 1 of its values, such as 2.34567 to 2.35 in the record with ISN 1
SELECT * FROM tide;
> 1.23456 | 2.34567 | 1.5
> NULL | NULL | NULL

-- USING asks for the rounding.
ALTER TABLE tide ALTER COLUMN height TYPE FLOAT(3) USING height;
> WARNING 01S07: as DOUBLE PRECISION, column height of dba.tide has changed 1 of its values, such as 1.23456 to 1.23 in the record with ISN 1
ALTER TABLE tide ALTER COLUMN exact TYPE FLOAT(3) USING CAST(exact AS FLOAT(3));
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column exact that is not of its kind and at least as large
> WARNING 01S07: as DOUBLE PRECISION, column exact of dba.tide has changed 1 of its values, such as 2.34567 to 2.35 in the record with ISN 1
ALTER TABLE tide ALTER COLUMN short TYPE FLOAT(2) USING short / 7;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column short that is not of its kind and at least as large
> WARNING 01S07: as DOUBLE PRECISION, column short of dba.tide has changed 1 of its values, such as 0.214285714285714 to 0.21 in the record with ISN 1
ALTER TABLE tide ADD usual FLOAT(2) DEFAULT 1.234;
> WARNING 01S07: 1.234 became 1.2 to fit FLOAT(2)
INSERT tide (height) VALUES (1);
> INSERT 1
> WARNING 01S07: 1.234 became 1.2 to fit FLOAT(2)
SELECT * FROM tide;
> 1.23 | 2.35 | 0.21 | 1.2
> NULL | NULL | NULL | 1.2
> 1 | NULL | NULL | 1.2
SELECT CAST(1.234 AS FLOAT(2)) FROM dual;
> 1.234
> WARNING 01000: the precision 2 of a FLOAT has no effect in a cast
