SET SQLMODE POSTGRES;

-- JSON keeps its text, and JSONB its meaning. No digit is lost.
SELECT ' {"b":1, "a":[1e2 ], "b":2}'::json, ' {"b":1, "aa":[1e2, 1.50, -0.0, 1E-3, 12.5e1], "b":2, "":null}'::jsonb, jsonb '"\u00e4\ud83d\ude00\/\n\u0001"';
>  {"b":1, "a":[1e2 ], "b":2} | {"": null, "b": 2, "aa": [100, 1.50, 0.0, 0.001, 125]} | "ä😀/\n\u0001"
SELECT '123456789012345678901234567890.123456789012345678901234567890'::jsonb, '0.1'::jsonb::numeric, '2.5'::jsonb::int, 'true'::jsonb::boolean, '{"a":1}'::json::jsonb::json;
> 123456789012345678901234567890.123456789012345678901234567890 | 0.1 | 3 | true | {"a": 1}
SELECT '"1"'::jsonb::int;
> ERROR 22023: the JSON string "\"1\"" cannot be converted to INTEGER
SELECT '{"a":1,}'::json;
> ERROR 22P02: the text is not valid JSON: expected a key in double quotes at character 8
SELECT '[1 2]'::jsonb;
> ERROR 22P02: the text is not valid JSON: expected a comma or ] at character 4
SELECT '01'::jsonb;
> ERROR 22P02: the text is not valid JSON: expected the end at character 2
SELECT '1.'::jsonb;
> ERROR 22P02: the text is not valid JSON: expected a digit at character 3
SELECT ''::json;
> ERROR 22P02: the text is not valid JSON: expected a value at character 1
SELECT '"\x"'::json;
> ERROR 22P02: the text is not valid JSON: expected an escape sequence at character 3
SELECT '"a'::json;
> ERROR 22P02: the text is not valid JSON: expected a closing quote at character 3
SELECT '"\ud83d"'::jsonb;
> ERROR 22P02: the text is not valid JSON: expected both halves of a surrogate pair at character 8
SELECT '"\u0000"'::jsonb;
> ERROR 22P05: JSONB cannot hold \u0000
SELECT '1e1000000'::jsonb;
> ERROR 22003: the number 1e1000000 has too many digits for JSONB

-- Order and equality.
SELECT j FROM unnest('{"{}","[]",null,"\"null\"","null",true,false,-1.5,-10,0,2,10,0.01,"[1]","[0,0]","{\"a\":1}","{\"b\":0}"}'::jsonb[]) j ORDER BY j;
> []
> null
> "null"
> -10
> -1.5
> 0
> 0.01
> 2
> 10
> false
> true
> [1]
> [0, 0]
> {}
> {"a": 1}
> {"b": 0}
> NULL
SELECT '{"a":1.0}'::jsonb = '{"a": 1}', COUNT(DISTINCT j) FROM (VALUES ('1'::jsonb), ('1.00'), ('"1"')) v (j);
> true | 2

