-- EXPLAIN takes PostgreSQL's options, and says what it lacks.
EXPLAIN (FORMAT TEXT, COSTS OFF, ANALYZE false, VERBOSE) SELECT 1;
> Project 1
>   Values (1 row)
> WARNING 01000: VERBOSE has no effect
EXPLAIN (FORMAT XML) SELECT 1;
> ERROR 0A000: this FORMAT of EXPLAIN is not supported
EXPLAIN (COSTS, COLOUR) SELECT 1;
> ERROR 42601: syntax error at "COLOUR": expected an option of EXPLAIN
EXPLAIN (SELECT 1);
> Project 1
>   Values (1 row)
