SET SQLMODE POSTGRES;

-- A float's half goes to the even number, and a decimal's away from zero.
SELECT round(f), f::int, round(f::real), round(f::numeric), f::numeric::int FROM (VALUES (-2.5::float8), (0.5), (1.5), (2.6)) v (f) ORDER BY v.f;
> -2 | -2 | -2 | -3 | -3
> 0 | 0 | 0 | 1 | 1
> 2 | 2 | 2 | 2 | 2
> 3 | 3 | 3 | 3 | 3
SELECT round(2.5::float8), 2.5::float8::bigint, round(2.5), round(2.25, 1);
> 2 | 2 | 3 | 2.3
