-- What a JSON path cannot have.
SELECT jsonb_path_query_first('[1]', '$[*] ? (@ > 0)');
> ERROR 0A000: the JSON path "$[*] ? (@ > 0)" is not supported from " ? (@ > 0)" on
SELECT jsonb_path_exists('{}', 'strict $.a');
> ERROR 0A000: the JSON path "strict $.a" is not supported from "strict $.a" on
SELECT jsonb_path_exists('{}', '$.a.size()');
> ERROR 0A000: the JSON path "$.a.size()" is not supported from "()" on
