SET SQLMODE POSTGRES;
-- DISTINCT sorts the values that an aggregate lists.
CREATE TABLE call (port VARCHAR(9), berth INTEGER);
INSERT INTO call VALUES ('Riga', 10), ('Kiel', NULL), ('Riga', 9), ('Oslo', 10);
> INSERT 4
SELECT array_agg(DISTINCT berth), string_agg(DISTINCT port, ','), jsonb_agg(DISTINCT berth) FROM call;
> {9,10,NULL} | Kiel,Oslo,Riga | [9, 10, null]
SELECT array_agg(DISTINCT port ORDER BY port DESC) FROM call;
> {Riga,Oslo,Kiel}

-- The sort takes the value that is listed, and does not compute it again.
CREATE SEQUENCE ticket;
SELECT array_agg(DISTINCT -nextval('ticket')) FROM call;
> {-4,-3,-2,-1}
SELECT jsonb_agg(DISTINCT nextval('ticket') % 3) FROM call;
> [0, 1, 2]
SELECT string_agg(DISTINCT (nextval('ticket') + letters)::text, ',') FROM (SELECT length(port) AS letters FROM call) AS c;
> 13,14,15,16
SELECT nextval('ticket');
> 13
