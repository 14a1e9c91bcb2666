-- ALTER COLUMN TYPE on a file that SQL has not made.
\define 7 staff 1,ID,4,A,DE,UQ%1,PY,4,P,NU,DE%1,CO,3,A,NU%1,TE,6,A,MU,NU%1,GR,PE%2,AM,3,U%2,BO,2,U,MU%S1=CO(1,2)
\load 7 [{"ID": "0007", "PY": 1250, "CO": "GBR", "TE": ["11", "0", "22"], "GR": [{"AM": 5, "BO": [1, 0, 3]}, {"AM": 0}, {"AM": 7}]}, {"ID": "12"}]
ALTER TABLE staff ALTER py TYPE SMALLINT;
ALTER TABLE staff ALTER py TYPE REAL USING py / 3.0;
> WARNING 01S07: as REAL, column py of dba.staff has changed 1 of its values, such as 416.6666666666666667 to 416.66666 in the record with ISN 1
ALTER TABLE staff ALTER py TYPE INT;
> ERROR 22000: as INTEGER, column py of dba.staff would change 1 of its values, such as 416.66666 to 417 in the record with ISN 1
ALTER TABLE staff ALTER py TYPE INT USING py - py;
> ERROR 22000: column "py" of staff, in the record with ISN 1: 0 would be stored as the empty value, which reads as NULL
ALTER TABLE staff ALTER id TYPE INT USING CAST(id AS INT);
> WARNING 01S07: as INTEGER, column id of dba.staff has changed 1 of its values, such as '0007' to 7 in the record with ISN 1
ALTER TABLE staff ALTER co TYPE CHAR(2) USING left(co, 2);
> ERROR 0A000: column co of dba.staff cannot get this type, because S1 is derived from the bytes of its field
ALTER TABLE staff_te ALTER te TYPE INT USING CAST(te AS INT);
> ERROR 22000: column "te" of staff_te, in the record with ISN 1: 0 would be stored as the empty value, which reads as NULL
ALTER TABLE staff_gr ALTER am TYPE DECIMAL(7,2);
ALTER TABLE staff_bo ALTER bo TYPE VARCHAR(3);
\fdt 7
> 1,ID,4,F,DE,UQ
> 1,PY,4,G,DE,NU
> 1,CO,3,A,NU
> 1,TE,6,A,NU,MU
> 1,GR,PE
>  2,AM,4,P ; SCALE=2
>  2,BO,3,A,MU
> S1=CO(1,2)
\records 7
> {"isn":1,"ID":7,"PY":416.66666,"CO":"GBR","TE":["11","0","22"],"GR":[{"AM":5.00,"BO":["1","0","3"]},{"AM":0.00,"BO":[]},{"AM":7.00,"BO":[]}]}
> {"isn":2,"ID":12,"PY":0,"CO":"","TE":[],"GR":[]}
SELECT isn FROM staff WHERE id = 12;
> 2
CREATE VIEW amounts AS SELECT am FROM staff_gr;
ALTER TABLE staff_gr ALTER am TYPE INT;
> ERROR 0A000: column am of dba.staff_gr cannot get this type, because view dba.amounts uses it
