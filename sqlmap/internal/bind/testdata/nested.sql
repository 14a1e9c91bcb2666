\define 50 people 1,AA,2,U%1,LA,3,A,MU,NU%1,GR,PE%2,CU,3,A,NU%2,BO,3,U,MU,NU
\load 50 [{"AA": 1, "LA": ["ENG", "GER"], "GR": [{"CU": "EUR", "BO": [5, 6]}, {"CU": "USD"}]}, {"AA": 2}]

-- A record comes with its MU fields and PE groups.
SELECT record_to_json(people) FROM people;
> {"isn":1,"aa":1,"la":["ENG","GER"],"gr":[{"cu":"EUR","bo":[5,6]},{"cu":"USD","bo":[]}]}
> {"isn":2,"aa":2,"la":[],"gr":[]}
SELECT record_to_json(g) FROM people_gr g;
> {"isn":1,"gr_seqno":1,"cu":"EUR","bo":[5,6]}
> {"isn":1,"gr_seqno":2,"cu":"USD","bo":[]}
SELECT record_to_json(b)::jsonb #> '{gr,0,bo}' FROM people a LEFT JOIN people b ON b.aa = a.aa - 1 ORDER BY a.aa;
> NULL
> [5, 6]
SELECT record_to_json(q) FROM (SELECT * FROM people) q;
> ERROR 42809: record_to_json needs a table, and q is a view or a query
SELECT record_to_json(1) FROM people;
> ERROR 42883: record_to_json takes the name of a table in FROM

-- It needs the privilege to read all of it.
CREATE USER ann PASSWORD 'secret';
GRANT SELECT ON people TO ann;
GRANT SELECT ON people_la TO ann;
GRANT SELECT (isn) ON people_gr TO ann;
\session ann ann
SELECT record_to_json(p) FROM dba.people p;
> ERROR 42501: user ann has no SELECT privilege on column cu of dba.people_gr
SELECT row_to_json(g) FROM dba.people_gr g;
> ERROR 42501: user ann has no SELECT privilege on column gr_seqno of dba.people_gr
SELECT (g).isn FROM dba.people_gr g;
> 1
> 1
SELECT row_to_json(p) FROM dba.people p;
> {"isn":1,"aa":1}
> {"isn":2,"aa":2}
