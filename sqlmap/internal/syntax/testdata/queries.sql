VALUES 1 UNION VALUES 2 INTERSECT VALUES 3 EXCEPT ALL VALUES 4;
> Query{Body: SetOperation{Op: EXCEPT, All: true, Left: SetOperation{Left: Values{Rows: [[Literal{Kind: 2, Text: 1}]]}, Right: SetOperation{Op: INTERSECT, Left: Values{Rows: [[Literal{Kind: 2, Text: 2}]]}, Right: Values{Rows: [[Literal{Kind: 2, Text: 3}]]}}}, Right: Values{Rows: [[Literal{Kind: 2, Text: 4}]]}}}
TABLE t FOR UPDATE OF a, t.b SKIP LOCKED LIMIT 1;
> Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Table{Name: t}]}, Limit: Literal{Kind: 2, Text: 1}, Lock: Lock{Mode: 1, Of: [a, t.b], SkipLocked: true}}
TABLE t FOR UPDATE NOWAIT SKIP LOCKED;
> ERROR 42601: syntax error at "SKIP": expected the end of the statement
SELECT * FROM a LEFT JOIN b JOIN c ON x ON y, LATERAL (TABLE d) e (f);
> Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Join{Kind: 1, Left: Table{Name: a}, Right: Join{Left: Table{Name: b}, Right: Table{Name: c}, On: ColumnRef{Name: x}}, On: ColumnRef{Name: y}}, Derived{Query: Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Table{Name: d}]}}, Lateral: true, Alias: Alias{Ident: e, Columns: [f]}}]}}
SELECT a FROM t, u WHERE a = b(+) PRESERVE t OPTIMIZE FOR 1 ROW;
> Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}}], From: [Table{Name: t}, Table{Name: u}], Where: Binary{Op: =, Left: ColumnRef{Name: a}, Right: OuterMark{Operand: ColumnRef{Name: b}}}, Preserve: t}} ignoring <optimize for 1 row>
SELECT a FROM t WITH LOCK OPTIMISTIC;
> Sequence{Statements: [Locking{Action: optimistic, Rows: [Query{Body: Select{Items: [SelectItem{Expr: Seqno{}}], From: [Table{Name: t}]}}]}, Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}}], From: [Table{Name: t}]}, Lock: Lock{Mode: 3, OfAnyQuery: true}}]}
SELECT (SELECT a INTO :a);
> ERROR 42601: INTO can stand only in the first SELECT of a statement that is a query
INSERT INTO t (a) BULK :rows START 2 ROWS :n;
> Insert{Table: Table{Name: t}, Columns: [ColumnRef{Name: a}], Bulk: Bulk{Array: rows, Start: Literal{Kind: 2, Text: 2}, Rows: Param{Name: n}}}
INSERT INTO t VALUES (1) IGNORE DUPLICATES;
> Insert{Table: Table{Name: t}, Source: Query{Body: Values{Rows: [[Literal{Kind: 2, Text: 1}]]}}, Duplicates: ignore}
UPDATE t SET a = 1 KEY k = 2 WHERE b;
> Update{Table: Table{Name: t}, Set: [Assignment{Columns: [ColumnRef{Name: a}], Value: Literal{Kind: 2, Text: 1}}], Key: [Assignment{Columns: [ColumnRef{Name: k}], Value: Literal{Kind: 2, Text: 2}}], Where: ColumnRef{Name: b}}
UPDATE statistics SET a = 1;
> Update{Table: Table{Name: statistics}, Set: [Assignment{Columns: [ColumnRef{Name: a}], Value: Literal{Kind: 2, Text: 1}}]}
UPDATE STATISTICS COLUMN t.c;
> Maintenance{Command: UPDATE STATISTICS, Tables: [t], Columns: [c]}
UPDATE STAT COLUMN (c) FOR t;
> Maintenance{Command: UPDATE STATISTICS, Tables: [t], Columns: [c]}
EXPLAIN STATEMENT 'TABLE t' STATEMENT NUMBER 1;
> Explain{Statement: Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Table{Name: t}]}}, Number: 1}
EXPLAIN STATEMENT 'EXPLAIN TABLE t';
> ERROR 42601: EXPLAIN cannot explain another
DISPLAY ALL TABLES WHERE NOT (SCHEMA NAME IS NOT 's') AND NAME MATCHES 'a#' OR FULL NAME CONTAINS 'b';
> Display{Kind: TABLE, Where: [[FilterTest{Left: FilterOperand{Keyword: schema}, Right: FilterOperand{Text: s}, Operator: is}, FilterTest{Left: FilterOperand{Keyword: name}, Right: FilterOperand{Text: a#}, Operator: matches}], [FilterTest{Left: FilterOperand{Keyword: full}, Right: FilterOperand{Text: b}, Operator: contains}]]}

\mode ADABAS_D
SELECT result (a, (b)) FROM t;
> DeclareCursor{Cursor: Specifier{Text: result}, Hold: true, Scroll: true, Table: true, Named: true, Query: Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}}, SelectItem{Expr: ColumnRef{Name: b}}], From: [Table{Name: t}]}}}
SELECT abs (a) FROM t;
> Query{Body: Select{Items: [SelectItem{Expr: Call{Name: abs, Args: [ColumnRef{Name: a}]}}], From: [Table{Name: t}]}, Unnamed: true}
SELECT NEXT a INTO :a FROM t INDEX b = 1 KEY k = 2;
> Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}}], From: [Table{Name: t}]}, Into: [HostVariable{Name: a}], Ordered: Ordered{Direction: next, IndexColumn: b, IndexValues: [Literal{Kind: 2, Text: 1}], Key: [Assignment{Columns: [ColumnRef{Name: k}], Value: Literal{Kind: 2, Text: 2}}]}}
SELECT next, a FROM t;
> Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: next}}, SelectItem{Expr: ColumnRef{Name: a}}], From: [Table{Name: t}]}, Unnamed: true}
EXPLAIN (plan) SELECT a FROM t;
> Explain{Table: plan, Statement: Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}}], From: [Table{Name: t}]}}}
DELETE t KEY k = 1;
> Delete{Table: Table{Name: t}, Key: [Assignment{Columns: [ColumnRef{Name: k}], Value: Literal{Kind: 2, Text: 1}}]}
