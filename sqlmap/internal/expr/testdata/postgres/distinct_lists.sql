SET SQLMODE POSTGRES;
-- DISTINCT sorts the values that an aggregate lists.
CREATE TABLE call (port VARCHAR(9), berth INTEGER);
INSERT INTO call VALUES ('Riga', 10), ('Kiel', NULL), ('Riga', 9), ('Oslo', 10);
> INSERT 4
SELECT array_agg(DISTINCT berth), string_agg(DISTINCT port, ','), jsonb_agg(DISTINCT berth) FROM call;
> {9,10,NULL} | Kiel,Oslo,Riga | [9, 10, null]
SELECT array_agg(DISTINCT port ORDER BY port DESC) FROM call;
> {Riga,Oslo,Kiel}
