-- Operators bind as in PostgreSQL, and from the left.
VALUES a OR b AND NOT c = d;
> Query{Body: Values{Rows: [[Logical{Or: true, Operands: [ColumnRef{Name: a}, Logical{Operands: [ColumnRef{Name: b}, Unary{Op: not, Operand: Binary{Op: =, Left: ColumnRef{Name: c}, Right: ColumnRef{Name: d}}}]}]}]]}}
VALUES a - b - c * -d ^ 2;
> Query{Body: Values{Rows: [[Binary{Op: -, Left: Binary{Op: -, Left: ColumnRef{Name: a}, Right: ColumnRef{Name: b}}, Right: Binary{Op: *, Left: ColumnRef{Name: c}, Right: Binary{Op: ^, Left: Unary{Op: -, Operand: ColumnRef{Name: d}}, Right: Literal{Kind: 2, Text: 2}}}}]]}}
VALUES a || b LIKE c IS NULL;
> Query{Body: Values{Rows: [[Is{Operand: Like{Operand: Binary{Op: ||, Left: ColumnRef{Name: a}, Right: ColumnRef{Name: b}}, Pattern: ColumnRef{Name: c}}, Test: null}]]}}
VALUES a NOT BETWEEN SYMMETRIC 1 AND 2 AND b;
> Query{Body: Values{Rows: [[Logical{Operands: [Between{Operand: ColumnRef{Name: a}, Low: Literal{Kind: 2, Text: 1}, High: Literal{Kind: 2, Text: 2}, Not: true, Symmetric: true}, ColumnRef{Name: b}]}]]}}
VALUES a <
  = 1E3, b NE -2;
> Query{Body: Values{Rows: [[Binary{Op: <=, Left: ColumnRef{Name: a}, Right: Literal{Kind: 2, Text: 1e3}}], [Binary{Op: <>, Left: ColumnRef{Name: b}, Right: Literal{Kind: 2, Text: -2}}]]}}
VALUES a::int[], a !~~* b;
> Query{Body: Values{Rows: [[Cast{Operand: ColumnRef{Name: a}, Type: TypeName{Name: int, Type: INTEGER, Array: true}}], [Like{Operand: ColumnRef{Name: a}, Pattern: ColumnRef{Name: b}, Not: true, IgnoreCase: true, Symbolic: true}]]}}
-- A word that could be an operator is an alias where no operand follows.
SELECT a div, b mod, c sounds, d eq FROM t;
> Query{Body: Select{Items: [SelectItem{Expr: ColumnRef{Name: a}, Alias: div}, SelectItem{Expr: ColumnRef{Name: b}, Alias: mod}, SelectItem{Expr: ColumnRef{Name: c}, Alias: sounds}, SelectItem{Expr: ColumnRef{Name: d}, Alias: eq}], From: [Table{Name: t}]}}
VALUES 'a'
  'b';
> Query{Body: Values{Rows: [[Literal{Kind: 3, Text: ab}]]}}
VALUES 'a' 'b';
> ERROR 42601: syntax error at a string: expected the end of the statement

-- The tree has what was written, whatever it means in the mode.
VALUES a DIV b MOD c, a NOT SOUNDS LIKE b;
> Query{Body: Values{Rows: [[Binary{Op: mod, Left: Binary{Op: div, Left: ColumnRef{Name: a}, Right: ColumnRef{Name: b}}, Right: ColumnRef{Name: c}}], [SoundsLike{Left: ColumnRef{Name: a}, Right: ColumnRef{Name: b}, Not: true}]]}}
\mode ADABAS_D
VALUES a / b & c, a LIKE b, a IS NOT TRUE;
> Query{Body: Values{Rows: [[Binary{Op: &, Left: Binary{Op: /, Left: ColumnRef{Name: a}, Right: ColumnRef{Name: b}}, Right: ColumnRef{Name: c}}], [Like{Operand: ColumnRef{Name: a}, Pattern: ColumnRef{Name: b}}], [Is{Operand: ColumnRef{Name: a}, Not: true, Test: true}]]}}
SELECT n = a + 1, ROWNO, DATE, DATE '2020-01-01' FROM t WHERE ROWNO < 3;
> Query{Body: Select{Items: [SelectItem{Expr: Binary{Op: +, Left: ColumnRef{Name: a}, Right: Literal{Kind: 2, Text: 1}}, Alias: n}, SelectItem{Expr: RowNumber{}}, SelectItem{Expr: Call{Name: current_date}}, SelectItem{Expr: Cast{Operand: Literal{Kind: 3, Text: 2020-01-01}, Type: TypeName{Name: date, Type: DATE}}}], From: [Table{Name: t}], Where: Binary{Op: <, Left: RowNumber{}, Right: Literal{Kind: 2, Text: 3}}}, Unnamed: true}
\mode IDMS
VALUES CURRENT DATE - 3 DAYS + 1, a IN 1;
> Query{Body: Values{Rows: [[Binary{Op: +, Left: Shift{Moment: Call{Name: current_date}, Amount: Literal{Kind: 2, Text: 3}, Back: true, Unit: day}, Right: Literal{Kind: 2, Text: 1}}], [In{Operand: ColumnRef{Name: a}, List: [Literal{Kind: 2, Text: 1}]}]]}}
\mode ADABAS
VALUES a DIV b;
> ERROR 42601: syntax error at "DIV": expected the end of the statement
VALUES "a";
> Query{Body: Values{Rows: [[Literal{Kind: 3, Text: a}]]}}
\mode ANSI
VALUES a NE b;
> ERROR 0A000: the operator NE is not allowed in ANSI mode
