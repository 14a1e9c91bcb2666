-- VALUE is the column, unless it is called as a function. No cast goes to a domain.
SET SQLMODE ADABAS_D;
CREATE DOMAIN filled INTEGER CHECK (VALUE(VALUE, 0) > 0);
CREATE TABLE berth (metres filled);
INSERT berth VALUES (NULL);
> ERROR 23514: the row violates check constraint "berth_metres_check" of berth: ( VALUE ( metres , 0 ) > 0 )
SELECT CAST(1 AS filled) FROM dual;
> ERROR 0A000: a cast to the domain filled is not supported

-- A domain is made of a built-in type.
CREATE DOMAIN deep filled CHECK (VALUE > 10);
> ERROR 42P17: the type of a domain must be a built-in one, and filled is not
CREATE DOMAIN deep INTEGRE;
> ERROR 42P17: the type of a domain must be a built-in one, and integre is not
