-- What a DROP says of dependent objects, and what holds if it says nothing.
DROP TABLE t;
> Drop{Kind: TABLE, Names: [t]}
DROP TABLE t CASCADE;
> Drop{Kind: TABLE, Names: [t], Cascade: true}
\mode ADABAS_D
DROP TABLE t;
> Drop{Kind: TABLE, Names: [t]}
DROP TABLE t
RESTRICT;
> Drop{Kind: TABLE, Names: [t], Restrict: true}
DROP USER bob	RESTRICT;
> Drop{Kind: USER, Names: [bob], Restrict: true}
DROP USERGROUP g/**/RESTRICT;
> DropObject{Object: Object{Kind: USERGROUP, Name: g}, Restrict: true}
DROP TABLE restrict;
> Drop{Kind: TABLE, Names: [restrict]}
DROP SCHEMA s;
> Drop{Kind: SCHEMA, Names: [s]}
DROP INDEX t.c;
> Drop{Kind: INDEX, Names: [t.c], On: t}
ALTER TABLE t DROP a, b;
> AlterTable{Name: t, Changes: [DropColumn{Column: a, Listed: true}, DropColumn{Column: b, Listed: true}]}
ALTER TABLE t DROP (a) RESTRICT;
> AlterTable{Name: t, Changes: [DropColumn{Column: a, Restrict: true, Listed: true}]}
ALTER TABLE t DROP COLUMN a;
> AlterTable{Name: t, Changes: [DropColumn{Column: a}]}
REVOKE SELUPD (a), INDEX ON t, ALL ON u FROM bob RESTRICT;
> Several{Definitions: [Grant{Revoke: true, Privileges: [Privilege{Name: select, Columns: [a]}, Privilege{Name: update, Columns: [a]}], Tables: [t], Grantees: [bob], Restrict: true}, Permit{Revoke: true, Privileges: [INDEX], Object: Object{Kind: TABLE, Name: t}, Grantees: [bob]}, Grant{Revoke: true, Tables: [u], Grantees: [bob], Restrict: true}, Permit{Revoke: true, Privileges: [ALTER, INDEX], Object: Object{Kind: TABLE, Name: u}, Grantees: [bob]}]}
CREATE TABLE temp.t (a INTEGER KEY, b FLOAT(20) DEFAULT 1, c CHAR(2) BYTE RANGE IN (X'01')) AS SELECT * FROM u;
> Temporary{Name: temp.t, Table: CreateTable{Name: temp.t, Columns: [ColumnDef{Ident: a, Type: INTEGER, Spelling: integer, Key: true, Constraints: []}, ColumnDef{Ident: b, Type: DOUBLE PRECISION, Spelling: float, Sized: true, Default: Default{Expr: Literal{Kind: 2, Text: 1}, Text: <1>}}, ColumnDef{Ident: c, Type: CHAR(2) BYTE, Spelling: char, Sized: true, Constraints: [Constraint{Kind: 3, Columns: [c], Check: In{Operand: ColumnRef{Name: c}, List: [Literal{Kind: 4, Text: 00000001}]}, CheckText: <c in ( 01 )>}]}], Constraints: [Constraint{Columns: [a]}]}, Rows: Insert{Table: Table{Name: temp.t}, Source: Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Table{Name: u}]}}}} ignoring <the precision 20 of a float , which keeps 15 digits ,>
CREATE USER bob PASSWORD secret RESOURCE TIMEOUT 5;
> Account{Name: bob, Password: SECRET, Class: RESOURCE, Limits: map[timeout:5]} ignoring <timeout 5>
\mode ANSI
DROP TABLE t;
> ERROR 0A000: DROP TABLE without RESTRICT or CASCADE is not allowed in ANSI mode
CREATE USER bob;
> ERROR 0A000: CREATE USER is not allowed in ANSI mode

