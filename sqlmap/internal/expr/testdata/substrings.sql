-- A batch of usual substrings, and one in which a later row is not usual
SELECT substring(s, p, n) FROM (VALUES ('äöüß', 2, 2), ('abc', 3, 9), ('abc', 5, 1), ('abc', 1, 0)) v (s, p, n) WHERE n > 0 AND p < 5;
> öü
> c
SELECT substring(s, p, n) FROM (VALUES ('äöüß', 2, 2), ('abc', 0, 2), ('abc', -1, 4)) v (s, p, n);
> öü
> a
> ab