-- Reading.
CREATE TABLE d (k INTEGER, j JSON, b JSONB);
INSERT INTO d VALUES (1, '{"a": {"b": [10,  "x", null]}, "n": 1.50}', '{"a": {"b": [10,  "x", null]}, "n": 1.50}'), (2, '[1, "a"]', '[1, "a"]'), (3, 'null', 'null'), (4, NULL, NULL);
> INSERT 4
SELECT j -> 'a', b -> 'a' -> 'b' -> 1, b -> 'a' -> 'b' ->> -2, j ->> 'n', j -> 1, b ->> 5, b -> '0' FROM d ORDER BY k;
> {"b": [10,  "x", null]} | "x" | x | 1.50 | NULL | NULL | NULL
> NULL | NULL | NULL | NULL | "a" | NULL | NULL
> NULL | NULL | NULL | NULL | NULL | NULL | NULL
> NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT j #> '{a,b}', b #>> '{a,b,1}', b #> '{a,b,2}', b #>> '{a,b,2}', b #> '{}', b #> '{-1}', b #> ARRAY['a', NULL] FROM d ORDER BY k;
> [10,  "x", null] | x | null | NULL | {"a": {"b": [10, "x", null]}, "n": 1.50} | NULL | NULL
> NULL | NULL | NULL | NULL | [1, "a"] | "a" | NULL
> NULL | NULL | NULL | NULL | null | NULL | NULL
> NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT json_extract_path(j, 'a', 'b', '0'), jsonb_extract_path_text(b, 'n'), json_typeof(j), jsonb_typeof(b -> 'n'), b['a']['b'][0], b[1] FROM d ORDER BY k;
> 10 | 1.50 | object | number | 10 | NULL
> NULL | NULL | array | NULL | NULL | "a"
> NULL | NULL | null | NULL | NULL | NULL
> NULL | NULL | NULL | NULL | NULL | NULL
SELECT b @> '{"a": {"b": ["x"]}}', b @> '"a"', '{"n": 1.5}' <@ b, b @> '{}', b @> '[]', b ? 'a', b ?| ARRAY['z', 'n'], b ?& '{a,z}' FROM d ORDER BY k;
> true | false | true | true | false | true | true | false
> false | true | false | false | true | true | false | false
> false | false | false | false | false | false | false | false
> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT '[[1, 2]]'::jsonb @> '[1]', '[[1, 2]]'::jsonb @> '[[1]]', '{"a": [1]}'::jsonb @> '{"a": 1}', '1'::jsonb @> '[1]';
> false | true | false | false
SELECT k FROM d WHERE (b ->> 'n')::numeric > 1 OR b = '[1,"a"]' ORDER BY k;
> 1
> 2
SELECT b ->> 'n', COUNT(*) FROM d GROUP BY b ->> 'n' ORDER BY 1;
> 1.50 | 1
> NULL | 3
SELECT jsonb_array_length('[1, [2]]'), json_array_length('[]');
> 2 | 0
SELECT jsonb_array_length('{}');
> ERROR 22023: a JSON array is needed, not the object "{}"
SELECT * FROM json_each('{"b": [1,  2], "a": "x", "b": null}');
> b | [1,  2]
> a | "x"
> b | null
SELECT * FROM jsonb_each_text('{"b": [1,  2], "a": "x", "c": null}');
> a | x
> b | [1, 2]
> c | NULL
SELECT e, e.value, e ->> 'a' FROM jsonb_array_elements('[{"a": 1}, 2]') e;
> {"a": 1} | {"a": 1} | 1
> 2 | 2 | NULL
SELECT * FROM json_array_elements_text('["a", null, {"b":1}]') WITH ORDINALITY;
> a | 1
> NULL | 2
> {"b":1} | 3
SELECT k, jsonb_object_keys(b), jsonb_each(b) FROM d WHERE k IN (1, 4);
> 1 | a | (a,"{""b"": [10, ""x"", null]}")
> 1 | n | (n,1.50)
SELECT (json_each_text('{"a": 1}')).*;
> a | 1
SELECT * FROM jsonb_each('[]');
> ERROR 22023: a JSON object is needed, not the array "[]"
SELECT * FROM jsonb_array_elements('1');
> ERROR 22023: a JSON array is needed, not the number "1"
SELECT * FROM jsonb_to_recordset('[{"a": 1, "b": "x", "c": [1, 2], "d": {"e": 1}}, {"a": null, "d": "s"}]') AS r (a INTEGER, b TEXT, c INTEGER[], d JSONB);
> 1 | x | {1,2} | {"e": 1}
> NULL | NULL | NULL | "s"
SELECT r.* FROM json_to_record('{"a": "2024-02-29", "b": {"c":  1}}') r (a DATE, b TEXT, z BOOLEAN);
> 2024-02-29 | {"c":  1} | NULL

