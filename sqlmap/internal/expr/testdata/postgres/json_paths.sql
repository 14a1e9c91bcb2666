-- JSON paths that have only accessors.
SET SQLMODE POSTGRES;
CREATE TABLE ship (doc jsonb);
INSERT INTO ship VALUES ('{"crew": [{"name": "Ada"}, {"name": "Bo"}, 3], "a b": null, "tons": 12}'), (NULL);
> INSERT 2
SELECT jsonb_path_query(doc, '$.crew[*].name') FROM ship;
> "Ada"
> "Bo"
SELECT jsonb_path_query_array(doc, '$.crew.name'), jsonb_path_query_array(doc, '$.tons[0]'), jsonb_path_query_array(doc, '$.tons[1]') FROM ship;
> ["Ada", "Bo"] | [12] | []
> NULL | NULL | NULL
SELECT jsonb_path_query_first(doc, '$.crew[last]'), jsonb_path_query_first(doc, '$."a b"'), jsonb_path_query_first(doc, 'lax $.none.x') FROM ship;
> 3 | null | NULL
> NULL | NULL | NULL
SELECT jsonb_path_exists(doc, '$.crew[1].*'), jsonb_path_exists(doc, '$.crew[2].*'), jsonb_path_query_first(doc, '$.tons')::int FROM ship;
> true | false | 12
> NULL | NULL | NULL
SELECT jsonb_path_query_array('[]', '$[last]'), jsonb_path_query_array('[[1]]', '$');
> [] | [[[1]]]
