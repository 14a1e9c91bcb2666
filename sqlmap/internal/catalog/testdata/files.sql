-- Every file has tables, which follow it.
\define 30 ships 1,ID,4,U,DE,UQ%1,NA,10,A,NU%1,FL,3,A,MU,NU%1,TR,PE%2,MI,4,P,NU%2,PO,5,A,MU,NU
\columns SELECT * FROM ships
> isn INTEGER
> id NUMERIC(4,0)
> na VARCHAR(10)
\columns SELECT * FROM ships_fl
> isn INTEGER
> fl_seqno INTEGER
> fl VARCHAR(3)
\columns SELECT * FROM ships_tr
> isn INTEGER
> tr_seqno INTEGER
> mi DECIMAL(7,0)
\columns SELECT * FROM ships_po
> isn INTEGER
> tr_seqno INTEGER
> po_seqno INTEGER
> po VARCHAR(5)

-- Definitions that were undone leave nothing for those that get their IDs.
SET SQLMODE POSTGRES;
CREATE USER ann;
BEGIN;
CREATE TABLE t (a INT CHECK (a > 0));
GRANT SELECT ON t TO ann;
SELECT * FROM t;
> SQLCODE 100
ROLLBACK;
CREATE TABLE t (a TEXT);
INSERT INTO t VALUES ('-1');
> INSERT 1
\session ann ann
SELECT * FROM public.t;
> ERROR 42501: user ann has no SELECT privilege on public.t