-- Changing.
SELECT '{"a": 1, "b": 2}'::jsonb || '{"b": 3, "c": 4}', '[1]'::jsonb || '[2]', '{"a": 1}'::jsonb || '2', '1'::jsonb || '"a"'::jsonb;
> {"a": 1, "b": 3, "c": 4} | [1, 2] | [{"a": 1}, 2] | [1, "a"]
SELECT '{"a": 1, "b": 2}'::jsonb - 'a', '["a", 1, "a"]'::jsonb - 'a', '[1, 2, 3]'::jsonb - -1, '[1]'::jsonb - 4, '{"a": 1, "b": 2}'::jsonb - ARRAY['a', 'b'], '{"a": [1, 2]}'::jsonb #- '{a,0}';
> {"b": 2} | [1] | [1, 2] | [1] | {} | {"a": [2]}
SELECT jsonb_set(j, '{a,1}', '9'), jsonb_set(j, '{a,7}', '9'), jsonb_set(j, '{a,-7}', '9'), jsonb_set(j, '{b}', '{}'), jsonb_set(j, '{b}', '1', false), jsonb_set(j, '{x,y}', '1'), jsonb_set(j, '{a}', NULL) FROM (SELECT '{"a": [1, 2]}'::jsonb AS j) q;
> {"a": [1, 9]} | {"a": [1, 2, 9]} | {"a": [9, 1, 2]} | {"a": [1, 2], "b": {}} | {"a": [1, 2]} | {"a": [1, 2]} | NULL
SELECT jsonb_insert('[1, 2]', '{1}', '9'), jsonb_insert('[1, 2]', '{1}', '9', true), jsonb_insert('{}', '{a}', '9');
> [1, 9, 2] | [1, 2, 9] | {"a": 9}
SELECT jsonb_insert('{"a": 1}', '{a}', '9');
> ERROR 22023: the object has the key "a" already
SELECT jsonb_set('[1]', '{a}', '9');
> ERROR 22P02: the path has "a" where an array needs an integer
SELECT jsonb_set('1', '{a}', '9');
> ERROR 22023: a JSON number has no parts to change
SELECT '1'::jsonb - 'a';
> ERROR 22023: a JSON number has no parts to delete
SELECT json_strip_nulls('{"b": null, "a": [null, {"c": null}]}'), jsonb_strip_nulls('{"b": null, "a": [null, {"c": null}]}');
> {"a":[null,{}]} | {"a": [null, {}]}
SELECT replace(jsonb_pretty('{"a": [1, {}, []], "b": {"c": null}}'), chr(10), '/'), jsonb_pretty('1');
> {/    "a": [/        1,/        {/        },/        [/        ]/    ],/    "b": {/        "c": null/    }/} | 1
INSERT INTO d (b) VALUES ('{');
> ERROR 22P02: the text is not valid JSON: expected a key in double quotes at character 2