-- An object may have the name of a keyword.
\mode INVERTA
CREATE TABLE procedure (a INT);
> CreateTable{Name: procedure, Columns: [ColumnDef{Ident: a, Type: INTEGER, Spelling: int}]}
CREATE TABLE PROCEDURE p (a INT) EXTERNAL NAME x ESTIMATED ROWS 3;
> Several{Definitions: [Procedure{ManyRows: true, Name: p, Parameters: [ColumnDef{Ident: a, Type: INTEGER, Spelling: int}], External: x}, Annotate{Object: Object{Kind: PROCEDURE, Name: p}, Topic: ESTIMATED ROWS, Text: <estimated rows 3>}]} ignoring <estimated rows 3>
ALTER TABLE procedure ADD replication INT;
> AlterTable{Name: procedure, Changes: [AddColumn{Column: ColumnDef{Ident: replication, Type: INTEGER, Spelling: int}}]}
ALTER TABLE t ADD REPLICATION;
> AlterTable{Name: t} ignoring <add replication>
DROP TABLE procedure;
> Drop{Kind: TABLE, Names: [procedure]}
DROP TABLE PROCEDURE p;
> DropObject{Object: Object{Kind: PROCEDURE, Name: p}}
CREATE INDEX s.i ON t (a) COMPRESSED;
> Several{Definitions: [CreateIndex{Schema: s, Table: t, Index: IndexDef{Name: i, Parts: [IndexPart{Column: a}]}}, Annotate{Object: Object{Kind: INDEX, Name: t, Part: i}, Topic: UNCOMPRESSED}, Annotate{Object: Object{Kind: INDEX, Name: t, Part: i}, Topic: COMPRESSED, Text: <compressed>}]} ignoring <compressed>
CREATE UNIQUE INDEX s.t.c DESC;
> CreateIndex{Table: s.t, Index: IndexDef{Name: t.c, Kind: 1, Parts: [IndexPart{Column: c, Descending: true}]}}
DROP INDEX i FROM t;
> AlterTable{Name: t, Changes: [DropIndex{Name: i}]}
CREATE PRIMARY;
> ERROR 42601: syntax error at ";": expected KEY
CREATE TABLE t LIKE u;
> CreateTableLike{Name: t, Source: u}
CREATE TEMP TABLE t AS VALUES 1;
> Temporary{Name: t, Keyword: temp, Table: CreateTableAs{Name: t, Query: Query{Body: Values{Rows: [[Literal{Kind: 2, Text: 1}]]}}}, Rows: Insert{Source: Query{Body: Values{Rows: [[Literal{Kind: 2, Text: 1}]]}}}}
CREATE TABLE t (a UNSIGNED INT WITH DEFAULT, b money, c FIXED(3) FIXED) IN seg.area;
> Several{Definitions: [CreateTable{Name: t, Columns: [ColumnDef{Ident: a, Type: INTEGER, Spelling: int, Unsigned: true, Default: Default{OfType: true}, Constraints: [Constraint{Kind: 3, Columns: [a], Check: Binary{Op: >=, Left: ColumnRef{Name: a}, Right: Literal{Kind: 2, Text: 0}}, CheckText: <a >= 0>, OfType: true}]}, ColumnDef{Ident: b, Domain: money}, ColumnDef{Ident: c, Type: DECIMAL(3,0), Spelling: fixed, Sized: true, Fixed: true}]}, Annotate{Object: Object{Kind: TABLE, Name: t}, Topic: IN, Text: <in seg . area>}]} ignoring <in seg . area>
ALTER USER bob DBA;
> Account{Alter: true, Name: bob, Class: DBA}
ALTER USER bob WITH PASSWORD 'x';
> AlterUser{Name: bob, Password: x}
ALTER PASSWORD old TO new;
> ChangePassword{Old: OLD, New: NEW}
GRANT SELECT (a) ON t TO bob;
> Grant{Privileges: [Privilege{Name: select, Columns: [a]}], Tables: [t], Grantees: [bob]}
GRANT SELECT, ALTER ON t TO bob;
> Several{Definitions: [Grant{Privileges: [Privilege{Name: select}], Tables: [t], Grantees: [bob], WithDefinitions: true}, Permit{Privileges: [ALTER], Object: Object{Kind: TABLE, Name: t}, Grantees: [bob]}]}
REVOKE DEFINE ON SCHEMA s FROM bob;
> Permit{Revoke: true, Privileges: [ALTER, CREATE, DISPLAY, DROP], Object: Object{Kind: SCHEMA, Name: s}, Grantees: [bob]}
GRANT USER ann TO bob;
> HandOver{Names: [ann], To: bob}
\mode IDMS
GRANT ALL PRIVILEGES ON t TO bob;
> Several{Definitions: [Grant{Tables: [t], Grantees: [bob], WithDefinitions: true}, Permit{Privileges: [ALTER, CREATE, DISPLAY, DROP], Object: Object{Kind: TABLE, Name: t}, Grantees: [bob]}]}
CREATE TEMPORARY TABLE t (a BINARY(2));
> Temporary{Name: t, Keyword: temporary, Table: CreateTable{Name: t, Columns: [ColumnDef{Ident: a, Type: BINARY(2), Spelling: binary, Sized: true}]}}
\mode ADABAS
CREATE DOMAIN d INT;
> ERROR 0A000: CREATE DOMAIN is not supported
