SELECT substring('abcde', 2, 2), substring('abcde', 0, 3), substring('äöü' FROM 2), left('abc', -1), right('äöü', 2), overlay('abcde' PLACING 'X' FROM 2 FOR 3);
> bc | ab | öü | ab | öü | aXe
SELECT substring('abc', 1, -1);
> ERROR 22011: a substring cannot have the length -1
SELECT lpad('a', 4, 'xy'), rpad('abc', 2), repeat('ab', -1), reverse('aé€😀'), initcap('aB cD-e'), strpos('äöü', 'ü');
> xyxa | ab |  | 😀€éa | Ab Cd-E | 3
SELECT split_part('a,b,,d', ',', 2), split_part('a,b,,d', ',', -1), split_part('a,b', ',', 3), split_part('a,b', ',', -3), split_part('a,b', '', -1), split_part('aaa', 'aa', -1);
> b | d |  |  | a,b | a
SELECT translate('abcabc', 'aba', 'xy'), translate('äb', 'äb', 'é'), btrim('éüaé', 'üé'), ltrim('xxa', 'x'), rtrim('aéé', 'é');
> xycxyc | é | a | a | a
SELECT translate('abc', repeat('c', 100) || 'a', 'z'), btrim('éüaé', repeat('ü', 100) || 'é');
> bz | a
SELECT 'abc' LIKE 'a_c', 'abc' LIKE '%b', 'aXbXc' LIKE '%X_X%', 'ä' LIKE '_', 'ABC' ILIKE 'a%', 'a%' LIKE 'a!%' ESCAPE '!', 'ab' LIKE 'ab%b';
> true | false | true | true | true | true | false

SELECT regexp_replace('banana', 'a(.)', '[\1\&]'), regexp_replace('banana', 'A', '', 'gi'), regexp_count('banana', 'an'), substring('ab12' FROM '[a-z]([0-9])');
> b[nan]ana | bnn | 2 | 1
SELECT regexp_replace('ab', 'x*', '-', 'g'), regexp_replace('aaa', '^a', 'b', 'g'), 'a' ~ 'A', 'a' ~* 'A', 'a' !~ 'b';
> -a-b- | baa | false | true | true
-- Long texts are matched in a way that can be cancelled.
SELECT md5(regexp_replace(repeat('bänana ', 5000), 'a(.)', '[\1\&]', 'g')), regexp_count(repeat('banana', 5000), 'an'), length(regexp_replace(repeat('é', 20000), 'x*', '-', 'g'));
> 7eeea3b05010001b112a8e9d338d2934 | 10000 | 40001
SELECT left(regexp_replace(repeat('a', 20000), '^a', 'b', 'g'), 3), repeat('a', 20000) ~ 'a$', substring(repeat('é', 20000) || 'ab12' FROM '[a-z]([0-9])');
> baa | true | 1
SELECT 'a' ~ '(';
> ERROR 2201B: error parsing regexp: missing closing ): `(`
