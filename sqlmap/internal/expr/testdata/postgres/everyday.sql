SET SQLMODE POSTGRES;

-- Formatting and quoting.
SELECT format('%s, %I, %L, %L, %s%%', 'a', 'B c', 'it''s', NULL, NULL), format('%2$s %1$s %s', 1, true), format('[%5s][%-5s][%*s][%-*2$s]', 'a', 3, -3, 'c', 'd'), format(NULL), format('x');
> a, "B c", 'it''s', NULL, % | t 1 t | [    a][3    ][c  ][-3 ] | NULL | x
SELECT format('%I.%I', 'user', 'a"b'), format('%L', ARRAY[1, 2]), format('%L', 'a\b');
> "user"."a""b" | '{1,2}' | E'a\\b'
SELECT format('%s');
> ERROR 22023: format has no argument number 1
SELECT format('%d', 1);
> ERROR 22023: format knows %s, %I, %L and %%, but not "%d"
SELECT format('%I', NULL);
> ERROR 22004: format cannot write NULL as a name
SELECT quote_ident('abc'), quote_ident('select'), quote_literal(1.50), quote_literal('a\''b'), quote_literal(NULL), quote_nullable(NULL), quote_nullable('a');
> abc | "select" | '1.50' | E'a\\''b' | NULL | NULL | 'a'

-- Regular expressions.
SELECT regexp_match('foobar', '(o+)(x)?(b)'), regexp_match('abc', 'B', 'i'), regexp_match('a', 'b');
> {oo,NULL,b} | {b} | NULL
SELECT regexp_matches('a1b22', '([a-z])(\d+)', 'g');
> {a,1}
> {b,22}
SELECT regexp_matches('aa', 'a');
> {a}
SELECT regexp_match('a', 'a', 'g');
> ERROR 22023: the flag g has no meaning for this function
SELECT regexp_split_to_array('a, b,,c', ',\s*'), regexp_split_to_array('äbc', ''), regexp_split_to_array('a b', '\s*'), regexp_split_to_array('', ','), regexp_split_to_array(',a,', ',');
> {a,b,"",c} | {ä,b,c} | {a,b} | {""} | {"",a,""}
SELECT regexp_split_to_table('a b', ' ');
> a
> b
SELECT regexp_count('äaaa', 'a', 3), regexp_count('aAa', 'a', 1, 'i'), regexp_substr('a1b22', '\d+', 1, 2), regexp_substr('a1b22', '([a-z])(\d+)', 2, 1, '', 1), regexp_substr('a', 'a', 5);
> 2 | 3 | 22 | b | NULL
SELECT regexp_instr('ä1b22', '\d+'), regexp_instr('a1b22', '\d+', 1, 2, 1), regexp_instr('a', 'b'), regexp_replace('aaaa', 'a', 'x', 2), regexp_replace('aaaa', 'a', 'x', 2, 0), regexp_replace('aAaa', 'a', '[\&]', 1, 2, 'i');
> 2 | 6 | 0 | axaa | axxx | a[A]aa
SELECT regexp_count('a', 'a', 0);
> ERROR 22023: a search cannot start at position 0
SELECT 'abc' SIMILAR TO 'a%', 'abc' SIMILAR TO 'a', 'abc' NOT SIMILAR TO '_(b|x)[a-c]+', 'a.c' SIMILAR TO 'a.c', 'abc' SIMILAR TO 'a.c', 'a%' SIMILAR TO 'a!%' ESCAPE '!', '_' SIMILAR TO '[_]';
> true | false | false | true | false | true | true

-- Numbers.
SELECT lcm(4, -6), lcm(0, 3), factorial(20), scale(1.50), min_scale(1.50), trim_scale(1.500), num_nulls(1, NULL, 'a'), num_nonnulls(1, NULL, 'a');
> 12 | 0 | 2432902008176640000 | 2 | 1 | 1.5 | 1 | 2
SELECT width_bucket(5.35, 0.024, 10.06, 5), width_bucket(-1, 0, 10, 5), width_bucket(10, 0, 10, 5), width_bucket(0, 0, 10, 5), width_bucket(3, 10, 0, 5), width_bucket(2.5::float8, 0, 10, 4), width_bucket(5, ARRAY[1, 5, 9]);
> 3 | 0 | 6 | 1 | 4 | 2 | 2
SELECT width_bucket(1, 0, 0, 1);
> ERROR 2201G: width_bucket needs a number, two different finite ends, and a count above 0
SELECT sind(30), sind(180), sind(-90), cosd(60), cosd(90), cosd(180), tand(45), tand(180), cotd(45), asind(0.5), acosd(0.5), atand(1), atan2d(1, 0), asinh(0), acosh(1), atanh(0);
> 0.5 | 0 | -1 | 0.5 | 0 | -1 | 1 | 0 | 1 | 30 | 60 | 45 | 90 | 0 | 0 | 0

-- Aggregates.
CREATE TABLE t (g INTEGER, x INTEGER, y DOUBLE PRECISION, v TEXT);
INSERT INTO t VALUES (1, 1, 2, 'b'), (1, 2, 4, 'a'), (1, 3, 9, 'b'), (1, 6, NULL, 'a'), (2, NULL, 1, NULL), (3, 5, 5, 'c');
> INSERT 6
SELECT g, percentile_cont(0.5) WITHIN GROUP (ORDER BY x), percentile_disc(0.5) WITHIN GROUP (ORDER BY x), percentile_cont(0.25) WITHIN GROUP (ORDER BY x DESC), percentile_disc(0) WITHIN GROUP (ORDER BY v), mode() WITHIN GROUP (ORDER BY v) FROM t GROUP BY g ORDER BY g;
> 1 | 2.5 | 2 | 3.75 | a | a
> 2 | NULL | NULL | NULL | NULL | NULL
> 3 | 5 | 5 | 5 | c | c
SELECT percentile_cont(ARRAY[0, 0.5, NULL, 1]) WITHIN GROUP (ORDER BY y), percentile_disc(ARRAY[0.2, 0.9]) WITHIN GROUP (ORDER BY v) FILTER (WHERE g = 1), percentile_cont(0.5) WITHIN GROUP (ORDER BY x * INTERVAL '1 hour') FILTER (WHERE g = 1) FROM t;
> {1,4,NULL,9} | {a,b} | 02:30:00
SELECT percentile_cont(2) WITHIN GROUP (ORDER BY x) FROM t;
> ERROR 22003: the fraction 2 of percentile_cont is not between 0 and 1
SELECT g, bit_and(x), bit_or(x), bit_xor(x) FROM t GROUP BY g ORDER BY g;
> 1 | 0 | 7 | 6
> 2 | NULL | NULL | NULL
> 3 | 5 | 5 | 5
SELECT g, regr_count(y, x), covar_samp(y, x), round(covar_pop(y, x)::numeric, 9), round(corr(y, x)::numeric, 9), regr_slope(y, x), regr_intercept(y, x), round(regr_r2(y, x)::numeric, 9), regr_avgx(y, x), regr_avgy(y, x), regr_sxx(y, x), regr_syy(y, x), regr_sxy(y, x) FROM t GROUP BY g ORDER BY g;
> 1 | 3 | 3.5 | 2.333333333 | 0.970725343 | 3.5 | -2 | 0.942307692 | 2 | 5 | 2 | 26 | 7
> 2 | 0 | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
> 3 | 1 | NULL | 0.000000000 | NULL | NULL | NULL | NULL | 5 | 5 | 0 | 0 | 0
SELECT covar_pop(y, x) OVER (ORDER BY x ROWS 1 PRECEDING) FROM t WHERE g = 1 ORDER BY x;
> 0
> 0.5
> 1.25
> 0

-- parse_ident takes a qualified name apart.
SELECT parse_ident('Port'), parse_ident(' "North ""Quay"".1" . berth$2 '), (parse_ident('a.b.größe'))[3], parse_ident('sea.depth(3)', false), parse_ident(NULL);
> {port} | {"North \"Quay\".1",berth$2} | größe | {sea,depth} | NULL
SELECT parse_ident('sea.depth(3)');
> ERROR 22023: 'sea.depth(3)' is not a valid name
SELECT parse_ident('sea.', false);
> ERROR 22023: 'sea.' is not a valid name
SELECT parse_ident('""');
> ERROR 22023: '""' is not a valid name
SELECT parse_ident('7seas');
> ERROR 22023: '7seas' is not a valid name