-- Building.
SELECT to_json('a"b'::text), to_json(1.50), to_json(true), to_json(DATE '2024-02-29'), to_json(TIMESTAMP '2024-02-29 12:00:00.5'), to_json(ARRAY[[1, NULL]]), to_json('NaN'::float8), to_jsonb(1e20::float8), to_json(NULL::int);
> "a\"b" | 1.50 | true | "2024-02-29" | "2024-02-29T12:00:00.5" | [[1,null]] | "NaN" | 100000000000000000000 | NULL
SELECT json_build_object('a', 1, 2, NULL, 'c', ARRAY['x'], 'd', '{"e":1}'::json), jsonb_build_object('b', 1, 'a', ROW(1, 'x')), json_build_array(1, 'a', NULL), jsonb_build_array(), json_build_object();
> {"a" : 1, "2" : null, "c" : ["x"], "d" : {"e":1}} | {"a": {"f1": 1, "f2": "x"}, "b": 1} | [1, "a", null] | [] | {}
SELECT json_build_object('a');
> ERROR 22023: a JSON object needs a value for each key, and so an even number of arguments
SELECT json_object('{a,1,b,NULL}'), jsonb_object('{{a,1},{b,2}}'), json_object('{a}', '{x}'), array_to_json(ARRAY['a']);
> {"a" : "1", "b" : null} | {"a": "1", "b": "2"} | {"a" : "x"} | ["a"]
CREATE TABLE t (k INTEGER, v TEXT);
INSERT INTO t VALUES (1, 'a'), (2, NULL), (3, 'a');
> INSERT 3
SELECT row_to_json(t), to_jsonb(t.*), row_to_json(ROW(k, v)), to_jsonb(t) - 'k' FROM t ORDER BY k;
> {"k":1,"v":"a"} | {"k": 1, "v": "a"} | {"f1":1,"f2":"a"} | {"v": "a"}
> {"k":2,"v":null} | {"k": 2, "v": null} | {"f1":2,"f2":null} | {"v": null}
> {"k":3,"v":"a"} | {"k": 3, "v": "a"} | {"f1":3,"f2":"a"} | {"v": "a"}
SELECT row_to_json(q) FROM (SELECT k AS "K ey", (SELECT json_agg(k ORDER BY k) FROM t) AS ks FROM t WHERE k = 1) q;
> {"K ey":1,"ks":[1, 2, 3]}
SELECT json_agg(v ORDER BY k), jsonb_agg(DISTINCT v), jsonb_agg(t ORDER BY k DESC) FILTER (WHERE k < 3), json_agg(k) FILTER (WHERE k > 5), replace(json_agg(ARRAY[k] ORDER BY k)::text, chr(10), '/') FROM t;
> ["a", null, "a"] | ["a", null] | [{"k": 2, "v": null}, {"k": 1, "v": "a"}] | NULL | [[1], / [2], / [3]]
SELECT json_object_agg(k, v ORDER BY k), jsonb_object_agg(v, k ORDER BY k) FILTER (WHERE v IS NOT NULL) FROM t;
> { "1" : "a", "2" : null, "3" : "a" } | {"a": 3}
SELECT json_agg(k) OVER (ORDER BY k ROWS 1 PRECEDING) FROM t ORDER BY k;
> [1]
> [1, 2]
> [2, 3]
SELECT a.k, jsonb_agg(b), to_jsonb(MAX(q.v)) FROM t a LEFT JOIN t b ON b.k = a.k + 2 LEFT JOIN (SELECT * FROM t) q ON q.k = a.k + 2 GROUP BY a.k ORDER BY 1;
> 1 | [{"k": 3, "v": "a"}] | "a"
> 2 | [null] | NULL
> 3 | [null] | NULL
SELECT to_json(q) FROM t LEFT JOIN (SELECT k FROM t) q ON q.k = t.k + 2 ORDER BY t.k;
> {"k":3}
> NULL
> NULL
SELECT '1'::jsonb -> 0, '1'::jsonb #> '{0}', '1'::json -> 0, jsonb_exists('{"a": 1}', 'a'), jsonb_contains('[1]', '1');
> 1 | NULL | NULL | true | true
UPDATE d SET b['a']['c'] = '1', b['z'][2]['y'] = '"s"' WHERE k IN (1, 4);
> UPDATE 2
UPDATE d SET b[3] = NULL, j = b WHERE k = 2;
> UPDATE 1
SELECT b, j FROM d ORDER BY k;
> {"a": {"b": [10, "x", null], "c": 1}, "n": 1.50, "z": [null, null, {"y": "s"}]} | {"a": {"b": [10,  "x", null]}, "n": 1.50}
> [1, "a", null, null] | [1, "a"]
> null | null
> {"a": {"c": 1}, "z": [null, null, {"y": "s"}]} | NULL
